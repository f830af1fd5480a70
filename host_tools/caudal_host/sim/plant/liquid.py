"""What is in the line, and how it truly expands."""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp
from typing import Any

from caudal_host.sim.plant import true_ethanol, true_lpg
from caudal_host.sim.plant.truth import ctl_and_cpl

_60_F_IN_C = (60 - 32) / 1.8
_WATER_PER_KPA = 4.6e-7
_ETHANOL_PER_KPA = 11e-7
# The laws' straight lines, as CTL at a temperature in °C.
_LAWS: dict[str, Callable[[float], float]] = {
    "de-gasoline": lambda t_c: 1 - 1.21e-3 * (t_c - 15),
    "de-e80-e100": lambda t_c: 1 - 1.14e-3 * (t_c - 15),
    "de-diesel": lambda t_c: 1 - 0.85e-3 * (t_c - 15),
    "de-heating-oil": lambda t_c: 1 - 0.84e-3 * (t_c - 15),
    "de-jet": lambda t_c: 1 - 0.93e-3 * (t_c - 15),
    "de-naphtha": lambda t_c: 1 - 1.29e-3 * (t_c - 15),
    "de-propane": lambda t_c: 1 - 2.96e-3 * (t_c - 15),
    "us-ethanol": lambda t_c: 1.0378 - 0.0006301 * (1.8 * t_c + 32),
    "us-biodiesel": lambda t_c: 1.02746025 - 0.00045767 * (1.8 * t_c + 32),
}
_LAWS_KG_M3 = {"de-gasoline-54b": 749.0, "de-diesel-54b": 836.0}


@dataclass
class Liquid:
    """It expands as its rig file says, but with the 2004 equations in place of those of 1980."""

    commodity: str = "refined"
    density_kg_m3: float = 840.0  # at the base temperature
    base_c: float = 15.0
    alpha_per_f: float = 0.0  # of a special liquid
    table_kg_m3: float = 0.0  # if given, it expands as if it had this density
    line: Callable[[float], float] | None = None  # its CTL, in place of its commodity's
    given_vapour_kpa: float | None = None
    atmospheric_kpa: float = 101.325

    def ctl_and_cpl(self, temperature_c: float, pressure_kpa: float) -> tuple[float, float]:
        ctl, cpl = self._by_commodity(temperature_c, pressure_kpa)
        return self.line(temperature_c) if self.line else ctl, cpl

    def vapour_kpa(self, temperature_c: float) -> float:
        """Gauge, and 0 for whatever can stand in an open tank."""
        if self.commodity != "lpg":
            return 0.0
        if self.given_vapour_kpa is not None:
            return self.given_vapour_kpa
        gravity = true_lpg.gravity_of(self.table_kg_m3 or self.density_kg_m3, self.base_c)
        return max(true_lpg.vapour_kpa_abs(gravity, temperature_c) - self.atmospheric_kpa, 0.0)

    def _by_commodity(self, t_c: float, p_kpa: float) -> tuple[float, float]:
        density_kg_m3, base_c = self.table_kg_m3 or self.density_kg_m3, self.base_c
        if self.commodity in ("water", "aqueous"):
            return _water_kg_m3(t_c) / _water_kg_m3(base_c), 1 / (1 - _WATER_PER_KPA * p_kpa)
        if self.commodity == "ethanol":
            return true_ethanol.ctl(density_kg_m3, t_c, base_c), 1 / (1 - _ETHANOL_PER_KPA * p_kpa)
        if self.commodity == "lpg":
            gravity = true_lpg.gravity_of(density_kg_m3, base_c)
            ctl = true_lpg.ctl_from_60f(gravity, t_c) / true_lpg.ctl_from_60f(gravity, base_c)
            return ctl, true_lpg.cpl(gravity, t_c, p_kpa - self.vapour_kpa(t_c))
        ctl, cpl = ctl_and_cpl(density_kg_m3, t_c, p_kpa, base_c, self.commodity)
        if self.commodity == "special":
            ctl = self._special_ctl(t_c) / self._special_ctl(base_c)
        return ctl, cpl

    def density_at_kg_m3(self, temperature_c: float) -> float:
        """What a digital density meter reads in a sample at its base pressure."""
        return self.density_kg_m3 * self.ctl_and_cpl(temperature_c, 0)[0]

    def _special_ctl(self, temperature_c: float) -> float:
        growth = self.alpha_per_f * 1.8 * (temperature_c - _60_F_IN_C)
        return exp(-growth * (1 + 0.8 * growth))


def _water_kg_m3(t_c: float) -> float:
    """Tanaka's equation for air-free water."""
    return 999.97495 * (1 - (t_c - 3.983035) ** 2 * (t_c + 301.797) / (522528.9 * (t_c + 69.34881)))


def liquid_for(product: dict[str, Any], rig: dict[str, Any]) -> Liquid:
    """The liquid that a rig file's product describes."""
    base_c = _60_F_IN_C if rig["base_temperature_f"] else float(rig["base_temperature_c"] or 15)
    commodity = product.get("commodity", "refined")
    usual_kg_m3 = _water_kg_m3(base_c) if commodity == "water" else Liquid.density_kg_m3
    density_kg_m3 = float(product.get("density_kg_m3") or usual_kg_m3)
    liquid = Liquid(commodity, density_kg_m3, base_c, float(product.get("alpha_per_f") or 0))
    table = product.get("table", "2004")
    liquid.table_kg_m3 = float(product.get("table_density_kg_m3") or _LAWS_KG_M3.get(table, 0))
    liquid.line = _LAWS.get(table)
    if k_per_c := float(product.get("k_per_c") or 0):
        liquid.line = lambda t_c: 1 - k_per_c * (t_c - base_c)
    if product.get("vapour_pressure_kpa") is not None:
        liquid.given_vapour_kpa = float(product["vapour_pressure_kpa"])
    liquid.atmospheric_kpa = float(product.get("atmospheric_kpa") or liquid.atmospheric_kpa)
    return liquid
