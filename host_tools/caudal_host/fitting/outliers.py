"""Runs that disagree with the rest of their calibration. They are named, and never dropped."""

from dataclasses import dataclass

import numpy as np

from caudal_host.fitting.clustered import SMALLEST_VARIANCE, t_factor, within
from caudal_host.fitting.history import Series
from caudal_host.fitting.plane import Plane

_RISK = 0.01  # of naming any run of a sound series
_MOST_SOUGHT = 20
# Rounding a factor to four places can move it this far.
_SMALLEST_ERROR = 1e-4


@dataclass(frozen=True)
class Outlier:
    run: int  # its place in the series
    line: int
    error_pct: float


def find_outliers(series: Series, plane: Plane) -> list[Outlier]:
    """Set the worst run aside and test again, since two bad runs can hide each other.

    All those up to the last that fails its test are outliers, as in Rosner's procedure.
    """
    kept = np.arange(len(series.lines))
    suspects: list[Outlier] = []
    confirmed = 0
    for _ in range(min(_MOST_SOUGHT, max(1, len(kept) // 5))):
        calibration = series.calibration[kept]
        residuals, basis, freedom = within(
            plane.solution.design[kept], plane.target[kept], calibration
        )
        if freedom < 2:
            break
        room = 1 - 1 / np.bincount(calibration)[calibration] - (basis**2).sum(axis=1)
        errors = residuals / np.where(room > 1e-6, room, np.inf)
        squares = errors * residuals
        worst = int(squares.argmax())
        rest = max((residuals @ residuals - squares[worst]) / (freedom - 1), SMALLEST_VARIANCE)
        if squares[worst] < 3**2 * rest or abs(errors[worst]) <= _SMALLEST_ERROR:
            break
        run = int(kept[worst])
        suspects.append(Outlier(run, int(series.lines[run]), 100 * float(errors[worst])))
        if squares[worst] > rest * t_factor(freedom - 1, _RISK / len(series.lines)) ** 2:
            confirmed = len(suspects)
        kept = np.delete(kept, worst)
    return sorted(suspects[:confirmed], key=lambda outlier: outlier.run)
