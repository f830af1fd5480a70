"""What the ways of taking runs share. They work inside the cycle, and only queue what ends."""

from micropython import const

from caudal.metrology.decimals import ratio, scaled
from caudal.proving.run import Run

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream

_LONGEST_CYCLE_US = const(1_000_000)  # a longer one could hide a change of flow or temperature
# A meter has stopped if silent this long, for four pulses' volume and a thousandth of a run's.
_SILENCE_US = const(1_000_000)
_TRICKLE = 0.1  # of the highest flow: a meter need not follow a drain, or a valve's last drops


class Method:
    """`state` is "running", "reading", or what the next run is waiting for."""

    needs_even_pulses = False  # if so, a gap in them is a stop, however brief
    # The readings that end a run, if the operator stops the flow for it; else None.
    wanted: "tuple[str, ...] | None" = None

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
        self.other_flows_l_min: "list[float]" = []
        self.flow_is_new = False  # it has no runs yet, and others have
        self._highest_l_min = 0.0
        # None when there is nothing to wait for: the meter has no pulses, or has just stopped.
        self._silent_us: "int | None" = 0 if setup["method"] in ("fly", "standing") else None
        self._silent_pl = 0
        self._is_starting = False  # from rest, one meter leads while the hose between them fills
        pulses, litres = ratio(meter.k_factor or "1")
        self._most_silent_pl = max(4 * litres * 10**12 // pulses, self._volume_pl // 1000)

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
        if self._meter_has_stopped(elapsed_us):
            # Between runs too: the customer's load does not wait for one.
            self.run = self.run or Run(self._master, self._meter, None)
            self._end("meter_slow")
        if faults:
            self.state, self.asks = "sensor_fault", None
        else:
            self._advance(now_us, elapsed_us)

    def progress_pct(self) -> int:
        return min(100, 100 * self.run.indicated_pl // self._volume_pl) if self.run else 0

    def next_flow(self) -> None:
        """Runs are now wanted at another rate."""

    def close(self) -> None:
        """No more runs are wanted."""

    def _advance(self, now_us: int, elapsed_us: int) -> None:
        raise NotImplementedError

    def _meter_has_stopped(self, elapsed_us: int) -> bool:
        """True once for each time that it does."""
        master, meter = self._master, self._meter
        # Before any real flow, the held one gives the scale: it is inside the master's range.
        self._highest_l_min = max(self._highest_l_min, master.held_flow_l_min)
        has_missed = self._silent_pl > self._most_silent_pl
        is_trickle = master.flow_l_min <= _TRICKLE * self._highest_l_min
        if meter.additions[0]:
            was_starting, self._is_starting = self._is_starting, is_trickle
            self._silent_us = self._silent_pl = 0
            return has_missed and self.needs_even_pulses and not was_starting
        self._is_starting = self._is_starting or is_trickle
        if self._silent_us is None:
            return False
        is_counted = meter.ready and not meter.input.was_detached  # or the silence is the rig's
        if not is_counted or is_trickle:
            self._silent_us = self._silent_pl = 0
        elif has_missed and self._silent_us >= _SILENCE_US:
            self._silent_us, self._silent_pl = None, 0
            return True
        else:
            self._silent_us += elapsed_us
            self._silent_pl += master.additions[1]
        return False

    def _temperature_moved(self, run: "Run") -> bool:
        return (
            abs(self._master.temperature.value - run.first[2]) > self._band_c
            or abs(self._meter.temperature.value - run.first[4]) > self._band_c
        )

    def _end(self, void: "str | None") -> None:
        run, self.run = self.run, None
        if run and (run.master_pulses or void == "meter_slow"):
            run.void = void
            self.ended.append(run)
