"""Expected values are scipy's constants, or worked by hand from the definitions."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants

from caudal.metrology import units

SIZES = {
    "gal": constants.gallon * 1000,
    "bbl": constants.barrel * 1000,
    "in³": constants.inch**3 * 1000,
    "gal/min": constants.gallon * 1000,
    "bbl/h": constants.barrel * 1000 / 60,
    "/gal": 1 / (constants.gallon * 1000),
    "/bbl": 1 / (constants.barrel * 1000),
    "/m³": 0.001,
    "Δ°F": constants.degree_Fahrenheit,
    "/°F": 1 / constants.degree_Fahrenheit,
    "psi": constants.psi / 1000,
    "lb": constants.pound,
    "lb/s": constants.pound,
    "lb/ft³": constants.pound / constants.foot**3,
    "ft³": constants.foot**3,
    "in": constants.inch * 1000,
}


@pytest.mark.parametrize("unit", SIZES)
def test_each_unit_has_its_size(unit):
    assert float(units.to_stored("1000000", unit)) == pytest.approx(1e6 * SIZES[unit], rel=1e-14)


@pytest.mark.parametrize(
    ("typed", "unit", "stored"),
    [
        ("-40", "°F", "-40.000000000000"),
        ("60.0", "°F", "15.5555555555560"),
        ("10", "°API", "999.016000000000"),
        ("38.5", "°API", "831.5339058823530"),  # 141.5/170 of 999.016
        ("999999999.999", "gal", "3785411783.996214588216000"),  # to the last picolitre
    ],
)
def test_what_is_stored(typed, unit, stored):
    assert units.to_stored(typed, unit) == stored


@given(st.sampled_from([*SIZES, "°F", "°API"]), st.integers(-1300, 10**9), st.integers(1, 4))
def test_what_was_typed_comes_back_to_the_digit(unit, count, places):
    count = count % 3000 if unit == "°API" else count
    typed = f"{Decimal(count).scaleb(-places):f}"
    assert units.as_typed(units.to_stored(typed, unit), unit) == typed


def test_a_number_typed_in_another_unit_is_converted_with_its_digits():
    assert units.as_typed("2000", "gal") is None
    assert units.as_typed(units.to_stored("100.0", "gal"), "bbl") is None
    assert units.as_given("2000", "gal") == "528.34"
    assert units.as_given("20", "°F") == "68"
    assert units.as_given("10", "/gal") == "37.85412"
    assert units.as_given("0", "psi") == "0"
    assert units.proposed_k("52.81234", "/gal") == "199.916"


def test_a_rig_in_barrels_has_its_flows_and_k_in_barrels_too():
    stored = ("L", "L/min", "/L", "°C", "kg/m³", "m³", "%")
    assert [units.us_unit(each, "bbl") for each in stored] == (
        ["bbl", "bbl/h", "/bbl", "°F", "°API", "ft³", "%"]
    )
    assert [units.us_unit(each, "gal") for each in stored[:3]] == ["gal", "gal/min", "/gal"]


@pytest.mark.parametrize(
    ("typed", "unit"), [("100", "gal"), ("0.123456789", "psi"), ("38.5", "°API"), ("-40", "°F")]
)
def test_from_none_to_nine_typed_places_come_back(typed, unit):
    assert units.as_typed(units.to_stored(typed, unit), unit) == typed


def test_further_places_are_not_marked():
    assert units.to_stored("1.0000000000", "in") == "25.4" + "0" * 20


def test_no_density_has_a_gravity_of_minus_131_5():
    assert float(units.to_stored("-131.4", "°API")) == pytest.approx(141.5 * 999.016 / 0.1)
    with pytest.raises(ValueError, match="no API gravity"):
        units.to_stored("-131.5", "°API")
    assert units.as_typed("0.000000000000", "°API") is None


def test_a_small_unit_gets_more_places_up_to_a_limit():
    assert units.as_given("2000", "bbl") == "12.5796"
    assert units.as_given("1000.001", "gal") == "264.1723"
    assert units.proposed_k("100000", "/bbl") == "15898729"


def test_the_unit_that_each_is_stored_in():
    found = [units.stored_unit(each) for each in ("gal", "psi", "kPa", "gal L")]
    assert found == ["L", "kPa", None, None]


def test_a_conversion_is_exact():
    assert units.rounded("25.4", "in", 9) == "1.000000000"
