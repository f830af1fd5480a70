"""A result as JSON: unrounded, and in English whatever the report's language."""

from typing import Any

from caudal_host.water.advice import warnings_for
from caudal_host.water.bench import Bench
from caudal_host.water.budget import COVERAGE_FACTOR
from caudal_host.water.judge import MeterResult, Point, WaterTest
from caudal_host.water.summary import reasons
from caudal_host.words.wording import Wording


def water_document(test: WaterTest) -> dict[str, Any]:
    words = Wording("water", "en", minus="-")
    return {
        "reference": "tank" if test.bench.tank else "scale",
        "meters": [_meter_document(meter, test.bench, words) for meter in test.meters],
        "notes": test.notes,
    }


def _meter_document(meter: MeterResult, bench: Bench, words: Wording) -> dict[str, Any]:
    return {
        "meter": meter.name or None,
        "verdict": "pass" if meter.passed else "fail",
        "statement": meter.statement,
        "reasons": reasons(meter, bench, words),
        "warnings": warnings_for(meter, bench, words),
        "points": [_point_document(point) for point in meter.points],
    }


def _point_document(point: Point) -> dict[str, Any]:
    return {
        "flow_l_h": point.flow_l_h,
        "temperature_c": point.temperature_c,
        "lines": [run.line for run in point.runs],
        "meter_volumes_l": [float(run.meter_l) for run in point.runs],
        "tank_volumes_l": [float(run.reference_l) for run in point.runs],
        "errors_pct": [float(run.error_pct) for run in point.runs],
        "error_pct": point.error_pct,
        "standard_deviation_pct": point.scatter_pct,
        "budget_pct": point.budget.components_pct,
        "coverage_factor": COVERAGE_FACTOR,
        "uncertainty_pct": point.budget.expanded_pct,
        "limit_pct": point.limit_pct,
        "verdict": point.verdict,
    }
