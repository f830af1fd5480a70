"""How one petroleum liquid follows temperature and pressure, by API MPMS 11.1-2004.

This is all that a cycle needs. `api2004` makes the liquid, and need not stay in the heap.
"""

from math import exp, expm1

from caudal.metrology.liquid import BASE_60F_C, HIGH_C, KPA_PER_PSI, LOW_C, Liquid

SHIFT_F = 0.01374979547  # δ60


def rise_f(temperature_c: float) -> float:
    """How far a temperature lies above 60 °F, in °F of the 1968 scale."""
    tau = temperature_c / 630.0
    shift_c = ((-3.536296 * tau + 7.438081) * tau - 1.871251) * tau - 4.089591
    shift_c = (((shift_c * tau + 1.269056) * tau + 1.080760) * tau - 0.267408) * tau - 0.148759
    return 1.8 * (temperature_c - tau * shift_c) - 28.0068749


class Petroleum(Liquid):
    """The densities are at 60 °F of the 1990 and of the 1968 scale."""

    def __init__(
        self,
        density60_kg_m3: float,
        density68_kg_m3: float,
        alpha_per_f: float,
        base_c: "float | None",
    ) -> None:
        self.density60_kg_m3, self.alpha_per_f = density60_kg_m3, alpha_per_f
        self.low_c, self.high_c = LOW_C, HIGH_C  # a class's attributes take ten times as long
        # ln CTL is a parabola in the rise, and ln Fp a line.
        self._square = -0.8 * alpha_per_f * alpha_per_f
        self._slope = self._square * SHIFT_F - alpha_per_f
        self._fp_slope = 0.00013427 + 2326.0 / density68_kg_m3**2
        self._fp_level = -1.9947 + 793920.0 / density68_kg_m3**2 + 60.0068749 * self._fp_slope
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
