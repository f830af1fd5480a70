"""Provings on the virtual rig. The simulator's own equations put true factors in the signals."""

import json
import math

import pytest

from caudal.storage import checked, records
from caudal_host.device.configuring import read_stored
from caudal_host.device.link import Refusal
from caudal_host.sim.truth import ctl_and_cpl
from tests.rigs import FLOWING, PLANE, RTD_STEP_OHM, flowing, running, true_celsius

MASTER_C, METER_C = true_celsius(FLOWING.master_ohm), true_celsius(FLOWING.meter_ohm)
TO_METER = math.prod(ctl_and_cpl(840, MASTER_C, 400)) / math.prod(ctl_and_cpl(840, METER_C, 420))


def master_factor(flow_l_min):
    return PLANE["a"] + PLANE["b"] * flow_l_min + PLANE["c"] * MASTER_C


def through(seconds, factor=1.0012, flow_l_min=2200, meter_k=10, master_k=100, **changes):
    """Both meters on one flow, the rack meter having this true factor."""
    meter_l_s = flow_l_min / 60 * master_factor(flow_l_min) * TO_METER / factor
    return flowing(
        seconds, master_hz=flow_l_min / 60 * master_k, meter_hz=meter_l_s * meter_k, **changes
    )


def result(rig):
    rig.run(1)
    return rig.link.call("progress")


def last_record(rig):
    segment = rig.link.call("logs")["records"]["segments"][-1][0]
    line = read_stored(rig.link, "records", segment).splitlines()[-1]
    return records.unpack(json.loads(checked.line_body(line))[1:])


def factors(progress):
    return [run["factor"] for run in progress["runs"]]


@pytest.mark.parametrize("target", ["cpython", "single"])
@pytest.mark.parametrize("master_k", [100, 1])
def test_each_run_within_10_ppm_at_one_pulse_a_litre(target, master_k):
    with running(target, meter__k_factor=1.0, master__k_factor=master_k) as rig:
        rig.link.call("prove", 3, "2000")
        rig.play([through(170, meter_k=1, master_k=master_k)])
        progress = result(rig)
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=2e-7)
    assert progress["error_pct"] == pytest.approx(100 * (1 / 1.0012 - 1), abs=1e-4)
    assert (progress["verdict"], progress["ticket_factor"], progress["number"]) == (
        "pass",
        1.0012,
        1,
    )


def test_a_proving_under_desktop_micropython_outlives_the_laptop_and_a_restart():
    with running("micropython") as rig:
        rig.link.call("prove", 3, "50")
        rig.start([through(6)])
        rig.unplug()
        rig.run(7)
        rig.power_off()
        progress = rig.link.call("progress")
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=3e-6)


def test_the_masters_factor_follows_the_flow_within_a_run():
    steep = {**PLANE, "a": 0.978, "b": 1e-5}
    rows = []
    for flow in (2200, 2290, 2180) * 8:
        true_l_s = flow / 60 * (steep["a"] + steep["b"] * flow + steep["c"] * MASTER_C)
        rows.append(flowing(3, master_hz=flow / 0.6, meter_hz=10 * true_l_s * TO_METER))
    with running(products__GOA__factor=steep) as rig:
        rig.link.call("prove", 3, "700")
        rig.play(rows)
        assert factors(result(rig)) == pytest.approx([1.0] * 3, rel=2e-6)


def test_temperature_is_averaged_by_flow_not_by_time():
    warm = FLOWING.master_ohm + 24 * RTD_STEP_OHM
    with running(proving={"method": "standing"}) as rig:
        rig.link.call("prove", 3, "1000")
        rig.run(3)
        rig.play([through(30, flow_l_min=2400), through(30, flow_l_min=1200, master_ohm=warm)])
        rig.run(3)
        rig.link.call("abort")
        rig.run(1)
        run = last_record(rig)["runs"][0]
    assert float(run["master_c"]) == pytest.approx(
        (2 * MASTER_C + true_celsius(warm)) / 3, abs=0.006
    )
    assert float(run["flow_l_min"]) == pytest.approx(2000, abs=0.1)


def test_a_run_longer_than_the_ticks_wrap():
    with running() as rig:
        rig.link.call("prove", 3, "20000")
        rig.play([through(1150, flow_l_min=1050)])
        assert factors(result(rig)) == pytest.approx([1.0012], rel=1e-7)


@pytest.mark.parametrize(
    ("true_factors", "max_runs", "failures"),
    [
        ([1.0, 1.0001, 1.00005], 10, []),
        ([1.0, 1.0004, 1.0002, 1.0002, 1.0002], 10, []),  # 0.04 % passes only with five runs
        ([1.0, 1.0004, 1.0002, 1.0002], 4, ["repeatability"]),
    ],
)
def test_more_runs_are_taken_until_they_repeat(true_factors, max_runs, failures):
    with running(proving={"method": "standing", "max_runs": max_runs}, meter__k_factor=100) as rig:
        rig.link.call("prove", 3, "2000")
        for factor in true_factors:
            rig.run(3)
            rig.play([through(60, factor, meter_k=100)])
        rig.run(3)
        progress = result(rig)
    assert factors(progress) == pytest.approx(true_factors, rel=1e-5)
    assert (progress["state"], progress["failures"]) == ("done", failures)


@pytest.mark.parametrize(
    ("changes", "factor", "failures"),
    [
        ({}, 1.0029, []),
        ({}, 1.0031, ["error"]),
        ({}, 0.9969, ["error"]),
        ({"proving": {"limit": "r117-0.3"}}, 1.0021, ["error"]),
        ({"proving": {"limit": "hb44-acceptance"}, "meter__limit": "r117-1.0"}, 1.0055, []),
        ({"meter__factor": 0.9990}, 1.0014, []),
        ({"meter__factor": 0.9990}, 1.0016, ["shift"]),
    ],
)
def test_the_verdict(changes, factor, failures):
    with running(**changes) as rig:
        rig.link.call("prove", 3, "100")
        rig.play([through(10, factor)])
        progress = result(rig)
    assert (progress["failures"], progress["verdict"]) == (failures, "fail" if failures else "pass")


@pytest.mark.parametrize(
    ("upset", "reason"),
    [
        ({"flow_l_min": 1900}, "unsteady_flow"),
        ({"meter_ohm": FLOWING.meter_ohm + 0.5}, "unsteady_temperature"),
        ({"master_ohm": math.inf}, "master_rtd_open"),
        ({"meter_ma": 0}, "meter_pressure_low"),
    ],
)
def test_an_upset_voids_the_run_and_the_reason_is_kept(upset, reason):
    with running() as rig:
        rig.link.call("prove", 3, "200")
        rig.play([through(8), through(0.4, **upset), through(14)])
        progress = result(rig)
        assert [run["void"] for run in last_record(rig)["runs"]] == [None, reason, None, None]
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=2e-6)


def test_runs_at_different_flows_are_never_averaged_as_one():
    with running() as rig:
        rig.link.call("prove", 3, "200")
        rig.play([through(8, 1.0011), through(24, 1.0012, flow_l_min=1760)])
        progress = result(rig)
        assert last_record(rig)["flows"][0]["flow_l_min"] == "1760.00"
    assert progress["void_runs"] == ["unsteady_flow"] * 2
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=2e-6)


def test_a_power_cut_voids_one_run_and_the_proving_goes_on():
    with running() as rig:
        rig.link.call("prove", 3, "200")
        rig.start([through(30)])
        rig.run(8)
        rig.power_off()
        rig.run(20)
        progress = result(rig)
    assert (progress["void_runs"], progress["verdict"]) == (["power_cut"], "pass")
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=2e-6)


def test_a_proving_is_not_taken_up_again_on_another_day():
    with running() as rig:
        rig.link.call("prove", 3, "200")
        rig.play([through(13)])
        rig.power_off()
        rig.bench.now_ns += 9 * 86400 * 10**9
        rig.run(1)
        rig.play([through(13)])
        progress = result(rig)
    assert (len(progress["runs"]), progress["failures"]) == (2, ["aborted"])


def test_a_stall_that_could_hide_a_change_of_flow_voids_the_run():
    with running() as rig:
        rig.link.call("prove", 3, "400")
        rig.start(
            [through(4), through(1, flow_l_min=3300), through(1, flow_l_min=1100), through(40)]
        )
        rig.run(3.9)
        rig.bench.now_ns += 2_200_000_000
        rig.run(38)
        progress = result(rig)
    assert progress["void_runs"] == ["stall"]
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=2e-6)


def test_a_meter_that_gives_no_pulses_or_too_few():
    with running() as rig:
        rig.link.call("prove", 3, "50")
        rig.play([flowing(3, meter_hz=0)])
        assert rig.link.call("progress")["state"] == "meter_pulses"
        rig.play([through(40, meter_k=1)])
        progress = result(rig)
    assert progress["void_runs"] == ["meter_slow"] * 10
    assert (progress["failures"], progress["factor"]) == (["too_many_voids"], None)


def test_an_aborted_proving_fails_and_gives_no_factor():
    with running() as rig:
        rig.link.call("prove", 3, "200")
        rig.play([through(13)])
        rig.link.call("abort")
        progress = result(rig)
    assert (len(progress["runs"]), progress["factor"], progress["failures"]) == (
        2,
        None,
        ["aborted"],
    )


def test_several_flow_rates():
    with running() as rig:
        rig.link.call("prove", 3, "100", 2)
        rig.play([through(15, 1.001)])
        assert rig.link.call("progress")["state"] == "change_flow"
        rig.play([through(18, 1.0034, flow_l_min=1200)])
        progress = result(rig)
        flows = last_record(rig)["flows"]
    assert [(flow["flow_l_min"], flow["failures"]) for flow in flows] == [
        ("2200.00", []),
        ("1200.00", ["error"]),
    ]
    assert (progress["factor"], progress["verdict"]) == (pytest.approx(1.0022, rel=2e-6), "fail")


def test_extra_runs_are_cut_to_what_the_heap_can_file():
    with running() as rig:
        rig.link.call("prove", 3, "100", 5)
        assert rig.link.call("progress")["wanted"]["max_runs"] == 6


def test_a_long_record_is_written_in_small_pieces(monkeypatch):
    """A Pico's heap may have no gap as large as the record."""
    with running() as rig:
        flash, written = rig.target.sandbox.load("caudal.storage.flash"), []
        append = flash.append

        def watched(path, *pieces):
            written.extend(pieces)
            append(path, *pieces)

        monkeypatch.setattr(flash, "append", watched)
        rig.link.call("prove", 20, "20")
        rig.play([through(25)])
        assert result(rig)["state"] == "done"
        assert len(last_record(rig)["runs"]) == 20
    assert 0 < max(map(len, written)) < 600


def test_standing_runs_need_each_flow_rate_too():
    with running(proving={"method": "standing"}, meter__k_factor=100) as rig:
        rig.link.call("prove", 3, "200", 2)
        states = []
        for flow_l_min in (2200,) * 4 + (1200,) * 3:
            rig.run(3)
            states.append(rig.link.call("progress")["state"])
            rig.play([through(12, flow_l_min=flow_l_min, meter_k=100)])
        rig.run(3)
        assert result(rig)["void_runs"] == ["same_flow"]
        flows = [float(flow["flow_l_min"]) for flow in last_record(rig)["flows"]]
    assert states == ["start_flow"] * 3 + ["change_flow"] * 2 + ["start_flow"] * 2
    assert flows == pytest.approx([2200, 1200], abs=1)


def test_a_meter_read_from_its_register():
    meters = {"DIAL": {"pulses": False, "division_l": 0.01}}
    passed_l = through(60).meter_hz * 6
    with running("single", meters=meters) as rig:
        rig.link.call("select_meter", "DIAL")
        rig.link.call("prove", 3, "2000")
        rig.run(3)
        assert rig.link.call("progress")["asks"] == "start_l"
        rig.link.call("enter", "14451869.2")
        for run in (1, 2, 3):
            rig.play([through(60)])
            with pytest.raises(Refusal, match="not waiting for a reading"):
                rig.link.call("enter", "1")
            rig.run(3)
            with pytest.raises(Refusal, match="Read it again"):
                rig.link.call("enter", "14551869.2")
            rig.link.call("enter", f"{14451869.2 + run * passed_l:.4f}")
        progress = result(rig)
    assert (progress["method"], progress["meter"]) == ("register", "DIAL")
    assert factors(progress) == pytest.approx([1.0012] * 3, rel=3e-7)


def wetted(rig):
    rig.play([flowing(3)])


def cut_while_filling(rig):
    wetted(rig)
    rig.power_off()
    rig.run(1)


def filled_under_a_fault(rig):
    rig.play([flowing(1, master_hz=0, master_ma=0), flowing(3, master_ma=0)])
    rig.play([flowing(1, master_hz=0)])


@pytest.mark.parametrize("upset", [None, wetted, cut_while_filling, filled_under_a_fault])
def test_calibrating_the_master_against_a_tank(upset):
    in_tank_l = (
        2200 * 1.0031 * math.prod(ctl_and_cpl(840, MASTER_C, 400)) / ctl_and_cpl(840, 26.1, 0)[0]
    )
    with running(meter=None, products__GOA__factor=None) as rig:
        rig.link.call("prove", 1, "2000", None, "tank")
        rig.run(3)
        if upset:
            upset(rig)
            rig.run(3)
            assert rig.link.call("progress")["asks"] == "empty_l"
            with pytest.raises(Refusal, match="drain the tank"):
                rig.link.call("enter", "110")
            rig.link.call("enter", "0")
        rig.play([flowing(60)])
        rig.run(3)
        for asked, reading in (
            ("end_l", f"{in_tank_l:.4f}"),
            ("meter_c", "26.1"),
            ("meter_kpa", "0"),
        ):
            assert rig.link.call("progress")["asks"] == asked
            rig.link.call("enter", reading)
        progress = result(rig)
    assert (progress["factor"], progress["verdict"]) == (pytest.approx(1.0031, rel=2e-7), "pass")


WATER = {
    "products": {"water": {"commodity": "water", "factor": {"a": 1.0}}},
    "rig__product": "water",
    "meter__water": {"accuracy_class": 2, "q3_m3_h": 2.5, "ratio": 100},
    "meter__temperature": None,
    "meter__pressure": None,
    "meter__k_factor": 100,
}


def water(seconds, flow_l_h, error_pct):
    return flowing(seconds, master_hz=flow_l_h / 36, meter_hz=flow_l_h / 36 * (1 + error_pct / 100))


@pytest.mark.parametrize(
    ("points", "failures"),
    [
        ([(1500, 1.9)], []),
        ([(1500, 2.1)], ["error"]),
        ([(30, 4.9)], []),  # under Q2, 40 L/h
        ([(1500, 1.2), (30, 2.6)], ["same_sign"]),
        ([(1500, 0.9), (30, 2.6)], []),
        ([(4000, 0.1)], ["flow_not_rated"]),
    ],
)
def test_a_water_meter_is_judged_by_the_water_limits(points, failures):
    with running(**WATER) as rig:
        rig.link.call("prove", 3, "0.5", len(points))
        for flow_l_h, error_pct in points:
            rig.play([water(2 * 3600 / flow_l_h + 3, flow_l_h, error_pct)])
        progress = result(rig)
    assert (progress["state"], progress["failures"]) == ("done", failures)


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [
        ({}, []),
        ({"uncertainty": {"fit_pct": 0.1}}, ["uncertainty_large"]),
        ({"products__GOA__factor": {**PLANE, "calibrated": "2029-06-14"}}, ["master_overdue"]),
        ({"products__GOA__factor": PLANE}, ["master_date_unknown"]),
        ({"products__GOA__factor__flow_l_min": [1000, 2000]}, ["flow_outside_fit"]),
        ({"meter__temperature": None}, ["temperature_assumed"]),
        ({"meter__temperature": {"fixed_c": 25.2}}, ["temperature_assumed"]),
        ({"master__pressure": None}, ["pressure_assumed"]),
        ({"meter__pressure": {"fixed_kpa": 420}}, ["pressure_assumed"]),
    ],
)
def test_warnings(changes, warnings):
    usual = {
        "uncertainty": {"fit_pct": 0.02},
        "products__GOA__factor": {**PLANE, "calibrated": "2029-06-15"},
    }
    with running(**{**usual, **changes}) as rig:
        rig.link.call("set_clock", "2030-06-15T10:00:00")
        rig.link.call("prove", 3, "100")
        rig.play([through(10)])
        assert result(rig)["warnings"] == warnings


@pytest.mark.parametrize(
    ("changes", "arguments", "reason"),
    [
        ({"meter": None}, (), r"no \[meter\]"),
        ({"products__GOA__factor": None}, (), "no factor for GOA. Fit one, and push"),
        ({"meter__water": WATER["meter__water"]}, (), "proved with water"),
        ({}, (2,), "runs: 2 is not possible"),
        ({}, (7, "10", 5), "runs times flows may be 30 at most"),
        ({}, (5, "0"), "volume_l: 0 is not possible"),
        ({}, (5, "nan"), "volume_l: 'nan' is not"),
        ({}, (5, "10", 1, "guess"), "method: 'guess'"),
    ],
)
def test_a_proving_that_cannot_be_made_is_refused(changes, arguments, reason):
    with running(**changes) as rig:
        with pytest.raises(Refusal, match=reason):
            rig.link.call("prove", *arguments)
        assert rig.link.call("progress") is None
