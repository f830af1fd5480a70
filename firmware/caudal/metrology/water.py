"""Air-free water by Tanaka's equation (2001), made for 0 to 40 °C and 18 ppm low at 60 °C."""

from caudal.metrology.decimals import to_parts
from caudal.metrology.liquid import Liquid

_DENSEST_MG_M3 = 999_974_950
_PER_KPA = 4.6e-7  # near 20 °C


def _shortfall(temperature_c: float) -> float:
    """How far the density lies below its maximum, as a fraction."""
    rise_c = temperature_c - 3.983035
    return rise_c * rise_c * (temperature_c + 301.797) / (522528.9 * (temperature_c + 69.34881))


class Water(Liquid):
    low_c = 0.0
    high_c = 60.0

    def __init__(self, base_c: float) -> None:
        self._base_shortfall = _shortfall(base_c)
        self.base_density_parts = _DENSEST_MG_M3 * to_parts(-self._base_shortfall) // 10**9

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        base = self._base_shortfall
        return (base - _shortfall(temperature_c)) / (1.0 - base), _PER_KPA
