"""When a run on the fly opens, closes and is void."""

import pytest

from tests.firmware.by_cycle.stand_ins import Line, load


def waiting(**changes):
    line = Line(**changes)
    line.method = load("proving.on_the_fly").OnTheFly(line.setup, line.master, line.meter)
    return line


def in_a_run(**changes):
    line = waiting(**changes)
    assert line.flow(6) == "running"
    return line


def test_a_run_opens_after_half_a_second_of_steady_flow():
    line = waiting()
    assert (line.method.state, line.method.asks, line.method.progress_pct()) == (
        "starting",
        None,
        0,
    )
    assert [line.flow(10, 0), line.flow(5), line.flow(1)] == ["steady_flow"] * 2 + ["running"]


@pytest.mark.parametrize(
    ("then_l_min", "state"), [(615, "running"), (615.2, "steady_flow"), (584, "steady_flow")]
)
def test_steady_is_within_half_of_the_band(then_l_min, state):
    line = waiting()
    line.flow(3)
    assert line.flow(3, then_l_min) == state


@pytest.mark.parametrize(("flow_l_min", "waits"), [(660, 1), (660.5, 0), (540, 1), (539, 0)])
def test_a_new_flow_is_over_twice_the_band_from_each_that_is_done(flow_l_min, waits):
    line = waiting()
    line.method.other_flows_l_min = [2000.0, 600.0]
    assert line.flow(6, flow_l_min) == ("change_flow" if waits else "running")


@pytest.mark.parametrize(("volume_l", "cycles"), [("20", 20), ("20.01", 21), ("0.1", 1)])
def test_runs_follow_back_to_back_each_of_at_least_the_volume(volume_l, cycles):
    line = in_a_run(rules__volume_l=volume_l)
    line.flow(2 * cycles - 1)
    assert line.voids() == [None]
    line.flow(1)
    assert [run.raw_data()["meter_pulses"] for run in line.method.ended] == [10 * cycles] * 2


def test_the_progress_is_the_masters_share_of_the_volume_up_to_all_of_it():
    line = in_a_run()
    shares = []
    for cycles in (9, 12):
        line.flow(cycles, meter_l_min=480)
        shares.append(line.method.progress_pct())
    assert shares == [45, 100]


def test_the_masters_pulses_are_timed_from_its_first_after_each_of_the_meters():
    # The master's pulses are 30 ms apart, and the meter's 80. It gates at 560 and 2560 ms.
    line = in_a_run(master_k="10/3", meter_k="1.25")
    line.flow(20)
    run = line.method.ended[0].raw_data()
    assert (run["meter_pulses"], run["gate_us"]) == (25, 2_000_000)
    assert (run["master_pulses"], run["master_us"]) == (86 - 19, 2_580_000 - 570_000)


@pytest.mark.parametrize(("flow_l_min", "is_void"), [(630, 0), (630.2, 1), (570, 0), (569, 1)])
def test_a_flow_that_leaves_the_band_voids_the_run(flow_l_min, is_void):
    line = in_a_run()
    assert line.flow(1, flow_l_min) == ("steady_flow" if is_void else "running")
    assert line.voids() == ["unsteady_flow"] * is_void


def test_each_run_has_its_band_around_the_flow_that_it_began_at():
    line = in_a_run()
    line.flow(20, 620)
    line.flow(1, 645)
    assert line.voids() == [None]


@pytest.mark.parametrize("side", ["master", "meter"])
@pytest.mark.parametrize(("t_c", "is_void"), [(21, 0), (21.01, 1), (18.9, 1)])
def test_either_temperature_may_move_by_its_band(side, t_c, is_void):
    line = in_a_run()
    line.flow(1)
    getattr(line, side).temperature.value = t_c
    line.flow(1)
    assert line.voids() == ["unsteady_temperature"] * is_void


@pytest.mark.parametrize(("cycle_us", "voids"), [(1_000_000, []), (1_000_001, ["stall"])])
def test_a_cycle_of_over_a_second_voids_the_run(cycle_us, voids):
    line = in_a_run()
    line.flow(1, cycle_us=cycle_us)
    assert line.voids() == voids


@pytest.mark.parametrize("side", ["master", "meter"])
def test_a_fault_voids_the_run_and_the_flow_must_then_be_steady_again(side):
    line = in_a_run()
    getattr(line, side).faults = ("first", "second")
    assert line.flow(3) == "sensor_fault"
    getattr(line, side).faults = ()
    assert [line.flow(4), line.flow(1)] == ["steady_flow", "running"]
    assert line.voids() == ["first"]


def test_a_meter_that_gives_a_third_too_few_pulses_is_slow():
    line = in_a_run()
    line.flow(31, meter_l_min=300)  # half as much again, with a pulse and a cycle to spare
    assert line.voids() == []
    assert line.flow(1, meter_l_min=300) == "steady_flow"
    assert line.voids() == ["meter_slow"]


@pytest.mark.parametrize(
    ("changes", "allowed_cycles"),
    [({"meter_k": "1"}, 4), ({"rules__volume_l": "2000"}, 2)],  # four pulses; a thousandth
)
def test_a_gap_in_the_meters_pulses_is_a_stop(changes, allowed_cycles):
    line = in_a_run(**changes)
    for silent_cycles, voids in ((allowed_cycles, []), (allowed_cycles + 1, ["meter_slow"])):
        line.flow(silent_cycles, meter_l_min=0)
        line.flow(1)
        assert line.voids() == voids


def test_a_meter_that_stays_silent_is_reported_once_after_a_second():
    line = waiting()
    assert (line.flow(10, meter_l_min=0), line.voids()) == ("meter_pulses", [])
    line.flow(1, meter_l_min=0)
    assert line.voids() == ["meter_slow"]
    line.flow(30, meter_l_min=0)
    line.flow(1)
    assert line.voids() == ["meter_slow"]


@pytest.mark.parametrize(("flow_l_min", "voids"), [(60, []), (61, ["meter_slow"])])
def test_a_meter_need_not_follow_a_tenth_of_the_flow(flow_l_min, voids):
    line = waiting()
    line.flow(2)
    line.flow(20, flow_l_min, meter_l_min=0)
    assert line.voids() == voids


def test_a_trickle_is_a_tenth_of_the_last_runs_flow_and_not_of_an_earlier_one():
    line = waiting()
    line.flow(2, 6000)
    line.flow(6)
    line.flow(11, meter_l_min=0)
    assert line.voids() == ["meter_slow"]


@pytest.mark.parametrize("cause", ["sensors not read", "counter detached"])
def test_a_silence_that_is_the_rigs_own_is_no_stop(cause):
    line = waiting()
    line.meter.ready = cause != "sensors not read"
    line.meter.input.was_detached = cause == "counter detached"
    line.flow(20, meter_l_min=0)
    assert line.voids() == []


def test_the_meter_may_trail_as_the_flow_starts_and_only_then():
    line = waiting()
    line.flow(1, 0)
    for voids in ([], ["meter_slow"]):
        line.flow(2, meter_l_min=0)
        line.flow(1)
        assert line.voids() == voids


def test_a_second_of_pulses_with_the_master_at_rest_is_told_once():
    line = waiting()
    line.flow(9, 0, meter_l_min=600)
    line.flow(1, 0.01, meter_l_min=600)  # a rate, though no pulse in this cycle
    line.flow(9, 0, meter_l_min=600)
    line.flow(5, 0)
    assert line.voids() == []
    for cycles in (1, 20):
        line.flow(cycles, 0, meter_l_min=600)
        assert line.voids() == ["master_silent"]


def test_a_counter_on_interrupts_pauses_between_runs():
    line = in_a_run()
    line.master.input.counter.uses_interrupts = True
    assert [line.flow(20), line.flow(4), line.flow(1)] == ["steady_flow"] * 2 + ["running"]
    assert line.voids() == [None]


def test_once_a_flow_is_done_only_a_stop_is_kept_of_its_further_runs():
    line = in_a_run()
    line.flow(21)
    line.flow(1, meter_l_min=0)
    line.flow(7)
    assert line.voids() == [None, "meter_slow"] and line.method.run
    line.method.next_flow()
    assert (line.voids(), line.method.run) == (["meter_slow"], None)


def test_a_runs_conditions_are_averaged_by_volume():
    line = in_a_run(rules__flow_band_pct="50", rules__temperature_band_c="10")
    line.flow(2)
    line.master.temperature.value, line.master.pressure.value = 21.0, 310.0
    line.meter.temperature.value, line.meter.pressure.value = 19.0, 290.0
    line.flow(1, 840)
    data = line.method.run.raw_data()  # 1.4 L of the 3.4 is 0.411765
    assert data == {
        "master_pulses": 340,
        "master_us": 300_000,
        "meter_pulses": 34,
        "gate_us": 300_000,
        "flow_l_min": "698.824",
        "held_flow_l_min": "698.824",
        "master_c": "20.4118",
        "master_kpa": "304.12",
        "meter_c": "19.5882",
        "meter_kpa": "295.88",
        "master_correction": "1.000000000000",
        "warnings": [],
        "void": None,
        "start_l": None,
        "end_l": None,
    }


def test_an_alarm_over_more_than_a_twentieth_of_a_run_is_passed_on():
    line = in_a_run()
    line.master.alarms = ("a_twentieth",)
    line.flow(1)
    line.master.alarms, line.meter.alarms = (), ("a_tenth",)
    line.flow(2)
    line.meter.alarms = ()
    line.flow(17)
    assert line.method.ended[0].raw_data()["warnings"] == ["a_tenth"]


def test_a_change_of_rate_does_not_move_the_masters_edges():
    # From 600 ms the master's pulses are 28.8 ms apart. The meter gates at 560 and 2481.6 ms.
    line = in_a_run(master_k="10/3", meter_k="1.25")
    line.flow(19, 625)
    run = line.method.ended[0].raw_data()
    assert (run["master_pulses"], run["master_us"]) == (86 - 19, 2_500_800 - 570_000)


def test_a_water_meters_low_flow_is_a_flow():
    fine = {"master_k": "120000", "meter_k": "120000", "rules__volume_l": "0.1"}
    line = waiting(**fine)
    assert [line.flow(5, 1), line.flow(1, 1)] == ["steady_flow", "running"]
    assert waiting(**fine).flow(6, 0.5) == "running"
    line = waiting(**fine)
    line.flow(11, 0.05, meter_l_min=0)
    assert line.voids() == ["meter_slow"]


def test_a_run_may_be_a_single_pulse():
    line = in_a_run(meter_k="1.0", rules__volume_l="0.5")
    line.flow(1)
    for cycles, voids in ((4, [None]), (1, [None, "meter_slow"])):
        line.flow(cycles, meter_l_min=0)
        assert line.voids() == voids


def test_four_pulses_are_reckoned_by_a_k_with_decimals():
    line = in_a_run(meter_k="1.0")
    line.flow(4, meter_l_min=0)
    line.flow(1)
    assert line.voids() == []


def test_a_gap_in_the_first_cycles_of_a_flow_that_is_under_way_is_a_stop():
    line = waiting()
    line.flow(1, meter_l_min=0)
    line.flow(1)
    assert line.voids() == ["meter_slow"]
