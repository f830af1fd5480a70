"""Counting with a plain pin interrupt, for a board that has nothing better."""

from time import ticks_diff, ticks_us

from machine import Pin

from caudal.drivers.counter import COUNT_MASK, Counter, filter_ceiling_hz

# The scheduler queues 8 interrupts for all pins and drops the rest, so two meters at this rate
# outlast a garbage collection by half. benchmarks/irq_counter.py measures where losses start.
CEILING_HZ = 100
_COLLECTION_US = 20_000
_LEAST_FILTER_US = 1000


class IrqCounter(Counter):
    def __init__(self, pin: Pin) -> None:
        super().__init__()
        self.ceiling_hz = CEILING_HZ
        self.capacity = 1  # while the flash is erased, a pin remembers one edge
        self._filter_us = 0
        self._high = pin.value()
        self._count = 0
        self._edge_us = self._change_us = ticks_us()
        self._pin = pin
        pin.irq(self._on_rise, Pin.IRQ_RISING)

    def set_filter(self, filter_us: float) -> None:
        # A handler runs too late to judge a short glitch, and would drop queued edges instead.
        self._filter_us = round(filter_us) if filter_us >= _LEAST_FILTER_US else 0
        if self._filter_us:
            # The handler reads the level when it runs, so each level must outlast a collection.
            self.ceiling_hz = filter_ceiling_hz(filter_us + _COLLECTION_US)
            self._pin.irq(self._on_change, Pin.IRQ_RISING | Pin.IRQ_FALLING)
        else:
            self.ceiling_hz = CEILING_HZ
            self._pin.irq(self._on_rise, Pin.IRQ_RISING)

    def _on_rise(self, _pin: Pin) -> None:
        self._edge_us = ticks_us()
        count = self._count
        self._count = count + 1 if count < COUNT_MASK else 0

    def _on_change(self, pin: Pin) -> None:
        """A contact bounces both ways: only the first change after a quiet low is a pulse."""
        now_us = ticks_us()
        if not self._high and not 0 <= ticks_diff(now_us, self._change_us) < self._filter_us:
            self._on_rise(pin)
        self._high = pin.value()
        self._change_us = now_us

    def read(self) -> None:
        while True:
            count = self._count
            self.edge_us = self._edge_us
            if count == self._count:
                break
        self.count = self.edge_count = count
