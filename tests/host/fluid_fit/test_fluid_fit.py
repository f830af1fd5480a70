import copy
import json
import math
import random
from functools import cache

import pytest
from CoolProp import CoolProp

from caudal.metrology.orifice_meter import OrificeMeter
from caudal.storage.schema.orifice import is_usable_fit
from caudal_host.fluid_fit import fit_fluid
from caudal_host.fluid_fit.substance import Substance, dilute_viscosity_pa_s
from caudal_host.words.errors import InputError
from tests.orifice_cases import NATURAL_GAS, Case, section

GAS_NAME = "Methane[0.9]&Ethane[0.06]&Propane[0.02]&Nitrogen[0.01]&CO2[0.01]"


def rig_section(fluid, high_kpa=1000, **changes):
    pressure = {"low_kpa_abs": "0", "high_kpa_abs": str(high_kpa)}
    return section(**{"fluid": fluid, "pressure": pressure} | changes)


@cache
def fitted(fluid, high_kpa=1000):
    table = rig_section(NATURAL_GAS if fluid == "gas" else fluid, high_kpa)
    fit = fit_fluid(table, 15.0)
    return fit, table | {"properties": json.loads(json.dumps(fit.properties))}


def meter_at(fluid, kpa, celsius, high_kpa=1000):
    meter = OrificeMeter(fitted(fluid, high_kpa)[1])
    meter.update(20.0, kpa, celsius)
    return meter


def coolprop(key, kpa, celsius, name):
    phase = "P|supercritical_gas" if "&" in name else "P"
    return CoolProp.PropsSI(key, phase, kpa * 1000, "T", celsius + 273.15, name)


def saturated(key, kpa):
    return CoolProp.PropsSI(key, "P", kpa * 1000, "Q", 1, "Water")


@pytest.mark.parametrize(
    ("fluid", "high_kpa", "name", "celsius"),
    [
        ("steam", 1000, "Water", (None, 640)),
        ("steam", 10000, "Water", (None, 640)),
        ("water", 1600, "Water", (2, 90)),
        ("air", 1000, "Air", (-25, 190)),
        ("gas", 10000, GAS_NAME, (-18, 78)),
        ("carbon dioxide", 2500, "CO2", (-8, 190)),
    ],
)
def test_a_wandering_state_stays_within_the_stated_error(fluid, high_kpa, name, celsius):
    fit, table = fitted(fluid, high_kpa)
    assert fit.density_error_pct < 0.01
    assert len(json.dumps(fit.properties)) < 2500
    assert is_usable_fit(table["properties"])
    meter, draw = OrificeMeter(table), random.Random(1)
    for _ in range(25):
        kpa = draw.uniform(0.1, 0.97) * high_kpa
        low_c = celsius[0] or saturated("T", 1.03 * kpa) - 273.15 + 1
        t = low_c + (celsius[1] - low_c) * draw.random() ** 3
        for _ in range(5):
            kpa, t = kpa * draw.uniform(0.996, 1.004), t + draw.uniform(-0.2, 0.2)
            meter.update(10.0, kpa, t)
            density = coolprop("D", kpa, t, name)
            assert meter.density_kg_m3 == pytest.approx(density, rel=fit.density_error_pct / 100)
            assert meter.alarms == ()
        kappa = fluid != "water" and coolprop("isentropic_expansion_coefficient", kpa, t, name)
        case = Case("D", 202.21, 141.28, 10.0, kpa, density, coolprop("V", kpa, t, name), kappa)
        assert meter.mass_flow_kg_s == pytest.approx(case.peer(t - 19.85)[0], rel=7e-5)


def test_the_steam_examples_density():
    assert meter_at("steam", 400, 419.85).density_kg_m3 == pytest.approx(1.2567, rel=1e-3)
    assert "5 to 1020 kPa abs, saturation to 650 °C" in fitted("steam")[0].description


@pytest.mark.parametrize("celsius", [143.5, 100, 20, -40])
def test_steam_at_or_under_saturation_is_taken_as_dry_saturated(celsius):
    meter = meter_at("steam", 400, celsius)
    assert meter.alarms == ("steam_saturated",)
    assert meter.density_kg_m3 == pytest.approx(saturated("D", 400), rel=1e-4)
    meter.update(20.0, 400, 143.7)
    assert meter.alarms == ()


@pytest.mark.parametrize("high_kpa", [1000, 16000])
def test_saturated_steam_needs_no_thermometer(high_kpa):
    table = rig_section("saturated steam", high_kpa, temperature=None)
    meter = OrificeMeter(table | {"properties": fit_fluid(table, 15.0).properties})
    for step in range(900):
        kpa = high_kpa * 0.997**step
        meter.update(5.0, kpa, None)
        assert meter.density_kg_m3 == pytest.approx(saturated("D", kpa), rel=1e-4)
        assert meter.temperature_c == pytest.approx(saturated("T", kpa) - 273.15, abs=0.01)
        assert meter.alarms == ()


@pytest.mark.parametrize(
    ("fluid", "high_kpa", "kpa", "celsius", "name", "within"),
    [
        ("steam", 1000, 1100, 400, "Water", 0.002),
        ("steam", 1000, 400, 700, "Water", 0.002),
        ("air", 1000, 500, -50, "Air", 0.005),
        ("water", 1600, 2000, 20, "Water", 0.001),
    ],
)
def test_outside_the_fit_it_alarms_and_stays_close(fluid, high_kpa, kpa, celsius, name, within):
    meter = meter_at(fluid, kpa, celsius, high_kpa)
    assert meter.alarms == ("fluid_outside_fit",)
    assert meter.density_kg_m3 == pytest.approx(coolprop("D", kpa, celsius, name), rel=within)


def test_boiling_water_and_condensing_gas_are_outside_the_fit():
    assert meter_at("water", 101.325, 99.9, 1600).alarms == ()
    assert meter_at("water", 101.325, 100.1, 1600).alarms == ("fluid_outside_fit",)
    # CO2 condenses at −19.5 °C under 2 MPa.
    assert meter_at("carbon dioxide", 2000, -19, 2500).alarms == ()
    assert meter_at("carbon dioxide", 2000, -20, 2500).alarms == ("fluid_outside_fit",)


@pytest.mark.parametrize(("fluid", "high_kpa"), [("steam", 1000), ("water", 1600), ("gas", 10000)])
def test_no_state_raises(fluid, high_kpa):
    meter = OrificeMeter(fitted(fluid, high_kpa)[1])
    odd = [math.nan, math.inf, -1e30, -272.9, 0, 0.002, 1, 300, 1999, 9e5, None]
    for kpa in odd:
        for celsius in odd:
            meter.update(20.0, kpa, celsius)
            assert 0 <= meter.mass_flow_kg_s < math.inf
            assert meter.mass_flow_kg_s or meter.alarms
            assert (meter.uncertainty_pct() or 1) > 0


def test_only_a_gas_at_base_conditions_has_a_base_density():
    assert meter_at("air", 500, 20).base_density_kg_m3 == pytest.approx(1.225, abs=1e-3)  # ISA
    gas = meter_at("gas", 500, 20, 10000).base_density_kg_m3
    assert gas == pytest.approx(coolprop("D", 101.325, 15, GAS_NAME), rel=1e-6)
    assert meter_at("steam", 500, 300).base_density_kg_m3 is None
    assert meter_at("water", 500, 20, 1600).base_density_kg_m3 is None


def test_live_uncertainty_carries_the_transmitters_into_the_density():
    table = fitted("air")[1]
    exact = table | {"uncertainty": table["uncertainty"] | {"pressure_pct": 0, "temperature_c": 0}}
    meters = OrificeMeter(table), OrificeMeter(exact)
    for meter in meters:
        meter.update(20.0, 200.0, 26.85)
    added = math.sqrt(meters[0].uncertainty_pct() ** 2 - meters[1].uncertainty_pct() ** 2)
    assert added == pytest.approx(math.hypot(0.25, 100 * 0.5 / 300) / 2, rel=0.005)  # ideal gas


@pytest.mark.parametrize(
    ("changes", "covered"),
    [
        ({"pressure": {"low_kpa": "0", "high_kpa": "1000", "fixed_kpa": None}}, "81.325 to 1121"),
        ({"pressure": {"fixed_kpa_abs": "500"}, "temperature": {"fixed_c": "20"}}, "19 °C to 21"),
        ({"range": {"pressure_kpa_abs": ["200", "300"], "temperature_c": None}}, "200 to 300 kPa"),
    ],
)
def test_the_range_follows_the_rig_file(changes, covered):
    assert covered in fit_fluid(rig_section("Aire", **changes), 15.0).description


def test_fixed_properties_need_no_fit():
    fit = fit_fluid(section(), 15.0)
    assert (fit.properties, fit.density_error_pct) == (None, 0)


def cold(low_c, high_c):
    return {"range": {"pressure_kpa_abs": None, "temperature_c": [str(low_c), str(high_c)]}}


@pytest.mark.parametrize(
    ("fluid", "high_kpa", "changes", "message"),
    [
        ("stean", 1000, {}, "Did you mean 'steam'"),
        ("natural gas", 1000, {}, "by its composition"),
        ({"methane": "0.9", "etane": "0.1"}, 1000, {}, "Did you mean 'et"),
        ({"methane": "0.9", "ethane": "0.06"}, 1000, {}, "sums to 0.96"),
        ({"methane": "0.5", "CH4": "0.5"}, 1000, {}, "given twice"),
        ({"methane": "1.1", "ethane": "-0.1"}, 1000, {}, "negative"),
        (NATURAL_GAS, 10000, cold(-70, 20), "may condense"),
        ("water", 1000, cold(300, 400), 'say fluid = "steam"'),
        ("steam", 1000, cold(5, 20), 'say fluid = "water"'),
        ("water", 1000, cold(-20, 20), "from 0.01 to"),
        ("steam", 1000, {"temperature": None}, "orifice.temperature"),
        ("CO2", 10000, {}, "critical point"),
        ("steam", 20000, {}, "Narrow it"),
        ("acetone", 1000, {}, "no viscosity"),
    ],
)
def test_refusals_name_the_mend(fluid, high_kpa, changes, message):
    with pytest.raises(InputError, match=message):
        fit_fluid(rig_section(fluid, high_kpa, **changes), 15.0)


def test_the_dew_search_agrees_with_coolprops_phase_envelope():
    state = CoolProp.AbstractState("HEOS", "Methane&Ethane&Propane&Nitrogen&CO2")
    state.set_mole_fractions([0.9, 0.06, 0.02, 0.01, 0.01])
    state.build_phase_envelope("")
    warmest_c = max(state.get_phase_envelope_data().T) - 273.15
    assert Substance(NATURAL_GAS).warmest_dew_c(10000) == pytest.approx(warmest_c, abs=1.5)


def test_a_gas_without_a_viscosity_model_gets_an_estimate_and_says_so():
    assert "viscosity is an estimate" in fitted("carbon monoxide")[0].description
    for name in ("Nitrogen", "Ethane", "CO2"):
        estimate = dilute_viscosity_pa_s(CoolProp.AbstractState("HEOS", name), 300)
        assert estimate == pytest.approx(coolprop("V", 100, 26.85, name), rel=0.03)


@pytest.mark.parametrize(
    "damage",
    [
        lambda fit: fit.pop("axis"),
        lambda fit: fit["surfaces"].pop(),
        lambda fit: fit["surfaces"][0].append([]),
        lambda fit: fit["surfaces"][1][4].append("x"),
        lambda fit: fit["range"].reverse(),
        lambda fit: fit.update(window=["0", "0"]),
        lambda fit: fit.update(phase="plasma"),
        lambda fit: fit.clear(),
    ],
)
def test_the_rig_refuses_a_damaged_fit(damage):
    properties = copy.deepcopy(fitted("steam")[0].properties)
    damage(properties)
    assert not is_usable_fit(properties)
