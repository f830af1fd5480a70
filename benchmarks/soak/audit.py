"""Holding a folder of downloads against the technician's notes."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.soak.technician import Notes
from caudal_host.records.entries import Table, event_of
from caudal_host.records.folder import read_folder
from caudal_host.records.verifying import verify

_BY_HAND = ("corrected", "voided")
_SUBJECTS: dict[str, Callable[[Table], Any]] = {
    "addition": lambda details: details["new"],
    "batch_reset": lambda details: None,
    "density": lambda details: details["new"]["density_kg_m3"],
    "detail": lambda details: details["new"]["value"],
    "meter_added": lambda details: details["of"][0],
    "proving_started": lambda details: details.get("adjusted"),
    "run_amended": lambda details: details["kind"],
    "selected": lambda details: details["new"],
    "withdrawn": lambda details: details["of"][0],
}


@dataclass
class Audit:
    records: list[Table]
    events: list[Table]
    faults: list[str]  # as `caudal verify` words them

    @classmethod
    def of(cls, folder: Path) -> "Audit":
        result, events = verify(folder), read_folder(folder).entries("events")
        return cls(
            [result.records[number] for number in sorted(result.records)],
            [event_of(events[number]) for number in sorted(events)],
            [str(each) for each in result.faults],
        )

    def logged(self, kind: str) -> list[Table]:
        return [each["details"] for each in self.events if each["event"] == kind]

    def mistimed(self) -> list[str]:
        """The faults that `verify` is right to find: the clock stood still during that proving."""
        subjects, has_stopped, is_stopped = [], False, False
        for event in self.events:
            kind, details = event["event"], event["details"]
            if details.get("name") == "clock_fault":
                is_stopped = kind == "alarm"
            has_stopped = is_stopped or (has_stopped and kind != "proving_started")
            if kind == "proving" and has_stopped:
                subjects.append(f"record {details['number']}: its runs took")
        return [each for each in self.faults if each.startswith(tuple(subjects))]

    def is_whole(self) -> bool:
        numbers = [each["number"] for each in self.events]
        lost = self.logged("events_dropped") or self.logged("events_overwritten")
        is_numbered = numbers == list(range(1, len(numbers) + 1))
        return self.faults == self.mistimed() and is_numbered and not lost

    def has_operations(self, notes: Notes) -> bool:
        return notes.events == [
            (each["event"], _SUBJECTS[each["event"]](each["details"]))
            for each in self.events
            if each["event"] in _SUBJECTS
        ]

    def has_provings(self, notes: Notes) -> bool:
        return notes.provings == [
            {
                "product": record["product"]["name"],
                "meter": record["meter"]["serial"],
                "density_kg_m3": float(record["product"]["density_kg_m3"]),
                "adjusted": record["adjusted"],
                "amendments": [e["kind"] for e in record["amendments"] if e["kind"] in _BY_HAND],
            }
            for record in self.records
        ]

    def has_alarms(self, seen: Counter[str]) -> bool:
        """Each comes and goes in turn, and came at least as often as it was seen to."""
        standing: set[str] = set()
        for event in self.events:
            kind, name = event["event"], event["details"].get("name")
            if kind == "power_up":
                standing = set()
            elif kind in ("alarm", "alarm_cleared"):
                if (name in standing) == (kind == "alarm"):
                    return False
                standing ^= {name}
        return seen <= Counter(each["name"] for each in self.logged("alarm"))
