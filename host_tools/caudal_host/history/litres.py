"""The litres that a meter's error stood for, from one proving to the next."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import fmean

from caudal_host.history.tracks import Point, Track, visits_of

_DAYS_A_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Period:
    start: date
    end: date
    is_open: bool  # no proving has ended it yet
    registered_l: float
    error_pct: float | None
    is_verified: bool
    assumes_factor_1: bool

    @property
    def excess_l(self) -> float | None:
        """Registered and not delivered. Below zero, it was delivered and not registered."""
        if self.error_pct is None:
            return None
        return self.registered_l * self.error_pct / (100 + self.error_pct)


def periods_of(tracks: list[Track], monthly_l: float, today: date | None) -> list[Period]:
    """The last runs until today, if that is given."""
    periods = []
    for start, end in pairwise([*visits_of(tracks), {}]):
        provings = [next(iter(points.values())).proving for points in (start, end) if points]
        first, last = provings[0].when.date(), provings[1].when.date() if end else today
        if last and last > first:
            periods.append(
                Period(
                    first,
                    last,
                    is_open=not end,
                    registered_l=monthly_l * (last - first).days / _DAYS_A_MONTH,
                    error_pct=_error_pct(start, end),
                    is_verified=all(each.is_verified for each in provings),
                    assumes_factor_1=any(each.assumes_factor_1 for each in provings),
                )
            )
    return periods


def _error_pct(start: dict[float, Point], end: dict[float, Point]) -> float | None:
    """The mean of both ends' errors, over the flows, with the factor that was found in use.

    That factor may have been keyed in with no proving as left. If the meter was not proved as
    found at the end, only the error that it was left with is known.
    """
    both_pct = [
        (error_pct + (100 + error_pct) * after.factor / before.factor - 100) / 2
        for flow_l_min, after in end.items()
        if (before := start.get(flow_l_min))
        and before.stretch == after.stretch
        and not after.proving.adjusted
        and (error_pct := after.flow.error_pct) is not None
    ]
    left_pct = [each.flow.error_pct for each in start.values() if each.flow.error_pct is not None]
    return fmean(both_pct or left_pct) if both_pct or left_pct else None
