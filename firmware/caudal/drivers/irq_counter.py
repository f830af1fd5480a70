"""Counting with a plain pin interrupt, for a board that has nothing better."""

from time import ticks_diff, ticks_us

from machine import Pin

from caudal.drivers.counter import COUNT_MASK, Counter, filter_ceiling_hz

# The scheduler queues 8 interrupts for all pins and drops the rest, so two meters at this rate
# just outlast a garbage collection. `make bench` measures where the losses start.
CEILING_HZ = 200


class IrqCounter(Counter):
    def __init__(self, pin: Pin) -> None:
        super().__init__()
        self.ceiling_hz = CEILING_HZ
        self._filter_us = 0
        self._high = pin.value()
        self._count = 0
        self._edge_us = self._change_us = ticks_us()
        self._pin = pin
        pin.irq(self._on_rise, Pin.IRQ_RISING)

    def set_filter(self, filter_us: float) -> None:
        self.ceiling_hz = min(CEILING_HZ, filter_ceiling_hz(filter_us))
        # A handler runs too late to judge a short glitch, and would drop queued edges instead.
        self._filter_us = round(filter_us) if filter_us >= 1000 else 0
        if self._filter_us:
            self._pin.irq(self._on_change, Pin.IRQ_RISING | Pin.IRQ_FALLING)
        else:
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
