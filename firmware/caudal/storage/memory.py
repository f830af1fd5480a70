"""Keeps the totals and the rig's notes through any power cut.

FRAM takes the totals every cycle. Flash holds a copy, which stands in when FRAM is missing and
shows when it has been damaged. A sequence number says which of the two is newer.
"""

import json

from micropython import const

from caudal.storage import checked, flash
from caudal.storage.slots import SlotPair
from caudal.storage.totals import STREAMS, Totals, values_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.drivers.fram import Fram

_COPY = "/totals"
_FORMAT = const(1)
# One save in five minutes is about a million erases in ten years, spread over every free block.
FLASH_SAVE_S = const(300)
_MOST_CREDIT_S = const(12 * FLASH_SAVE_S)


class Memory:
    def __init__(self, fram: "Fram", used_before: bool) -> None:
        self.totals = Totals()
        # The selected product, where the batch began, the ends of the logs, and the like.
        self.notes: "dict[str, Any]" = {"revision": 0, "batch_start": {}, "damage": []}
        self.has_fram = False
        self.recovered = False  # FRAM came back with volume that the flash copy lacked
        self._totals_slots = SlotPair(fram, 0, 1024)
        self._notes_slots = SlotPair(fram, 2048, 2048)
        self._groups = tuple(self.totals.groups.values())
        self._sequence = self._copied_sequence = self._tended_sequence = 0
        # While FRAM has not been read since power-up: the sequence and image counted on from.
        self._base: "tuple[int, bytes] | None" = None
        self._credit_s = _MOST_CREDIT_S
        self._unsaved_s = 0
        self._seconds = 0

        found = self._load_copy()
        self._attach()
        if not self.has_fram:
            self._base = self._base or (self._sequence, bytes(self.totals.image))
            if not found and (used_before or flash.size(_COPY)):
                self.report_damage("totals_damaged")
        if not found:
            self.save_copy()

    def batch(self, stream: str) -> "list[int]":
        values = self.totals.groups[stream].values
        start = self.notes["batch_start"].get(stream)
        return [max(0, now - then) for now, then in zip(values, start)] if start else values

    def reset_batch(self) -> None:
        self.notes["batch_start"] = {name: self.totals.groups[name].values for name in STREAMS}
        self.notes["reset_without_fram"] = self._base is not None
        self.save_notes(copy=True)

    def report_damage(self, alarm: str) -> None:
        if alarm not in self.notes["damage"]:
            self.notes["damage"].append(alarm)

    def save_totals(self) -> None:
        changed = []
        for group in self._groups:
            if group.stale_slots:
                group.stale_slots -= 1
                changed.append(group.span)
        if changed:
            self._sequence += 1
            if self.has_fram:
                try:
                    self._totals_slots.write(self._sequence, self.totals.image, changed)
                except OSError:
                    self.has_fram = False

    def save_notes(self, copy: bool = False) -> None:
        """`copy` is for a change that must also hold if FRAM is missing or fails later."""
        self.notes["revision"] += 1
        if self.has_fram:
            try:
                self._write_notes()
            except OSError:
                self.has_fram = False
        if copy:
            self.save_copy()

    def save_copy(self) -> None:
        base = self._base
        copy = {
            "format": _FORMAT,
            "sequence": self._sequence,
            "totals": self.totals.image.hex(),
            "base": base and (base[0], base[1].hex()),
            "notes": self.notes,
        }
        flash.replace(_COPY, checked.to_line(checked.compact(copy).encode()))
        self._copied_sequence = self._sequence
        self._unsaved_s = 0

    def tend_fram(self) -> None:
        """Once a second: look for a missing FRAM, or check and refresh a present one."""
        self._seconds += 1
        if not self.has_fram:
            self._attach()
            return
        # Only changed groups are written, so a flipped bit in a quiet one would stay for ever.
        group = self._groups[self._seconds % len(self._groups)]
        try:
            for _ in range(2):
                if not any(each.stale_slots for each in self._groups):
                    self._totals_slots.write(self._sequence, self.totals.image, (group.span,))
                else:
                    group.stale_slots = 2
            self._totals_slots.confirm()
        except OSError:
            self.has_fram = False

    def copy_is_due(self) -> bool:
        """Once a second. A copy is made when the flow stops, as often as the flash can bear."""
        at_rest = self._sequence == self._tended_sequence
        self._tended_sequence = self._sequence
        self._credit_s = min(self._credit_s + 1, _MOST_CREDIT_S)
        if self._sequence == self._copied_sequence:
            return False
        self._unsaved_s += 1
        overdue = not self.has_fram and self._unsaved_s >= FLASH_SAVE_S
        if not (at_rest or overdue) or self._credit_s < FLASH_SAVE_S:
            return False
        self._credit_s -= FLASH_SAVE_S
        return True

    def _load_copy(self) -> bool:
        try:
            copy = checked.from_line(flash.read(_COPY))
        except (OSError, ValueError):
            return False
        self.totals.add_image(bytes.fromhex(copy["totals"]))
        self._sequence = self._copied_sequence = copy["sequence"]
        self._base = copy["base"] and (copy["base"][0], bytes.fromhex(copy["base"][1]))
        self.notes = copy["notes"]
        for group in self._groups:
            group.stale_slots = 0
        return True

    def _attach(self) -> None:
        try:
            stored = self._totals_slots.read()
            stored_notes = self._notes_slots.read()
            is_new = self._totals_slots.was_never_written()
        except OSError:
            return
        if stored_notes:
            self._merge_notes(json.loads(stored_notes[1]))
        if stored:
            self._merge_totals(*stored)
        elif self.notes.get("fram_in_use") or not is_new:
            self.report_damage("totals_damaged")
        if self._base:
            # Flash first: were FRAM first, a power cut here would add the same volume twice.
            self._base = None
            self._sequence += 1
            self.save_copy()
        try:
            # The sequence rises, or the slot that the next cycle replaces could be the newer.
            for _ in range(2):
                self._sequence += 1
                self._totals_slots.write(self._sequence, self.totals.image)
            self._totals_slots.confirm()
            self.notes["fram_in_use"] = True
            self.notes["revision"] += 1
            self._write_notes()
        except OSError:
            return
        self.has_fram = True

    def _merge_notes(self, stored: "dict[str, Any]") -> None:
        ours = self.notes
        if self._base:
            # Ours hold the operator's latest choices, unless the flash was new.
            for key, value in stored.items():
                ours[key] = ours.get(key) or value
            ours["revision"] = max(ours["revision"], stored["revision"])
        elif stored["revision"] > ours["revision"]:
            ours.update(stored)

    def _merge_totals(self, sequence: int, image: bytes) -> None:
        base_sequence, base_image = self._base or (self._sequence, bytes(self.totals.image))
        if sequence > base_sequence:
            self.totals.add_image(image, base_image)
            self.recovered = self._base is not None and image != base_image
            if self._base and self.notes.get("reset_without_fram"):
                # That volume came before the reset, so it is no part of this batch.
                for name, start in self.notes["batch_start"].items():
                    group = self.totals.groups[name]
                    self.notes["batch_start"][name] = [
                        then + now - base
                        for then, now, base in zip(
                            start, values_in(image, group), values_in(base_image, group)
                        )
                    ]
        self.notes["reset_without_fram"] = False
        self._sequence = max(self._sequence, sequence)

    def _write_notes(self) -> None:
        self._notes_slots.write(self.notes["revision"], checked.compact(self.notes).encode())
