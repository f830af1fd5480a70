"""From provings to each meter's history, what is due, and what the masters did."""

import calendar
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from statistics import median

from caudal_host.history.charts import Chart, chart_of
from caudal_host.history.doubts import doubts_about
from caudal_host.history.gathering import Fault, Gathered
from caudal_host.history.litres import Period, periods_of
from caudal_host.history.masters import FEWEST_METERS, Change, Move, changes_of, find_moves
from caudal_host.history.provings import Proving, order_of
from caudal_host.history.terms import Terms
from caudal_host.history.tracks import Point, Track, tracks_of, visits_of
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import tr

_NOTICE = timedelta(days=30)
# The most pressing first.
STATUSES = ("failed", "overdue", "heading_out", "due", "unknown", "in_date", "out_of_service")

_MeterKey = tuple[bool, str]  # whether it is simulated, and its serial in lower case


@dataclass(frozen=True)
class ProductHistory:
    name: str
    last: Proving | None  # the last that counts
    charts: list[Chart]  # one for each flow rate
    months: int
    today: date
    periods: list[Period] | None  # None if its throughput is not known
    left_out: list[Proving]  # whose records failed a check

    @cached_property
    def due(self) -> date | None:
        return (
            months_after(self.last.when.date(), self.months) if self.last and self.months else None
        )

    @cached_property
    def current_charts(self) -> list[Chart]:
        """Those that still describe the meter: not left behind by a repair."""
        stretch = max((chart.latest.stretch for chart in self.charts), default=0)
        return [chart for chart in self.charts if chart.latest.stretch == stretch]

    @cached_property
    def horizon(self) -> datetime:
        """When it will next be proved, at the soonest."""
        return datetime.combine(max(self.due or self.today, self.today), time.max)

    @cached_property
    def leaving(self) -> tuple[datetime, Chart] | None:
        """When its drift first takes it beyond its limit, and at which flow."""
        times = [(chart.leaves_limit_by(self.horizon), chart) for chart in self.current_charts]
        found = [(when, chart) for when, chart in times if when and self.months]
        return min(found, key=lambda each: each[0], default=None)

    @cached_property
    def status(self) -> str:
        if not self.months:
            return "out_of_service"
        if not (self.last and self.due):
            return "unknown"
        holds = (
            self.last.verdict == "fail",
            self.due < self.today,
            self.leaving,
            self.due - self.today <= _NOTICE,
            any(each.when >= self.last.when for each in self.left_out),  # which may have failed
        )
        return next((name for name, does in zip(STATUSES, holds, strict=False) if does), "in_date")

    @property
    def needs_attention(self) -> bool:
        return self.status not in ("in_date", "out_of_service")

    @property
    def last_curves(self) -> list[list[Point]]:
        """The proving before, if there is one, and the last. A repeat is no other curve."""
        visits = visits_of([chart.track for chart in self.charts])
        curves = [list(points.values()) for points in visits]
        return [points for points in curves if not all(each.is_repeat for each in points)][-2:]


@dataclass(frozen=True)
class MeterHistory:
    """A simulated meter has a history of its own, whatever real one shares its serial."""

    serial: str
    is_simulated: bool
    provings: list[Proving]  # oldest first, with those that do not count
    products: list[ProductHistory]
    left_out: list[Proving]  # whose records failed a check


@dataclass(frozen=True)
class CommonDrift:
    """Most of the meters that one master last proved drift the same way."""

    master: str
    is_simulated: bool
    first: date
    per_year: float
    moved: int
    compared: int


@dataclass(frozen=True)
class Study:
    today: date
    meters: list[MeterHistory]
    moves: list[Move]
    common_drifts: list[CommonDrift]
    changes: list[Change]
    faults: list[Fault]
    notes: list[str]
    us_volume: str | None

    @property
    def masters(self) -> list[Move | CommonDrift]:
        return [*self.moves, *self.common_drifts]

    @property
    def attention(self) -> list[tuple[MeterHistory, ProductHistory]]:
        """What is not in date, the most pressing first."""
        pairs = [(meter, product) for meter in self.meters for product in meter.products]
        return sorted(
            (pair for pair in pairs if pair[1].needs_attention),
            key=lambda pair: (STATUSES.index(pair[1].status), pair[1].due or date.min),
        )


def study(gathered: Gathered, terms: Terms, serial: str | None = None) -> Study:
    """With a serial, only that meter is given, but its masters are still judged by them all."""
    by_meter: dict[_MeterKey, list[Proving]] = defaultdict(list)
    left_out: dict[_MeterKey, dict[str, Proving]] = defaultdict(dict)
    for proving in sorted(gathered.provings, key=order_of):
        by_meter[_key(proving)].append(proving)
    for fault in gathered.faults:
        if fault.left_out:
            left_out[_key(fault.left_out)][fault.left_out.checksum] = fault.left_out
    keys = sorted(by_meter.keys() | left_out.keys())
    tracks = {key: _tracks_by_product(by_meter[key]) for key in keys}
    changes = [c for key in keys for each in tracks[key].values() for c in changes_of(each)]
    moves = find_moves(changes)
    meters = [
        _meter(by_meter[key], tracks[key], list(left_out[key].values()), moves, terms)
        for key in keys
    ]
    notes = [*gathered.notes, *terms.notes, *doubts_about(gathered.provings, terms)]
    picked = _picked(meters, serial)
    provings = [proving for meter in picked for proving in meter.provings]
    masters = {(proving.master, proving.is_simulated) for proving in provings}
    return Study(
        terms.today,
        picked,
        [move for move in moves if any(map(move.covers, provings))],
        [each for each in _common_drifts(meters) if (each.master, each.is_simulated) in masters],
        changes,
        gathered.faults,
        notes,
        gathered.us_volume,
    )


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _key(proving: Proving) -> _MeterKey:
    return proving.is_simulated, proving.serial.casefold()


def _tracks_by_product(provings: list[Proving]) -> dict[str, list[Track]]:
    """Names are spelt as they last were."""
    names = {proving.product.casefold(): proving.product for proving in provings}
    return {name: tracks_of(provings, name) for _, name in sorted(names.items())}


def _meter(
    provings: list[Proving],
    tracks: dict[str, list[Track]],
    left_out: list[Proving],
    moves: list[Move],
    terms: Terms,
) -> MeterHistory:
    latest = (provings or left_out)[-1]
    track_count = sum(map(len, tracks.values()))
    products = []
    for name, of_product in tracks.items():
        counted = [p for p in provings if p.counts and p.product.casefold() == name.casefold()]
        months = terms.months_for(latest.serial, name)
        monthly_l = _monthly_l(latest.serial, name, list(tracks), terms)
        until = terms.today if months else None
        products.append(
            ProductHistory(
                name,
                counted[-1] if counted else None,
                [chart_of(track, moves, track_count) for track in of_product],
                months,
                terms.today,
                None if monthly_l is None else periods_of(of_product, monthly_l, until),
                [each for each in left_out if each.product.casefold() == name.casefold()],
            )
        )
    return MeterHistory(latest.serial, latest.is_simulated, provings, products, left_out)


def _monthly_l(serial: str, product: str, products: list[str], terms: Terms) -> float | None:
    whole_l = terms.monthly_l.get((serial.casefold(), ""))
    if whole_l is not None and len(products) > 1:
        raise InputError(
            tr(
                "{serial} was proved with {products}. Give the throughput of each, in a --meters "
                "table with a product column.",
                serial=serial,
                products=some_of(products),
            )
        )
    return terms.monthly_l.get((serial.casefold(), product.casefold()), whole_l)


def _picked(meters: list[MeterHistory], serial: str | None) -> list[MeterHistory]:
    if serial is None:
        return meters
    if picked := [meter for meter in meters if meter.serial.casefold() == serial.casefold()]:
        return picked
    raise InputError(
        tr(
            "no proving is of '{serial}'. The meters are: {names}.",
            serial=serial,
            names=some_of([meter.serial for meter in meters]) or "–",
        )
    )


def _common_drifts(meters: list[MeterHistory]) -> list[CommonDrift]:
    """A master that wears slowly makes no step, and so no move."""
    by_master = defaultdict(list)
    for meter in meters:
        charts = [c for each in meter.products for c in each.current_charts if c.has_rate]
        if charts and (master := charts[0].latest.proving.master):
            drifts = [c.line for c in charts if c.line and c.is_drifting]
            by_master[master, meter.is_simulated].append(drifts[0] if drifts else None)
    found = []
    for name, lines in by_master.items():
        for sign in (1, -1):
            alike = [line for line in lines if line and sign * line.per_year > 0]
            if len(alike) >= max(FEWEST_METERS, len(lines) / 2):
                first = min(line.start for line in alike).date()
                per_year = median(line.per_year for line in alike)
                found.append(CommonDrift(*name, first, per_year, len(alike), len(lines)))
    return found
