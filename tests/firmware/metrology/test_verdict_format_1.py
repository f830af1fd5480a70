"""The rules of format 1, by which its records verify for ever. The figures are worked by hand."""

import pytest

from tests.firmware.metrology.hand_records import judged_in, run_of, runs_of, steady
from tests.firmware.metrology.test_verdict_warnings import calibrated, water
from tests.firmware.metrology.verdicts import TANK, only


def judged(runs, **changes):
    return judged_in("double", runs, **{"format": 1, "meter__factor": None} | changes)


def test_each_flows_figures_and_their_mean():
    runs = runs_of(1.0019, 1.002, 1.0021) + runs_of(1, 1, 1, flow_l_min=600, flow=1)
    record = judged(runs, meter__factor="1.0005")
    keys = "runs", "flow_l_min", "factor", "ticket_factor", "error_pct", "limit_pct", "shift"
    assert only(record["flows"][0], *keys) == (
        (3, "1800.00", "1.002000000000", "1.0020", "-0.1996007984", "0.3", "0.001500")
    )
    assert record["result"] == {
        "verdict": "pass",
        "failures": [],
        "warnings": [],
        "factor": "1.001000000000",
        "ticket_factor": "1.0010",
        "error_pct": "-0.0999000999",
        "repeatability_pct": "0.0199620721",
        "uncertainty_pct": record["flows"][0]["uncertainty_pct"],
    }


def test_an_aborted_proving_has_no_figures():
    figures = "factor", "ticket_factor", "error_pct", "repeatability_pct", "uncertainty_pct"
    expected = {"verdict": "fail", "failures": ["aborted"], "warnings": []} | dict.fromkeys(figures)
    assert judged(runs_of(1, 1), ending="aborted")["result"] == expected


@pytest.mark.parametrize(
    ("runs", "changes", "failures"),
    [
        (runs_of(1, 1, 1.0003), {}, ["repeatability"]),
        (steady((1800, 1)), {"meter__factor": "1.0025"}, []),
        (steady((1800, 1)), {"meter__factor": "1.00251"}, ["shift"]),
        (steady((1800, 0.998), (600, 0.998)), {}, []),
        (steady((1800, 1.01)), TANK | {"product__factor__a": "1.008"}, []),
        (steady((1800, 1.01)), TANK | {"product__factor__a": "1.007"}, ["shift"]),
        (steady((1800, 1.01)), TANK | {"product__factor": None}, []),
        (steady((20, 0.988), (0.6, 0.974)), water(), ["same_sign"]),
        (steady((70, 1)), water(), ["flow_not_rated"]),
    ],
)
def test_failures(runs, changes, failures):
    assert judged(runs, **changes)["result"]["failures"] == failures


@pytest.mark.parametrize(
    ("flow_l_min", "meter_c", "limit_pct"), [(0.78, "20", "5"), (0.79, "20", "2"), (20, "31", "3")]
)
def test_a_water_meters_limit_goes_by_its_true_flow(flow_l_min, meter_c, limit_pct):
    runs = steady((flow_l_min, 1), meter_c=meter_c)
    assert judged(runs, **water(), product__factor__a="1.02")["flows"][0]["limit_pct"] == limit_pct


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [
        (calibrated("2029-06-15"), []),
        (calibrated("2029-06-14"), ["master_overdue"]),
        (calibrated("2029-07-01"), []),
        (calibrated("2029-12-15") | {"rules__recalibrate_months": 6}, []),
        (calibrated("2029-11-20") | {"rules__recalibrate_months": 6}, ["master_overdue"]),
        (calibrated("2029-06-09") | {"started": "2030-06-10T00:00:00"}, ["master_overdue"]),
        (calibrated(None), ["master_date_unknown"]),
        (calibrated(None) | TANK, []),
        ({"uncertainty__fit_pct": "0.093"}, []),
        ({"uncertainty__fit_pct": "0.094"}, ["uncertainty_large"]),
        ({"assumed": ["pressure"]}, ["pressure_assumed"]),
    ],
)
def test_warnings(changes, warnings):
    runs = [run_of(void="stall", warnings=["a"]), run_of(warnings=["b"]), run_of(), run_of()]
    assert judged(runs, **changes)["result"]["warnings"] == ["b", *warnings]


@pytest.mark.parametrize(
    ("changes", "step", "is_large"), [(water(), 0.0066, 0), (water(), 0.0067, 1), ({}, 0.0067, 0)]
)
def test_a_water_meters_scatter_may_be_a_third_of_its_limit(changes, step, is_large):
    result = judged(runs_of(1 - step, 1, 1 + step, flow_l_min=20), **changes)["result"]
    assert ("scatter_large" in result["warnings"]) == is_large


def test_the_true_flow_takes_the_masters_factor_in_the_first_run():
    runs = [run_of(1, 0.79, master_c=each) for each in ("20", "0", "0")]
    assert judged(runs, **water(), product__factor__c="0.001")["flows"][0]["limit_pct"] == "2"
