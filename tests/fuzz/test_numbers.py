"""A number is refused, or read as a separate reading gives it: the standard library's Decimal."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from caudal.link.typed import stored_text
from caudal.metrology.decimals import ratio
from caudal.refusal import Refused
from caudal_host.device import day_data
from caudal_host.words.errors import InputError
from caudal_host.words.typed import typed_number, typed_whole_number
from tests.fuzz.mutating import DICE, examples, number
from tests.rigs import running

# The definitions of NIST SP 811, by a reading's name and the unit typed after it.
_CONVERSIONS = {
    ("end_l", "L"): lambda litres: litres,
    ("end_l", "gal"): lambda gallons: gallons * 231 * Fraction("0.254") ** 3,
    ("end_l", "BBL"): lambda barrels: barrels * 42 * 231 * Fraction("0.254") ** 3,
    ("meter_c", "°F"): lambda degrees: (degrees - 32) / Fraction("1.8"),
    ("k_factor", "/m3"): lambda pulses: pulses / 1000,
    ("meter_kpa", "psi"): lambda psi: (
        psi * Fraction("0.45359237") * Fraction("9.80665") / Fraction("0.0254") ** 2 / 1000
    ),
}


def exactly(text):
    """Decimal also takes underscores, other scripts' digits, NaN and infinity."""
    try:
        assert text.isascii() and "_" not in text and Decimal(text).is_finite(), text
    except InvalidOperation:
        pytest.fail(f"{text!r} was taken as a number")
    return Fraction(Decimal(text))


@examples(60)
@given(DICE.map(number))
def test_at_a_flag(text):
    plain = text.strip().replace("−", "-").replace(",", ".")
    for read in (typed_number, typed_whole_number, lambda text: day_data.typed_number("K", text)):
        try:
            value = read(text)
        except InputError:
            continue
        assert not re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text), "it may be thousands"
        assert float(value) == float(exactly(plain))


@examples(60)
@given(DICE.map(number), st.sampled_from(list(_CONVERSIONS)))
def test_with_a_unit_at_the_console(text, key_and_unit):
    key, unit = key_and_unit
    try:
        stored = Fraction(*ratio(stored_text(f"{text} {unit}", key, "gal")))
    except (Refused, ValueError):
        return
    assert abs(stored - _CONVERSIONS[key, unit](exactly(text.strip()))) <= Fraction("0.5e-12")


@pytest.fixture(scope="module")
def board():
    with running("micropython") as rig:
        yield rig.link


@examples(0.9)
@given(DICE)
def test_on_micropython(board, dice):
    code = "from caudal.metrology.decimals import ratio\nfor each in %r:\n"
    code += " try: print('%%d/%%d' %% ratio(each.decode()))\n except ValueError: print('no')"
    texts = [number(dice)[:50] for _ in range(30)]
    answers = board.run(code % [text.encode() for text in texts]).split()
    for text, answer in zip(texts, answers, strict=True):
        assert answer == "no" or Fraction(answer) == exactly(text)
