"""A number with its unit, as the console takes it: "12546.3 gal".

On a rig with US units the unit is required. A person would mean gallons by a bare number, and a
script that was written for a metric rig would mean litres.
"""

from caudal.metrology.decimals import ratio
from caudal.metrology.units import stored_unit, to_stored, us_unit
from caudal.refusal import Refused

# By how a reading's name ends.
_UNITS = (
    ("_l", "L"),
    ("_volume", "L"),
    ("_c", "°C"),
    ("thermometer", "°C"),
    ("_kpa", "kPa"),
    ("_kg_m3", "kg/m³"),
    ("k_factor", "/L"),
)


def _ascii(unit: str) -> str:
    return unit.replace("°", "").replace("³", "3")


def stored_text(text: str, key: str, us_volume: "str | None") -> str:
    """As it is, if `key` names nothing with a unit."""
    stored = "".join([unit for ending, unit in _UNITS if key.endswith(ending)])
    if not stored or key == "empty_l":
        return text
    number, _, given = text.strip().partition(" ")
    given = _ascii(given.strip()).lower()
    if given == _ascii(stored).lower() or not (given or us_volume):
        return number
    try:
        ratio(number)
        for unit in (us_unit(stored, "gal"), us_unit(stored, "bbl"), "/m³"):
            if given == _ascii(unit).lower() and stored_unit(unit) == stored:
                return to_stored(number, unit)
    except ValueError as error:
        raise Refused("bad_reading", str(error))
    usual = number, _ascii(us_unit(stored, us_volume or "gal")), number, _ascii(stored)
    raise Refused("bad_reading", 'give the number with its unit, as "%s %s" or "%s %s"' % usual)
