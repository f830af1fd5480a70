"""A counter's snapshots as pulses a cycle and a rate. The rate never gates the count."""

from time import ticks_diff, ticks_us

from micropython import const

from caudal.drivers.counter import COUNT_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.drivers.counter import Counter

_STOPPED_AFTER_PERIODS = const(3)
_STALL_US = const(150_000)
_OLDEST_EDGE_US = const(40_000_000)  # four periods at 0.1 Hz, and far short of the tick's wrap


class PulseInput:
    def __init__(self, counter: "Counter") -> None:
        self.counter = counter
        self.is_lent = False  # to a prover's detectors, whose signals are no volume
        self.rate_hz = 0.0
        self.timed_edges = 0  # how far the timed edge moved in this cycle
        self.too_fast = self.was_detached = False
        self._count = counter.count
        self._edge_count = counter.edge_count
        self._edge_us: "int | None" = None
        self._read_us = ticks_us()

    def take(self, now_us: int) -> int:
        """The pulses since the last call."""
        counter = self.counter
        counter.read()
        if self.is_lent:
            self._count, self._edge_count = counter.count, counter.edge_count
        pulses = (counter.count - self._count) & COUNT_MASK
        edges = (counter.edge_count - self._edge_count) & COUNT_MASK
        before_hz = self.rate_hz
        if edges:
            self._measure(edges)
        elif self._edge_us is not None:
            self._wait(ticks_diff(now_us, self._edge_us))
        self._judge(now_us, before_hz)
        self.timed_edges = edges
        self._count = counter.count
        self._read_us = now_us
        return pulses

    def _wait(self, age_us: int) -> None:
        if age_us * self.rate_hz > _STOPPED_AFTER_PERIODS * 1e6:
            self.rate_hz = 0.0
        if age_us > _OLDEST_EDGE_US:
            self.rate_hz, self._edge_us = 0.0, None

    def _judge(self, now_us: int, before_hz: float) -> None:
        """Whether pulses may have been lost."""
        counter = self.counter
        waited_us = ticks_diff(now_us, self._read_us)
        self.too_fast = self.rate_hz > counter.ceiling_hz
        if waited_us > _STALL_US and before_hz * waited_us > counter.capacity * 1e6:
            self.too_fast = True
        # While its interrupt is masked, a pin remembers one edge.
        if counter.masked_us:
            self.too_fast |= max(before_hz, self.rate_hz) * counter.masked_us > 1e6
            counter.masked_us = 0
        self.was_detached = counter.was_detached
        if self.was_detached:
            counter.was_detached = False

    def _measure(self, edges: int) -> None:
        counter = self.counter
        span_us: float = 0
        if edges > 1 and not self.timed_edges:
            # From rest, the time since the last edge is mostly the pause.
            span_us = edges * counter.period_us(edges - 1)
        if not span_us:
            if self._edge_us is not None and (self.timed_edges or edges <= 2):
                span_us = ticks_diff(counter.edge_us, self._edge_us)
            elif edges > 1:
                span_us = ticks_diff(counter.edge_us, self._read_us)
        self.rate_hz = edges * 1e6 / span_us if span_us > 0 else 0.0
        self._edge_count = counter.edge_count
        self._edge_us = counter.edge_us
