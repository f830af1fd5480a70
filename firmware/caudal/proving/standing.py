"""Runs from standstill to standstill, and which readings the operator owes for them."""

from micropython import const

from caudal.proving.method import Method
from caudal.proving.run import Run

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream

_REST_US = const(2_000_000)


class Standing(Method):
    """From standstill to standstill, against the meter's pulses, its register, or a tank."""

    wanted: "tuple[str, ...]"

    def __init__(
        self, setup: "dict[str, Any]", master: "LiquidStream", meter: "LiquidStream"
    ) -> None:
        super().__init__(setup, master, meter)
        self._still_us = 0
        self._is_tank = setup["method"].endswith("tank")
        # What the next run starts from. After any upset, the operator must say.
        self._start_l: "str | None" = None
        self.wanted = ("end_l",) if setup["method"] == "register" else ()
        if self._is_tank:
            self.wanted = ("end_l", "meter_c", "meter_kpa")

    def assume_drained(self) -> None:
        """At the start of a proving, and only then."""
        self._start_l = "0" if self._is_tank else None

    def cycle(self, now_us: int, elapsed_us: int) -> None:
        if self._master.additions[0]:
            self._start_l = None
        super().cycle(now_us, elapsed_us)

    def accept(self, reading: str) -> None:
        """The reading that `asks` names, already checked."""
        assert self.run and self.asks
        self.run.entered["start_l" if self.asks == "empty_l" else self.asks] = reading
        self._ask(self.run)

    def with_reading(self, run: "dict[str, Any]", key: str, reading: str) -> "dict[str, Any]":
        """A copy of a run's raw data, as it would be with this reading."""
        run = dict(run)
        run[key] = reading
        return run

    def start_from(self, mistaken: str, reading: str) -> None:
        """The last run's end is corrected, and the next one began there."""
        if self.run and not self._is_tank and self.run.entered.get("start_l") == mistaken:
            self.run.entered["start_l"] = reading
            self._start_l = self._start_l and reading

    def ask_start_again(self) -> None:
        """The last run is voided, perhaps for its end reading, which the next would begin at."""
        if self.run and self.run.entered.get("start_l") and not self.run.master_pulses:
            self._start_l = None
            self._ask(self._begin())

    def _advance(self, now_us: int, elapsed_us: int) -> None:
        master, run = self._master, self.run
        moving = master.input.rate_hz or master.additions[0] or self._meter.additions[0]
        self._still_us = 0 if moving else min(self._still_us + elapsed_us, _REST_US)
        if run and moving:
            self.state, self.asks = "running", None
            for key in self.wanted:
                run.entered.pop(key, None)  # read too soon
            if self.wanted and "start_l" not in run.entered:
                self.run = None
        elif self._still_us < _REST_US and not run:
            self.state = "stop_flow"
        elif self._still_us >= _REST_US:
            self._ask(run or self._begin())

    def _new_run(self) -> Run:
        return Run(self._master, self._meter, None)

    def _begin(self) -> Run:
        run = self.run = self._new_run()
        if self._start_l:
            run.entered["start_l"] = self._start_l
        return run

    def _ask(self, run: Run) -> None:
        """At standstill: ask for what is missing, or end the run and arm the next."""
        delivered = run.indicated_pl * 10 >= self._volume_pl * 9
        # It may have been a wetting, and drained since. A stray pulse is not one.
        if self._is_tank and not delivered and run.indicated_pl * 10_000 > self._volume_pl:
            self._end("interrupted")
            run = self._begin()
        wanted = self.wanted if delivered else ("start_l",) if self.wanted else ()
        missing = [key for key in wanted if key not in run.entered]
        awaited = "change_flow" if self.flow_is_new else "start_flow"
        self.state, self.asks = ("reading", missing[0]) if missing else (awaited, None)
        if self._is_tank and self.asks == "start_l":
            self.asks = "empty_l"
        if delivered and not missing:
            self._end(None if self.wanted or run.meter_pulses else "meter_slow")
            self._start_l = "0" if self._is_tank else run.entered.get("end_l")
            self._begin()
