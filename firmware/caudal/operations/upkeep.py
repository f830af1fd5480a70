"""What the laptop's tools ask of the rig: downloads, the clock, and damage."""

import os
from binascii import b2a_base64

from micropython import const

from caudal.drivers.ds3231 import is_time
from caudal.refusal import Refused
from caudal.storage import flash
from caudal.storage.paths import CURRENT, DAY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.operations.seal import Seal
    from caudal.state import State
    from caudal.storage.day import Day

_CHUNK_BYTES = const(768)


class Upkeep:
    def __init__(self, state: "State", seal: "Seal") -> None:
        self._state, self._archive, self._seal = state, state.archive, seal

    def logs(self) -> "dict[str, Any]":
        """For the records and the events: the last number and checksum, and each segment's size."""
        self._archive.log()
        return {
            name: {"count": chain.count, "checksum": chain.checksum, "segments": chain.segments}
            for name, chain in self._archive.chains.items()
        }

    def day_files(self) -> "list[str]":
        names = os.listdir(DAY) if flash.exists(DAY) else ()
        return sorted(["day/" + name for name in names if not name.endswith(".tmp")])

    def read(self, name: str, offset: int, segment: int = 0) -> str:
        """In base 64, a piece of "configuration", of a day file, or of a segment of a log."""
        chain = self._archive.chains.get(name)
        is_known = chain or name == "configuration" or name in self.day_files()
        is_place = all(type(each) is int and 0 <= each < 1 << 30 for each in (offset, segment))
        if not (is_known and is_place):
            raise Refused("invalid", "there is no %r at %r" % (name, offset))
        if chain:
            content = chain.read(segment, offset, _CHUNK_BYTES)
        else:
            path = CURRENT if name == "configuration" else "/" + name
            content = flash.read(path, offset, _CHUNK_BYTES)
        return b2a_base64(content).decode().strip()

    def mark_downloaded(self, records: int, events: int) -> None:
        """Let the rig reuse the room of the entries up to these numbers."""
        if type(records) is not int or type(events) is not int:
            raise Refused("invalid", "give two whole numbers")
        self._archive.mark_downloaded(records, events)

    def drop_entry(self, day: "Day", kind: str, of: "list[str]") -> None:
        """One that a push has replaced, lest a later push should bring it back."""
        self._seal.require_open()
        self._state.provings.refuse_if_proving()
        old = kind in ("density", "factors_keyed", "meter_added") and day.get(kind, *of)
        if not old:
            raise Refused("invalid", "there is no %r of %r to drop" % (kind, of))
        day.enter(kind, of, old, None, "push")

    def set_clock(self, time: str) -> None:
        self._seal.require_open()
        self._state.provings.refuse_if_proving()
        clock = self._state.clock
        if not (isinstance(time, str) and is_time(time)):
            raise Refused("invalid", "%r is not a time such as 2026-03-01T14:05:09" % (time,))
        try:
            clock.chip.read()
        except OSError:
            raise Refused("no_clock", "the rig has no clock")
        self._archive.log(("clock_set", {"old": clock.time, "new": time}))
        clock.chip.set(time)
        clock.time = time

    def acknowledge(self) -> None:
        """Clear the alarms that report damage, which otherwise stay for ever."""
        self._seal.require_open()
        memory = self._archive.memory
        self._archive.log(("acknowledged", {"alarms": memory.notes["damage"]}))
        memory.notes["damage"] = []
        memory.save_notes(copy=True)

    def save(self) -> None:
        """Put on flash all that waits in RAM, as before a restart."""
        self._seal.require_open()
        self._archive.log()
        self._archive.memory.save_copy()
