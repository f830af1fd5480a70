import sqlite3
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from PIL import Image

from caudal_host.certificates.issuing import Request, issue_for
from caudal_host.certificates.proving_work import proving_work
from caudal_host.certificates.workbook import _verdict
from caudal_host.records.defaults import DEFAULTS
from caudal_host.records.extracts import extract
from caudal_host.records.verifying import verified_archive
from tests.host.certificates.settings import OWNER, SETTINGS, STANDARD
from tests.host.records.reading import FIXTURES, text_of
from tests.rigs import rig_file, write_rig


def test_a_complete_certificate_has_each_item_of_clause_7_8(report, laboratory, tmp_path):
    Image.new("CMYK", (40, 20)).save(tmp_path / "logo.jpg")
    laboratory(logo="logo.jpg")
    made = report("left", "--ambient", "24 °C", "--received", "2020-02-03", "--note", "Hose").json
    assert (made["certificate_number"], made["missing"]) == ("L-07", [])
    text = text_of(tmp_path / "c.html")
    items = (
        f"Meter proving certificate|Peña Lab Calle 1|L-07 Issued {date.today()}|Name {OWNER}|"
        "Contact tel. 555|Place <r>Arm 7</r>|Received 2020-02-03|Ambient 24 °C|Serial ARM-07|"
        "Method On the fly|As found|As left|Expanded uncertainty|Decision rule Simple acceptance|"
        "mm-01 CV-7 2020-01-31 0.04|Note: Hose|relate only to the items|only in full|"
        "Authorised by Signature Name The head|End of document"
    )
    assert [item for item in items.split("|") if item not in text] == []
    assert "DRAFT" not in text
    assert "accredit" not in text.lower()
    assert "data:image/png" in (tmp_path / "c.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"laboratory": SETTINGS["laboratory"] | {"address": " "}}, "`address`"),
        ({"customers": [{"name": OWNER, "contact": "x"}]}, "--place"),
        ({"standards": [STANDARD]}, "took a default"),
        ({"standards": [STANDARD | {"uncertainty_pct": 0.041}]}, "is larger"),
        ({"standards": [SETTINGS["standards"][0] | {"due": date(2021, 1, 1)}]}, "past its date"),
        ({"standards": [STANDARD | {"calibrated": date(2999, 1, 1)}]}, "from before the work"),
    ],
)
def test_one_missing_thing_makes_a_draft_that_takes_no_number(
    report, laboratory, tmp_path, changes, told
):
    laboratory(**changes)
    made = report("found").json
    assert (made["draft"], told in made["missing"][0]) == (True, True)
    assert "It lacks" in text_of(tmp_path / "c.html")
    laboratory()
    assert report("found", "--draft").json["draft"]
    issued = report("found").json
    assert (issued["certificate_number"], issued["kept"]) == ("L-07", None)


def test_printing_again_gives_the_same_file_though_the_laboratory_has_moved(
    report, laboratory, tmp_path
):
    report("found", "--place", "Arm 9", out="a.pdf")
    laboratory(laboratory=SETTINGS["laboratory"] | {"address": "Calle 2"})
    assert report("found", out="b.pdf").json["certificate_number"] == "L-07"
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert report("found", "--amend", "We moved").json["certificate_number"] == "L-08"
    assert "“Calle 1” is now “Calle 2”" in text_of(tmp_path / "c.html")


def test_other_details_need_an_amendment_which_names_what_it_replaces(report, tmp_path):
    report("found")
    refused = report("found", "--contact", "tel. 556")
    assert (refused.status, "--amend" in refused.err) == (2, True)
    for _ in range(2):
        made = report("found", "--contact", "tel. 556", "--amend", "A typing slip").json
        assert (made["certificate_number"], made["amends"]) == ("L-08", ["L-07"])
    said = f"replaces certificate L-07, issued on {date.today()}|A typing slip|“tel. 555” is now"
    assert all(each in text_of(tmp_path / "c.html") for each in said.split("|"))
    (kept,) = (tmp_path / "kept").iterdir()
    assert "L-07 Issued" in text_of(kept)


def test_new_records_amend_it_and_an_old_copy_cannot_undo_that(report, caudal, tmp_path):
    numbers = [report(s).json["certificate_number"] for s in ("found", "left", "withdrawn", "left")]
    assert numbers == ["L-07", "L-08", "L-09", "L-09"]
    assert "Proving 2 has been withdrawn" in text_of(tmp_path / "c.html")
    assert "not all here" in report("left", "--place", "x", "--amend", "y").err
    listed = caudal("laboratory", "--issued", "--json").json["certificates"]
    assert [each["replaced_by"] for each in listed] == ["L-08", "L-09", None]


def test_json_is_of_the_record_asked_for_as_its_certificate_shows_it(
    report, caudal, visit, tmp_path
):
    made = report("withdrawn").json
    assert (made["number"], made["numbers"], made["withdrawn"]) == (1, [1, 2], False)
    for old_copy in (visit / "left" / "proving-0002.json", visit / "found"):
        made = caudal("report", old_copy, "--out", tmp_path / "c.html", "--json").json
        (made,) = made.get("certificates", [made])
        assert (made["number"], made["numbers"], made["withdrawn"]) == (2, [1, 2], True)


def test_no_number_is_given_twice(visit, laboratory, tmp_path):
    """Not to several printing at once, nor after the file's count or the register is lost."""
    work = proving_work(extract(verified_archive(visit / "found")[0].series_of(1)))

    def number(name, is_simulated=False):
        other = replace(work, items=frozenset([str(name)]), is_simulated=is_simulated)
        return issue_for(other, "en", Request()).issue.number

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(number, range(4))) == ["L-07", "L-08", "L-09", "L-10"]
    assert number("rehearsal", is_simulated=True) == "SIM-0001"
    laboratory()
    assert number("a") == "L-11"
    (tmp_path / "laboratory-register.sqlite").unlink()
    assert number("b") == "L-12"


def test_a_damaged_or_newer_register_is_left_alone(report, tmp_path):
    path = tmp_path / "laboratory-register.sqlite"
    sqlite3.connect(path).execute("PRAGMA user_version = 9").connection.close()
    assert "newer Caudal" in report("found").err
    path.write_bytes(b"not a database" * 100)
    assert "put back a copy" in report("found").err
    assert path.read_bytes() == b"not a database" * 100


def test_a_default_is_marked_and_the_same_figure_typed_in_is_not(report, caudal, tmp_path):
    assert {key: rig_file().settings["uncertainty"][key] for key in DEFAULTS} == DEFAULTS
    report("found")
    text = text_of(tmp_path / "c.html")
    assert ("Master's calibration *" in text, "Temperature at the master *" in text) == (
        True,
        False,
    )
    path = write_rig(tmp_path / "rig.toml", uncertainty__calibration_pct=0.04)
    assert set(caudal("check", path, "--json").json["defaults"]) == set(DEFAULTS) - {
        "calibration_pct"
    }
    caudal("report", FIXTURES / "download_format_1/proving-0001.json", "--out", tmp_path / "c.html")
    assert "Master's calibration *" in text_of(tmp_path / "c.html")


def test_a_visit_has_a_summary_and_a_workbook_of_real_values(report, caudal, visit, tmp_path):
    out = tmp_path / "visit"
    assert caudal("report", visit / "withdrawn", "--out", out, "--html").status == 0
    assert "L-07 ARM-07 GOA" in text_of(out / "summary.html")
    book = openpyxl.load_workbook(out / "results.xlsx")
    headings, *rows = book["Provings"].rows
    found, left = ({h.value: c for h, c in zip(headings, row, strict=True)} for row in rows)
    # 366.9 Hz at 10 pulses a litre, against the master's true 2204.4 L/min.
    assert found["Error, %"].value == pytest.approx(-0.138, abs=0.001)
    assert found["Started"].is_date
    assert (found["Customer"].value, found["Customer"].data_type) == (OWNER, "s")
    assert (found["Place"].value, left["Verdict"].value) == ("<r>Arm 7</r>", "Withdrawn")
    book["Provings"]["A9"] = "my own sums"
    book.save(out / "results.xlsx")
    caudal("report", visit / "withdrawn", "--out", out, "--html")
    assert [path.name for path in (out / "kept").iterdir()] == ["results-1.xlsx"]
    assert "between" in caudal("report", visit / "left", "--out", out, "--until", "2001-01-01").err


def test_a_withdrawn_proving_does_not_keep_the_summary_a_draft(report, caudal, visit, tmp_path):
    for flags, is_draft in ((["--draft"], True), ([], False)):
        made = caudal("report", visit / "slip", "--out", tmp_path, "--html", "--json", *flags).json
        assert [each["draft"] for each in made["certificates"]] == [is_draft, True]
        text = text_of(tmp_path / "summary.html")
        assert ("DRAFT" in text, "Certificates 1 " in text) == (is_draft, True)


def test_a_verdict_in_the_workbook_is_as_one_would_type_it():
    assert _verdict("fail", False, "es") == "No conforme"


@pytest.mark.parametrize("name", ["c.xlsx", "c.docx", "c.csv"])
def test_no_other_kind_of_file_is_written(report, tmp_path, name):
    assert (report("found", out=name).status, (tmp_path / name).exists()) == (2, False)


@pytest.mark.parametrize("name", ["c-24.12", "c.xhtml", "c"])
def test_any_other_name_gets_html_as_it_always_did(report, tmp_path, name):
    assert report("found", out=name).status == 0
    assert "Meter proving certificate" in text_of(tmp_path / name)


@pytest.mark.parametrize(("source", "out"), [("proving-0001.json", "new/"), ("", "visit.march")])
def test_a_new_folder_is_made(report, caudal, visit, tmp_path, source, out):
    caudal("report", visit / "found" / source, "--out", f"{tmp_path}/{out}", "--html")
    assert (tmp_path / out / "certificate-0001.html").is_file()


def test_records_do_not_pass_for_signed(caudal, visit):
    assert "no signer was checked" in caudal("verify", visit / "found", "--trust", "lab.cer").err


def test_the_laboratory_command_starts_a_file_and_says_what_it_lacks(caudal, laboratory):
    laboratory().unlink()
    assert len(caudal("laboratory", "--json", "--language", "es").json["missing"]) == 3
    laboratory(numbering={"prefix": "{month}"})
    assert "numbering.prefix: only {year}" in caudal("laboratory").err


def test_one_reason_does_not_amend_a_whole_folder(caudal, tmp_path):
    outcome = caudal("report", FIXTURES / "download_format_1", "--out", tmp_path, "--amend", "x")
    assert (outcome.status, "--since" in outcome.err, list(tmp_path.iterdir())) == (2, True, [])
