"""The master meter's factor, f = a + b·Q + c·T + d·Q·T, with Q in L/min and T in °C."""

from caudal.metrology.decimals import less_one
from caudal.metrology.rack_meter import FactorCurve

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_UNBOUNDED = ("-1e30", "1e30")


class MeterFactor:
    """One meter's plane for one product.

    `table` is a rig file's `factor`, its numbers as decimal text. It gives `a`, or the factor
    `f0` at the point `q0_l_min`, `t0_c`. Or it gives `points` of flow and factor at `t0_c`, which
    become `curve`, and then only c is added to them.
    """

    def __init__(self, table: "dict[str, Any]") -> None:
        q0_l_min, self._t0_c, self._b, c, self._d = (
            float(table.get(key) or 0) for key in ("q0_l_min", "t0_c", "b", "c", "d")
        )
        # These two are moved from `q0_l_min` to no flow.
        self._level = less_one(table.get("f0") or table.get("a") or "1") - self._b * q0_l_min
        self._c = c - self._d * q0_l_min
        self.curve = FactorCurve(table["points"]) if table.get("points") else None
        self._low_l_min, self._high_l_min = map(float, table.get("flow_l_min") or _UNBOUNDED)
        self._low_c, self._high_c = map(float, table.get("temperature_c") or _UNBOUNDED)

    def held_flow_l_min(self, flow_l_min: float) -> float:
        """Slippage bends the curve at low flow, so the line is not followed past its data."""
        if flow_l_min < self._low_l_min:
            return self._low_l_min
        return self._high_l_min if flow_l_min > self._high_l_min else flow_l_min

    def covers_temperature(self, temperature_c: float) -> bool:
        return self._low_c <= temperature_c <= self._high_c

    def line_at(self, temperature_c: float) -> "tuple[float, float]":
        """f − 1 at no flow, and its slope in flow. Expansion is linear, so T extrapolates."""
        rise_c = temperature_c - self._t0_c
        return self._level + self._c * rise_c, self._b + self._d * rise_c

    def less_one(self, flow_l_min: float, temperature_c: float) -> float:
        level, slope = self.line_at(temperature_c)
        held_l_min = self.held_flow_l_min(flow_l_min)
        return level + (self.curve.less_one(held_l_min) if self.curve else slope * held_l_min)
