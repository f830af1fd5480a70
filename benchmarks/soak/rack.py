"""The pump, the sensors, and all that can go wrong with them and with the rig's parts."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from random import Random
from typing import Any

from caudal_host.sim.plant.truth import platinum_ohm
from caudal_host.sim.signals import Signals
from caudal_host.sim.virtual_rig import VirtualRig

STREAMS = ("master", "meter")
REST = Signals(1, master_ohm=109.7, master_ma=8, meter_ohm=109.8, meter_ma=8.2)
_METER_K_FACTOR = 10.01  # the rig is told 10

Fault = AbstractContextManager[None]


class Deck(Counter[str]):
    """Counts what it deals. It is shuffled, so that even a short soak has every kind."""

    def deal(self, names: Iterable[str], random: Random) -> str:
        ordered = sorted(names)
        fewest = min(self[name] for name in ordered)
        name = random.choice([name for name in ordered if self[name] == fewest])
        self[name] += 1
        return name


class Rack:
    def __init__(self, rig: VirtualRig, random: Random) -> None:
        self.faults = Deck()
        self.flow_l_min = 0.0
        self.temperature_c = 25.0
        self._rig, self._random = rig, random
        self._meter_k_factor = _METER_K_FACTOR
        self._broken: dict[str, Any] = {}
        self._kinds = self._all_faults()

    def pump(self, flow_l_min: float) -> None:
        self.flow_l_min, ohm = flow_l_min, platinum_ohm(self.temperature_c)
        sound = replace(
            REST,
            master_hz=flow_l_min * 100 / 60,
            meter_hz=flow_l_min * self._meter_k_factor / 60,
            master_ohm=ohm,
            meter_ohm=ohm + 0.05,
        )
        self._rig.bench.hold(replace(sound, **self._broken))

    def couple(self, has_pulses: bool) -> None:
        """Another meter, with the pump stopped."""
        self.pump(0)
        self._rig.run(0.5)
        self._meter_k_factor = _METER_K_FACTOR * has_pulses

    def fault(self) -> Fault:
        return self._kinds[self.faults.deal(self._kinds, self._random)]()

    def _all_faults(self) -> dict[str, Callable[[], Fault]]:
        bench, chip = self._rig.bench, vars(self._rig.target)["chip"]

        def stream() -> str:
            return self._random.choice(STREAMS)

        return {
            "RTD open": lambda: self._signal(f"{stream()}_ohm", math.inf),
            "RTD shorted": lambda: self._signal(f"{stream()}_ohm", 0.2),
            "RTD frozen": lambda: _set(bench.rtds[stream()], "overvoltage", True),
            "RTD absent": lambda: _set(bench.rtds[stream()], "connected", False),
            "loop open": lambda: self._signal(f"{stream()}_ma", 0),
            "loop shorted": lambda: self._signal(f"{stream()}_ma", 25),
            "loops absent": lambda: _set(bench.loops, "connected", False),
            "SPI stuck": lambda: self._stuck("spi"),
            "memory bus stuck": lambda: self._stuck("memory"),
            "display bus stuck": lambda: self._stuck("display"),
            "display dead": self._dead_display,
            "FRAM away": lambda: _set(bench.fram, "connected", False),
            "FRAM protected": lambda: _set(bench.fram, "write_protected", True),
            "clock stopped": lambda: _set(bench.clock, "is_running", False),
            "slow erases": lambda: _set(chip, "erase_ns", 400_000_000),
            "stall": self._stall,
            "console noise": self._noise,
        }

    @contextmanager
    def _signal(self, column: str, value: float) -> Iterator[None]:
        with _set(self, "_broken", self._broken | {column: value}):
            self.pump(self.flow_l_min)
            yield
        self.pump(self.flow_l_min)

    def _stuck(self, bus: str) -> Fault:
        return _set(self._rig.bench, "stuck_buses", self._rig.bench.stuck_buses | {bus})

    @contextmanager
    def _dead_display(self) -> Iterator[None]:
        with _set(self._rig.bench.display, "connected", False):
            yield
        self._rig.bench.display.lose_power()

    @contextmanager
    def _stall(self) -> Iterator[None]:
        """The processor stands still, for less than the watchdog allows."""
        self._rig.bench.now_ns += self._random.randrange(10**8, 3 * 10**9)
        self._rig.run(0.5)
        yield

    @contextmanager
    def _noise(self) -> Iterator[None]:
        rig = self._rig
        rig.unplug()
        rig.bench.to_console += self._random.randbytes(self._random.randrange(1, 4000))
        while rig.bench.to_console:
            rig.run(0.5)
        rig.run(0.5)
        rig.bench.from_console.clear()
        yield


@contextmanager
def _set(part: object, name: str, value: object) -> Iterator[None]:
    before = getattr(part, name)
    setattr(part, name, value)
    yield
    setattr(part, name, before)
