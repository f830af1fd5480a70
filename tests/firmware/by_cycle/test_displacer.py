"""When a prover's launch is called for, and what becomes of each pass. A pass is 20 L."""

from types import SimpleNamespace

import pytest

from tests.firmware.by_cycle.stand_ins import WRAP, Line, load, reading
from tests.firmware.metrology.hand_records import liquid_in
from tests.firmware.provers import BIDIRECTIONAL, PIPE, SMALL_VOLUME
from tests.rigs import rig_file

PROVERS = {
    each["kind"]: rig_file(prover=each).settings["prover"]
    for each in (PIPE, BIDIRECTIONAL, SMALL_VOLUME)
}


class Prover(Line):
    """The master is under test, or with `direct` a meter. Either is the line's `master`."""

    def __init__(self, kind="pipe", passes=1, rod=None, direct=False, closed=False):
        prover = PROVERS[kind] | {"passes": passes, "rest_s": "1", "normally_closed": closed}
        changes = {"method": "direct"} if direct else {"method": "prover", "meter": None}
        super().__init__("100", None, prover=prover, rules__volume_l=str(20 * passes), **changes)
        if direct:
            self.setup["meter"]["k_factor"] = "100"
        self.signals, self.is_pressed, self.is_closed = [], False, False
        self.master.input.counter.gate = self._open_gate
        self.method = load("proving.displacer").Displacer(self.setup, self.master, self.meter, rod)

    def _open_gate(self, _detectors, active, debounce_us):
        self.gated_with = active, debounce_us
        return SimpleNamespace(
            take=lambda: self.signals.pop(0) if self.signals else None,
            is_active=lambda: self.is_pressed,
            close=lambda: setattr(self, "is_closed", True),
        )

    def signal(self, more_pulses=0, lag_us=400, flow_l_min=600):
        """A cycle with a detector early in it, and a pulse `lag_us` after that."""
        pulse_us, count = self.now_us + 10_000, self.master.input.counter.count + 10 + more_pulses
        self.signals.append(((pulse_us - lag_us) % WRAP, pulse_us % WRAP, count % WRAP))
        return self.flow(1, flow_l_min)

    def launch(self):
        assert self.flow(10) == "launch"
        assert self.signal() == "running"
        return self

    def whole_pass(self, **closing):
        self.launch().flow(19)
        return self.signal(**closing)


def test_a_launch_is_called_for_after_half_a_second_of_steady_flow():
    line = Prover()
    assert [line.flow(10, 0), line.flow(5), line.flow(1)] == ["steady_flow"] * 2 + ["launch"]


@pytest.mark.parametrize(
    ("then_l_min", "state"), [(615, "launch"), (615.2, "steady_flow"), (584, "steady_flow")]
)
def test_steady_is_within_half_of_the_band(then_l_min, state):
    line = Prover()
    line.flow(3)
    assert line.flow(3, then_l_min) == state


@pytest.mark.parametrize(("true_l_min", "waits"), [(660, 1), (660.5, 0), (540, 1), (539, 0)])
def test_a_new_flow_is_over_twice_the_band_from_each_that_is_done(true_l_min, waits):
    line = Prover()
    line.method.other_flows_l_min, line.master.factor_less_one = [2000.0, 600.0], 0.25
    assert line.flow(6, true_l_min / 1.25) == ("change_flow" if waits else "launch")


@pytest.mark.parametrize("cause", ["pressed", "pulses on the input"])
def test_detectors_that_are_not_at_rest_start_the_wait_again(cause):
    line = Prover()
    line.flow(5)
    line.is_pressed = cause == "pressed"
    line.meter.input.counter.count += cause != "pressed"
    assert line.flow(1) == "detector_active"
    line.is_pressed = False
    assert [line.flow(4, cycle_us=124_999), line.flow(1, cycle_us=3), line.flow(1, cycle_us=1)] == (
        ["steady_flow"] * 2 + ["launch"]
    )
    line.is_pressed = True  # as the displacer arrives
    assert line.flow(1) == "launch"


@pytest.mark.parametrize(("normally_closed", "level"), [(False, 0), (True, 1)])
def test_the_absent_meters_input_is_lent_until_the_end(normally_closed, level):
    line = Prover(closed=normally_closed)
    assert (line.gated_with, line.meter.input.is_lent) == ((level, 50_000), True)
    line.method.close()
    assert (line.is_closed, line.meter.input.is_lent) == (True, False)


@pytest.mark.parametrize("direct", [False, True])
def test_a_pass_is_recorded_on_the_side_of_the_meter_under_test(direct):
    line = Prover("small-volume", rod=reading(18.256), direct=direct)
    line.meter.temperature.value, line.meter.pressure.value = 21.0, 350.0
    line.master.alarms = ("master_uncalibrated", "other", "temperature_outside_fit")
    line.whole_pass(lag_us=900)
    run = line.method.ended[0].raw_data()
    tested, prover = ("meter", "master") if direct else ("master", "meter")
    assert [run[tested + key] for key in ("_pulses", "_c", "_kpa")] == [2000, "20.0000", "300.00"]
    assert [run[prover + key] for key in ("_pulses", "_c", "_kpa")] == [None, "21.0000", "350.00"]
    assert run["at_prover"]["passes"] == [[2000, 2_000_000, 1_999_500]]
    assert (run["at_prover"]["pulses"], run["at_prover"]["rod_c"]) == ("1999.500000", "18.26")
    assert run["master_correction"] is None
    assert run["warnings"] == (["other"] if direct else list(line.master.alarms))


def test_only_what_flows_between_the_detectors_counts():
    line = Prover("bidirectional", 2)
    assert line.whole_pass() == "prover_resting"
    assert [line.flow(9), line.flow(1)] == ["prover_resting", "launch"]
    assert (line.voids(), line.method.progress_pct()) == ([], 52)  # 21 cycles, of 40 L
    assert "at_prover" not in line.method.run.raw_data()
    line.whole_pass()
    assert line.voids() == [None]
    assert line.method.ended[0].raw_data()["at_prover"]["rod_c"] is None


@pytest.mark.parametrize(
    ("cycles", "pulses", "void"),
    [
        (16, 1600, None),
        (16, 1599, "meter_slow"),
        (15, 1599, "detector_early"),
        (25, 2600, None),
        (25, 2601, "detector_missed"),
    ],
)
def test_a_pass_has_from_0_8_to_1_3_of_its_pulses(cycles, pulses, void):
    line = Prover().launch()
    line.flow(cycles - 1)
    line.signal(pulses - 100 * cycles)
    assert line.voids() == [void]


def test_with_no_second_signal_the_run_is_void_at_1_3_of_its_volume():
    line = Prover().launch()
    assert [line.flow(26), line.flow(1)] == ["running", "prover_resting"]
    assert [line.flow(9), line.flow(1)] == ["prover_resting", "launch"]
    assert line.voids() == ["detector_missed"]


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize(("lag_us", "void"), [(3100, None), (3101, "meter_slow")])
def test_a_pulse_follows_each_detector_within_three_periods_and_100_us(end, lag_us, void):
    line = Prover()
    line.flow(6)
    line.signal(lag_us=400 if end else lag_us)
    line.flow(19)
    line.signal(lag_us=lag_us if end else 400)
    assert line.voids() == [void]


@pytest.mark.parametrize(
    ("flow_l_min", "void"), [(630, None), (630.2, "unsteady_flow"), (0, "unsteady_flow")]
)
def test_a_pass_whose_flow_wanders_is_taken_to_its_end(flow_l_min, void):
    line = Prover().launch()
    assert line.flow(1, flow_l_min) == ("running" if flow_l_min else "meter_pulses")
    line.flow(18)
    line.signal()
    line.whole_pass()
    assert line.voids() == [void, None]


def test_a_runs_band_is_around_the_flow_at_its_first_detector():
    line = Prover()
    line.flow(6)
    line.signal(flow_l_min=612)
    line.flow(19, 640)
    line.signal()
    assert line.voids() == [None]


@pytest.mark.parametrize(
    ("wait", "flow_l_min", "voids"),
    [(9, 630, []), (9, 631, ["unsteady_flow"]), (9, 0, []), (8, 631, []), (10, 631, [])],
)
def test_between_passes_the_flow_is_judged_once_at_rest_and_until_the_call(wait, flow_l_min, voids):
    line = Prover("bidirectional", 2)
    line.whole_pass()
    line.flow(wait)
    line.flow(1, flow_l_min)
    assert line.voids() == voids


@pytest.mark.parametrize(("kind", "voids"), [("pipe", ["detector_early"]), ("small-volume", [])])
def test_only_a_piston_may_signal_between_passes(kind, voids):
    line = Prover(kind, 2)
    line.whole_pass()
    line.flow(5)
    line.signal()
    assert (line.flow(9), line.voids()) == ("prover_resting", voids)


@pytest.mark.parametrize("fault", [{"alarms": ("open",)}, {"ready": False}])
def test_a_fault_of_the_rods_thermometer_voids_the_run(fault):
    rod = reading(18.0)
    line = Prover("small-volume", rod=rod).launch()
    vars(rod).update(fault)
    assert (line.flow(1), line.voids()) == ("rod_fault", ["rod_fault"])


@pytest.mark.parametrize("cause", ["sensor", "rod", "next flow"])
def test_a_call_for_a_launch_can_be_taken_back(cause):
    rod = reading(18.0)
    line = Prover("small-volume", rod=rod)
    line.flow(6)
    if cause == "next flow":
        line.method.next_flow()
    else:
        line.meter.faults, rod.ready = ("open",) * (cause == "sensor"), cause != "rod"
        line.flow(1)
        line.meter.faults, rod.ready = (), True
    assert (line.signal(), line.method.run) == ("prover_resting", None)


def test_a_flow_under_a_litre_a_minute_is_a_flow():
    assert [Prover().flow(5, 1), Prover().flow(6, 0.5)] == ["steady_flow", "launch"]
    line = Prover("bidirectional", 2)
    line.whole_pass()
    line.flow(10, 0.5)
    assert line.voids() == ["unsteady_flow"]


def test_a_whole_run_that_wandered_keeps_its_factor():
    line = Prover().launch()
    line.flow(1, 660)
    line.flow(1, 540)
    line.flow(17)
    line.signal()
    journal = load("proving.journal").Journal(line.setup)
    session = load("proving.session").Session(journal, liquid_in(line.setup), None)
    run = session.with_factors(line.method.ended[0].raw_data())
    assert (run["void"], float(run["factor"])) == ("unsteady_flow", pytest.approx(60 / 20, 1e-4))
    assert float(run["ticket_factor"]) == pytest.approx(60 / 20, 1e-4)
