"""The console's seldom-used commands: downloads, the clock and damage. An overlay."""

from binascii import b2a_base64

from micropython import const

from caudal.drivers.ds3231 import is_time
from caudal.refusal import Refused
from caudal.storage import flash
from caudal.storage.paths import CURRENT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer

_CHUNK_BYTES = const(768)


def logs(computer: "Computer") -> "dict[str, Any]":
    """For the records and the events: the last number and checksum, and each segment's size."""
    archive = computer.archive
    archive.log()
    return {
        name: {"count": chain.count, "checksum": chain.checksum, "segments": chain.segments}
        for name, chain in archive.chains.items()
    }


def read(computer: "Computer", name: str, offset: int, segment: int) -> str:
    """In base 64, a piece of "configuration", or of a segment of "records" or "events"."""
    chain = computer.archive.chains.get(name)
    if type(offset) is not int or offset < 0 or not (chain or name == "configuration"):
        raise Refused("invalid", "there is no %r at %r" % (name, offset))
    if chain:
        content = chain.read(segment, offset, _CHUNK_BYTES)
    else:
        content = flash.read(CURRENT, offset, _CHUNK_BYTES)
    return b2a_base64(content).decode().strip()


def mark_downloaded(computer: "Computer", records: int, events: int) -> None:
    """Let the rig reuse the room of the entries up to these numbers."""
    if type(records) is not int or type(events) is not int:
        raise Refused("invalid", "give two whole numbers")
    computer.archive.mark_downloaded(records, events)


def set_clock(computer: "Computer", time: str) -> None:
    computer.prover.refuse_if_proving()
    if not (isinstance(time, str) and is_time(time)):
        raise Refused("invalid", "%r is not a time such as 2026-03-01T14:05:09" % (time,))
    try:
        computer.hardware.clock.read()
    except OSError:
        raise Refused("no_clock", "the rig has no clock")
    computer.archive.log(("clock_set", {"old": computer.time, "new": time}))
    computer.hardware.clock.set(time)
    computer.time = time


def acknowledge(computer: "Computer") -> None:
    """Clear the alarms that report damage, which otherwise stay for ever."""
    memory = computer.memory
    computer.archive.log(("acknowledged", {"alarms": memory.notes["damage"]}))
    memory.notes["damage"] = []
    memory.save_notes(copy=True)
