"""A pick-up's square wave, worked out from its phase rather than edge by edge."""

from collections.abc import Sequence
from math import floor

# An edge that falls exactly at the end of a row belongs to that row, despite rounding.
_NUDGE = 1e-7


class PulseTrain:
    """High for the first half of each period. A negative rate is reverse flow."""

    def __init__(self, phase: float = 0.0) -> None:
        self.rate_hz = 0.0
        self._start_ns = 0
        self._phase = phase % 1
        self._rises = 0
        self._last_rise_ns = 0
        self._levels: list[tuple[int, bool]] = []

    def set_rate(self, now_ns: int, rate_hz: float) -> None:
        self._rises, self._last_rise_ns = self.rises(now_ns)
        self._phase = (self._position(now_ns) + _NUDGE) % 1 - _NUDGE
        self._start_ns, self.rate_hz, self._levels = now_ns, rate_hz, []

    def set_levels(self, now_ns: int, levels: Sequence[tuple[float, bool]]) -> None:
        """A switch in place of the pick-up: its level now, and each later change."""
        self.set_rate(now_ns, 0.0)
        self._levels = [(now_ns + max(round(at_s * 1e9), 1), is_high) for at_s, is_high in levels]
        self._levels[0] = now_ns, levels[0][1]

    def slip(self, pulses: int) -> None:
        """Spurious pulses, or lost ones if negative."""
        self._rises += pulses

    def rises(self, now_ns: int) -> tuple[int, int]:
        """How many rising edges there have been, and when the last one was."""
        if self._levels:
            times = [at_ns for at_ns, is_high in self._levels[1:] if is_high and at_ns <= now_ns]
            return self._rises + len(times), max(times, default=self._last_rise_ns)
        # Going backwards, the wave rises where it would have fallen.
        offset, sign = (0.0, 1) if self.rate_hz >= 0 else (0.5, -1)
        first = floor(sign * (self._phase - offset) + _NUDGE)
        last = floor(sign * (self._position(now_ns) - offset) + _NUDGE)
        if last == first:
            return self._rises, self._last_rise_ns
        return self._rises + last - first, self._time_of(sign * last + offset)

    def is_high(self, now_ns: int) -> bool:
        if self._levels:
            return [is_high for at_ns, is_high in self._levels if at_ns <= now_ns][-1]
        return (self._position(now_ns) + (_NUDGE if self.rate_hz >= 0 else -_NUDGE)) % 1 < 0.5

    def next_change_ns(self, now_ns: int) -> int | None:
        if not self.rate_hz:
            return min((at_ns for at_ns, _ in self._levels if at_ns > now_ns), default=None)
        sign = 1 if self.rate_hz > 0 else -1
        half_periods = floor(2 * (sign * self._position(now_ns) + _NUDGE)) + 1
        return max(self._time_of(sign * half_periods / 2) + 1, now_ns + 1)

    def _position(self, now_ns: int) -> float:
        return self._phase + self.rate_hz * (now_ns - self._start_ns) / 1e9

    def _time_of(self, position: float) -> int:
        return self._start_ns + round((position - self._phase) / self.rate_hz * 1e9)
