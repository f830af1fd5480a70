"""Reading the totals back from flash and FRAM, and settling which of the two to believe.

Nothing here may stop the rig from starting, or write over what a later version wrote.
"""

import json
import os

from caudal.storage import checked, flash
from caudal.storage.memory import FORMAT
from caudal.storage.paths import EVENTS, TOTALS_COPY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.memory import Memory
    from caudal.storage.totals import Group

    Table = dict[str, Any]

UNREADABLE = (OSError, ValueError, LookupError, TypeError)


def restore(memory: "Memory") -> None:
    found = _load_copy(memory)
    # The copy is written before the first event, so a trail without one has lost it.
    # It may have been newer than FRAM, so this is told even when FRAM is whole.
    if not found and (memory.later_formats or flash.exists(EVENTS) or flash.size(TOTALS_COPY)):
        memory.notes["damage"].append("totals_damaged")
    attach_fram(memory)
    _migrate_choices(memory.notes)
    if not memory.has_fram:
        memory.base = memory.base or (memory.sequence, bytes(memory.totals.image))
        if not found:
            memory.save_notes(copy=True)


def _migrate_choices(notes: "Table") -> None:
    """Version 0.1.0 noted both in one list, with the change of configuration that they outlast."""
    change, product, meter = notes.pop("selected", None) or (None, None, None)
    if change == notes.get("changes", 0) and "product" not in notes:
        notes["product"], notes["meter"] = product, meter


def first_line(path: str) -> "Table":
    """Empty if it is missing or damaged."""
    try:
        table: "Table" = checked.from_line(flash.first_line(path))
        return table if table["format"] else {}
    except UNREADABLE:
        return {}


def set_aside(memory: "Memory", path: str) -> None:
    memory.later_formats.add(path)
    os.rename(path, path + ".later")


def _load_copy(memory: "Memory") -> bool:
    copy = first_line(TOTALS_COPY)
    if not copy:
        return False
    try:
        if copy["format"] != FORMAT or len(copy["totals"]) > 2 * len(memory.totals.image):
            set_aside(memory, TOTALS_COPY)
            return False
        image, sequence, notes = bytes.fromhex(copy["totals"]), copy["sequence"], copy["notes"]
        base = copy["base"] and (copy["base"][0], bytes.fromhex(copy["base"][1]))
        if type(sequence) is not int or not 0 <= sequence < 1 << 63:
            return False
        if any(type(notes[key]) is not type(value) for key, value in memory.notes.items()):
            return False
    except (ValueError, LookupError, TypeError):
        return False
    _add(memory, image, b"")
    memory.sequence = memory.copied_sequence = sequence
    memory.base, memory.notes = base, notes
    return True


def attach_fram(memory: "Memory") -> None:
    notes = memory.notes
    try:
        stored = memory.totals_slots.read()
        stored_notes = memory.notes_slots.read()
        is_new = memory.totals_slots.was_never_written()
        if stored and len(stored[1]) > len(memory.totals.image):
            raise ValueError  # it has totals that this version lacks
    except OSError:
        return
    except ValueError:
        if "fram" not in memory.later_formats:
            memory.later_formats.add("fram")
            memory.report_damage("totals_damaged")
        return
    in_copy = notes.get("fram_in_use")
    if stored_notes:
        _merge_notes(memory, json.loads(stored_notes[1]))
    if not (_merge_totals(memory, *stored) if stored else is_new and not notes.get("fram_in_use")):
        memory.report_damage("totals_damaged")
    if memory.base and not _leave_base(memory):
        return
    try:
        # The notes go first, with any damage. They always change, so they show a protected chip.
        notes["revision"] += 1
        memory.notes_slots.write(notes["revision"], checked.compact(notes).encode())
        memory.notes_slots.confirm()
        for _ in range(2):
            memory.totals_slots.write(memory.sequence, memory.totals.image)
    except OSError:
        return
    for group in memory.totals.groups.values():
        group.stale_slots = 0
    memory.has_fram = notes["fram_in_use"] = True
    if not in_copy:
        memory.save_notes(copy=True)


def _leave_base(memory: "Memory") -> bool:
    """Flash first: were FRAM first, a power cut here would add the same volume twice."""
    base, memory.base = memory.base, None
    memory.sequence += 1
    try:
        memory.save_copy()
    except OSError:
        if first_line(TOTALS_COPY).get("base"):
            memory.base = base
    return not memory.base


def _merge_notes(memory: "Memory", stored: "Table") -> None:
    ours = memory.notes
    damage = sorted(set(ours["damage"] + stored["damage"]))
    if not memory.base:
        if stored["revision"] > ours["revision"]:
            ours.update(stored)
            ours["damage"] = damage
        return
    # Ours hold the operator's latest choices. FRAM's add only what a new flash cannot know.
    ours["revision"] = max(ours["revision"], stored["revision"])
    for name in ("events", "records"):
        if stored.get(name, (0,))[0] > ours.get(name, (0,))[0]:
            ours[name] = stored[name]
    if not ours.get("fram_in_use"):
        ours["damage"] = damage
        for key in ("batch_start", "configuration", "fram_in_use"):
            ours[key] = ours.get(key) or stored.get(key, ours.get(key))
        ours["changes"] = max(ours.get("changes", 0), stored.get("changes", 0))


def _merge_totals(memory: "Memory", sequence: int, image: bytes) -> bool:
    """False if FRAM claims to be the newer yet holds less, as another rig's might."""
    notes, groups = memory.notes, memory.totals.groups
    base_sequence, base_image = memory.base or (memory.sequence, bytes(memory.totals.image))
    memory.sequence = max(memory.sequence, sequence)
    if sequence > base_sequence:
        if any(min(_gains(group, image, base_image)) < 0 for group in groups.values()):
            return False
        _add(memory, image, base_image)
        if memory.base:
            memory.base = sequence, image
            memory.recovered = image != base_image
            if notes.get("reset_without_fram"):
                # That volume came before the reset, so it is no part of this batch.
                for name, start in notes["batch_start"].items():
                    gains = _gains(groups[name], image, base_image)
                    notes["batch_start"][name] = [then + gain for then, gain in zip(start, gains)]
    notes["reset_without_fram"] = False
    return True


def _add(memory: "Memory", image: bytes, base_image: bytes) -> None:
    for group in memory.totals.groups.values():
        group.add(_gains(group, image, base_image))


def _gains(group: "Group", image: bytes, base_image: bytes) -> "list[int]":
    return [now - then for now, then in zip(group.values_in(image), group.values_in(base_image))]
