"""The audit trail and the proving records, and how much flash each may have."""

import json

from micropython import const

from caudal.metrology.decimals import to_text
from caudal.storage import checked, flash
from caudal.storage.chain import Chain
from caudal.storage.paths import EVENTS, RECORDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from caudal.storage.memory import Memory

_SEGMENT_BYTES = const(16_340)  # four blocks, less littlefs's pointers
_EVENTS_BYTES = const(96_000)
_EVENTS_WARNING_BYTES = const(64_000)
# Downloaded records give way while less than this is free, which leaves room for an upgrade.
_UPGRADE_BYTES = const(520_000)
# What records must leave: a whole trail, and room for a push or for a long proving.
_RESERVED_BYTES = const(_EVENTS_BYTES + _SEGMENT_BYTES + 60_000)
_MOST_QUEUED = const(24)
# In FRAM, each queued event has a cell. Two more count the dropped ones, lest a cut tear the count.
_FIRST_CELL = const(6144)
_CELL_BYTES = const(512)
# Alarms are written at once, but a chattering one cannot cost more than an erase a minute.
_WRITE_COST_S = const(60)
_MOST_CREDIT_S = const(20 * _WRITE_COST_S)


class Archive:
    """Empty, until `reopening` has found the ends of its logs."""

    def __init__(self, memory: "Memory", time: "Callable[[], str | None]") -> None:
        self.memory = memory
        self.time = time
        self._queue: "list[list[Any]]" = []
        self._dropped = 0
        self._stored = 0  # how many cells are up to date
        self._credit_s = _MOST_CREDIT_S
        self.chains = {
            "events": Chain(EVENTS, _SEGMENT_BYTES),
            "records": Chain(RECORDS, 4 * _SEGMENT_BYTES),  # a record is large, and never split
        }
        self.alarms: "tuple[str, ...]" = ()
        self._records_full = False

    def check_ends(self) -> None:
        """At power-up, and before each write: a FRAM that comes back may know of lost entries."""
        notes = self.memory.notes
        for name, chain in self.chains.items():
            chain.reach(notes.get(name))
            # The same damage is found at each power-up until the next entry, but told only once.
            if chain.damaged and notes.get(name + "_broken") != [chain.count, chain.size]:
                notes[name + "_broken"] = [chain.count, chain.size]
                self.memory.report_damage(name + "_damaged")

    def note(self, kind: str, details: "dict[str, Any]") -> None:
        """Queue an event. Safe inside the cycle: nothing is written."""
        if len(self._queue) < _MOST_QUEUED:
            self._queue.append([self.time(), kind, details])
        else:
            self._dropped += 1
            self._stored = min(self._stored, _MOST_QUEUED)

    def save(self) -> bool:
        """Put one more queued event in FRAM. False if there is none.

        A cell is a line that continues from the trail's last checksum. So the write that logs the
        queue also makes its cells void, and no power cut can have an event logged twice.
        """
        memory, index = self.memory, self._stored
        if not memory.has_fram:
            self._stored = 0
            return False
        if index >= len(self._queue) + 2 * bool(self._dropped):
            return False
        entry: "Any" = self._queue[index] if index < _MOST_QUEUED else self._dropped
        previous = self.chains["events"].checksum
        line = checked.line_of(entry, previous)
        if len(line) > _CELL_BYTES:
            line = checked.line_of(entry[:2] + [{}], previous)
        address = _FIRST_CELL + index * _CELL_BYTES
        try:
            memory.fram.write(address, line)
            memory.has_fram = memory.fram.read(address, 8) == line[:8]  # or it is protected
            self._stored += 1
        except OSError:
            memory.has_fram = False
        return True

    def restore(self) -> None:
        """At power-up, before anything is noted: queue again what a power cut left in FRAM."""
        for index in range(_MOST_QUEUED + 2):
            cell = self.memory.fram.read(_FIRST_CELL + index * _CELL_BYTES, _CELL_BYTES)
            line = cell.partition(b"\n")[0]
            if checked.is_intact(line, self.chains["events"].checksum):
                entry = json.loads(checked.line_body(line))
                if index < _MOST_QUEUED:
                    self._queue.append(entry)
                else:
                    self._dropped = max(self._dropped, entry)
                self._stored = index + 1
            elif index < _MOST_QUEUED:
                return

    def log(self, *events: "tuple[str, dict[str, Any]]") -> None:
        """Write these events and the queued ones now, all or none.

        With only queued ones, a full flash is an alarm and no error: a download must get through.
        """
        entries = self._queue[:]
        if not (entries or events):
            return
        if self._dropped:
            entries.append([self.time(), "events_dropped", {"count": self._dropped}])
        self.check_ends()
        chain = self.chains["events"]
        is_full = chain.size > _EVENTS_BYTES and len(chain.segments) > 1
        through = chain.oldest_segment_end() if is_full else 0
        if through > self.downloaded("events"):
            entries.append([self.time(), "events_overwritten", {"through": through}])
        try:
            chain.append(entries + [[self.time(), kind, details] for kind, details in events])
        except OSError:
            self._raise_alarms(True)
            if events:
                raise
            return
        self._queue, self._dropped, self._stored = [], 0, 0
        if through:  # only now, so that a power cut cannot hide the loss
            chain.drop_oldest_segment()
        self.note_ends()

    def log_configured(self, changes: "list[tuple[str, dict[str, Any]]]", checksum: str) -> None:
        details = {"checksum": checksum, "count": self.memory.notes.get("changes", 0) + 1}
        self.log(*(changes + [("configured", details)]))
        self.note_configured(details)

    def reset_batch(self, source: str) -> None:
        """The trail gets the totals before they are cleared."""
        memory = self.memory
        details = {
            "source": source,
            "master_standard_l": to_text(memory.batch("master")[3] // 10**9, 3),
            "meter_standard_l": to_text(memory.batch("meter")[3] // 10**9, 3),
            "orifice_mass_kg": to_text(memory.batch("orifice")[0] // 10**9, 3),
        }
        self.log(("batch_reset", details))
        memory.reset_batch()

    def last_configured(self) -> "str | None":
        return self.memory.notes.get("configuration")

    def note_configured(self, details: "dict[str, Any]") -> None:
        self.memory.notes["configuration"] = details["checksum"]
        self.memory.notes["changes"] = details["count"]
        self.memory.save_notes(copy=True)

    def write_is_due(self, should_wait: bool = False) -> bool:
        """Once a second. Events wait, if they should, until half of the queue is taken."""
        self._credit_s = min(self._credit_s + 1, _MOST_CREDIT_S)
        if len(self._queue) <= should_wait * _MOST_QUEUED // 2 or self._credit_s < _WRITE_COST_S:
            return False
        # Without FRAM, the end of the trail is noted on flash too.
        self._credit_s -= _WRITE_COST_S if self.memory.has_fram else 2 * _WRITE_COST_S
        return True

    def has_filed(self, record: "dict[str, Any]") -> bool:
        last = self.chains["records"].last
        return bool(last and last[2] == record["event"])

    def downloaded(self, name: str) -> int:
        number: int = self.memory.notes.get(name + "_downloaded", 0)
        return number

    def mark_downloaded(self, records: int, events: int) -> None:
        for name, given in (("records", records), ("events", events)):
            number = min(given, self.chains[name].count)
            if number > self.downloaded(name):
                self.memory.notes[name + "_downloaded"] = number
                self.memory.save_notes(copy=True)
        self.free_room()

    def note_ends(self) -> None:
        for name, chain in self.chains.items():
            self.memory.notes[name] = [chain.count, chain.checksum]
        self.memory.save_notes()
        self._raise_alarms()

    def free_room(self) -> None:
        records = self.chains["records"]
        free = flash.free_bytes()
        # The last segment stays, or the chain would have no end to continue from.
        while (
            free < _UPGRADE_BYTES
            and len(records.segments) > 1
            and records.oldest_segment_end() <= self.downloaded("records")
        ):
            free += records.segments[0][1]
            records.drop_oldest_segment()
        self._records_full = free + self.chains["events"].size < _RESERVED_BYTES
        self._raise_alarms()

    def _raise_alarms(self, write_failed: bool = False) -> None:
        events = self.chains["events"]
        self.alarms = ("records_full",) if self._records_full else ()
        unsaved = self.downloaded("events") < events.oldest_segment_end()
        if write_failed or (unsaved and events.size > _EVENTS_WARNING_BYTES):
            self.alarms += ("events_full",)
