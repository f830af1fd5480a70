"""Petroleum liquids, following the equations of API MPMS 11.1-2004.

Densities are in kg/m³. The standard works in °F on the 1968 temperature scale.
"""

from math import exp, expm1

from caudal.metrology.liquid import BASE_60F_C, KPA_PER_PSI, Liquid, compound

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
_SHIFT_F = 0.01374979547  # δ60
_PASSES = 15
_CONVERGED_KG_M3 = 1e-6
# Wider than a 32-bit float's step and than the gaps between groups, which the passes straddle.
_CLOSE_ENOUGH_KG_M3 = 5e-4


def rise_f(temperature_c: float) -> float:
    """How far a temperature lies above 60 °F, in °F of the 1968 scale."""
    tau = temperature_c / 630.0
    shift_c = -4.089591 + tau * (-1.871251 + tau * (7.438081 - tau * 3.536296))
    shift_c = -0.148759 + tau * (-0.267408 + tau * (1.080760 + tau * (1.269056 + tau * shift_c)))
    return 1.8 * (temperature_c - tau * shift_c) - 28.0068749


class Petroleum(Liquid):
    """A liquid of known density at 60 °F. Only `special` takes `alpha_per_f`."""

    def __init__(
        self,
        commodity: str,
        density60_kg_m3: float,
        alpha_per_f: float = 0.0,
        base_c: "float | None" = None,
    ) -> None:
        groups = _GROUPS[commodity]
        density = self.density60_kg_m3 = density60_kg_m3
        if not groups[0][0] <= density <= _HIGH_KG_M3:
            raise _outside(commodity, density)
        _, k0, k1, k2, self._da = [group for group in groups if density >= group[0]][-1]
        if commodity == "special":
            shift = alpha_per_f * _SHIFT_F
            density68 = density * exp(0.5 * shift * (1.0 + 0.4 * shift))
        else:
            a = 0.5 * _SHIFT_F * ((k0 / density + k1) / density + k2)
            b = (2.0 * k0 + k1 * density) / (k0 + (k1 + k2 * density) * density)
            swell = expm1(a * (1.0 + 0.8 * a)) / (1.0 + a * (1.0 + 1.6 * a) * b)
            density68 = density + density * swell
            alpha_per_f = (k0 / density68 + k1) / density68 + k2
        self.alpha_per_f = alpha_per_f

        # ln CTL is a parabola in the rise, and ln Fp a line.
        self._square = -0.8 * alpha_per_f * alpha_per_f
        self._slope = self._square * _SHIFT_F - alpha_per_f
        self._fp_slope = 0.00013427 + 2326.0 / density68**2
        self._fp_level = -1.9947 + 793920.0 / density68**2 + 60.0068749 * self._fp_slope
        self._per_kpa = 1e-5 / KPA_PER_PSI
        base_f = 0.0 if base_c is None or base_c == BASE_60F_C else rise_f(base_c)
        self._log_base = base_f * (self._slope + self._square * base_f)

    @property
    def base_density_kg_m3(self) -> float:
        return self.density60_kg_m3 * exp(self._log_base)

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        rise = rise_f(temperature_c)
        return (
            expm1(rise * (self._slope + self._square * rise) - self._log_base),
            self._per_kpa * exp(self._fp_level + self._fp_slope * rise),
        )

    def density_slope(self, temperature_c: float, cpl_less_one: float) -> float:
        """1 + DT + DP: how the observed density follows the density at 60 °F."""
        t_f = 1.8 * temperature_c + 32.0
        growth = self.alpha_per_f * (t_f - 60.0)
        by_pressure = -2e5 * cpl_less_one * (7.93920 + 0.02326 * t_f) / self.density60_kg_m3**2
        return 1.0 + self._da * growth * (1.0 + 1.6 * growth) + by_pressure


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
        liquid = Petroleum(commodity, density, alpha_per_f)
        ctl_less_one, cpl_less_one = liquid.corrections(temperature_c, pressure_kpa)
        ctpl_less_one = compound(ctl_less_one, cpl_less_one)
        miss = (observed_kg_m3 - density) - density * ctpl_less_one
        if abs(miss) < _CONVERGED_KG_M3:
            return density
        slope = liquid.density_slope(temperature_c, cpl_less_one)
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
    return Petroleum(commodity, density_kg_m3, alpha_per_f, base_c)


def _outside(commodity: str, density_kg_m3: float) -> ValueError:
    return ValueError(
        "%g kg/m3 is outside the 2004 table for %s, which runs from %g to %g kg/m3 at 60 F"
        % (density_kg_m3, commodity, _GROUPS[commodity][0][0], _HIGH_KG_M3)
    )
