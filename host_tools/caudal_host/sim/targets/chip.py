"""A microcontroller's peripherals on the bench, for the two desktop interpreters.

The modules in `port` call these methods, directly or through a pipe, so they take and give
nothing but numbers, text and bytes. Code takes no time here; sleeps and bus transfers do.
"""

import errno
from collections.abc import Callable

from caudal_host.sim.bench import I2C_BYTE_NS, NEVER_NS, SPI_BYTE_NS, Bench
from caudal_host.sim.chips.detector_gate import DetectorGate
from caudal_host.sim.chips.i2c_chips import I2cChip
from caudal_host.sim.chips.memories import ERASED_BLOCK, FLASH_BLOCKS

_POWER_ON, _WATCHDOG, _REQUESTED = 1, 3, 2
_PULL_UP_RISE_NS = 1_000_000  # 50 kΩ into a long lead and 20 nF against noise
_ESP32_TICK_US = 10_000
_SOFT_I2C_BYTE_NS = 30_000


class Reset(BaseException):
    """Ends the firmware's run. No `except Exception` in it can catch this."""


class Chip:
    def __init__(self, bench: Bench, pins: dict[str, int], port: str) -> None:
        self.bench = bench
        self.release = 1, 26  # of MicroPython: the ESP32's timers and I2C changed in 1.29
        self._port = port
        self.heap_bytes = 245_696  # a Pico's, for the firmware to report: nothing is held to it
        self._erases = 0
        self.pause_at_ns = 0
        self.on_pause: Callable[[], None] = lambda: None
        self.erase_ns = 0  # a real erase stops the processor for 45 to 400 ms
        # Where the ticks and the ideal counters start, for crossing their wraps early.
        self.first_tick_us = self.first_count = 0
        self.resets = 0
        self._terminals = {number: name for name, number in pins.items()}
        self.power_on()

    def power_on(self) -> None:
        self._cause, self._mark = _POWER_ON, 0
        self.close_gate()
        self._bites_at_ns = NEVER_NS
        self._timer_starts = 0
        self._pulled_up_ns: dict[str, int] = {}

    def port(self) -> str:
        return self._port

    def now_us(self) -> int:
        # Asking takes a microsecond, or a loop that waits on the clock would never end.
        return self.spend(1)

    def spend(self, duration_us: int) -> int:
        self.bench.now_ns += duration_us * 1000
        if self.bench.now_ns > self._bites_at_ns:
            self.reset(_WATCHDOG)
        return self.bench.now_ns // 1000 + self.first_tick_us

    def sleep(self, duration_us: int) -> int:
        """How much is left, if the sleep was broken off for a pause."""
        bench = self.bench
        end_ns = bench.now_ns + duration_us * 1000
        bench.now_ns = max(bench.now_ns, min(end_ns, self.pause_at_ns, self._bites_at_ns))
        if bench.now_ns >= self._bites_at_ns:
            self.reset(_WATCHDOG)
        if bench.now_ns >= self.pause_at_ns:
            self.on_pause()
        return max(0, -((bench.now_ns - end_ns) // 1000))

    def reset(self, cause: int = _REQUESTED) -> None:
        self._cause, self._bites_at_ns = cause, NEVER_NS
        self._timer_starts, self._pulled_up_ns = 0, {}
        self.resets += 1
        raise Reset

    def reset_cause(self) -> int:
        return self._cause

    def feed_watchdog(self, timeout_ms: int) -> None:
        self._bites_at_ns = self.bench.now_ns + timeout_ms * 10**6

    def start_timer(self) -> None:
        """The ESP32 leaks an 8-bit count here, and then resets its own clock and watchdog."""
        self._timer_starts += 1
        if self._port == "esp32" and self.release < (1, 29) and self._timer_starts == 255:
            self._bites_at_ns = NEVER_NS
            while True:
                self.sleep(1_000_000)

    def leave_mark(self, mark: int) -> None:
        self._mark = mark

    def last_mark(self) -> int:
        return self._mark

    def pins(self) -> dict[str, int]:
        return {name: number for number, name in self._terminals.items()}

    def terminal(self, pin: int) -> str:
        return self._terminals.get(pin, "")

    def pull_up(self, terminal: str) -> None:
        if not terminal.endswith(("_sda", "_scl")):  # these have resistors of their own
            self._pulled_up_ns.setdefault(terminal, self.bench.now_ns)

    def level(self, terminal: str) -> int:
        since_ns = self.bench.now_ns - self._pulled_up_ns.get(terminal, -NEVER_NS)
        return int(since_ns >= _PULL_UP_RISE_NS and self.bench.level(terminal))

    def drive(self, terminal: str, value: int) -> None:
        self.bench.drive(terminal, bool(value))

    def rises(self, terminal: str, gated: bool = False) -> tuple[int, int]:
        """A count of rising edges, and the time of the last in `now_us` terms."""
        count, at_ns = self.bench.rises(terminal)
        return self.bench.gated_rises() if gated else count, at_ns // 1000 + self.first_tick_us

    def rise_period_us(self, terminal: str) -> float:
        rate_hz = self.bench.trains[terminal].rate_hz
        return 1e6 / abs(rate_hz) if rate_hz else 0.0

    def until_change_us(self, terminal: str) -> int:
        bench = self.bench
        bench.catch_up()
        change_ns = min(
            bench.trains[terminal].next_change_ns(bench.now_ns) or NEVER_NS, bench.next_row_ns
        )
        return min(-((bench.now_ns - change_ns) // 1000), 10**9)

    def open_gate(self, meter: str, detectors: str, active: int, debounce_us: int) -> None:
        bench = self.bench
        bench.catch_up()
        trains = bench.trains[meter], bench.trains[detectors]
        bench.gate = DetectorGate(*trains, bool(active), debounce_us * 1000, bench.now_ns)

    def close_gate(self) -> None:
        self.bench.gate = None

    def gate_signal(self) -> tuple[int, ...] | None:
        """As a `Gate` gives it, with times in `now_us` terms."""
        bench = self.bench
        bench.catch_up()
        assert bench.gate
        bench.gate.advance(bench.now_ns)
        if not bench.gate.signals:
            return None
        *times_ns, count = bench.gate.signals.popleft()
        return (*(at_ns // 1000 + self.first_tick_us for at_ns in times_ns), count)

    def counter_start(self) -> int:
        return self.first_count

    def spi(self, sent: bytes) -> bytes:
        self.bench.now_ns += SPI_BYTE_NS * len(sent)
        return self.bench.spi_exchange(sent)

    def i2c(self, scl: str, address: int, sent: bytes, length: int, timeout_us: int) -> bytes | int:
        """Write, then read. A number is an errno."""
        bus = scl.removesuffix("_scl")
        chip = self.bench.i2c_chip(bus, address)
        takes_ns = I2C_BYTE_NS * (max(len(sent), length) + 1 if chip else 1)
        if self._port == "esp32" and self.release < (1, 29):
            timeout_us = max(1_000_000, 100_000 * (1 + len(sent) + length))
        elif self._port == "esp32":
            timeout_us -= timeout_us % _ESP32_TICK_US
        # The time-out covers a whole transfer.
        if bus in self.bench.stuck_buses or takes_ns > timeout_us * 1000:
            self.bench.now_ns += timeout_us * 1000
            return errno.ETIMEDOUT
        self.bench.now_ns += takes_ns
        return _exchange(chip, sent, length)

    def soft_i2c(self, scl: str, address: int, sent: bytes, length: int) -> bytes | int:
        """To a bit-banged bus, a data line held low acknowledges everything and sends zeros."""
        bus = scl.removesuffix("_scl")
        self.bench.now_ns += _SOFT_I2C_BYTE_NS * (1 + len(sent) + length)
        if bus in self.bench.stuck_buses:
            return bytes(length)
        return _exchange(self.bench.i2c_chip(bus, address), sent, length)

    def console_waiting(self) -> int:
        return len(self.bench.to_console)

    def console_read(self) -> int:
        return self.bench.to_console.pop(0)

    def console_has_room(self) -> bool:
        return self.bench.console_room != 0

    def console_write(self, data: bytes) -> None:
        bench = self.bench
        if bench.console_room is not None:
            if len(data) > bench.console_room:
                bench.now_ns += 500_000_000  # USB waits this long for the host
            data = data[: bench.console_room]
            bench.console_room -= len(data)
        bench.from_console += data

    def uart_open(self, baud: int, bits: int) -> None:
        self.bench.rs485.character_ns = bits * 10**9 // baud

    def uart_waiting(self) -> int:
        return self.bench.rs485.rig_waiting()

    def uart_read(self, most: int) -> bytes:
        return self.bench.rs485.rig_read(most)

    def uart_write(self, data: bytes) -> None:
        self.bench.rs485.rig_write(data)

    def uart_has_sent_all(self) -> bool:
        return self.bench.rs485.rig_has_sent_all()

    def flash_blocks(self) -> int:
        return FLASH_BLOCKS

    def flash_read(self, address: int, length: int) -> bytes:
        return self.bench.memories.flash.read(address, length)

    def flash_write(self, address: int, data: bytes) -> None:
        self.bench.memories.flash.write(address, data)

    def flash_erase(self, address: int) -> None:
        self.stall_for_erase()
        self.flash_write(address, ERASED_BLOCK)

    def stall_for_erase(self) -> None:
        self.bench.now_ns += self.erase_ns
        self._erases += bool(self.erase_ns)

    def erases(self) -> int:
        """How many times an erase has masked the interrupts."""
        return self._erases


def _exchange(chip: I2cChip | None, sent: bytes, length: int) -> bytes | int:
    if chip is None:
        return errno.EIO
    chip.write(sent)
    return chip.read(length) if length else b""
