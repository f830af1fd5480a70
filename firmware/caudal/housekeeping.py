"""The slow chores between cycles: clock, seal, storage, heap, and the firmware's checksum."""

import gc

from micropython import const

import caudal
from caudal import overlay
from caudal.drivers.counter import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.computer import Computer

_COLLECT_US = const(175_000)  # with everything on, garbage fills a Pico's heap in 350 ms
_COUNTER_POLL_US = const(20_000)


class Housekeeping:
    def __init__(self, computer: "Computer") -> None:
        self._computer = computer
        self._tended = [
            counter
            for counter in computer.hardware.counters.values()
            if type(counter).poll is not Counter.poll
        ]
        self.alarms: "tuple[str, ...]" = ()
        self._read_clock()
        self._raise_alarms()
        add = computer.scheduler.add
        add("storage", self._keep_time, 5000)
        add("storage", self._keep_storage, 40_000)
        add("heap", _collect, 30_000)
        add("firmware", self._check_firmware, 15_000)
        if self._tended:
            add("counters", self._poll_counters, 500)

    def _read_clock(self) -> None:
        try:
            self._computer.time = self._computer.hardware.clock.read()
        except OSError:
            self._computer.time = None

    def _raise_alarms(self) -> None:
        memory = self._computer.memory
        alarms = tuple(memory.notes["damage"])
        if not memory.has_fram:
            alarms += ("no_fram",)
        if self._computer.ran_other_code and memory.notes.get("sealed"):
            alarms += ("restart_needed",)
        self.alarms = alarms if self._computer.time else alarms + ("clock_fault",)

    def _keep_time(self) -> "Iterator[int]":
        computer = self._computer
        unchanged, last = 0, None
        while True:
            self._read_clock()
            # A crystal can stop with no flag raised.
            unchanged, last = (unchanged + 1 if computer.time == last else 0), computer.time
            if unchanged > 3:
                computer.time = None
            self._raise_alarms()
            yield 1_000_000

    def _keep_storage(self) -> "Iterator[int]":
        computer = self._computer
        memory, archive = computer.memory, computer.archive
        while True:
            memory.tend_fram()
            if not memory.has_fram:
                computer.hardware.i2c("memory")
            if memory.recovered:
                memory.recovered = False
                archive.note("totals_recovered", {})
            yield 0
            if memory.copy_is_due():
                memory.save_copy()
                yield 0
            computer.is_sealed()
            if archive.write_is_due():
                archive.log()
            yield 1_000_000

    def _check_firmware(self) -> "Iterator[int]":
        computer = self._computer
        tree = overlay.load("storage.tree")
        overlay.forget("storage.tree")
        checksum = yield from tree.checksum_of_folder(caudal.__file__.rsplit("/", 2)[0])
        computer.firmware_checksum, notes = checksum, computer.memory.notes
        if checksum != notes.get("firmware"):
            computer.scheduler.make_room()
            computer.archive.log(("firmware", {"old": notes.get("firmware"), "new": checksum}))
            notes["firmware"] = checksum
            computer.scheduler.make_room()
            computer.memory.save_notes(copy=True)

    def _poll_counters(self) -> "Iterator[int]":
        while True:
            for counter in self._tended:
                counter.poll()
            yield _COUNTER_POLL_US


def _collect() -> "Iterator[int]":
    """Left to itself, a collection would fall in the middle of a cycle."""
    while True:
        yield _COLLECT_US
        gc.collect()
