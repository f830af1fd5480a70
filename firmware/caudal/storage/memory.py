"""Keeps the totals and the rig's notes through any power cut.

FRAM takes the totals every cycle. Flash holds a copy, which stands in when FRAM is missing and
shows when it has been damaged. A sequence number says which of the two is newer.
"""

from micropython import const

from caudal.storage import checked, flash
from caudal.storage.paths import TOTALS_COPY
from caudal.storage.slots import SlotPair
from caudal.storage.totals import STREAMS, Totals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.drivers.fram import Fram

FORMAT = const(1)
# One save in five minutes is about a million in ten years, spread over every free block.
FLASH_SAVE_S = const(300)
_MOST_CREDIT_S = const(12 * FLASH_SAVE_S)
_OLDEST_COPY_S = const(3600)  # with FRAM, in a flow that never stops
_RETRY_S = const(5)


class Memory:
    """`recovery` reads it back, at power-up and whenever a missing FRAM answers again."""

    def __init__(self, fram: "Fram") -> None:
        self.totals = Totals()
        # The selected product, where the batch began, the ends of the logs, and the like.
        self.notes: "dict[str, Any]" = {"revision": 0, "batch_start": {}, "damage": []}
        self.has_fram = False
        self.recovered = False  # FRAM came back with volume that the flash copy lacked
        self.later_formats: "set[str]" = set()  # what a later version wrote, and is left alone
        self.totals_slots = SlotPair(fram, 0, 1024)
        self.notes_slots = SlotPair(fram, 2048, 2048)
        self.sequence = self.copied_sequence = 0
        # While FRAM has not been read since power-up: the sequence and image counted on from.
        self.base: "tuple[int, bytes] | None" = None
        self.fram = fram
        self._groups = sorted(self.totals.groups.values(), key=lambda group: group.span)
        self._credit_s = _MOST_CREDIT_S
        self._tended_sequence = self._unsaved_s = self._seconds = 0

    def alarms(self) -> "tuple[str, ...]":
        return tuple(self.notes["damage"]) + (() if self.has_fram else ("no_fram",))

    def batch(self, stream: str) -> "list[int]":
        values = self.totals.groups[stream].values
        start = self.notes["batch_start"].get(stream)
        return [max(0, now - then) for now, then in zip(values, start)] if start else values

    def reset_batch(self) -> None:
        self.notes["batch_start"] = {name: self.totals.groups[name].values[:] for name in STREAMS}
        self.notes["reset_without_fram"] = self.base is not None
        self.notes["reset_at"] = self.notes.get("events")
        self.save_notes(copy=True)

    def report_damage(self, alarm: str) -> None:
        if alarm not in self.notes["damage"]:
            self.notes["damage"].append(alarm)
            self.save_notes(copy=True)  # before the mending removes the evidence

    def save_totals(self) -> None:
        changed = self._take()
        if changed:
            self.sequence += 1
            if self.has_fram:
                try:
                    self.totals_slots.write(self.sequence, self.totals.image, changed)
                except OSError:
                    self.has_fram = False

    def _take(self) -> "list[tuple[int, int]]":
        """The spans that the older slot lacks. Neighbours are joined, to share one transfer."""
        spans: "list[tuple[int, int]]" = []
        for group in self._groups:
            if group.stale_slots:
                group.stale_slots -= 1
                if spans and spans[-1][1] == group.span[0]:
                    spans[-1] = spans[-1][0], group.span[1]
                else:
                    spans.append(group.span)
        return spans

    def save_notes(self, copy: bool = False) -> None:
        """`copy` is for a change that must also hold if FRAM fails later."""
        self.notes["revision"] += 1
        if self.has_fram:
            try:
                self.notes_slots.write(self.notes["revision"], checked.compact(self.notes).encode())
            except OSError:
                self.has_fram = False
        if copy or not self.has_fram:
            try:
                self.save_copy()
            except OSError:
                # The change holds all the same. The next copy retries, and raises the alarm.
                self.copied_sequence = -1

    def save_copy(self) -> None:
        base = self.base
        copy = {
            "format": FORMAT,
            "sequence": self.sequence,
            "totals": self.totals.image.hex(),
            "base": base and (base[0], base[1].hex()),
            "notes": self.notes,
        }
        flash.replace(TOTALS_COPY, checked.line_of(copy))
        self.copied_sequence = self.sequence
        self._unsaved_s = 0

    def tend_fram(self) -> bool:
        """Once a second: check and refresh a present FRAM. True if a missing one answers again."""
        self._seconds += 1
        try:
            if self.has_fram:
                self._refresh(self._groups[self._seconds % len(self._groups)])
                self.totals_slots.confirm()
                self.notes_slots.confirm()
            elif not self._seconds % _RETRY_S:
                self.fram.read(0, 1)
                return True
        except OSError:
            self.has_fram = False
        return False

    def _refresh(self, group: "Any") -> None:
        """Only changed groups are written, so a flipped bit in a quiet one would stay for ever."""
        if any(each.stale_slots for each in self._groups):
            # The cycle is writing, and would take 1.5 ms longer for this group: so look first.
            if not (group.stale_slots or self.totals_slots.holds(self.totals.image, group.span)):
                group.stale_slots = 2
            return
        for _ in range(2):
            self.totals_slots.write(self.sequence, self.totals.image, (group.span,))

    def copy_is_due(self) -> bool:
        """Once a second. A copy is made when the flow stops, as often as the flash can bear."""
        at_rest = self.sequence == self._tended_sequence
        self._tended_sequence = self.sequence
        self._credit_s = min(self._credit_s + 1, _MOST_CREDIT_S)
        if self.sequence == self.copied_sequence:
            return False
        self._unsaved_s += 1
        overdue = self._unsaved_s >= (_OLDEST_COPY_S if self.has_fram else FLASH_SAVE_S)
        if not (at_rest or overdue) or self._credit_s < FLASH_SAVE_S:
            return False
        self._credit_s -= FLASH_SAVE_S
        return True
