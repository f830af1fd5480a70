import re
from datetime import date

import pytest
import tomlkit
from pypdf import PdfReader

from caudal_host.examples import FOLDER
from caudal_host.reports import water as water_report
from caudal_host.reports.error_plot import Limit
from tests.host.certificates.settings import OWNER, SETTINGS


@pytest.fixture
def report(water, tmp_path):
    def write(rows, *flags, **options):
        water(rows, "--report", tmp_path / "report.html", *flags, **options)
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_sample_passes_and_survives_a_windows_console(caudal, language):
    sample = (FOLDER / "water_runs.csv", "--bench", FOLDER / "bench.toml", "--language", language)
    for flags in ((), ("--plan",)):
        outcome = caudal("water", *sample, *flags)
        assert outcome.status == 0
        assert not re.search("Warning|Advertencia", outcome.out)
        assert "?" not in outcome.out.replace("─", "").encode("cp1252", "replace").decode("cp1252")


def test_worked_example_in_spanish(report, worked_example):
    html = report(worked_example, "--language", "es")
    for cell in ("1445186,92", "99,8", "−0,35", "0,23"):
        assert f"<td>{cell}</td>" in html
    assert "No se ensayó la zona inferior" in html
    assert all(f">Q{number}</text>" in html for number in range(1, 5))


def test_hot_and_cold_water_have_their_own_stepped_limits(report, monkeypatch):
    drawn = []
    monkeypatch.setattr(
        water_report, "error_plot", lambda *plot, log_x, **_: drawn.append((plot[3], log_x))
    )
    report(["1500,0,100,100,20", "1500,0,100,100,50"])
    assert drawn == [([Limit(25, 40, 5), Limit(40, 3125, upper)], True) for upper in (2, 3)]


def test_a_failed_meter_among_several_and_users_text(report):
    header = "meter,flow_l_h,start_l,end_l,tank_l,temperature_c"
    rows = ["<i>A,1500,0,100,100,15", "B,1500,0,103,100,15"]
    html = report(rows, header=header, report={"customer": "<i>Agua & Cía"})
    assert re.findall(r">(Pass|Fail)<", html) == ["Pass", "Fail", "Pass", "Pass", "Fail", "Fail"]
    assert "<i>" not in html
    assert "&lt;i&gt;Agua &amp; Cía" in html


def test_the_report_never_replaces_the_readings(water, worked_example, tmp_path):
    outcome = water(worked_example, "--report", tmp_path / "runs.csv")
    assert outcome.status == 2
    assert (tmp_path / "runs.csv").read_text(encoding="utf-8").endswith(worked_example[-1])


def test_each_runs_correction_is_shown_so_that_its_error_can_be_checked(report):
    header = "flow_l_h,start_l,end_l,tank_l,temperature_c,correction_l"
    rows = ["26,0,10,10,15,-0.01", "1500,0,100,100,15,"]
    html = report(rows, header=header, tank={"correction_l": 0.2})
    assert "<td>−0.01</td><td>9.9900</td>" in html
    assert "<td>0.20</td><td>100.2000</td>" in html


def test_a_certificate_carries_only_its_own_meters_and_is_amended_when_they_change(
    water, caudal, tmp_path, monkeypatch
):
    (tmp_path / "lab.toml").write_text(tomlkit.dumps(SETTINGS), encoding="utf-8")
    monkeypatch.setenv("CAUDAL_LABORATORY", str(tmp_path / "lab.toml"))
    out, header = tmp_path / "c.pdf", "meter,flow_l_h,start_l,end_l,tank_l,temperature_c"
    bench = {
        "tank": {"name": "T-100", "certificate": "CV-9"},
        "report": {"customer": OWNER, "number": "W-1", "test_date": date(2020, 3, 4)},
    }

    def issue(end_l, *flags):
        rows = ["THEIRS,1500,0,100,100,15", f"OURS,1500,0,{end_l},100,25"]
        flags = ("--meter", "ours", "--report", out, "--json", *flags)
        return water(rows, *flags, header=header, **bench)

    assert issue(100.3).json["certificate_number"] == "W-1"
    assert caudal("verify", out, "--json").json["pages"] == "identical"
    reader = PdfReader(out)
    assert b"THEIRS" not in reader.attachments["runs.json"][0]
    assert "+0.25" in reader.pages[0].extract_text()  # 100.3 / (100 · (1 + 10 · 5.11e-5)) − 1
    assert "--amend" in issue(100.4).err
    amended = issue(100.4, "--amend", "Misread").json
    assert (amended["certificate_number"], amended["amends"]) == ("L-07", ["W-1"])
