"""Dates as people and spreadsheets write them. The whole column decides what 03/04/2005 means."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from caudal_host.tables.doubts import Choice
from caudal_host.tables.model import CellError, DateOrder, Heading, Stated
from caudal_host.tables.units import squeezed, words
from caudal_host.words.messages import tr

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
} | {"set": 9, "setiembre": 9}
_TIME_OF_DAY = re.compile(
    r"(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_SPREADSHEET_DAYS = range(25569, 73051)  # 1970 to 2099
_YEARS = range(1900, 2200)


def read_dates(
    heading: Heading, cells: Iterable[object], order: DateOrder | None
) -> dict[object, date]:
    """Each distinct cell's date."""
    name = heading.column.name
    readings = {cell: _readings(cell) for cell in cells}
    witnesses: dict[DateOrder, object] = {}
    for cell, dates in readings.items():
        if not dates:
            problem = tr("'{cell}' is not a date. Write it like 2024-03-31.", cell=str(cell)[:80])
            raise CellError(name, cell, problem)
        if len(dates) == 1:
            witnesses.setdefault(next(iter(dates)), cell)
    if len(witnesses) == 2:
        first, second = witnesses.values()
        problem = tr(
            "'{second}' and '{first}' have day and month in opposite orders. Correct one.",
            first=str(first),
            second=str(second),
        )
        raise CellError(name, second, problem)
    if witnesses:
        _refuse_half_converted(name, readings, next(iter(witnesses.values())))
    order = order or next(iter(witnesses), None) or _order_in(heading.text)
    for cell, dates in readings.items():
        if order is not None and order not in dates:
            problem = tr(
                "'{cell}' is not a date in the order {order}. Check it, and --date-order.",
                cell=str(cell),
                order=order,
            )
            raise CellError(name, cell, problem)
        if order is None and dates["dmy"] != dates["mdy"]:
            question = tr(
                "'{cell}' may be {dmy} or {mdy}, and no other date says which.",
                cell=str(cell),
                dmy=str(dates["dmy"]),
                mdy=str(dates["mdy"]),
            )
            choices = [Choice("dmy", tr("day first")), Choice("mdy", tr("month first"))]
            raise CellError(name, cell, question, "--date-order", choices)
    return {cell: dates[order or "dmy"] for cell, dates in readings.items()}


def _order_in(heading: str) -> DateOrder | None:
    text = squeezed(heading)
    return "dmy" if "ddmm" in text else "mdy" if "mmdd" in text else None


def _refuse_half_converted(name: str, cells: Iterable[object], left_as_text: object) -> None:
    """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest."""
    converted = [cell for cell in cells if isinstance(cell, date)]
    if any(day.day != day.month for day in converted) and all(day.day <= 12 for day in converted):
        raise CellError(
            name,
            left_as_text,
            tr(
                "'{cell}' is text among dates that all fall on days 1 to 12, so the spreadsheet "
                "may have swapped their days and months. Check them, and retype this one.",
                cell=str(left_as_text),
            ),
        )


def _readings(cell: object) -> dict[DateOrder, date]:
    """The date under each order in which the cell is one."""
    if isinstance(cell, Stated):
        cell = cell.cell
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        return dict.fromkeys(_ORDERS, day) if day.year in _YEARS else {}
    text = _TIME_OF_DAY.sub("", str(cell))
    if serial := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        days = int(serial[1])
        day = _SPREADSHEET_DAY_ZERO + timedelta(days)
        return dict.fromkeys(_ORDERS, day) if days in _SPREADSHEET_DAYS else {}
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text)
    parts = compact.groups() if compact else words(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        layouts = [(first, second, third)] * 2
    elif first in _MONTHS:
        layouts = [(third, first, second)] * 2
    elif second in _MONTHS:
        layouts = [(third, second, first)] * 2
    else:
        layouts = [(third, second, first), (third, first, second)]
    dates = zip(_ORDERS, (_date(*layout) for layout in layouts), strict=True)
    return {order: found for order, found in dates if found}


def _date(year: str, month: str, day: str) -> date | None:
    try:
        full_year = datetime.strptime(year, "%y").year if len(year) == 2 else int(year)
        found = date(full_year, _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if found.year in _YEARS else None
