"""From a commodity and a density to its liquid, following the equations of API MPMS 11.1-2004.

Densities are in kg/m³. The standard works in °F on the 1968 temperature scale.
"""

from math import exp, expm1

from caudal.metrology.liquid import BASE_60F_C, compound
from caudal.metrology.petroleum import SHIFT_F, Petroleum

_HIGH_KG_M3 = 1163.5
# For each commodity, rising: the group's lowest density at 60 °F, K0, K1, K2 and Da.
_GROUPS = {
    "crude": ((610.6, 341.0957, 0.0, 0.0, 2.0),),
    "refined": (
        (610.6, 192.4571, 0.2438, 0.0, 1.5),
        (770.3520, 1489.0670, 0.0, -0.00186840, 8.5),
        (787.5195, 330.3010, 0.0, 0.0, 2.0),
        (838.3127, 103.8720, 0.2701, 0.0, 1.3),
    ),
    "lube": ((800.9, 0.0, 0.34878, 0.0, 1.0),),
    "special": ((610.6, 0.0, 0.0, 0.0, 0.0),),
}
_PASSES = 15
_CONVERGED_KG_M3 = 1e-6
# Wider than a 32-bit float's step and than the gaps between groups, which the passes straddle.
_CLOSE_ENOUGH_KG_M3 = 5e-4


def _group(commodity: str, density60_kg_m3: float) -> "tuple[float, ...]":
    groups = _GROUPS[commodity]
    if not groups[0][0] <= density60_kg_m3 <= _HIGH_KG_M3:
        raise _outside(commodity, density60_kg_m3)
    return [group for group in groups if density60_kg_m3 >= group[0]][-1]


def from_density_at_60f(
    commodity: str, density_kg_m3: float, alpha_per_f: float = 0.0, base_c: "float | None" = None
) -> Petroleum:
    """Only `special` takes `alpha_per_f`."""
    density = density_kg_m3
    _, k0, k1, k2, _ = _group(commodity, density)
    if commodity == "special":
        shift = alpha_per_f * SHIFT_F
        density68 = density * exp(0.5 * shift * (1.0 + 0.4 * shift))
    else:
        a = 0.5 * SHIFT_F * ((k0 / density + k1) / density + k2)
        b = (2.0 * k0 + k1 * density) / (k0 + (k1 + k2 * density) * density)
        swell = expm1(a * (1.0 + 0.8 * a)) / (1.0 + a * (1.0 + 1.6 * a) * b)
        density68 = density + density * swell
        alpha_per_f = (k0 / density68 + k1) / density68 + k2
    return Petroleum(density, density68, alpha_per_f, base_c)


def _density_slope(
    commodity: str, liquid: Petroleum, temperature_c: float, cpl_less_one: float
) -> float:
    """1 + DT + DP: how the observed density follows the density at 60 °F."""
    da = _group(commodity, liquid.density60_kg_m3)[4]
    t_f = 1.8 * temperature_c + 32.0
    growth = liquid.alpha_per_f * (t_f - 60.0)
    by_pressure = -2e5 * cpl_less_one * (7.93920 + 0.02326 * t_f) / liquid.density60_kg_m3**2
    return 1.0 + da * growth * (1.0 + 1.6 * growth) + by_pressure


def density_at_60f(
    commodity: str,
    observed_kg_m3: float,
    temperature_c: float,
    pressure_kpa: float = 0.0,
    alpha_per_f: float = 0.0,
) -> float:
    """The standard's iteration from an observed density."""
    low = _GROUPS[commodity][0][0]
    trial = observed_kg_m3
    for _ in range(_PASSES):
        density = min(max(trial, low), _HIGH_KG_M3)
        liquid = from_density_at_60f(commodity, density, alpha_per_f)
        ctl_less_one, cpl_less_one = liquid.corrections(temperature_c, pressure_kpa)
        ctpl_less_one = compound(ctl_less_one, cpl_less_one)
        miss = (observed_kg_m3 - density) - density * ctpl_less_one
        if abs(miss) < _CONVERGED_KG_M3:
            return density
        slope = _density_slope(commodity, liquid, temperature_c, cpl_less_one)
        trial = density + miss / (1.0 + ctpl_less_one) / slope
        if trial == density:
            break
    if not abs(miss) < _CLOSE_ENOUGH_KG_M3:
        raise _outside(commodity, observed_kg_m3)
    return density


def from_base_density(
    commodity: str, density_kg_m3: float, base_c: float, alpha_per_f: float = 0.0
) -> Petroleum:
    if base_c != BASE_60F_C:
        density_kg_m3 = density_at_60f(commodity, density_kg_m3, base_c, 0.0, alpha_per_f)
    return from_density_at_60f(commodity, density_kg_m3, alpha_per_f, base_c)


def _outside(commodity: str, density_kg_m3: float) -> ValueError:
    return ValueError(
        "%g kg/m3 is outside the 2004 table for %s, which runs from %g to %g kg/m3 at 60 F"
        % (density_kg_m3, commodity, _GROUPS[commodity][0][0], _HIGH_KG_M3)
    )
