"""The screens that need no rig give what the commands give for the same input."""

import pytest

from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import read_settings
from caudal_host.words.alarms import alarm_words
from tests.host.app.benches import wait_until
from tests.rigs import firmware_module

DUTY = {"taps": "flange", "pipe_mm": "102.26", "bore_mm": "50", "dp_kpa": "25"}
DUTY |= {"density_kg_m3": "998,2", "viscosity_pa_s": "0.001"}


@pytest.fixture(autouse=True)
def _no_plots(monkeypatch):
    """They are slow, and the tests in a browser draw them."""
    for module in ("fit_plots", "error_plot", "orifice"):
        monkeypatch.setattr(f"caudal_host.reports.{module}.figure_svg", lambda *_, **__: "<svg/>")


def test_every_alarm_has_its_mend():
    names = firmware_module("caudal.alarms").NAMES.split()
    assert [name for name in names if not alarm_words(name)[1]] == []
    assert alarm_words("meter_rtd_open")[0] == "Meter: thermometer open-circuit"


def test_a_doubt_about_a_history_is_asked_and_its_fit_is_the_commands(
    visitor, rig_path, caudal, tmp_path
):
    heading, *runs = (FOLDER / "history.csv").read_bytes().splitlines(keepends=True)[1:]
    sheet = heading + b"".join(run for run in runs if b"MM-02,GOA" in run)
    (tmp_path / "history.csv").write_bytes(sheet)
    (by_command := tmp_path / "rig.toml").write_bytes(rig_path.read_bytes())
    visitor.open("/master").send("fit", sheet=("history.csv", sheet))
    assert "'MM-01' is not in" in visitor.text
    assert "answer" in visitor.send("fit").refusals
    visitor.send("fit", {"answer": "MM-02"})
    assert "--c" in visitor.send("refit", {"--c": "warm"}).refusals
    assert rig_path.read_bytes() == by_command.read_bytes()
    assert "these are MM-02's coefficients" in visitor.send("apply").text
    assert (
        caudal("fit", tmp_path / "history.csv", "--into", by_command, "--meter", "MM-02").status
        == 0
    )
    assert rig_path.read_bytes() == by_command.read_bytes()


def test_a_sheet_of_meters_is_imported_listed_and_found(visitor, rig_path):
    rows = "".join(f"B-{number:02d};50,5;1,0012\n" for number in range(30))
    wait_until(lambda: "ARM-07" in visitor.open("/meters").text)
    assert "sheet" in visitor.send("import", sheet=("empty.csv", b"")).refusals
    visitor.send("import", sheet=("m.csv", f"serie;factor K;factor\n{rows}".encode()))
    assert "Added: 30" in visitor.text
    assert read_settings(rig_path)["meters"]["B-29"]["k_factor"] == "50.5"
    assert "B-29" not in visitor.open("/meters").text
    assert "B-29" in visitor.open("/meters?page=2").text
    assert visitor.open("/meters?find=b-07").page.xpath("//tbody//a/text()") == ["B-07"]
    href = visitor.send("export").page.xpath("//a[@class='primary']/@href")[0]
    assert "B-29" in visitor.client.get(href).text


def test_water_meters_go_from_a_form_and_a_sheet_to_a_draft(bench, visitor):
    meter = {"meter.accuracy_class": "2", "meter.q3_m3_h": "2,5", "meter.ratio": "100"}
    tank = {
        "tank.alpha_per_c": "5.11e-5",
        "tank.reading_pct": "0.1",
        "tank.calibration_pct": "0.02",
    }
    visitor.open("/water").send("save", meter | tank | {"meter.division_l": "0.1"})
    assert list(visitor.refusals) == ["tank.reference_c"]
    assert "Test plan" in visitor.send("save", {"tank.reference_c": "15"}).text
    visitor.send("judge", sheet=("runs.csv", (FOLDER / "water_runs.csv").read_bytes()))
    assert visitor.page.find_class("verdict")[0].get("class") == "verdict pass"
    visitor.open(visitor.page.xpath("//a[@class='primary']/@href")[0])
    assert "The laboratory's name" in visitor.text
    assert "Wrote a draft" in visitor.send("issue").text
    assert (bench.folder.root / "reports/water-runs-en.pdf").read_bytes().startswith(b"%PDF")


def test_an_orifice_gives_the_commands_flow_and_refuses_by_field(visitor, caudal):
    flags = "--taps flange --pipe-mm 102.26 --bore-mm 50 --dp-kpa 25 --density 998.2"
    flow = caudal("calc", "orifice", *flags.split(), "--viscosity", "0.001", "--json").json
    visitor.open("/orifice").send("calculate", DUTY)
    assert f"Mass flow, kg/s {flow['mass_flow_kg_s']:.5f}" in visitor.text
    refusals = visitor.send("calculate", {"bore_mm": "200"}).refusals
    assert "“Bore” must be under “Pipe's inside diameter”" in refusals["bore_mm"]
    assert "Mass flow, kg/s" not in visitor.page.xpath("//dt/text()")
    assert "Check its unit" in visitor.send("calculate", {"dp_kpa": "1e9"}).refusals["dp_kpa"]


def test_a_point_before_three_digits_is_decimal_only_in_english(visitor):
    duty = DUTY | {"dp_kpa": "1.500"}
    assert visitor.open("/orifice?language=en").send("calculate", duty).refusals == {}
    refusals = visitor.open("/orifice?language=es").send("calculate", duty).refusals
    assert list(refusals) == ["dp_kpa"]


def test_a_fit_is_not_shown_under_another_masters_name(visitor, rig_path):
    heading, *runs = (FOLDER / "history.csv").read_bytes().splitlines(keepends=True)[1:]
    sheet = heading + b"".join(run for run in runs if b"MM-01,GOA" in run)
    assert "Apply this fit" in visitor.open("/master").send("fit", sheet=("h.csv", sheet)).text
    visitor.open("/setup?part=master").send("save", {"master.serial": "MM-09"})
    assert "Apply this fit" not in visitor.open("/master").text


def test_a_water_verdict_goes_once_any_program_changes_the_bench(bench, visitor):
    path = bench.folder.root / "bench.toml"
    path.parent.mkdir()
    path.write_bytes(written := (FOLDER / "bench.toml").read_bytes())
    visitor.open("/water").send("judge", sheet=("r.csv", (FOLDER / "water_runs.csv").read_bytes()))
    assert visitor.open("/water").page.find_class("verdict")
    assert "From r.csv" in visitor.text
    path.write_bytes(written.replace(b"accuracy_class = 2", b"accuracy_class = 1"))
    assert not visitor.open("/water").page.find_class("verdict")


def test_going_back_to_an_orifices_form_does_not_show_a_later_ones_flow(visitor):
    first = visitor.open("/orifice").send("calculate", DUTY).address
    assert "Mass flow, kg/s" in visitor.send("calculate", {"dp_kpa": "50"}).page.xpath(
        "//dt/text()"
    )
    assert visitor.open(first).value("dp_kpa") == "25"
    assert "Mass flow, kg/s" not in visitor.page.xpath("//dt/text()")
