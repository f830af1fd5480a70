"""Reading the totals back from flash and FRAM, and settling which of the two to believe."""

import json

from caudal.storage import checked, flash
from caudal.storage.paths import EVENTS, TOTALS_COPY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.memory import Memory
    from caudal.storage.totals import Group


def restore(memory: "Memory") -> None:
    found = _load_copy(memory)
    attach_fram(memory)
    if not memory.has_fram:
        memory.base = memory.base or (memory.sequence, bytes(memory.totals.image))
        # The copy is written before the first event, so a trail without one has lost it.
        if not found and (flash.exists(EVENTS) or flash.size(TOTALS_COPY)):
            memory.report_damage("totals_damaged")
    if not found:
        memory.save_copy()


def _load_copy(memory: "Memory") -> bool:
    try:
        copy = checked.from_line(flash.read(TOTALS_COPY))
    except (OSError, ValueError):
        return False
    _add(memory, bytes.fromhex(copy["totals"]), b"")
    memory.sequence = memory.copied_sequence = copy["sequence"]
    memory.base = copy["base"] and (copy["base"][0], bytes.fromhex(copy["base"][1]))
    memory.notes = copy["notes"]
    return True


def attach_fram(memory: "Memory") -> None:
    try:
        stored = memory.totals_slots.read()
        stored_notes = memory.notes_slots.read()
        is_new = memory.totals_slots.was_never_written()
    except OSError:
        return
    if stored_notes:
        _merge_notes(memory, json.loads(stored_notes[1]))
    if stored:
        _merge_totals(memory, *stored)
    elif memory.notes.get("fram_in_use") or not is_new:
        memory.report_damage("totals_damaged")
    if memory.base:
        # Flash first: were FRAM first, a power cut here would add the same volume twice.
        memory.base = None
        memory.sequence += 1
        memory.save_copy()
    try:
        for _ in range(2):
            memory.totals_slots.write(memory.sequence, memory.totals.image)
        memory.totals_slots.confirm()
    except OSError:
        return
    for group in memory.totals.groups.values():
        group.stale_slots = 0
    memory.has_fram = memory.notes["fram_in_use"] = True
    memory.save_notes()


def _merge_notes(memory: "Memory", stored: "dict[str, Any]") -> None:
    ours = memory.notes
    if memory.base:
        # Ours hold the operator's latest choices, unless the flash was new.
        for key, value in stored.items():
            ours[key] = ours.get(key) or value
        ours["revision"] = max(ours["revision"], stored["revision"])
    elif stored["revision"] > ours["revision"]:
        ours.update(stored)


def _merge_totals(memory: "Memory", sequence: int, image: bytes) -> None:
    notes = memory.notes
    base_sequence, base_image = memory.base or (memory.sequence, bytes(memory.totals.image))
    if sequence > base_sequence:
        _add(memory, image, base_image)
        memory.recovered = memory.base is not None and image != base_image
        if memory.base and notes.get("reset_without_fram"):
            # That volume came before the reset, so it is no part of this batch.
            for name, start in notes["batch_start"].items():
                gains = _gains(memory.totals.groups[name], image, base_image)
                notes["batch_start"][name] = [then + gain for then, gain in zip(start, gains)]
    notes["reset_without_fram"] = False
    memory.sequence = max(memory.sequence, sequence)


def _add(memory: "Memory", image: bytes, base_image: bytes) -> None:
    for group in memory.totals.groups.values():
        group.add(_gains(group, image, base_image))


def _gains(group: "Group", image: bytes, base_image: bytes) -> "list[int]":
    return [now - then for now, then in zip(group.values_in(image), group.values_in(base_image))]
