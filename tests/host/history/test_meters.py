"""Control limits, drift, what is due and the litres, on provings that are built by hand."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from scipy import stats

from caudal_host.history import Gathered, Terms, study
from caudal_host.history.document import history_document
from caudal_host.history.gathering import Fault
from caudal_host.history.provings import Flow, Proving
from caudal_host.records.findings import Finding
from caudal_host.words.errors import InputError

START = datetime(2030, 1, 1)
STEADY = [1.0012, 1.0015, 1.0010, 1.0014, 1.0011, 1.0013]


def proved(day, factor, in_use=1.0012, flow_l_min=1800, **changes):
    flows = (Flow(flow_l_min, factor, 100 * (in_use / factor - 1), 0.3),)
    proving = Proving("A", "GOA", START + timedelta(day), flows, "pass", "", 1, shift_limit=0.0025)
    return replace(proving, **changes)


def quarterly(factors, **changes):
    return [proved(91 * index, factor, **changes) for index, factor in enumerate(factors)]


def meters_of(provings, day=500, **terms):
    found = study(Gathered(provings), Terms(START.date() + timedelta(day), **terms))
    return history_document(found)["meters"]


def product_of(provings, **terms):
    return meters_of(provings, **terms)[0]["products"][0]


def test_control_limits():
    """By hand: s is 0.000187, and Student's t for 5 degrees of freedom is 2.571 and 4.032."""
    (meter,) = meters_of(quarterly(STEADY))
    expected = {"count": 6, "mean": 1.00125, "warning": 0.00048, "action": 0.00075}
    assert meter["products"][0]["flows"][0]["limits"] == pytest.approx(expected, abs=5e-6)
    assert meter["warnings"] == []


@pytest.mark.parametrize(
    ("last", "kinds"), [(1.0019, []), (1.0021, ["control"]), (1.0039, ["shift", "control"])]
)
def test_the_last_factor_is_held_against_those_before(last, kinds):
    assert meters_of(quarterly([*STEADY, last]))[0]["warning_kinds"] == kinds


def test_drift_against_scipy():
    factors = [factor - 0.0004 * index for index, factor in enumerate(STEADY)]
    line = stats.linregress([91 * index / 365.25 for index in range(6)], factors)
    (flow,) = product_of(quarterly(factors))["flows"]
    assert flow["drifting"]
    assert flow["drift_per_year"] == pytest.approx(line.slope)
    assert flow["drift_margin_per_year"] == pytest.approx(stats.t.ppf(0.975, 4) * line.stderr)


def test_a_sure_but_trifling_drift_is_no_warning():
    assert meters_of(quarterly([1 + 0.00004 * n for n in range(10)]))[0]["warnings"] == []


@pytest.mark.parametrize(
    ("in_use", "months", "status", "leaves"),
    [(1, 12, "heading_out", "2031-06-29"), (1, 3, "in_date", None), (0.998, 12, "in_date", None)],
)
def test_heading_out_of_its_limit(in_use, months, status, leaves):
    """It loses 0.0005 in 91 days, so 1/f passes 1.003 after 544.4 days."""
    provings = quarterly([1 - 0.0005 * n for n in range(5)], in_use=in_use)
    product = product_of(provings, day=370, interval_months=months)
    assert product["status"] == status
    assert product["leaves_limit"] == leaves


@pytest.mark.parametrize(
    ("day", "changes", "terms", "status"),
    [
        (334, {}, {}, "in_date"),
        (335, {}, {}, "due"),
        (365, {}, {}, "due"),
        (366, {}, {}, "overdue"),
        (40, {}, {"own_intervals_months": {("a", "goa"): 1}}, "overdue"),
        (999, {}, {"own_intervals_months": {("a", ""): 0}}, "out_of_service"),
        (1, {"verdict": "fail"}, {}, "failed"),
        (1, {"withdrawal": "wrong arm"}, {}, "unknown"),
        (1, {"is_complete": False}, {}, "unknown"),
        (1, {"time": None}, {}, "unknown"),
    ],
)
def test_what_is_due(day, changes, terms, status):
    assert product_of([proved(0, 1, **changes)], day=day, **terms)["status"] == status


@pytest.mark.parametrize(
    ("day", "product", "status"),
    [(9, "GOA", "unknown"), (1, "GOA", "in_date"), (9, "X", "in_date")],
)
def test_a_meter_is_not_in_date_if_its_latest_record_is_in_doubt(day, product, status):
    fault = Fault(Path(), Finding("record 2", "edited"), proved(day, 1, product=product))
    found = study(Gathered([proved(5, 1)], [fault]), Terms(START.date() + timedelta(10)))
    assert found.meters[0].products[0].status == status


@pytest.mark.parametrize(
    ("before", "change", "compared"),
    [
        ({}, {"adjusted": "factor"}, True),
        ({}, {"adjusted": "mechanical"}, False),
        ({"are_ratios": True}, {"adjusted": "factor"}, False),
        ({"output": (10, "no", False)}, {"output": (10.1, "no", False)}, False),
        ({"output": None}, {"output": (10, "no", False)}, True),
    ],
)
def test_a_changed_meter_starts_afresh(before, change, compared):
    (meter,) = meters_of([*quarterly(STEADY, **before), proved(499, 1.005, **before | change)])
    assert ("shift" in meter["warning_kinds"]) == compared
    assert bool(meter["products"][0]["flows"][0]["limits"]) == compared


def test_a_repair_that_was_proved_with_another_product_counts_for_this_one():
    repair = proved(480, 1.005, product="GNA", adjusted="mechanical")
    assert meters_of([*quarterly(STEADY), repair, proved(499, 1.005)])[0]["warnings"] == []


@pytest.mark.parametrize(
    "other",
    [
        proved(300, 1.05, withdrawal="wrong arm"),
        proved(300, 1.05, is_complete=False),
        proved(300, 1.05, flows=(Flow(1800, 1.05, -5, 0.3, is_sound=False),)),
        proved(300, 1.05, is_simulated=True),
        proved(300, 1.05, product="GNA"),
        proved(300, 1.05, flow_l_min=2400),
        proved(455.1, 1.0013, adjusted="factor"),
    ],
)
def test_what_must_not_move_the_limits(other):
    real = meters_of([*quarterly(STEADY), other])[0]
    assert real["products"][-1]["flows"][0]["limits"]["mean"] == pytest.approx(1.00125)


def test_a_simulated_meter_is_apart_from_its_namesake():
    meters = meters_of([proved(0, 1), proved(1, 1, is_simulated=True), proved(2, 1, serial="a")])
    assert [(each["simulated"], len(each["provings"])) for each in meters] == [
        (False, 2),
        (True, 1),
    ]


def test_names_in_any_case_and_flows_that_wander_are_one_history():
    provings = quarterly(STEADY)
    provings[2] = proved(182, STEADY[2], serial="a", product="goa", flow_l_min=1650)
    ((product,),) = (meter["products"] for meter in meters_of(provings))
    assert [flow["limits"]["count"] for flow in product["flows"]] == [6]


def test_a_proving_from_the_future_is_pointed_out():
    found = study(Gathered([proved(1, 1), proved(2, 1)]), Terms(START.date()))
    assert found.notes[0].startswith("Provings dated after 2030-01-01: 1.")


def test_a_name_in_full_width_letters_is_pointed_out():
    provings = [proved(0, 1), proved(0, 1, product="ＧＯＡ")]
    assert "'GOA', 'ＧＯＡ'" in study(Gathered(provings), Terms(START.date())).notes[0]


def test_names_that_differ_only_in_punctuation_are_pointed_out():
    provings = [proved(0, 1, serial="ARM-7"), proved(0, 1, serial="arm 7", product="GOA.")]
    notes = study(Gathered(provings), Terms(START.date())).notes
    assert [note.split(": ")[1] for note in notes] == ["'ARM-7', 'arm 7'.", "'GOA', 'GOA.'."]


def test_one_serial_with_two_owners_is_questioned():
    provings = [proved(0, 1, owner="North"), proved(9, 1, owner="South")]
    assert meters_of(provings)[0]["warning_kinds"] == ["owners"]


def test_the_litres_that_an_error_stood_for():
    """A month is 30.4375 days. The factor of 1.000 was keyed in with no proving as left."""
    provings = [proved(0, 1, in_use=1.004), proved(100, 1 / 1.002, in_use=1)]
    product = product_of(provings, day=150, monthly_l={("a", ""): 30.4375 * 10_010})
    closed, running = product["periods"]
    assert (closed["registered_l"], closed["error_pct"]) == pytest.approx((1_001_000, 0.1))
    assert closed["excess_l"] == pytest.approx(1000)  # for 1 000 000 L delivered
    assert running["excess_l"] == pytest.approx(500_500 - 500_500 / 1.002)
    assert product["excess_l"] == pytest.approx(closed["excess_l"] + running["excess_l"])


def test_a_proving_after_a_repair_says_nothing_of_the_time_before():
    provings = [proved(0, 1, in_use=1.001), proved(100, 1.02, in_use=1, adjusted="mechanical")]
    period = product_of(provings, monthly_l={("a", ""): 1e6})["periods"][0]
    assert period["error_pct"] == pytest.approx(0.1)


def test_one_throughput_is_not_shared_out_among_products():
    with pytest.raises(InputError, match="throughput of each"):
        meters_of([proved(0, 1), proved(1, 1, product="GNA")], monthly_l={("a", ""): 1e6})
