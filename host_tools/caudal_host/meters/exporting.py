"""A rig file's meters as a sheet, which `importing` reads back to the same meters."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from caudal.metrology.units import as_typed, stored_unit
from caudal.storage.in_force import brief
from caudal.storage.sorted_lines import order
from caudal_host.files.rig_meters import all_meters
from caudal_host.meters.columns import COLUMNS, MEASURED, POINT, TWIN_UNITS, WATER
from caudal_host.tables.writer import cell, csv_text, kept_as_text

_ALWAYS = ("serial", "k_factor", *POINT)
_NUMBERS = frozenset(column.name for column in COLUMNS if column.is_numeric)


def sheet_text(settings: dict[str, Any], mark: str) -> str:
    """Each row is whole, so that the sheet can be sorted. A column of defaults is left out."""
    meters = all_meters(settings)
    rows = [row for serial in sorted(meters, key=order) for row in _rows(serial, meters[serial])]
    used = {name for row in rows for name in row}
    names = [column.name for column in COLUMNS if column.name in used or column.name in _ALWAYS]
    headings = {name: _in_typed_unit(name, rows, settings["rig"]["us_volume"]) for name in names}
    cells = [[_cell(name, row.get(name), mark) for name in names] for row in rows]
    return csv_text([list(headings.values()), *cells], mark)


def _in_typed_unit(name: str, rows: list[dict[str, Any]], us_volume: str | None) -> str:
    """Puts a column back into the unit in which it was all typed, and gives its heading."""
    if name not in MEASURED:
        return name
    start, stored = MEASURED[name]
    filled = [row for row in rows if row.get(name)]
    for symbol, unit in sorted(
        TWIN_UNITS.items(), key=lambda each: (us_volume or "gal") not in each[1]
    ):
        if filled and stored_unit(unit) == stored.removeprefix("pulses"):
            typed = [as_typed(row[name], unit) for row in filled]
            if all(typed):
                for row, text in zip(filled, typed, strict=True):
                    row[name] = text
                return f"{start} ({symbol})"
    return f"{start} ({stored})" if us_volume else name


def _rows(serial: str, meter: dict[str, Any]) -> Iterator[dict[str, Any]]:
    keys: dict[str, Any] = {"serial": serial} | brief(meter)
    water, factors = keys.pop("water", None), keys.pop("factors", {})
    factor = keys.pop("factor", None)
    if water:
        keys |= {name: water[key] for name, key in WATER.items()}
    if factor or not factors:
        yield keys | {"factor": factor}
    for product, points in factors.items():
        for flow_l_min, factor in [(None, points)] if isinstance(points, str) else points:
            yield keys | {"product": product, "flow_l_min": flow_l_min, "factor": factor}


def _cell(name: str, value: Any, mark: str) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "no"}[value]
    if name not in _NUMBERS and not (name == "limit" and value[0].isdigit()):
        return cell(kept_as_text(value), mark)
    number = Decimal(value)
    # With three decimals, the mark could be taken for a thousands separator.
    if number.as_tuple().exponent == -3:
        number = number.quantize(Decimal("0.0001"))
    return cell(number, mark)
