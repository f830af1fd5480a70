"""A master outside its calibration, water meters and warnings, on records built by hand.

Expected values are worked by hand from the manual's equations, unless a source is named.
"""

import pytest

from caudal.metrology.verdict import judge
from tests.firmware.metrology.hand_records import (
    liquid_in,
    record_of,
    run_of,
    runs_of,
    steady,
)
from tests.firmware.metrology.verdicts import (
    ONLY_AT_2200,
    aside,
    in_use,
    last_found,
    only,
    outcome,
    with_error,
)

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


@pytest.mark.parametrize(
    ("due", "started", "is_overdue"),
    [
        ("2030-06-15", "2030-06-15T23:59:59", False),
        ("2030-06-14", "2030-06-15T00:00:00", True),
        ("2030-06-14", None, False),
        (None, "2030-06-15T00:00:00", False),
    ],
)
def test_a_prover_is_overdue_the_day_after_its_date(due, started, is_overdue):
    record = record_of([], prover={"due": due}, started=started, ending="aborted")
    list(judge(record, liquid_in(record)))
    assert record["result"]["warnings"] == ["prover_overdue"] * is_overdue


@pytest.mark.parametrize(
    ("flow_l_min", "held_l_min", "bound_pct"),
    [(500, 1000, 2.0), (4500, 4000, 0.5)],  # the end's own slope, and twice that at half the flow
)
def test_a_masters_table_may_go_on_at_the_slope_of_its_end(
    judged, flow_l_min, held_l_min, bound_pct
):
    points = [["1000", "1.02"], ["2000", "1"], ["2500", "1"], ["3000", "1"], ["4000", "1.01"]]
    runs = steady((flow_l_min, 1), held_flow_l_min=str(held_l_min))
    record = judged(
        runs, product__factor__points=points, product__factor__flow_l_min=["1000", "4000"]
    )
    assert float(record["flows"][0]["budget"]["outside_fit"]) == pytest.approx(
        bound_pct / 3**0.5, 1e-5
    )
