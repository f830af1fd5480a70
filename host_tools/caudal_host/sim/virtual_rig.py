"""A bench and a target together, with what an operator or a test would do to them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from caudal_host.device.configuring import push
from caudal_host.device.link import Link
from caudal_host.rig_file import RigFile
from caudal_host.sim.bench import Bench, at_rest, duration_ns
from caudal_host.sim.memories import Memories
from caudal_host.sim.signals import Signals
from caudal_host.sim.targets import make_target
from caudal_host.sim.virtual_link import virtual_link

_CYCLE_NS = 100_000_000
_TICKS_PERIOD_US = 1 << 30
_SENSORS_SETTLE_S = 0.4


class VirtualRig:
    def __init__(
        self,
        target: str = "cpython",
        state: Path | Memories | None = None,
        board_file: Path | None = None,
        image: Path | None = None,
    ) -> None:
        self.memories = state if isinstance(state, Memories) else Memories(state)
        self.bench = Bench(self.memories)
        self.target = make_target(target, self.bench, board_file, image)
        self._link: Link | None = None
        self._filter_ns = 0

    def __enter__(self) -> "VirtualRig":
        return self

    def __exit__(self, *_: object) -> None:
        self.power_off()
        self.memories.close()

    @property
    def link(self) -> Link:
        """The laptop's connection, made on first use after each power-up."""
        self._link = self._link or virtual_link(self.target)
        return self._link

    def unplug(self) -> None:
        if self._link:
            self._link.close()
            self._link = None
            self.run(0.05)
            self.bench.from_console.clear()

    def power_off(self) -> None:
        """The next use powers it up again."""
        self.target.power_off()
        self._link = None
        self.bench.to_console.clear()
        self.bench.from_console.clear()

    def run(self, seconds: float) -> None:
        self.target.run_until(self.bench.now_ns + round(seconds * 1e9))

    def press(self, button: str, seconds: float = 0.15) -> None:
        """Press "page", "select" or "enter", and give the display time to follow."""
        self.bench.closed_switches.add(f"button_{button}")
        self.run(seconds)
        self.bench.closed_switches.discard(f"button_{button}")
        self.run(0.5)

    def status(self) -> dict[str, Any]:
        status: dict[str, Any] = self.link.call("status")
        return status

    def set_up(self, rig: RigFile, first: Signals) -> None:
        """Wire and configure the rig, and wait until it has read the sensors at `first`."""
        self.bench.fit_parts(rig.settings)
        self.bench.hold(at_rest(first))
        self.target.preload(rig.line)
        if self.link.call("identity")["configuration"] != rig.checksum or self._reselects(rig):
            push(self.link, rig)
        self.run(_SENSORS_SETTLE_S)
        meters = filter(None, (rig.settings["master"], rig.settings["meter"]))
        self._filter_ns = round(
            1500 * max((float(each["filter_us"]) for each in meters), default=0)
        )

    def _reselects(self, rig: RigFile) -> bool:
        return bool(self.status()["product"] != rig.settings["rig"]["product"])

    def play(self, rows: Sequence[Signals]) -> None:
        """Returns just after the cycle that takes the last pulse, so the flow is still shown."""
        length_ns = sum(map(duration_ns, rows))
        due_us = self.link.call("timing")["next_cycle_ticks_us"]
        ahead_us = (due_us - self.target.ticks_us()) % _TICKS_PERIOD_US
        if ahead_us > _TICKS_PERIOD_US // 2:
            ahead_us -= _TICKS_PERIOD_US
        cycle_ns = self.bench.now_ns + ahead_us * 1000 - self._filter_ns
        start_ns = self.bench.now_ns + (cycle_ns - self.bench.now_ns - length_ns) % _CYCLE_NS
        self.bench.play(rows, start_ns)
        self.target.run_until(start_ns + length_ns + self._filter_ns + 2_000_000)
