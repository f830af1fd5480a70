"""A table on flash, searched in place: checked lines of [name, value], in the order of the names.

The order ignores case. However long the table is, one line at a time is in the heap.
"""

from caudal.storage import checked
from caudal.storage.configuration import folded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Order = tuple[bytes, str]

_WALK_BYTES = 512


def order(name: str) -> "Order":
    return folded(name), name


class SortedLines:
    """`file` is open. A damaged line is reported and passed over. `pause` lets the cycle run."""

    def __init__(
        self, file: "Any", start: int, pause: "Callable[[], None]", damaged: "Callable[[], None]"
    ) -> None:
        self._file, self._start = file, start
        self._pause, self._damaged = pause, damaged

    def first_from(self, place: "Order") -> "tuple[Any, int, int]":
        """The first entry at or after `place`, or None; and the span that ends with its line."""
        low, high = self._start, self._file.seek(0, 2)
        while low < high:
            middle = low if high - low < _WALK_BYTES else (low + high) // 2
            self._pause()
            self._file.seek(middle - (middle > low))
            if middle > low:
                self._file.readline()
            entry = self._next_entry()
            if entry and order(entry[0]) < place:
                low = self._file.tell()
            else:
                high = middle
        self._file.seek(low)
        entry = self._next_entry()
        return entry, low, self._file.tell()

    def _next_entry(self) -> "Any":
        while line := self._file.readline():
            try:
                name, value = checked.from_line(line)
                if isinstance(name, str) and isinstance(value, dict):
                    return [name, value]
            except (ValueError, TypeError):
                pass
            self._damaged()
        return None
