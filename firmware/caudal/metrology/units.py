"""US customary units, to and from the metric ones that are stored. No digit passes through a float.

A typed number is stored to twelve places, and then one 0 for each place that was typed: 100.0 gal
is "378.5411784000000" L. From that text alone, `as_typed` gives back the very digits.
"""

from caudal.metrology.decimals import PARTS, divide, ratio, to_text

# A line for each unit: the stored unit, the exact size in it as a quotient, and how many more
# decimal places it needs than the stored one. Δ marks a difference. °API is a reciprocal scale,
# with water at 60 °F weighing 999.016 kg/m³ (API MPMS 11.1).
_UNITS = """
gal L 3.785411784 1 0
bbl L 158.987294928 1 2
in³ L 0.016387064 1 0
gal/min L/min 3.785411784 1 0
bbl/h L/min 158.987294928 60 0
/gal /L 1 3.785411784 0
/bbl /L 1 158.987294928 0
/m³ /L 1 1000 0
°F °C 5 9 0
Δ°F Δ°C 5 9 0
/°F /°C 9 5 0
psi kPa 44.482216152605 6.4516 1
°API kg/m³ 141360.764 1 0
lb kg 0.45359237 1 0
lb/s kg/s 0.45359237 1 0
lb/ft³ kg/m³ 0.45359237 0.028316846592 1
ft³ m³ 0.028316846592 1 0
in mm 25.4 1 2
"""
_API_OFFSET = 1315  # in tenths
_MOST_TYPED_PLACES = 9


def _row(unit: str) -> "list[str]":
    at = _UNITS.index("\n%s " % unit) + 1
    return _UNITS[at : _UNITS.index("\n", at)].split()


def _size(unit: str) -> "tuple[int, int]":
    over, under = (ratio(each) for each in _row(unit)[2:4])
    return over[0] * under[1], over[1] * under[0]


def stored_unit(unit: str) -> "str | None":
    """None for a unit that is not one of these."""
    return _row(unit)[1] if "\n%s " % unit in _UNITS and " " not in unit else None


def us_unit(stored: str, us_volume: str) -> str:
    """What a rig that counts in "gal" or "bbl" shows for a stored unit."""
    at = _UNITS.find(" %s " % stored)
    if at < 0:
        return stored
    if us_volume == "bbl" and "L" in stored:  # each stands after the gallon's
        at = _UNITS.index(" %s " % stored, at + 1)
    return _UNITS[_UNITS.rfind("\n", 0, at) + 1 : at]


def more_places(unit: str) -> int:
    return int(_row(unit)[4])


def to_stored(typed: str, unit: str) -> str:
    """ValueError if it is no number, or no gravity."""
    value, per = ratio(typed)
    over, under = _size(unit)
    places = min(len(str(per)) - 1, _MOST_TYPED_PLACES)
    if unit == "°API":
        value, per = 10 * per, 10 * value + _API_OFFSET * per
        if per <= 0:
            raise ValueError("%s is no API gravity" % typed)
    elif unit == "°F":
        value -= 32 * per
    return to_text(divide(value * over * PARTS, per * under) * 10**places, 12 + places)


def from_stored(stored: str, unit: str) -> "tuple[int, int]":
    """As an exact numerator and denominator. A density must be above zero."""
    value, per = ratio(stored)
    over, under = _size(unit)
    if unit == "°API":
        return 10 * over * per - _API_OFFSET * under * value, 10 * under * value
    return value * under + (32 * per * over if unit == "°F" else 0), per * over


def rounded(stored: str, unit: str, places: int) -> str:
    value, per = from_stored(stored, unit)
    return to_text(divide(value * 10**places, per), places)


def proposed_k(stored: str, unit: str) -> str:
    """To six figures, since the stored one is itself rounded to seven."""
    return _significant(stored, unit, 6)


def _significant(stored: str, unit: str, digits: int) -> str:
    value, per = from_stored(stored, unit)
    return rounded(stored, unit, max(0, digits + 12 - len(str(value * PARTS // per))))


def as_typed(stored: str, unit: str) -> "str | None":
    """None if `to_stored` did not make this text, of a number in this unit."""
    places = len(stored.partition(".")[2]) - 12
    if not 0 <= places <= _MOST_TYPED_PLACES or (unit == "°API" and float(stored) <= 0):
        return None
    typed = rounded(stored, unit, places)
    return typed if to_stored(typed, unit) == stored else None


def as_given(stored: str, unit: str) -> str:
    """A setting or a reading: as it was typed, or else with the digits that it had."""
    typed = as_typed(stored, unit)
    if typed:
        return typed
    if unit[0] == "/":  # a K of 10 is exact, and every volume is worked from it
        text = _significant(stored, unit, 7)
    else:
        places = len(str(ratio(stored)[1])) - 1
        text = rounded(stored, unit, min(places + 2, 4) + more_places(unit))
    return text.rstrip("0").rstrip(".") if "." in text else text
