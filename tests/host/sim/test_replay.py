import pytest
from PIL import Image

from caudal_host.examples import FOLDER
from tests.rigs import STEAM, write_rig
from tests.sims import needs_micropython

CLEAN = (
    "seconds,master_hz,master_ohm,master_ma,meter_hz,meter_ohm,meter_ma\n"
    "12,3666.5,109.73,8,366.9,109.8,8.2\n"
)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "signals.csv").write_text(CLEAN)
    return write_rig(tmp_path / "rig.toml"), tmp_path / "signals.csv"


@needs_micropython
def test_both_desktop_targets_give_the_same_totals(caudal, files):
    first, second = (
        caudal("replay", *files, "--target", t, "--json").json for t in ("cpython", "micropython")
    )
    for stream, pulses in (("master", 43998), ("meter", 4402)):
        assert first[stream]["pulses"] == pulses
        assert first[stream]["batch"] == pytest.approx(second[stream]["batch"], rel=1e-8)
    assert first["master"]["flow_l_min"] == pytest.approx(2199.9, rel=2e-5)


def test_a_state_carries_the_totals_on(caudal, files, tmp_path):
    for expected in (43998, 87996):
        status = caudal("replay", *files, "--state", tmp_path / "state", "--json").json
        assert (status["master"]["pulses"], status["alarms"]) == (expected, [])


def test_a_proving_from_signals(caudal, files, tmp_path):
    picture = tmp_path / "screen.png"
    outcome = caudal(
        "replay", *files, "--runs", 3, "--volume-l", 100, "--screen", picture, "--json"
    )
    assert (outcome.status, outcome.json["proving"]["verdict"]) == (0, "pass")
    assert len(Image.open(picture).getcolors()) > 1


def test_signals_too_short_for_the_proving_fail_it(caudal, files):
    outcome = caudal("replay", *files, "--runs", 3, "--volume-l", 2000)
    assert (outcome.status, "NO VERDICT" in outcome.out) == (1, True)


def test_as_found_and_as_left_over_one_state(caudal, files, tmp_path):
    files[1].write_text(CLEAN.replace("366.9", "369.5"))
    arguments = ("replay", *files, "--runs", 3, "--volume-l", 100, "--json")
    assert "needs the --state" in caudal(*arguments, "--adjusted", "factor").err
    arguments += ("--state", tmp_path / "state")
    found = caudal(*arguments).json["proving"]
    other = caudal("replay", *files, "--state", tmp_path / "state", "--product", "gna", "--json")
    left = caudal(*arguments, "--adjusted", "factor").json["proving"]
    assert (found["verdict"], other.json["product"]) == ("fail", "GNA")
    assert (left["product"], left["follows"], left["verdict"]) == ("GOA", 1, "pass")
    assert left["flows"][0]["factor_in_use"] == round(found["flows"][0]["new_factor"], 4)


def test_a_missing_column_is_an_unconnected_input_and_is_said_so(caudal, files):
    files[1].write_text("seconds,master_hz,master_ohm,master_ma\n1,3000,109.73,8\n")
    outcome = caudal("replay", *files, "--json")
    assert "has no meter_ohm" in outcome.err
    assert outcome.json["alarms"] == ["meter_pressure_low", "meter_rtd_open"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("12,", "-12,"), "line 2"),
        (CLEAN.replace("3666.5", "fast"), "master_hz"),
        (CLEAN.replace("master_hz", "mastr_hz"), "mastr_hz"),
    ],
)
def test_bad_signals_are_named(caudal, files, text, message):
    files[1].write_text(text)
    outcome = caudal("replay", *files)
    assert (outcome.status, message in outcome.err) == (2, True)


def test_the_demo(caudal, tmp_path):
    result = caudal("demo", "--out", tmp_path, "--json").json
    # The fit of a noisy history is all that stands between the rig and the truth.
    assert result["master"]["standard_l"] == pytest.approx(result["true_standard_l"], rel=2e-4)
    assert result["uncorrected_standard_l"] != pytest.approx(result["true_standard_l"], rel=1.5e-3)
    missed_pct = 100 * abs(result["proving"]["factor"] / result["true_meter_factor"] - 1)
    assert missed_pct < result["proving"]["uncertainty_pct"]
    for key, verdict in (("as_found", "fail"), ("proving", "pass")):
        errors_pct = [flow["error_pct"] for flow in result[key]["flows"]]
        assert errors_pct == pytest.approx(result["true_errors_pct"][key], abs=0.02)
        assert (len(errors_pct), result[key]["verdict"]) == (3, verdict)
    assert "SIMULATED · Provings 1, 2" in (tmp_path / "certificate.html").read_text("utf-8")
    assert "synthetic" in caudal("demo", "--out", tmp_path).out  # again, over its own files


def test_the_demo_never_replaces_a_users_files(caudal, tmp_path):
    (tmp_path / "rig.toml").write_text("mine")
    assert caudal("demo", "--out", tmp_path).status == 2
    assert (tmp_path / "rig.toml").read_text() == "mine"
    assert "Synthetic" in (FOLDER / "signals.csv").read_text("utf-8")


def test_a_density_that_cannot_follow_the_pressure_is_warned_of(caudal, tmp_path):
    gas = {"density_kg_m3": 4.76, "viscosity_pa_s": 1.8e-5, "kappa": 1.4}
    (tmp_path / "signals.csv").write_text("seconds,orifice_ohm,orifice_ma,dp_ma\n1,107.8,16.8,12\n")
    rig = write_rig(tmp_path / "rig.toml", orifice=STEAM | {"fluid": gas})
    assert "has no pressure_kpa_abs" in caudal("replay", rig, tmp_path / "signals.csv").err
