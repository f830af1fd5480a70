"""Decimals, the factor plane, the thermometer's equation and the totaliser."""

from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from caudal.metrology import rtd
from caudal.metrology.decimals import ratio, scaled, to_text
from caudal.metrology.factor import MeterFactor
from caudal.metrology.totals import Totaliser
from caudal_host.sim.plant.truth import platinum_ohm

PLANE = {"a": "0.9975", "b": "1.06e-6", "c": "8.22e-5"}


@given(st.floats(-1e15, 1e15))
def test_decimal_text_is_read_as_fractions_reads_it(number):
    assert Fraction(*ratio(repr(number))) == Fraction(repr(number))


@given(st.text("0123456789+-.eE_ ,n²٣", max_size=8))
def test_any_text_is_read_rightly_or_refused(text):
    try:
        value = Fraction(*ratio(text))
    except ValueError:
        return
    assert text.isascii()
    assert value == Fraction(Decimal(text))


@given(st.decimals(-1000, 1000, places=3), st.integers(0, 2))
def test_rounding_is_half_to_even_as_decimal_does_it(number, places):
    expected = number.quantize(Decimal(10) ** -places, ROUND_HALF_EVEN)
    assert Decimal(to_text(scaled(str(number), places), places)) == expected


def test_the_published_factor_of_meter_1_on_diesel():
    assert 1 + MeterFactor(PLANE).less_one(2200, 25) == pytest.approx(1.001887, abs=1e-12)


def test_the_form_through_a_reference_point_is_the_same_plane():
    point = {**PLANE, "a": None, "f0": "1.001887", "q0_l_min": "2200", "t0_c": "25"}
    expected = 0.9975 + 1.06e-6 * 1300 + 8.22e-5 * 7
    assert 1 + MeterFactor(point).less_one(1300, 7) == pytest.approx(expected, abs=1e-12)


def test_the_cross_term():
    plane = MeterFactor({**PLANE, "d": "2e-9"})
    assert 1 + plane.less_one(2200, 25) == pytest.approx(1.001887 + 2e-9 * 2200 * 25, abs=1e-12)


def test_flow_is_held_at_the_edge_and_temperature_extrapolates():
    plane = MeterFactor({**PLANE, "flow_l_min": ["1000", "3000"], "temperature_c": ["0", "40"]})
    assert 1 + plane.less_one(50, 60) == pytest.approx(0.9975 + 1.06e-3 + 8.22e-5 * 60)
    assert 1 + plane.less_one(9000, -5) == pytest.approx(0.9975 + 3.18e-3 - 8.22e-5 * 5)
    assert [plane.covers_temperature(t) for t in (-0.1, 0, 40, 40.1)] == [False, True, True, False]


@pytest.mark.parametrize(("ohm", "t_c"), [(80.31, -50), (107.79, 20), (138.51, 100), (175.86, 200)])
def test_the_iec_60751_table(ohm, t_c):
    assert rtd.temperature_c(ohm / 100 - 1) == pytest.approx(t_c, abs=0.014)  # its last digit


@given(st.floats(-200, 850))
def test_the_thermometers_equation_is_inverted_exactly(t_c):
    assert rtd.temperature_c(platinum_ohm(t_c) / 100 - 1) == pytest.approx(t_c, abs=1e-7)


@given(st.lists(st.integers(0, 10_000), max_size=50))
def test_indicated_volume_carries_its_remainder(cycles):
    totaliser = Totaliser("33.333333", 0)
    total_pl = sum(totaliser.additions(pulses, 0.0, 0.0)[1] for pulses in cycles)
    assert total_pl == int(sum(cycles) / Fraction("33.333333") * 10**12)


@pytest.mark.parametrize("text", ["1" * 40, "-1e+100", "+.5e-3", "5e1"])
def test_the_longest_decimals(text):
    assert Fraction(*ratio(text)) == Fraction(text)


@pytest.mark.parametrize("text", ["1" * 41, "1e1000", "1_0", " 1", "1e 1", "1e", "-"])
def test_what_python_would_take_and_a_rig_does_not(text):
    with pytest.raises(ValueError, match="is not a decimal number"):
        ratio(text)


def test_a_tie_goes_to_the_even_neighbour():
    assert [scaled(each, 0) for each in ("0.5", "1.5", "2.5", "-2.5")] == [0, 2, 2, -2]


def test_three_thirds_of_a_litre_are_one():
    totaliser = Totaliser("3", 0)
    added_pl = [totaliser.additions(1, 0.0, 0.0)[1] for _ in range(3)]
    assert added_pl == [333_333_333_333, 333_333_333_333, 333_333_333_334]


@pytest.mark.parametrize("t_c", [-200, -54, -49.9])
def test_the_thermometers_worst_cases_for_newtons_method(t_c):
    assert rtd.temperature_c(platinum_ohm(t_c) / 100 - 1) == pytest.approx(t_c, abs=1e-12)


def test_the_cross_term_about_a_reference_point():
    point = {**PLANE, "a": None, "f0": "1.002", "q0_l_min": "2200", "t0_c": "25", "d": "2e-9"}
    expected = 1.002 + 1.06e-6 * -900 + 8.22e-5 * -18 + 2e-9 * -900 * -18
    assert 1 + MeterFactor(point).less_one(1300, 7) == pytest.approx(expected, abs=1e-12)
