"""A decimal comma is taken everywhere, and nothing that may be read two ways is."""

import pytest

from caudal_host.words.errors import InputError
from caudal_host.words.typed import typed_number

ORIFICE = "calc orifice --pipe-mm 102.3 --bore-mm 51.1 --taps D --dp-kpa 2.5e1 --density 998.2"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("25,5", 25.5),
        ("−0,125", -0.125),
        ("1,0032", 1.0032),
        ("1500,125", 1500.125),
        ("1,06e-6", 1.06e-6),
        ("1.500", 1.5),
    ],
)
def test_what_can_mean_one_thing_is_read(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["1,500", "-12,000", "1.500,5", "1,500.5", "1,500,000", "1 500"])
def test_what_may_hold_thousands_is_refused(text):
    with pytest.raises(InputError, match=text):
        typed_number(text)


@pytest.mark.parametrize("text", ["1_5", "nan", "-inf", "1e999"])
def test_what_only_python_takes_for_a_number_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        typed_number(text)


def test_flags_take_a_comma_also_in_pairs(caudal):
    line = f"{ORIFICE} --viscosity 0.001 --beta-limits 0.55 0.7 --json"
    with_points = caudal(*line.split()).json
    assert with_points["alarms"]
    assert caudal(*line.replace(".", ",").split()).json == with_points


@pytest.mark.parametrize("number", ["1.000", "1,000"])
def test_a_whole_number_takes_no_separator(caudal, number):
    outcome = caudal("withdraw", number, "--reason", "mistaken")
    assert (outcome.status, "Write digits alone" in outcome.err) == (2, True)
