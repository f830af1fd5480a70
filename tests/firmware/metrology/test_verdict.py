"""The verdict on records built by hand, in double and in single precision.

Expected values are worked by hand from the manual's equations, unless a source is named.
"""

from itertools import pairwise

import pytest
from pytest import approx

from caudal.metrology.limits import LIMITS_PCT
from caudal.metrology.proposal import merged
from caudal.metrology.rack_meter import FactorCurve
from tests.firmware.metrology.hand_records import (
    judged_in,
    run_of,
    runs_of,
    steady,
)
from tests.firmware.metrology.verdicts import (
    ONLY_AT_2200,
    TABLE,
    TANK,
    in_use,
    last_found,
    only,
    outcome,
    with_error,
)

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


@pytest.mark.parametrize(
    ("names", "limits_pct"),
    [  # as the manual lists them
        (["r117-0.3", "r117-0.5", "r117-1.0"], [0.2, 0.3, 0.6]),
        (["r117-system-0.3", "r117-system-0.5", "r117-system-1.0"], [0.3, 0.5, 1.0]),
        (["hb44-acceptance", "hb44-maintenance"], [0.2, 0.3]),
        (["canada-acceptance", "canada-in-service"], [0.125, 0.25]),
        (["canada-lpg-acceptance", "canada-lpg-in-service"], [0.25, 0.5]),
    ],
)
def test_each_named_limit(names, limits_pct):
    records = [judged_in("double", steady((1800, 1)), rules__limit=name) for name in names]
    assert [float(record["flows"][0]["limit_pct"]) for record in records] == limits_pct


@pytest.mark.parametrize(("flow_l_min", "gal_min"), [(1800, 476), (379, 100), (300, 79.25)])
def test_a_proposal_has_round_flows_in_the_rigs_own_unit(judged, flow_l_min, gal_min):
    result = judged(steady((flow_l_min, 1)), rig={"us_volume": "gal"})["result"]
    assert float(result["proposal"][0][0]) == pytest.approx(gal_min * 3.785411784)


def test_in_a_full_table_the_point_nearest_to_any_new_one_gives_way():
    old = [[str(10 * 2**power), "1"] for power in range(11)]
    kept = merged(old, [["15", "2"], ["50000", "2"]])
    assert [int(flow) for flow, _ in kept] == [10, 15, *(10 * 2**n for n in range(2, 11)), 50000]


def test_a_proposed_k_has_seven_figures(judged):
    assert judged(steady((1800, 1)), meter__k_factor="8")["flows"][0]["new_k_factor"] == "8.000000"
