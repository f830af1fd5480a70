"""What each test costs and reaches, with no mutant in force; and so which to try for a mutant."""

import importlib
import inspect
import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import pytest

from benchmarks.mutation import planting
from benchmarks.mutation.forking import forked, passes
from benchmarks.mutation.kept import Kept
from benchmarks.mutation.mutants import TOP, Mutant, digest, paths, places_of, source_of
from caudal_host.device.firmware_files import sources
from caudal_host.sim.targets import sandbox
from caudal_host.sim.targets.board_os import FIRMWARE_ROOT
from caudal_host.sim.targets.target import VIRTUAL_BOARD

_SLOWEST_TEST_S = 2.0  # a slower one is left out
_WARMING_S = 0.02  # of the first test in a fork, as it copies the pages that it touches


class Survey:
    """A test is tried again only if it was edited, or if a place that it reached is gone."""

    def __init__(self, items: list[pytest.Item]) -> None:
        kept = Kept("tests")  # None for one that is too slow, or fails
        self.items = {_name(item): item for item in items}
        _compile_ahead(sources(VIRTUAL_BOARD))
        places = {place for path in paths() for place in places_of(path)}
        is_known = {name: not it or places.issuperset(it["places"]) for name, it in kept.items()}
        self._take([name for name in self.items if not is_known.get(name)], kept)
        self.left_out = [name for name in self.items if kept[name] is None]
        self.seconds: dict[str, float] = {}
        self._tests_at: dict[str, set[str]] = defaultdict(set)
        for name in self.items:
            if found := kept[name]:
                self.seconds[name] = max(found["seconds"] - _WARMING_S, found["seconds"] / 8)
                _import_ahead(found["imported"])
                for place in found["places"]:
                    self._tests_at[place].add(name)
        # A test that reaches a file's seldom-reached places is probably about that file.
        self._interest: dict[tuple[str, str], float] = defaultdict(float)
        for place, names in self._tests_at.items():
            for name in names:
                self._interest[place.partition(" ")[0], name] += 1 / len(names)
        self._kills: dict[str, Counter[str]] = defaultdict(Counter)

    def _take(self, names: list[str], kept: Kept) -> None:
        probed = {path: planting.with_probes(path) for path in paths()} if names else {}
        _compile_ahead({f"caudal/{path}": source for path, source in probed.items()})
        for path, source in probed.items():
            planting.plant(path, source)
        for name in names:
            notes, _ = forked(partial(_observe, self.items[name]))
            kept[name] = notes[0] if notes else None
            _import_ahead(notes[0]["imported"] if notes else [])
        for path in probed:
            planting.plant(path, source_of(path))

    def note_kill(self, mutant: Mutant, name: str) -> None:
        for near in (mutant.place, mutant.function, mutant.path):
            self._kills[near][name] += 1

    def tests_for(self, mutant: Mutant, seconds: float) -> list[str]:
        """As many as fit the time, of those that reach it. The likeliest for its cost is first."""
        reaching = self._reaching(mutant)
        chances = {name: 0.02 + min(1, self._interest[mutant.path, name]) / 4 for name in reaching}
        for near, weight in ((mutant.place, 4), (mutant.function, 1), (mutant.path, 0.1)):
            for name in self._kills[near].keys() & reaching:
                chances[name] += weight * min(self._kills[near][name], 2)
        # Each further case of one test is less likely to see what the first did not.
        cases: dict[str, int] = defaultdict(int)
        costs = []
        for cost, name in sorted((self.seconds[name] / chances[name], name) for name in reaching):
            function = name.partition("[")[0]
            cases[function] += 1
            costs.append((cost * cases[function] ** 0.5, name))
        chosen: list[str] = []
        for _, name in sorted(costs):
            if self.seconds[name] <= seconds or not chosen:
                chosen.append(name)
                seconds -= self.seconds[name]
        return chosen

    def _reaching(self, mutant: Mutant) -> set[str]:
        if mutant.place in self._tests_at or mutant.operator == "boundary":
            return self._tests_at.get(mutant.place, set())
        # A constant counts where it is used, and a line that no test reached, in its function.
        names = "|".join(re.findall(r"\w+", mutant.statement.partition("=")[0]))
        near = rf"\b({names})\b" if mutant.function.endswith(TOP) else re.escape(mutant.function)
        for pattern in (near, re.escape(mutant.path)):
            if places := list(filter(re.compile(pattern).search, self._tests_at)):
                return set().union(*(self._tests_at[place] for place in places))
        return set(self.seconds)


def _name(item: pytest.Item) -> str:
    """A test that has been edited is another test."""
    assert isinstance(item, pytest.Function)
    return f"{item.nodeid}@{digest(inspect.getsource(item.function))}"


def _observe(item: pytest.Item) -> Iterator[dict[str, Any]]:
    planting.reached.clear()
    before, start_s = set(sys.modules), time.process_time()
    if passes(item, _SLOWEST_TEST_S):
        yield {
            "seconds": round(time.process_time() - start_s, 4),
            "places": sorted(planting.reached),
            "imported": [name for name in sys.modules if name not in before],
        }


def _import_ahead(names: list[str]) -> None:
    """Once, and not in every fork."""
    for name in names:
        if name not in sys.modules and name.startswith(("caudal", "scipy", "numpy", "CoolProp")):
            importlib.import_module(name)


def _compile_ahead(files: dict[str, bytes]) -> None:
    for path, source in (files | sandbox.port_sources()).items():
        for single in (False, True):
            sandbox._code(f"{FIRMWARE_ROOT}/{path}", source, single)
