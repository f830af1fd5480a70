"""The orifice's fluids. A synthetic fit is held to its own surfaces, as numpy evaluates them."""

import math

import numpy as np
import pytest

from caudal.metrology.fixed_fluid import FixedFluid
from caudal.metrology.fluid import FittedFluid
from caudal.metrology.orifice_meter import OrificeMeter
from tests.orifice_cases import section

OUTSIDE = ("fluid_outside_fit",)
DENSITY = ["2.2", "0.5", "20", "11", [10_000, 200_000], [-900_000, 30_000]]
VISCOSITY = ["2e-5", "1", "500", "400", [100_000], [-3_000_000, 50_000]]
KAPPA = ["1.3", "1", "500", "400", [-90_000], [70_000, 0]]
SATURATION = ["420", "0.25", "4.7", "1.2", [8000, 1_100_000], [0]]


def on(surface, kpa, y):
    scale, power, middle, half = map(float, surface[:4])
    rows = [np.polyval(row, y) for row in surface[4:]]
    return scale * math.exp(np.polyval(rows, (kpa**power - middle) / half) / 1e7)


def boiling_c(kpa):
    return on(SATURATION, min(max(kpa, 150), 900), 0) - 273.15


def fit_of(phase):
    return {
        "phase": phase,
        "surfaces": [DENSITY, VISCOSITY, KAPPA],
        "axis": ["1" if phase in ("steam", "saturated") else "0", "300", "0.0025", "0.001"],
        "range": ["100", "1000", "10", "400"],
        "window": ["0.004", "0.4"],
        "saturation": None if phase == "gas" else ["150", "900", SATURATION],
        "base_density_kg_m3": "1.2" if phase == "gas" else None,
    }


def truth(phase, kpa, celsius):
    """Density, viscosity and kappa."""
    celsius = boiling_c(kpa) if phase == "saturated" else celsius
    follows, offset_c, middle, half = map(float, fit_of(phase)["axis"])
    y = (1 / (celsius - follows * boiling_c(kpa) + offset_c) - middle) / half
    density, viscosity, kappa = (on(each, kpa, y) for each in (DENSITY, VISCOSITY, KAPPA))
    if phase == "liquid":
        return density, viscosity, 0
    return density * kpa / (celsius + 273.15), viscosity, kappa


def properties(fluid):
    return fluid.density_kg_m3, fluid.viscosity_pa_s, fluid.kappa or 0


def fitted_at(phase, kpa, celsius):
    fluid = FittedFluid(fit_of(phase))
    fluid.update(kpa, celsius)
    return fluid


PHASES = [("liquid", 60), ("gas", 60), ("steam", 250), ("saturated", 147)]


@pytest.mark.parametrize(("phase", "t_c"), PHASES)
def test_the_planes_hold_inside_their_window_and_are_laid_again_outside_it(phase, t_c):
    fluid = FittedFluid(fit_of(phase))
    for kpa, rise_c, is_laid in [
        (500, 0, True),
        (501.9, 0.3, False),
        (498.1, -0.3, False),
        (502.1, 0, True),
        (500, 0, True),
        (500.5, -0.5, phase != "saturated"),
    ]:
        fluid.update(kpa, t_c + rise_c)
        true = truth(phase, kpa, t_c + rise_c)
        assert fluid.density_kg_m3 == pytest.approx(true[0], rel=1e-12 if is_laid else 3e-6)
        assert properties(fluid) == pytest.approx(true, rel=1e-12 if is_laid else 1e-3)
        assert fluid.alarms == fluid.flow_alarms() == ()


def test_viscosity_follows_the_temperature_inside_the_window():
    fluid = fitted_at("liquid", 500, 60)
    fluid.update(500, 60.3)
    assert fluid.viscosity_pa_s == pytest.approx(truth("liquid", 500, 60.3)[1], rel=1e-6)


@pytest.mark.parametrize(("phase", "t_c"), PHASES)
def test_the_densitys_slopes(phase, t_c):
    here = truth(phase, 500, t_c)[0]
    by_pressure = (truth(phase, 500.005, t_c)[0] / here - 1) / 1e-5
    by_degree = (truth(phase, 500, t_c + 0.001)[0] / here - 1) * 1e5
    slopes = fitted_at(phase, 500, t_c).density_slopes_pct()
    assert slopes == pytest.approx((by_pressure, by_degree), rel=1e-3)


@pytest.mark.parametrize(
    ("edge", "beyond"),
    [
        ((100, 60), (99, 60)),
        ((1000, 60), (1001, 60)),
        ((500, 10), (500, 9)),
        ((500, 400), (500, 401)),
    ],
)
def test_outside_its_range_a_gas_goes_on_from_the_edge_as_an_ideal_one(edge, beyond):
    assert fitted_at("gas", *edge).alarms == ()
    fluid = fitted_at("gas", *beyond)
    scale = beyond[0] / edge[0] * (edge[1] + 273.15) / (beyond[1] + 273.15)
    assert fluid.density_kg_m3 == pytest.approx(truth("gas", *edge)[0] * scale, rel=1e-12)
    assert (fluid.alarms, fluid.base_density_kg_m3) == (OUTSIDE, 1.2)


@pytest.mark.parametrize("kpa", [120, 500, 950])
@pytest.mark.parametrize(
    ("phase", "over_c", "alarms"),
    [
        ("liquid", -0.01, ()),
        ("liquid", 0.01, OUTSIDE),
        ("steam", 0.01, ()),
        ("steam", -9, ("steam_saturated",)),
        ("saturated", 4.99, ()),
        ("saturated", 5.01, ("steam_superheated",)),
        ("saturated", -4.99, ()),
        ("saturated", -5.01, ("steam_condensed",)),
    ],
)
def test_the_saturation_line_is_not_crossed(kpa, phase, over_c, alarms):
    meter = OrificeMeter(section(properties=fit_of(phase)))
    for dp_kpa in (0, 10):
        meter.update(dp_kpa, kpa, boiling_c(kpa) + over_c)
        assert meter.alarms == alarms
    held_c = boiling_c(kpa) + (0 if alarms else over_c)
    assert meter.density_kg_m3 == pytest.approx(truth(phase, kpa, held_c)[0], rel=1e-12)
    assert meter.temperature_c == pytest.approx(boiling_c(kpa) + over_c * (phase != "saturated"))


GAS = {"density_kg_m3": "5", "viscosity_pa_s": "2e-5", "kappa": "1.4"}


@pytest.mark.parametrize(("kpa", "alarms"), [(1100, ()), (1101, OUTSIDE), (99, OUTSIDE)])
def test_a_gas_of_given_density_is_scaled_as_an_ideal_one_for_500_kpa(kpa, alarms):
    fluid = FixedFluid(GAS | {"pressure_kpa_abs": "600", "temperature_c": "26.85"}, True)
    assert fluid.update(kpa, 126.85) == 126.85
    assert fluid.density_kg_m3 == pytest.approx(5 * kpa / 600 * 300 / 400)
    assert (fluid.flow_alarms(), fluid.density_slopes_pct()) == (alarms, (1, -0.25))


@pytest.mark.parametrize(("kpa", "alarms"), [(509.9, ()), (510.1, OUTSIDE), (489.9, OUTSIDE)])
def test_one_that_cannot_be_scaled_may_drift_by_2_pct(kpa, alarms):
    fluid = FixedFluid(GAS)
    for at_kpa, expected in ((500, ()), (kpa, alarms)):
        fluid.update(at_kpa, 20)
        assert (fluid.flow_alarms(), fluid.density_kg_m3) == (expected, 5)
    assert fluid.density_slopes_pct() == (0, 0)


@pytest.mark.parametrize(
    ("share", "alarms"),
    [(1.2999, ()), (1.3001, OUTSIDE), (1 / 1.1099, ()), (1 / 1.1101, OUTSIDE)],
)
def test_at_1000_kpa_it_may_be_30_pct_denser_than_the_ideal_or_11_pct_lighter(share, alarms):
    ideal_kg_m3 = 1.2 * 1000 / 101.325 * 288.15 / 300
    table = GAS | {"density_kg_m3": share * ideal_kg_m3, "base_density_kg_m3": "1.2"}
    for thermometer, expected in (({"r0_ohm": "100"}, alarms), (None, ())):
        meter = OrificeMeter(section(fluid=table, temperature=thermometer))
        meter.update(10, 1000, 26.85)
        assert meter.alarms == expected
