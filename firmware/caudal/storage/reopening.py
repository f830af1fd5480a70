"""Finding the ends of the logs at power-up, and finishing what a power cut left half done.

Nothing here may stop the rig from starting, or write over what a later version wrote.
"""

import json
import os
from hashlib import sha256

from caudal.storage import checked, flash
from caudal.storage.chain import FORMAT as SEGMENT_FORMAT
from caudal.storage.paths import PROVING
from caudal.storage.records import FORMATS
from caudal.storage.recovery import UNREADABLE, first_line, set_aside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.archive import Archive
    from caudal.storage.chain import Chain
    from caudal.storage.memory import Memory

    Table = dict[str, Any]

_HEAD_BYTES = 80
_LONG_BYTES = 9000  # more than any record of format 1


def reopen(archive: "Archive") -> None:
    memory = archive.memory
    events, records = archive.chains["events"], archive.chains["records"]
    for chain in (events, records):
        _open_chain(chain, memory)
    if records.last and records.last[1] not in FORMATS:
        _leave_alone(records, memory)
    archive.check_ends()
    try:
        if memory.has_fram:
            archive.restore()
    except OSError:
        memory.has_fram = False
    last, events.last = events.last, None
    if last and len(last) > 3 and not events.damaged:
        try:
            _complete_event(archive, memory, last[0], last[2], last[3])
        except (LookupError, TypeError):
            memory.report_damage("events_damaged")
    proving = first_line(PROVING)
    if proving and proving["format"] not in FORMATS:
        memory.report_damage("records_damaged")
        set_aside(memory, PROVING)
    elif "event" in proving and archive.has_filed(proving):
        _complete_filing(archive)
    archive.log()  # now, or a queue that was full would drop the power-up
    for place in sorted(memory.later_formats):
        archive.note("later_format", {"in": place})
    archive.free_room()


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
            if first_line(chain.path(segment))["format"] != SEGMENT_FORMAT:
                _leave_alone(chain, memory)
    except UNREADABLE:
        chain.damaged = True


def _leave_alone(chain: "Chain", memory: "Memory") -> None:
    """The numbers and checksums carry on, in a segment of their own."""
    memory.later_formats.add(chain.folder)
    chain.last, chain.damaged = None, True


def _read_last(chain: "Chain") -> None:
    """In pieces: a record can be longer than any gap in the heap."""
    segment, size = chain.segments[-1]
    start = _line_start(chain, segment, size)
    before = chain.read(segment, _line_start(chain, segment, start), _HEAD_BYTES)
    previous = checked.line_checksum(before)
    if checked.line_body(before).startswith(b"{"):
        previous = first_line(chain.path(segment))["previous"]
    body_start, digest = start + checked.CHECKSUM_CHARS + 1, sha256(previous.encode())
    for offset in range(body_start, size - 1, flash.CHUNK_BYTES):
        digest.update(chain.read(segment, offset, min(flash.CHUNK_BYTES, size - 1 - offset)))
    checksum = checked.checksum_of(digest)
    line = chain.read(segment, start, _HEAD_BYTES if size - start > _LONG_BYTES else size - start)
    if not line.startswith(checksum.encode() + b" ") or chain.read(segment, size - 1, 1) != b"\n":
        raise ValueError("damaged")
    body = checked.line_body(line)
    if len(line) < size - start:
        body = b",".join(body.split(b",")[:3]) + b"]"
    last = json.loads(body)
    if len(last) < 3 or type(last[0]) is not int or not segment <= last[0] < segment + size:
        raise ValueError("damaged")
    chain.last, chain.count, chain.checksum = last, last[0], checksum


def _line_start(chain: "Chain", segment: int, end: int) -> int:
    """Of the line that ends just before `end`."""
    end -= 1
    while end > 0:
        offset = max(0, end - flash.CHUNK_BYTES)
        found = chain.read(segment, offset, end - offset).rfind(b"\n")
        if found >= 0:
            return offset + found + 1
        end = offset
    return 0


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
        if details["source"] != "push":
            _note(memory, details["key"], details["new"])
    elif kind == "run_amended":
        # Without the corrected run that was to follow it, this still voids the misread one.
        step = ["amendment", details]
        try:
            if flash.size(PROVING) and step not in map(checked.from_line, flash.lines(PROVING)):
                flash.append(PROVING, checked.line_of(step))
        except UNREADABLE:
            pass  # resuming the proving tells of the damage
    elif "of" in details:
        from caudal.storage.day import Day

        Day(archive, lambda: None).complete(kind, details)


def _note(memory: "Memory", key: str, value: "Any") -> None:
    if memory.notes.get(key) != value:
        memory.notes[key] = value
        memory.save_notes(copy=True)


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
