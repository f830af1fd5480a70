"""The uncertainty of a test point's mean error. Every figure is in % of the volume."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import hypot, sqrt

from caudal_host.water import weighing
from caudal_host.water.bench import Bench, Tank

COVERAGE_FACTOR = 2
_USUAL_WATER_C = 20
_BY_VOLUME = ("initial_reading", "final_reading", "scale_reading")  # more water reduces these


@dataclass(frozen=True)
class Budget:
    """Standard uncertainties by source. One that is not known is None, and is left out."""

    components_pct: dict[str, float | None]

    def part_pct(self, *sources: str) -> float:
        return hypot(*(self.components_pct.get(source) or 0 for source in sources))

    @property
    def combined_pct(self) -> float:
        return self.part_pct(*self.components_pct)

    @property
    def expanded_pct(self) -> float:
        return COVERAGE_FACTOR * self.combined_pct

    @property
    def readings_pct(self) -> float:
        """What reading the meter and the reference explains of a run's scatter."""
        return self.part_pct(*_BY_VOLUME, "tank_reading")


def budget_for(
    bench: Bench, volume_l: float, temperature_c: float, repeatability_pct: float | None
) -> Budget:
    resolution_l = bench.meter.division_l / bench.meter.division_parts
    meter_reading_pct = 100 * resolution_l / (sqrt(3) * volume_l)
    return Budget(
        {
            "repeatability": repeatability_pct,
            "initial_reading": meter_reading_pct,
            "final_reading": meter_reading_pct,
            **_reference_terms_pct(bench, volume_l, temperature_c),
        }
    )


def _reference_terms_pct(
    bench: Bench, volume_l: float, temperature_c: float
) -> Mapping[str, float | None]:
    reference = bench.reference
    if isinstance(reference, Tank):
        return {
            "tank_reading": reference.reading_pct / sqrt(3),
            "tank_calibration": reference.calibration_pct / reference.calibration_k,
        }
    return {
        "scale_reading": weighing.reading_pct(reference, volume_l, temperature_c),
        **weighing.other_terms_pct(reference, temperature_c),
    }


def least_volume_l(
    bench: Bench,
    limit_pct: float,
    temperature_c: float = _USUAL_WATER_C,
    repeatability_pct: float | None = None,
) -> float | None:
    """The volume that brings U down to its share of the limit; None if no volume can."""
    one_litre = budget_for(bench, 1, temperature_c, repeatability_pct)
    fixed_pct = one_litre.part_pct(*sorted(one_litre.components_pct.keys() - _BY_VOLUME))
    allowed_pct = limit_pct / bench.rules.limit_to_uncertainty / COVERAGE_FACTOR
    variance_left = allowed_pct**2 - fixed_pct**2
    return one_litre.part_pct(*_BY_VOLUME) / sqrt(variance_left) if variance_left > 0 else None
