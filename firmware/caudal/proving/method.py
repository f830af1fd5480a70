"""What the ways of taking runs share. They work inside the cycle, and only queue what ends."""

from micropython import const

from caudal.metrology.decimals import scaled
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream
    from caudal.proving.run import Run

_LONGEST_CYCLE_US = const(1_000_000)  # a longer one could hide a change of flow or temperature


class Method:
    """`state` is "running", "reading", or what the next run is waiting for."""

    def __init__(
        self, setup: "dict[str, Any]", master: "LiquidStream", meter: "LiquidStream"
    ) -> None:
        self._setup = setup
        self._master, self._meter = master, meter
        self._volume_pl = scaled(setup["rules"]["volume_l"], 12)
        self._band_c = float(setup["rules"]["temperature_band_c"])
        self.state = "starting"
        self.asks: "str | None" = None  # the reading that the operator owes
        self.run: "Run | None" = None
        self.ended: "list[Run]" = []

    def cycle(self, now_us: int, elapsed_us: int) -> None:
        faults = self._master.faults + self._meter.faults
        run = self.run
        if run:
            run.add_cycle(elapsed_us)
            if faults:
                self._end(faults[0])
            elif self._master.additions[0] and elapsed_us > _LONGEST_CYCLE_US:
                self._end("stall")
            elif self._master.additions[0] and self._temperature_moved(run):
                self._end("unsteady_temperature")
        if faults:
            self.state, self.asks = "sensor_fault", None
        else:
            self._advance(now_us, elapsed_us)

    def progress_pct(self) -> int:
        return min(100, 100 * self.run.indicated_pl // self._volume_pl) if self.run else 0

    def next_flow(self, done_l_min: float) -> None:
        """The runs at one flow rate are complete."""

    def enter(self, reading: str) -> None:
        raise Refused("not_asked", "the proving is not waiting for a reading")

    def _advance(self, now_us: int, elapsed_us: int) -> None:
        raise NotImplementedError

    def _temperature_moved(self, run: "Run") -> bool:
        return (
            abs(self._master.temperature.value - run.first[2]) > self._band_c
            or abs(self._meter.temperature.value - run.first[4]) > self._band_c
        )

    def _end(self, void: "str | None") -> None:
        run, self.run = self.run, None
        if run and run.master_pulses:
            run.void = void
            self.ended.append(run)
