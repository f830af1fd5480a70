"""The emulated Pico's heap, looked at from outside, so that a look takes it no time and no heap.

Each look finds what a collection would keep, the way MicroPython's collector does: any word that
could point to a block keeps that block.
"""

from typing import Any

import numpy as np

RAM = 0x2000_0000
_BLOCK_BYTES = 16
_FREE, _TAIL = 0, 2  # of a block's two bits in the allocation table; the other two are heads
_STATE_WORDS = 400  # the interpreter's own pointers lie just before the heap's description
_STACK_POINTER = 13
_EVERY_NS = 12_000_000


def description_at(words: Any) -> int:
    """The word of RAM that starts the heap's: its table's address and length, another, two ends."""
    return next(
        at
        for at in range(len(words))
        if words[at] > RAM and 0 < words[at + 4] - words[at + 3] == 64 * words[at + 1]
    )


class LiveHeap:
    def __init__(self, mcu: Any) -> None:
        self._mcu = mcu
        words = self._words()
        self._at = description_at(words)
        self._table, self._table_bytes, _, self._start, self._end = words[self._at : self._at + 5]
        self._least_free_bytes = self.free_bytes()
        self._alarm = mcu.clock.create_alarm(self._look)
        self._look()

    def least_free_bytes(self) -> int:
        """Since the last time that it was asked."""
        least, self._least_free_bytes = self._least_free_bytes, self.free_bytes()
        return least

    def _look(self) -> None:
        if not self._mcu.core.waiting:
            self._least_free_bytes = min(self._least_free_bytes, self.free_bytes())
        self._alarm.schedule(_EVERY_NS)

    def _words(self) -> Any:
        return np.frombuffer(self._mcu.sram, "<u4").astype(np.int64)

    def free_bytes(self) -> int:
        words, registers = self._words(), list(self._mcu.core.registers)
        table = np.frombuffer(self._mcu.sram, "u1", self._table_bytes, self._table - RAM)
        kinds = np.stack([table >> shift & 3 for shift in (0, 2, 4, 6)], 1).ravel()
        heads = np.maximum.accumulate(np.where(kinds == _TAIL, 0, np.arange(len(kinds))))

        def pointers_in(values: Any) -> tuple[Any, Any]:
            """Where each lies, and the block that it points to."""
            offsets = values - self._start
            at = np.flatnonzero((offsets >= 0) & (values < self._end) & (offsets % 16 == 0))
            return at, offsets[at] // _BLOCK_BYTES

        stack = words[(registers[_STACK_POINTER] - RAM) // 4 :]
        roots = np.concatenate([words[self._at - _STATE_WORDS : self._at], stack, registers])
        at, targets = pointers_in(words[(self._start - RAM) // 4 : (self._end - RAM) // 4])
        sources, is_head = heads[at * 4 // _BLOCK_BYTES], kinds % 2 == 1
        kept = np.zeros(len(kinds), bool)
        found = pointers_in(roots)[1]
        while len(found := found[is_head[found] & ~kept[found]]):
            kept[found] = True
            found = targets[kept[sources]]
        return int(_BLOCK_BYTES * np.count_nonzero((kinds == _FREE) | ~kept[heads]))
