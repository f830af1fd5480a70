"""Each limit of use and each uncertainty of ISO 5167, at its edge, as the manual gives them."""

import math

import pytest

from caudal.metrology.orifice import Plate
from caudal.metrology.orifice_meter import OrificeMeter
from tests.orifice_cases import section

WATER = {"density_kg_m3": "998.2", "viscosity_pa_s": "0.001", "kappa": None}


@pytest.mark.parametrize(
    ("edition", "taps", "pipe_mm", "beta", "least"),
    [
        ("2003", "corner", 100, 0.56, 5000),
        ("2003", "D", 100, 0.6, 5760),
        ("2003", "flange", 50, 0.7, 5000),
        ("2003", "flange", 1000, 0.5, 42_500),
        ("1991", "corner", 100, 0.45, 5000),
        ("1991", "corner", 100, 0.46, 10_000),
        ("1991", "D", 100, 0.5, 31_500),
    ],
)
def test_the_least_reynolds_number(edition, taps, pipe_mm, beta, least):
    plate = Plate(edition, taps, pipe_mm, round(beta * pipe_mm))
    assert plate.flow_alarms(least, 0.25) == ()
    assert plate.flow_alarms(least - 0.1, 0.2501) == ("orifice_reynolds", "orifice_pressure_ratio")


@pytest.mark.parametrize(
    ("edition", "inside", "outside", "alarm"),
    [
        ("2003", (200, 20), (200, 19.999), "orifice_beta"),
        ("1991", (200, 40), (200, 39.999), "orifice_beta"),
        ("2003", (200, 150), (200, 150.001), "orifice_beta"),
        ("2003", (60, 12.5), (60, 12.49), "orifice_bore"),
        ("2003", (50, 25), (49.99, 25), "orifice_pipe"),
        ("2003", (1000, 500), (1000.1, 500), "orifice_pipe"),
    ],
)
def test_the_sizes(edition, inside, outside, alarm):
    assert Plate(edition, "D", *inside).size_alarms() == ()
    assert Plate(edition, "D", *outside).size_alarms() == (alarm,)


@pytest.mark.parametrize("bore_mm", [0, 1, 2])
def test_a_bore_must_fit_its_pipe(bore_mm):
    assert Plate("2003", "corner", 1, 0.5).beta == 0.5
    with pytest.raises(ValueError, match="bore_mm must be under pipe_mm"):
        Plate("2003", "corner", 1, bore_mm)


@pytest.mark.parametrize(
    ("edition", "bore_mm", "reynolds", "percent"),
    [
        ("1991", 50, 1e6, 0.6),
        ("1991", 70, 1e6, 0.7),
        ("2003", 21, 1e6, 0.5),
        ("2003", 60, 10_000, 0.5),
        ("2003", 60, 9999, 1.0),
        ("2003", 50, 9999, 0.5),
        ("2003", 61, 1e6, 0.51687),
    ],
)
def test_the_uncertainty_of_c(edition, bore_mm, reynolds, percent):
    plate = Plate(edition, "D", 100, bore_mm)
    assert plate.discharge_uncertainty_pct(reynolds) == pytest.approx(percent)


def test_1991s_expansibility_is_held_at_half_the_pressure():
    plate = Plate("1991", "D", 100, 50)
    assert plate.expansibility(0.54, 1.25) == pytest.approx(1 - (0.41 + 0.35 / 16) * 0.4)
    assert plate.expansibility_uncertainty_pct(0.1, 1.25) == pytest.approx(0.4)


def test_c_is_held_at_its_value_for_a_reynolds_number_of_1000():
    stolz = 0.5959 + 0.0312 * 0.5**2.1 - 0.184 / 256 + 0.0029 * 0.5**2.5 * 1000**0.75
    assert Plate("1991", "corner", 100, 50).solve(1, 900, 5, 1)[1] == pytest.approx(stolz)


@pytest.mark.parametrize(
    ("changes", "cutoff_kpa"),
    [
        ({"cutoff_kpa": None}, 0.05),  # 0.075 % and 0.025 % of the span
        ({"cutoff_kpa": None, "dp": {"low_kpa": "-10", "high_kpa": "50"}}, 0.06),
        ({}, 0.0005),
    ],
)
def test_the_cut_off(changes, cutoff_kpa):
    meter = OrificeMeter(section(**changes))
    for share in (1.001, 0.999):
        meter.update(share * cutoff_kpa, 400, 420)
        assert (meter.mass_flow_kg_s > 0) == (meter.reynolds > 0) == (share > 1)


@pytest.mark.parametrize(
    ("possible", "not_so"),
    [
        ((9.9e5, 400, 20), (1e6, 400, 20)),
        ((9, 400, -272.9), (9, 400, -273)),
        ((9, 400, 1999), (9, 400, 2000)),
        ((9, 0.00101, 20), (9, 0.001, 20)),
        ((9, 9.9e5, 20), (9, 1e6, 20)),
    ],
)
def test_a_state_that_cannot_exist_gives_an_alarm_and_no_flow(possible, not_so):
    meter = OrificeMeter(section(pipe_mm="1100", bore_mm="500"))
    assert (meter.mass_flow_kg_s, meter.alarms) == (0, ("orifice_pipe",))
    meter.update(*possible)
    assert meter.mass_flow_kg_s > 0
    meter.update(*not_so)
    assert (meter.mass_flow_kg_s, meter.alarms) == (0, ("orifice_pipe", "fluid_outside_fit"))


def test_a_given_uncertainty_of_c_and_the_sensors_share_in_a_gass_density():
    given = dict.fromkeys(section()["uncertainty"], "0")
    given.update(discharge_pct="0.3", pressure_pct="0.8", temperature_c="3")
    gas = WATER | {"kappa": "1.4", "pressure_kpa_abs": "400", "temperature_c": "20"}
    meter = OrificeMeter(section(uncertainty=given, fluid=gas))
    meter.update(16, 400, 26.85)
    assert meter.uncertainty_pct() == pytest.approx(math.hypot(0.3, 0.1, 0.4, 0.5))


@pytest.mark.parametrize(("t_c", "then_c"), [(420, 20), (20, 20.3)])
def test_the_plate_follows_the_temperature_either_way(t_c, then_c):
    meter = OrificeMeter(section(fluid=WATER))
    assert (meter.density_kg_m3, meter.expansibility) == (998.2, 1)
    for each in (t_c + 1, t_c, then_c):
        meter.update(10, 400, each)
    rise_c = then_c - 19.85
    beta = 141.28 * (1 + 17e-6 * rise_c) / (202.21 * (1 + 12.3e-6 * rise_c))
    assert meter.beta == pytest.approx(beta, rel=1e-6)
