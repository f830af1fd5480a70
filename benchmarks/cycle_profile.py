"""Where the cycle's time goes on the Pico image, with everything on. Signals are synthetic.

python -m benchmarks.cycle_profile

It reads the Python call stack from outside the emulator, so a look takes the Pico no time.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

from benchmarks.live_heap import RAM, description_at
from benchmarks.pico import FLOWING, READ_125_REGISTERS, STEAM, sample_rig, wandering
from caudal_host.sim.virtual_rig import VirtualRig

SECONDS = 4
LEAST_SHOWN_MS = 0.15
_EVERY_NS = 50_000
_CYCLE = "computer._cycle"
# In MicroPython 1.28's image: bytes before the heap's description, and into a handler.
_NEWEST_HANDLER, _NEWEST_NAMES, _HANDLERS_FRAME = 672, 656, 12


class CallStack:
    """The interpreter chains an exception handler for each call, which has the call's frame."""

    def __init__(self, mcu: Any) -> None:
        self._mcu, self._word = mcu, mcu.read_uint32
        self._described_at = RAM + 4 * description_at(mcu.sram.cast("I"))
        self._ram = range(RAM, RAM + len(mcu.sram) - 16, 4)
        self._name = cache(self._find_name)

    def calls(self) -> Iterator[str]:
        """Innermost first."""
        word, ram = self._word, self._ram
        handler = word(self._described_at - _NEWEST_HANDLER)
        while handler:
            frame = word(handler + _HANDLERS_FRAME)
            # C code sets handlers too, and those have no frame.
            function = word(frame) if frame in ram else 0
            if function in ram and 0 < word(frame + 4) - word(function + 12) < 4096:
                yield self._name_of(function)
            handler = word(handler)

    def _name_of(self, function: int) -> str:
        names, at = self._word(self._word(function + 4) + 8), self._word(function + 12)
        for _ in range(3):  # the bytecode opens with two sizes and the name's index, 7 bits a byte
            index = 0
            while (byte := self._mcu.read_uint8(at)) > 127:
                index, at = (index | byte & 127) << 7, at + 1
            index, at = index | byte, at + 1
        module, name = (self._name(self._mcu.read_uint16(names + 2 * n)) for n in (0, index))
        return f"{module.rpartition('.')[2]}.{name}"

    def _find_name(self, number: int) -> str:
        word = self._word
        pool = word(self._described_at - _NEWEST_NAMES)
        while (index := number - (word(pool + 4) & 0x7FFFFFFF)) < 0:
            pool = word(pool)
        at, length = word(pool + 24 + 4 * index), self._mcu.read_uint8(word(pool + 20) + index)
        return bytes(map(self._mcu.read_uint8, range(at, at + length))).decode()


def show(looks: Counter[tuple[str, ...]], cycles: int, caller: tuple[str, ...] = ()) -> None:
    for path, count in looks.most_common():
        if path[:-1] == caller and (ms := count * _EVERY_NS / 1e6 / cycles) >= LEAST_SHOWN_MS:
            print(f"{ms:5.2f} ms  {'  ' * len(caller)}{path[-1]}")
            show(looks, cycles, path)


def main() -> None:
    with VirtualRig("pico") as rig:
        rig.set_up(sample_rig("dual_pulse = true", STEAM), FLOWING)
        while not rig.link.call("identity")["firmware"]:
            rig.run(0.5)
        rig.link.call("prove", 5, "40")
        rig.start(wandering())
        rig.run(1)
        mcu = rig.target.mcu  # type: ignore[attr-defined]
        stack, looks = CallStack(mcu), Counter[tuple[str, ...]]()
        timing = rig.link.call("timing")
        # Looks are slow, so they are taken only in the fifth of the time that can hold a cycle.
        cycle_us = timing["next_cycle_ticks_us"]

        def look() -> None:
            since_us = (rig.target.ticks_us() - cycle_us) % 100_000
            alarm.schedule(_EVERY_NS if since_us < 20_000 else 1000 * (100_000 - since_us))
            calls = tuple(stack.calls())[::-1]
            if _CYCLE in calls:
                calls = calls[calls.index(_CYCLE) :]
                looks.update(calls[:depth] for depth in range(1, len(calls) + 1))

        alarm = mcu.clock.create_alarm(look)
        started_ns = rig.bench.now_ns
        look()
        while rig.bench.now_ns < started_ns + SECONDS * 10**9:
            rig.bench.rs485.send(READ_125_REGISTERS)
            rig.status()
            rig.run(0.2)
        show(looks, round((rig.bench.now_ns - started_ns) / 1e8))


if __name__ == "__main__":
    main()
