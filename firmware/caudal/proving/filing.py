"""Closing a judged proving: its record, and its entry in the audit trail."""

from caudal.storage import flash, records
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.computer import Computer
    from caudal.proving.session import Session


def file(computer: "Computer", session: "Session") -> "Iterator[int]":
    record, archive, prover = session.record, computer.archive, computer.prover
    while not computer.firmware_checksum:  # for a moment after power-up
        yield 100_000
    record["finished"] = computer.time
    record["rig"]["firmware"] = record["rig"]["firmware"] or computer.firmware_checksum
    entry = records.pack(record)
    yield 0
    chain = archive.chains["records"]
    # This may be a second try, after a fault further down.
    if not (prover.last and prover.last["event"] == record["event"]):
        prover.remember(archive.add_record(entry), record)
    yield 0
    archive.log(("proving", {"number": chain.count, "checksum": chain.checksum}))
    yield 0
    flash.remove(PROVING)
    prover.session = None
