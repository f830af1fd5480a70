"""From cells to values. The file as a whole settles the decimal mark and the order of dates."""

import unicodedata
from collections.abc import Mapping
from typing import Any

from caudal_host.tables.dates import read_dates
from caudal_host.tables.model import (
    CellError,
    Heading,
    ReadOptions,
    as_text,
)
from caudal_host.tables.numbers import NumberColumn, settle_mark
from caudal_host.words.messages import tr


def convert(
    headings: list[Heading],
    cells: dict[str, list[Any]],
    delimiter: str | None,
    options: ReadOptions,
) -> dict[str, Mapping[object, Any]]:
    """For each column, the value of each distinct cell that is not empty."""
    values: dict[str, Mapping[object, Any]] = {}
    numbers: dict[str, NumberColumn] = {}
    for heading in headings:
        column = heading.column
        distinct = dict.fromkeys(cells[column.name])
        if "" in distinct and not column.blank_ok:
            problem = tr("empty, or a formula with no value. Fill it in, or start the row with #.")
            raise CellError(column.name, "", problem)
        distinct.pop("", None)
        if column.is_numeric:
            numbers[column.name] = NumberColumn(heading, distinct)
        elif column.kind == "date":
            values[column.name] = read_dates(heading, distinct, options.date_order)
        else:
            values[column.name] = {c: unicodedata.normalize("NFC", as_text(c)) for c in distinct}
    mark = options.decimal or settle_mark(numbers, delimiter)
    return values | {name: column.values(mark) for name, column in numbers.items()}
