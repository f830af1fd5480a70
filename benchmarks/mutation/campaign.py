"""Tries each mutant against the tests that reach it, and keeps its fate."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pytest

from benchmarks.mutation.forking import forked, passes
from benchmarks.mutation.kept import Kept
from benchmarks.mutation.mutants import Mutant, source_of
from benchmarks.mutation.planting import plant
from benchmarks.mutation.survey import Survey
from benchmarks.mutation.survivors import kind_by_form

_IN_A_FORK = 40  # a fork costs as much as ten quick tests

Fate = dict[str, Any]  # its `ending`, the test that it was ended `by`, and those that it `passed`


class Campaign:
    def __init__(self, survey: Survey, seconds: float) -> None:
        self._survey, self._seconds = survey, seconds
        self._fates = Kept("mutants")

    def endings(self, mutants: list[Mutant]) -> dict[Mutant, str]:
        """Of one file's mutants: killed, timed out or survived."""
        waiting = [mutant for mutant in mutants if not self._is_dead(mutant)]
        while waiting:
            batch = waiting[:_IN_A_FORK]
            notes, is_whole = forked(partial(self._try_in_turn, batch))
            fates = {batch[at]: fate for at, fate in notes}
            if not is_whole:
                # The kills before the time-out have had no control, so they are tried again.
                fates = {each: fate for each, fate in fates.items() if fate["ending"] != "killed"}
            for mutant, fate in fates.items():
                self._fates[mutant.key] = fate
                if fate["by"]:
                    self._survey.note_kill(mutant, fate["by"])
            waiting = [mutant for mutant in waiting if mutant not in fates]
        return {mutant: self._fates[mutant.key]["ending"] for mutant in mutants}

    def _is_dead(self, mutant: Mutant) -> bool:
        """By a test that is still there. If so, the survey learns of it."""
        killer = self._fates.get(mutant.key, {}).get("by")
        if killer in self._survey.seconds:
            self._survey.note_kill(mutant, killer)
        return killer in self._survey.seconds

    def _try_in_turn(self, batch: list[Mutant]) -> Iterator[tuple[int, Fate]]:
        killers = set()
        for at, mutant in enumerate(batch):
            for fate in self._fates_of(mutant):
                yield at, fate
            if fate["by"]:
                self._survey.note_kill(mutant, fate["by"])
                killers.add(fate["by"])
        # The control: the same tests, in the same process, with the true source planted.
        plant(mutant.path, source_of(mutant.path))
        for name in killers:
            if not passes(self._survey.items[name], 0):
                pytest.fail(f"{name} fails with no mutant")

    def _fates_of(self, mutant: Mutant) -> Iterator[Fate]:
        """Before each test, its fate if that test should never end. Then its true one."""
        survey = self._survey
        passed = list(self._fates.get(mutant.key, {}).get("passed", []))
        seconds = self._seconds / (10 if kind_by_form(mutant) else 1)  # these seldom die
        names = [name for name in survey.tests_for(mutant, seconds) if name not in passed]
        is_loaded = not names or self._loads(mutant)
        for name in names:
            yield {"ending": "timed out", "by": name, "passed": []}
            if not (is_loaded and passes(survey.items[name], 0.5 + 3 * survey.seconds[name])):
                yield {"ending": "killed", "by": name, "passed": []}
                return
            passed.append(name)
        yield {"ending": "survived", "by": None, "passed": passed}

    def _loads(self, mutant: Mutant) -> bool:
        try:
            plant(mutant.path, mutant.source())
        except SyntaxError:  # a fault of the operators, and no kill
            raise
        except Exception:
            return False
        return True
