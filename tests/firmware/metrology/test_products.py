"""LPG, ethanol and the straight lines, against published figures, CoolProp and the simulator."""

import json
import random

import pytest
from CoolProp.CoolProp import PropsSI

from caudal.metrology.products import BASES_C, liquid_of, neighbour_of
from caudal_host.liquids.correction import volume_correction
from caudal_host.sim.plant.liquid import liquid_for
from caudal_host.sim.targets.pico_script import run_on_pico
from caudal_host.words.errors import InputError
from tests.firmware.metrology.test_liquids import celsius, kpa
from tests.rigs import firmware_module

WATER_KG_M3 = 999.016
# The examples of API MPMS 11.2.4: relative density, °F and CTL.
LPG_EXAMPLES = [
    (0.3501, -48, 1.374174158511),
    (0.4515, 87.4, 0.932749411288),
    (0.5400, 155, 0.851071799690),
    (0.6000, 110, 0.948465346003),
    (0.6400, -12, 1.057304685863),
]


def product(commodity, density_kg_m3):
    density = f"{density_kg_m3:.7f}"
    return {"commodity": commodity, "density_kg_m3": density, "table": "2004", "alpha_per_f": None}


def lpg(relative_density, t_c, p_kpa=0, **more):
    return volume_correction("lpg", relative_density * WATER_KG_M3, t_c, p_kpa, "60F", **more)


@pytest.mark.parametrize(("relative_density", "t_f", "ctl"), LPG_EXAMPLES)
def test_lpgs_published_temperature_examples(relative_density, t_f, ctl):
    assert lpg(relative_density, celsius(t_f)).ctl == pytest.approx(ctl, abs=1e-11)


def test_lpgs_published_pressure_examples():
    at = 0.505, celsius(88.1), kpa(425)
    assert round(lpg(*at, vapour_pressure_kpa=kpa(159.5)).cpl, 4) == 1.0133
    assert lpg(*at).vapour_pressure_kpa + 101.325 == pytest.approx(kpa(174.15), abs=0.04)
    # 1/F = A + B·Δp, with A 281 093 kPa and B 5.504.
    low, high = (
        over_kpa / (1 - 1 / lpg(0.53, 5, over_kpa, vapour_pressure_kpa=0).cpl)
        for over_kpa in (1000, 2000)
    )
    assert (round(2 * low - high), round((high - low) / 1000, 3)) == (281_093, 5.504)


def test_high_ground_raises_the_vapour_pressure_that_a_gauge_shows():
    sea, la_paz = (lpg(0.505, 20, 1200, atmospheric_kpa=each) for each in (101.325, 65))
    assert la_paz.vapour_pressure_kpa - sea.vapour_pressure_kpa == pytest.approx(36.325)
    assert la_paz.cpl == pytest.approx(lpg(0.505, 20, 1200 - 36.325).cpl, abs=1e-12)


def test_butane_too_cold_to_boil_is_squeezed_from_the_atmosphere_up():
    cold = lpg(0.584, -20, 500)
    assert cold.vapour_pressure_kpa < 0
    assert cold.cpl == lpg(0.584, -20, 500, vapour_pressure_kpa=0).cpl


@pytest.mark.parametrize("fluid", ["Propane", "IsoButane", "n-Butane"])
@pytest.mark.parametrize("t_c", [-10, 40])
def test_lpg_is_near_the_pure_fluids_in_coolprop(fluid, t_c):
    def saturated(name, at_c):
        return PropsSI(name, "T", at_c + 273.15, "Q", 0, fluid)

    vapour_pa, over_pa = max(saturated("P", t_c), 101_325), 1e6
    squeezed = PropsSI("D", "T", t_c + 273.15, "P", vapour_pa + over_pa, fluid)
    gauge_kpa = (vapour_pa + over_pa) / 1000 - 101.325
    result = volume_correction("lpg", saturated("D", 15), t_c, gauge_kpa, "15C")
    assert result.ctl == pytest.approx(saturated("D", t_c) / saturated("D", 15), rel=6e-4)
    assert result.cpl - 1 == pytest.approx(squeezed / saturated("D", t_c) - 1, rel=0.1)
    absolute_pa = 1000 * (result.vapour_pressure_kpa + 101.325)
    assert absolute_pa == pytest.approx(saturated("P", t_c), rel=0.1)


def test_pure_ethanol_has_its_published_densities():
    result = volume_correction("ethanol", 789.2350, 0, 0, "20C")
    assert result.mass_fraction == pytest.approx(1, abs=1e-6)
    assert 789.2350 * result.ctl == pytest.approx(806.2151, abs=1e-4)


@pytest.mark.parametrize("t_c", [-35, -20, 30, 50, 60])
def test_ethanol_is_near_coolprops_on_the_rig_even_beyond_its_table(t_c):
    def density(at_c):
        return PropsSI("D", "T", at_c + 273.15, "P", 101_325, "Ethanol")

    liquid = liquid_of(product("ethanol", density(15)), "15C")
    is_inside = -20 <= t_c <= 50
    assert liquid.covers(t_c, 0) == is_inside
    expected = pytest.approx(density(t_c) / density(15), abs=3e-4 if is_inside else 6e-4)
    assert 1 + liquid.corrections(t_c, 0)[0] == expected


@pytest.mark.parametrize(
    ("table", "commodity", "density", "base", "ctl"),
    [  # at 30 °C, which is 86 °F, by hand from each law's figures
        ("de-gasoline", "refined", 745, "15C", 0.98185),
        ("de-e80-e100", "refined", 785, "15C", 0.9829),
        ("de-diesel", "refined", 883, "15C", 0.98725),
        ("de-heating-oil", "refined", 850, "15C", 0.9874),
        ("de-jet", "refined", 800, "15C", 0.98605),
        ("de-naphtha", "refined", 700, "15C", 0.98065),
        ("de-propane", "lpg", 509, "15C", 0.9556),
        ("us-ethanol", "ethanol", 794, "60F", 0.9836114),
        ("us-biodiesel", "refined", 883, "60F", 0.98810063),
    ],
)
def test_a_law_gives_ctl_and_leaves_cpl_to_the_commodity(table, commodity, density, base, ctl):
    by_law, own = (volume_correction(commodity, density, 30, 1500, base, t) for t in (table, None))
    assert by_law.ctl == pytest.approx(ctl, abs=1e-12)
    assert by_law.cpl == own.cpl > 1
    rig = {"base_temperature_f": base == "60F", "base_temperature_c": None}
    truth = liquid_for(product(commodity, density) | {"table": table}, rig)
    assert truth.ctl_and_cpl(30, 1500) == pytest.approx((ctl, own.cpl), abs=1e-6)


@pytest.mark.parametrize(
    ("method", "fixed_kg_m3"),
    [
        ({"table": "de-gasoline-54b"}, 749),
        ({"table": "de-diesel-54b"}, 836),
        ({"table": "1980", "table_density_kg_m3": 800}, 800),
    ],
)
def test_a_table_density_decides_ctl_and_the_products_own_the_mass(method, fixed_kg_m3):
    result = volume_correction("refined", 780, 30, 400, "15C", **method)
    assert result.ctpl == volume_correction("refined", fixed_kg_m3, 30, 400, "15C", "1980").ctpl
    assert result.base_density_kg_m3 == 780


@pytest.mark.parametrize(
    ("commodity", "density", "method"),
    [
        ("lpg", 509, {}),
        ("lpg", 509, {"table": "de-propane"}),
        ("lpg", 520, {"table_density_kg_m3": 509, "vapour_pressure_kpa": 900}),
        ("ethanol", 794, {}),
        ("ethanol", 794, {"table": "de-e80-e100"}),
        ("refined", 883, {"k_per_c": 8.2e-4}),
        ("refined", 883, {"table": "de-diesel-54b"}),
        ("aqueous", 1092, {"k_per_c": 4.5e-4}),
    ],
)
@pytest.mark.parametrize("p_kpa", [0, 2000])
def test_an_observed_density_goes_back_to_its_base(commodity, density, method, p_kpa):
    ctpl = volume_correction(commodity, density, 40, p_kpa, "15C", **method).ctpl
    back = volume_correction(commodity, density * ctpl, 40, p_kpa, "15C", observed=True, **method)
    assert (back.base_density_kg_m3, back.ctpl) == pytest.approx((density, ctpl), rel=1e-8)


def sweep():
    draw = random.Random(17)
    for commodity, low_kg_m3, high_kg_m3, low_c, high_c in 100 * [
        ("lpg", 360, 490, -45, 15),
        ("lpg", 490, 630, -45, 60),
        ("ethanol", 794, 995, -20, 50),
    ]:
        chosen = product(commodity, round(draw.uniform(low_kg_m3, high_kg_m3), 2))
        yield chosen, draw.choice(list(BASES_C)), draw.uniform(low_c, high_c), draw.uniform(0, 5000)


def test_both_precisions_agree_with_the_simulators_separate_implementation():
    single = firmware_module("caudal.metrology.products", single=True).liquid_of
    for chosen, base, t_c, p_kpa in sweep():
        rig = {"base_temperature_f": base == "60F", "base_temperature_c": base[:2]}
        true_ctl, true_cpl = liquid_for(chosen, rig).ctl_and_cpl(t_c, p_kpa)
        for make, tolerance in ((liquid_of, 1e-11), (single, 4e-7)):
            ctl, cpl = make(chosen, base).corrections(t_c, p_kpa)
            assert (1 + ctl) * (1 + cpl) == pytest.approx(true_ctl * true_cpl, rel=tolerance)


@pytest.mark.parametrize(
    "chosen", [product("lpg", 349.7), product("lpg", 687.3), product("ethanol", 792.3)]
)
def test_a_product_at_the_end_of_its_table_has_a_neighbour_and_survives_any_reading(chosen):
    for liquid in (liquid_of(chosen, "60F"), neighbour_of(chosen, "60F")):
        for t_c in (-200, 850):
            for p_kpa in (-100, 100_000):
                assert not liquid.covers(t_c, p_kpa)
                ctl, cpl = liquid.corrections(t_c, p_kpa)
                assert -0.6 < ctl < 0.6
                assert 0 <= cpl < 0.3


@pytest.mark.parametrize(
    ("inputs", "more", "message"),
    [
        (("lpg", 700, 20, 0), {}, "--density: 700 kg/m3 is outside the table for lpg"),
        (("lpg", 509, 94, 0), {}, "--temperature-c: 94 .* -46 to 93"),
        (("lpg", 360, 40, 0), {}, "critical temperature"),
        (("lpg", 509, 70, 4000), {}, "no CPL here"),
        (("lpg", 660, 20, 400), {}, "no CPL here"),
        (("lpg", 509, 20, 0), {"table": "1980"}, "--table: 1980 is not for the commodity lpg"),
        (("lpg", 509, 20, 0), {"atmospheric_kpa": 14.7}, "--atmospheric-kpa: 14.7 is not possible"),
        (("ethanol", 785, 20, 0), {}, "--density: 785 .* from 793.5 to"),
        (("ethanol", 800, 51, 0), {}, "--temperature-c"),
        (("aqueous", 1090, 20, 0), {}, "--k-per-c: missing"),
        (("refined", 840, 20, 0), {"k_per_c": 0.85}, "--k-per-c: 0.85 is not possible"),
        (("refined", 840, 20, 0), {"k_per_c": 8e-4, "table": "de-diesel"}, "--k-per-c: has no"),
        (("refined", 840, 20, 0), {"vapour_pressure_kpa": 50}, "--vapour-pressure-kpa: has no"),
        (("refined", 840, 20, 0), {"table": "de-disel"}, "Did you mean 'de-diesel'"),
        (("refined", 880, 20, 0), {"table": "us-biodiesel"}, "written for a base of 60F"),
        (("refined", 0.84, 20, 0), {"table": "de-diesel-54b"}, "--density"),
        (("refined", 1200, 20, 0), {"table_density_kg_m3": 836}, "--table-density: 836 is too far"),
    ],
)
def test_what_no_equation_covers_is_refused(inputs, more, message):
    with pytest.raises(InputError, match=message):
        volume_correction(*inputs, "15C", **more)


ON_PICO = """
import json
from caudal.metrology.products import liquid_of

found = [liquid_of(product, base).corrections(t_c, p_kpa) for product, base, t_c, p_kpa in CASES]
print(json.dumps([[int(each * 2.0**40) for each in pair] for pair in found]))
"""


@pytest.mark.pico
def test_the_pico_is_within_1_ppm_of_the_examples(pico):
    cases = [(product("lpg", g * WATER_KG_M3), "60F", celsius(f), 0.0) for g, f, _ in LPG_EXAMPLES]
    expected = [(ctl, 1) for _, _, ctl in LPG_EXAMPLES]
    cases += [
        (product("ethanol", 789.2350), "20C", 0.0, 0.0),
        (product("lpg", 509), "15C", 30.0, 2500.0),
    ]
    rig = {"base_temperature_f": None, "base_temperature_c": 15}
    expected += [(806.2151 / 789.2350, 1), liquid_for(cases[-1][0], rig).ctl_and_cpl(30, 2500)]
    found = json.loads(run_on_pico(f"CASES = {cases!r}\n{ON_PICO}"))
    errors = [
        abs((1 + less_one / 2**40) / true - 1)
        for pair, true_pair in zip(found, expected, strict=True)
        for less_one, true in zip(pair, true_pair, strict=True)
    ]
    print(f"worst: {1e6 * max(errors):.2f} ppm")
    assert max(errors) < 1e-6
