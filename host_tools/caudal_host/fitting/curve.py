"""A factor that no line in flow fits, such as a turbine's: how to tell, and where its points go."""

import numpy as np

from caudal_host.fitting.clustered import SMALLEST_VARIANCE, ClusteredFit, t_factor, within
from caudal_host.fitting.history import Floats, Series

MOST_POINTS = 12  # as in a rig file
# Runs at one nominal flow lie closer together than this, as a share of the flow.
_LEAST_GAP = 0.04
_WIDEST_GROUP = 0.2
# About the uncertainty of a good calibration. With no repeats, one poor run could miss by as much.
_SMALLEST_MISS = 5e-4
_SMALLEST_UNREPEATED_MISS = 1e-3
_RISK = 0.01


def _flow_groups(flow_l_min: Floats) -> list[Floats]:
    """The distinct flows, gathered round the nominal ones, from the lowest up."""
    flows = np.unique(flow_l_min)
    starts = [0]
    for index in range(1, len(flows)):
        is_apart = flows[index] > flows[index - 1] * (1 + _LEAST_GAP)
        if is_apart or flows[index] > flows[starts[-1]] * (1 + _WIDEST_GROUP):
            starts.append(index)
    while len(starts) > MOST_POINTS:
        # The top group stays, or the table would lose the flows that it is most used at.
        del starts[1 + int(np.diff(np.log(flows[starts[:-1]])).argmin())]
    return np.split(flows, starts[1:])


def knots_of(series: Series) -> Floats:
    """The flows of a table's points. The outer two span every run."""
    groups = _flow_groups(series.flow_l_min)
    inner = [float(f"{group.mean():.5g}") for group in groups[1:-1]]
    return np.array([groups[0][0], *inner, groups[-1][-1]])


def bend_columns(flow_l_min: Floats, knots_l_min: Floats) -> Floats:
    """For each inner knot, a tent that is 1 there and 0 at its neighbours."""
    tents = [np.interp(flow_l_min, knots_l_min, row) for row in np.eye(len(knots_l_min))[1:-1]]
    return np.array(tents).reshape(-1, len(flow_l_min)).T


def interpolation_sd(knots_l_min: Floats, factors: Floats) -> float:
    """Of a straight line between two points, where the curve is worst.

    A chord of width h misses a parabola by h²·f″/8, and f″ comes from the points on either side.
    That is taken as the half-width of a rectangular distribution.
    """
    widths = np.diff(knots_l_min)
    curvatures = np.abs(2 * np.diff(np.diff(factors) / widths) / (widths[:-1] + widths[1:]))
    beside = np.maximum(np.r_[curvatures[0], curvatures], np.r_[curvatures, curvatures[-1]])
    return float((widths**2 * beside).max() / 8 / np.sqrt(3))


def miss_of_line(series: Series, line: ClusteredFit) -> tuple[float, float] | None:
    """The flow at which a fitted line is clearly off, and by how much; None if it fits."""
    if np.abs(line.residuals).max() <= _SMALLEST_MISS:
        return None
    knots = knots_of(series)
    if len(knots) < 3:
        return None
    groups = _flow_groups(series.flow_l_min)
    group = np.searchsorted([each[-1] for each in groups], series.flow_l_min)
    off, _, line_freedom = within(line.design, line.residuals, series.calibration)
    misses = np.bincount(group, off) / np.bincount(group)
    worst = int(np.abs(misses).argmax())
    bent = np.column_stack([line.design, bend_columns(series.flow_l_min, knots)])
    left, _, freedom = within(bent, line.residuals, series.calibration)
    least = _SMALLEST_UNREPEATED_MISS
    if 0 < freedom < line_freedom:
        noise = max(float(left @ left) / freedom, SMALLEST_VARIANCE) / np.bincount(group)[worst]
        least = max(_SMALLEST_MISS, noise**0.5 * t_factor(freedom, _RISK / len(knots)))
    return (float(knots[worst]), float(misses[worst])) if abs(misses[worst]) > least else None
