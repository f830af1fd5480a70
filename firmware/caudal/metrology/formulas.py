"""CTL by agreement: a straight line with the user's k, or a formula that a law gives.

Pressure still goes by what the liquid is.
"""

from caudal.metrology.decimals import less_one
from caudal.metrology.liquid import Liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Each one's base, the commodities that it is for, its CTL at the base and its k per °C.
LINES = {
    # Germany.
    "de-gasoline": ("15C", "refined", "1", "0.00121"),
    "de-e80-e100": ("15C", "refined ethanol", "1", "0.00114"),
    "de-diesel": ("15C", "refined", "1", "0.00085"),
    "de-heating-oil": ("15C", "refined", "1", "0.00084"),
    "de-jet": ("15C", "refined", "1", "0.00093"),
    "de-naphtha": ("15C", "refined", "1", "0.00129"),
    "de-propane": ("15C", "lpg", "1", "0.00296"),
    # 40 CFR 80.1426: 1.0378 − 0.0006301·t and 1.02746025 − 0.00045767·t, with t in °F.
    "us-ethanol": ("60F", "refined ethanol", "0.999994", "0.00113418"),
    "us-biodiesel": ("60F", "refined", "1.00000005", "0.000823806"),
}
# Germany's other way: table 54B of 1980, at a fixed density in kg/m³.
FIXED_54B = {
    "de-gasoline-54b": ("15C", "refined", "749"),
    "de-diesel-54b": ("15C", "refined", "836"),
}


class StraightLine(Liquid):
    def __init__(self, at_base: str, k_per_c: str, base_c: float, liquid: Liquid) -> None:
        self._level, self._k_per_c = less_one(at_base), float(k_per_c)
        self._base_c, self.liquid = base_c, liquid
        self.low_c, self.high_c = liquid.low_c, liquid.high_c

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        return self._ctl_less_one(temperature_c), self.liquid.at_temperature(temperature_c)[1]

    def corrections(self, temperature_c: float, pressure_kpa: float) -> "tuple[float, float]":
        cpl = self.liquid.corrections(temperature_c, pressure_kpa)[1]
        return self._ctl_less_one(temperature_c), cpl

    def covers(self, temperature_c: float, pressure_kpa: float) -> bool:
        return self.liquid.covers(temperature_c, pressure_kpa)

    def may_boil(self, temperature_c: float, pressure_kpa: float) -> bool:
        return self.liquid.may_boil(temperature_c, pressure_kpa)

    def _ctl_less_one(self, temperature_c: float) -> float:
        held_c = min(max(temperature_c, Liquid.low_c), Liquid.high_c)
        return self._level - self._k_per_c * (held_c - self._base_c)


def by_formula(liquid: Liquid, product: "dict[str, Any]", base_c: float) -> Liquid:
    """`liquid` is the product by its commodity's own equations."""
    table = product["table"]
    if table in FIXED_54B:
        from caudal.metrology.api1980 import Petroleum1980

        return Petroleum1980("refined", float(FIXED_54B[table][2]), 0.0, base_c)
    if product["commodity"] == "aqueous":
        liquid.low_c = -20.0  # a solution freezes later than water does
    at_base, k_per_c = ("1", product["k_per_c"]) if table == "linear" else LINES[table][2:]
    return StraightLine(at_base, k_per_c, base_c, liquid)
