"""Starting the whole firmware again from a cut, and cutting that start too."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from random import Random
from zlib import crc32

from benchmarks.inside import computer
from benchmarks.power_cuts.found import Found, Trial
from benchmarks.power_cuts.recording import Cut, Recording, memories_of, recording
from benchmarks.power_cuts.scene import FLOWING, quick_rig
from caudal_host.sim.bench import at_rest

_RECOVERY_S = 0.45  # enough for the first events
_LONGEST_FILING_S = 5

State = dict[str, bytearray]


class Cutter:
    """`tears` is how many cuts fall inside each write. With `most`, a trial has only a sample.

    A cut that leaves the same bytes as an earlier one is neither tried nor counted.
    """

    def __init__(self, seed: int, tears: int, most: int | None = None) -> None:
        self.counts: Counter[str] = Counter()
        self.rig = quick_rig()
        self.rig.bench.hold(at_rest(FLOWING))
        self._random, self._tears, self._most = Random(seed), tears, most
        self._tried: set[tuple[int, ...]] = set()

    def cut(self, trial: Trial) -> None:
        """Raises AssertionError at the first cut that breaks a promise."""
        journal, courses, latest = trial.journal, set(), 0
        bench = self.rig.bench
        bench.fram.connected = journal.rig.bench.fram.connected
        bench.closed_switches = journal.rig.bench.closed_switches
        for cut, state in self._new_states(journal, self._most, "first"):
            try:
                found, recovery = self._start(state)
                trial.check(found, journal.moment(cut))
                stage = trial.stage_of(found)
                assert stage in journal.allowed(cut), f"{stage}, not of {journal.allowed(cut)}"
                assert stage in journal.stages[latest:], f"back to {stage}"
                latest = journal.stages.index(stage, latest)
                memories = (each.write.memory for each in recovery.moments)
                course = latest, *(memory for memory, _ in groupby(memories))
                if course not in courses:
                    courses.add(course)
                    self._cut_again(trial, cut, found, recovery)
            except AssertionError as error:
                error.add_note(f"at {cut}, of {len(journal.moments)} writes")
                raise

    def _cut_again(self, trial: Trial, first: Cut, once: Found, recovery: Recording) -> None:
        """Once for each different course that a recovery takes. It must end as it did uncut."""
        for cut, state in self._new_states(recovery, self._most and self._most // 20, "second"):
            twice, _ = self._start(state)
            trial.check(twice, trial.journal.moment(first))
            assert trial.stage_of(twice) == trial.stage_of(once), f"and again at {cut}"
            assert twice.totals == once.totals, f"other totals, cut again at {cut}"
            assert twice.events[-1][0] >= recovery.moment(cut).events, f"and again at {cut}"

    def _new_states(
        self, journal: Recording, most: int | None, rank: str
    ) -> Iterator[tuple[Cut, State]]:
        cuts = journal.cuts(self._tears, self._random)
        if most is not None and most < len(cuts):
            cuts = sorted(self._random.sample(cuts, most))
        for cut, state in journal.states(cuts):
            key = self.rig.bench.fram.connected, *map(crc32, state.values())
            if key not in self._tried:
                self._tried.add(key)
                memory = journal.moment(cut).write.memory
                self.counts[f"{rank}, {'inside' if cut.torn_bytes else 'after'} {memory}"] += 1
                yield cut, state

    def _start(self, state: State) -> tuple[Found, Recording]:
        rig = self.rig
        rig.bench.clock.set(datetime(2026, 3, 1, 15))  # a proving goes on only on its own day
        for memory in memories_of(rig):
            memory.content[:] = state[memory.name]
        try:
            with recording(rig) as recovery:
                rig.run(_RECOVERY_S)
                provings = computer(rig).provings
                for _ in range(10 * _LONGEST_FILING_S):
                    if provings.session and provings.session.record["ending"]:
                        rig.run(0.1)
            return Found(rig), recovery
        finally:
            rig.power_off()
            del vars(rig.target)["sandbox"]  # or it would be taken for the next start's
