"""What one flow rate's factors show: their limits, their drift, and where that leads."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from caudal_host.history.control import MOST_POINTS, YEAR, Limits, Line, limits_of, line_of
from caudal_host.history.masters import Move
from caudal_host.history.tracks import Point, Track

_DRIFT_RISK = 0.01  # for all of a meter's flows and products together
_NOTABLE_SHARE = 1 / 6  # of the limit: a smaller change is not worth a warning, however sure
_USUAL_LIMIT_PCT = 0.3
_SHORTEST_BASE = timedelta(days=30)  # for a rate to be quoted, or carried forward


@dataclass(frozen=True)
class Chart:
    track: Track
    spells: list[tuple[Move, ...]]  # for each point, the masters' moves that cover it
    compared: list[Point]  # those like the latest, oldest first and less the repeats
    limits: Limits | None  # from all of them, for the next proving
    line: Line | None
    is_drifting: bool

    @property
    def latest(self) -> Point:
        """As the meter was left."""
        return self.track.points[-1]

    @property
    def has_rate(self) -> bool:
        return self.line is not None and self.line.end - self.line.start >= _SHORTEST_BASE

    @property
    def shift(self) -> float | None:
        """From the comparable proving before, with no repair between them."""
        return self.compared[-1].factor - self.compared[-2].factor if self.compared[1:] else None

    @property
    def broken_limits(self) -> Limits | None:
        """Those of the provings before the latest, if that lies beyond them."""
        limits, point = limits_of(self.compared[:-1]), self.compared[-1]
        is_out = limits and abs(point.factor - limits.mean) > max(limits.action, _notable(point))
        return limits if is_out else None

    def limits_before(self, index: int) -> Limits | None:
        """Those that a point of the track was to be held against."""
        recent = slice(max(0, index - 4 * MOST_POINTS), index + 1)  # with room for repeats
        return limits_of(_alike(self.track.points[recent], self.spells[recent])[:-1])

    def error_pct_at(self, time: datetime) -> float | None:
        """If the drift goes on, and the factor in use stays as it was left."""
        in_use = self._factor_in_use
        if not (in_use and self.line and self.is_drifting and self.has_rate):
            return None
        return 100 * (in_use / self.line.factor_at(time) - 1)

    def leaves_limit_by(self, time: datetime) -> datetime | None:
        """When the drift takes the error beyond its limit, if it does so by then."""
        error_pct, limit_pct = self.error_pct_at(time), self.latest.flow.limit_pct
        if not (error_pct and limit_pct and self.line) or error_pct * self.line.per_year > 0:
            return None
        if abs(error_pct) <= limit_pct:
            return None
        at_limit = self._factor_in_use / (1 + (limit_pct if error_pct > 0 else -limit_pct) / 100)
        years = max(0, (at_limit - self.line.end_factor) / self.line.per_year)
        return self.line.end + years * YEAR

    @property
    def _factor_in_use(self) -> float:
        error_pct = self.latest.flow.error_pct
        return 0 if error_pct is None else self.latest.factor * (1 + error_pct / 100)


def chart_of(track: Track, moves: list[Move], tracks_of_meter: int) -> Chart:
    spells = [tuple(move for move in moves if move.covers(each.proving)) for each in track.points]
    compared = _alike(track.points, spells)
    line = line_of(compared)
    is_drifting = bool(
        line
        and abs(line.per_year) > line.margin_per_year(_DRIFT_RISK / tracks_of_meter)
        and abs(line.change) > _notable(compared[-1])
    )
    return Chart(track, spells, compared, limits_of(compared), line, is_drifting)


def _alike(points: list[Point], spells: list[tuple[Move, ...]]) -> list[Point]:
    """Those since the meter was changed, as they would have been with the master of the last."""
    levels = [1 + sum(move.size for move in spell) for spell in spells]
    alike = [
        point if level == levels[-1] else _scaled(point, levels[-1] / level)
        for point, level in zip(points, levels, strict=True)
        if point.stretch == points[-1].stretch
    ]
    return [point for point in alike if not point.is_repeat] or alike


def _scaled(point: Point, ratio: float) -> Point:
    return replace(point, flow=replace(point.flow, factor=point.factor * ratio))


def _notable(point: Point) -> float:
    return _NOTABLE_SHARE * (point.flow.limit_pct or _USUAL_LIMIT_PCT) / 100
