"""A fluid whose properties the rig file gives as constants."""

from caudal.metrology.fluid import optional

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class FixedFluid:
    alarms: "tuple[str, ...]" = ()

    def __init__(self, table: "dict[str, Any]") -> None:
        self.density_kg_m3 = float(table["density_kg_m3"])
        self.viscosity_pa_s = float(table["viscosity_pa_s"])
        self.kappa = optional(table.get("kappa"))
        self.base_density_kg_m3 = self.kappa and optional(table.get("base_density_kg_m3"))

    def update(self, pressure_kpa_abs: float, temperature_c: float) -> float:
        return temperature_c

    def density_slopes_pct(self) -> "tuple[float, float]":
        return 0.0, 0.0
