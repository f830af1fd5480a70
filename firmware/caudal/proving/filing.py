"""Writing a judged proving: its record, and its summary."""

from hashlib import sha256

from micropython import const

from caudal.proving.summary import finds_ratios, subject
from caudal.storage import checked, flash, records
from caudal.storage.paths import LAST_PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.proving.journal import Journal
    from caudal.proving.runs import Runs
    from caudal.scheduler import Pause
    from caudal.storage.chain import Chain

    Table = dict[str, Any]

# Modbus cannot wait for the flash, so the headline has these of each flow, as one text.
_FLOW_FIGURES = ("flow_l_min", "error_pct", "factor_in_use", "key_factor")
_RUNS_TO_A_LINE = const(20)


def append_record(chain: "Chain", journal: "Journal") -> "Iterator[int]":
    """A long one fits no gap in the heap, so its text is made twice: to hash, then to write."""
    number, digest = chain.count + 1, sha256(chain.checksum.encode())
    size = checked.CHECKSUM_CHARS + 2
    for piece in _pieces(number, journal):
        digest.update(piece)
        size += len(piece)
        yield 0
    checksum = checked.checksum_of(digest)
    path, heading = chain.place_for(size)
    with open(path, "ab") as file:  # a power cut before it is closed leaves none of it
        try:
            file.write(heading + checksum.encode() + b" ")
            for piece in _pieces(number, journal):
                file.write(piece)
                yield 0
            file.write(b"\n")
        except MemoryError:  # closing keeps the part, so the next try must not go on from it
            chain.damaged = True
            raise
    chain.extend(heading, size, number, checksum)
    chain.last = [number, records.FORMAT, journal.record["event"]]


def _pieces(number: int, journal: "Journal") -> "Iterator[bytes]":
    record = journal.record
    yield b"[%d" % number
    for key in records.names_in("record"):
        value = journal.stored_runs() if key == "runs" else record[key]
        if key in ("runs", "flows", "amendments"):
            opening = b",["
            for item in value:
                yield opening + checked.compact(records.pack(item, key)).encode()
                opening = b","
            yield b"]" if opening == b"," else b",[]"
        else:
            packed = records.pack(value, key) if isinstance(value, dict) else value
            yield b"," + checked.compact(packed).encode()
    yield b"]"


def save_summary(record: "Table", runs: "Runs", chain: "Chain", pause: "Pause") -> "Table":
    """Of the chain's last record, as summary.py reads it. Gives the headline."""
    headline, flows = subject(record), record["flows"]
    headline.update(record["result"])
    proposal = headline.pop("proposal", None)
    if "statement" not in headline:  # format 1
        headline["statement"] = headline["verdict"] if record["ending"] == "complete" else "none"
    headline.update(number=chain.count, checksum=chain.checksum, good_runs=len(runs.good()))
    are_ratios = headline["multiplies_preset"] = finds_ratios(record["meter"] or {})
    known = _FLOW_FIGURES[:2] if are_ratios else _FLOW_FIGURES  # a ratio must not be keyed in
    headline["figures"] = " ".join(
        [((key in known and flow.get(key)) or "nan")[:9] for flow in flows for key in _FLOW_FIGURES]
    )
    lines = [checked.line_of((headline, proposal))]
    for flow in flows:
        pause()
        lines.append(checked.line_of({key: flow[key] for key in flow if key != "budget"}))
    columns: "Any" = runs.flows, runs.factor_parts, runs.voids
    for at in range(0, len(runs.voids), _RUNS_TO_A_LINE):
        pause()
        lines.append(checked.line_of([list(each[at : at + _RUNS_TO_A_LINE]) for each in columns]))
    try:
        pause()
        flash.replace(LAST_PROVING, *lines)
    except OSError:
        pass  # the flash is full, and has raised its alarm
    return headline
