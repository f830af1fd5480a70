"""Counting on the RP2040 or RP2350 with no help from the processor.

A state machine filters the pin and pushes its count at each rising edge. One DMA channel copies
that count to RAM and starts a second, which copies the microsecond timer into a ring and restarts
the first. Each restart reloads the channel's transfer count, so neither ever runs out.
"""

from array import array
from time import ticks_diff

from machine import Pin, freq, mem32
from micropython import const
from rp2 import DMA, StateMachine
from uctypes import addressof

from caudal.drivers.counter import COUNT_MASK, Counter, filter_ceiling_hz

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.drivers.counter import Gate

_PIO0_RXF0 = const(0x50200020)
_PIO0_SM0_CLKDIV = const(0x502000C8)
_SM_STRIDE = const(0x18)
_DREQ_PIO0_RX0 = const(4)
_TIMERAWL = const(0x28)
_MOST_DIVIDER_256THS = const(0xFFFFFF)
_RING_BITS = const(8)
_RING_BYTES = const(1 << _RING_BITS)
_RING_WORDS = const(_RING_BYTES // 4)
_FILTER_CLOCKS = const(16)  # eight samples of two instructions
_START_FILTER_US = const(2)

_programs: "dict[bool, Any]" = {}
# A ring for each of the four machines, and room to align them: DMA wraps only on such an address.
_times = array("I", bytes(5 * _RING_BYTES))


def _program(gated: bool) -> "Any":
    if gated not in _programs:
        from caudal.drivers.pio_program import assemble

        _programs[gated] = assemble(gated)
    return _programs[gated]


class PioCounter(Counter):
    """With `gated`, an edge counts only while the next pin up is high.

    `timer_base` is the RP2040's by default. The chips agree on every other address used here.
    """

    has_gate = True

    def __init__(
        self, unit: int, pin: Pin, gated: bool = False, timer_base: int = 0x40054000
    ) -> None:
        super().__init__()
        slowest_us = _MOST_DIVIDER_256THS / 256 * _FILTER_CLOCKS / (freq() / 1e6)
        self.most_filter_us = min(self.most_filter_us, slowest_us)
        self._unit = unit
        self.pin, self.timer_at = pin, timer_base + _TIMERAWL
        self.published = array("I", [0])
        offset = -addressof(_times) % _RING_BYTES + unit * _RING_BYTES
        self._first = offset // 4

        machine = StateMachine(unit, _program(gated), in_base=pin, jmp_pin=pin)
        self.set_filter(_START_FILTER_US)
        # Kept, because a collected channel is closed.
        channels: "Any" = DMA(), DMA()
        counts, times = self._channels = channels
        times.config(
            read=self.timer_at,
            write=addressof(_times) + offset,
            count=1,
            ctrl=times.pack_ctrl(
                inc_read=False, ring_size=_RING_BITS, ring_sel=True, chain_to=counts.channel
            ),
        )
        counts.config(
            read=_PIO0_RXF0 + 4 * unit,
            write=self.published,
            count=1,
            ctrl=counts.pack_ctrl(
                inc_read=False,
                inc_write=False,
                treq_sel=_DREQ_PIO0_RX0 + unit,
                chain_to=times.channel,
            ),
            trigger=True,
        )
        machine.active(1)

    def set_filter(self, filter_us: float) -> None:
        # Initialising the machine again would clear its count; its clock can change as it runs.
        divider_256ths = round(freq() / 1e6 * filter_us * 256 / _FILTER_CLOCKS)
        self.divider_256ths = min(max(divider_256ths, 0x100), _MOST_DIVIDER_256THS)
        mem32[_PIO0_SM0_CLKDIV + _SM_STRIDE * self._unit] = self.divider_256ths << 8
        self.ceiling_hz = filter_ceiling_hz(filter_us)

    def read(self) -> None:
        edge_us = None
        while edge_us is None:
            count = self.published[0] & COUNT_MASK
            edge_us = self._time_of(count)
        self.count = self.edge_count = count
        self.edge_us = edge_us

    def gate(self, detectors: "PioCounter", active: int, debounce_us: int) -> "Gate":
        from caudal.drivers.pio_gate import PioGate

        return PioGate(self, detectors.pin, active, debounce_us)

    def period_us(self, periods: int) -> float:
        periods = min(periods, _RING_WORDS // 2)
        earlier_us = self._time_of(self.edge_count - periods)
        return 0.0 if earlier_us is None else ticks_diff(self.edge_us, earlier_us) / periods

    def _time_of(self, count: int) -> "int | None":
        """None if newer edges have gone round the ring and overwritten it."""
        time_us = _times[self._first + (count - 1) % _RING_WORDS] & COUNT_MASK
        return time_us if (self.published[0] - count) & COUNT_MASK < _RING_WORDS - 1 else None
