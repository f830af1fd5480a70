"""`caudal history` on folders of synthetic records, and on what can befall them."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader

from caudal.storage import checked
from caudal_host.demo.fleet import Fleet, provings_of
from caudal_host.demo.fleet_folders import meter_sections, write_folders
from caudal_host.history import Gathered, Terms, study
from caudal_host.history.summary import proving_rows
from caudal_host.records import verify
from caudal_host.records.documents import record_text
from caudal_host.records.ends import ends_text, parse_ends
from caudal_host.records.entries import Entry
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording
from tests.rigs import rig_file

FLEET = Fleet(meters=2, rounds=5, rigs=2, mistakes={0: 4}, drifts_per_year={1: 0.0015})
FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "download_format_1"
OLDER = """Medidor;Producto;Fecha;Caudal (m³/h);Factor;Factor en uso;Ajuste;Dictamen
T-9;GOA;15/03/2019;108;1,0011;1,0032;;No conforme
T-9;GOA;15/03/2019;108,5;1,0013;1,0032;;No conforme
T-9;GOA;15/03/2019;108;1,0012;1,0012;factor;Conforme
t-9;GOA;20/03/2020;108;1,0500;;;Anulada
"""


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    parent = tmp_path_factory.mktemp("fleet")
    write_folders(provings_of(FLEET), parent)
    return parent


@pytest.fixture
def rig(written, tmp_path):
    """ARM-01's records, of which the fifth of six is withdrawn."""
    return shutil.copytree(written / "rig-1", tmp_path / "rig-1")


def column(outcome, key):
    return [proving[key] for proving in outcome.json["meters"][0]["provings"]]


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert re.search(old, text)
    path.write_text(re.sub(old, new, text, count=1), "utf-8")


def test_the_synthetic_records_verify_and_hold_what_was_planted(caudal, written):
    assert verify(written / "rig-1").faults == []
    outcome = caudal("history", written, "--json")
    planted = [each for each in provings_of(FLEET) if each.serial == "ARM-01"]
    factors = [flow["new_factor"] for flows in column(outcome, "flows") for flow in flows]
    assert factors == pytest.approx([f.factor for each in planted for f in each.flows], abs=1e-7)
    assert column(outcome, "verdict") == ["pass"] * 4 + ["withdrawn", "pass"]
    assert [each["warning_kinds"][-1:] for each in outcome.json["meters"]] == [[], ["drift"]]
    assert (outcome.status, all(column(outcome, "simulated"))) == (0, True)


def test_the_fleets_meters_go_into_a_rig_file():
    last = provings_of(FLEET)[-1]
    settings = rig_file(meters=meter_sections(provings_of(FLEET))).settings
    flow_l_min, in_use = settings["meters"][last.serial]["factors"][last.product][0]
    error_pct = 100 * (float(in_use) / last.flows[0].factor - 1)
    assert (float(flow_l_min), error_pct) == pytest.approx((1200, last.flows[0].error_pct))


def test_format_1_and_a_masters_calibration(caudal):
    outcome = caudal("history", FORMAT_1, "--meter", "arm-07", "--json")
    stored = json.loads((FORMAT_1 / "proving-0001.json").read_text("utf-8"))
    assert (outcome.status, column(outcome, "number")) == (0, [1, 2])
    assert column(outcome, "flows")[0][0]["new_factor"] == stored["flows"][0]["factor"]


def test_copies_of_a_folder_count_once(caudal, rig, written):
    outcome = caudal("history", rig, rig / ".." / rig.name, written / "rig-1", "--json")
    assert column(outcome, "number") == [1, 2, 3, 4, 5, 6]
    assert "counted once: 6" in outcome.json["notes"][0]


@pytest.mark.parametrize("order", [1, -1])
def test_a_withdrawal_that_only_the_later_copy_knows_of(caudal, tmp_path, order):
    first = provings_of(FLEET)[0]
    folders = [
        write_folders([proving], tmp_path / name)[0]
        for name, proving in (("old", first), ("new", replace(first, withdrawal="Wrong arm")))
    ]
    assert column(caudal("history", *folders[::order], "--json"), "verdict") == ["withdrawn"]


def rewritten(path):
    """With its own checksum renewed, and every field to match."""
    saved = json.loads(path.read_text("utf-8"))
    body = checked.line_body(saved["stored_line"].encode()).replace(b'"pass"', b'"fail"')
    line = checked.to_line(body, saved["previous_checksum"]).decode().rstrip()
    path.write_text(record_text(Entry(saved["number"], saved["previous_checksum"], line)), "utf-8")


@pytest.mark.parametrize("number", [3, 6])
@pytest.mark.parametrize(
    "damage",
    [
        lambda path: edit(path, r'("new_factor": \d\.\d+)', r"\g<1>1"),
        lambda path: edit(path, r'("master_pulses": \d+)', r"\g<1>1"),
        lambda path: edit(path, '"ARM-01"', '"ARM-02"'),
        lambda path: edit(path, '"simulated": true', '"simulated": false'),
        lambda path: edit(path, r'\\"GOA', r'\\"GNA'),
        lambda path: path.write_bytes(path.read_bytes()[:900]),
        lambda path: shutil.copy(path.with_name("proving-0001.json"), path),
        Path.unlink,
        rewritten,
    ],
)
def test_a_damaged_record_is_named_and_does_not_count(caudal, rig, damage, number):
    damage(rig / f"proving-{number:04d}.json")
    outcome = caudal("history", rig, "--json")
    assert (outcome.status, len(outcome.json["meters"])) == (1, 1)
    assert column(outcome, "number") == [each for each in range(1, 7) if each != number]
    assert f"record {number}: " in " ".join(outcome.json["faults"])


def test_rigs_are_found_in_folders_at_unequal_depths(caudal, written, tmp_path):
    shutil.copytree(written / "rig-1", tmp_path / "2025" / "north" / "rig-1")
    shutil.copytree(written / "rig-2", tmp_path / "rig-2")
    meters = caudal("history", tmp_path, "--json").json["meters"]
    assert [each["serial"] for each in meters] == ["ARM-01", "ARM-02"]


def test_a_fault_of_several_records_leaves_each_of_them_out(caudal, rig, tmp_path):
    ends = parse_ends((rig / "chain-ends.toml").read_text("utf-8"))
    ends.chains["records"].saved.difference_update({2, 3})
    (rig / "chain-ends.toml").write_text(ends_text(ends), "utf-8")
    assert column(caudal("history", rig, "--json"), "number") == [1, 4, 5, 6]
    assert caudal("verify", rig / "proving-0002.json").status == 1
    made = caudal("report", rig / "proving-0003.json", "--out", tmp_path / "c.html")
    assert (made.status, "records 2 to 3: added" in made.err) == (1, True)


def test_an_intact_copy_stands_in_for_a_damaged_record(caudal, rig, written):
    edit(rig / "proving-0002.json", '"pass"', '"fail"')
    assert caudal("history", rig, "--json").json["meters"][0]["warning_kinds"] == ["left_out"]
    outcome = caudal("history", rig, written / "rig-1", "--json")
    assert (outcome.status, len(column(outcome, "number"))) == (1, 6)
    assert outcome.json["meters"][0]["warnings"] == []


def test_a_withdrawal_cannot_be_cut_from_the_trail_unseen(caudal, rig):
    edit(rig / "audit-trail.jsonl", r'.*"withdrawn".*\n', "")
    outcome = caudal("history", rig)
    assert (outcome.status, "A withdrawal or an edit could go unseen" in outcome.out) == (1, True)


def test_older_provings_from_a_spreadsheet(caudal, rig, tmp_path):
    for name in ("older.csv", "copy.csv"):
        (tmp_path / name).write_text(OLDER, "utf-8")
    asked = ("history", rig, tmp_path / "older.csv", tmp_path / "copy.csv", "--meter", "T-9")
    outcome = caudal(*asked, "--json")
    assert column(outcome, "verdict") == ["fail", "pass", "withdrawn"]
    assert set(column(outcome, "verified")) == {False}
    as_found = {"flow_l_min": 1804.1667, "new_factor": 1.0012, "error_pct": 0.2 / 1.0012}
    assert column(outcome, "flows")[0] == [pytest.approx(as_found)]
    assert "2019-03-15*" in caudal(*asked).out


def older(caudal, tmp_path, *rows):
    """Rows of one meter and day, from the flow rate on."""
    lines = ["serial,product,date,flow_l_min,factor,factor_in_use,adjusted,verdict"]
    lines += [f"T-9,GOA,2020-01-10,{row}" for row in rows]
    (tmp_path / "older.csv").write_text("\n".join(lines), "utf-8")
    return caudal("history", tmp_path / "older.csv", "--json")


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        (["1200,1.005,,,", "600,1.004,,mechanical,", "1200,1.004,,,"], "line 4, column 'adjusted'"),
        (["600,1.05,,,withdrawn", "1200,1.05,,,"], "line 3, column 'verdict'"),
        (["600,1.05,,,", "1200,1.05,,,withdrawn"], "line 2, column 'verdict'"),
        (["600,1.005,,,fail", "610,1.005,,,pass"], "line 3: another row"),
        (["600,1.005,1.000,,", "600,1.005,1.005,,"], "line 3: another row"),
    ],
)
def test_two_provings_of_one_day_are_never_averaged(caudal, tmp_path, rows, told):
    outcome = older(caudal, tmp_path, *rows)
    assert (outcome.status, told in outcome.err) == (2, True)


def test_a_proving_as_found_may_be_listed_after_the_one_as_left(caudal, tmp_path):
    outcome = older(caudal, tmp_path, "600,1.000,,mechanical,pass", "600,1.005,,no,fail")
    assert column(outcome, "verdict") == ["fail", "pass"]


def test_a_spreadsheets_runs_that_do_not_repeat_give_no_factor(caudal, tmp_path):
    rows = ("600,1.0050,,,", "600,1.0001,,,", "1200,1.0010,,,", "1200,1.0035,,,")
    found = older(caudal, tmp_path, *rows).json
    (flow,) = found["meters"][0]["products"][0]["flows"]
    assert (flow["flow_l_min"], flow["last_factor"]) == (1200, pytest.approx(1.00225))
    assert "T-9 2020-01-10" in found["notes"][0]


def test_a_spreadsheet_with_its_flow_rates_across(caudal, tmp_path):
    sheet = tmp_path / "across.csv"
    sheet.write_text("serial,product,date,600,1200\nT-9,GOA,2020-01-10,1.001,1.002\n", "utf-8")
    (flows,) = column(caudal("history", sheet, "--json"), "flows")
    assert [(f["flow_l_min"], f["new_factor"]) for f in flows] == [(600, 1.001), (1200, 1.002)]


def test_an_unfinished_proving_is_not_shown_as_the_meters_failure():
    aborted = replace(provings_of(FLEET)[0], verdict="fail", is_complete=False)
    (meter,) = study(Gathered([aborted]), Terms()).meters
    _, (row,) = proving_rows(meter, meter.products[0], Units(Wording("common", "en")))
    assert ("Fail" in row, row[-1]) == (False, "not finished")


def test_intervals_and_throughputs_from_a_table(caudal, written, tmp_path):
    meters = tmp_path / "meters.csv"
    meters.write_text("Medidor;Meses;Volumen mensual (m³)\narm-01;1;30\nARM-77;;5\n", "utf-8")
    document = caudal("history", written, "--meters", meters, "--on", "2022-03-01", "--json").json
    first, second = (meter["products"][0] for meter in document["meters"])
    assert (first["status"], first["due"], second["periods"]) == ("overdue", "2022-02-10", None)
    assert first["periods"][0]["registered_l"] == pytest.approx(30_000 * 91 / 30.4375)
    assert document["notes"][-1] == "Listed, but never proved: ARM-77."


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rig-1", "--meter", "ARM-9"], "The meters are: ARM-01"),
        (["rig-1", "--monthly-gal", "5"], "Name it with --meter"),
        (["rig-1", "--meter", "ARM-01", "--monthly-gal", "-5"], "a month is not possible"),
        (["rig-1/flows.csv"], "Give the whole folder"),
        (["empty"], "holds no records"),
        (["absent"], "cannot be read"),
        (["odd.csv"], "line 4, column 'Ajuste': 'sí' is not known"),
    ],
)
def test_bad_input_is_named(caudal, rig, monkeypatch, arguments, message):
    monkeypatch.chdir(rig.parent)
    Path("empty").mkdir()
    Path("odd.csv").write_text(OLDER.replace(";factor;", ";sí;"), "utf-8")
    outcome = caudal("history", *arguments)
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


def test_the_report_in_spanish_and_its_json_in_english(caudal, written, tmp_path, monkeypatch):
    (tmp_path / "lab.toml").write_text('[laboratory]\nname = "Laboratorio Sur"', "utf-8")
    monkeypatch.setenv("CAUDAL_LABORATORY", str(tmp_path / "lab.toml"))
    flags = ("--report", tmp_path / "h.pdf", "--language", "es", "--json")
    outcome = caudal("history", written, *flags)
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "h.pdf").pages)
    assert "Laboratorio Sur" in text
    for expected in ("ARM-02 (simulado)", "su factor deriva", "Retirada", "Límites al 99"):
        assert expected in " ".join(text.split())
    assert "its factor drifts: +0.001" in outcome.json["meters"][1]["warnings"][-1]
