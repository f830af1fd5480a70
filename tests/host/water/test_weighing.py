"""A scale as the reference."""

import GTC
import pytest
from GTC import type_b

HEADER = "Flow (L/h),Initial reading (L),Final reading (L),Temperature (C),"
SCALE = {"division_kg": 0.01, "calibration_pct": 0.02}


@pytest.fixture
def weighed(water):
    def run(headings, cells, *flags, temperature_c=20, **changes):
        row = f"600,0,20.1,{temperature_c},{cells}"
        bench = {"tank": None, "scale": SCALE} | changes
        return water([row], *flags, header=HEADER + headings, **bench)

    return run


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Weight (kg)", "20.0"),
        ("Masa (g)", "20000"),
        ("Peso del recipiente (kg),Peso (kg)", "0.35,20.35"),
        ("Tara (kg),Peso bruto (kg)", "3.5,23.5"),
        ("Tara (kg),Peso bruto (kg),Peso neto (kg)", "3.5,23.5,20"),
        ("Peso (kg),Volumen patrón (L)", "20,20.04"),
    ],
)
def test_the_air_lifts_the_water(weighed, headings, cells):
    """By hand: 20 kg · (1 − 1.2/8000) / (998.2067 − 1.2) kg/m³ is 20.05704 L."""
    result = weighed(headings, cells, "--json").json
    (point,) = result["meters"][0]["points"]
    assert result["reference"] == "scale"
    assert point["tank_volumes_l"] == pytest.approx([20.05704], abs=1e-5)
    assert round(point["error_pct"], 2) == 0.21


def test_a_tare_stated_above_the_table_is_taken_off(water):
    header = f"Tara: 350 g\n{HEADER}Peso bruto (kg)"
    result = water(["600,0,20.1,20,20.35"], "--json", header=header, tank=None, scale=SCALE).json
    assert result["meters"][0]["points"][0]["tank_volumes_l"] == pytest.approx([20.05704], abs=1e-5)


def test_volume_and_budget_against_gtc(weighed):
    """GTC propagates through the whole equation, with Tanaka's density as he published it."""
    scale = SCALE | {"air_density_kg_m3": 0.8, "dissolved_kg_m3": 0.3, "correction_pct": -0.05}
    outcome = weighed("weight_kg", "20", "--json", temperature_c=35, scale=scale)
    (point,) = outcome.json["meters"][0]["points"]
    reading = GTC.result(GTC.ureal(20, type_b.uniform(0.005)) - GTC.ureal(0, type_b.uniform(0.005)))
    calibration = GTC.ureal(0.9995, 0.9995 * 0.0001)
    t, dissolved, air = (
        GTC.ureal(value, type_b.uniform(band))
        for value, band in ((35, 0.5), (0.3, 0.5), (0.8, 0.1))
    )
    pure = 999.97495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
    litres = 1000 * reading * calibration * (1 - air / 8000) / (pure + dissolved - air)
    inputs = (reading, calibration, t, dissolved, air)
    expected_pct = [100 * GTC.component(litres, each) / litres.x for each in inputs]
    assert point["tank_volumes_l"] == pytest.approx([litres.x], rel=1e-8)
    assert list(point["budget_pct"].values())[3:] == pytest.approx(expected_pct, rel=1e-4)


def test_a_scale_that_is_not_described_is_not_made_up(water):
    outcome = water(["600,0,20.1,20,20"], "--json", header=HEADER + "Weight (kg)")
    (meter,) = outcome.json["meters"]
    assert round(meter["points"][0]["error_pct"], 2) == 0.21
    assert meter["points"][0]["budget_pct"]["scale_calibration"] is None
    assert "give: division_kg, calibration_pct" in meter["warnings"][-1]


def test_the_report_marks_what_was_assumed(weighed, tmp_path):
    scale = SCALE | {"thermometer_band_c": 0.2}
    weighed("weight_kg", "20", "--report", tmp_path / "a.html", scale=scale)
    html = (tmp_path / "a.html").read_text("utf-8")
    assert "1.2 ± 0.1 kg/m³ (assumed)" in html
    assert "±0.2 °C<" in html


def test_the_plan_allows_for_a_coarse_scale(caudal, bench_file, water):
    bench = {"tank": None, "scale": SCALE | {"division_kg": 0.5}}
    planned = caudal("water", "--bench", bench_file(**bench), "--json").json["plan"][1]
    least_l = planned["least_volume_l"]
    row = f"40,0,{least_l},20,{least_l / 1.002852}"
    (meter,) = water([row], "--json", header=HEADER + "net_kg", **bench).json["meters"]
    assert meter["points"][0]["uncertainty_pct"] == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("headings", "cells", "changes", "expected"),
    [
        ("weight_kg,tare_kg", "20,30", {}, "is not above the tare"),
        ("weight_kg,tare_kg", "20,", {}, "column 'tare_kg': empty"),
        ("weight_kg,correction_l", "20,0.1", {}, "give correction_pct"),
        ("weight_kg", "20", {"temperature_c": 70}, "only up to 60 °C"),
        ("weight_kg,tank_l", "20,20", {"tank": {}}, "both volumes and weights"),
        ("weight_kg,remark", ",none", {}, "no readings of the reference"),
    ],
)
def test_bad_input_is_named(weighed, headings, cells, changes, expected):
    outcome = weighed(headings, cells, **changes)
    assert (outcome.status, expected in outcome.err) == (2, True), outcome.err
