"""The audit trail and the proving records, and how much flash each may have."""

from micropython import const

from caudal.storage.chain import Chain
from caudal.storage.paths import EVENTS, RECORDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from caudal.storage.memory import Memory

_EVENTS_BYTES = const(112_000)
_EVENTS_WARNING_BYTES = const(80_000)
# Downloaded records give way above the first size, which leaves room for an upgrade.
_RECORDS_KEPT_BYTES = const(520_000)
_RECORDS_BYTES = const(880_000)
_MOST_QUEUED = const(24)
# Alarms are written at once, but a chattering one cannot cost more than an erase a minute.
_WRITE_COST_S = const(60)
_MOST_CREDIT_S = const(20 * _WRITE_COST_S)


class Archive:
    def __init__(self, memory: "Memory", time: "Callable[[], str | None]") -> None:
        self._memory = memory
        self._time = time
        self._queue: "list[list[Any]]" = []
        self._dropped = 0
        self._credit_s = _MOST_CREDIT_S
        self.chains = {
            "events": Chain(EVENTS, memory.notes.get("events")),
            "records": Chain(RECORDS, memory.notes.get("records")),
        }
        self.alarms: "tuple[str, ...]" = ()
        for name, chain in self.chains.items():
            if chain.damaged:
                memory.report_damage(name + "_damaged")
        last = self.chains["events"].last
        if last and last[2] == "configured":  # the power failed before the notes were saved
            self._note_configured(last[3])
        self.chains["events"].last = None
        self._check_room()

    def note(self, kind: str, details: "dict[str, Any]") -> None:
        """Queue an event. Safe inside the cycle: nothing is written."""
        if len(self._queue) < _MOST_QUEUED:
            self._queue.append([self._time(), kind, details])
        else:
            self._dropped += 1

    def log(self, *events: "tuple[str, dict[str, Any]]") -> None:
        """Write these events and the queued ones now, all or none."""
        entries = self._queue[:]
        if not (entries or events):
            return
        if self._dropped:
            entries.append([self._time(), "events_dropped", {"count": self._dropped}])
        chain = self.chains["events"]
        while chain.size > _EVENTS_BYTES and len(chain.segments) > 1:
            through = chain.oldest_segment_end()
            chain.drop_oldest_segment()
            if through > self.downloaded("events"):
                entries.append([self._time(), "events_overwritten", {"through": through}])
        chain.append(entries + [[self._time(), kind, details] for kind, details in events])
        self._queue, self._dropped = [], 0
        self._note_ends()

    def log_configured(self, changes: "list[tuple[str, dict[str, Any]]]", checksum: str) -> None:
        details = {"checksum": checksum, "count": self._memory.notes.get("changes", 0) + 1}
        self.log(*(changes + [("configured", details)]))
        self._note_configured(details)
        self._memory.save_notes(copy=True)

    def last_configured(self) -> "str | None":
        return self._memory.notes.get("configuration")

    def _note_configured(self, details: "dict[str, Any]") -> None:
        self._memory.notes["configuration"] = details["checksum"]
        self._memory.notes["changes"] = details["count"]

    def write_is_due(self) -> bool:
        """Once a second."""
        self._credit_s = min(self._credit_s + 1, _MOST_CREDIT_S)
        if not self._queue or self._credit_s < _WRITE_COST_S:
            return False
        self._credit_s -= _WRITE_COST_S
        return True

    def add_record(self, entry: "list[Any]") -> int:
        chain = self.chains["records"]
        chain.append([entry])
        self._note_ends()
        return chain.count

    def downloaded(self, name: str) -> int:
        number: int = self._memory.notes.get(name + "_downloaded", 0)
        return number

    def mark_downloaded(self, records: int, events: int) -> None:
        for name, given in (("records", records), ("events", events)):
            number = min(given, self.chains[name].count)
            if number > self.downloaded(name):
                self._memory.notes[name + "_downloaded"] = number
                self._memory.save_notes(copy=True)
        self._check_room()

    def _note_ends(self) -> None:
        for name, chain in self.chains.items():
            self._memory.notes[name] = [chain.count, chain.checksum]
        self._memory.save_notes()
        self._check_room()

    def _check_room(self) -> None:
        records, events = self.chains["records"], self.chains["events"]
        downloaded = self.downloaded("records")
        while records.size > _RECORDS_KEPT_BYTES and records.oldest_segment_end() <= downloaded:
            records.drop_oldest_segment()
        self.alarms = ("records_full",) if records.size > _RECORDS_BYTES else ()
        unsaved = self.downloaded("events") < events.oldest_segment_end()
        if unsaved and events.size > _EVENTS_WARNING_BYTES:
            self.alarms += ("events_full",)
