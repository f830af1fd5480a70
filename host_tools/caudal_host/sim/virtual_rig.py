"""A bench and a target together, with what an operator or a test would do to them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from caudal.storage import checked
from caudal.storage.checks import ConfigurationError
from caudal.storage.in_force import METER_DEFAULTS
from caudal.storage.schema import validate
from caudal_host.device.configuring import (
    DamagedConfiguration,
    differences,
    pull,
    push,
    read_stored,
)
from caudal_host.device.link import Link
from caudal_host.files.rig_file import RigFile
from caudal_host.sim.bench import Bench, at_rest, duration_ns
from caudal_host.sim.chips.memories import Memories
from caudal_host.sim.signals import Signals
from caudal_host.sim.targets import make_target
from caudal_host.sim.targets.virtual_link import virtual_link
from caudal_host.words.messages import tr

_CYCLE_NS = 100_000_000
_SLIP_NS = 25_000  # between the firmware's clock and the bench's
_TICKS_PERIOD_US = 1 << 30
_SENSORS_SETTLE_S = 0.4
_SEAL_LOGGED_S = 1.5


def stored_settings(link: Link) -> dict[str, Any]:
    """Those of the rig file that a rig holds."""
    try:
        return validate(pull(link))
    except ConfigurationError:
        raise DamagedConfiguration(tr("the rig holds no valid configuration.")) from None


def added_meters(link: Link) -> dict[str, dict[str, Any]]:
    """Those added at the rack, each as a rig file's section would have it."""
    names = [name for name in link.call("day_files") if name.startswith("day/meter_added.")]
    lines = [line for name in names for line in read_stored(link, name).splitlines()]
    entries = map(checked.from_line, filter(checked.is_intact, lines))
    return {serial: METER_DEFAULTS | meter for serial, meter in entries}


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
        self._has_orifice = False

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
        self.forget_link()

    def forget_link(self) -> None:
        """As when the cable is pulled."""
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

    def seal(self) -> None:
        """Close the seal switch, and switch off and on as the manual says."""
        self.bench.closed_switches.add("seal")
        self.run(_SEAL_LOGGED_S)
        self.power_off()
        self.run(_SENSORS_SETTLE_S)

    def status(self) -> dict[str, Any]:
        status: dict[str, Any] = self.link.call("status")
        return status

    def set_up(
        self, rig: RigFile | None, first: Signals, wiring: dict[str, Any] | None = None
    ) -> None:
        """Wire and configure the rig, and wait until it has read the sensors at `first`.

        With no `rig` it keeps what it has, and `wiring` gives the settings to wire it by.
        """
        settings = rig.settings if rig else wiring
        assert settings
        self.bench.fit_parts(settings)
        self.bench.hold(at_rest(first))
        if rig:
            self.target.preload(rig.line)
        status = self.status()
        if rig and status["rig"]["configuration"] != rig.checksum and differences(self.link, rig):
            push(self.link, rig)
        self.run(_SENSORS_SETTLE_S)
        self._has_orifice = settings["orifice"] is not None
        meters = [each for each in (settings["master"], settings["meter"]) if each]
        self._filter_ns = round(1500 * max([float(each["filter_us"]) for each in meters] or [0]))

    def play(self, rows: Sequence[Signals]) -> None:
        """Returns just after the cycle that takes the last pulse, so the flow is still shown.

        A busy Pico may not answer before the next cycle. Read its flows after `start` instead.
        """
        self.target.run_until(self.start(rows) + self._filter_ns + 2_000_000)

    def start(self, rows: Sequence[Signals]) -> int:
        """Start playing, in step with the cycles. Returns when the rows will end."""
        bench, length_ns = self.bench, sum(map(duration_ns, rows))
        due_us = self.link.call("timing")["next_cycle_ticks_us"]
        ahead_us = (due_us - self.target.ticks_us()) % _TICKS_PERIOD_US
        if ahead_us > _TICKS_PERIOD_US // 2:
            ahead_us -= _TICKS_PERIOD_US
        cycle_ns = bench.now_ns + ahead_us * 1000
        self._lead_in(rows[0])
        # The last edge must clear the filter just before a cycle begins.
        lead_ns = self._filter_ns + _SLIP_NS
        earliest_ns = bench.now_ns - _SLIP_NS
        start_ns = earliest_ns + (cycle_ns - lead_ns - length_ns - earliest_ns) % _CYCLE_NS
        start_ns = max(start_ns, bench.now_ns)
        bench.play(rows, start_ns)
        return start_ns + length_ns

    def _lead_in(self, first: Signals) -> None:
        """The orifice's total starts at the cycle after its transmitter is read, so wait for it."""
        bench = self.bench
        bench.hold(replace(at_rest(first), dp_ma=first.dp_ma))
        deadline_ns = bench.now_ns + 4 * _CYCLE_NS
        while self._has_orifice and bench.loops.read_ma[3] != first.dp_ma:
            if bench.now_ns > deadline_ns:
                return
            self.run(0.002)
