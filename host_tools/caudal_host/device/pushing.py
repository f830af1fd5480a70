"""A push that keeps faith with the day's data: what it would do, and then doing it."""

from dataclasses import dataclass
from typing import Any

from caudal.storage.checks import ConfigurationError
from caudal.storage.schema import validate
from caudal_host.device import configuring
from caudal_host.device.day_data import read_day
from caudal_host.device.heap import require_rig_fits
from caudal_host.device.link import Link, Refusal
from caudal_host.device.overrides import KINDS, OUTPUT_KEYS, Override, agree, overrides
from caudal_host.files.rig_file import RigFile, for_first_firmware
from caudal_host.files.rig_meters import all_meters
from caudal_host.words.errors import some_of
from caudal_host.words.messages import joined, tr


@dataclass(frozen=True)
class Plan:
    rig: RigFile
    changes: list[configuring.Change]
    warnings: list[str]
    kept: list[Override]  # in force over the file afterwards
    replaced: list[Override]  # in force now, and not afterwards
    spent: list[Override]  # to be dropped, or a later file could bring them back


def plan_push(link: Link, rig: RigFile) -> Plan:
    if link.runs_first_firmware():
        rig = for_first_firmware(rig)
    else:
        require_rig_fits(rig, link.call("identity")["heap_bytes"])
    document, day = configuring.held(link, rig), read_day(link, *KINDS)
    try:
        settings = validate(document)
    except ConfigurationError:
        settings = None
    after = overrides(day, rig.settings)
    # With no configuration to go by, every entry is taken to be in force.
    were_in_force = [
        each.standing == "in_force" for each in overrides(day, settings or rig.settings)
    ]
    replaced = [
        each
        for each, was_in_force in zip(after, were_in_force, strict=True)
        if each.standing == "replaced" and (was_in_force or not settings)
    ]
    # Keyed factors that the file has are kept, against the day that an older copy is pushed.
    spent = [
        each
        for each in after
        if each.standing == "replaced"
        or (each.standing == "in_file" and each.kind != "factors_keyed")
    ]
    warnings = [*rig.cautions, *day.warnings, *configuring.consequences(link, rig)]
    if settings:
        warnings += _unremembered(link, settings, rig.settings)
    kept = [each for each in after if each.standing == "in_force"]
    return Plan(rig, configuring.changes_from(document, rig), warnings, kept, replaced, spent)


def _unremembered(link: Link, old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    """A last result counts only under the same names, and for the same output."""
    meters = all_meters(new)
    altered = {
        serial
        for serial, meter in all_meters(old).items()
        if serial not in meters or not agree(meter, meters[serial], OUTPUT_KEYS)
    }
    gone = set(old["products"]) - set(new["products"])
    results = read_day(link, "result", "withdrawn").last_results() if altered or gone else {}
    lost = [joined(tr(" with "), of) for of in sorted(results) if of[0] in altered or of[1] in gone]
    if not lost:
        return []
    return [
        tr(
            "the next proving is not compared with the last of {meters}: the file drops or "
            "renames the meter or product, or changes the meter's output.",
            meters=some_of(lost),
        )
    ]


def carry_out(link: Link, plan: Plan, replace_entries: bool) -> None:
    configuring.require_ready(link)
    if plan.replaced and not replace_entries:
        raise Refusal(
            tr(
                "nothing was changed, because the file would replace what was entered at the "
                "rack: {entries}. If you mean it to, push with --replace-entries. If not, start "
                "from: caudal pull",
                entries=some_of(list(map(str, plan.replaced)), "; "),
            )
        )
    configuring.push(link, plan.rig)
    for each in plan.spent:
        link.call("drop_entry", each.kind, *each.of)
