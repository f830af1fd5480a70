"""Closing a judged proving: its record, and what the rig remembers of the meter."""

from hashlib import sha256

from caudal.storage import checked, records
from caudal.storage.lookup import finds_ratios, output_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.proving.journal import Journal
    from caudal.storage.chain import Chain
    from caudal.storage.in_force import InForce

    Table = dict[str, Any]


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


def remember(in_force: "InForce", record: "Table", number: int) -> None:
    """For the next proving's shift, and for an as-left one. The result before stays beside it."""
    meter, result = record["meter"], record["result"]
    of = [meter["serial"], record["product"]["name"]]
    before = in_force.last_result(*of)[0]
    if before and before["number"] >= number:
        return
    output, are_ratios = output_of(meter), finds_ratios(meter)
    points = []
    if before and (before["output"], before.get("are_ratios", False)) == (output, are_ratios):
        points = before["points"]
    if result["proposal"]:
        from caudal.metrology.proposal import merged

        found = [[flow["flow_l_min"], flow["new_factor"][:8]] for flow in record["flows"]]
        points = merged(points, found)
    if before:
        before["before"] = None
    remembered = {
        "number": number,
        "time": record["finished"],
        "verdict": result["verdict"],
        "output": output,
        "are_ratios": are_ratios,
        "points": points,
        "flows_l_min": sorted([flow["flow_l_min"] for flow in record["flows"]], key=float),
        "plan": _plan(record),
        "proposal": result["proposal"],
        "mean_factor": result["mean_factor"],
        "before": before,
    }
    in_force.day.put("result", of, remembered)


def _plan(record: "Table") -> "Table":
    """The options that a proving as left takes over."""
    if record.get("prover"):  # which sets the volume
        return {"runs": record["rules"]["runs"], "method": "direct"}
    plan = {key: record["rules"][key] for key in ("runs", "volume_l")}
    return plan if record["method"] == "register" else dict(plan, method=record["method"])
