"""Reading thousands of records: all that shows an edit or a loss, without reworking any run."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from caudal.storage import records
from caudal_host.records.afterwards import withdrawals
from caudal_host.records.documents import Saved, event_document, read_saved
from caudal_host.records.entries import (
    MALFORMED,
    Entry,
    Table,
    event_of,
    has_its_outline,
    intact_entry,
    is_simulated,
    record_of,
)
from caudal_host.records.findings import Finding
from caudal_host.records.folder import read_folder
from caudal_host.records.verifying import Verification, check_chains

# All that `check_chains` asks of a record.
_LINKS = ("number", "checksum", "event", "follows")
_NAMES = (("rig", "id"), ("meter", "serial"), ("product", "name"))


@dataclass(frozen=True)
class Skimmed:
    rig_id: str | None
    outlines: dict[int, Table]  # by number: what names each record whose stored line is intact
    withdrawn: dict[int, Table]  # by number: the time and the reason
    faults: list[Finding]


def skim(path: Path, take: Callable[[Table], None]) -> Skimmed:
    """Each record goes to `take` as the rig stored it, and is then dropped.

    Whether it can be trusted is known only at the end, from the faults.
    """
    result = Verification()

    def read_record(text: str, document_of: Callable[[Entry], Table]) -> Saved:
        saved, record = _read_quickly(text, _record_as_saved) or _read_slowly(text, document_of)
        if not (saved.entry and record):
            return saved
        take(record)
        outline = {key: record.get(key) for key in _LINKS}
        names = {table: record[table] and {key: record[table][key]} for table, key in _NAMES}
        result.records[saved.entry.number] = outline | names
        return replace(saved, entry=replace(saved.entry, line=saved.entry.checksum))

    def read_event(text: str, document_of: Callable[[Entry], Table]) -> Saved:
        quick = _read_quickly(text, event_document)
        return quick[0] if quick else read_saved(text, document_of)

    folder = read_folder(path, read_record, read_event)
    for number, saved in folder.records.items():
        result.faults += [Finding(f"record {number}", fault) for fault in saved.faults]
    check_chains(folder, result)
    events = folder.entries("events").values()
    withdrawn = withdrawals(event_of(each) for each in events if '"withdrawn"' in each.line)
    rig_id = folder.ends.rig_id if folder.ends else None
    return Skimmed(rig_id, result.records, withdrawn, result.faults)


def _record_as_saved(entry: Entry) -> Table:
    """A layout that is not known needs no check here, since its file then has other keys."""
    record = records.unpack(entry.values)
    if not has_its_outline(record):
        raise ValueError(record["format"])
    return record | {
        "number": entry.number,
        "checksum": entry.checksum,
        "simulated": is_simulated(record),
        "previous_checksum": entry.previous,
        "stored_line": entry.line,
    }


def _read_quickly(text: str, named: Callable[[Entry], Table]) -> tuple[Saved, Table] | None:
    """None unless all is well. `read_saved` is ten times slower, and can say what is not."""
    try:
        # As text, a number is nearly always just as the rig stored it.
        found = json.loads(text, parse_float=str)
        entry = intact_entry(found["stored_line"].encode(), found["previous_checksum"])
        if entry and _agrees(found, stored := named(entry)):
            return Saved(entry.number, entry, []), stored
    except MALFORMED:
        pass
    return None


def _read_slowly(text: str, document_of: Callable[[Entry], Table]) -> tuple[Saved, Table | None]:
    saved = read_saved(text, document_of)
    return saved, record_of(saved.entry) if saved.entry else None


def _agrees(found: Any, stored: Any) -> bool:
    if found == stored:
        return True
    if isinstance(stored, dict):
        return found.keys() == stored.keys() and all(
            _agrees(found[key], each) for key, each in stored.items() if found[key] != each
        )
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(_agrees, found, stored))
    return type(found) in (int, str) and Decimal(found) == Decimal(stored)
