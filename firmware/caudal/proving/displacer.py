"""Runs of a pipe, bidirectional or small-volume prover: from one detector to the other."""

from time import ticks_diff

from micropython import const

from caudal.drivers.counter import COUNT_MASK
from caudal.metrology.decimals import ratio, scaled
from caudal.metrology.prover import complete
from caudal.proving.method import Method
from caudal.proving.run import Run

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream
    from caudal.measuring.sensors import Reading

    # A detector's time, and the time and the count of the next pulse.
    Signal = tuple[int, int, int]

_SETTLE_US = const(500_000)
# Of the pulses that K gives for a pass. Any factor from 0.8 to 1.2 falls between them.
_FEWEST, _MOST = 0.8, 1.3
_LATEST_PERIODS = const(3)  # from a detector to the next pulse
_OF_THE_MASTER = ("master_uncalibrated", "temperature_outside_fit")


class Passes(Run):
    """The meter under test has the master's part in a `Run`, and the prover the other's."""

    def __init__(
        self, setup: "dict[str, Any]", tested: "LiquidStream", absent: "LiquidStream"
    ) -> None:
        super().__init__(tested, absent, None)
        self._setup = setup
        self.opening: "Signal | None" = None  # of the pass under way
        self.passes: "list[list[int]]" = []
        self.rod_c: "str | None" = None

    def add_cycle(self, elapsed_us: int) -> None:
        if self.opening:
            super().add_cycle(elapsed_us)

    def raw_data(self) -> "dict[str, Any]":
        data, setup = super().raw_data(), self._setup
        data["master_correction"] = data["meter_pulses"] = None
        if setup["meter"]:
            for ending in ("_pulses", "_c", "_kpa"):
                master, meter = "master" + ending, "meter" + ending
                data[master], data[meter] = data.get(meter), data.get(master)
            data["warnings"] = [name for name in data["warnings"] if name not in _OF_THE_MASTER]
        if len(self.passes) == setup["prover"]["passes"]:
            data["at_prover"] = {"passes": self.passes, "rod_c": self.rod_c}
            complete(setup, data)
        return data


class Displacer(Method):
    """The detectors are on the absent meter's pulse input, and its sensors read the prover."""

    run: "Passes | None"

    def __init__(
        self,
        setup: "dict[str, Any]",
        tested: "LiquidStream",
        absent: "LiquidStream",
        rod: "Reading | None",
    ) -> None:
        super().__init__(setup, tested, absent)
        prover = self._prover = setup["prover"]
        pulses, litres = ratio(tested.k_factor or "1")
        self._pass_pulses = (self._volume_pl * pulses // (litres * prover["passes"])) / 1e12
        self._rod = rod
        self._band = float(setup["rules"]["flow_band_pct"]) / 100
        self._rest_us = self._quiet_us = scaled(prover["rest_s"], 6)
        self._clock_us = self._steady_us = self._pulses = 0
        self._steady_l_min = self._opening_hz = 0.0
        self._is_called = self._has_wandered = False
        self._signals: "list[Signal]" = []
        self._contacts = absent.input.counter.count
        # The input's optocoupler pulls the pin low while the contact is closed.
        active, debounce_us = int(bool(prover["normally_closed"])), scaled(prover["debounce_ms"], 3)
        self._gate = tested.input.counter.gate(absent.input.counter, active, debounce_us)
        absent.input.is_lent = True

    def close(self) -> None:
        self._meter.input.is_lent = False
        self._gate.close()

    def cycle(self, now_us: int, elapsed_us: int) -> None:
        # On a clock of its own, since a slow pass can outlast the range of the ticks.
        self._clock_us += elapsed_us
        self._quiet_us = min(self._quiet_us + elapsed_us, self._rest_us)
        self._signals = []
        while signal := self._gate.take():
            detector_us, pulse_us = (self._clock_us + ticks_diff(at, now_us) for at in signal[:2])
            self._signals.append((detector_us, pulse_us, signal[2]))
            self._quiet_us = 0
        super().cycle(now_us, elapsed_us)
        if self.state == "sensor_fault":
            self._is_called = False

    def next_flow(self) -> None:
        self.run, self._is_called = None, False

    def _advance(self, now_us: int, elapsed_us: int) -> None:
        if self._rod and (self._rod.alarms or not self._rod.ready):
            self._end("rod_fault")
            self.state = "rod_fault"
            return
        self._pulses += self._master.additions[0]
        for signal in self._signals:
            self._take(signal, elapsed_us)
        if self.run and self.run.opening:
            self._watch_pass()
        else:
            self._call_for_launch(elapsed_us)

    def _take(self, signal: "Signal", elapsed_us: int) -> None:
        run = self.run
        if run and run.opening:
            self._close_pass(run, run.opening, signal)
        elif self._is_called:
            if not run:
                run = self.run = Passes(self._setup, self._master, self._meter)
                self._steady_l_min, self._has_wandered = self._master.flow_l_min, False
            run.opening, self._is_called = signal, False
            self._pulses, self._opening_hz = 0, self._master.input.rate_hz
            run.add_cycle(elapsed_us)
        elif self._prover["kind"] != "small-volume":  # whose piston passes them as it returns
            # After a pass that was not counted, the next might go the same way as the last.
            self._end("detector_early")

    def _close_pass(self, run: Passes, opening: "Signal", closing: "Signal") -> None:
        gate_us, pulses_us, pulses = (b - a for a, b in zip(opening, closing))
        pulses &= COUNT_MASK
        run.opening, fewest = None, _FEWEST * self._pass_pulses
        latest_us = max(signal[1] - signal[0] for signal in (opening, closing))
        if pulses < fewest:
            # If the pass took its usual time, the liquid went by and the meter missed it.
            has_passed = gate_us * self._opening_hz >= fewest * 1e6
            self._end("meter_slow" if has_passed else "detector_early")
        elif pulses > _MOST * self._pass_pulses:
            self._end("detector_missed")
        elif latest_us * pulses > _LATEST_PERIODS * pulses_us + 100 * pulses:
            self._end("meter_slow")  # it was silent as the displacer went by
        else:
            run.passes.append([pulses, pulses_us, gate_us])
            if len(run.passes) == self._prover["passes"]:
                run.rod_c = "%.2f" % self._rod.value if self._rod else None
                # It is taken to its end all the same, since the meter may be what wandered.
                self._end("unsteady_flow" if self._has_wandered else None)

    def _watch_pass(self) -> None:
        flow_l_min = self._master.flow_l_min
        self.state = "running" if flow_l_min else "meter_pulses"
        if abs(flow_l_min - self._steady_l_min) > self._band * self._steady_l_min:
            self._has_wandered = True
        if self._pulses > _MOST * self._pass_pulses:
            self._end("detector_missed")
            self._quiet_us, self.state = 0, "prover_resting"

    def _call_for_launch(self, elapsed_us: int) -> None:
        """Once called for, a launch is awaited whatever the flow does: the valve disturbs it."""
        tested, contacts = self._master, self._meter.input.counter.count
        is_active = self._gate.is_active() or contacts != self._contacts
        self._contacts, flow = contacts, tested.flow_l_min
        self._steady_us = min(self._steady_us + elapsed_us, _SETTLE_US)
        # The later passes of a run keep to the flow of its first.
        band = self._band if self.run else self._band / 2
        if flow <= 0 or abs(flow - self._steady_l_min) > band * self._steady_l_min:
            self._steady_us = 0
            if self.run and flow > 0 and self._quiet_us == self._rest_us and not self._is_called:
                self._end("unsteady_flow")
            if not self.run:
                self._steady_l_min = flow
        flow += flow * tested.factor_less_one
        if self._quiet_us < self._rest_us:
            self.state = "prover_resting"
        elif is_active and not self._is_called:
            self.state, self._steady_us = "detector_active", 0
        elif any(abs(flow - done) <= 2 * self._band * done for done in self.other_flows_l_min):
            self.state = "change_flow"
        elif self._steady_us < _SETTLE_US:
            self.state = "steady_flow"
        else:
            self.state, self._is_called = "launch", True

    def _end(self, void: "str | None") -> None:
        super()._end(void)
        self._is_called = False
