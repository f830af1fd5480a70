"""From a rig file's product to its liquid. A table is imported only when a product uses it."""

from caudal.metrology.decimals import scaled, to_text
from caudal.metrology.liquid import BASE_60F_C, Liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BASES_C = {"15C": 15.0, "20C": 20.0, "60F": BASE_60F_C}
NEIGHBOUR_KG_M3 = 0.5
# By these, CTL follows from the density. Any other `table` is one of `formulas`.
BY_DENSITY = ("2004", "1980", "11.2.4", "bettin-spieweck")


def base_of(rig: "dict[str, Any]") -> str:
    return "60F" if rig["base_temperature_f"] else "%dC" % (rig["base_temperature_c"] or 15)


def liquid_of(product: "dict[str, Any]", base: str) -> Liquid:
    """`product` has its numbers as decimal text; `base` is a key of BASES_C."""
    base_c = BASES_C[base]
    commodity = product["commodity"]
    density = product["density_kg_m3"]
    table_kg_m3 = float(product.get("table_density_kg_m3") or density or 0)
    alpha_per_f = float(product["alpha_per_f"] or 0)
    liquid: Liquid
    if commodity in ("water", "aqueous"):
        from caudal.metrology.water import Water

        liquid = Water(base_c)
    elif commodity == "lpg":
        from caudal.metrology.api1124 import sampled_lpg

        liquid = sampled_lpg(product, (table_kg_m3, base_c, 0.0), base_c)
    elif commodity == "ethanol":
        from caudal.metrology.ethanol import sampled_ethanol

        liquid = sampled_ethanol((table_kg_m3, base_c, 0.0), base_c)
    elif product["table"] == "1980":
        from caudal.metrology.api1980 import Petroleum1980, density_at_15c

        density15 = density_at_15c(commodity, table_kg_m3, base_c, 0.0, alpha_per_f)
        liquid = Petroleum1980(commodity, density15, alpha_per_f, base_c)
    else:
        from caudal.metrology.api2004 import from_base_density

        liquid = from_base_density(commodity, table_kg_m3, base_c, alpha_per_f)
    if product.get("table", "2004") not in BY_DENSITY:
        from caudal.metrology.formulas import by_formula

        liquid = by_formula(liquid, product, base_c)
    if density:
        liquid.set_base_density(density)
    return liquid


def neighbour_of(product: "dict[str, Any]", base: str) -> Liquid:
    """The liquid at a slightly different density, to see what a result owes to that."""
    if product["commodity"] != "water":
        # Towards the middle of every table, so that the step stays inside it.
        density, step = scaled(product["density_kg_m3"], 6), round(NEIGHBOUR_KG_M3 * 1e6)
        density += step if density < (5e8 if product["commodity"] == "lpg" else 9e8) else -step
        product = dict(product, density_kg_m3=to_text(density, 6))
    return liquid_of(product, base)
