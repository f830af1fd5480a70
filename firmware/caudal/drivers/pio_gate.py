"""Timing a prover's detectors on the RP2040 or RP2350, with no help from the processor.

A state machine of the second PIO block signals twice for each detector: at its first contact, and
at the meter's next pulse. At each signal a chain of DMA channels copies the microsecond timer and
the meter's count into two rings. Both delays are the same every time, so they cancel over a pass.
"""

# asm_pio supplies the instructions as globals while it runs the function.
# ruff: noqa: F821
# mypy: disable-error-code="name-defined, untyped-decorator, call-overload"

from array import array

from machine import Pin, freq, mem32
from micropython import const
from rp2 import DMA, PIO, StateMachine, asm_pio
from uctypes import addressof

from caudal.drivers.counter import COUNT_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PIO1_SM0 = const(4)
_PIO1_RXF0 = const(0x50300020)
_PIO1_SM0_CLKDIV = const(0x503000C8)
_DREQ_PIO1_RX0 = const(12)
_RING_BITS = const(6)
_RING_BYTES = const(1 << _RING_BITS)
_RING_WORDS = const(_RING_BYTES // 4)
_REST_LOOP_CLOCKS = const(5)


def _assemble(active: int) -> "Any":
    """It runs at the clock of the meter's counter, and filters the meter's pin as that does."""

    @asm_pio()
    def time_detectors() -> None:
        pull()  # how long the detectors must rest, which stays in OSR
        wrap_target()
        label("await_rest")
        wait(1 - active, pin, 0)
        mov(x, osr)
        label("check_rest")
        mov(isr, null)
        in_(pins, 1)
        mov(y, isr)
        jmp(y_dec if active else not_y, "await_rest")
        jmp(x_dec, "check_rest")
        label("await_contact")
        wait(active, pin, 0).delay(13)
        mov(isr, null)
        in_(pins, 1)
        mov(y, isr)
        jmp(not_y if active else y_dec, "await_contact")  # it was a glitch
        push(noblock)
        label("await_low")
        set(y, 7)
        label("check_low")
        jmp(pin, "await_low")
        jmp(y_dec, "check_low")
        label("await_high")
        set(y, 7)
        label("check_high")
        jmp(pin, "still_high")
        jmp("await_high")
        label("still_high")
        jmp(y_dec, "check_high")
        nop().delay(15)  # for the counter to publish this pulse
        push(noblock)
        wrap()

    return time_detectors


class PioGate:
    """A `Gate`, as counter.py describes it."""

    def __init__(self, meter: "Any", detectors: Pin, active: int, debounce_us: int) -> None:
        """`meter` is the PioCounter whose pulses are timed."""
        self._pin, self._active = detectors, active
        # The two rings, room to align them, and a word that takes the signals themselves.
        self._words = array("I", bytes(3 * _RING_BYTES + 4))
        start = addressof(self._words)
        self._times_at = start + -start % _RING_BYTES
        self._times = (self._times_at - start) // 4
        self._taken = 0

        self._program = _assemble(active)
        machine = StateMachine(_PIO1_SM0, self._program, in_base=self._pin, jmp_pin=meter.pin)
        mem32[_PIO1_SM0_CLKDIV] = meter.divider_256ths << 8
        clocks = debounce_us * (freq() // 1_000_000) * 256 // meter.divider_256ths
        machine.put(clocks // _REST_LOOP_CLOCKS)
        channels: "Any" = DMA(), DMA(), DMA()
        signals, times, counts = self._channels = channels
        for channel, source, ring_at, then in (
            (times, meter.timer_at, self._times_at, counts),
            (counts, addressof(meter.published), self._times_at + _RING_BYTES, signals),
        ):
            control = channel.pack_ctrl(
                inc_read=False, ring_size=_RING_BITS, ring_sel=True, chain_to=then.channel
            )
            channel.config(read=source, write=ring_at, count=1, ctrl=control)
        control = signals.pack_ctrl(
            inc_read=False, inc_write=False, treq_sel=_DREQ_PIO1_RX0, chain_to=times.channel
        )
        spare_at = start + 3 * _RING_BYTES
        signals.config(read=_PIO1_RXF0, write=spare_at, count=1, ctrl=control, trigger=True)
        machine.active(1)

    def take(self) -> "tuple[int, int, int] | None":
        written = (self._channels[2].write - self._times_at) // 4
        if (written - self._taken) % _RING_WORDS < 2:
            return None
        words, at = self._words, self._times + self._taken
        self._taken = (self._taken + 2) % _RING_WORDS
        return (
            words[at] & COUNT_MASK,
            words[at + 1] & COUNT_MASK,
            words[at + 1 + _RING_WORDS] & COUNT_MASK,
        )

    def is_active(self) -> bool:
        return self._pin.value() == self._active

    def close(self) -> None:
        StateMachine(_PIO1_SM0).active(0)
        for channel in self._channels:
            channel.close()
        PIO(1).remove_program(self._program)
