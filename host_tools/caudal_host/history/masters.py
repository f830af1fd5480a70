"""Meters that all move together, which points at the master that proved them.

A meter's change from one proving to the next is its own noise, plus the master's error at the
second, less the master's error at the first. So a spell in which one master was out by one amount
leaves a pattern in the changes. The spell that explains most is tested, taken out, and so on.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from math import sqrt
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from caudal_host.history.control import LEAST_SD, student_t
from caudal_host.history.provings import Proving
from caudal_host.history.tracks import Track

FEWEST_METERS = 4
LEAST_MOVE = 0.0005
SHARE_MOVED = 0.75
_RISK = 0.01  # for all the spells that one master could have had
_MOST_MOVES = 20
_CLIP = 0.003  # so that one broken meter cannot outweigh the rest
_SD_PER_MAD = 1.4826
_MEDIAN_OVER_MEAN = 1.2533  # of their standard errors

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Change:
    """Of a meter's factor, relative, and averaged over the flows of both provings."""

    before: Proving
    after: Proving
    size: float


@dataclass(frozen=True)
class Move:
    """From `first` on, this master gave factors that were higher by `size`, relative."""

    master: str
    product: str | None  # None is every product
    is_simulated: bool
    first: date
    last: date | None  # None if it still does
    size: float
    moved: int  # meters
    compared: int

    def covers(self, proving: Proving) -> bool:
        day = proving.when.date()
        return self.first <= day <= (self.last or day) and self.concerns(proving)

    def concerns(self, proving: Proving) -> bool:
        return (
            proving.master.casefold() == self.master.casefold()
            and proving.is_simulated == self.is_simulated
            and (self.product or proving.product).casefold() == proving.product.casefold()
        )


def changes_of(tracks: Iterable[Track]) -> list[Change]:
    """Of one meter and product. A water meter moves too much by itself to tell of a master."""
    pairs = defaultdict(list)
    for track in tracks:
        for before, after in pairwise(point for point in track.points if not point.is_repeat):
            if before.stretch == after.stretch and after.proving.shift_limit:
                pairs[id(before.proving), id(after.proving)].append((before, after))
    return [
        Change(
            points[0][0].proving,
            points[0][1].proving,
            fmean(after.factor / before.factor - 1 for before, after in points),
        )
        for points in pairs.values()
    ]


def find_moves(changes: list[Change]) -> list[Move]:
    """In order of date. Real and simulated meters never speak for each other."""
    sizes = np.array([change.size for change in changes])
    scopes = list(_scopes(changes))
    moves: list[Move] = []
    while len(moves) < _MOST_MOVES:
        found = [each for scope in scopes if (each := scope.best_move(sizes))]
        if not found:
            break
        _, move, chosen, signs = max(found, key=lambda each: each[0])
        sizes[chosen] -= move.size * signs
        moves.append(move)
    return sorted(moves, key=lambda move: move.first)


class _Scope:
    """The changes that touch one master, with one product or with all."""

    def __init__(self, name: tuple[str, str | None, bool], touched: dict[int, Change]) -> None:
        self._name = name
        self._chosen = np.array(list(touched))
        master = name[0].casefold()
        ends = [
            [each.when.date() if each.master.casefold() == master else None for each in pair]
            for pair in ((change.before, change.after) for change in touched.values())
        ]
        self._days = sorted({day for pair in ends for day in pair if day})
        # A proving by another master is on a day of its own, which no spell holds.
        places = {day: place for place, day in enumerate([*self._days, None])}
        self._before, self._after = np.array([[places[day] for day in pair] for pair in ends]).T
        serials = [change.after.serial.casefold() for change in touched.values()]
        self._meters = np.unique(serials, return_inverse=True)[1]

    def best_move(self, all_sizes: Floats) -> tuple[float, Move, NDArray[np.int_], Floats] | None:
        """What it explains; the move; and the changes that it adds to (1) or takes from (−1)."""
        sizes = all_sizes[self._chosen]
        for gain, start, end in sorted(self._spells(sizes.clip(-_CLIP, _CLIP)), reverse=True):
            after, before = ((start <= at) & (at < end) for at in (self._after, self._before))
            signs = after.astype(float) - before
            if move := self._tested(sizes, signs, start, end):
                return gain, move, self._chosen, signs
        return None

    def _spells(self, sizes: Floats) -> Iterator[tuple[float, int, int]]:
        """For each first day, the end that takes most from the changes' sum of squares."""
        count = len(self._days)

        def by_day(days: NDArray[np.int_], weights: Floats | None = None) -> Floats:
            return np.bincount(days, weights, count + 1)[:count].astype(float)

        pull = by_day(self._after, sizes) - by_day(self._before, sizes)
        crossings = by_day(self._after) + by_day(self._before)
        # With no other master to compare, early and high is the same as late and low.
        earliest = 0 if count in self._before or count in self._after else 1
        for start in range(count - 1, earliest - 1, -1):
            # A change with both its ends inside the spell shows nothing of it.
            crossings -= 2 * by_day(self._after[self._before == start])
            sums, counts = pull[start:].cumsum(), crossings[start:].cumsum()
            is_fit = (counts >= FEWEST_METERS) & (np.abs(sums) >= counts * LEAST_MOVE / 2)
            if is_fit.any():
                gains = np.where(is_fit, sums**2 / np.maximum(counts, 1), 0)
                yield float(gains.max()), start, start + 1 + int(gains.argmax())

    def _tested(self, sizes: Floats, signs: Floats, start: int, end: int) -> Move | None:
        counts = np.bincount(self._meters, np.abs(signs))
        by_meter = np.bincount(self._meters, sizes * signs)[counts > 0] / counts[counts > 0]
        size = float(np.median(by_meter))
        if len(by_meter) < FEWEST_METERS or abs(size) < LEAST_MOVE:
            return None
        moved = int((by_meter / size > 0.5).sum())
        sd = max(_SD_PER_MAD * float(np.median(np.abs(sizes - size * signs))), LEAST_SD)
        days = len(self._days)
        t = student_t(len(sizes) - 1, _RISK / (days * (days + 1) / 2))
        if moved < SHARE_MOVED * len(by_meter):
            return None
        if abs(size) < t * _MEDIAN_OVER_MEAN * sd / sqrt(len(by_meter)):
            return None
        last = self._days[end - 1] if end < days else None
        return Move(*self._name, self._days[start], last, size, moved, len(by_meter))


def _scopes(changes: list[Change]) -> Iterator[_Scope]:
    touched: dict[tuple[str, bool], dict[int, Change]] = defaultdict(dict)
    names = {}
    for index, change in enumerate(changes):
        for proving in (change.before, change.after):
            if proving.master:
                key = proving.master.casefold(), proving.is_simulated
                touched[key][index], names[key] = change, proving.master
    for key, of_master in touched.items():
        yield _Scope((names[key], None, key[1]), of_master)
        products = {
            each.after.product.casefold(): each.after.product for each in of_master.values()
        }
        for folded, product in products.items() if len(products) > 1 else ():
            alike = {i: c for i, c in of_master.items() if c.after.product.casefold() == folded}
            yield _Scope((names[key], product, key[1]), alike)
