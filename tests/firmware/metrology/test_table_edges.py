"""Each liquid to the ends of its table. The ranges are the manual's."""

import math

import pytest
from pytest import approx

from caudal.metrology import api1980, api2004
from caudal.metrology.density import base_density_kg_m3, follows_density, glass_corrected, sampled
from caudal.metrology.products import base_of, liquid_of, neighbour_of
from caudal.metrology.roots import member_with
from caudal_host.sim.plant import true_lpg
from caudal_host.sim.plant.truth import ctl_and_cpl
from tests.firmware.metrology.test_products import WATER_KG_M3, product

DIESEL, PROPANE, BUTANE = product("refined", 840), product("lpg", 509), product("lpg", 584)
ETHANOL, WATER = product("ethanol", 800), product("water", 999)
AQUEOUS = product("aqueous", 1090) | {"table": "linear", "k_per_c": "4.5e-4"}
SPECIAL = product("special", 800) | {"alpha_per_f": "0.0005", "table": "1980"}


@pytest.mark.parametrize(
    ("chosen", "low_c", "high_c", "high_kpa"),
    [
        (DIESEL, -50, 150, 10342.1355),
        (WATER, 0, 60, 10342.1355),
        (AQUEOUS, -20, 60, 10342.1355),
        (ETHANOL, -20, 50, 10342.1355),
        (BUTANE, -45.56, 60, 15168.4654),
    ],
)
def test_what_each_table_covers(chosen, low_c, high_c, high_kpa):
    liquid = liquid_of(chosen, "15C")
    assert chosen is BUTANE or (liquid.low_c, liquid.high_c) == (low_c, high_c)
    assert liquid.covers(low_c, 0) and liquid.covers(high_c, high_kpa)
    beyond = (low_c - 0.01, 0), (high_c + 0.01, 0), (20, high_kpa + 0.01)
    assert not any(liquid.covers(*each) for each in beyond)
    assert liquid.base_density_parts == float(chosen["density_kg_m3"]) * 10**9


@pytest.mark.parametrize(
    ("chosen", "low_c", "high_c"), [(BUTANE, -46, 93), (ETHANOL, -20, 50)], ids=["lpg", "ethanol"]
)
def test_a_sample_may_be_taken_at_either_end_and_not_beyond(chosen, low_c, high_c):
    for t_c, beyond_c in ((low_c, low_c - 0.5), (high_c, high_c + 0.5)):
        density = float(chosen["density_kg_m3"])
        observed = density * (1 + liquid_of(chosen, "15C").corrections(t_c, 0)[0])
        assert base_density_kg_m3(chosen, "15C", observed, t_c) == approx(density, abs=1e-7)
        with pytest.raises(ValueError, match="outside the table"):
            sampled(chosen, "15C", (observed, beyond_c, 0))


def test_ethanols_table_runs_to_pure_water():
    with pytest.raises(ValueError, match=r"from 789\.2 to 998\.2 kg/m3 at 20 C"):
        sampled(ETHANOL, "15C", (998.3, 20, 0))
    with pytest.raises(ValueError, match=r"^51 C"):
        sampled(ETHANOL, "15C", (800, 51, 0))


@pytest.mark.parametrize(
    ("beyond", "held"),
    [((-60, -0.5), (-50, 0)), ((160, 11_000), (150, 10342.1355)), ((20, 0.5), (20, 0.5))],
)
def test_beyond_the_api_limits_the_conditions_are_held(beyond, held):
    ctl, cpl = liquid_of(DIESEL, "15C").corrections(*beyond)
    assert (1 + ctl, 1 + cpl) == approx(ctl_and_cpl(840, *held), abs=5e-9)


@pytest.mark.parametrize("gravity", [0.36, 0.63, 0.66, 0.68, 0.68804])
def test_lpg_up_to_heptane_and_to_the_critical_point(gravity):
    liquid = liquid_of(product("lpg", gravity * WATER_KG_M3), "60F")
    for t_c in (-40, 93):  # which is over the lightest one's critical temperature
        expected = true_lpg.ctl_from_60f(gravity, t_c)
        assert 1 + liquid.corrections(t_c, 0)[0] == approx(expected, rel=1e-7)


@pytest.mark.parametrize(("margin", "margin_kpa"), [({}, 100), ({"vapour_margin_kpa": "30"}, 30)])
def test_lpg_may_boil_within_its_margin_of_its_vapour_pressure(margin, margin_kpa):
    liquid = liquid_of(PROPANE | {"vapour_pressure_kpa": "700"} | margin, "15C")
    assert [liquid.may_boil(20, 700 + margin_kpa - each) for each in (0, 0.1)] == [False, True]
    expected = true_lpg.cpl(liquid.relative_density, 20, 0.5) - 1
    assert liquid.corrections(20, 700.5)[1] == approx(expected)


@pytest.mark.parametrize("table", ["11.2.4", "de-propane"])
def test_every_liquid_gives_its_compressibility(table):
    liquid = liquid_of(PROPANE | {"vapour_pressure_kpa": "0", "table": table}, "15C")
    per_kpa = (true_lpg.cpl(true_lpg.gravity_of(509, 15), 20, 0.01) - 1) / 0.01
    assert liquid.at_temperature(20) == approx((liquid.corrections(20, 0)[0], per_kpa), rel=1e-6)


@pytest.mark.parametrize(
    ("chosen", "alpha_per_c"),
    [  # tables 54A, 54C and 54D
        (SPECIAL | {"commodity": "crude"}, 613.9723 / 800**2),
        (SPECIAL, 0.0009),
        (SPECIAL | {"commodity": "lube", "density_kg_m3": "900"}, 0.6278 / 900),
    ],
)
def test_the_1980_tables_as_printed(chosen, alpha_per_c):
    growth = 85 * alpha_per_c
    ctl = liquid_of(chosen, "15C").corrections(100, 0)[0]
    assert 1 + ctl == approx(math.exp(-growth * (1 + 0.8 * growth)), abs=1e-12)


def test_the_1980_tables_take_their_cpl_from_2004():
    cpl = liquid_of(DIESEL | {"table": "1980"}, "15C").corrections(40, 9000)[1]
    assert 1 + cpl == approx(ctl_and_cpl(840, 40, 9000)[1], abs=1e-9)
    observed = 840 * (1 + liquid_of(DIESEL | {"table": "1980"}, "15C").corrections(15, 0.5)[1])
    assert api1980.density_at_15c("refined", observed, 15.0, 0.5) == approx(840, abs=1e-9)


@pytest.mark.parametrize(
    ("commodity", "low", "high"),
    [
        ("crude", 611.2, 1075),
        ("refined", 653, 1075),
        ("special", 611.2, 1163.5),
        ("lube", 801.3, 1163.5),
    ],
)
def test_the_1980_tables_densities(commodity, low, high):
    for end, beyond in ((low, low - 0.1), (high, high + 0.1)):
        assert api1980.density_at_15c(commodity, end, 15.0) == end
        with pytest.raises(ValueError, match="outside the 1980 table"):
            api1980.density_at_15c(commodity, beyond, 15.0)


@pytest.mark.parametrize(
    ("base", "t_c", "glass"),
    [  # ASTM D1298's equations, at 100 °F and at 55 °C
        ("60F", 340 / 9, 1 - 0.00001278 * 40 - 0.0000000062 * 40**2),
        ("20C", 55, 1 - 0.000023 * 40 - 0.00000002 * 40**2),
    ],
)
def test_a_hydrometers_glass(base, t_c, glass):
    assert glass_corrected(800, t_c, base) == approx(800 * glass, abs=1e-9)


def test_whose_ctl_follows_its_density():
    fixed = DIESEL | {"table_density_kg_m3": "836"}
    assert [follows_density(each) for each in (DIESEL, WATER, AQUEOUS, fixed)] == [1, 0, 0, 0]


@pytest.mark.parametrize(("base", "f", "c"), [("60F", 60, None), ("20C", None, 20), ("15C", 0, 0)])
def test_a_rigs_base(base, f, c):
    assert base_of({"base_temperature_f": f, "base_temperature_c": c}) == base


@pytest.mark.parametrize(
    ("commodity", "density", "neighbour"),
    [("refined", 899, 899.5), ("refined", 900, 899.5), ("lpg", 499, 499.5), ("lpg", 500, 499.5)],
)
def test_a_neighbour_lies_towards_the_middle_of_the_table(commodity, density, neighbour):
    assert neighbour_of(product(commodity, density), "15C").base_density_parts == neighbour * 10**9


def test_secants_find_a_density_in_a_few_tries():
    tried = []

    def density_of(member):
        tried.append(member)
        return 100 * member * member

    assert member_with(200, density_of, 1, 2) == approx(math.sqrt(2), abs=1e-15)
    assert len(tried) < 12  # bisection would take 50
    assert [member_with(each, density_of, 1, 2) for each in (99, 100, 400, 401)] == (
        [None, approx(1), 2, None]
    )


@pytest.mark.parametrize("wanted", [100.1, 199.9])
def test_a_density_that_the_family_jumps_over_is_none(wanted):
    assert member_with(wanted, lambda member: 100 if member < 1.5 else 200, 1, 2) is None


def test_the_densest_liquid_of_2004_and_a_sample_with_no_pressure():
    assert api2004.from_density_at_60f("refined", 1163.5).base_density_kg_m3 == 1163.5
    observed = 840 * ctl_and_cpl(840, 40, 0, 140 / 9)[0]
    assert api2004.density_at_60f("refined", observed, 40) == approx(840, abs=2e-5)


def test_a_sample_of_pentane_is_squeezed_by_any_pressure():
    observed = 630 * true_lpg.cpl(true_lpg.gravity_of(630, 15), 15, 0.5)
    found = base_density_kg_m3(product("lpg", 630), "15C", observed, 15, 0.5)
    assert found == approx(630, abs=1e-6)


def test_water_needs_no_table_and_no_density():
    liquid = liquid_of({"commodity": "water", "density_kg_m3": None, "alpha_per_f": None}, "20C")
    assert liquid.base_density_parts / 1e9 == approx(998.2067, abs=5e-5)  # Tanaka's table
