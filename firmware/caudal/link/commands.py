"""What `caudal.` offers at the console."""

from micropython import const

from caudal import overlay
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer

_REPORT_US = const(25_000)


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

    def logs(self) -> "Any":
        return _upkeep().logs(self._computer)

    def read(self, name: str, offset: int, segment: int = 0) -> "Any":
        return _upkeep().read(self._computer, name, offset, segment)

    def mark_downloaded(self, records: int, events: int) -> None:
        _upkeep().mark_downloaded(self._computer, records, events)

    def configure(self) -> str:
        return self._computer.configure()

    def set_clock(self, time: str) -> None:
        _upkeep().set_clock(self._computer, time)

    def acknowledge(self) -> None:
        _upkeep().acknowledge(self._computer)

    def ran_other_code(self) -> None:
        """It may have changed what is in RAM or on flash, and the checksums would not show it."""
        self._computer.ran_other_code = True

    def save(self) -> None:
        """Put on flash all that waits in RAM, as before a restart."""
        self._computer.archive.log()
        self._computer.memory.save_copy()


def _upkeep() -> "Any":
    module = overlay.load("link.upkeep")
    overlay.forget("link.upkeep")
    return module
