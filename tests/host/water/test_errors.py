"""Each run's error, and each point's uncertainty."""

import GTC
import pytest
from GTC import type_a, type_b


@pytest.mark.parametrize(
    ("reference_c", "errors_pct"),
    [(20, [-0.3252, -0.2247, -0.1260]), (15, [-0.3506, -0.2502, -0.1515])],
)
def test_worked_example(judged, worked_example, reference_c, errors_pct):
    meter = judged(worked_example, tank={"reference_c": reference_c})
    (point,) = meter["points"]
    assert point["errors_pct"] == pytest.approx(errors_pct, abs=5e-5)
    assert point["error_pct"] == pytest.approx(sum(errors_pct) / 3, abs=5e-5)
    assert round(point["uncertainty_pct"], 2) == 0.23
    assert (point["flow_l_h"], point["limit_pct"], meter["verdict"]) == (1500, 2, "pass")


def test_readings_keep_every_digit(judged, worked_example):
    assert judged(worked_example)["points"][0]["meter_volumes_l"] == [99.8, 100.2, 99.4]


@pytest.mark.parametrize(("parts", "reading_pct", "k"), [(1, 0.1, 2), (4, 0.03, 2.5)])
def test_budget_against_gtc(judged, parts, reading_pct, k):
    """GTC propagates through the ratio of volumes itself, on a meter whose mean error is zero."""
    rows = ["1500,0,99.8,100,15", "1500,0,100.3,100,15", "1500,0,99.9,100,15"]
    tank = {"reading_pct": reading_pct, "calibration_k": k}
    point = judged(rows, tank=tank, meter={"division_parts": parts})["points"][0]
    start, end = (GTC.ureal(0, type_b.uniform(0.1 / parts)) for _ in range(2))
    reading = GTC.ureal(100, type_b.uniform(reading_pct))
    calibration = GTC.ureal(1, 0.0002 / k)
    scatter = type_a.estimate([99.8, 100.3, 99.9])
    error_pct = 100 * ((scatter + end - start) / (reading * calibration) - 1)
    assert point["uncertainty_pct"] == pytest.approx(2 * error_pct.u, rel=1e-12)
    inputs = (scatter, start, end, reading, calibration)
    expected = [GTC.component(error_pct, each) for each in inputs]
    assert list(point["budget_pct"].values()) == pytest.approx(expected, rel=1e-12)


def test_a_register_in_cubic_metres(judged):
    header = "Caudal (m³/h);Lectura inicial (m³);Lectura final (m³);Tanque (L);Temperatura (°C)"
    point = judged(["1,5;1445,18692;1445,28672;100,1;25"], header=header)["points"][0]
    assert (point["flow_l_h"], point["meter_volumes_l"]) == (1500, [99.8])


def test_cubic_metres_under_a_heading_in_litres_are_pointed_out(judged):
    meter = judged(["1500,1445.18692,1445.28672,100.1,25"])
    assert "check the units" in meter["warnings"][0]


def test_a_register_that_rolls_over(judged):
    meter = judged(["1500,99999950.25,50.05,100,15"])
    assert meter["points"][0]["meter_volumes_l"] == [99.8]
    assert "line 2 the register is taken to have rolled over at 100000000 L" in meter["warnings"][0]


@pytest.mark.parametrize("row", ["1445286.72,1445186.92,100", "60,0,60", "99950,5000,100"])
def test_a_slip_is_not_taken_for_a_rollover(water, row):
    outcome = water([f"1500,{row},15"])
    assert outcome.status == 2
    assert "line 2, column 'end_l'" in outcome.err
    assert "swapped" in outcome.err


def test_a_stuck_meter_fails(judged):
    meter = judged(["26,5,5,10,15"])
    assert (meter["points"][0]["error_pct"], meter["verdict"]) == (-100, "fail")


def test_a_runs_own_correction_replaces_the_benchs(judged):
    header = "flow_l_h,start_l,end_l,tank_l,temperature_c,correction_l"
    rows = ["26,0,10,10,15,-0.01", "1500,0,100,100,15,"]
    meter = judged(rows, header=header, tank={"correction_l": 0.2})
    assert [point["tank_volumes_l"] for point in meter["points"]] == [[9.99], [100.2]]
    assert not any("One tank correction" in warning for warning in meter["warnings"])


def test_one_correction_for_two_sizes_of_tank_is_pointed_out(judged):
    meter = judged(["26,0,10,10,15", "1500,0,100,100,15"], tank={"correction_l": 0.2})
    assert "from 10 to 100 L" in meter["warnings"][-1]


@pytest.mark.parametrize(
    ("row", "changes", "expected"),
    [
        ("0,0,100,100,15", {}, "line 2, column 'flow_l_h'"),
        ("1500,0,100,0,15", {}, "line 2, column 'tank_l'"),
        ("1500,0,100,100,293", {}, "line 2, column 'temperature_c'"),
        ("1.5,0,100,100,15", {}, "outside Q1 to Q4 (25 to 3125 L/h)"),
        ("1500,0,100,100,15", {"tank": {"correction_l": -100}}, "over a tenth of the reading"),
        ("1500,0,100,100,15", {"tank": {"alpha_per_c": 5.11}}, "line 2: tank.alpha_per_c"),
        ("1500,0,100,100,15", {"tank": {"calibration_k": 0}}, "tank.calibration_k"),
        ("1500,0,100,100,15", {"meter": {"accuracy_class": 3}}, "meter.accuracy_class"),
        ("1500,0,100,100,15", {"meter": {"ratio": 1}}, "meter.ratio"),
        ("1500,0,100,100,15", {"meter": {"ratio": None}}, "give ratio, or q1_l_h"),
        ("1500,0,100,100,15", {"meter": {"q4_l_h": 3}}, "the rated flows must rise"),
        ("1500,0,100,100,15", {"tank": None}, "add a [tank] section"),
        ("1500,0,100,100,15", {"tank": None, "scale": {}}, "the bench file has no [tank]"),
        ("1500,0,100,100,15", {"meter": {"inservice": True}}, "Did you mean 'in_service'"),
    ],
)
def test_bad_input_is_named(water, row, changes, expected):
    outcome = water([row], **changes)
    assert (outcome.status, outcome.out) == (2, "")
    assert expected in outcome.err
