"""Meters as they truly are. The rig is told none of this."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from math import sqrt
from typing import Any

import numpy as np

Table = dict[str, Any]
Points = Iterable[tuple[float, float]]  # of L/min and factor

_SOUND_RATIO = 1.0012  # the true factor of a rig file's [meter], over the one in use
_USUAL_RANGE_L_MIN = (1000, 3000)
_CURVE_SHARES = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.5)  # of the usual flow


class Curve:
    """A factor by flow: straight lines between the points, and flat beyond. Or one for any flow."""

    def __init__(self, points: Points | float | str) -> None:
        pairs = [(0.0, float(points))] if isinstance(points, int | float | str) else points
        self.points = sorted((float(flow), float(factor)) for flow, factor in pairs)
        self._flows, self._factors = np.array(self.points).T

    def __call__(self, flow_l_min: float) -> float:
        return float(np.interp(flow_l_min, self._flows, self._factors))

    def scaled(self, ratio: float) -> "Curve":
        return Curve([(flow, factor * ratio) for flow, factor in self.points])


@dataclass
class MasterPlane:
    """The master's true factor on one product, a + b·Q + c·T + d·Q·T, flat beyond its flows.

    A turbine has a `curve` in flow as well, which is added.
    """

    a: float
    b: float = 0.0
    c: float = 0.0
    d: float = 0.0
    low_l_min: float = _USUAL_RANGE_L_MIN[0]
    high_l_min: float = _USUAL_RANGE_L_MIN[1]
    curve: Curve | None = None

    def __call__(self, flow_l_min: float, temperature_c: float) -> float:
        held_l_min = min(max(flow_l_min, self.low_l_min), self.high_l_min)
        level = self.a + (self.curve(held_l_min) if self.curve else 0.0)
        return level + self.c * temperature_c + (self.b + self.d * temperature_c) * held_l_min

    @property
    def usual_l_min(self) -> float:
        return self.low_l_min + 0.6 * (self.high_l_min - self.low_l_min)


def master_for(product: Table) -> MasterPlane:
    """One that is just as a rig file's product says."""
    factor = product.get("factor") or {}
    a, f0, q0, t0, b, c, d = (
        float(factor.get(key) or 0) for key in ("a", "f0", "q0_l_min", "t0_c", "b", "c", "d")
    )
    low, high = map(float, factor.get("flow_l_min") or _USUAL_RANGE_L_MIN)
    if factor.get("points"):
        curve = Curve(factor["points"])
        return MasterPlane(-c * t0, 0.0, c, 0.0, curve.points[0][0], curve.points[-1][0], curve)
    level = (a or f0 or 1) - b * q0 - c * t0 + d * q0 * t0
    return MasterPlane(level, b - d * t0, c - d * q0, d, low, high or _USUAL_RANGE_L_MIN[1])


class RackMeter:
    """A meter with its preset. Both tables are by product, and are over the raw pulses.

    `true_curves` starts near the factors in use, drawn from the serial. About one meter in three
    is 0.45 to 0.7 % off, unless it is `sound`; the rest are within 0.15 % at their usual flow.
    """

    def __init__(
        self, serial: str, section: Table, usual_l_min: dict[str, float], sound: bool = False
    ) -> None:
        self.serial, self.section = serial, section
        self.has_pulses: bool = section["pulses"]
        self.factor_applied: bool = section["factor_applied"]
        self.compensated: str = section["compensated"]
        tables = section["factors"] or {}
        self.preset = {
            product: Curve(tables.get(product) or section["factor"] or 1) for product in usual_l_min
        }
        self.true_curves = {
            product: _hidden_curve(serial, product, self.preset[product], flow_l_min, sound)
            for product, flow_l_min in usual_l_min.items()
        }
        self.was_adjusted = False
        self.register_l = float(random.Random(serial).randrange(10_000, 90_000))
        self._silent_s = self._variance_l = 0.0

    def true_factor(self, product: str, flow_l_min: float) -> float:
        """True volume over the output's: what a perfect proving finds."""
        applied = self.preset[product](flow_l_min) if self.factor_applied else 1.0
        return self.true_curves[product](flow_l_min) / applied

    def true_error_pct(self, product: str, flow_l_min: float) -> float:
        """How much more the customer is billed for than was delivered."""
        return 100 * (self.preset[product](flow_l_min) / self.true_curves[product](flow_l_min) - 1)

    def set_error(self, error_pct: float) -> None:
        """Make that error the truth, for every product and flow."""
        self.true_curves = {
            product: curve.scaled(1 / (1 + error_pct / 100))
            for product, curve in self.preset.items()
        }
        self.was_adjusted = True

    def key_in(self, product: str, factors: Points | float) -> None:
        """Replace the preset's table for one product."""
        self.preset[product] = Curve(factors)
        self.was_adjusted = True

    def adjust(self, change_pct: float) -> None:
        """Turn the calibrator, so that the meter indicates this much more on every product."""
        for product, curve in self.true_curves.items():
            self.true_curves[product] = curve.scaled(1 / (1 + change_pct / 100))
        self.was_adjusted = True

    def drop_out(self, seconds: float) -> None:
        """A fault: the meter counts nothing for this long."""
        self._silent_s = seconds

    def scatter(self, sd_pct: float, run_l: float) -> None:
        """A fault: runs of this volume have this standard deviation, each independently."""
        self._variance_l = (sd_pct / 100) ** 2 * run_l

    def read_register(self) -> str:
        """To its nearest division."""
        division_l = Decimal(self.section["division_l"])
        return format(round(Decimal(self.register_l) / division_l) * division_l, "f")

    def measure(
        self,
        product: str,
        true_l: float,
        seconds: float,
        corrections: tuple[float, float],
        noise: random.Random,
    ) -> float:
        """Pass this volume, with this CTL and CPL. Gives the volume that the output stands for."""
        self._silent_s -= seconds
        if self._silent_s > -seconds / 2:
            return 0.0
        flow_l_min = 60 * true_l / seconds
        slip_l = noise.gauss(0, sqrt(self._variance_l * true_l))
        raw_l = max(0.0, true_l + slip_l) / self.true_curves[product](flow_l_min)
        ctl, cpl = corrections
        raw_l *= {"no": 1.0, "temperature": ctl, "both": ctl * cpl}[self.compensated]
        billed_l = raw_l * self.preset[product](flow_l_min)
        output_l = billed_l if self.factor_applied else raw_l
        self.register_l += billed_l if self.has_pulses else output_l
        return output_l


def _hidden_curve(
    serial: str, product: str, in_use: Curve, usual_l_min: float, sound: bool
) -> Curve:
    """The factors in use, moved by wear, and rising at low flow as more liquid slips past."""
    meter = random.Random(serial)
    is_worn = meter.random() < 1 / 3
    wear = meter.uniform(0.0048, 0.0067) if is_worn else meter.uniform(0, 0.0012)
    ratio = 1 + meter.choice((-1, 1)) * wear
    ratio += random.Random(f"{serial} {product}").uniform(-0.0002, 0.0002)
    level, slippage = _SOUND_RATIO if sound else ratio, meter.uniform(0.0001, 0.0003)
    flows = {share * usual_l_min for share in _CURVE_SHARES}
    flows |= {flow for flow, _ in in_use.points if flow}
    return Curve(
        [(flow, in_use(flow) * (level + slippage * (usual_l_min / flow - 1))) for flow in flows]
    )
