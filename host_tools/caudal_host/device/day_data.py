"""The day's data on the laptop: entering it at a rig, and reading it back. Sealed or not."""

import json
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from caudal.storage import checked
from caudal.storage.checks import ConfigurationError
from caudal.storage.checks import text as text_kind
from caudal.storage.day import FORMAT
from caudal.storage.in_force import InForce, same_points
from caudal_host.device.configuring import read_stored
from caudal_host.device.link import Link, Refusal
from caudal_host.device.readings import call_in, units_of, with_unit
from caudal_host.files.rig_twins import Stored
from caudal_host.files.text import write_file
from caudal_host.words import typed
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed

Table = dict[str, Any]

SNAPSHOT = "day-data.json"
_FILE = re.compile(rf"day/([a-z_]+?)(?:_\d+)?\.{FORMAT}")
# For each kind of entry: its name in JSON, and what an entry is of.
_KINDS = {
    "density": ("densities", ("product",)),
    "factors_keyed": ("keyed_factors", ("meter", "product")),
    "meter_added": ("added_meters", ("meter",)),
    "result": ("last_results", ("meter", "product")),
    "detail": ("details", ("key",)),
    "withdrawn": ("withdrawn", ("record",)),
}
_NUMERIC = re.compile(r".*(_kg_m3|_c|_l_min|factors?)|points|proposal|rack|rig|difference|limit")
CHECK_UNITS = {"thermometer": "°C", "net_volume": "L"}
_INTERNAL = ("over", "before", "output", "added")


@dataclass
class DayData:
    """`entries` is by kind, and then by the names that an entry is of."""

    entries: dict[str, dict[tuple[str, ...], Table]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    warnings: list[str] = field(default_factory=list)

    def get(self, kind: str, *of: str) -> Table | None:
        return self.entries[kind].get(of)

    def last_results(self) -> dict[tuple[str, ...], Table]:
        """Those that stand, by the rig's own rule for withdrawals."""
        rule = InForce(cast(Any, None), cast(Any, self))
        found = {of: rule.last_result(*of)[0] for of in self.entries["result"]}
        return {of: result for of, result in found.items() if result}

    def document(self) -> Table:
        entries = self.entries | {"result": self.last_results()}
        document = {
            name: [
                dict(zip(subjects, of, strict=True)) | _with_numbers(entry)
                for of, entry in sorted(entries[kind].items())
            ]
            for kind, (name, subjects) in _KINDS.items()
        }
        for entry in document["withdrawn"]:
            entry["record"] = int(entry["record"])
        return document


def _with_numbers(value: Any, key: str = "") -> Any:
    """The rig keeps its decimals as text."""
    if isinstance(value, dict):
        return {k: _with_numbers(item, k) for k, item in value.items() if k not in _INTERNAL}
    if isinstance(value, list):
        return [_with_numbers(item, key) for item in value]
    return Stored.of(value) if isinstance(value, str) and _NUMERIC.fullmatch(key) else value


def read_day(link: Link, *kinds: str) -> DayData:
    """Of these kinds, or of all."""
    day = DayData()
    for name in link.call_if_known("day_files") or ():
        parts = _FILE.fullmatch(name)
        if parts and parts[1] in (kinds or _KINDS):
            for line in read_stored(link, name).splitlines():
                try:
                    of, entry = checked.from_line(line)
                    day.entries[parts[1]][tuple(of.split("\t"))] = entry
                except ValueError:
                    day.warnings.append(
                        tr("a line of the rig's {name} is damaged, and is left out.", name=name)
                    )
    return day


def save_day(link: Link, folder: Path) -> list[str]:
    """Renews the folder's snapshot, if the rig has any such data. Gives the warnings."""
    day = read_day(link)
    if any(day.entries.values()):
        document = {"format": FORMAT} | day.document()
        write_file(folder / SNAPSHOT, json.dumps(document, indent=2, ensure_ascii=False) + "\n")
    return day.warnings


def in_force(link: Link) -> Table | None:
    """The selected product's density, the selected meter's factors, and the job's details."""
    found = link.call_if_known("in_force")
    if not found:
        return None
    if meter := found["meter"]:
        found["meter"] = {
            key: meter[key]
            for key in ("serial", "k_factor", "factors", "factor_applied", "compensated")
        } | {
            "keyed_in": not same_points(meter["factors"], meter["listed_factors"]),
            "added_at_rack": "added" in meter,
        }
    result: Table = _with_numbers(found)
    return result


def enter_details(link: Link, texts: dict[str, str], record: int | None) -> Table:
    """Gives what was entered: each text, and for the rack's instruments their comparison."""
    entered: Table = {}
    for key, text in texts.items():
        try:
            entered[key] = _with_numbers(_set_detail(link, key, text, record)) or text
        except Refusal as error:
            if not entered:
                raise
            raise Refusal(
                tr("{error} Only {names} had been entered.", error=error, names=", ".join(entered))
            ) from None
    return entered


def _set_detail(link: Link, key: str, text: str, record: int | None) -> Any:
    if key not in CHECK_UNITS:
        return link.call("set_detail", key, text, record)
    units, stored = units_of(link), CHECK_UNITS[key]
    return call_in(
        units, (stored,), link, "set_detail", key, with_unit(text, stored, units), record
    )


def typed_text(name: str, text: str, longest: int = 120) -> str:
    """As it can pass the sealed console, which has no escapes. Else InputError."""
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip()
    try:
        text_kind(longest).check(text, (), str)
    except ConfigurationError as error:
        raise InputError(f"{name}: {relayed(error.args[1])}") from None
    if not text.isprintable():
        raise InputError(
            tr(
                "{name}: {text!r} holds an invisible character. Type it again.",
                name=name,
                text=text,
            )
        )
    return text


def typed_number(name: str, text: str) -> str:
    """Every digit is kept. A decimal comma is taken where it can be nothing else."""
    text = text.strip()
    try:
        typed.typed_number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not re.fullmatch(r"[+-]?\d{1,15}([.,]\d{1,21})?", text, re.ASCII):
        raise InputError(
            tr(
                "{name}: '{text}' is not a number. Write it as 1234.5, with no unit.",
                name=name,
                text=text,
            )
        )
    return text.replace(",", ".").removeprefix("+")
