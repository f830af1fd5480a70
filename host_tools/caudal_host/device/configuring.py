"""Sending a configuration to a rig, and reading it back."""

import re
from base64 import b64decode
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from caudal.metrology.products import base_of
from caudal.storage import checked
from caudal.storage.changes import changes
from caudal.storage.checks import ConfigurationError
from caudal.storage.configuration import match
from caudal.storage.paths import STAGED
from caudal.storage.schema import validate
from caudal_host.device.link import UPGRADE_FIRST, Link, Refusal
from caudal_host.files.rig_file import RigFile, brief_meters
from caudal_host.files.rig_twins import Stored, all_as_written, as_written
from caudal_host.files.signal_cautions import signal_cautions
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import later, tr
from caudal_host.words.relaying import relayed

_CLOCK_TOLERANCE_S = 5
_RESELECTED = {
    "product": later("the push selects the product {new} in place of {old}."),
    "meter": later("the push selects the meter {new} in place of {old}."),
}


class DamagedConfiguration(InputError):
    pass


@dataclass(frozen=True)
class Change:
    key: str
    old: Any
    new: Any

    def __str__(self) -> str:
        if self.key.endswith("properties"):
            return tr("~ {key}: fitted again", key=self.key)
        (old_key, old), (new_key, new) = (_as_typed(self.key, v) for v in (self.old, self.new))
        if self.old is None:
            return f"+ {new_key} = {new}"
        if self.new is None:
            return tr("- {key}, which was {old}", key=old_key, old=old)
        return f"~ {old_key}: {old} -> {new if new_key == old_key else f'{new_key} = {new}'}"


def _as_typed(key: str, value: Any) -> tuple[str, str]:
    """A setting's key and value, in the unit that the rig file gave it."""

    def marked(each: Any) -> Any:
        if isinstance(each, dict):
            return {name: marked(item) for name, item in each.items()}
        if isinstance(each, list):
            return list(map(marked, each))
        return Stored.of(each) if re.fullmatch(r"-?\d+\.\d{12,}", str(each)) else each

    *section, name = key.split(".")
    if section[-1:] == ["factors"]:
        twin, points = as_written(section[:-1], "factors", {name: marked(value)}, None)
        return ".".join((*section[:-1], twin, name)), _brief(points[name])
    ((name, value),) = all_as_written({name: marked(value)}, None, tuple(section)).items()
    return ".".join((*section, name)), _brief(value)


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        shown = [key for key in value if key not in ("properties", "covariance")]
        return "{ " + ", ".join(f"{key} = {_brief(value[key])}" for key in shown) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_brief, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def read_stored(link: Link, name: str, segment: int = 0, until: bytes | None = None) -> bytes:
    """The whole of "configuration", of a day file, or of one segment of "records" or "events".

    It stops early once it has read `until`.
    """
    content = b""
    while piece := b64decode(link.call("read", name, len(content), segment)):
        content += piece
        if until and until in piece:
            break
    return content


def pull(link: Link) -> dict[str, Any] | None:
    """The document as it was sent; None if the rig has none."""
    line, _, meters = read_stored(link, "configuration").partition(b"\n")
    if not line:
        return None
    try:
        document: dict[str, Any] = checked.from_line(line)
        if isinstance(document.get("meters"), str):
            if checked.checksum(meters) != document["meters"]:
                raise ValueError(tr("its meters do not match their checksum"))
            document["meters"] = dict(map(checked.from_line, meters.splitlines()))
        elif document.get("meters"):  # as format 1 stored them
            document["meters"] = brief_meters(validate(document))
    except (ValueError, ConfigurationError) as error:
        raise DamagedConfiguration(
            tr("the rig's configuration is damaged: {error}. Push it again.", error=relayed(error))
        ) from None
    return document


def _first_line(link: Link) -> dict[str, Any]:
    """All but the lines of [meters]. Empty if it is missing or damaged."""
    try:
        line = read_stored(link, "configuration", until=b"\n").partition(b"\n")[0]
        return dict(checked.from_line(line))
    except ValueError:
        return {}


def held(link: Link, rig: RigFile) -> dict[str, Any]:
    """The rig's document, or an empty one. Meters that are the file's are not read again."""
    first = _first_line(link)
    if first.get("meters") == checked.checksum(rig.line.partition(b"\n")[2]):
        return first | {"meters": rig.document["meters"]}
    if not first.get("meters"):
        return first
    try:
        return pull(link) or {}
    except DamagedConfiguration:
        return {}


def changes_from(document: dict[str, Any], rig: RigFile) -> list[Change]:
    return [Change(*change) for change in changes(document, rig.document)]


def differences(link: Link, rig: RigFile) -> list[Change]:
    return changes_from(held(link, rig), rig)


def consequences(link: Link, rig: RigFile) -> list[str]:
    """What a push does that the differences do not show."""
    status = link.call("status")
    found = [
        tr(_RESELECTED[key], new=new, old=old) for key, old, new in _reselected(link, status, rig)
    ]
    base = base_of(rig.settings["rig"])
    if status["base"] not in (None, base):
        found.append(
            tr(
                "the standard volumes so far are at {old}, and are not converted to {new}. Note "
                "the totals: the push resets the batch.",
                old=status["base"],
                new=base,
            )
        )
        if same := _same_base_densities(_first_line(link), rig.document):
            found.append(
                tr(
                    "the base becomes {new}, but {keys} stays as it was at {old}. Give it at the "
                    "new base: caudal calc vcf converts a liquid's.",
                    new=base,
                    keys=some_of(same),
                    old=status["base"],
                )
            )
    return found


def _same_base_densities(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    before = _base_densities(old)
    return [key for key, density in _base_densities(new).items() if before.get(key) == density]


def _base_densities(document: dict[str, Any]) -> dict[str, float]:
    found = {
        f"products.{name}.density_kg_m3": product.get("density_kg_m3")
        for name, product in document.get("products", {}).items()
    }
    fluid = document.get("orifice", {}).get("fluid")
    if isinstance(fluid, dict):
        found["orifice.fluid.base_density_kg_m3"] = fluid.get("base_density_kg_m3")
    return {key: float(density) for key, density in found.items() if density}


def held_cautions(link: Link) -> list[str]:
    """What is doubtful in the rig's own [orifice] and [modbus], which an upgrade keeps."""
    document = _first_line(link)
    document.pop("meters", None)
    try:
        return signal_cautions(validate(document))
    except ConfigurationError:
        return []


def _reselected(link: Link, status: dict[str, Any], rig: RigFile) -> Iterator[tuple[str, str, str]]:
    """A choice made at the rack stays, unless the file drops it or changes its own default."""
    first, settings = _first_line(link), rig.settings
    for key, section, name, old, known in (
        ("product", "rig", "product", status["product"], settings["products"]),
        ("meter", "meter", "serial", status["meter_serial"], settings["meters"]),
    ):
        default = (settings[section] or {}).get(name)
        if old and default and not match(old, [default]):
            before, after = (each.get(section, {}).get(name) for each in (first, rig.document))
            if before != after or not (match(old, known) or (key == "meter" and _is_added(link))):
                yield key, old, default


def _is_added(link: Link) -> bool:
    """Whether the selected meter is one that was added at the rack."""
    return "added" in (link.call_if_known("in_force") or {}).get("meter", ())


def require_ready(link: Link) -> None:
    if link.call("identity")["sealed"]:
        raise Refusal(tr("the rig is sealed, so nothing was changed. Open its seal switch first."))
    progress = link.call("progress")
    if progress and progress["state"] != "done":
        raise Refusal(
            tr(
                "a proving is under way, so nothing was changed. Let it end, or abort it: caudal "
                "prove --abort"
            )
        )


def push(link: Link, rig: RigFile) -> None:
    """The file alone. `pushing` also looks after the day's data."""
    require_ready(link)
    link.write_file(STAGED, rig.line)
    try:
        applied = link.call("configure")
    except Refusal as refusal:
        if not link.runs_first_firmware():
            raise
        # The laptop has passed the file, so it holds something that version 0.1.0 lacks.
        raise Refusal(f"{refusal} {tr(UPGRADE_FIRST)}") from None
    if applied != rig.checksum:
        raise InputError(
            tr(
                "the rig applied {applied}, but {checksum} was sent. Push again.",
                applied=applied,
                checksum=rig.checksum,
            )
        )


def set_clock(link: Link) -> bool:
    """Whether the rig's clock now agrees with the laptop's. A right one is left alone."""
    shown = link.call("status")["time"]
    now = datetime.now()
    with suppress(TypeError, ValueError):
        if abs((datetime.fromisoformat(shown) - now).total_seconds()) <= _CLOCK_TOLERANCE_S:
            return True
    try:
        link.call("set_clock", now.isoformat(timespec="seconds"))
    except Refusal:
        return False
    return True
