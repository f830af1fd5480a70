"""Records and events as JSON with names. Each carries its stored line, so it can be checked."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from caudal.metrology.limits import LIMITS_PCT
from caudal_host.records.entries import (
    MALFORMED,
    Entry,
    Table,
    event_of,
    intact_entry,
    is_simulated,
    record_of,
)
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed

TRAIL_HEADING = {"format": 1, "content": "Caudal audit trail"}

# In a record, any other text is a number. A serial such as "007" is not.
_TEXT_KEYS = (
    "checksum started finished base method ending name owner language id firmware configuration "
    "commodity table calibrated serial description void warnings failures verdict assumed "
    "adjusted time instrument compensated decision statement technician witness seals_off "
    "seals_on totaliser remarks source kind key reason certificate due steel rod_steel "
    "meter_side us_volume"
)
_ABSENT = object()


@dataclass(frozen=True)
class Saved:
    """What a file, or a line of the trail, holds. `entry` is None if its stored line is broken."""

    claimed_number: int | None
    entry: Entry | None
    faults: list[str]


def record_document(entry: Entry) -> Table:
    record = record_of(entry)
    return {
        "format": record["format"],
        "simulated": is_simulated(record),
        **{key: _with_numbers(value, key) for key, value in record.items() if key != "format"},
        **_proof(entry),
    }


def event_document(entry: Entry) -> Table:
    return {**event_of(entry), **_proof(entry)}


def record_text(entry: Entry) -> str:
    return _exact_json(record_document(entry)) + "\n"


def trail_text(entries: list[Entry]) -> str:
    documents = [TRAIL_HEADING, *map(event_document, entries)]
    return "".join(json.dumps(each, ensure_ascii=False) + "\n" for each in documents)


def parse(text: str) -> Any:
    """JSON with every digit kept. A repeated key would show a reader one value, and us another."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> Table:
        if len(table := dict(pairs)) < len(pairs):
            raise ValueError(tr("a key is given twice"))
        return table

    return json.loads(text, parse_float=Decimal, object_pairs_hook=without_repeats)


def read_saved(text: str, document_of: Callable[[Entry], Table]) -> Saved:
    try:
        found = parse(text)
    except MALFORMED as error:
        return Saved(
            None, None, [tr("edited or damaged: not valid JSON ({error})", error=relayed(error))]
        )
    try:
        number = found["number"] if type(found.get("number")) is int else None
        entry = intact_entry(found["stored_line"].encode(), found["previous_checksum"])
    except MALFORMED:
        return Saved(
            None, None, [tr("edited: its number, stored line or previous checksum is gone")]
        )
    if not entry:
        return Saved(number, None, [tr("edited: its stored line does not match its checksum")])
    try:
        expected = document_of(entry)
    except MALFORMED:
        return Saved(number, None, [tr("edited, or from a newer Caudal: its layout is unknown")])
    faults = [
        tr(
            "edited: {key} is {found}, but the rig stored {stored}",
            key=key,
            found=shown(ours),
            stored=shown(theirs),
        )
        if key != "format"
        else tr(
            "edited, or from a newer Caudal: format is {found}, not {stored}",
            found=shown(ours),
            stored=shown(theirs),
        )
        for key, ours, theirs in differences(found, expected)
    ]
    return Saved(number, entry, faults)


def differences(found: Any, expected: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each value that differs, with its path, such as `runs[0].factor`."""
    if isinstance(found, dict) and isinstance(expected, dict):
        for key in expected | found:
            pair = found.get(key, _ABSENT), expected.get(key, _ABSENT)
            yield from differences(*pair, f"{path}.{key}" if path else key)
    elif isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        for index, pair in enumerate(zip(found, expected, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif _comparable(found) != _comparable(expected):
        yield path, found, expected


def shown(value: Any) -> str:
    if value is _ABSENT:
        return tr("absent")
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return tr("a list of {count}", count=len(value))
    text = tr("a table") if isinstance(value, dict) else _exact_json(value)
    return text if len(text) <= 80 else text[:77] + "..."


def _comparable(value: Any) -> tuple[bool, Any]:
    return isinstance(value, bool), Decimal(repr(value)) if isinstance(value, float) else value


def _proof(entry: Entry) -> Table:
    return {"previous_checksum": entry.previous, "stored_line": entry.line}


def _with_numbers(value: Any, key: str) -> Any:
    if isinstance(value, dict):
        return {name: _with_numbers(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_numbers(item, key) for item in value]
    if isinstance(value, str) and key not in _TEXT_KEYS.split() and value not in LIMITS_PCT:
        return Decimal(value)
    return value


def _exact_json(value: Any, indent: str = "") -> str:
    """The json module can write a number only by way of a float, which may drop digits."""
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {_exact_json(value[key], inner)}" for key in value]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list):
        return "[" + ", ".join(_exact_json(item, indent) for item in value) + "]"
    if isinstance(value, Decimal):
        return format(value, "f" if abs(value.adjusted()) < 20 else "e")
    return json.dumps(value, ensure_ascii=False)
