"""One meter's factors with one product, sorted by flow rate into what can be compared."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from caudal_host.history.provings import Flow, Proving, order_of

_SAME_FLOW_SHARE = 0.2  # as the rig matches a proving's flows to the last one's


@dataclass(frozen=True, slots=True)
class Point:
    """Points of different stretches are not compared: between them, the meter was changed."""

    proving: Proving
    flow: Flow
    stretch: int
    is_repeat: bool  # as left, on the day of the point before: no news of the meter's state

    @property
    def time(self) -> datetime:
        return self.proving.when

    @property
    def factor(self) -> float:
        return self.flow.factor


@dataclass(frozen=True)
class Track:
    flow_l_min: float  # the latest
    points: list[Point]  # oldest first


def tracks_of(provings: list[Proving], product: str) -> list[Track]:
    """From all of a meter's provings, oldest first. The lowest flow comes first."""
    found: dict[float, list[tuple[Proving, Flow, int]]] = {}
    for proving, stretch in reversed(list(_stretches(provings, product))):
        free = list(found)
        for flow in proving.flows if proving.counts else ():
            if flow.is_sound:
                nearest = min(free, key=lambda each: abs(each - flow.flow_l_min), default=0)
                if abs(nearest - flow.flow_l_min) <= _SAME_FLOW_SHARE * flow.flow_l_min:
                    free.remove(nearest)
                else:
                    nearest = flow.flow_l_min
                found.setdefault(nearest, []).append((proving, flow, stretch))
    return [Track(flow_l_min, _points(found[flow_l_min][::-1])) for flow_l_min in sorted(found)]


def visits_of(tracks: list[Track]) -> list[dict[float, Point]]:
    """Each proving's points by the flow of their track, the oldest proving first."""
    points = [(track.flow_l_min, point) for track in tracks for point in track.points]
    visits: dict[int, dict[float, Point]] = {}
    for flow_l_min, point in sorted(points, key=lambda each: order_of(each[1].proving)):
        visits.setdefault(id(point.proving), {})[flow_l_min] = point
    return list(visits.values())


def _stretches(provings: list[Proving], product: str) -> Iterator[tuple[Proving, int]]:
    """A factor that is keyed in leaves the meter's own as it was, unless only ratios are known."""
    stretch, output = 0, None
    for proving in provings:
        if proving.withdrawal is not None:
            continue
        stretch += proving.adjusted == "mechanical"  # with whichever product
        if proving.product.casefold() == product.casefold():
            is_other_output = bool(output and proving.output and proving.output != output)
            stretch += is_other_output or bool(proving.adjusted and proving.are_ratios)
            output = proving.output or output
            yield proving, stretch


def _points(found: list[tuple[Proving, Flow, int]]) -> list[Point]:
    points: list[Point] = []
    for proving, flow, stretch in found:
        last = points[-1] if points else None
        is_same_visit = last and (last.time.date(), last.stretch) == (proving.when.date(), stretch)
        points.append(Point(proving, flow, stretch, bool(proving.adjusted and is_same_visit)))
    return points
