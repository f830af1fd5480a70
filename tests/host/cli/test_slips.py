"""The slips that a newcomer makes: each gets a message that names it, and costs no file."""

import pytest

from tests.rigs import write_rig
from tests.sims import simulator


@pytest.fixture(autouse=True)
def samples(caudal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    caudal("examples")


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("water water_runs.csv --bench bench.toml --report history.csv", "would replace"),
        ("prove --last --report rig.toml", "would replace"),
        ("replay rig.toml signals.csv --screen bench.toml", "ending in .png"),
        ("budget steam_budget.toml --report budget.xlsx", "ending in .html / .pdf"),
        ("replay signals.csv rig.toml", "swapped"),
        ("fit rig.toml --into history.csv", "swapped"),
        ("replay rig.toml signals.csv --volume-l 2.000", "two ways"),
        ("calc vcf --density 840 --temperature-c 1,500", "two ways"),
        ("status --port 39339", "socket://127.0.0.1:39339"),
    ],
)
def test_a_slip_is_named_and_changes_no_file(caudal, tmp_path, line, told):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = caudal(*line.split())
    assert (outcome.status, told in outcome.err) == (2, True), outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_another_meters_fit_is_pointed_out(caudal):
    assert "Warning: these" not in caudal("fit", "history.csv", "--into", "rig.toml").out
    outcome = caudal("fit", "history.csv", "--into", "rig.toml", "--meter=MM-02")
    assert "these are MM-02's coefficients, and the master is MM-01" in outcome.out


def test_a_thousands_point_in_a_rig_file_is_pointed_out(caudal, tmp_path):
    path = write_rig(tmp_path / "rig.toml")
    assert caudal("check", path, "--json").json["warnings"] == []
    path.write_text(path.read_text().replace("high_kpa = 1600", "high_kpa = 1.600", 1))
    (warning,) = caudal("check", path, "--json").json["warnings"]
    assert warning.endswith("high_kpa is read as 1.6, not 1600.")


def test_superheated_steam_metered_as_saturated_raises_an_alarm(caudal, tmp_path):
    path = tmp_path / "steam_rig.toml"
    path.write_text(path.read_text("utf-8").replace('"steam"', '"saturated steam"'), "utf-8")
    status = caudal("replay", path, "steam_signals.csv", "--json").json
    assert status["alarms"] == ["steam_superheated"]


def test_the_virtual_trucks_follow_the_selected_product(caudal):
    caudal("fit", "history.csv", "--into", "rig.toml")
    with simulator("rig.toml", "--speed", 30) as sim:
        line = "prove --runs 3 --volume-l 500 --product GNA --json --port"
        result = caudal(*line.split(), sim.port).json
    assert result["factor"] == pytest.approx(1.0012, abs=3e-4)  # the truck's true factor
