"""When a run from standstill begins and ends, and what the operator is asked."""

import pytest

from tests.firmware.by_cycle.stand_ins import Line, load
from tests.firmware.provers import TANK
from tests.rigs import rig_file

PROVER = rig_file(prover=TANK | {"volume_l": 20, "thermometers": 2}).settings["prover"]


def standing(method="standing", is_drained=True, **changes):
    line = Line(meter_k="10" if method == "standing" else None, method=method, **changes)
    line.method = load("proving.standing").Standing(line.setup, line.master, line.meter)
    if is_drained:
        line.method.assume_drained()
    return line


def into_the_tank(**changes):
    line = Line(meter_k="100", prover=PROVER, **{"method": "direct_tank"} | changes)
    line.method = load("proving.tank").Tank(line.setup, line.master)
    line.method.assume_drained()
    rest(line)
    return line


def rest(line):
    """Gives the reading that is then asked, or else the state."""
    state = line.flow(20, 0)
    assert (state == "reading") == bool(line.method.asks)
    return line.method.asks or state


def answer(line, **readings):
    for key, text in readings.items():
        assert line.method.asks == key
        line.method.accept(text)


@pytest.mark.parametrize("before", [(0, 0), (600, 0), (0, 600), (0.01, 0)])
def test_standstill_is_two_seconds_in_which_neither_meter_moves(before):
    line = standing()
    line.flow(any(before), *before)
    assert line.flow(1, 0, cycle_us=1_999_999) == "stop_flow"
    assert line.flow(1, 0, cycle_us=1) == "start_flow"
    line.method.flow_is_new = True
    assert line.flow(1, 0) == "change_flow"


def test_a_run_ends_at_standstill_after_nine_tenths_of_its_volume():
    line = standing()
    rest(line)
    assert line.flow(17) == line.flow(1, 594) == line.flow(19, 0) == "running"
    assert (line.flow(1, 0), line.voids()) == ("start_flow", [])
    line.flow(1, 6)
    assert (rest(line), line.voids()) == ("start_flow", [None])
    assert line.method.ended[0].raw_data()["master_pulses"] == 1800
    assert line.flow(1) == "running"


def test_a_long_cycle_or_a_warm_line_at_rest_voids_nothing():
    line = standing()
    rest(line)
    line.flow(10)
    line.master.temperature.value = 25.0
    line.flow(1, 0, cycle_us=1_500_000)
    assert line.voids() == []


def test_a_run_in_which_the_meter_gave_no_pulse_fails_it_however_short():
    line = standing()
    rest(line)
    line.flow(2, 6000, meter_l_min=0)
    rest(line)
    assert line.voids() == ["meter_slow"]


@pytest.mark.parametrize(("cycles", "voids"), [(10, []), (11, ["meter_slow"])])
def test_pulses_may_come_in_bursts_a_second_apart(cycles, voids):
    line = standing()
    rest(line)
    line.flow(1)
    line.flow(cycles, meter_l_min=0)
    line.flow(1)
    assert line.voids() == voids


def test_a_registers_end_is_the_next_runs_start():
    line = standing("register")
    assert rest(line) == "start_l"
    answer(line, start_l="100")
    for end_l in ("120", "140"):
        line.flow(20)
        rest(line)
        answer(line, end_l=end_l)
    assert rest(line) == "start_flow"
    assert [(run.void, *run.entered.values()) for run in line.method.ended] == [
        (None, "100", "120"),
        (None, "120", "140"),
    ]


def test_a_flow_before_the_start_is_read_makes_no_run():
    line = standing("register")
    rest(line)
    line.flow(20)
    assert (rest(line), line.voids(), line.method.progress_pct()) == ("start_l", [], 0)


@pytest.mark.parametrize(("cycles", "asked"), [(0, "start_flow"), (1, "start_l")])
def test_after_a_fault_the_start_is_asked_again_if_anything_flowed(cycles, asked):
    line = standing("register")
    rest(line)
    answer(line, start_l="100")
    line.flow(20)
    rest(line)
    answer(line, end_l="120")
    line.method.start_from("120", "121")
    line.flow(cycles)
    line.master.faults = ("open",)
    line.flow(1, 0)
    line.master.faults = ()
    assert rest(line) == asked
    assert line.method.run.entered == ({} if cycles else {"start_l": "121"})


def test_a_tank_is_taken_to_be_drained_at_first_and_after_each_run():
    assert rest(standing("tank", is_drained=False, meter=None)) == "empty_l"
    line = standing("tank", meter=None)
    for _ in range(2):
        assert rest(line) == "start_flow"
        line.flow(20)
        rest(line)
        answer(line, end_l="20.1", meter_c="19", meter_kpa="0")
    line.method.start_from("0", "5")
    assert [run.entered["start_l"] for run in (*line.method.ended, line.method.run)] == ["0"] * 3


def test_a_reading_is_asked_again_if_more_flows_after_it():
    line = standing("tank", meter=None)
    rest(line)
    line.flow(19)
    rest(line)
    answer(line, end_l="19")
    assert (line.flow(1), line.method.asks, rest(line)) == ("running", None, "end_l")


@pytest.mark.parametrize(("pulses", "voids"), [(1, []), (2, ["interrupted"])])
def test_a_filling_that_stops_short_is_void_unless_it_was_a_ten_thousandth(pulses, voids):
    line = standing("tank", meter=None, rules__volume_l="100")
    rest(line)
    line.flow(1, 6 * pulses)
    assert (rest(line), line.voids()) == ("empty_l" if voids else "start_flow", voids)


@pytest.mark.parametrize("changes", [{}, {"meter": None, "method": "tank"}])
def test_a_listed_tank_asks_for_its_scale_and_each_thermometer(changes):
    line = into_the_tank(**changes)
    line.flow(20)
    rest(line)
    answer(line, scale="20.1", tank_1_c="19", tank_2_c="20")
    run = line.method.ended[0].raw_data()
    tested, tank = ("master", "meter") if changes else ("meter", "master")
    assert (run[tested + "_pulses"], run[tank + "_pulses"]) == (2000, None)
    assert (float(run[tank + "_c"]), float(run["at_prover"]["volume_l"])) == (19.5, 20.1)
    assert run["start_l"] is run["master_correction"] is None


@pytest.mark.parametrize(
    ("is_applied", "pulses", "asked"),
    [(False, 1440, "scale"), (False, 1439, "empty_l"), (True, 1799, "empty_l")],
)
def test_the_tank_fills_at_fewer_raw_pulses_if_the_factor_is_high(is_applied, pulses, asked):
    line = into_the_tank(meter__factors=[["0", "1.25"]], meter__factor_applied=is_applied)
    line.flow(1, 6 * pulses)
    assert rest(line) == asked


@pytest.mark.parametrize(("possible", "not_so"), [("10", "9.99"), ("30", "30.01")])
def test_a_tanks_scale_reaches_half_of_its_volume_either_way(possible, not_so):
    line = into_the_tank()
    line.flow(20)
    run = line.method.run.raw_data()
    assert line.method.with_reading(run, "scale", possible)["at_prover"]["scale"] == possible
    with pytest.raises(ValueError, match="not on the tank's scale"):
        line.method.with_reading(run, "scale", not_so)


@pytest.mark.parametrize(("pause", "voids"), [(0, ["meter_slow"]), (1, [])])
def test_a_silence_is_counted_from_the_start_and_afresh_after_each_pause(pause, voids):
    line = standing()
    line.flow(6, meter_l_min=0)
    line.flow(pause, 0)
    line.flow(6, meter_l_min=0)
    assert line.voids() == voids


def test_conditions_at_rest_are_no_part_of_a_run():
    line = standing()
    rest(line)
    line.flow(1, 0)
    line.master.temperature.value = 25.0
    line.flow(2)
    assert (line.voids(), line.method.run.raw_data()["master_c"]) == ([], "25.0000")
