"""Numbers with either decimal mark. The file as a whole decides what `1.500` means."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from caudal_host.tables.doubts import Choice
from caudal_host.tables.model import CellError, DecimalMark, Heading, Stated
from caudal_host.tables.units import squeezed, unit_like, unit_named
from caudal_host.words.messages import tr


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{grouping} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    fraction = rf"[{mark}](?:\d{{3}}(?: \d{{3}})* \d{{1,3}}|\d*)"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,2}})?"
    return re.compile(rf"[+-]?(?:{plain}|(?:{grouped}|\d+)(?:{fraction})?)", re.ASCII)


_MARKS: dict[DecimalMark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "point": (_pattern(".", ","), str.maketrans("", "", ", '’")),
    "comma": (_pattern(",", "."), str.maketrans(",", ".", ". '’")),
}
_TYPOGRAPHY = str.maketrans("−–", "--")
WITH_UNIT = re.compile(r"(.*?\d) ?([^\d\s.,'’eE+-].*)")
_LONGEST_NUMBER = 40


def looks_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        return len(cell) <= _LONGEST_NUMBER and any(p.fullmatch(cell) for p, _ in _MARKS.values())
    return isinstance(cell, int | float)


class NumberColumn:
    """The distinct cells of one column, each with its value under either decimal mark."""

    def __init__(self, heading: Heading, cells: Iterable[object]) -> None:
        self._column = column = heading.column
        self._wanted = unit_named(column.unit) if column.unit else None
        self._limits = column.limits or (-math.inf, math.inf)
        self._unit = heading.unit or self._wanted
        self._readings = {cell: self._read(cell) for cell in cells}
        # For each mark, the first cell that makes sense with that mark alone.
        self.witnesses: dict[DecimalMark, object] = {}
        for cell, readings in self._readings.items():
            possible = [mark for mark, value in readings.items() if self._is_possible(value)]
            if len(possible) == 1:
                self.witnesses.setdefault(possible[0], cell)

    def _fault(self, cell: object, problem: str) -> CellError:
        return CellError(self._column.name, cell, problem)

    def _read(self, written: object) -> dict[DecimalMark, Decimal]:
        cell, unit = written, self._unit
        if isinstance(written, Stated):
            cell, unit = written.cell, written.unit or unit
        readings: dict[DecimalMark, Decimal] = {}
        if isinstance(cell, int | float) and math.isfinite(cell):
            # A workbook holds 15 digits; any more are the noise of a formula.
            digits = f"{cell:.15g}" if self._column.kind == "decimal" else repr(cell)
            readings = dict.fromkeys(_MARKS, Decimal(digits))
        elif isinstance(cell, str) and len(cell) <= _LONGEST_NUMBER:
            text = self._without_unit(cell.translate(_TYPOGRAPHY))
            for mark, (pattern, to_plain) in _MARKS.items():
                if pattern.fullmatch(text):
                    readings[mark] = Decimal(text.translate(to_plain))
        if not readings:
            raise self._not_a_number(written)
        if unit and self._wanted and unit != self._wanted:
            return {m: unit.convert(value, self._wanted) for m, value in readings.items()}
        return readings

    def _not_a_number(self, cell: object) -> CellError:
        text, name = str(cell)[: 2 * _LONGEST_NUMBER], self._column.name
        if isinstance(cell, Stated) and self._column.shared:
            choice = Choice(f"{name}=", tr("the value for every row"), is_open=True)
            problem = tr("'{cell}' is not a number.", cell=text)
            return CellError(name, cell, problem, "--value", [choice])
        problem = tr("'{cell}' is not a number. Correct it, or start the row with #.", cell=text)
        return self._fault(cell, problem)

    def _without_unit(self, text: str) -> str:
        parts = WITH_UNIT.fullmatch(text) if self._unit else None
        if parts and self._unit and unit_like(squeezed(parts[2]), self._unit) == self._unit:
            return parts[1]
        return text

    def _is_possible(self, value: Decimal) -> bool:
        return self._limits[0] <= float(value) <= self._limits[1]

    def has_commas(self) -> bool:
        return any("," in str(cell) for cell in self._readings)

    def values(self, mark: DecimalMark | None) -> dict[object, float | Decimal]:
        """Each cell's value. With no mark, each cell must have only one possible reading."""
        convert = float if self._column.kind == "number" else Decimal
        if mark is None and len(self.witnesses) == 2:
            first, second = self.witnesses.values()
            problem = tr(
                "'{second}' and '{first}' have different decimal marks. Use one in the whole "
                "column.",
                first=str(first),
                second=str(second),
            )
            raise self._fault(second, problem)
        return {cell: convert(self._value(cell, mark)) for cell in self._readings}

    def _value(self, cell: object, mark: DecimalMark | None) -> Decimal:
        readings = self._readings[cell]
        if mark is not None and mark not in readings:
            if mark == "point":
                problem = tr("'{cell}' is not a number with a decimal point.", cell=str(cell))
            else:
                problem = tr("'{cell}' is not a number with a decimal comma.", cell=str(cell))
            raise self._fault(cell, problem + " " + tr("Correct it."))
        values = list(readings.values()) if mark is None else [readings[mark]]
        possible = [value for value in values if self._is_possible(value)]
        if not possible:
            low, high = self._limits
            unit = f" {self._wanted.symbol}" if self._wanted else ""
            problem = tr(
                "'{cell}' gives {value:g}{unit}, outside {low:g} to {high:g}{unit}. Check the "
                "value, and the unit in the heading.",
                cell=str(cell),
                value=float(values[0]),
                unit=unit,
                low=float(low),
                high=float(high),
            )
            raise self._fault(cell, problem)
        if possible[0] != possible[-1]:
            question = tr(
                "'{cell}' may have a decimal mark or a thousands separator, and the rest of the "
                "file does not say which.",
                cell=str(cell),
            )
            choices = [Choice(each) for each in _MARKS]
            raise CellError(self._column.name, cell, question, "--decimal", choices)
        return possible[0]


def settle_mark(columns: Mapping[str, NumberColumn], delimiter: str | None) -> DecimalMark | None:
    """The file's decimal mark, or None if it shows neither or both."""
    shown = {mark for column in columns.values() for mark in column.witnesses}
    if len(shown) == 1:
        return shown.pop()
    # Whatever separates its cells with commas, and has none in a number, writes decimal points.
    if not shown and delimiter == "," and not any(c.has_commas() for c in columns.values()):
        return "point"
    return None
