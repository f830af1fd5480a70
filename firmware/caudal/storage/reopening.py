"""Finding the ends of the logs at power-up, and finishing what a power cut left half done.

Nothing here may stop the rig from starting, or write over what a later version wrote.
"""

import json
import os

from caudal.storage import checked, flash
from caudal.storage.chain import FORMAT as SEGMENT_FORMAT
from caudal.storage.paths import CURRENT, PROVING
from caudal.storage.records import FORMAT as RECORD_FORMAT
from caudal.storage.recovery import UNREADABLE, first_line, set_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.archive import Archive
    from caudal.storage.chain import Chain
    from caudal.storage.memory import Memory

    Table = dict[str, Any]


def reopen(archive: "Archive", memory: "Memory") -> None:
    events, records = archive.chains["events"], archive.chains["records"]
    for chain in (events, records):
        _open_chain(chain, memory)
    if records.last and records.last[1] != RECORD_FORMAT:
        _leave_alone(records, memory)
    archive.check_ends()
    last, events.last = events.last, None
    if last and not events.damaged:
        _complete_event(archive, memory, last[0], last[2], last[3])
    proving = first_line(PROVING)
    if proving and proving["format"] != RECORD_FORMAT:
        memory.report_damage("records_damaged")
        set_aside(memory, PROVING)
    elif proving and records.last and records.last[2] == proving["event"]:
        _complete_filing(archive)
    for place in sorted(memory.later_formats):
        archive.note("later_format", {"in": place})


def _open_chain(chain: "Chain", memory: "Memory") -> None:
    try:
        if not flash.exists(chain.folder):
            os.mkdir(chain.folder)
    except OSError:
        return  # the flash is full, which the first entry will tell
    try:
        entries: "Any" = os.ilistdir(chain.folder)  # the stubs lack the size that littlefs adds
        chain.segments = sorted(
            [int(name), size] for name, _, _, size in entries if name.isdigit() and size
        )
        if chain.segments:
            segment = chain.count = chain.segments[-1][0]
            _read_last(chain)
            if first_line("%s/%d" % (chain.folder, segment))["format"] != SEGMENT_FORMAT:
                _leave_alone(chain, memory)
    except UNREADABLE:
        chain.damaged = True


def _leave_alone(chain: "Chain", memory: "Memory") -> None:
    """The numbers and checksums carry on, in a segment of their own."""
    memory.later_formats.add(chain.folder)
    chain.last, chain.damaged = None, True


def _read_last(chain: "Chain") -> None:
    segment, size = chain.segments[-1]
    # readline goes a byte at a time, which is slow over a whole segment.
    length = 1024
    while True:
        lines = chain.read(segment, max(0, size - length), length).split(b"\n")
        if len(lines) > 3 or length >= size:
            break
        length *= 2
    before, line = lines[-3], lines[-2]
    previous = checked.line_checksum(before)
    if checked.line_body(before).startswith(b"{"):
        previous = checked.from_line(before)["previous"]
    if lines[-1] or not checked.is_intact(line, previous):
        raise ValueError("damaged")
    last = chain.last = json.loads(checked.line_body(line))
    chain.count, chain.checksum = last[0], checked.line_checksum(line)


def _complete_event(
    archive: "Archive", memory: "Memory", number: int, kind: str, details: "Table"
) -> None:
    """A change is logged and then noted. If the power failed in between, the trail is right."""
    notes = memory.notes
    if kind == "configured":
        if notes.get("changes", 0) < details["count"]:
            archive.note_configured(details)
    elif kind == "batch_reset":
        if (notes.get("reset_at") or (0,))[0] != number:
            notes["events"] = [number, archive.chains["events"].checksum]
            memory.reset_batch()
    elif kind == "firmware":
        _note(memory, "firmware", details["new"])
    elif kind in ("sealed", "unsealed"):
        _note(memory, "sealed", kind == "sealed")
    elif kind == "selected":
        _complete_selection(archive.chains["events"], memory, details)


def _note(memory: "Memory", key: str, value: "Any") -> None:
    if memory.notes.get(key) != value:
        memory.notes[key] = value
        memory.save_notes(copy=True)


def _complete_selection(events: "Chain", memory: "Memory", details: "Table") -> None:
    changes = memory.notes.get("changes")
    selected = list(memory.notes.get("selected") or (None,))
    if selected[0] != changes:
        document = first_line(CURRENT)
        if not document.get("products"):
            return
        product = document["rig"].get("product") or min(document["products"])
        selected = [changes, product, document.get("meter", {}).get("serial")]
    if details["key"] == "meter":  # a product may have been selected in the same write
        segment, size = events.segments[-1]
        lines = events.read(segment, max(0, size - 1024), 1024).split(b"\n")
        if b'"selected"' in lines[-3]:
            before = json.loads(checked.line_body(lines[-3]))[3]
            if before["key"] == "product":
                selected[1] = before["new"]
    selected[1 if details["key"] == "product" else 2] = details["new"]
    _note(memory, "selected", selected)


def _complete_filing(archive: "Archive") -> None:
    """The record is stored, and the power may have failed before its event was."""
    events, records = archive.chains["events"], archive.chains["records"]
    wanted = records.checksum.encode()
    for segment, size in events.segments[-2:]:
        for offset in range(0, size, 1024):
            if wanted in events.read(segment, offset, 1024 + len(wanted)):
                return
    try:
        archive.log(("proving", {"number": records.count, "checksum": records.checksum}))
    except OSError:
        pass  # the flash is full, and has raised its alarm
