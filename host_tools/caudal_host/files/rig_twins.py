"""A rig file's keys in other units, such as `high_psi` for `high_kpa`. The rig never sees them.

A key always names its own unit, whatever `units` is. So no setting changes meaning with that key.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Self

from caudal.metrology import units

Keys = Sequence[str | int]

# By how the stored key ends: each other ending, with its unit. The first that fits counts.
_ENDINGS = {
    "k_factor": {"k_factor_per_gal": "/gal", "k_factor_per_bbl": "/bbl", "k_factor_per_m3": "/m³"},
    "factors": {"factors_gal_min": "gal/min", "factors_bbl_h": "bbl/h"},
    "_l_min": {"_gal_min": "gal/min", "_bbl_h": "bbl/h"},
    "_l": {"_gal": "gal", "_bbl": "bbl", "_in3": "in³"},
    "_per_c": {"_per_f": "/°F"},
    "_alpha": {"_alpha_per_f": "/°F"},
    "_c": {"_f": "°F"},
    "_kpa": {"_psi": "psi"},
    "_kpa_abs": {"_psi_abs": "psi"},
    "_mm": {"_in": "in"},
    "density_kg_m3": {"density_api": "°API"},
}
# The keys whose names have no unit, and names for them that have the stored one.
IN_FULL = {"k_factor": "k_factor_per_l", "factors": "factors_l_min"}
_DIFFERENCES = ("_gap_c", "_band_c", "_limit_c")


class Stored(float):
    """A converted number. Its `text` is what the rig stores, and tells what was typed."""

    text: str

    @classmethod
    def of(cls, text: str) -> Self:
        number = cls(text)
        number.text = text
        return number


def twins(section: Keys, key: str) -> dict[str, str]:
    """The other names of a stored key in a section such as ("master",), each with its unit."""
    # The master's b, c and d are per L/min and per °C, so nothing beside them may be otherwise.
    if key == "base_temperature_c" or tuple(section[::2]) == ("products", "factor"):
        return {}
    ending = next((each for each in _ENDINGS if key.endswith(each)), "")
    others, is_uncertainty = _ENDINGS.get(ending, {}), section[-1:] == ("uncertainty",)
    if ending == "_c" and (is_uncertainty or key.endswith(_DIFFERENCES)):
        others = {"_f": "Δ°F"}
    elif ending == "density_kg_m3" and section[:1] != ("products",):
        others = {} if is_uncertainty else {"density_lb_ft3": "lb/ft³"}
    return {key.removesuffix(ending) + other: unit for other, unit in others.items()}


def spellings(section: Keys, key: str) -> list[str]:
    """Every name that a file may give a stored key, its own first."""
    return [key, *filter(None, [IN_FULL.get(key)]), *twins(section, key)]


def shown_twin(section: Keys, key: str, us_volume: str | None) -> tuple[str, str] | None:
    """The name and unit that suit a rig's people, unless they are the stored ones."""
    others = twins(section, key) if us_volume else {}
    in_order = sorted(others.items(), key=lambda twin: str(us_volume) not in twin[1])
    return in_order[0] if in_order else None


def in_stored_keys(table: dict[str, Any], known: Sequence[str], section: Keys) -> dict[str, Any]:
    """One table's own keys. A second name for the same setting is left for the schema to refuse."""
    if table.keys() <= set(known):
        return table
    stored = {name: key for key in known for name in spellings(section, key) if name not in known}
    result = {}
    for name, value in table.items():
        key = stored.get(name, name)
        if key != name and (key in table or key in result):
            key = name
        unit = twins(section, key).get(name)
        result[key] = _each(key, value, lambda n, u=unit: stored_number(n, u)) if unit else value
    return result


def stored_number(typed: Any, unit: str) -> Any:
    """What is no number is left as it is."""
    try:
        return Stored.of(units.to_stored(str(typed).strip(), unit))
    except ValueError:
        return typed


def as_written(section: Keys, key: str, value: Any, us_volume: str | None) -> tuple[str, Any]:
    """A stored key and its value, in the unit in which all its numbers were typed."""
    others = twins(section, key)
    for name in sorted(others, key=lambda name: (us_volume or "gal") not in name):
        try:
            typed = _each(key, value, lambda n, u=others[name]: _typed_number(n, u))
        except LookupError:
            continue
        if has_numbers(key, value):
            return name, typed
    return IN_FULL.get(key, key) if us_volume and has_numbers(key, value) else key, value


def all_as_written(table: dict[str, Any], us_volume: str | None, section: Keys = ()) -> Any:
    """The same, for every key of a table and of those in it."""
    result = {}
    for key, value in table.items():
        is_named = section in (("meters",), ("products",))
        if isinstance(value, dict) and (is_named or key != "factors"):
            result[key] = all_as_written(value, us_volume, (*section, key))
        else:
            name, result[name] = as_written(section, key, value, us_volume)
    return result


def has_numbers(key: str, value: Any) -> bool:
    """Any that have a unit. A lone factor has none."""
    found: list[Any] = []
    _each(key, value, found.append)
    return bool(found)


def _typed_number(number: Any, unit: str) -> int | float:
    typed = units.as_typed(number.text, unit) if isinstance(number, Stored) else None
    if typed is None:
        raise LookupError(unit)
    return float(typed) if Decimal(typed).as_tuple().exponent else int(typed)


def _each(key: str, value: Any, change: Any) -> Any:
    """With each number that has the key's unit changed. Of a table of factors, the flows do."""

    def of_point(point: Any) -> Any:
        return [change(point[0]), *point[1:]] if isinstance(point, list) and point else point

    if key != "factors":
        return list(map(change, value)) if isinstance(value, list) else change(value)
    if not isinstance(value, dict):
        return value
    return {
        product: list(map(of_point, points)) if isinstance(points, list) else points
        for product, points in value.items()
    }
