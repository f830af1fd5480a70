"""Grouping, limits, verdicts and warnings. With a 100 L tank at 15 °C, 102 L is an error of 2 %."""

import pytest


def runs(flow_l_h, *meter_volumes_l, temperature_c=15):
    return [f"{flow_l_h},0,{volume_l},100,{temperature_c}" for volume_l in meter_volumes_l]


def column(meter, key):
    return [point[key] for point in meter["points"]]


SOUND_TEST = runs(26, 99, 99.1, 98.9) + runs(1500, 100.3, 100.4, 100.2)


@pytest.mark.parametrize(
    ("flows_l_h", "lines"),
    [
        ([1500, 26, 1450, 26.5, 1550], [[3, 5], [2, 4, 6]]),
        ([1000, 1050], [[2, 3]]),
        ([1000, 1051], [[2], [3]]),
        ([1000, 1030, 1060, 1110, 1140, 1170], [[2, 3, 4], [5, 6, 7]]),
    ],
)
def test_flows_a_few_percent_apart_are_one_point(judged, flows_l_h, lines):
    assert column(judged([runs(flow, 100)[0] for flow in flows_l_h]), "lines") == lines


def test_other_temperatures_are_other_points(judged):
    meter = judged([runs(1500, 100, temperature_c=t)[0] for t in (10, 28, 30, 31, 50, 52)])
    assert column(meter, "lines") == [[2], [3, 4], [5], [6, 7]]
    assert column(meter, "limit_pct") == [2, 2, 3, 3]


def test_meters_in_series_are_judged_apart(water):
    header = "meter,flow_l_h,start_l,end_l,tank_l,temperature_c"
    rows = ["007,1500,0,101,100,15", "A,1500,0,103,100,15"] * 2
    outcome = water(rows, "--json", header=header)
    verdicts = [(meter["meter"], meter["verdict"]) for meter in outcome.json["meters"]]
    assert (verdicts, outcome.status) == ([("007", "pass"), ("A", "fail")], 1)


@pytest.mark.parametrize(
    ("flow_l_h", "temperature_c", "meter", "limit_pct"),
    [
        (25, 20, {}, 5),
        (39.99, 20, {}, 5),
        (40, 20, {}, 2),
        (3125, 20, {}, 2),
        (40, 30, {}, 2),
        (40, 30.01, {}, 3),
        (39, 50, {}, 5),
        (63, 20, {"q3_m3_h": 6.3, "ratio": 160}, 2),
        (40, 20, {"accuracy_class": 1}, 1),
        (40, 50, {"accuracy_class": 1, "in_service": True}, 4),
    ],
)
def test_limit_at_each_boundary(judged, flow_l_h, temperature_c, meter, limit_pct):
    rows = runs(flow_l_h, 100, 100, 100, temperature_c=temperature_c)
    assert column(judged(rows, meter=meter), "limit_pct") == [limit_pct]


@pytest.mark.parametrize(
    ("end_l", "status"), [("1445288.92", 0), ("1445284.92", 0), ("1445288.921", 1)]
)
def test_exactly_at_the_limit_passes(water, end_l, status):
    assert water([f"1500,1445186.92,{end_l},100,15"]).status == status


def test_a_narrow_failure_is_not_rounded_to_the_limit(water):
    assert "the error, +2.001 %, is beyond the limit of ±2 %" in water(runs(1500, 102.001)).out


def test_runs_across_q2_are_held_to_the_tighter_limit(judged):
    meter = judged(runs(39, 103, 103) + runs(40, 103))
    assert (column(meter, "limit_pct"), meter["verdict"]) == ([2], "fail")
    assert "both sides" in meter["warnings"][0]


def test_a_flow_outside_the_range_is_shown_but_not_judged(judged):
    meter = judged(runs(15, 96) + SOUND_TEST)
    assert column(meter, "verdict") == ["not_judged", "pass", "pass"]
    assert (meter["points"][0]["limit_pct"], meter["statement"]) == (None, "pass")
    assert meter["warnings"][0].startswith("15 L/h: outside Q1 to Q4")


@pytest.mark.parametrize("beyond", [runs(15, 94.9), runs(3200, 102.1)])
@pytest.mark.parametrize(
    ("allowed", "expected"), [(False, (1, "fail", "none")), (True, (0, "pass", "conditional_pass"))]
)
def test_an_excess_beyond_the_rating_leaves_no_plain_pass(water, beyond, allowed, expected):
    outcome = water(beyond + SOUND_TEST, "--json", rules={"allow_beyond_rating": allowed})
    (meter,) = outcome.json["meters"]
    assert (outcome.status, meter["verdict"], meter["statement"]) == expected
    assert "outside Q1 to Q4" in " ".join(meter["reasons"])


CLASS_B = {"q3_m3_h": 1.5, "ratio": None, "q1_l_h": 30, "q2_l_h": 120, "q4_l_h": 3000}


@pytest.mark.parametrize(("at_qmax_l", "verdict"), [(101, "pass"), (103, "fail")])
def test_a_meter_marked_in_the_older_way(judged, at_qmax_l, verdict):
    rows = runs(30, 96) + runs(100, 97) + runs(120, 100.5) + runs(3000, at_qmax_l)
    meter = judged(rows, meter=CLASS_B)
    assert (column(meter, "limit_pct"), meter["statement"]) == ([5, 5, 2, 2], verdict)


@pytest.mark.parametrize(
    ("marks", "flows_l_h"),
    [
        (CLASS_B, {"Qmin": 30, "Qt": 120, "Qn": 1500, "Qmax": 3000}),
        ({"q1_l_h": 50}, {"Q1": 50, "Q2": 80, "Q3": 2500, "Q4": 3125}),
        ({"q2_l_h": 100}, {"Q1": 25, "Q2": 100, "Q3": 2500, "Q4": 3125}),
    ],
)
def test_marked_flows_replace_those_of_the_ratio(caudal, bench_file, marks, flows_l_h):
    plan = caudal("water", "--bench", bench_file(meter=marks), "--json").json["plan"]
    planned = {point["name"]: point["flow_l_h"] for point in plan if "+" not in point["name"]}
    assert planned == pytest.approx(flows_l_h)


@pytest.mark.parametrize(("counts", "verdict"), [(False, "pass"), (True, "fail")])
def test_runs_over_the_limit_about_a_mean_within_it(judged, counts, verdict):
    meter = judged(runs(1500, 101.8, 102.1, 101.9), rules={"every_run_within_limit": counts})
    assert [meter["verdict"], *column(meter, "verdict")] == [verdict, verdict]
    assert "(lines: 3)" in meter["reasons" if counts else "warnings"][0]


def test_a_long_sheet_gives_verdicts_and_one_meter_can_be_picked(water, tmp_path):
    header = "meter,flow_l_h,start_l,end_l,tank_l,temperature_c"
    rows = [f"M{number},1500,0,{103 if number == 7 else 100},100,15" for number in range(201)]
    outcome = water(rows, header=header)
    assert (outcome.status, "Meter M7: FAIL" in outcome.out) == (1, True)
    assert "200 of 201" in outcome.out
    assert "Repeatability" not in outcome.out
    assert "Repeatability" in water(rows, "--meter", "m7", header=header).out
    assert "has no meter 'X'" in water(rows, "--meter", "X", header=header).err
    assert "with --meter" in water(rows, "--report", tmp_path / "a.html", header=header).err


@pytest.mark.parametrize(
    ("rows", "changes", "verdict"),
    [
        (runs(26, 103) + runs(1500, 101.5), {}, "fail"),
        (runs(26, 103) + runs(1500, 101), {}, "fail"),
        (runs(26, 103) + runs(1500, 100.99), {}, "pass"),
        (runs(26, 97) + runs(1500, 101.5), {}, "pass"),
        (runs(15, 96) + runs(26, 103) + runs(1500, 101.5), {}, "fail"),
        (runs(26, 103) + runs(1500, 101.5), {"rules": {"same_sign_rule": False}}, "pass"),
        (runs(26, 103) + runs(1500, 101.5), {"meter": {"in_service": True}}, "pass"),
        (runs(1500, 101.5, 101.6, 101.7), {}, "pass"),
        (runs(1500, 101.5) + runs(1500, 102, temperature_c=50), {}, "pass"),
    ],
)
def test_same_sign_rule(judged, rows, changes, verdict):
    meter = judged(rows, **changes)
    assert meter["verdict"] == verdict
    assert "fail" not in column(meter, "verdict")
    assert ("same sign" in meter["reasons"][0]) == (verdict == "fail")


def test_a_sound_test_has_no_warnings(judged):
    assert judged(SOUND_TEST)["warnings"] == []


@pytest.mark.parametrize(
    ("rows", "changes", "expected"),
    [
        (SOUND_TEST[:4], {}, "a single run (line 5)"),
        (SOUND_TEST[3:], {}, "lower zone was not tested. Add runs from Q1 (25 L/h)"),
        (SOUND_TEST[:3], {}, "upper zone was not tested"),
        (SOUND_TEST[3:], {}, "same-sign rule cannot be judged"),
        (runs(1500, 99, 100, 101), {}, "s = 1.00 %, is over the 0.667 % allowed"),
        (runs(1500, 99, 100, 101), {}, "Make more runs"),
        (SOUND_TEST, {"meter": {"division_l": 1}}, "Pass at least 253 L"),
        (SOUND_TEST, {"tank": {"reading_pct": 1}}, "The tank alone is too uncertain"),
        (SOUND_TEST, {"rules": {"limit_to_uncertainty": 10}}, "over the 0.200 % allowed"),
        (["1500,7,107,100,15"] * 2, {}, "line 3 has the same readings as line 2"),
    ],
)
def test_warnings_say_what_to_do_and_fail_nothing(judged, rows, changes, expected):
    meter = judged(rows, **changes)
    assert meter["verdict"] == "pass"
    assert expected in "\n".join(meter["warnings"])


def test_the_published_misprint_is_pointed_out_by_its_line(judged, worked_example):
    assert not any("other runs" in warning for warning in judged(worked_example)["warnings"])
    meter = judged([row.replace(",99.5,", ",99.2,") for row in worked_example])
    assert "line 4 gives +0.15 %, where the other runs average -0.30 %" in meter["warnings"][0]
    assert len(meter["points"][0]["errors_pct"]) == 3


def test_one_division_of_difference_is_no_disagreement(judged):
    meter = judged(["26,0,10,10,15", "26,0,10,10,15", "26,0,10.1,10,15"])
    assert not any("other runs" in warning for warning in meter["warnings"])
