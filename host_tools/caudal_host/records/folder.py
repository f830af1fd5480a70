"""A folder of downloads: its files' names, and what they hold now."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from caudal_host.files.text import decode, read_bytes
from caudal_host.records.documents import (
    TRAIL_HEADING,
    Saved,
    event_document,
    parse,
    read_saved,
    record_document,
)
from caudal_host.records.ends import Ends, NewerFormat, parse_ends
from caudal_host.records.entries import MALFORMED, Entry, Table
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

PROVINGS = "provings.csv"
FLOWS = "flows.csv"
HISTORY = "master-history.csv"
TRAIL = "audit-trail.jsonl"
TRAIL_IN_WORDS = "audit-trail.txt"
ENDS = "chain-ends.toml"
FIXED_NAMES = (PROVINGS, FLOWS, HISTORY, TRAIL, TRAIL_IN_WORDS, ENDS)

_LIMIT_BYTES = 200_000_000

Reader = Callable[[str, Callable[[Entry], Table]], Saved]


@dataclass(frozen=True)
class Folder:
    path: Path
    records: dict[int, Saved]  # by the number in the file's name
    events: dict[int, Saved]  # by line
    file_faults: dict[str, str]  # of the trail and the note of the ends, by name
    ends: Ends | None

    def entries(self, chain: str) -> dict[int, Entry]:
        """Those whose stored lines are intact, by their own numbers."""
        saved = (self.records if chain == "records" else self.events).values()
        return {each.entry.number: each.entry for each in saved if each.entry}


def record_name(number: int) -> str:
    return f"proving-{number:04d}.json"


def number_in_name(path: Path) -> int | None:
    match = re.fullmatch(r"proving-([0-9]+)\.json", path.name)
    return int(match[1]) if match and path.name == record_name(int(match[1])) else None


def read_text(path: Path) -> str:
    """Bytes that are not text are damage to be named, and no reason to stop."""
    content = read_bytes(path, _LIMIT_BYTES)
    try:
        return decode(content, path)
    except InputError:
        return content.decode(errors="replace")


def read_folder(
    path: Path, read_record: Reader = read_saved, read_event: Reader = read_saved
) -> Folder:
    records = {
        number: read_record(read_text(file), record_document)
        for file in sorted(path.glob("proving-*.json"))
        if (number := number_in_name(file))
    }
    faults: dict[str, str] = {
        name: tr("removed") for name in (TRAIL, ENDS) if not (path / name).exists()
    }
    events, ends = {}, None
    if TRAIL not in faults:
        lines = enumerate(read_text(path / TRAIL).split("\n"), 1)
        filled = [(number, line) for number, line in lines if line.strip()]
        if not filled or not _is_heading(filled[0][1]):
            faults[TRAIL] = tr("edited, or from a newer Caudal: its first line is not the heading")
        if filled and "stored_line" not in filled[0][1]:
            del filled[0]
        events = {number: read_event(line, event_document) for number, line in filled}
    if ENDS not in faults:
        try:
            ends = parse_ends(read_text(path / ENDS))
        except NewerFormat as error:
            raise InputError(f"{path / ENDS}: {error}.") from None
        except ValueError as error:
            faults[ENDS] = str(error)
    return Folder(path, records, events, faults, ends)


def _is_heading(line: str) -> bool:
    try:
        return bool(parse(line) == TRAIL_HEADING)
    except MALFORMED:
        return False
