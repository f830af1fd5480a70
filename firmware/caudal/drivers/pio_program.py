"""The counter's PIO program. Both forms together take 30 of a block's 32 instructions."""

# asm_pio supplies the instructions as globals while it runs the function.
# ruff: noqa: F821
# mypy: disable-error-code="name-defined, untyped-decorator, call-overload"

import rp2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def assemble(gated: bool) -> "Any":
    @rp2.asm_pio(out_shiftdir=rp2.PIO.SHIFT_RIGHT)
    def count_rising_edges() -> None:
        mov(x, invert(null))  # X can only count down, so it holds the count's complement
        wrap_target()
        label("await_low")
        wait(0, pin, 0)
        set(y, 7)
        label("check_low")
        jmp(pin, "await_low")
        jmp(y_dec, "check_low")
        label("await_high")
        wait(1, pin, 0)
        set(y, 7)
        label("check_high")
        jmp(pin, "still_high")
        jmp("await_high")
        label("still_high")
        jmp(y_dec, "check_high")
        if gated:
            mov(osr, pins)
            out(null, 1)
            out(y, 1)
            jmp(not_y, "await_low")
        jmp(x_dec, "publish")
        label("publish")
        mov(isr, invert(x))
        push(noblock)
        wrap()

    return count_rising_edges
