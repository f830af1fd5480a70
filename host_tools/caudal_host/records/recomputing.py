"""A record worked out again from its raw data, in double precision."""

import copy
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from caudal.metrology import prover, proving, verdict
from caudal.metrology.products import liquid_of
from caudal_host.records.contradictions import contradictions, structure_faults
from caudal_host.records.documents import differences, shown
from caudal_host.records.entries import MALFORMED, Table
from caudal_host.words.messages import tr

# What the rig's 32-bit floats may cost. The manual gives what they were seen to cost.
FACTOR_TOLERANCE = Decimal("5e-7")
# A ticket multiplies factors of five places, and each may fall on the other side of a tie.
# Two at once are too rare to allow for; one can move the product's last digit by two.
_TICKET_TOLERANCE = Decimal("2e-5")
_CURVATURES = {"water": 1e-5, "ethanol": 5e-6}  # of CTL, per °C squared
_AT_VAPOUR_PRESSURE = 3e-4  # CPL has a corner there, which the pressure may straddle
# As (absolute, relative). The rest of a result is worked in integers, and must be the same.
_RESULT_TOLERANCES = {
    "flow_l_min": (0.011, 1e-6),
    "shift": (1.1e-6, 0.0),
    "uncertainty_pct": (5e-5, 0.005),
    "budget": (5e-5, 0.005),
    "coverage_factor": (0.0011, 0.005),
    "degrees_of_freedom": (0.11, 0.05),
}


def recompute(record: Table) -> list[str]:
    """Each figure that does not follow from the raw data."""
    try:
        if faults := list(structure_faults(record)):
            return faults
        return [*_run_faults(record), *contradictions(record), *_result_faults(record)]
    except MALFORMED as error:
        return [tr("cannot be worked out from its raw data ({error!r})", error=error)]


def correction_tolerance(record: Table, run: Table) -> float:
    """How far the mean of each cycle's f·CTL·CPL may be from its value at the mean conditions.

    It is the curvature of CTL, and the product of flow and temperature, over all that the
    temperature may wander in a good run. The rest is for rounding, and for pressure about zero.
    """
    plane = record["product"]["factor"] or {}
    b, d = (abs(float(plane.get(key) or 0)) for key in "bd")
    band_c = float(record["rules"]["temperature_band_c"])
    curvature = _CURVATURES.get(record["product"]["commodity"], 1e-6)
    if record["product"]["commodity"] == "lpg":
        curvature = _lpg_curvature(record, run)
    cross = (d + 2e-3 * b) * float(run["held_flow_l_min"]) * band_c
    kink = _AT_VAPOUR_PRESSURE if "master_near_vapour" in (run.get("warnings") or ()) else 0.0
    return 5e-6 + 1e-3 * b + curvature * band_c**2 + cross + kink + _table_tolerance(record, run)


def _lpg_curvature(record: Table, run: Table) -> float:
    """It grows without bound towards the critical point. Twice its value here leaves a margin."""
    liquid = liquid_of(record["product"], record["base"])
    at_c, at_kpa = float(run["master_c"]), float(run["master_kpa"])
    low, middle, high = (sum(liquid.corrections(at_c + step, at_kpa)) for step in (-1, 0, 1))
    return abs(low - 2 * middle + high) + 1e-5


def _table_tolerance(record: Table, run: Table) -> float:
    """A table of points bends, so its mean over a run's flows is not its value at their mean."""
    listed = (record["product"]["factor"] or {}).get("points") or [(0, 1)]
    flows, factors = ([float(point[part]) for point in listed] for part in (0, 1))
    if record["method"] != "fly" or run["void"]:  # it may have passed through any flow
        return max(factors) - min(factors)
    held_l_min = float(run["held_flow_l_min"])
    band_l_min = float(record["rules"]["flow_band_pct"]) / 100 * held_l_min
    slopes = [(f - g) / (p - q) for (p, f), (q, g) in pairwise(zip(flows, factors, strict=True))]
    return band_l_min * sum(
        abs(after - before)
        for flow_l_min, (before, after) in zip(flows[1:], pairwise(slopes), strict=False)
        if abs(flow_l_min - held_l_min) < 2 * band_l_min
    )


def _run_faults(record: Table) -> Iterator[str]:
    liquid = liquid_of(record["product"], record["base"])
    for index, run in enumerate(record["runs"]):
        # A run that was set aside keeps its factor, which the verdict and the certificate use.
        if run["void"] and not run["factor"]:
            continue
        factor, ticket_factor = proving.run_factors(record, liquid, run)
        figures = [
            ("factor", factor, FACTOR_TOLERANCE),
            ("ticket_factor", ticket_factor, _TICKET_TOLERANCE),
        ]
        if record.get("prover"):
            completed = copy.deepcopy(run)
            prover.complete(record, completed)
            for path, stored, worked_out in differences(run, completed, f"runs[{index}]"):
                yield _fault(path, stored, worked_out)
        else:
            correction = proving.correction_at_means(record, liquid, run)
            tolerance = Decimal(correction_tolerance(record, run))
            figures.insert(0, ("master_correction", correction, tolerance))
        for key, worked_out, tolerance in figures:
            if abs(Decimal(run[key]) - Decimal(worked_out)) > tolerance:
                yield _fault(f"runs[{index}].{key}", run[key], worked_out)


def _result_faults(record: Table) -> Iterator[str]:
    """From the rig's own factor for each run, so that a tie cannot turn the verdict."""
    judged = copy.deepcopy(record)
    for _ in verdict.judge(judged, liquid_of(record["product"], record["base"])):
        pass
    for key in ("flows", "result"):
        for path, stored, worked_out in differences(record[key], judged[key], key):
            if not _is_near(path, stored, worked_out):
                yield _fault(path, stored, worked_out)


def _is_near(path: str, stored: Any, worked_out: Any) -> bool:
    key = re.sub(r"^[^.]*\.|\..*", "", path)
    if key not in _RESULT_TOLERANCES or stored is None or worked_out is None:
        return False
    absolute, relative = _RESULT_TOLERANCES[key]
    return abs(float(stored) - float(worked_out)) <= absolute + relative * abs(float(worked_out))


def _fault(path: str, stored: Any, worked_out: Any) -> str:
    stored, worked_out = (
        each if isinstance(each, str) else shown(each) for each in (stored, worked_out)
    )
    return tr(
        "{path} is {stored}, but its raw data give {worked_out}",
        path=path,
        stored=stored,
        worked_out=worked_out,
    )
