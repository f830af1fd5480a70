"""Least squares when the runs of one calibration share that day's error.

    y = X·β + day error (one for each calibration) + run error (one for each run)

β is the ordinary least-squares solution. The two variances come from the analysis of variance:
the run's from the scatter inside calibrations, and the day's from their mean residuals. For
calibrations of equal design this is the split-plot analysis, whose t intervals are exact.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from caudal_host.fitting.history import Floats, Indices

# Keeps a covariance positive for data that lie exactly on a plane.
SMALLEST_VARIANCE = 1e-20
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Variance:
    value: float
    degrees_of_freedom: float


def t_factor(degrees_of_freedom: float, risk: float = 0.05) -> float:
    """Student's t that leaves `risk` in its two tails."""
    return -float(stdtrit(degrees_of_freedom, risk / 2))


def basis_of(columns: Floats, sizes: Floats | None = None) -> Floats:
    """Orthonormal columns with the same span, less directions negligible beside `sizes`."""
    if sizes is None:
        sizes = np.linalg.norm(columns, axis=0)
    left, singular, _ = np.linalg.svd(columns / np.where(sizes, sizes, 1), full_matrices=False)
    return left[:, singular > _NEGLIGIBLE]


def unexplained(values: Floats, basis: Floats) -> Floats:
    return values - basis @ (basis.T @ values)


def sums_by(calibration: Indices, columns: Floats) -> Floats:
    sums = np.zeros((calibration.max() + 1, columns.shape[1]))
    np.add.at(sums, calibration, columns)
    return sums


def within(design: Floats, y: Floats, calibration: Indices) -> tuple[Floats, Floats, int]:
    """Residuals, basis and degrees of freedom when each calibration has a level of its own."""
    sizes = np.bincount(calibration)
    both = np.column_stack([design, y])
    centred = both - (sums_by(calibration, both) / np.maximum(sizes, 1)[:, None])[calibration]
    basis = basis_of(centred[:, :-1], np.linalg.norm(design, axis=0))
    freedom = len(y) - int(np.count_nonzero(sizes)) - basis.shape[1]
    return unexplained(centred[:, -1], basis), basis, freedom


class ClusteredFit:
    """`run` is None when nothing is left over; `day` when there are too few calibrations."""

    def __init__(self, design: Floats, y: Floats, calibration: Indices) -> None:
        self.design = design
        self._calibration = calibration
        basis, triangle = np.linalg.qr(design)
        # Each coefficient is its row of these weights times y.
        self.weights: Floats = np.linalg.solve(triangle, basis.T)
        self.residuals = unexplained(y, basis)
        self.residual_sd: float | None = None
        self.run: Variance | None = None
        self.day: Variance | None = None
        spare = len(y) - design.shape[1]
        if spare:
            self.residual_sd = float(np.sqrt(self.residuals @ self.residuals / spare))
            inside, _, freedom = within(design, y, calibration)
            left, freedom = (inside, freedom) if freedom > 0 else (self.residuals, spare)
            self.run = Variance(max(float(left @ left) / freedom, SMALLEST_VARIANCE), freedom)
            self._estimate_day(basis, self.run)

    def _estimate_day(self, basis: Floats, run: Variance) -> None:
        """Equate the sum of squares between calibrations to what the two variances predict."""
        sizes = np.bincount(self._calibration)
        scaled = sums_by(self._calibration, basis) / np.sqrt(sizes)[:, None]
        leverage = (scaled**2).sum(axis=1)
        freedom = float((1 - leverage).sum())
        if freedom < 0.5:
            return
        squared_leverage = ((scaled @ (scaled.T @ scaled)) * scaled).sum(axis=1)
        day_weight = float(sizes @ (1 - 2 * leverage + squared_leverage))
        between = float((np.bincount(self._calibration, self.residuals) ** 2 / sizes).sum())
        self._run_share = freedom / day_weight
        # A negative estimate stands, as far as the covariance stays positive: raising it to zero
        # would make the 95 % intervals hold up to 99.7 %.
        lowest = -0.999 * run.value / float(sizes.max())
        self.day = Variance(max((between - freedom * run.value) / day_weight, lowest), freedom)

    def spread(self, weights: Floats, run: Variance, day: Variance) -> tuple[Floats, Floats]:
        """The covariance of `weights @ y`, and the degrees of freedom of each of its rows."""
        summed = sums_by(self._calibration, weights.T)
        from_runs, from_days = run.value * weights @ weights.T, summed.T @ summed
        covariance = from_runs + day.value * from_days
        # Welch-Satterthwaite needs independent parts, and an estimated day has the runs' in it.
        overlap = self._run_share * run.value if day is self.day else 0.0
        day_part = (day.value + overlap) * from_days.diagonal()
        run_part = covariance.diagonal() - day_part
        doubt = day_part**2 / day.degrees_of_freedom + run_part**2 / run.degrees_of_freedom
        freedom = covariance.diagonal() ** 2 / np.where(doubt, doubt, np.inf)
        fewest = max(1.0, min(run.degrees_of_freedom, day.degrees_of_freedom))
        return covariance, np.maximum(freedom, fewest)
