"""From a proving's last run to its record and summary, with a fault or a power cut on the way."""

import hashlib
import json
from itertools import islice
from unittest.mock import Mock

import pytest

from caudal.storage import records
from tests.firmware.by_cycle.office import NOON, Office
from tests.firmware.by_cycle.stand_ins import load, refusal
from tests.firmware.metrology.hand_records import judged_in, run_of, steady

RUNS = steady((1800, "1.001"), (1200, "1.002"))


class Filer(Office):
    def __init__(self, runs=RUNS, method="fly", **changes):
        super().__init__(**changes)
        self.power_up()
        self.provings.start({"runs": 3, "flows": 2, "method": method}, "panel")
        self.provings.session.add(*[("run", dict(run)) for run in runs])

    def power_up(self):
        parts = self.metering, self.archive, self.identity, self.scheduler
        self.provings = load("proving.provings").Provings(*parts)
        self.provings.resume()

    def work(self, most_steps=200):
        """Starts the task afresh, as after a fault. Gives whether the proving is filed."""
        return any(not self.provings.session for _ in islice(self.provings.run(), most_steps))

    def record(self):
        """The only one, once its checksum is checked."""
        _, line = load("storage.flash").read(self.records.path(1)).splitlines(keepends=True)
        checksum, body = line[:32].decode(), line[33:-1]
        assert checksum == hashlib.sha256(b"0" * 32 + body).hexdigest()[:32]
        assert self.records.size == load("storage.flash").size(self.records.path(1))
        assert self.logged[1:] == [("proving", {"number": 1, "checksum": checksum})]
        self.entry = json.loads(body)
        assert self.records.last == self.entry[:3] == [1, 2, 7]
        return records.unpack(self.entry[1:])

    def summary(self):
        return load("proving.summary").load(self.records.checksum, Mock())


def test_a_record_has_its_runs_its_verdict_and_its_job():
    filer = Filer([run_of(None, void="stall"), *RUNS], meter__factor=1.0)
    filer.provings.session.add(("amendment", {"kind": "questioned", "run": 2}))
    entry = {"value": "Ana", "date": NOON[:10], "meter": "ARM-07", "record": 1}
    filer.in_force.day.put("detail", ["remarks"], entry)
    assert refusal(filer.provings.start, {}, "panel")[0] == "proving"
    filer.time = "2030-06-15T12:30:00"
    assert filer.work()
    record = filer.record()
    assert (record["started"], record["finished"], record["ending"]) == (
        NOON,
        filer.time,
        "complete",
    )
    assert [run["factor"] for run in record["runs"]] == [None] + ["1.001"] * 3 + ["1.002"] * 3
    assert [flow["key_factor"] for flow in record["flows"]] == ["1.0010", "1.0020"]
    assert (record["job"]["remarks"], record["amendments"][0]["run"]) == ("Ana", 2)
    assert (record["base"], record["master"]["serial"]) == ("15C", "MM-01")
    assert (record["result"]["verdict"], filer.last()["number"]) == ("pass", 1)
    assert not load("storage.flash").exists(load("storage.paths").PROVING)
    for kept in (filer.archive.check_ends, filer.archive.note_ends, filer.archive.free_room):
        kept.assert_called_once()


@pytest.mark.parametrize("is_lost", [False, True])
def test_its_summary_is_read_at_power_up_or_else_made_again(is_lost):
    voided = [run_of(None, void="stall")] * 8
    filer = Filer([*voided, *RUNS[:3], *[run | {"flow": 1} for run in voided], *RUNS[3:]])
    filer.work()
    filer.record()
    filer.records.last = filer.entry
    if is_lost:
        load("storage.flash").replace(load("storage.paths").LAST_PROVING, b"damage\n")
    filer.power_up()
    headline, flows, proposal, runs = filer.summary()
    assert (filer.provings.last, filer.records.last) == (headline, [1, 2, 7])
    keys = "number", "meter", "product", "method", "adjusted", "follows", "good_runs", "statement"
    assert [headline[key] for key in keys] == [1, "ARM-07", "GOA", "fly", None, None, 6, "pass"]
    assert (
        headline["figures"]
        == "1800.00 -0.099900 1.0000000 1.0010 1200.00 -0.199600 1.0000000 1.0020"
    )
    assert (proposal, "proposal" in headline) == ([["1200", "1.0020"], ["1800", "1.0010"]], False)
    assert [(flow["runs"], "budget" in flow) for flow in map(json.loads, flows)] == [(3, False)] * 2
    assert list(runs.flows) == [0] * 11 + [1] * 11
    assert list(runs.factor_parts[-4:]) == [0] + [1_002_000_000_000] * 3
    assert runs.voids == (["stall"] * 8 + [None] * 3) * 2
    assert load("proving.summary").load("of another record", Mock())[0] is None


def test_a_masters_calibration_is_not_remembered_as_a_meters():
    filer = Filer(method="tank")
    filer.work()
    assert (filer.provings.last["meter"], filer.last()) == ("MM-01", None)
    assert filer.provings.last["figures"].split()[2:4] == ["nan", "nan"]


def test_an_aborted_proving_keeps_the_runs_that_had_ended_and_its_ending():
    filer = Filer([])
    session = filer.provings.session
    method = session.method
    method.ended, method.close = [Mock(raw_data=lambda: {"void": "stall"})], Mock()
    session.add(("ending", "aborted"))
    filer.work(3)
    method.close.assert_called_once()
    filer.power_up()
    assert filer.work()
    record = filer.record()
    assert (record["ending"], record["flows"], record["amendments"]) == ("aborted", [], [])
    assert ([run["void"] for run in record["runs"]], filer.last()) == (["stall"], None)


@pytest.mark.parametrize("stage", ["log", "free_room"])
def test_after_a_fault_it_is_still_filed_and_logged_once(stage):
    filer = Filer()
    entry = {"value": "Ana", "date": NOON[:10], "meter": "ARM-07", "record": 1}
    filer.in_force.day.put("detail", ["remarks"], entry)
    sound, record = getattr(filer.archive, stage), filer.provings.session.record
    setattr(filer.archive, stage, Mock(side_effect=OSError))
    with pytest.raises(OSError):
        filer.work()
    setattr(filer.archive, stage, sound)
    assert filer.work()
    assert (len(filer.record()["flows"]), record["job"]["remarks"]) == (2, "Ana")


def test_a_power_cut_after_the_filing_logs_nothing_again():
    filer = Filer()
    filer.archive.free_room.side_effect = [OSError, None]
    with pytest.raises(OSError):
        filer.work()
    filer.power_up()
    assert filer.work()
    assert len(filer.record()["runs"]) == 6


def test_a_record_that_was_left_half_written_is_not_continued():
    filer = Filer()
    journal = Mock(record=dict.fromkeys(records.names_in("record"), ()))
    journal.stored_runs.side_effect = [[], MemoryError]
    with pytest.raises(MemoryError):
        list(load("proving.filing").append_record(filer.records, journal))
    assert (filer.records.damaged, filer.records.count) == (True, 0)


def test_the_record_waits_for_the_firmwares_checksum():
    filer = Filer()
    filer.provings.session.record["rig"]["firmware"] = filer.identity.firmware = None
    assert not filer.work()
    filer.identity.firmware = "later"
    filer.work()
    assert filer.record()["rig"]["firmware"] == "later"


def test_a_session_feeds_its_method_from_the_second_cycle_until_it_ends():
    filer = Filer([])
    session = filer.provings.session
    method = session.method = Mock(ended=[])
    assert (session.last_read, session.doubted) == (None, None)
    for now_us in (2**30 - 40, 60):
        session.cycle(now_us)
    method.ended.append(Mock(raw_data=lambda: {"void": "stall"}))
    assert not filer.work(2)
    assert session.journal.runs.voids == ["stall"]
    session.add(("ending", "aborted"))
    session.cycle(160)
    method.cycle.assert_called_once_with(60, 100)


@pytest.mark.parametrize(("k_factor", "is_applied"), [("10", False), (None, True)])
def test_a_proving_begun_in_format_1_gets_todays_rules_and_its_one_factor(k_factor, is_applied):
    filer, flash = Filer([]), load("storage.flash")
    setup = filer.provings.session.record | {"format": 1, "runs": None, "method": "register"}
    setup["meter"].update(factor="1.0041", k_factor=k_factor)
    setup = records.unpack(records.pack(setup))
    del setup["result"], setup["flows"]
    at_rest = dict.fromkeys(("master_c", "meter_c"), "15") | {"master_kpa": "0", "meter_kpa": "0"}
    run = run_of(start_l="0", end_l="1000", master_correction="1", **at_rest)
    lines = map(load("storage.checked").line_of, (setup, run, {"flow": 0, "void": "stall"}))
    flash.replace(load("storage.paths").PROVING, *lines)
    for cuts in (1, 2):
        journal = filer.resume().journal
        assert journal.runs.voids == [None, "stall"] + ["power_cut"] * cuts
    meter, rules = journal.record["meter"], journal.record["rules"]
    assert (meter["factors"], meter["factor_applied"]) == ([["0", "1.0041"]], is_applied)
    assert (meter["compensated"], journal.record["uncertainty"]["outside_fit_pct"]) == (
        "no",
        "0.50",
    )
    keys = "decision", "step_limit", "temperature_gap_c", "question_pct"
    assert [rules[key].rstrip("0.") for key in keys] == ["simple", "0.002", "1", "2"]
    first = next(journal.stored_runs())  # 100213 pulses at 100 a litre; f is 1.000641
    assert (first["factor"], first["ticket_factor"]) == ("1.002130000000", "1.00277")


def test_an_abort_is_written_down_before_the_judging():
    filer = Filer([])
    session = filer.provings.session
    session.record["ending"] = "aborted"
    assert session.state() == ("finishing", None, 0)
    filer.work(1)
    assert (session.method, filer.resume().record["ending"]) == (None, "aborted")


def test_a_long_record_has_only_its_summary_to_show_it():
    filer = Filer()
    filer.provings.session.record.update(adjusted="mechanical", follows=4)
    filer.work()
    filer.power_up()
    last = filer.provings.last
    assert (last["number"], last["adjusted"], last["follows"]) == (1, "mechanical", 4)
    assert set(load("proving.summary").PRIVATE) < set(last)


def test_a_ratio_to_an_unknown_factor_is_not_offered_for_keying_in():
    filer = Filer(meter__factor_applied=True)
    filer.work()
    last = filer.provings.last
    assert last["figures"].split()[:4] == ["1800.00", "-0.099900", "nan", "nan"]
    assert last["multiplies_preset"]


@pytest.mark.parametrize(
    ("changes", "statement"),
    [({}, "pass"), ({"ending": "aborted"}, "none")],
)
def test_the_statement_of_a_record_of_format_1_is_its_verdict(changes, statement):
    names = {"meter__factor": None, "meter__serial": "A", "product__name": "GOA"}
    record = judged_in("double", RUNS, **{"format": 1} | names | changes)
    office, runs = Office(), load("proving.runs").Runs()
    headline = load("proving.filing").save_summary(record, runs, office.records, Mock())
    assert headline["statement"] == statement


def test_a_proving_of_format_1_under_another_rig_file_or_already_filed():
    filer, flash, path = Filer([]), load("storage.flash"), load("storage.paths").PROVING
    setup = records.unpack(records.pack(filer.provings.session.record | {"format": 1}))
    setup["uncertainty"]["calibration_pct"] = "as format 1 spelt it"
    line = load("storage.checked").line_of(setup)
    flash.replace(path, line)
    listed = filer.metering.configuration.section("uncertainty")
    assert filer.resume().record["uncertainty"]["calibration_pct"] == listed["calibration_pct"]
    flash.replace(path, line)
    filer.push(rig__name="Other")
    record = filer.resume().record
    assert (record["ending"], float(record["uncertainty"]["outside_fit_pct"])) == ("aborted", 0.5)
    flash.replace(path, line)
    filer.records.last = [1, 1, setup["event"]]
    assert (filer.resume(), flash.exists(path)) == (None, False)


def test_the_summary_keeps_a_conditional_statement():
    filer = Filer(proving={"decision": "four-way", "limit": 0.21})  # the error is 0.2 %
    filer.work()
    assert filer.provings.last["statement"] == "conditional_pass"
