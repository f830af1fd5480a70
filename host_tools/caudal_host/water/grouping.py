"""Which runs of one meter are repeats of one test point."""

from bisect import bisect
from collections.abc import Callable
from itertools import pairwise
from math import log, log1p

from caudal.metrology.water_limits import is_hot
from caudal_host.water.runs import Run

_SAME_TEMPERATURE_C = 5


def group_runs(runs: list[Run], same_flow_pct: float) -> list[list[Run]]:
    """Runs alike in flow and temperature, each group in the order of the sheet.

    Hot and cold runs are never together, since their limits differ.
    """
    return [
        sorted(group, key=lambda run: run.line)
        for hot in (False, True)
        for at_flow in _clusters(
            [run for run in runs if is_hot(float(run.temperature_c)) == hot],
            lambda run: log(run.flow_l_h),
            log1p(same_flow_pct / 100),
        )
        for group in _clusters(at_flow, lambda run: float(run.temperature_c), _SAME_TEMPERATURE_C)
    ]


def _clusters(runs: list[Run], place: Callable[[Run], float], step: float) -> list[list[Run]]:
    """Cut at the widest gap until neighbours are within a step, and the ends within two.

    The bound on the ends keeps a fine sweep of flows from chaining into one point.
    """
    step += 1e-12  # exactly one step apart is together, whichever way the logarithms round
    ordered = sorted(runs, key=place)
    places = [place(run) for run in ordered]
    gaps = dict(enumerate((after - before for before, after in pairwise(places)), 1))
    cuts = [0, len(ordered)]
    for index in sorted(gaps, key=lambda index: -gaps[index]):
        at = bisect(cuts, index)
        if gaps[index] > step or places[cuts[at] - 1] - places[cuts[at - 1]] > 2 * step:
            cuts.insert(at, index)
    return [ordered[start:end] for start, end in pairwise(cuts) if end]
