"""What the Pico's gate makes of a prover's detectors, for the targets that have no PIO."""

from collections import deque

from caudal_host.sim.chips.pulse_train import PulseTrain


class DetectorGate:
    """Call `advance` before either train changes its rate."""

    def __init__(
        self, meter: PulseTrain, detectors: PulseTrain, active: bool, debounce_ns: int, now_ns: int
    ) -> None:
        # Each has a detector's time, and the time and the count of the meter's next pulse.
        self.signals: deque[tuple[int, int, int]] = deque()
        self._meter, self._detectors = meter, detectors
        self._active, self._debounce_ns = active, debounce_ns
        self._now_ns = self._resting_since_ns = now_ns
        self._contact_ns: int | None = None  # while the next pulse is awaited

    def advance(self, until_ns: int) -> None:
        while True:
            train = self._detectors if self._contact_ns is None else self._meter
            change_ns = train.next_change_ns(self._now_ns)
            if change_ns is None or change_ns > until_ns:
                break
            self._now_ns, is_high = change_ns, train.is_high(change_ns)
            if self._contact_ns is None:
                self._watch_detectors(is_high == self._active)
            elif is_high:
                self.signals.append((self._contact_ns, change_ns, train.rises(change_ns)[0]))
                self._contact_ns, self._resting_since_ns = None, change_ns
        self._now_ns = max(self._now_ns, until_ns)

    def _watch_detectors(self, is_active: bool) -> None:
        if not is_active:
            self._resting_since_ns = self._now_ns
        elif self._now_ns - self._resting_since_ns >= self._debounce_ns:
            self._contact_ns = self._now_ns
