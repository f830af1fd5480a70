"""Repeatability, and the runs that do not count, on records built by hand.

Expected values are worked by hand from the manual's equations, unless a source is named.
"""

import pytest
from pytest import approx

from caudal.metrology.verdict import judge_flow
from tests.firmware.metrology.hand_records import (
    judged_in,
    liquid_in,
    record_of,
    run_of,
    runs_of,
    steady,
)
from tests.firmware.metrology.verdicts import (
    RANGE,
    TANK,
    aside,
    in_use,
    only,
    outcome,
    with_error,
)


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
