"""Has the meter changed? A drift, a step or one odd calibration, each tested beside c."""

from dataclasses import dataclass

import numpy as np

from caudal_host.fitting.clustered import (
    SMALLEST_VARIANCE,
    basis_of,
    sums_by,
    t_factor,
    unexplained,
)
from caudal_host.fitting.history import Floats, Series
from caudal_host.fitting.plane import Plane

# A shift of more than this between calibrations is a malfunction under 43 CFR 3174.11.
MALFUNCTION_SHIFT = 0.0025
# A change smaller than this, over the whole history, is not worth a warning.
_SMALLEST_CHANGE = 2e-4
_RISKS = {"drift": 0.05, "step": 0.05, "odd": 0.01}
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Change:
    """`kind` is "drift" (its size is for a year), "step" (up to `calibration`) or "odd"."""

    kind: str
    calibration: int
    size: float
    uncertainty: float
    explained: float
    remaining_sd: float
    is_clear: bool


@dataclass(frozen=True)
class Stability:
    """`change` is the clear one that explains most; `drift` is there even when it is not clear."""

    drift: Change | None
    change: Change | None
    temperature_follows_time: bool


def assess_stability(series: Series, plane: Plane) -> Stability:
    terms = plane.fitted_terms()
    means = sums_by(series.calibration, plane.solution.design) / series.sizes[:, None]
    # Terms in flow rest on the runs inside a calibration. Only a, c and repairs rest on its mean.
    in_flow = [index for index, term in enumerate(terms) if term not in ("a", "c")]
    basis = basis_of(np.delete(means, in_flow, axis=1))
    levels = unexplained(series.means(plane.solution.residuals), basis)
    run = plane.solution.run
    noise = run.value / float(series.sizes.mean()) if run else SMALLEST_VARIANCE
    count = len(levels)
    freedom = count - basis.shape[1] - 1

    def best(kind: str, products: Floats, lengths: Floats, reach: float = 1.0) -> Change | None:
        """The best of several added columns, from each one's product with the levels and the
        squared length that the basis leaves of it."""
        sizes = products / np.where(lengths > 1e-6, lengths, np.inf)
        index = int((sizes * products).argmax())
        if freedom < 1 or lengths[index] <= 1e-6:
            return None
        size, explained = float(sizes[index]), float(sizes[index] * products[index])
        left = max(float(levels @ levels) - explained, 0.0) / freedom
        variance = max(left, noise)
        uncertainty = float(np.sqrt(variance / lengths[index]))
        is_clear = abs(size) > uncertainty * t_factor(freedom, _RISKS[kind] / len(sizes))
        is_clear = is_clear and abs(size) * reach > _SMALLEST_CHANGE
        is_clear = is_clear or (kind == "step" and abs(size) > MALFUNCTION_SHIFT)
        calibration = index + (kind == "step")
        return Change(kind, calibration, size, uncertainty, explained, variance**0.5, is_clear)

    drift = step = None
    follows_time = False
    if len(series.dates) > 1:
        years = np.array([(day - series.dates[0]).days for day in series.dates]) / _DAYS_A_YEAR
        free = unexplained(years, basis)
        drift = best("drift", np.array([free @ levels]), np.array([free @ free]), years[-1])
        later = np.cumsum(np.column_stack([levels, np.ones(count), basis])[::-1], axis=0)[-2::-1]
        step = best("step", later[:, 0], later[:, 1] - (later[:, 2:] ** 2).sum(axis=1))
        if "c" in terms and count > 2:
            follows_time = _correlation(years, means[:, terms.index("c")]) > 0.9
    odd = best("odd", levels, 1 - (basis**2).sum(axis=1))
    if odd and series.dates and odd.calibration in (0, count - 1):
        odd = None  # at either end, it is the same thing as a step
    clear = [change for change in (drift, step, odd) if change and change.is_clear]
    return Stability(drift, max(clear, key=lambda c: c.explained, default=None), follows_time)


def _correlation(first: Floats, second: Floats) -> float:
    first, second = first - first.mean(), second - second.mean()
    return abs(float(first @ second)) / max(float((first @ first) * (second @ second)) ** 0.5, 1e-9)
