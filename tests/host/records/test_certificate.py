import ast
import json
import re
from pathlib import Path

import pytest

import caudal as firmware
from caudal.metrology.limits import LIMITS_PCT
from caudal_host.records import download, verify
from caudal_host.records.series import Archive, read_last
from caudal_host.reports.as_html import as_html
from caudal_host.reports.proving import results
from caudal_host.reports.proving.content import certificate
from caudal_host.reports.proving.particulars import _limit
from caudal_host.reports.proving.runs import volume_grid
from caudal_host.words.proving_text import term
from caudal_host.words.wording import Wording
from tests.host.records import provings
from tests.host.records.reading import FIXTURES, text_of
from tests.rigs import running

ENGLISH = Wording("certificate", "en", minus="-")


@pytest.mark.parametrize(
    ("kind", "language", "phrases"),
    [
        ("fly", "en", ["proving 1 Pass", "Pass 1.0010 1.0014", "±0.3 %, OIML R 117, class 0.5"]),
        ("failed", "es", ["No conforme", "El error supera su límite.", "varió demasiado"]),
        (
            "voids",
            "en",
            [
                "V1 2200 1.001378 −0.138 The flow was not steady.",
                "open-circuit",
                "The power failed.",
            ],
        ),
        ("water", "es", ["Clase 2, Q3 160 m³/h, R10", "±5", "±2", "está vencida", "Tanaka"]),
        ("standing", "en", ["Standing start and stop", "Expanded uncertainty"]),
        ("register", "en", ["1445186.92", "1445847.52", "Division 0.1 L"]),
        ("tank", "es", ["Medidor patrón, en calibración", "220,41"]),
        ("first_tank", "en", ["no factor yet", "Volume of the tank"]),
        ("aborted", "en", ["proving 1 No verdict", "aborted", "There is no result"]),
        ("compensated", "en", ["Raw pulses, compensated to 15 °C", "the meter's CTL is 1"]),
        ("register", "en", ["not given", "Multiply the preset's factor by", "multiplies whatever"]),
        ("standing", "en", ["No factor in use was given, so it is taken as 1"]),
        ("empty", "es", ["se canceló", "Sin dictamen"]),
    ],
)
def test_each_kind_of_proving(kinds, caudal, tmp_path, kind, language, phrases):
    file, out = kinds[kind] / "proving-0001.json", tmp_path / "out.html"
    assert caudal("report", file, "--out", out, "--language", language).status == 0
    record, text = json.loads(file.read_text(encoding="utf-8")), text_of(out)
    checksums = [record["checksum"], record["rig"]["firmware"], record["rig"]["configuration"]]
    assert [each for each in [*phrases, *checksums, "SIMULA"] if each not in text] == []
    assert "None" not in text


@pytest.mark.parametrize("kind", ["fly", "register", "tank", "compensated"])
def test_a_reader_can_work_out_each_factor_from_its_row(kinds, kind):
    rows = volume_grid(verify(kinds[kind]).records[1], ENGLISH).rows
    assert rows
    for row in rows:
        master_l, at_master, other_l, at_other, factor = map(float, row[1:6])
        ratio = master_l * at_master / (other_l * at_other)
        assert (1 / ratio if kind == "tank" else ratio) == pytest.approx(factor, abs=2.5e-6)


def test_an_error_just_over_its_limit_does_not_print_as_the_limit(kinds):
    record = verify(kinds["fly"]).records[1]
    record["flows"][0]["error_pct"] = "-0.3000400000"
    assert "-0.30004" in results.flow_grid(record, False, ENGLISH).rows[0]


def test_the_records_language_and_users_text(tmp_path, caudal):
    owner = "<script>x</script> & Peña"
    with running(rig__language="es", rig__owner=owner, meter__owner=owner) as rig:
        provings.aborted(rig, 0.1)
        (file,) = download(rig.link, tmp_path).records
    caudal("report", file, "--out", tmp_path / "out.html")
    assert "<script" not in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert f"Propietario {owner}" in text_of(tmp_path / "out.html")


@pytest.mark.parametrize(("board", "marked"), [("f" * 16, True), ("e6614c311b7e6f35", False)])
def test_only_a_virtual_rigs_is_marked_as_simulated(kinds, board, marked):
    record = verify(kinds["empty"]).records[1]
    record["rig"]["id"] = board
    page = as_html(certificate(Archive({1: record}).series_of(1), ENGLISH))
    assert ("simulated" in page.lower()) == marked


def test_a_record_that_fails_verification_gets_no_certificate(folder, caudal):
    file = folder / "proving-0002.json"
    file.write_bytes(file.read_bytes().replace(b'"verdict": "fail"', b'"verdict": "pass"'))
    outcome = caudal("report", file, "--out", folder / "out.html")
    assert (outcome.status, (folder / "out.html").exists()) == (1, False)
    assert "result.verdict" in outcome.err
    assert caudal("report", folder / "proving-0001.json", "--out", folder / "a.html").status == 0


def test_a_file_that_holds_another_record_than_its_name_gets_no_certificate(folder, caudal):
    (folder / "proving-0002.json").write_bytes((folder / "proving-0001.json").read_bytes())
    outcome = caudal("report", folder / "proving-0002.json", "--out", folder / "c.html")
    assert (outcome.status, "proving-0002.json is record 1" in outcome.err) == (1, True)
    assert not (folder / "c.html").exists()


@pytest.mark.parametrize("name", ["proving-0001.json", "proving-0002.json", "provings.csv"])
def test_it_never_replaces_a_record(folder, caudal, name):
    assert caudal("report", folder / "proving-0001.json", "--out", folder / name).status == 2
    assert verify(folder).faults == []


def test_every_alarm_of_a_liquid_stream_has_words():
    # The module itself imports only on MicroPython.
    source = Path(firmware.__file__).with_name("alarms.py").read_text(encoding="utf-8")
    names = ast.literal_eval(re.search(r"NAMES = (\(.*?\))", source, re.S)[1]).split()
    for name in names[names.index("master_uncalibrated") : names.index("orifice_rtd_open")]:
        assert "_" not in term(name, ENGLISH)


def test_every_failure_warning_and_void_reason_in_the_firmware_has_words():
    """They are found where the firmware raises them, so a new one cannot be forgotten."""
    root = Path(firmware.__file__).parent
    files = [*(root / "proving").glob("*.py")]
    files += [root / "metrology" / f"{name}.py" for name in ("verdict", "verdict_format_1")]
    files += [root / "metrology" / f"{name}.py" for name in ("conclusion", "flow_result")]
    source = "\n".join(file.read_text(encoding="utf-8") for file in files)
    raising = (
        r"(?:failures|warnings)\"?]?\.(?:add|append)\(|yield |_end\((?:None if .* else )?"
        r'|\bvoid = |voids\[\w+] = |"void": |"ending"] = |_amend(?:ment)?\(|\[] if .* else \['
    )
    names = set(re.findall(rf'(?:{raising})"([a-z_]+[a-z])"', source)) - {"complete", "questioned"}
    assert names > {"runs_left_out", "density_old", "same_flow", "voided", "power_cut", "stall"}
    names |= {"rack_thermometer", "rack_net_volume", "temperature_assumed", "pressure_assumed"}
    assert [name for name in names if term(name, ENGLISH) == f"{name}."] == []


def test_every_entry_of_the_day_and_every_named_limit_has_words():
    root = Path(firmware.__file__).parent
    source = "\n".join(file.read_text(encoding="utf-8") for file in root.rglob("*.py"))
    kinds = set(re.findall(r'day\.enter\(\s*"(\w+)"', source))
    assert kinds > {"density", "withdrawn"}
    details = re.findall(
        r'^    "(\w+)": \("', (root / "proving/details.py").read_text("utf-8"), re.M
    )
    assert len(details) >= 8
    for key in [f"event_{kind}" for kind in kinds - {"withdrawn"}] + [
        f"detail_{d}" for d in details
    ]:
        assert ENGLISH(key, name="")
    assert all(", " in _limit(name, ENGLISH) for name in LIMITS_PCT)


@pytest.mark.parametrize(
    ("decision", "meter_hz", "outcome", "reason"),
    [
        # 366.9 Hz is an error of −0.138 %, so these are +0.28 % and +0.32 %. U is about 0.05 %.
        ("simple", 368.43, "Pass", "is within its limit, and"),
        ("guarded", 368.43, "Fail", "is within its limit, but not by the uncertainty"),
        ("four-way", 368.43, "Conditional pass", "is within its limit, but by less"),
        ("four-way", 368.58, "Conditional fail", "is over its limit, by less"),
    ],
)
def test_the_reason_is_true_under_each_decision_rule(decision, meter_hz, outcome, reason):
    with running(proving__decision=decision) as rig:
        provings.on_the_fly(rig, meter_hz=meter_hz)
        (record,) = read_last(rig.link, 1).records
    verdict = results.verdict(record, None, ENGLISH)
    assert (verdict.outcome.text, reason in verdict.reasons[0]) == (outcome, True)


@pytest.mark.parametrize("language", ["en", "es"])
def test_records_of_format_1_print_by_their_own_rules(caudal, tmp_path, language):
    outcome = caudal(
        "report",
        FIXTURES / "download_format_1",
        "--out",
        tmp_path,
        "--html",
        "--language",
        language,
    )
    assert outcome.status == 0
    first, _, tank = (text_of(path) for path in sorted(tmp_path.glob("certificate-*")))
    # The figures are those of the fixture's provings.csv.
    if language == "en":
        assert "Pass Meter factor 1.0014. Error −0.14 % ± 0.10 %" in first
        assert "format 1" in first
        assert "Fail Meter factor 0.9925" in tank
    assert "key in" not in first
    assert "None" not in first + tank
