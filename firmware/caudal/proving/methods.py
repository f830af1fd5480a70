"""When runs start and stop. These work inside the cycle, and only queue the runs that end."""

from micropython import const

from caudal.metrology.decimals import ratio, scaled
from caudal.proving.run import Run, gate_at_last_edge
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream

_SETTLE_US = const(500_000)
_REST_US = const(2_000_000)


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

    def _temperature_moved(self, run: Run) -> bool:
        return (
            abs(self._master.temperature.value - run.first[2]) > self._band_c
            or abs(self._meter.temperature.value - run.first[4]) > self._band_c
        )

    def _end(self, void: "str | None") -> None:
        run, self.run = self.run, None
        if run and run.master_pulses:
            run.void = void
            self.ended.append(run)


class OnTheFly(Method):
    """Runs follow back to back, each from an edge of the meter to a later one."""

    def __init__(
        self, setup: "dict[str, Any]", master: "LiquidStream", meter: "LiquidStream"
    ) -> None:
        super().__init__(setup, master, meter)
        pulses, litres = ratio(setup["meter"]["k_factor"])
        self._meter_pulses = max(1, -(-self._volume_pl * pulses // (litres * 10**12)))
        # Past this, the meter has stopped or its K is wrong.
        self._most_pl = 3 * (self._meter_pulses + 1) * litres * 10**12 // (2 * pulses)
        self._band = float(setup["rules"]["flow_band_pct"]) / 100
        self._done_l_min: "list[float]" = []
        self._steady_l_min = 0.0
        self._steady_us = 0

    def next_flow(self, done_l_min: float) -> None:
        self._done_l_min.append(done_l_min)
        self.run, self.ended = None, []

    def _advance(self, now_us: int, elapsed_us: int) -> None:
        run, flow = self.run, self._master.flow_l_min
        drift = abs(flow - self._steady_l_min)
        if run and drift > self._band * self._steady_l_min:
            self._end("unsteady_flow")
        elif run and run.indicated_pl > self._most_pl + self._master.additions[1]:
            self._end("meter_slow")
        elif run:
            if run.gated_pulses() >= self._meter_pulses and run.master_pulses:
                self._open(now_us)
            return
        self._steady_us += elapsed_us
        if run or flow <= 0 or drift > self._band / 2 * self._steady_l_min:
            self._steady_l_min, self._steady_us = flow, 0
        if any(abs(flow - done) <= 2 * self._band * done for done in self._done_l_min):
            self.state = "change_flow"
        elif self._steady_us < _SETTLE_US:
            self.state = "steady_flow"
        elif self._meter.input.timed_edges:
            self._open(now_us)
        elif not self._meter.input.rate_hz:
            self.state = "meter_pulses"

    def _open(self, now_us: int) -> None:
        gate = gate_at_last_edge(self._master, self._meter, now_us)
        if self.run:
            self.run.close(gate)
            self.ended.append(self.run)
        self.run = Run(self._master, self._meter, gate)
        self._steady_l_min = self._master.flow_l_min
        self.state = "running"


class Standing(Method):
    """From standstill to standstill, against the meter's pulses, its register, or a tank."""

    def __init__(
        self, setup: "dict[str, Any]", master: "LiquidStream", meter: "LiquidStream"
    ) -> None:
        super().__init__(setup, master, meter)
        self._still_us = 0
        self._wanted = {
            "standing": (),
            "register": ("end_l",),
            "tank": ("end_l", "meter_c", "meter_kpa"),
        }[setup["method"]]

    def enter(self, reading: str) -> None:
        run = self.run
        if not (run and self.asks):
            return super().enter(reading)
        try:
            value = scaled(reading, 12)
        except ValueError as error:
            raise Refused("bad_reading", str(error))
        if self.asks == "end_l":
            passed_pl = value - scaled(run.entered["start_l"], 12)
            if abs(passed_pl - run.indicated_pl) * 5 > run.indicated_pl:
                problem = "%s makes %.1f L, but the master has about %.1f L. Read it again"
                raise Refused(
                    "bad_reading", problem % (reading, passed_pl / 1e12, run.indicated_pl / 1e12)
                )
        elif self.asks == "meter_c" and abs(value / 1e12 - run.first[2]) > 15:
            raise Refused("bad_reading", "%s C is far from the master's temperature" % reading)
        elif self.asks != "meter_c" and not 0 <= value < (
            10**16 if self.asks != "start_l" else 10**24
        ):
            raise Refused("bad_reading", "%s is not a possible reading" % reading)
        run.entered[self.asks] = reading
        self._ask(run)
        return None

    def _advance(self, now_us: int, elapsed_us: int) -> None:
        master, run = self._master, self.run
        moving = master.input.rate_hz or master.additions[0] or self._meter.additions[0]
        self._still_us = 0 if moving else min(self._still_us + elapsed_us, _REST_US)
        if run and moving:
            self.state, self.asks = "running", None
            for key in self._wanted:
                run.entered.pop(key, None)  # read too soon
            if self._setup["method"] == "register" and "start_l" not in run.entered:
                self.run = None
        elif self._still_us < _REST_US and not run:
            self.state = "stop_flow"
        elif self._still_us >= _REST_US:
            self._ask(run or self._begin(None))

    def _begin(self, start_l: "str | None") -> Run:
        run = self.run = Run(self._master, self._meter, None)
        if self._setup["method"] == "tank":
            start_l = "0"
        if start_l:
            run.entered["start_l"] = start_l
        return run

    def _ask(self, run: Run) -> None:
        """At standstill: ask for what is missing, or end the run and arm the next."""
        delivered = run.indicated_pl * 10 >= self._volume_pl * 9
        wanted = self._wanted if delivered else ("start_l",) if self._wanted else ()
        missing = [key for key in wanted if key not in run.entered]
        self.state, self.asks = ("reading", missing[0]) if missing else ("start_flow", None)
        if delivered and not missing:
            self._end(None if self._wanted or run.meter_pulses else "meter_slow")
            self._begin(run.entered.get("end_l"))
