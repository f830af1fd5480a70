"""Puts a sheet's meters into a rig file, and leaves all that the sheet does not give as it was."""

import copy
import json
import re
import tomllib
from collections.abc import MutableMapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from caudal.metrology.units import us_unit
from caudal.storage.checks import ConfigurationError
from caudal.storage.configuration import folded, match
from caudal_host.files.rig_file import check_rig_text, problem_of, read_rig_toml, settings_of
from caudal_host.files.rig_meters import all_meters
from caudal_host.files.rig_twins import all_as_written, spellings
from caudal_host.files.rig_values import as_meant
from caudal_host.files.toml_editing import assign, rewrite
from caudal_host.files.toml_files import LIMIT_BYTES, TomlFile
from caudal_host.meters.columns import MEASURED
from caudal_host.meters.sheet import SheetMeter, read_sheet
from caudal_host.tables import ReadOptions, Table
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import in_english, tr

Keys = dict[str, Any]

# Where the sheet gives one of these, the other cannot stay.
_EXCLUSIVE = (("water", "limit"), ("limit", "water"))
_SECTION = ("meter",)


@dataclass
class Imported:
    """Serials, by what became of them."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    not_in_sheet: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def import_sheet(sheet: Path, rig_path: Path, options: ReadOptions) -> Imported:
    """Nothing is written unless the result is a valid rig file."""
    rig = read_rig_toml(rig_path)
    before = check_rig_text(rig.text, rig_path)
    if not before["meter"]:
        raise rig.fault(
            ["meter"], tr("missing. Add it: it holds the sensors that all meters share.")
        )
    meters, table = read_sheet(sheet, before["products"], options)
    us_volume = before["rig"]["us_volume"]
    if us_volume:
        _require_units(table, us_volume)
    listed = _by_rigs_serial(meters, table, list(all_meters(before)))
    data = copy.deepcopy(rig.data)
    sections = all_meters(data)
    for serial, meter in listed.items():
        if serial not in sections:
            sections[serial] = data.setdefault("meters", {})[serial] = {}
        _merge(sections[serial], meter.keys(table.units))
    after = _checked(data, listed, table, rig_path)
    old, new = all_meters(before), all_meters(after)
    result = Imported(not_in_sheet=[each for each in old if each not in listed], notes=table.notes)
    for serial in listed:
        is_same = _by_value(old.get(serial)) == _by_value(new[serial])
        group = result.unchanged if is_same else result.updated if serial in old else result.added
        group.append(serial)
    if bare := [each for each in listed if not (new[each]["factor"] or new[each]["factors"])]:
        result.notes.append(
            tr("No factor is known for {serials}, so 1 is taken.", serials=some_of(bare))
        )
    if hidden := [each for each in listed if _has_hidden_factor(listed[each], new[each])]:
        result.notes.append(
            tr(
                "The rig file has factors by product for {serials}. They are kept, and count "
                "before the sheet's one factor.",
                serials=some_of(hidden),
            )
        )
    if result.added or result.updated:
        rewrite(rig_path, _edited(rig, sections, result, us_volume))
    return result


def _require_units(table: Table, us_volume: str) -> None:
    """With US units, a bare K is as likely to be per gallon as per litre."""
    for name, (start, stored) in MEASURED.items():
        if name in table.headings and name not in table.units:
            unit = us_unit(stored.removeprefix("pulses"), us_volume)
            problem = tr(
                "{path}: the heading '{heading}' names no unit, and the rig has US units. Write "
                "it as '{start} ({unit})' or '{start} ({stored})'.",
                path=str(table.source),
                heading=table.headings[name],
                start=start,
                unit="pulses" + unit if name == "k_factor" else unit,
                stored=stored,
            )
            raise InputError(problem)


def _has_hidden_factor(meter: SheetMeter, settings: Keys) -> bool:
    return None in meter.points and not set(settings["factors"]) <= set(meter.points)


def _by_rigs_serial(
    meters: list[SheetMeter], table: Table, known: list[str]
) -> dict[str, SheetMeter]:
    by_folded = {folded(serial): serial for serial in known}
    listed = {
        each.serial
        if each.serial in known
        else by_folded.get(folded(each.serial), each.serial): each
        for each in meters
    }
    without_zeros = {each.lstrip("0"): each for each in known if each not in listed}
    for serial, meter in listed.items():
        if serial.isdigit() and serial not in known and (other := without_zeros.get(serial)):
            problem = tr(
                "'{serial}' may be the rig file's '{other}', with its zeros lost. Format the "
                "column as text and type it again; or if they are two meters, list '{other}' "
                "too.",
                serial=serial,
                other=other,
            )
            raise table.fault(meter.row, "serial", problem)
    return listed


def _merge(section: Keys, given: Keys) -> None:
    if given.get("pulses") is False:
        section.pop("k_factor", None)
    for key, other in _EXCLUSIVE:
        if key in given and key not in section:
            section.pop(other, None)
    for key, value in given.items():
        if isinstance(value, dict):
            old = section.get(key, {})
            section[key] = old | {match(name, old) or name: item for name, item in value.items()}
        else:
            section[key] = value


def _checked(data: Keys, listed: dict[str, SheetMeter], table: Table, rig_path: Path) -> Keys:
    """A fault is shown at the meter's first row."""
    try:
        return settings_of(data)
    except ConfigurationError as error:
        section, *keys = error.args[0]
        if not keys:
            raise InputError(f"{rig_path}: {section}: {problem_of(error)}") from None
        serial = data["meter"]["serial"] if section == "meter" else keys.pop(0)
        place = ".".join(map(str, keys)) or "serial"
        problem = problem_of(error)
        if "set pulses = false" in in_english(problem):
            problem = tr("missing. Add it, or put no under 'pulses'.")
        raise table.fault(listed[serial].row, None, f"{serial}: {place}: {problem}") from None


def _by_value(setting: Any, key: str = "") -> Any:
    """So that a K of 10 is no change from 10.0."""
    if isinstance(setting, dict):
        return {name: _by_value(item, name) for name, item in setting.items()}
    if isinstance(setting, list):
        return [_by_value(item) for item in setting]
    is_number = isinstance(setting, str) and re.fullmatch(r"\d+(\.\d+)?", setting)
    return float(setting) if is_number and key not in ("owner", "description") else setting


def _edited(
    rig: TomlFile, sections: dict[str, Keys], result: Imported, us_volume: str | None
) -> str:
    """New meters go at the end as plain text, which is quick however many there are."""
    text, old = rig.text, all_meters(rig.data)
    if result.updated:
        document: Any = tomlkit.parse(text)
        own, others = rig.data["meter"]["serial"], document.get("meters")
        for serial in result.updated:
            table = document["meter"] if serial == own else others[serial]
            _update(table, *_respelt(table, old[serial], sections[serial], us_volume))
        text = tomlkit.dumps(document)
    text = text.rstrip("\n") + "\n"
    for serial in result.added:
        written = all_as_written(sections[serial], us_volume, _SECTION)
        text += f"\n[meters.{_key(serial)}]\n" + "".join(_pairs(written, "\n"))
    if len(text.encode()) + text.count("\n") > LIMIT_BYTES:
        raise InputError(
            tr(
                "{path}: would be over {limit_bytes} bytes. Import fewer meters.",
                path=rig.path,
                limit_bytes=LIMIT_BYTES,
            )
        )
    try:
        written = all_meters(as_meant(tomllib.loads(text)))
    except tomllib.TOMLDecodeError:
        written = {}
    if any(written.get(each) != sections[each] for each in result.added + result.updated):
        raise InputError(
            tr(
                "{path}: its meters are laid out in a way that cannot be added to, and it is "
                "unchanged. Give each a section of its own, such as [meters.ARM-08].",
                path=rig.path,
            )
        )
    return text


def _respelt(table: Keys, old: Keys, new: Keys, us_volume: str | None) -> tuple[Keys, Keys]:
    """What changes, under the names that `table` has for it and those that it is to have."""
    changed = [key for key in old | new if old.get(key) != new.get(key)]
    names = [name for key in changed for name in spellings(_SECTION, key) if name in table]
    after = {key: new[key] for key in changed if key in new}
    before = {name: tomlkit.item(table[name]).unwrap() for name in names}
    return before, all_as_written(after, us_volume, _SECTION)


def _update(table: MutableMapping[str, Any], old: Keys, new: Keys) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if value == old.get(key):
            continue
        if isinstance(old.get(key), dict) and not isinstance(table[key], InlineTable):
            _update(table[key], old[key], value)  # one key a line, each with its comment
        else:
            assign(table, key, _value(value))


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _pairs(keys: Keys, end: str = "") -> list[str]:
    return [f"{_key(key)} = {_value(value)}{end}" for key, value in keys.items()]


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_pairs(value)) + " }"
    return json.dumps(value, ensure_ascii=False)  # which spells all the rest as TOML does
