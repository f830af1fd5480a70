"""Every write of a running rig, and what its memories would hold had the power gone there."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random
from typing import Any

from benchmarks.inside import computer
from caudal_host.sim.chips.memories import Memory, Write
from caudal_host.sim.virtual_rig import VirtualRig


@dataclass(frozen=True)
class Moment:
    """What the rig knew as a write began."""

    write: Write
    pulses_sent: int
    totals: bytes | None
    events: int
    records: int


@dataclass(frozen=True, order=True)
class Cut:
    """So many writes are whole, and so many bytes of the next have arrived."""

    writes: int
    torn_bytes: int = 0


class Recording:
    """Serves as the journal of both memories.

    A stage is what a rig may be found to hold. `then` names those that a step went through.
    """

    def __init__(self, rig: VirtualRig, first_stage: Any) -> None:
        self.rig = rig
        self.moments: list[Moment] = []
        self.stages = [first_stage]
        self.start = {each.name: bytes(each.content) for each in memories_of(rig)}
        self.totals_before = self._totals()
        self._steps = [(0, 0)]  # how many writes had been made, and the stage, as each ended

    def append(self, write: Write) -> None:
        state, sent = computer(self.rig), self.rig.bench.rises("master_pulse")[0]
        events, records = (
            state.archive.chains[name].count if state else 0 for name in ("events", "records")
        )
        self.moments.append(Moment(write, sent, self._totals(), events, records))

    def then(self, *stages: Any) -> None:
        """The rig has answered, so from here on no cut may undo the last of these."""
        self.stages += stages
        self._steps.append((len(self.moments), len(self.stages) - 1))

    def allowed(self, cut: Cut) -> list[Any]:
        """From the stage of the last step that had ended, to that of the step under way."""
        first = max(stage for writes, stage in self._steps if writes <= cut.writes)
        last = min((stage for writes, stage in self._steps if writes > cut.writes), default=first)
        return self.stages[first : last + 1]

    def moment(self, cut: Cut) -> Moment:
        return self.moments[max(0, cut.writes - (not cut.torn_bytes))]

    def cuts(self, tears: int, random: Random) -> list[Cut]:
        """Before and after each write, and after up to `tears` of the bytes that it changes."""
        state, cuts = self._first_state(), [Cut(0)]
        for index, write in enumerate(each.write for each in self.moments):
            span = slice(write.address, write.address + len(write.data))
            pairs = zip(state[write.memory][span], write.data, strict=True)
            ends = [end for end, (old, new) in enumerate(pairs, 1) if old != new]
            state[write.memory][span] = write.data
            if ends:
                torn = random.sample(ends[:-1], min(tears, len(ends) - 1))
                cuts += [Cut(index, end) for end in sorted(torn)] + [Cut(index + 1)]
        return cuts

    def states(self, cuts: list[Cut]) -> Iterator[tuple[Cut, dict[str, bytearray]]]:
        """For cuts in their order. Each state lasts until the next is asked for."""
        state, done = self._first_state(), 0
        for cut in cuts:
            for index in range(done, cut.writes + bool(cut.torn_bytes)):
                write = self.moments[index].write
                data = write.data if index < cut.writes else write.data[: cut.torn_bytes]
                state[write.memory][write.address : write.address + len(data)] = data
            done = cut.writes
            yield cut, state

    def _first_state(self) -> dict[str, bytearray]:
        return {name: bytearray(content) for name, content in self.start.items()}

    def _totals(self) -> bytes | None:
        state = computer(self.rig)
        return bytes(state.memory.totals.image) if state else None


def memories_of(rig: VirtualRig) -> tuple[Memory, Memory]:
    return rig.memories.flash, rig.memories.fram


@contextmanager
def recording(rig: VirtualRig, first_stage: Any = None) -> Iterator[Recording]:
    journal: Any = Recording(rig, first_stage)
    rig.memories.flash.journal = rig.memories.fram.journal = journal
    yield journal
    rig.memories.flash.journal = rig.memories.fram.journal = None
