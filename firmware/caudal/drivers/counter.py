"""What every pulse counter offers. Counters run freely and are never cleared."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    class Gate(Protocol):
        """A detector signals at its first contact, and not again until the detectors rest."""

        def take(self) -> tuple[int, int, int] | None:
            """The oldest signal's time, with the time and count of the pulse that followed it."""

        def is_active(self) -> bool:
            """Whether a detector is pressed now."""

        def close(self) -> None: ...


COUNT_MASK = 0x3FFFFFFF  # the largest integer that MicroPython holds without allocating


class Counter:
    """`read` takes a snapshot. Counts wrap at COUNT_MASK, and times as `ticks_us` does."""

    uses_interrupts = False  # to count, so that it is deaf while the flash is erased
    has_gate = False

    def __init__(self) -> None:
        self.count = 0
        # The newest edge whose time is known, and the count that it made.
        self.edge_count = 0
        self.edge_us = 0
        # Pulses may be lost above this rate, or if this many arrive between two reads.
        self.ceiling_hz = 0.0
        self.capacity = COUNT_MASK
        self.most_filter_us = 8000.0
        # Set by a counter that could not listen for a while; cleared by whoever judges the loss.
        self.masked_us = 0
        self.was_detached = False

    def read(self) -> None:
        raise NotImplementedError

    def set_filter(self, filter_us: float) -> None:
        """Ignore levels that last less than this, without losing the count."""
        raise NotImplementedError

    def period_us(self, periods: int) -> float:
        """The mean of up to this many periods before the timed edge, or 0 if none is known."""
        return 0.0

    def gate(self, detectors: "Any", active: int, debounce_us: int) -> "Gate":
        """Time a prover's detectors, on that counter's pin, against this one's pulses."""
        raise NotImplementedError

    def poll(self) -> None:
        """Called between cycles, for a counter that needs tending."""


def filter_ceiling_hz(filter_us: float) -> float:
    """A square wave passes to 1/(2.7·filter); this leaves room for an uneven one."""
    return 250_000 / filter_us
