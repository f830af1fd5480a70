"""The Modbus RTU server: the line's timing, and who answers what."""

from time import sleep_us, ticks_diff, ticks_us

from micropython import const

from caudal.drivers.rs485 import Rs485
from caudal.link.modbus_frames import STRAYS, crc, requests
from caudal.link.modbus_map import read
from caudal.loading import Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.hardware import Hardware
    from caudal.operations.operations import Operations
    from caudal.state import State

_POLL_US = const(10_000)
_SHORTEST_SILENCE_US = const(1750)  # the specification's figure above 19200 baud
_LONGEST_SLEEP_US = const(6000)
_LONGEST_STEP_US = const(80_000)  # of any other task
_READ_US = const(8000)
_STALE_US = const(500_000)  # by then the client may have moved on
_WRITE_PATIENCE_US = const(250_000)
_BURST_BYTES = const(300)  # the longest frame, and some broadcasts
_UNDER_WAY = const(0)
_ILLEGAL_FUNCTION = const(1)
_FAILURE = const(4)
_BUSY = const(6)


def serve(state: "State", operations: "Operations", hardware: "Hardware") -> "Iterator[int]":
    yield from _Server(state, operations, hardware).run()


class _Server:
    def __init__(self, state: "State", operations: "Operations", hardware: "Hardware") -> None:
        self._state, self._operations = state, operations
        assert state.metering.configuration
        settings = self._settings = state.metering.configuration.modbus
        parity = {"even": 0, "odd": 1}.get(settings["parity"])
        baud, stop_bits = settings["baud"], settings["stop_bits"]
        self._line = Rs485(
            hardware.rs485(baud, parity, stop_bits),
            hardware.rs485_direction,
            hardware.timer(),
            (9 + (parity is not None) + stop_bits) * 1_000_000 // baud + 1,
        )
        self._burst = b""
        self._write_pdu = b""
        self._outcome: "bytes | int" = _BUSY  # or _UNDER_WAY, or what the write gave
        self._write_queued = False

    def run(self) -> "Iterator[int]":
        line, character_us = self._line, self._line.character_us
        # A byte is seen only once it has ended, so a silence takes a character longer to prove.
        silence_us = max(character_us * 7 // 2, _SHORTEST_SILENCE_US) + character_us
        looked_us = ticks_us()
        while True:
            before_us, looked_us = looked_us, ticks_us()
            if line.is_sending():
                if not line.has_timer and line.left_us() < _LONGEST_STEP_US:
                    yield from self._see_out()
                    looked_us = ticks_us()
            elif line.any() or self._burst:
                self._burst, heard_us = (self._burst + line.read())[-_BURST_BYTES:], ticks_us()
                while ticks_diff(ticks_us(), heard_us) < silence_us and not line.any():
                    # A short silence is waited out, or another long step could come first.
                    if silence_us < _LONGEST_SLEEP_US:
                        sleep_us(character_us)
                    else:
                        yield character_us
                if not line.any():
                    burst, self._burst = self._burst, b""
                    if ticks_diff(ticks_us(), before_us) < _STALE_US:
                        yield from self._answer(requests(burst, self._settings["address"]))
                    if not line.has_timer and line.is_sending():
                        continue
            yield _POLL_US

    def _see_out(self) -> "Iterator[int]":
        """With no timer, this task must be running when the last bit goes."""
        line, scheduler = self._line, self._state.scheduler
        scheduler.holds_long_steps = True
        while line.is_sending():
            if abs(line.left_us()) < _LONGEST_SLEEP_US:
                sleep_us(100)
            else:
                yield 1000
        scheduler.holds_long_steps = False

    def _answer(self, frames: "list[bytes]") -> "Iterator[int]":
        for frame in frames:
            pdu = frame[1:-2]
            reply: "bytes | int" = _ILLEGAL_FUNCTION
            if pdu[0] in (3, 4):
                yield from self._state.scheduler.room(_READ_US)
                reply = read(self._state, pdu, self._settings)
            elif pdu[0] in (6, 16) and self._settings["writable"]:
                # This task also runs deep inside the console's print, where the stack has no room
                # for a write to flash. The buttons' turn never comes there.
                self._write_pdu, self._outcome, asked_us = pdu, _BUSY, ticks_us()
                if not self._write_queued:
                    self._write_queued = True
                    self._state.scheduler.add("buttons", self._write, 1000)
                while self._outcome == _UNDER_WAY or (
                    self._write_pdu and ticks_diff(ticks_us(), asked_us) < _WRITE_PATIENCE_US
                ):
                    yield 1000
                self._write_pdu, reply = b"", self._outcome
            if isinstance(reply, int):
                reply = bytes((pdu[0] | 128, reply))
            reply = frame[:1] + reply
            reply += crc(reply).to_bytes(2, "little")
            # A broadcast has no reply, and neither has a client that is talking again.
            self._burst += self._line.read()
            if frame[0] and (not self._burst or self._burst in STRAYS):
                self._burst = b""
                self._line.send(reply)

    def _write(self) -> "Iterator[int]":
        pdu, self._write_pdu, self._write_queued = self._write_pdu, b"", False
        configuration = self._state.metering.configuration
        if pdu and configuration and configuration.modbus is self._settings:
            # A long write gives way to the cycle and to `run`, which must go on waiting.
            self._outcome = _UNDER_WAY
            outcome: "bytes | int" = _FAILURE
            try:
                with Job():
                    from caudal.link.modbus_writes import write

                outcome = write(self._operations, configuration.product_names, pdu)
            finally:
                self._outcome = outcome
        yield 0
