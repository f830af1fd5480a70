"""Everything outside the microcontroller, in virtual time. Terminals go by a board file's names."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from caudal_host.sim.chips import i2c_chips, spi_chips
from caudal_host.sim.chips.detector_gate import DetectorGate
from caudal_host.sim.chips.memories import Memories
from caudal_host.sim.chips.pulse_train import PulseTrain
from caudal_host.sim.chips.rs485 import Rs485Line
from caudal_host.sim.signals import Signals, wired_columns

SPI_BYTE_NS = 8_000  # at 1 MHz
I2C_BYTE_NS = 22_500  # nine bits at 400 kHz
NEVER_NS = 1 << 80
_STREAMS = ("master", "meter", "orifice")
_LOOP_COLUMNS = ("master_ma", "meter_ma", "orifice_ma", "dp_ma")  # on AIN0 to AIN3


class Bench:
    def __init__(self, memories: Memories) -> None:
        self.memories = memories
        self.now_ns = 0
        self.next_row_ns = NEVER_NS
        self.trains = {
            "master_pulse": PulseTrain(),
            "master_b_pulse": PulseTrain(phase=-0.25),
            "meter_pulse": PulseTrain(),
        }
        self.gate: DetectorGate | None = None
        self.closed_switches: set[str] = set()  # buttons, "seal" and "maintenance"
        self.stuck_buses: set[str] = set()  # "spi", "memory" and "display"
        self.to_console = bytearray()
        self.from_console = bytearray()
        self.console_room: int | None = None  # how much more a host that is not reading takes

        def now_ns() -> int:
            return self.now_ns

        self.rtds = {
            stream: spi_chips.Max31865(now_ns, partial(self._signal, f"{stream}_ohm"))
            for stream in _STREAMS
        }
        self.loops = spi_chips.Ads1220(now_ns, lambda index: self._signal(_LOOP_COLUMNS[index]))
        self.fram = i2c_chips.Fram(memories.fram)
        self.clock = i2c_chips.Ds3231(now_ns, datetime.now())
        self.display = i2c_chips.Oled()
        self.rs485 = Rs485Line(now_ns)
        self._spi_chips: dict[str, spi_chips.SpiChip] = {
            "loop_select": self.loops,
            **{f"{stream}_rtd_select": chip for stream, chip in self.rtds.items()},
        }
        self._i2c_chips: dict[tuple[str, int], i2c_chips.I2cChip] = {
            ("memory", self.fram.ADDRESS): self.fram,
            ("memory", self.clock.ADDRESS): self.clock,
            ("display", self.display.ADDRESS): self.display,
        }
        self._selected: list[spi_chips.SpiChip] = []
        self._signals = Signals(0)
        self._rows: Iterator[Signals] = iter(())
        self._gated_rises = self._rises_at_row = 0

    def fit_parts(self, settings: dict[str, Any]) -> None:
        """Fit the resistors and the display that a rig file describes."""
        wired = wired_columns(settings)
        for stream, chip in self.rtds.items():
            chip.reference_ohm = float(wired.get(f"{stream}_ohm", {}).get("reference_ohm", 430))
        self.loops.shunts_ohm = [
            float(wired.get(column, {}).get("shunt_ohm", 75)) for column in _LOOP_COLUMNS
        ]
        self.display.controller = settings["rig"]["display"]

    def hold(self, signals: Signals) -> None:
        """From now on, until something else is played."""
        self.catch_up()
        self.next_row_ns = NEVER_NS
        self._apply(signals, self.now_ns)

    def play(self, rows: Iterable[Signals], start_ns: int) -> None:
        """After the last row, the meters stop and the sensors stay as they are."""
        self.catch_up()
        self._rows, self.next_row_ns = iter(rows), start_ns

    def catch_up(self) -> None:
        while self.next_row_ns <= self.now_ns:
            row = next(self._rows, None)
            self._apply(row or at_rest(self._signals), self.next_row_ns)
            self.next_row_ns = self.next_row_ns + duration_ns(row) if row else NEVER_NS

    def _apply(self, signals: Signals, at_ns: int) -> None:
        self._gated_rises = self._gated(at_ns)
        if self.gate:
            self.gate.advance(at_ns)
        self._signals = signals
        b_hz = signals.master_hz if signals.master_b_hz is None else signals.master_b_hz
        rates_hz = signals.master_hz, b_hz, signals.meter_hz
        for train, rate_hz in zip(self.trains.values(), rates_hz, strict=True):
            train.set_rate(at_ns, rate_hz)
        if signals.detectors:
            self.trains[signals.detectors[0]].set_levels(at_ns, signals.detectors[1])
        self._rises_at_row = self.trains["master_pulse"].rises(at_ns)[0]

    def _signal(self, column: str) -> float:
        self.catch_up()
        return float(getattr(self._signals, column))

    def rises(self, terminal: str) -> tuple[int, int]:
        """How many rising edges a terminal has had, and when the last was."""
        self.catch_up()
        return self.trains[terminal].rises(self.now_ns)

    def gated_rises(self) -> int:
        """The master's rising edges that came while its second pick-up was high."""
        self.catch_up()
        return self._gated(self.now_ns)

    def _gated(self, at_ns: int) -> int:
        a, b = self.trains["master_pulse"], self.trains["master_b_pulse"]
        b_is_high = b.rate_hz < 0 if b.rate_hz else b.is_high(at_ns)
        return self._gated_rises + b_is_high * (a.rises(at_ns)[0] - self._rises_at_row)

    def level(self, terminal: str) -> bool:
        if terminal == "loop_ready":
            return not (self.loops.connected and self.loops.is_ready())
        if terminal in self.trains:
            self.catch_up()
            return self.trains[terminal].is_high(self.now_ns)
        if terminal.endswith("_sda"):
            return terminal.removesuffix("_sda") not in self.stuck_buses
        return terminal not in self.closed_switches

    def drive(self, terminal: str, high: bool) -> None:
        chip = self._spi_chips.get(terminal)
        if terminal == "rs485_direction":
            self.rs485.set_direction(high)
        elif chip and not high and chip not in self._selected:
            self._selected.append(chip)
        elif chip and high and chip in self._selected:
            self._selected.remove(chip)
            chip.deselect()

    def spi_exchange(self, sent: bytes) -> bytes:
        chips = [chip for chip in self._selected if chip.connected]
        if len(chips) != 1 or "spi" in self.stuck_buses:
            return (b"\xff" if chips else b"\0") * len(sent)
        return bytes(map(chips[0].exchange, sent))

    def i2c_chip(self, bus: str, address: int) -> i2c_chips.I2cChip | None:
        chip = self._i2c_chips.get((bus, address))
        return chip if chip and chip.connected and bus not in self.stuck_buses else None


def duration_ns(row: Signals) -> int:
    return round(row.seconds * 1e9)


def at_rest(signals: Signals) -> Signals:
    """The same conditions, and the same faults, with nothing flowing."""
    dp_ma = 4.0 if 4 < signals.dp_ma < 21 else signals.dp_ma
    if signals.detectors:
        terminal, levels = signals.detectors
        signals = replace(signals, detectors=(terminal, ((0.0, levels[-1][1]),)))
    return replace(signals, master_hz=0.0, meter_hz=0.0, master_b_hz=None, dp_ma=dp_ma)
