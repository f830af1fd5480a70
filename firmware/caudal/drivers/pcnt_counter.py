"""Counting on the ESP32's pulse counter, with edge times from a rationed pin interrupt."""

from time import ticks_diff, ticks_us

from esp32 import PCNT
from machine import Pin
from micropython import const

from caudal.drivers.counter import COUNT_MASK, Counter, filter_ceiling_hz

_MODULUS = const(32767)  # the unit goes to zero on reaching its limit, and never shows it
_CLOCKS_PER_US = const(80)
_MOST_FILTER_CLOCKS = const(1023)
_START_FILTER_US = const(2)
_LONGEST_STALL_S = 0.5  # a flash erase, and the cycle before it


class PcntCounter(Counter):
    """With a `gate` pin, an edge counts only while that pin is high."""

    def __init__(self, unit: int, pin: Pin, timed: bool = True, gate: "Pin | None" = None) -> None:
        super().__init__()
        self.capacity = _MODULUS - 1
        self.most_filter_us = _MOST_FILTER_CLOCKS / _CLOCKS_PER_US
        self._unit = PCNT(
            unit,
            pin=pin,
            rising=PCNT.INCREMENT,
            mode_pin=gate,
            mode_low=PCNT.HOLD if gate else PCNT.NORMAL,
            min=-_MODULUS,
            max=_MODULUS,
        )
        self.set_filter(_START_FILTER_US)
        self._unit.start()
        self._timed_pin = pin if timed else None
        self._armed_at: "int | None" = None  # the unit's value, while the interrupt is on
        self._raw = 0
        self._mark: "tuple[int, int] | None" = None
        self._taken_mark: "tuple[int, int] | None" = None
        self._on_edge_method = self._on_edge

    def set_filter(self, filter_us: float) -> None:
        self._filter_us = int(filter_us) + 1
        self._unit.init(filter=min(round(filter_us * _CLOCKS_PER_US), _MOST_FILTER_CLOCKS))
        self.ceiling_hz = min(filter_ceiling_hz(filter_us), _MODULUS / _LONGEST_STALL_S)

    def poll(self) -> None:
        # One edge a poll: an interrupt for every pulse would flood the scheduler's queue.
        if self._timed_pin and self._armed_at is None:
            self._armed_at = self._unit.value()
            self._timed_pin.irq(self._on_edge_method, Pin.IRQ_RISING)

    def _on_edge(self, pin: Pin) -> None:
        if self._armed_at is None:
            return  # queued before the interrupt was turned off
        # The interrupt has no filter: it can come before the unit counts, or for a mere glitch.
        called_us = ticks_us()
        while ticks_diff(ticks_us(), called_us) < self._filter_us:
            pass
        raw = self._unit.value()
        if raw != self._armed_at:
            # Count and time are taken together, so a late call errs by less than one period.
            self._mark = raw, called_us
            pin.irq(None)
            self._armed_at = None

    def read(self) -> None:
        mark = self._mark  # before the count, so that it is never the newer of the two
        raw = self._unit.value()
        self.count = (self.count + (raw - self._raw) % _MODULUS) & COUNT_MASK
        self._raw = raw
        if mark and mark is not self._taken_mark:
            self._taken_mark = mark
            self.edge_count = (self.count - (raw - mark[0]) % _MODULUS) & COUNT_MASK
            self.edge_us = mark[1]
