"""What a proving is set up with, what it takes from the last one, and how it is taken up again."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from tests.firmware.by_cycle.office import NOON, Office
from tests.firmware.by_cycle.stand_ins import load, reading
from tests.firmware.provers import PIPE, TANK

TABLE = {"GOA": [[600, 1.003], [1200, 1.001]]}
LPG = {"products__GOA__commodity": "lpg", "products__GOA__density_kg_m3": 509}
RATED = {"accuracy_class": 2, "q3_m3_h": 100, "ratio": 100}


@pytest.mark.parametrize(
    ("key", "options", "taken", "refused"),
    [
        ("runs", {}, [3, 20], [2, 21, "3"]),
        ("runs", {"range_pct": "0.05"}, [2], [1]),
        ("runs", {"method": "tank"}, [1], [0]),
        ("flows", {}, [1, 5], [0, 6]),
        ("volume_l", {}, ["0.1", 1_000_000], ["0.099", "1000000.1", "much"]),
        ("method", {}, ["fly", "standing", "tank"], ["register"]),
        ("adjusted", {}, ["mechanical"], ["yes"]),
        ("adjusted", {"method": "tank"}, [], ["mechanical"]),
    ],
)
def test_the_limits_of_each_option(key, options, taken, refused):
    office = Office()
    for value in taken:
        assert office.refusal(**options | {key: value}) is None
    for value in refused:
        kind, reason = office.refusal(**options | {key: value})
        assert (kind, reason.partition(":")[0]) == ("invalid", key)


@pytest.mark.parametrize(
    ("changes", "options", "key"),
    [
        ({"meter": None}, {}, "no_meter"),
        ({"meter__water": RATED}, {}, "not_water"),
        ({"products__GOA__factor": None}, {}, "uncalibrated"),
        ({}, {"method": "prover"}, "no_prover"),
        ({}, {"method": "direct"}, "no_prover"),
        ({}, {"adjusted": "factor"}, "no_proposal"),
        (
            {"prover": PIPE, "meter__pulses": False, "meter__k_factor": None},
            {"method": "direct"},
            "no_pulses",
        ),
        ({"prover": TANK, **LPG}, {"method": "direct"}, "invalid"),
        ({"prover": PIPE, "meter__filter_us": 51}, {"method": "direct"}, "invalid"),
        ({"prover": PIPE, "meter__filter_us": 50}, {"method": "direct"}, None),
        ({"prover": TANK, "meter__filter_us": 51}, {"method": "direct"}, None),
        ({"prover": PIPE}, {"method": "prover", "volume_l": "60.000001"}, "invalid"),
        ({"prover": PIPE}, {"method": "prover", "volume_l": "60.0000001"}, None),
    ],
)
def test_what_the_rig_file_does_not_allow(changes, options, key):
    assert (Office(**changes).refusal(**options) or [None])[0] == key


def test_what_the_rig_cannot_do_just_now():
    office = Office(**LPG)
    office.identity.heap_bytes -= 1
    assert [office.refusal(flows=1), office.refusal(flows=2)[0]] == [None, "invalid"]
    office.streams.meter.pressure.measured = False
    assert office.refusal()[0] == "no_pressure"
    office.archive.alarms.append("records_full")
    assert office.refusal()[0] == "records_full"
    office.streams.master = None
    assert office.refusal()[0] == "no_master"


@pytest.mark.parametrize(
    ("changes", "asked", "method", "taker", "volume_l"),
    [
        ({}, "fly", "fly", "OnTheFly", "2000"),
        ({"prover": PIPE}, "standing", "standing", "Standing", "2000"),
        ({"meter__pulses": False, "meter__k_factor": None}, "fly", "register", "Standing", "2000"),
        ({"prover": PIPE}, "tank", "tank", "Standing", "2000"),
        ({"prover": PIPE}, "prover", "prover", "Displacer", "60"),
        ({"prover": PIPE}, "direct", "direct", "Displacer", "60"),
        ({"prover": TANK}, "prover", "tank", "Tank", "200"),
        ({"prover": TANK}, "direct", "direct_tank", "Tank", "200"),
    ],
)
def test_each_method_and_its_volume(changes, asked, method, taker, volume_l):
    office = Office(**changes)
    record = office.open(method=asked, runs=12)
    assert (record["method"], type(office.session.method).__name__) == (method, taker)
    assert (record["rules"]["volume_l"], record["rules"]["max_runs"]) == (volume_l, 12)
    assert (record["started"], record["event"], record["rig"]["id"]) == (NOON, 7, "id")
    assert office.logged == [("proving_started", {"method": method})]


def test_a_prover_takes_the_masters_place_with_its_own_uncertainty():
    record = Office(prover=PIPE | {"uncertainty_pct": 0.013}, meter__limit=0.15).open(
        method="direct"
    )
    assert (record["master"]["serial"], record["product"]["factor"]) == ("BALL-1", None)
    assert (record["uncertainty"]["reference_pct"], record["rules"]["limit"]) == ("0.013", "0.15")


@pytest.mark.parametrize(
    ("changes", "method", "lacking", "assumed"),
    [
        ({}, "fly", None, []),
        ({}, "fly", "meter", ["temperature", "pressure"]),
        ({}, "fly", "shared", ["temperature", "pressure"]),
        ({"meter__compensated": "temperature"}, "fly", "meter", ["pressure"]),
        ({"meter__compensated": "both"}, "fly", "meter", []),
        ({"meter__compensated": "both"}, "fly", "master", ["temperature", "pressure"]),
        ({}, "tank", "meter", []),
        ({"prover": TANK}, "direct", "master", []),
    ],
)
def test_a_condition_is_assumed_if_it_is_needed_and_not_measured(changes, method, lacking, assumed):
    office = Office(**changes)
    for name in ("temperature", "pressure"):
        if lacking == "shared":
            setattr(office.streams.meter, name, getattr(office.streams.master, name))
        elif lacking:
            setattr(getattr(office.streams, lacking), name, reading(0.0, measured=False))
    assert office.open(method=method)["assumed"] == assumed


def test_what_is_remembered_of_a_proving_and_of_the_one_before():
    office = Office()
    office.remember(1, ("600", "1.001"))
    second = office.remember(2, ("1200", "1.0049999"), ("900", "1.004"), runs=4, volume_l=50)
    assert second["points"] == [["600", "1.001"], ["900", "1.004"], ["1200", "1.004999"]]
    assert (second["time"], second["verdict"]) == (NOON, "fail")
    assert second["flows_l_min"] == ["900", "1200"]
    assert second["plan"] == {"runs": 4, "volume_l": "50", "method": "fly"}
    assert (second["before"]["number"], second["before"]["before"]) == (1, None)
    assert office.remember(2, ("600", "1.1")) == second  # filed twice, after a power cut
    assert office.remember(3, ("600", "1.1"))["before"] == second | {"before": None}


@pytest.mark.parametrize(
    ("changes", "method", "plan"),
    [
        ({"prover": PIPE}, "direct", {"runs": 5, "method": "direct"}),
        ({"meter__pulses": False, "meter__k_factor": None}, "fly", {"runs": 5, "volume_l": "2000"}),
    ],
)
def test_the_plan_leaves_out_what_the_rig_file_decides(changes, method, plan):
    assert Office(**changes).remember(1, ("600", "1.001"), method=method)["plan"] == plan


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({}, {"meter__k_factor": 11}),
        ({"meter__factor_applied": True}, {"meter__factor_applied": True, "meter__factor": 1.1}),
    ],
)
def test_factors_found_for_another_output_are_forgotten(before, after):
    office = Office(**before)
    office.remember(1, ("600", "1.001"))
    office.push(**after)
    assert not (office.open()["previous"] or {}).get("points")
    assert office.remember(2, ("900", "1.002"))["points"] == [["900", "1.002"]]


def test_the_planned_flows_are_the_tables_or_else_the_last_provings():
    office = Office(meter__factors=TABLE)
    office.remember(1, ("700", "1"), ("1300", "1"))
    assert office.open(flows=2)["planned_l_min"] == ["600", "1200"]
    office.remember(2, ("700", "1"), ("1000", "1"), ("1300", "1"))
    assert office.open(flows=3)["planned_l_min"] == ["700", "1000", "1300"]
    assert office.open(flows=4)["planned_l_min"] == []
    office.remember(3, ("700", "1"))
    assert office.open(flows=1)["planned_l_min"] == []


@pytest.mark.parametrize(
    ("adjusted", "factors"),
    [("factor", [["700", "1.004"], ["1300", "1.006"]]), ("mean", [["0", "1.0050"]])],
)
def test_a_proving_as_left_repeats_the_last_with_the_keyed_factors(adjusted, factors):
    office = Office(meter__factors=TABLE)
    office.remember(4, ("700", "1.004"), ("1300", "1.006"), runs=4, volume_l=50)
    record = office.open(adjusted=adjusted, runs=3)
    assert (record["follows"], record["planned_l_min"]) == (4, ["700", "1300"])
    assert [record["rules"][key] for key in ("runs", "volume_l", "flows")] == [3, "50", 2]
    assert office.in_force.meter("ARM-07", "GOA")["factors"] == factors
    assert office.streams.meter.select_rack_meter.call_args[0][1]["factors"] == factors
    assert [kind for kind, _ in office.logged[1:]] == ["factors_keyed", "proving_started"]
    assert office.logged[-1][1] == {"method": "fly", "adjusted": adjusted, "follows": 4}


def test_after_a_mechanical_change_no_old_factor_is_a_baseline():
    office = Office()
    office.remember(1, ("600", "1.001"))
    office.open(adjusted="mechanical")
    last = office.last()
    assert (last["points"], last["proposal"], last["mean_factor"]) == ([["600", None]], None, None)


def test_ratios_that_are_keyed_in_leave_the_factor_unknown():
    office = Office(meter__factor_applied=True)
    office.remember(1, ("600", "1.001"))
    assert office.open(adjusted="factor")["meter"]["factors"] is None
    assert office.last()["points"] == []


@pytest.mark.parametrize(
    ("now", "changes", "ending"),
    [
        ("2030-06-15T23:59:59", {}, None),
        (None, {}, None),
        ("2030-06-16T12:00:00", {}, "aborted"),
        (NOON, {"rig__name": "Other"}, "aborted"),
    ],
)
def test_a_proving_goes_on_only_on_its_own_day_and_rig_file(now, changes, ending):
    office = Office()
    office.open()
    office.time = now
    office.push(**changes)
    session = office.resume()
    assert (session.record["ending"], session.journal.runs.voids) == (ending, ["power_cut"])
    assert session.state() == ("finishing" if ending else "starting", None, 0)


def test_a_full_flash_aborts_it_and_a_damaged_journal_is_reported(monkeypatch):
    office, flash = Office(), load("storage.flash")
    office.open()
    flash_append, path = flash.append, load("storage.paths").PROVING
    monkeypatch.setattr(flash, "append", Mock(side_effect=OSError))
    assert office.resume().record["ending"] == "aborted"
    flash_append(path, b"damage\n")
    assert (office.resume(), flash.exists(path)) == (None, False)
    office.archive.memory.report_damage.assert_called_once_with("records_damaged")


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ((NOON, "A", 1), 8),
        (("2030-06-15 23:00:00", "A", 2), 5),
        ((NOON, "B", 1), 2),
        (("2030-06-16T12:00:00", "A", 1), 0),
    ],
)
def test_each_detail_lasts_for_its_day_its_meter_or_its_record(now, kept):
    details = load("proving.details")
    entry = {"value": "entered"} | details.occasion(NOON, "A", 1)
    day = SimpleNamespace(get=lambda kind, _key: kind == "detail" and entry)
    keys = "technician witness seals_off seals_on totaliser remarks thermometer net_volume"
    expected = zip(keys.split(), ["entered"] * kept + [None] * (8 - kept), strict=True)
    assert details.job(day, details.occasion(*now)) == dict(expected)


def test_the_last_result_that_stands_is_the_previous_one():
    office = Office(meter__factor=1.0)
    for number in (1, 2):
        office.remember(number, ("600", "1.001"))
    office.in_force.day.put("withdrawn", ["2"], {"reason": "misread"})
    record = office.open(flows=1)
    assert (record["previous"]["number"], record["replaces"]) == (1, 2)


def test_a_lone_factor_is_no_planned_flow():
    office = Office(meter__factors={"GOA": [[0, 1.003], [1200, 1.001]]})
    assert office.open(flows=2)["planned_l_min"] == []


def test_a_water_meter_is_proved_with_water():
    water = {"products__GOA": {"commodity": "water", "factor": {"a": 1.0, "b": 0, "c": 0}}}
    assert Office(meter__water=RATED, **water).refusal() is None


@pytest.mark.parametrize(("method", "absent"), [("prover", "meter"), ("direct", "master")])
def test_the_detectors_are_on_the_input_of_the_meter_that_is_not_under_test(method, absent):
    office = Office(prover=PIPE)
    office.open(method=method)
    lent = [name for name in ("master", "meter") if getattr(office.streams, name).input.is_lent]
    assert lent == [absent]


def test_a_tank_is_taken_to_be_drained_at_the_start_and_not_after_a_power_cut():
    office = Office()
    office.open(method="tank")
    for session, asks in ((office.session, None), (office.resume(), "empty_l")):
        session.method.cycle(0, 2_000_000)
        assert session.method.asks == asks


def test_a_mechanical_change_keys_in_nothing_and_needs_no_earlier_proving():
    office = Office(meter__factor_applied=True)
    assert office.refusal(adjusted="mechanical") is None
    office.metering.streams = None
    assert office.refusal()[0] == "no_master"


@pytest.mark.parametrize(("method", "is_heeded"), [("standing", True), ("tank", False)])
def test_the_meters_sensors_matter_only_if_it_is_under_test(method, is_heeded):
    office = Office()
    assert office.open(method=method)["format"] == 2
    office.streams.meter.faults = ("open",)
    office.session.method.cycle(0, 100_000)
    assert (office.session.method.state == "sensor_fault") == is_heeded


def test_a_prover_needs_no_calibrated_master_and_a_mean_factor_needs_a_flat_curve():
    office = Office(prover=PIPE, products__GOA__factor=None)
    last = office.remember(1, ("600", "1.001"), method="direct")
    office.in_force.day.put("result", ["ARM-07", "GOA"], last | {"mean_factor": None})
    key, reason = office.refusal(method="direct", adjusted="mean")
    assert (key, reason.startswith("proving 1 offered no mean")) == ("no_mean", True)
