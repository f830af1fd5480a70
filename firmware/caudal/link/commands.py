"""What `caudal.` offers at the console."""

from binascii import b2a_base64

from micropython import const

from caudal import overlay
from caudal.drivers.ds3231 import is_time
from caudal.refusal import Refused
from caudal.storage import flash
from caudal.storage.paths import CURRENT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer

_REPORT_US = const(25_000)
_CHUNK_BYTES = const(768)


class Commands:
    def __init__(self, computer: "Computer") -> None:
        self._computer = computer

    def status(self) -> "Any":
        return self._report("status")

    def identity(self) -> "Any":
        return self._report("identity")

    def _report(self, name: str) -> "Any":
        module = overlay.load("link.status")  # a rig that no laptop asks never needs it
        self._computer.scheduler.make_room(_REPORT_US)
        return getattr(module, name)(self._computer)

    def timing(self) -> "dict[str, int]":
        scheduler = self._computer.scheduler
        return {
            "cycles": scheduler.cycles,
            "late_cycles": scheduler.late_cycles,
            "longest_cycle_us": scheduler.longest_cycle_us,
            "next_cycle_ticks_us": scheduler.due_us,
        }

    def select_product(self, name: str) -> None:
        self._computer.operations.select_product(name, "console")

    def select_meter(self, serial: str) -> None:
        self._computer.operations.select_meter(serial, "console")

    def reset_batch(self) -> None:
        self._computer.operations.reset_batch("console")

    def prove(
        self,
        runs: "int | None" = None,
        volume_l: "str | int | None" = None,
        flows: "int | None" = None,
        method: "str | None" = None,
    ) -> None:
        options = {"runs": runs, "volume_l": volume_l, "flows": flows, "method": method}
        self._computer.prover.start(options)

    def progress(self) -> "Any":
        return self._report("progress")

    def enter(self, reading: str) -> None:
        if isinstance(reading, float):
            raise Refused("bad_reading", "put the reading in quotes, or it loses digits")
        self._computer.prover.enter(str(reading))

    def abort(self) -> None:
        self._computer.prover.abort()

    def logs(self) -> "dict[str, Any]":
        """For the records and the events: the last number and checksum, and each segment's size."""
        archive = self._computer.archive
        archive.log()
        return {
            name: {"count": chain.count, "checksum": chain.checksum, "segments": chain.segments}
            for name, chain in archive.chains.items()
        }

    def read(self, name: str, offset: int, segment: int = 0) -> str:
        """In base 64, a piece of "configuration", or of a segment of "records" or "events"."""
        chain = self._computer.archive.chains.get(name)
        if type(offset) is not int or offset < 0 or not (chain or name == "configuration"):
            raise Refused("invalid", "there is no %r at %r" % (name, offset))
        if chain:
            content = chain.read(segment, offset, _CHUNK_BYTES)
        else:
            content = flash.read(CURRENT, offset, _CHUNK_BYTES)
        return b2a_base64(content).decode().strip()

    def mark_downloaded(self, records: int, events: int) -> None:
        """Let the rig reuse the room of the entries up to these numbers."""
        if type(records) is not int or type(events) is not int:
            raise Refused("invalid", "give two whole numbers")
        self._computer.archive.mark_downloaded(records, events)

    def configure(self) -> str:
        return self._computer.configure()

    def set_clock(self, time: str) -> None:
        computer = self._computer
        computer.prover.refuse_if_proving()
        if not (isinstance(time, str) and is_time(time)):
            raise Refused("invalid", "%r is not a time such as 2026-03-01T14:05:09" % (time,))
        try:
            computer.hardware.clock.read()
        except OSError:
            raise Refused("no_clock", "the rig has no clock")
        computer.archive.log(("clock_set", {"old": computer.time, "new": time}))
        computer.hardware.clock.set(time)
        computer.time = time

    def acknowledge(self) -> None:
        """Clear the alarms that report damage, which otherwise stay for ever."""
        memory = self._computer.memory
        self._computer.archive.log(("acknowledged", {"alarms": memory.notes["damage"]}))
        memory.notes["damage"] = []
        memory.save_notes(copy=True)

    def ran_other_code(self) -> None:
        """It may have changed what is in RAM or on flash, and the checksums would not show it."""
        self._computer.ran_other_code = True

    def save(self) -> None:
        """Put on flash all that waits in RAM, as before a restart."""
        self._computer.archive.log()
        self._computer.memory.save_copy()
