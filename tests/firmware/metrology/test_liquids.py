"""Volume correction, against published worked examples and separate implementations."""

import random

import pytest
from CoolProp.CoolProp import PropsSI

from caudal.metrology import api2004
from caudal_host.liquids.correction import volume_correction
from caudal_host.sim.plant.truth import ctl_and_cpl
from caudal_host.words.errors import InputError
from tests.rigs import firmware_module


def celsius(fahrenheit):
    return (fahrenheit - 32) / 1.8


def kpa(psi):
    return psi * 6.894757


def from_api(degrees):
    return 141.5 * 999.016 / (degrees + 131.5)


# Single figures from the worked examples of API MPMS 11.1-2004, by their numbers there.
@pytest.mark.parametrize(
    ("inputs", "ctpl"),
    [
        pytest.param(
            ("crude", from_api(-10), celsius(301.93), kpa(1500), "60F"),
            0.944111726603,
            id="11.1.6.1-2",
        ),
        pytest.param(
            ("refined", from_api(19.4), celsius(48.04), kpa(-7.3), "60F"),
            1.00485806899,
            id="11.1.6.1-3",
        ),
        pytest.param(
            ("refined", from_api(48.0015), celsius(55.9), kpa(350), "60F"),
            1.004320311396,
            id="11.1.6.1-5",
        ),
        pytest.param(
            ("lube", from_api(42.9), celsius(129.3), kpa(138.8), "60F"),
            0.970909629855,
            id="11.1.6.1-8",
        ),
        pytest.param(("refined", 865.6, 87.32, 75, "15C"), 0.94049097526, id="11.1.7.1-3"),
        pytest.param(("refined", 772.3, -36, 860, "20C"), 1.060733253446, id="11.1.7.1-5"),
        pytest.param(("refined", 657.3, 27.35, 1235, "15C"), 0.984119864783, id="11.1.7.1-6"),
        pytest.param(
            ("special", 641.8, 89.9, 4535, "15C", "2004", False, 0.000446759),
            0.956939054283,
            id="11.1.7.1-7",
        ),
    ],
)
def test_published_corrections(inputs, ctpl):
    result = volume_correction(*inputs)
    assert result.ctpl == pytest.approx(ctpl, abs=1e-10)
    assert result.ctpl_rounded == round(ctpl, 5)


@pytest.mark.parametrize(
    ("inputs", "base_density"),
    [
        pytest.param(
            ("refined", 803.141, celsius(25.3), kpa(267), "60F"), 787.507922593917, id="11.1.6.2-5"
        ),
        pytest.param(("crude", 722.6, -50, 115, "15C"), 664.383677067826, id="11.1.7.2-3"),
        pytest.param(("refined", 779.6, 5.47, 1710, "15C"), 769.965411139556, id="11.1.7.2-7"),
        pytest.param(("lube", 734.3, 150, 100, "15C"), 820.979105094945, id="11.1.7.2-10"),
    ],
)
def test_published_observed_densities(inputs, base_density):
    result = volume_correction(*inputs, observed=True)
    assert result.base_density_kg_m3 == pytest.approx(base_density, abs=1e-8)


@pytest.mark.parametrize(
    ("inputs", "flag"),
    [
        pytest.param(
            ("crude", from_api(100), celsius(-58.05), 0), "--temperature-c", id="11.1.6.1-9"
        ),
        pytest.param(
            ("crude", from_api(100), celsius(302.05), 0), "--temperature-c", id="11.1.6.1-10"
        ),
        pytest.param(
            ("crude", from_api(100), celsius(92), kpa(1501)), "--pressure-kpa", id="11.1.6.1-11"
        ),
        pytest.param(("crude", from_api(100.06), celsius(72), 0), "--density", id="11.1.6.1-12"),
        pytest.param(("refined", from_api(-10.08), 150, 0), "--density", id="11.1.6.1-13"),
        pytest.param(("lube", from_api(45.08), celsius(0), 0), "--density", id="11.1.6.1-14"),
    ],
)
def test_published_refusals(inputs, flag):
    with pytest.raises(InputError, match=flag):
        volume_correction(*inputs, "60F")


def sweep(count):
    draw = random.Random(11)
    for _ in range(count):
        commodity = draw.choice(["crude", "refined", "refined", "lube"])
        density = round(draw.uniform(805 if commodity == "lube" else 660, 1070), 2)
        yield (
            commodity,
            density,
            draw.uniform(-40, 100),
            draw.uniform(0, 5000),
            draw.choice([15, 20]),
        )


def test_agrees_with_the_simulators_separate_implementation():
    for commodity, density, t_c, p_kpa, base_c in sweep(500):
        result = volume_correction(commodity, density, t_c, p_kpa, f"{base_c}C")
        expected = ctl_and_cpl(density, t_c, p_kpa, base_c, commodity)
        assert (result.ctl, result.cpl) == pytest.approx(expected, abs=2e-9)


@pytest.mark.parametrize("table", ["2004", "1980"])
def test_single_precision_stays_within_a_tenth_of_a_ppm(table):
    liquid_of = firmware_module("caudal.metrology.products", single=True).liquid_of
    for commodity, density, t_c, p_kpa, base_c in sweep(200):
        product = {"commodity": commodity, "density_kg_m3": str(density), "table": table}
        ctl, cpl = liquid_of({**product, "alpha_per_f": None}, f"{base_c}C").corrections(t_c, p_kpa)
        double = volume_correction(commodity, density, t_c, p_kpa, f"{base_c}C", table)
        assert (1 + ctl) * (1 + cpl) == pytest.approx(double.ctpl, rel=1e-7)


@pytest.mark.parametrize("single", [False, True])
def test_a_density_in_the_gap_between_two_groups_is_not_refused(single):
    module = firmware_module("caudal.metrology.api2004", single)
    assert module.density_at_60f("refined", 801.5290733175616, -20.0) == pytest.approx(
        770.352, abs=1e-3
    )


def test_the_iteration_refuses_what_no_density_in_the_table_explains():
    with pytest.raises(ValueError, match=r"610\.6 to 1163\.5"):
        api2004.density_at_60f("refined", 610.5, 15.0)


@pytest.mark.parametrize(("t_c", "ctl"), [(-40, 1.0502), (-20, 1.0322)])
def test_1980_matches_canadas_published_jet_fuel_table(t_c, ctl):
    assert round(volume_correction("refined", 800, t_c, 0, "15C", "1980").ctl, 4) == ctl


def test_1980_stays_near_2004_whose_constants_are_the_same_per_fahrenheit():
    for commodity, density, t_c, p_kpa, base_c in sweep(200):
        old, new = (
            volume_correction(commodity, density, t_c, p_kpa, f"{base_c}C", table)
            for table in ("1980", "2004")
        )
        # The tables differ by the temperature scale and by 15 °C against 60 °F.
        assert old.ctl - 1 == pytest.approx(new.ctl - 1, rel=0.012)
        assert old.cpl == pytest.approx(new.cpl, abs=1e-6)


@pytest.mark.parametrize("density", [700, 779, 800, 900])
def test_1980_observed_density_goes_back_to_its_base(density):
    observed = density * volume_correction("refined", density, 70, 900, "20C", "1980").ctpl
    result = volume_correction("refined", observed, 70, 900, "20C", "1980", observed=True)
    assert result.base_density_kg_m3 == pytest.approx(density, abs=1e-9)


@pytest.mark.parametrize(("t_c", "ppm"), [(1, 2), (20, 2), (40, 2), (60, 20)])
def test_water_follows_iapws_as_coolprop_has_it(t_c, ppm):
    def density(at_c, gauge_kpa=0):
        return PropsSI("D", "T", at_c + 273.15, "P", 101325 + 1000 * gauge_kpa, "Water")

    result = volume_correction("water", None, t_c, 300, "20C")
    assert result.base_density_kg_m3 == pytest.approx(998.2067, abs=5e-5)  # Tanaka's table
    assert result.ctl == pytest.approx(density(t_c) / density(20), abs=ppm * 1e-6)
    assert result.cpl - 1 == pytest.approx(density(t_c, 300) / density(t_c) - 1, rel=0.1)
