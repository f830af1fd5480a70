"""Rig files: TOML on the laptop, checked by the firmware's own schema, and sent as checked JSON."""

import copy
import datetime
import json
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose
from pathlib import Path
from typing import Any

from caudal.metrology.products import BASES_C, base_of
from caudal.storage import checked
from caudal.storage.checks import ConfigurationError
from caudal.storage.configuration import match
from caudal.storage.in_force import brief, meter_lines
from caudal.storage.paths import MOST_BYTES
from caudal.storage.schema import validate
from caudal_host import examples
from caudal_host.files.rig_cautions import cautions
from caudal_host.files.rig_twins import Stored
from caudal_host.files.rig_values import as_meant, number_text
from caudal_host.files.toml_files import TomlFile, parse_toml, read_toml
from caudal_host.files.unit_slips import fault_as_typed, require_gravities_at_60f
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.language import follow_rig, speaking
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed

SAME_K = 1e-8  # relative: a K that was converted from gallons is rounded


@dataclass(frozen=True)
class RigFile:
    """`settings` has every key, its defaults filled in and its reals as decimal text."""

    path: Path
    settings: dict[str, Any]
    document: dict[str, Any]  # as it is sent: only what was written, and the fluid's fit
    fluid_fit: str | None
    cautions: tuple[str, ...] = ()

    @cached_property
    def line(self) -> bytes:
        """As the rig stores it. With [meters], a line for each follows the first."""
        meters = meter_lines(self.settings["meters"])
        listed = {"meters": checked.checksum(meters)} if meters else {}
        return checked.to_line(_json(self.document | listed)) + meters

    @property
    def checksum(self) -> str:
        return checked.line_checksum(self.line)


class _InOneLine(RigFile):
    @cached_property
    def line(self) -> bytes:
        return checked.to_line(_json(self.document))


def for_first_firmware(rig: RigFile) -> RigFile:
    """As version 0.1.0 takes it: in one line, and without the K that only the laptop checks."""
    document = copy.deepcopy(rig.document)
    for product in document.get("products", {}).values():
        product.get("factor", {}).pop("k_factor", None)
    return _InOneLine(rig.path, rig.settings, document, rig.fluid_fit, rig.cautions)


def _json(document: dict[str, Any]) -> bytes:
    # Sorted, so that the checksum does not depend on the order of the file.
    return json.dumps(document, separators=(",", ":"), sort_keys=True, ensure_ascii=False).encode()


def read_rig_toml(path: Path) -> TomlFile:
    """Not yet checked, but with each value as it was meant."""
    return _as_meant(read_toml(path))


def _as_meant(file: TomlFile) -> TomlFile:
    rig = file.data.get("rig")
    follow_rig(rig.get("language") if isinstance(rig, dict) else None)
    return replace(file, data=as_meant(file.data))


def read_rig(path: Path) -> RigFile:
    return rig_of(read_toml(path))


def rig_of(written: TomlFile) -> RigFile:
    file, path = _as_meant(written), written.path
    settings = _without_stale_factors(file)
    document = _as_sent(file.data)
    if settings["meters"]:
        document["meters"] = brief_meters(settings)
    description = None
    orifice = settings["orifice"]
    if orifice and not (isinstance(orifice["fluid"], dict) and "kappa" in orifice["fluid"]):
        from caudal_host.fluid_fit import fit_fluid

        try:
            fit = fit_fluid(orifice, BASES_C[base_of(settings["rig"])])
        except InputError as error:
            problem = str(error).removeprefix("orifice.fluid: ")
            raise file.fault(("orifice", "fluid"), problem) from None
        document["orifice"]["properties"] = orifice["properties"] = fit.properties
        description = fit.description
    rig = RigFile(path, settings, document, description, cautions(file, settings))
    size = rig.line.index(b"\n")
    if size > MOST_BYTES:
        raise InputError(
            tr(
                "{path}: comes to {size} bytes without its [meters], and the rig holds "
                "{most_bytes}. Leave out some products.",
                path=path,
                size=size,
                most_bytes=MOST_BYTES,
            )
        )
    return rig


def _without_stale_factors(file: TomlFile) -> dict[str, Any]:
    """The settings, unless a factor was fitted for another K, and so no longer holds."""
    settings = _settings(file)
    for name, product in settings["products"].items() if settings["master"] else ():
        now = float(settings["master"]["k_factor"])
        then = float((product["factor"] or {}).get("k_factor") or now)
        if not isclose(then, now, rel_tol=SAME_K):
            problem = tr(
                "was fitted for a K of {then:.10g} pulses/L, and the master's is now {now:.10g}, "
                "so its volumes would be off by {error:+.3g} %. Put K back, or fit again with "
                "caudal fit --into.",
                then=then,
                now=now,
                error=100 * (then / now - 1),
            )
            raise file.fault(("products", name, "factor"), problem)
    return settings


def brief_meters(settings: dict[str, Any]) -> dict[str, Any]:
    """[meters] as the rig holds them: checked, and less their defaults."""
    return {serial: brief(each) for serial, each in settings["meters"].items()}


def read_settings(path: Path) -> dict[str, Any]:
    """The settings alone, without the wait for a fluid's fit."""
    return _without_stale_factors(read_rig_toml(path))


def sample_settings() -> dict[str, Any]:
    """Of the sample rig, which is not the reader's and so does not choose the language."""
    with speaking(None):
        return read_settings(examples.FOLDER / "rig.toml")


def check_rig_text(text: str, path: Path) -> dict[str, Any]:
    """The settings; InputError unless `text` would be a valid rig file."""
    file = parse_toml(text, path)
    return _settings(replace(file, data=as_meant(file.data)))


def _settings(file: TomlFile) -> dict[str, Any]:
    try:
        settings = settings_of(file.data)
    except ConfigurationError as error:
        raise fault_as_typed(file, error, problem_of(error)) from None
    require_gravities_at_60f(file, settings)
    return settings


def settings_of(data: dict[str, Any]) -> dict[str, Any]:
    """From what TOML gives, or ConfigurationError."""
    return validate(_dates_as_text(data), number_text)


def problem_of(error: ConfigurationError) -> str:
    _, english, word, known = error.args
    problem = relayed(english, for_toml=True)
    if word is not None and known:
        problem += " " + suggestion(word, [name for name in known if name != "properties"])
    return problem


def _map_leaves(value: Any, change: Any) -> Any:
    if isinstance(value, dict):
        return {key: _map_leaves(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_map_leaves(item, change) for item in value]
    return change(value)


def _dates_as_text(data: Any) -> Any:
    return _map_leaves(data, lambda leaf: str(leaf) if type(leaf) is datetime.date else leaf)


def _as_sent(data: Any) -> Any:
    return _map_leaves(
        _dates_as_text(data), lambda leaf: number_text(leaf) if isinstance(leaf, float) else leaf
    )


class _Real(str):
    """Marks the text that the schema took as a number."""


def as_typed(document: dict[str, Any]) -> dict[str, Any]:
    """A document from the rig with its reals as numbers again, as a rig file has them."""

    def restore(sent: Any, setting: Any) -> Any:
        if isinstance(sent, dict):
            keys = {key: match(key, sent) for key in setting if key != "properties"}
            return {name: restore(sent[name], setting[key]) for key, name in keys.items() if name}
        if isinstance(sent, list):
            return [restore(*pair) for pair in zip(sent, setting, strict=True)]
        was_number = isinstance(setting, _Real) or type(setting) is int
        if not (isinstance(sent, str) and was_number):
            return sent
        return int(sent) if sent.isdigit() else Stored.of(sent)

    settings = validate(document, lambda value: _Real(value) if type(value) in (int, str) else None)
    result: dict[str, Any] = restore(document, settings)
    return result


def as_toml(typed: dict[str, Any]) -> str:
    """Laid out as people write it: a section for each part, and its details on one line each."""
    import tomlkit

    def section(values: dict[str, Any]) -> Any:
        result = tomlkit.table()
        for key, value in values.items():
            result[key] = inline(value)
        return result

    def inline(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        result = tomlkit.inline_table()
        result.update(value)
        return result

    document = tomlkit.document()
    for name in sorted(typed, key=lambda name: name == "meters"):  # hundreds of them go last
        if name in ("products", "meters"):
            document[name] = {key: section(each) for key, each in typed[name].items()}
        else:
            document[name] = section(typed[name]) if name != "format" else typed[name]
    return tomlkit.dumps(document)
