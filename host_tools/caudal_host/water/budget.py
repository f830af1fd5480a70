"""The uncertainty of a test point's mean error. Every figure is in % of the volume."""

from dataclasses import dataclass
from math import hypot, sqrt

from caudal_host.water.bench import Bench

COVERAGE_FACTOR = 2


@dataclass(frozen=True)
class Budget:
    """Standard uncertainties. A single run has no repeatability to show."""

    repeatability_pct: float | None
    meter_reading_pct: float  # of each of the two
    tank_reading_pct: float
    tank_calibration_pct: float

    @property
    def components_pct(self) -> dict[str, float | None]:
        return {
            "repeatability": self.repeatability_pct,
            "initial_reading": self.meter_reading_pct,
            "final_reading": self.meter_reading_pct,
            "tank_reading": self.tank_reading_pct,
            "tank_calibration": self.tank_calibration_pct,
        }

    @property
    def combined_pct(self) -> float:
        return hypot(*(u_pct or 0 for u_pct in self.components_pct.values()))

    @property
    def expanded_pct(self) -> float:
        return COVERAGE_FACTOR * self.combined_pct

    @property
    def meter_pct(self) -> float:
        """Both readings of the meter: the part that a larger volume reduces."""
        return sqrt(2) * self.meter_reading_pct

    @property
    def tank_pct(self) -> float:
        return hypot(self.tank_reading_pct, self.tank_calibration_pct)


def budget_for(bench: Bench, volume_l: float, repeatability_pct: float | None = None) -> Budget:
    resolution_l = bench.meter.division_l / bench.meter.division_parts
    return Budget(
        repeatability_pct,
        meter_reading_pct=100 * resolution_l / (sqrt(3) * volume_l),
        tank_reading_pct=bench.tank.reading_pct / sqrt(3),
        tank_calibration_pct=bench.tank.calibration_pct / bench.tank.calibration_k,
    )


def least_volume_l(bench: Bench, limit_pct: float, repeatability_pct: float = 0) -> float | None:
    """The volume that brings U down to its share of the limit; None if no volume can."""
    one_litre = budget_for(bench, 1)
    allowed_pct = limit_pct / bench.rules.limit_to_uncertainty / COVERAGE_FACTOR
    variance_left = allowed_pct**2 - one_litre.tank_pct**2 - repeatability_pct**2
    return one_litre.meter_pct / sqrt(variance_left) if variance_left > 0 else None
