"""The desktop targets' board. Its counters are what the Pico's PIO makes of a clean wave."""

from port import chip  # type: ignore[import-not-found]

from caudal.drivers.counter import COUNT_MASK, Counter, filter_ceiling_hz

NAME = "virtual"
CHIP = "none"
PINS = chip.pins()
BUSES = {"spi": 0, "memory": 0, "display": 1, "rs485": 0, "timer": 0}

leave_mark = chip.leave_mark
last_mark = chip.last_mark


class IdealGate:
    def __init__(self, meter: str, detectors: str, active: int, debounce_us: int) -> None:
        self._detectors, self._active = detectors, active
        chip.open_gate(meter, detectors, active, debounce_us)

    def take(self) -> "tuple[int, int, int] | None":
        signal = chip.gate_signal()
        return (
            (signal[0] & COUNT_MASK, signal[1] & COUNT_MASK, signal[2] & COUNT_MASK)
            if signal
            else None
        )

    def is_active(self) -> bool:
        return bool(chip.level(self._detectors) == self._active)

    def close(self) -> None:
        chip.close_gate()


class IdealCounter(Counter):
    has_gate = True

    def __init__(self, terminal: str, gated: bool = False) -> None:
        super().__init__()
        self._terminal, self._gated = terminal, gated
        self.count = self.edge_count = chip.counter_start()
        self._offset = self.count - chip.rises(terminal, gated)[0]
        self.set_filter(2)

    def read(self) -> None:
        rises, edge_us = chip.rises(self._terminal, self._gated)
        self.count = self.edge_count = (rises + self._offset) & COUNT_MASK
        self.edge_us = edge_us & COUNT_MASK

    def set_filter(self, filter_us: float) -> None:
        self.ceiling_hz = filter_ceiling_hz(filter_us)

    def gate(self, detectors: "IdealCounter", active: int, debounce_us: int) -> IdealGate:
        return IdealGate(self._terminal, detectors._terminal, active, debounce_us)

    def period_us(self, periods: int) -> float:
        return float(chip.rise_period_us(self._terminal))


def start_counters() -> "dict[str, Counter]":
    return {
        "master": IdealCounter("master_pulse"),
        "meter": IdealCounter("meter_pulse"),
        "master_b": IdealCounter("master_b_pulse"),
        "master_reverse": IdealCounter("master_pulse", gated=True),
    }
