"""Control limits and a straight line, through one flow rate's factors."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from math import fsum, sqrt
from statistics import fmean

from scipy.special import stdtrit

from caudal_host.history.tracks import Point

FEWEST_POINTS = 4
MOST_POINTS = 20
YEAR = timedelta(days=365.25)
# A factor is keyed in to four places, so no scatter under that rounding can be believed.
LEAST_SD = 0.0001 / sqrt(12)


@cache
def student_t(degrees_of_freedom: int, risk: float) -> float:
    """Exceeded, on one side or the other, with that probability."""
    return float(stdtrit(degrees_of_freedom, 1 - risk / 2))


@dataclass(frozen=True)
class Limits:
    """The mean ± t·s, as half-widths."""

    count: int
    mean: float
    warning: float  # 95 %
    action: float  # 99 %


def limits_of(points: Sequence[Point]) -> Limits | None:
    factors = [point.factor for point in points[-MOST_POINTS:]]
    if len(factors) < FEWEST_POINTS:
        return None
    mean, freedom = fmean(factors), len(factors) - 1
    sd = max(sqrt(fsum((factor - mean) ** 2 for factor in factors) / freedom), LEAST_SD)
    return Limits(len(factors), mean, student_t(freedom, 0.05) * sd, student_t(freedom, 0.01) * sd)


@dataclass(frozen=True)
class Line:
    """Least squares, of the factor on time."""

    count: int
    start: datetime
    end: datetime
    end_factor: float
    per_year: float
    per_year_sd: float

    @property
    def change(self) -> float:
        return self.end_factor - self.factor_at(self.start)

    def factor_at(self, time: datetime) -> float:
        return self.end_factor + self.per_year * ((time - self.end) / YEAR)

    def margin_per_year(self, risk: float = 0.05) -> float:
        return student_t(self.count - 2, risk) * self.per_year_sd


def line_of(points: Sequence[Point]) -> Line | None:
    points = points[-MOST_POINTS:]
    if len(points) < FEWEST_POINTS or points[0].time == points[-1].time:
        return None
    years = [(point.time - points[-1].time) / YEAR for point in points]
    mean_year, mean = fmean(years), fmean(point.factor for point in points)
    pairs = [(year - mean_year, p.factor - mean) for year, p in zip(years, points, strict=True)]
    spread = fsum(x * x for x, _ in pairs)
    slope = fsum(x * y for x, y in pairs) / spread
    sd = max(sqrt(fsum((y - slope * x) ** 2 for x, y in pairs) / (len(pairs) - 2)), LEAST_SD)
    end_factor = mean - slope * mean_year
    return Line(len(pairs), points[0].time, points[-1].time, end_factor, slope, sd / sqrt(spread))
