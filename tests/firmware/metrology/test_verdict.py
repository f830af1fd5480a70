"""The verdict on records built by hand, in double and in single precision.

Expected values are worked by hand from the manual's equations, unless a source is named.
"""

from functools import partial
from itertools import pairwise

import pytest
from pytest import approx

from caudal.metrology.limits import LIMITS_PCT
from caudal.metrology.rack_meter import FactorCurve
from caudal.metrology.verdict import judge, judge_flow
from tests.firmware.metrology.hand_records import (
    judged_in,
    liquid_in,
    record_of,
    run_of,
    runs_of,
    steady,
)

TABLE = [["600", "1.0032"], ["1200", "1.0014"], ["1800", "1.0006"], ["2400", "1.0003"]]
NO_SHIFT = {"rules__shift_limit": "0.1"}
RANGE = {"rules__range_pct": "0.05"}
ONLY_AT_2200 = {"product__factor__flow_l_min": ["2200", "2200"]}
TANK = {"method": "tank", "meter": None}


@pytest.fixture(params=["double", "single"])
def judged(request):
    return partial(judged_in, request.param)


def in_use(factor):
    return {"meter__factors": [["0", str(factor)]]}


def with_error(error_pct):
    """Raw pulses with a true factor of 1, so that the factor in use sets the error exactly."""
    return {**in_use(f"{1 + error_pct / 100:.12f}"), **NO_SHIFT}


def outcome(record):
    result = record["result"]
    assert result["verdict"] == ("fail" if result["failures"] else "pass")
    return result["statement"], result["failures"]


def only(table, *keys):
    return tuple(table[key] for key in keys)


# What the customer gets


@pytest.mark.parametrize(
    ("keyed", "true", "error_pct", "statement"),
    [
        (1.0431, 1.0428, 0.02877, "pass"),
        (1.0041, 1.0041, 0, "pass"),
        (1.0022, 0.9998, 0.24005, "fail"),
        *[(factor, factor, 0, "pass") for factor in (1.0428, 1.0431, 0.9978, 0.9698)],
    ],
)
def test_raw_pulses_are_judged_with_the_factor_in_use(judged, keyed, true, error_pct, statement):
    record = judged(steady((1800, true)), rules__limit="r117-0.3", **in_use(keyed))
    (flow,) = record["flows"]
    assert float(flow["error_pct"]) == approx(error_pct, abs=5e-6)
    assert [*map(float, only(flow, "factor_in_use", "factor", "new_factor"))] == [keyed, true, true]
    assert flow["statement"] == flow["verdict"] == outcome(record)[0] == statement


def test_an_output_that_includes_the_factor(judged):
    """A register at 1001.21 for a true 996.2, with 1.04235 in use, needs 1.03713."""
    runs = steady((1800, f"{996.2 / 1001.21:.12f}"))
    (flow,) = judged(runs, meter__factor_applied=True, **in_use(1.04235))["flows"]
    assert float(flow["error_pct"]) == approx(100 * (1001.21 - 996.2) / 996.2, abs=1e-9)
    assert float(flow["new_factor"]) == approx(1.04235 * 996.2 / 1001.21, abs=2e-12)
    assert only(flow, "key_factor", "shift") == ("1.0371", "-0.005216")


def test_the_whole_result_of_one_flow(judged):
    runs = [run_of("1.0011", 1799), run_of("1.0012", 1800), run_of("1.00127", 1801.52)]
    record = judged(runs)
    (flow,) = record["flows"]
    for key in ("budget", "coverage_factor", "degrees_of_freedom"):
        del flow[key]
    shared = {
        "factor": "1.001190000000",
        "ticket_factor": "1.0012",
        "error_pct": "-0.1188585583",
        "repeatability_pct": "0.0169813205",
        "uncertainty_pct": flow["uncertainty_pct"],
        "verdict": "pass",
        "statement": "pass",
        "failures": [],
    }
    assert flow == shared | {
        "flow": 0,
        "runs": 3,
        "flow_l_min": "1800.17",
        "limit_pct": "0.3",
        "shift": None,
        "factor_in_use": "1.000000000000",
        "new_factor": "1.001190000000",
        "key_factor": "1.0012",
        "new_k_factor": "24.97029",
        "new_error_pct": "-0.119",
    }
    assert record["result"] == shared | {
        "worst_flow_l_min": "1800.17",
        "proposal": [["1800", "1.0012"]],
        "largest_step": None,
        "mean_factor": None,
        "warnings": [],
    }


def test_the_ticket_factor_is_the_mean_of_the_runs_tickets(judged):
    record = judged(steady((1800, 1.001249), ticket_factor="1.00126"))
    assert record["flows"][0]["ticket_factor"] == record["result"]["ticket_factor"] == "1.0013"


@pytest.mark.parametrize(
    ("flow_l_min", "factor"),
    [(100, 1.0032), (600, 1.0032), (900, 1.0023), (1500, 1.0010), (2400, 1.0003), (9000, 1.0003)],
)
def test_the_factor_in_use_is_straight_between_points_and_flat_beyond(judged, flow_l_min, factor):
    (flow,) = judged(steady((flow_l_min, 1)), meter__factors=TABLE)["flows"]
    assert float(flow["factor_in_use"]) == factor
    assert 1 + FactorCurve(TABLE).less_one(flow_l_min) == approx(factor, abs=1e-12)


# The limit, and the decision


def test_the_named_limits():
    """From EU 2014/32 Annex VII, NIST Handbook 44 and Canada's Weights and Measures Regulations."""
    assert {name: float(limit) for name, limit in LIMITS_PCT.items()} == {
        **{"r117-0.3": 0.2, "r117-0.5": 0.3, "r117-1.0": 0.6},
        **{"r117-system-0.3": 0.3, "r117-system-0.5": 0.5, "r117-system-1.0": 1.0},
        **{"hb44-acceptance": 0.2, "hb44-maintenance": 0.3},
        **{"canada-acceptance": 0.125, "canada-in-service": 0.25},
        **{"canada-lpg-acceptance": 0.25, "canada-lpg-in-service": 0.5},
    }


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("decision", "uncertainties", "on_the_edge", "just_beyond"),
    [
        ("simple", 0, "pass", "fail"),
        ("guarded", -1, "pass", "fail"),
        ("four-way", -1, "pass", "conditional_pass"),
        ("four-way", 0, "conditional_pass", "conditional_fail"),
        ("four-way", 1, "conditional_fail", "fail"),
    ],
)
def test_each_decision_rule_at_its_edges(
    judged, sign, decision, uncertainties, on_the_edge, just_beyond
):
    """ILAC G8. The edges lie at the limit, and one uncertainty to each side of it."""
    runs = steady((1800, 1))
    edge_pct = 0.25 + uncertainties * float(judged(runs)["result"]["uncertainty_pct"])
    rules = {"rules__decision": decision, "rules__limit": "canada-in-service"}
    for error_pct, statement in ((edge_pct, on_the_edge), (edge_pct + 1e-10, just_beyond)):
        record = judged(runs, **rules, **with_error(sign * error_pct))
        assert outcome(record) == (statement, ["error"] * statement.endswith("fail"))
        assert record["flows"][0]["statement"] == statement


def test_a_conditional_statement_gives_way_to_any_other_failure(judged):
    record = judged(steady((1800, 1)), rules__decision="four-way", **in_use(1.0031))
    assert outcome(record) == ("fail", ["error", "shift"])
    assert record["flows"][0]["statement"] == "fail"


def test_the_headline_is_the_worst_flow_and_names_it(judged):
    """The errors' mean is +0.02 %."""
    runs = steady((2400, 0.9981), (600, 1.0035), (1500, 0.9978))
    runs[0]["factor"], runs[0]["ticket_factor"] = "0.99795", "0.99795"
    record = judged(runs)
    result = record["result"]
    assert only(result, "worst_flow_l_min", "error_pct") == ("600.00", "-0.3487792725")
    assert only(result, "factor", "ticket_factor") == ("0.999783333333", "0.9998")
    assert [flow["verdict"] for flow in record["flows"]] == ["pass", "fail", "pass"]
    for key in ("repeatability_pct", "uncertainty_pct"):
        assert result[key] == record["flows"][0][key] > record["flows"][1][key]


def test_among_flows_that_pass_the_headline_is_the_largest_error(judged):
    record = judged(steady((2400, 1.001), (600, "1.001000000002"), (1500, 1)))
    assert record["result"]["worst_flow_l_min"] == "600.00"


def test_a_flow_that_fails_its_guard_band_is_worse_than_a_larger_error_that_passes(judged):
    scattered = runs_of(0.9975, 0.9975, 0.9991, flow=1, flow_l_min=600)
    rules = {"rules__decision": "guarded", "rules__range_pct": "0.2"}
    record = judged(steady((2400, 0.9978)) + scattered, **rules)
    assert (record["result"]["worst_flow_l_min"], outcome(record)[1]) == ("600.00", ["error"])


def test_the_headline_goes_by_the_statement_before_the_error(judged):
    """From the best statement to the worst. A wide scatter widens a flow's uncertainty."""
    flows = {
        "pass": runs_of(0.9976, 0.9976, 0.9976),
        "conditional_pass": runs_of(0.998, 0.999, 1),
        "none": runs_of(1, 1, 1, flow_l_min=1000, held_flow_l_min="2200"),
        "conditional_fail": runs_of(0.995, 0.996, 0.997),
        "fail": runs_of(0.9963, 0.9963, 0.9963),
    }
    rules = {"rules__decision": "four-way", "rules__range_pct": "1", **ONLY_AT_2200}
    for better, worse in pairwise(flows):
        record = judged(flows[better] + [run | {"flow": 1} for run in flows[worse]], **rules)
        assert [flow["statement"] for flow in record["flows"]] == [better, worse]
        assert only(record["result"], "statement", "error_pct") == only(
            record["flows"][1], "statement", "error_pct"
        )


def test_the_widest_spread_is_chosen_by_value_not_as_text(judged):
    runs = runs_of(1, 1, 1.09) + runs_of(1, 1, 1.1, flow=1, flow_l_min=600)
    assert float(judged(runs)["result"]["repeatability_pct"]) == 10


@pytest.mark.parametrize("ending", ["aborted", "too_many_voids"])
@pytest.mark.parametrize("factor", [1, 1.01])
def test_an_unfinished_proving_states_nothing_of_the_meter(judged, ending, factor):
    runs = runs_of(1, 1) + runs_of(factor, factor, factor, flow=1, flow_l_min=600)
    record = judged(runs, ending=ending)
    assert (outcome(record), record["result"]["proposal"]) == (("none", [ending]), None)
    (flow,) = record["flows"]
    assert only(flow, "flow", "verdict", "statement", "failures") == (1, None, "none", [])
    assert only(flow, "key_factor", "new_k_factor", "new_error_pct") == (None, None, None)


@pytest.mark.parametrize(("runs", "flows"), [([], 0), ([], 1), (steady((1800, 1)), 2)])
def test_a_record_that_claims_to_be_complete_without_its_runs_does_not_pass(judged, runs, flows):
    assert outcome(judged(runs, rules__flows=flows)) == ("none", ["aborted"])


def test_a_proving_with_no_flow_done_has_every_figure_empty(judged):
    result = judged(runs_of(1, 1), ending="aborted")["result"]
    assert result.keys() == judged(steady((1800, 1)))["result"].keys()
    assert {key for key in result if result[key]} == {"verdict", "statement", "failures"}


# What to key in


def test_each_step_passes_but_the_span_forbids_one_mean(judged):
    result = judged(steady(*reversed(TABLE)), meter__factors=TABLE)["result"]
    assert only(result, "proposal", "largest_step", "mean_factor") == (TABLE, "0.0018", None)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("low", "step", "mean", "warnings"),
    [(1.0020, "0.0020", "1.0010", []), (1.0021, "0.0021", None, ["factor_step"])],
)
def test_the_step_and_the_mean_at_their_limit(judged, low, step, mean, warnings):
    result = judged(steady((2400, 1), (600, low)))["result"]
    assert only(result, "largest_step", "mean_factor", "warnings") == (step, mean, warnings)


def test_the_mean_is_of_the_new_factors(judged):
    runs = steady((2400, 1), (600, 1.001))
    result = judged(runs, meter__factor_applied=True, **in_use(1.04))["result"]
    assert only(result, "mean_factor", "ticket_factor") == ("1.0405", "1.0005")


@pytest.mark.parametrize(
    ("table", "flow_l_min", "proposal"),
    [
        (TABLE, 2200, [*TABLE[:3], ["2200", "1.0010"]]),  # 1800 is as near as a fifth, too
        (TABLE, 500, [["500", "1.0010"], *TABLE[1:]]),
        (TABLE, 499, [["499", "1.0010"], *TABLE]),
        (TABLE[::3], 1500, [TABLE[0], ["1500", "1.0010"], TABLE[3]]),
        ([["0", "1.0005"]], 99.99, [["99.99", "1.0010"]]),
        (None, 100, [["100", "1.0010"]]),
    ],
)
def test_a_proved_flow_replaces_only_its_own_point(judged, table, flow_l_min, proposal):
    record = judged(steady((flow_l_min, 1.001)), meter__factors=table)
    assert record["result"]["proposal"] == proposal


def test_points_that_were_not_proved_count_in_the_step_and_the_span(judged):
    result = judged(steady((1200, 1.0003), (2400, 1.0003)), meter__factors=TABLE)["result"]
    assert only(result, "largest_step", "mean_factor") == ("0.0029", None)


@pytest.mark.parametrize(
    ("k_factor", "new"),
    [("200", "191.7913"), ("0.2642", "0.2533563"), ("100000", "95895.7"), (None, None)],
)
def test_the_same_correction_as_k_and_as_an_error(judged, k_factor, new):
    (flow,) = judged(steady((1800, 1.0428)), meter__k_factor=k_factor)["flows"]
    assert only(flow, "key_factor", "new_k_factor", "new_error_pct") == ("1.0428", new, "-4.104")


# Shift


def last_found(*points):
    return {"previous": {"number": 1, "points": [list(point) for point in points]}}


@pytest.mark.parametrize(
    ("changes", "shift", "fails"),
    [
        ({}, None, False),
        (in_use(1), "0.000000", False),
        (in_use(0.9975), "0.002500", False),
        (in_use(0.997499), "0.002501", True),
        (in_use(1.0026), "-0.002600", True),
        (in_use(1) | last_found(("1500", "1"), ("1900", "1.0026")), "-0.002600", True),
        (in_use(1.0026) | last_found(("2160", "1.0001")), "-0.000100", False),
        (in_use(1.0026) | last_found(("2161", "1.0001")), "-0.002600", True),
        (in_use(1.0026) | last_found(("1800", None)), None, False),
        (in_use(1.0026) | last_found(("1800", "1.01")) | {"adjusted": "mechanical"}, None, False),
    ],
)
def test_a_shift_is_from_the_last_factor_found_or_else_the_one_in_use(
    judged, changes, shift, fails
):
    (flow,) = judged(steady((1800, 1)), **changes)["flows"]
    assert only(flow, "shift", "failures") == (shift, ["shift"] * fails)


def test_the_master_against_a_tank_has_no_limit_and_shifts_from_its_plane(judged):
    plane = {"a": "1.01", "b": "1e-6", "c": "1e-4"}  # 1.01404 at 1800 L/min and 22.4 °C
    runs = steady((1800, 1.0166), meter_c="30")
    record = judged(runs, product__factor=plane, **TANK)
    assert only(record["flows"][0], "shift", "limit_pct", "factor_in_use") == (
        "0.002560",
        None,
        None,
    )
    assert only(record["result"], "failures", "proposal", "warnings") == (["shift"], None, [])
    first = judged(steady((1800, 1.0166), (600, 1.02)), product__factor=None, **TANK)
    assert (outcome(first), first["result"]["worst_flow_l_min"]) == (("pass", []), "600.00")


# Repeatability, and runs that do not count


@pytest.mark.parametrize(
    ("factors", "changes", "failures"),
    [
        ((1, 1.0001, 1.0002), {}, []),
        ((1, 1.0001, "1.000200000001"), {}, ["repeatability"]),
        ((1, 1.0003, 1, 1), {}, []),
        ((1, 1.0005, 1), RANGE, []),
        ((1, "1.000500000001", 1), RANGE, ["repeatability"]),
        ((1.002, 1, 1.0005, 1), RANGE, []),
        ((1, 1, 1.002, 1, 1), RANGE, ["repeatability"]),
        ((1, 1.002), {"rules__runs": 2, **TANK}, []),
    ],
)
def test_runs_repeat_by_the_table_or_by_a_range(judged, factors, changes, failures):
    record = judged(runs_of(*factors), **changes)
    assert outcome(record)[1] == failures
    assert (record["result"]["proposal"] is None) == (bool(failures) or not record["meter"])


@pytest.mark.parametrize(
    ("factors", "before", "ticket", "range_pct"),
    [
        ((1.04300, 1.04255, 1.04289), 1.0431, "1.0428", 0.043),
        ((0.99769, 0.99775, 0.99781), 0.9978, "0.9978", 0.012),
    ],
)
def test_two_real_provings_pass_by_three_runs_within_their_range(
    judged, factors, before, ticket, range_pct
):
    """The run factors and results are those of two reports that a proving contractor published."""
    record = judged(runs_of(*factors), **RANGE, **in_use(before))
    assert (outcome(record), record["result"]["ticket_factor"]) == (("pass", []), ticket)
    assert float(record["result"]["repeatability_pct"]) == approx(range_pct, abs=5e-4)


def test_a_full_table_gives_up_its_closest_point(judged):
    full = [[str(flow_l_min), "1.0000"] for flow_l_min in range(100, 1300, 100)]
    result = judged(steady((1800, 1.001)), meter__factors=full)["result"]
    assert result["proposal"] == [*full[:11], ["1800", "1.0010"]]
    result = judged(steady((50, 1.001)), meter__factors=full)["result"]
    assert result["proposal"] == [["50.00", "1.0010"], *full[1:]]


def test_with_a_range_only_the_last_runs_count(judged):
    runs = [run_of(1.002, gate_us=1000), run_of(1.002), *runs_of(1, 1, 1)]
    assert judged(runs, **RANGE)["flows"] == judged(runs[2:], **RANGE)["flows"]


def aside(*factors, flow_l_min=2200, void="unsteady_flow", **changes):
    return runs_of(*factors, flow_l_min=flow_l_min, void=void, **changes)


# At 1000 L/min, this master may be 0.5 % · 500/2500 · 1500/1000 = 0.15 % out.
FROM_1500 = {"product__factor__flow_l_min": ["1500", "2500"]}
SLOW_START = {"flow_l_min": 1000, "held_flow_l_min": "1500"}


@pytest.mark.parametrize(
    ("before", "changes", "fails"),
    [
        pytest.param(aside(0.995, 0.995, 0.995, 0.995), {}, True, id="steady at +0.5 %"),
        pytest.param(aside(0.995, void="same_flow"), {}, True, id="at a flow already done"),
        pytest.param(aside(1.002, 1.002), {}, False, id="inside the limit"),
        pytest.param(aside(1), with_error(0.3), False, id="at the limit"),
        pytest.param(aside(0.9956, **SLOW_START), FROM_1500, False, id="the master may be wrong"),
        pytest.param(aside(0.99551, **SLOW_START), FROM_1500, True, id="but not by that much"),
        # U is 0.045 %.
        pytest.param(aside(0.9974), {"rules__decision": "guarded"}, True, id="in the guard band"),
        pytest.param(aside(0.9975), {"rules__decision": "guarded"}, False, id="short of the band"),
        pytest.param(aside(0.9974), {"rules__decision": "four-way"}, False, id="conditional pass"),
        pytest.param(aside(0.9969), {"rules__decision": "four-way"}, True, id="conditional fail"),
        pytest.param(aside(0.995) + aside(1, 1, flow_l_min=2450), {}, True, id="two rates"),
        pytest.param(aside(1) + aside(1.002, flow_l_min=2421), {}, False, id="each rate apart"),
        pytest.param(aside(1) + aside(1.002, flow_l_min=2419), {}, True, id="one rate together"),
        pytest.param(
            aside(1, flow_l_min=900) + aside(1) + aside(1.002), {}, True, id="the second rate"
        ),
        pytest.param(aside(1, 1.0006, 1), {}, False, id="within the range for six runs"),
        pytest.param(aside(1, 1.00061, 1), {}, True, id="outside the range for six runs"),
        pytest.param(aside(1, 1.0006, 1), {"rules__max_runs": 5}, True, id="five are the most"),
        pytest.param(aside(1, 1.0013), RANGE, False, id="later runs might be within the range"),
        pytest.param(aside(1, 1.0013, 1), RANGE, True, id="enough runs, outside the range"),
        pytest.param(aside(1.0013, 1, 1, 1), RANGE, False, id="the last were within the range"),
    ],
)
def test_runs_set_aside_for_their_flow_still_count_against_the_meter(
    judged, before, changes, fails
):
    record = judged(before + runs_of(1, 1, 1), **changes)
    assert outcome(record) == (("fail", ["runs_left_out"]) if fails else ("pass", []))
    assert record["result"]["warnings"] == ["runs_set_aside"]


@pytest.mark.parametrize(
    ("runs", "failures"),
    [
        (runs_of(1.0120, 1, 1, 1), []),
        (runs_of(1.0121, 1, 1, 1), ["runs_left_out"]),
        (aside(0.995) + runs_of(0.99, 0.995, 0.995, 0.995), ["error"]),
    ],
)
def test_the_runs_before_a_range_count_in_a_mean_of_them_all(judged, runs, failures):
    assert outcome(judged(runs, **RANGE))[1] == failures


@pytest.mark.parametrize(
    ("void", "factor"), [("unsteady_flow", None), ("stall", None), ("voided", 1.1)]
)
def test_other_void_runs_count_for_nothing(judged, void, factor):
    good = runs_of(1, 1, 1)
    runs = [run_of(factor, void=void, warnings=["flow_outside_fit"]), *good]
    assert judged(runs)["result"] == judged(good)["result"]


def broken_off(counted_share, seconds, pulses_per_l=25, void="unsteady_flow"):
    """Part of a run at 1800 L/min, of which the meter counted this share."""
    litres, duration_us = 30 * seconds, round(seconds * 1e6)
    counts = {"master_pulses": round(50 * litres), "master_us": duration_us, "gate_us": duration_us}
    counts["meter_pulses"] = round(pulses_per_l * litres * counted_share)
    at_base = {"master_c": "15", "meter_c": "15", "master_kpa": "0", "meter_kpa": "0"}
    return run_of(None, void=void, master_correction="1", **counts, **at_base)


@pytest.mark.parametrize(
    ("run", "k_factor", "is_a_stop"),
    [
        (broken_off(0.45, 2), "25", True),  # 1.1 s of flow
        (broken_off(0.55, 2), "25", False),  # 0.9 s
        (broken_off(1.55, 2, void="unsteady_temperature"), "25", True),
        (broken_off(0.45, 2, void="stall"), "25", False),
        (broken_off(0.978, 100), "25", True),
        (broken_off(0.982, 100), "25", False),  # 1.8 s, but under 2 %
        (broken_off(0.95, 100, 1 / 60), "0.016666666667", False),  # 48 pulses for 50
        (broken_off(0.92, 100, 1 / 60), "0.016666666667", True),  # 46
        (broken_off(0, 0.5), "25", False),
    ],
)
def test_a_gross_miscount_in_part_of_a_run_is_a_stop(judged, run, k_factor, is_a_stop):
    record = judged([run, *runs_of(1, 1, 1)], meter__k_factor=k_factor)
    assert ("meter_stopped" in outcome(record)[1]) == is_a_stop


def test_pulses_with_the_master_at_rest_are_a_warning(judged):
    record = judged([run_of(None, void="master_silent"), *runs_of(1, 1, 1)])
    assert (outcome(record), record["result"]["warnings"]) == (("pass", []), ["master_silent"])


@pytest.mark.parametrize("earlier", [(1.03, 0.97), (1.014, 0.995), (1.005, 0.986)])
def test_erratic_runs_before_a_range_do_not_cancel(judged, earlier):
    runs = runs_of(*earlier, 1, 1, 1)
    assert outcome(judged(runs, **RANGE))[1] == ["runs_left_out"]


def test_a_meter_that_stopped_fails_however_good_its_other_runs(judged):
    runs = [run_of(None, void="meter_slow"), *steady((1800, 1), (600, 1))]
    record = judged(runs)
    assert outcome(record) == ("fail", ["meter_stopped"])
    assert only(record["result"], "proposal", "warnings") == (None, [])
    assert [flow["verdict"] for flow in record["flows"]] == ["fail", "pass"]
    assert judged(runs[:2], ending="aborted")["result"]["warnings"] == ["meter_stopped"]
    assert judged(runs[1:], ending="aborted")["result"]["warnings"] == []


def test_runs_may_come_from_flash():
    runs = steady((1800, 1), (600, 1.001))
    record = record_of([], rules__flows=2)
    record["flows"] = []
    list(judge_flow(record, (liquid_in(record), None), 1, lambda _flow: iter(runs[3:]), set()))
    assert record["flows"][0]["factor"] == judged_in("double", runs)["flows"][1]["factor"]


# A master outside its calibration


@pytest.mark.parametrize(
    ("error_pct", "expected"),
    [
        (0.24999, ("pass", [])),
        (0.25001, ("none", ["master_outside_fit"])),
        (0.34999, ("none", ["master_outside_fit"])),
        (0.35001, ("fail", ["error"])),
    ],
)
def test_no_verdict_rests_on_a_master_outside_its_fit(judged, error_pct, expected):
    """A tenth above its range, it may be 0.05 % out."""
    runs = steady((2420, 1), held_flow_l_min="2200")
    record = judged(runs, **ONLY_AT_2200, **with_error(error_pct))
    assert outcome(record) == expected
    assert (record["result"]["proposal"] is None) == (expected[0] == "none")


def test_a_master_calibrated_only_at_2200_and_used_at_1000(judged):
    """A real one was 0.17 % out there. Nor can it show a shift, or hide another flow's error."""
    runs = steady((1000, 1.004), held_flow_l_min="2200")
    record = judged(runs, **ONLY_AT_2200, **in_use(1))
    assert outcome(record) == ("none", ["master_outside_fit"])
    assert float(record["result"]["uncertainty_pct"]) > 0.17
    record = judged(runs + runs_of(1.0031, 1.0031, 1.0031, flow=1), **ONLY_AT_2200)
    assert outcome(record) == ("fail", ["error", "master_outside_fit"])
    assert record["result"]["worst_flow_l_min"] == "1800.00"


# Water meters. Q1, Q2 and Q4 are 0.5, 0.8 and 62.5 L/min.


def water(accuracy_class=2, in_service=False):
    rating = {"accuracy_class": accuracy_class, "q3_m3_h": "3", "ratio": "100"}
    return {"meter__water": {**rating, "in_service": in_service}, "product__commodity": "water"}


@pytest.mark.parametrize(
    ("changes", "flows_l_min", "temperatures_c", "limit_pct"),
    [
        (water(), (20, 20, 20), (20, 20, 20), "2"),
        (water(1), (20, 20, 20), (20, 20, 20), "1"),
        (water(in_service=True), (20, 20, 20), (20, 20, 20), "4"),
        (water(), (20, 20, 20), (31, 31, 31), "3"),
        (water(), (20, 20, 20), (31, 31, 30), "2"),
        (water(), (0.79, 0.79, 0.799), (20, 20, 20), "5"),
        (water(), (0.79, 0.79, 0.8), (20, 20, 20), "2"),
        (water() | {"product__factor__a": "1.02"}, (0.79, 0.79, 0.79), (20, 20, 20), "2"),
    ],
)
def test_a_water_meter_has_the_strictest_limit_of_its_runs(
    judged, changes, flows_l_min, temperatures_c, limit_pct
):
    """OIML R 49's table. The flow is the true one, and the temperature is the meter's."""
    runs = [
        run_of(1, flow_l_min, meter_c=str(meter_c))
        for flow_l_min, meter_c in zip(flows_l_min, temperatures_c, strict=True)
    ]
    assert judged(runs, **changes)["flows"][0]["limit_pct"] == limit_pct


@pytest.mark.parametrize(
    ("points", "failures", "worst"),
    [
        ([(20, 0.988), (0.6, 0.974)], ["same_sign"], "20.00"),
        ([(20, 0.991), (0.6, 0.974)], [], "0.60"),
        ([(20, 1.012), (0.6, 0.974)], [], "20.00"),
        ([(20, 0.99), (70, 0.995)], ["flow_not_rated"], "20.00"),
    ],
)
def test_a_water_meters_curve(judged, points, failures, worst):
    result = judged(steady(*points), **water())["result"]
    assert only(result, "failures", "worst_flow_l_min", "warnings") == (failures, worst, [])


def test_a_water_meter_is_not_held_to_its_last_result_nor_outside_its_rating(judged):
    runs = aside(1.1, flow_l_min=70) + steady((20, 1))
    assert outcome(judged(runs, **water(), **last_found(("20", "1.01")))) == ("pass", [])


def test_a_water_meter_is_not_held_to_its_factor_in_use(judged):
    record = judged(steady((20, 0.99)), **water(), meter__factors=[["0", "1"]])
    assert (outcome(record), record["flows"][0]["shift"]) == (("pass", []), None)


@pytest.mark.parametrize(("step", "is_large"), [(0.0066, False), (0.0067, True)])
def test_a_water_meters_scatter_only_earns_a_warning(judged, step, is_large):
    """The standard deviation is the step, and a third of the limit is 0.667 %."""
    result = judged(runs_of(1 - step, 1, 1 + step, flow_l_min=20), **water())["result"]
    assert (result["failures"], "scatter_large" in result["warnings"]) == ([], is_large)


# Warnings


def calibrated(date):
    return {"product__factor__calibrated": date}


def checks(thermometer, net_volume):
    return {"job": {"thermometer": thermometer, "net_volume": net_volume}}


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [
        (calibrated("2030-06-15"), []),
        (calibrated("2030-06-16"), ["master_date_future"]),
        (calibrated("2062-01-01"), ["master_date_future"]),
        (calibrated("2029-06-15"), []),
        (calibrated("2029-06-14"), ["master_overdue"]),
        (calibrated("2029-05-31"), ["master_overdue"]),
        (calibrated("2029-07-01"), []),
        (calibrated("2029-12-15") | {"rules__recalibrate_months": 6}, []),
        (calibrated("2029-12-14") | {"rules__recalibrate_months": 6}, ["master_overdue"]),
        (calibrated("2029-06-09") | {"started": "2030-06-10T00:00:00"}, ["master_overdue"]),
        (calibrated("2029-05-31") | {"started": "2030-06-01T00:00:00"}, ["master_overdue"]),
        (calibrated(None), ["master_date_unknown"]),
        ({"started": None}, ["master_date_unknown"]),
        ({"uncertainty__fit_pct": "0.093"}, []),
        ({"uncertainty__fit_pct": "0.094"}, ["uncertainty_large"]),
        ({"assumed": ["pressure"]}, ["pressure_assumed"]),
        ({"product__observed": {"time": "2030-06-15T07:00:00"}}, []),
        ({"product__observed": {"time": "2030-06-14T23:59:59"}}, ["density_old"]),
        ({"product__observed": {"time": None}}, ["density_old"]),
        ({"product__observed": {"time": None}, "started": None}, ["master_date_unknown"]),
        ({"amendments": [{"kind": "questioned"}]}, []),
        ({"amendments": [{"kind": "questioned"}, {"kind": "voided"}]}, ["amended"]),
        (checks({"within": False}, {"within": True}), ["rack_thermometer"]),
        (checks(None, {"within": False}), ["rack_net_volume"]),
        ({"planned_l_min": ["600", "1800"]}, []),
        ({"follows": 1, "planned_l_min": ["1700"]}, []),
        ({"follows": 1, "planned_l_min": ["600", "1800"]}, ["flows_not_repeated"]),
    ],
)
def test_warnings(judged, changes, warnings):
    record = judged(steady((1800, 1)), **changes)
    assert only(record["result"], "warnings", "verdict") == (warnings, "pass")


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [
        ({"meter_c": "21.4"}, []),
        ({"meter_c": "23.4"}, []),
        ({"meter_c": "23.4001"}, ["temperatures_differ"]),
        ({"meter_c": "10.4"}, ["temperatures_differ"]),
        ({"warnings": ["temperature_outside_fit"]}, ["temperature_outside_fit"]),
    ],
)
def test_one_runs_warnings(judged, changes, warnings):
    assert judged([run_of(), run_of(**changes), run_of()])["result"]["warnings"] == warnings


def test_an_uncertainty_exactly_at_its_share_of_the_limit_is_not_large(judged):
    runs = steady((1800, 1))
    limit = judged(runs)["result"]["uncertainty_pct"]
    assert (
        judged(runs, rules__limit=limit, rules__uncertainty_ratio="1")["result"]["warnings"] == []
    )


@pytest.mark.parametrize("stated", [{"format": 1}, {}])
def test_format_1_keeps_its_own_rules(stated):
    """It knew no factor in use."""
    runs = [run_of(1, void="stall"), *steady((1800, 1.0041))]
    record = record_of(runs, meter__factor="1.0041", **in_use(1.0041))
    del record["format"]
    record.update(stated)
    list(judge(record, liquid_in(record)))
    assert record["result"]["failures"] == ["error"]
