"""The 1980 tables 54A to 54D for temperature, paired with the 2004 equation for pressure."""

from math import exp, expm1

from caudal.metrology import api2004
from caudal.metrology.liquid import Liquid

# For each commodity: its highest density at 15 °C, then each group's lowest, K0, K1 and K2.
# The low ends of 54A, 54C and 54D are where the 2004 pressure equation starts.
_TABLES = {
    "crude": (1075.0, ((611.2, 613.9723, 0.0, 0.0),)),
    "refined": (
        1075.0,
        (
            (653.0, 346.4228, 0.4388, 0.0),
            (770.5, 2680.3206, 0.0, -0.00336312),
            (787.5, 594.5418, 0.0, 0.0),
            (838.5, 186.9696, 0.4862, 0.0),
        ),
    ),
    "special": (1163.5, ((611.2, 0.0, 0.0, 0.0),)),
    "lube": (1163.5, ((801.3, 0.0, 0.6278, 0.0),)),
}


def _alpha_per_c(commodity: str, density15_kg_m3: float, alpha_per_f: float) -> float:
    if commodity == "special":
        return 1.8 * alpha_per_f
    _, k0, k1, k2 = [group for group in _TABLES[commodity][1] if density15_kg_m3 >= group[0]][-1]
    return (k0 / density15_kg_m3 + k1) / density15_kg_m3 + k2


def _log_ctl(alpha_per_c: float, temperature_c: float) -> float:
    growth = alpha_per_c * (temperature_c - 15.0)
    return -growth * (1.0 + 0.8 * growth)


class Petroleum1980(Liquid):
    def __init__(
        self, commodity: str, density15_kg_m3: float, alpha_per_f: float, base_c: float
    ) -> None:
        self._alpha_per_c = _alpha_per_c(commodity, density15_kg_m3, alpha_per_f)
        self._log_base = _log_ctl(self._alpha_per_c, base_c)
        self._pressure = api2004.from_base_density(commodity, density15_kg_m3, 15.0, alpha_per_f)
        self.base_density_kg_m3 = density15_kg_m3 * exp(self._log_base)

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        return (
            expm1(_log_ctl(self._alpha_per_c, temperature_c) - self._log_base),
            self._pressure.at_temperature(temperature_c)[1],
        )


def density_at_15c(
    commodity: str,
    observed_kg_m3: float,
    temperature_c: float,
    pressure_kpa: float = 0.0,
    alpha_per_f: float = 0.0,
) -> float:
    """By bisection, which the steps between the groups of 54B cannot upset."""

    def observed(density: float) -> float:
        seen = density * exp(_log_ctl(_alpha_per_c(commodity, density, alpha_per_f), temperature_c))
        if pressure_kpa > 0:
            liquid = Petroleum1980(commodity, density, alpha_per_f, 15.0)
            seen += seen * liquid.corrections(temperature_c, pressure_kpa)[1]
        return seen

    high, groups = _TABLES[commodity]
    low = groups[0][0]
    if not observed(low) <= observed_kg_m3 <= observed(high):
        raise ValueError(
            "%g kg/m3 is outside the 1980 table for %s, which runs from %g to %g kg/m3 at 15 C"
            % (observed_kg_m3, commodity, low, high)
        )
    if temperature_c == 15.0 and pressure_kpa <= 0:
        return observed_kg_m3
    while True:
        middle = 0.5 * (low + high)
        if not low < middle < high:
            return high
        if observed(middle) < observed_kg_m3:
            low = middle
        else:
            high = middle
