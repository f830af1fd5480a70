"""One line of a chain, as the rig stored it, and what it says."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from caudal.storage import checked, records

Table = dict[str, Any]

# Each chain, and what one of its entries is called.
CHAINS = {"records": "record", "events": "event"}
# What data of the wrong shape raises on its way through code that expects a record.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_COUNTS = ("master_pulses", "master_us", "meter_pulses", "gate_us")


@dataclass(frozen=True)
class Entry:
    """An intact line. `previous` is the checksum that it continues from."""

    number: int
    previous: str
    line: str

    @property
    def checksum(self) -> str:
        return self.line[: checked.CHECKSUM_CHARS]

    @property
    def values(self) -> list[Any]:
        """Those after the number."""
        values: list[Any] = json.loads(checked.line_body(self.line.encode()))
        return values[1:]


def intact_entry(line: bytes, previous: str) -> Entry | None:
    try:
        if checked.is_intact(line, previous) and not line.endswith(b"\n"):
            number = json.loads(checked.line_body(line))[0]
            if type(number) is int and number > 0:
                return Entry(number, previous, line.decode())
    except MALFORMED:
        pass
    return None


def record_of(entry: Entry) -> Table:
    """With names, and its reals as decimal text, as the metrology takes it."""
    record = records.unpack(entry.values)
    if not has_its_outline(record) or records.pack(record) != entry.values:
        raise ValueError("not a proving record in a layout that this version knows")
    # Python would multiply a text or a list by the others, until the memory was full.
    if not all(isinstance(run[key], int | None) for run in record["runs"] for key in _COUNTS):
        raise ValueError("a run's count is not a whole number")
    return {"number": entry.number, "checksum": entry.checksum, **record}


def has_its_outline(record: Table) -> bool:
    """A known format, and what names the record and links it to others."""
    match record:
        case {
            "event": int(),
            "rig": {"id": str()},
            "product": {"name": str()},
            "master": {"serial": str()},
            "meter": None | {"serial": str()},
        }:
            is_linked = isinstance(record.get("follows"), int | None)
            return is_linked and record["format"] in records.FORMATS
    return False


def event_of(entry: Entry) -> Table:
    time, kind, details = entry.values
    if not (isinstance(time, str | None) and _has_its_details(kind, details)):
        raise ValueError("not an event in a layout that this version knows")
    return {"number": entry.number, "time": time, "event": kind, "details": details}


def _has_its_details(kind: Any, details: Any) -> bool:
    """Those that the laptop goes by. An event of an unknown kind may hold anything else."""
    match kind, details:
        case "withdrawn", {"of": [str(number)], "new": {"reason": str()}}:
            return number.isdecimal()
        case "addition", {"record": int(), "key": str(), "new": str() | {"within": bool()}}:
            return True
        case "withdrawn" | "addition", _:
            return False
        case str(), {"of": names}:
            return isinstance(names, list) and "new" in details
    return isinstance(kind, str) and isinstance(details, dict)


def is_simulated(record: Table) -> bool:
    """A virtual board's id is all zeros. An emulated Pico's flash answers with an idle bus."""
    return set(record["rig"]["id"]) in ({"0"}, {"f"})


def spans(numbers: Iterable[int]) -> list[list[int]]:
    """Each unbroken stretch's first and last number."""
    result: list[list[int]] = []
    for number in sorted(numbers):
        if result and result[-1][1] == number - 1:
            result[-1][1] = number
        else:
            result.append([number, number])
    return result


def named(chain: str, numbers: Iterable[int]) -> list[str]:
    """Such as "record 2" and "records 5 to 9"."""
    return [span_name(chain, first, last) for first, last in spans(numbers)]


def span_name(chain: str, first: int, last: int) -> str:
    return f"{CHAINS[chain]} {first}" if first == last else f"{chain} {first} to {last}"
