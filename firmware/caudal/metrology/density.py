"""A product's density at base temperature, from a sample's at its own."""

from caudal.metrology.liquid import compound
from caudal.metrology.products import BASES_C, BY_DENSITY, liquid_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.metrology.api1980 import Petroleum1980
    from caudal.metrology.ethanol import Ethanol
    from caudal.metrology.lpg import Lpg
    from caudal.metrology.petroleum import Petroleum

_PASSES = 6


def glass_corrected(reading_kg_m3: float, temperature_c: float, base: str) -> float:
    """A hydrometer grows with heat. It is one made for 60 °F with that base, else for 15 °C."""
    if base == "60F":
        rise_f = 1.8 * temperature_c - 28.0
        return reading_kg_m3 - reading_kg_m3 * rise_f * (1.278e-5 + 6.2e-9 * rise_f)
    rise_c = temperature_c - 15.0
    return reading_kg_m3 - reading_kg_m3 * rise_c * (2.3e-5 + 2e-8 * rise_c)


def base_density_kg_m3(
    product: "dict[str, Any]",
    base: str,
    observed_kg_m3: float,
    temperature_c: float,
    pressure_kpa: float = 0.0,
) -> float:
    """ValueError outside the product's table."""
    sample = observed_kg_m3, temperature_c, pressure_kpa
    if follows_density(product):
        return sampled(product, base, sample).base_density_kg_m3
    # CTL is the same at any density. CPL is nearly so, and settles in a few passes.
    for _ in range(_PASSES if pressure_kpa > 0.0 else 1):
        ctl, cpl = liquid_of(product, base).corrections(temperature_c, pressure_kpa)
        density = observed_kg_m3 / (1.0 + compound(ctl, cpl))
        product = dict(product, density_kg_m3="%.9f" % density)
    return density


def follows_density(product: "dict[str, Any]") -> bool:
    """Whether the product's own density decides its CTL."""
    is_fixed = product["commodity"] == "water" or product.get("table_density_kg_m3")
    return product["table"] in BY_DENSITY and not is_fixed


def sampled(
    product: "dict[str, Any]", base: str, sample: "tuple[float, float, float]"
) -> "Petroleum | Petroleum1980 | Lpg | Ethanol":
    """By its commodity's own equations, the liquid with this kg/m³ at this °C and kPa."""
    if product["commodity"] == "lpg":
        from caudal.metrology.api1124 import sampled_lpg

        return sampled_lpg(product, sample, BASES_C[base])
    if product["commodity"] == "ethanol":
        from caudal.metrology.ethanol import sampled_ethanol

        return sampled_ethanol(sample, BASES_C[base])
    return sampled_petroleum(product, base, sample)


def sampled_petroleum(
    product: "dict[str, Any]", base: str, sample: "tuple[float, float, float]"
) -> "Petroleum | Petroleum1980":
    """The liquid that has this density, in kg/m³, at this temperature and pressure."""
    commodity, alpha_per_f = product["commodity"], float(product["alpha_per_f"] or 0)
    if product["table"] == "1980":
        from caudal.metrology import api1980

        density = api1980.density_at_15c(commodity, sample[0], sample[1], sample[2], alpha_per_f)
        return api1980.Petroleum1980(commodity, density, alpha_per_f, BASES_C[base])
    from caudal.metrology.api2004 import density_at_60f, from_density_at_60f

    density = density_at_60f(commodity, sample[0], sample[1], sample[2], alpha_per_f)
    return from_density_at_60f(commodity, density, alpha_per_f, BASES_C[base])
