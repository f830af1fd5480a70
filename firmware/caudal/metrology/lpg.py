"""How one liquefied gas follows temperature (API MPMS 11.2.4) and pressure (11.2.2).

This is all that a cycle needs. `api1124` makes the liquid, and need not stay in the heap.
"""

from math import exp, expm1, log

from caudal.metrology.liquid import KPA_PER_PSI, Liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

KELVIN = 273.15
HIGH_KPA = 15168.4654  # 2200 psi
# The pressure equation is for −50 to 140 °F, and for relative densities up to 0.637.
_PRESSURE_LOW_C, _PRESSURE_HIGH_C, _PRESSURE_HEAVIEST = -45.56, 60.0, 0.63705
_PRESSURE_HIGH_SHARE = 0.96  # of the critical temperature, beyond which its A nears zero


class Lpg(Liquid):
    """Its base pressure is its vapour pressure, or the atmosphere's if that is higher."""

    low_c = -46.0
    high_c = 93.0
    # Whoever makes the liquid sets these. Pressures are gauge.
    base_density_kg_m3 = atmospheric_kpa = margin_kpa = 0.0
    given_vapour_kpa: "float | None" = None
    log_vapour_psia = (0.0, 0.0)  # a constant, and what is divided by t + 443 °F
    stiffness_psi: "Sequence[float]" = ()  # A's four terms in °R, and then B's three

    def __init__(
        self, relative_density: float, pair: "Sequence[Sequence[float]]", base_c: float
    ) -> None:
        """`pair` is the reference fluids on either side, each as γ60, Tc, Zc and k1 to k4."""
        light, heavy = pair
        share = (relative_density - light[0]) / (heavy[0] - light[0])
        critical_k = light[1] + share * (heavy[1] - light[1])
        self.relative_density, self._base_c = relative_density, base_c
        self._critical_c = critical_k - KELVIN
        self.high_c = min(self.high_c, self._critical_c)
        self._pressure_high_c = min(_PRESSURE_HIGH_C, _PRESSURE_HIGH_SHARE * critical_k - KELVIN)
        tau = (self._critical_c - base_c) / critical_k
        self._fluids, self._volume = [], 0.0
        for weight, (_, _, zc, k1, k2, k3, k4) in ((1.0 - share, light), (share, heavy)):
            terms = k1 * tau**0.35, k2 * tau**0.65, k3 * tau * tau, k4 * tau * tau * tau
            excess = (terms[0] + terms[2] + terms[3]) / (1.0 + terms[1])
            volume = weight * zc / (1.0 + excess)  # the standard's critical densities cancel
            self._fluids.append((volume, excess) + terms)
            self._volume += volume

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        return self.ctl_less_one(temperature_c), 1.0 / self._stiffness_kpa(temperature_c, 0.0)

    def corrections(self, temperature_c: float, pressure_kpa: float) -> "tuple[float, float]":
        """CTL − 1 and CPL − 1, each held at the limits of its own equation."""
        over_kpa = min(pressure_kpa, HIGH_KPA) - max(self.vapour_kpa(temperature_c), 0.0)
        cpl = 0.0
        if over_kpa > 0.0:
            cpl = over_kpa / (self._stiffness_kpa(temperature_c, over_kpa) - over_kpa)
        return self.ctl_less_one(temperature_c), cpl

    def covers(self, temperature_c: float, pressure_kpa: float) -> bool:
        return (
            _PRESSURE_LOW_C <= temperature_c <= self._pressure_high_c
            and pressure_kpa <= HIGH_KPA
            and self.relative_density <= _PRESSURE_HEAVIEST
        )

    def may_boil(self, temperature_c: float, pressure_kpa: float) -> bool:
        return pressure_kpa < self.vapour_kpa(temperature_c) + self.margin_kpa

    def vapour_kpa(self, temperature_c: float) -> float:
        """Gauge: as it was given, or else by API MPMS 11.2.5."""
        if self.given_vapour_kpa is not None:
            return self.given_vapour_kpa
        level, slope = self.log_vapour_psia
        held_f = 1.8 * self._held_c(temperature_c) + 32.0
        return KPA_PER_PSI * exp(level + slope / (held_f + 443.0)) - self.atmospheric_kpa

    def _held_c(self, temperature_c: float) -> float:
        return min(max(temperature_c, self.low_c), self.high_c)

    def ctl_less_one(self, temperature_c: float) -> float:
        """Each term is worked as its change from the base, which a 32-bit float can afford."""
        x = (self._base_c - self._held_c(temperature_c)) / (self._critical_c - self._base_c)
        by_k1 = by_k2 = -1.0  # at the critical point
        if x > -1.0:
            log_tau = log(1.0 + x)
            by_k1, by_k2 = expm1(0.35 * log_tau), expm1(0.65 * log_tau)
        by_k3, by_k4 = x * (2.0 + x), x * (3.0 + x * (3.0 + x))
        shrinkage = 0.0
        for volume, excess, k1, k2, k3, k4 in self._fluids:
            gain = k1 * by_k1 + k3 * by_k3 + k4 * by_k4 - excess * k2 * by_k2
            gain /= 1.0 + k2 + k2 * by_k2
            shrinkage += volume * gain / (1.0 + excess + gain)
        return shrinkage / (self._volume - shrinkage)

    def _stiffness_kpa(self, temperature_c: float, over_kpa: float) -> float:
        """A + B·Δp, which is 1/F."""
        t = 1.8 * min(max(temperature_c, _PRESSURE_LOW_C), self._pressure_high_c) + 491.7
        a0, a1, a2, a3, b0, b1, b2 = self.stiffness_psi
        a_psi = a0 + t * (a1 + t * (a2 + t * a3))
        return KPA_PER_PSI * a_psi + (b0 + t * (b1 + t * b2)) * over_kpa
