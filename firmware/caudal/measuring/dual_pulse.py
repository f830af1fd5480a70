"""The master's second pick-up, B, a quarter of a period behind A: it checks and never corrects.

A third counter takes the edges of A that come while B is high, which is reverse flow.
"""

from micropython import const

from caudal.drivers.counter import COUNT_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from caudal.drivers.counter import Counter

_ALARM_CYCLES = const(50)  # long enough to be read, for a single pulse too


class DualPulse:
    def __init__(self, counters: "Mapping[str, Counter]", from_start: bool) -> None:
        self._a = counters["master"]
        b = self._b = counters["master_b"]
        reverse = self._reverse = counters["master_reverse"]
        if not from_start:
            b.read()
            reverse.read()
        self._b_count, self._reverse_count = b.count, reverse.count
        # Healthy pick-ups alternate, so A − B takes two neighbouring values. These bound the
        # lower of the two: unknown at first, and narrowed by each snapshot.
        self._lead = 0
        self._bounds: "tuple[int, int] | None" = None
        self._b_credit = 0
        self.is_reverse = False
        self._mismatch_cycles = self._reverse_cycles = 0
        self.missing = self.extra = self.reverse = 0
        self.alarms: "tuple[str, ...]" = ()

    def split(self, a_pulses: int) -> int:
        """How many of this cycle's pulses went forward. Call it just after reading A."""
        a, b = self._a, self._b
        a_count = a.count
        b.read()
        self._reverse.read()
        # A again: B was read between the two, however fast the pulses come.
        a.read()
        a_since = (a.count - a_count) & COUNT_MASK
        b_pulses = (b.count - self._b_count) & COUNT_MASK
        self._b_count = b.count

        # A pick-up B stuck high must not turn forward flow into reverse, so B has to pulse too.
        gated = (self._reverse.count - self._reverse_count) & COUNT_MASK
        credit = max(0, self._b_credit + b_pulses - max(0, a_pulses - gated - 1))
        self.reverse = min(gated, a_pulses, credit)
        early = min(gated - min(gated, a_pulses), a_since)  # these belong to the next cycle
        self._reverse_count = (self._reverse.count - early) & COUNT_MASK
        self._b_credit = min(credit - self.reverse, a_since + 1)

        self._compare(a_pulses, b_pulses, a_since)
        self._reverse_cycles = _count_down(self._reverse_cycles, self.reverse)
        self._mismatch_cycles = _count_down(self._mismatch_cycles, self.missing + self.extra)
        self.alarms = ("reverse_flow",) if self._reverse_cycles else ()
        if self._mismatch_cycles:
            self.alarms += ("pulse_mismatch",)
        return a_pulses - self.reverse

    def _compare(self, a_pulses: int, b_pulses: int, a_since: int) -> None:
        self._lead += a_pulses - b_pulses
        seen_low, seen_high = self._lead - 1, self._lead + a_since
        low, high = self._bounds or (seen_low, seen_high)
        if a_pulses and (bool(self.reverse) != self.is_reverse or 0 < self.reverse < a_pulses):
            self.is_reverse = bool(self.reverse)
            low, high = low - 1, high + 1  # turning round can skip an edge of either
        self.extra = max(0, seen_low - high)
        self.missing = max(0, low - seen_high)
        shift = self.extra - self.missing
        self._bounds = max(low + shift, seen_low), min(high + shift, seen_high)


def _count_down(cycles: int, happened: int) -> int:
    return _ALARM_CYCLES if happened else max(0, cycles - 1)
