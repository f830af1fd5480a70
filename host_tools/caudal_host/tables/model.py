"""What callers declare, and what they get back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.units import Unit
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]
Line = tuple[int, list[Any]]  # a row's number, from 1, and its cells. An empty cell is "".


@dataclass(frozen=True)
class Column:
    """One column that a caller wants.

    kind: "number" gives a float, "decimal" a Decimal with every digit of the cell, "text" a str
        and "date" a datetime.date.
    aliases: other headings, without units. Case, accents, punctuation and "de" do not matter.
    unit: the unit wanted, which a heading without one is taken to have: "l/min", "l/h", "l",
        "°C", "s", "Hz", "ohm", "mA" or any other in units.py.
    required: whether the file must have the column. An absent one is None in every row.
    blank_ok: whether an empty cell is None, rather than a fault.
    limits: the lowest and highest possible value, in `unit`. They also settle the decimal mark
        when only one reading of a cell is possible, so make them generous.
    shared: whether one value may stand for many rows: stated above them, or left blank below the
        first. Shared text and dates also say whose a row is, when sheets are joined.
    instead_of: required columns that this one can stand in for. Where the file has those, it is
        ignored, unless it is also declared with `required=False`.
    across: columns whose values may stand side by side, each under a value of this one. The
        first is meant, unless the file names another.
    open_ended: whether anything may follow its name in a heading, for the caller to make out.
    """

    name: str
    kind: Literal["number", "decimal", "text", "date"] = "number"
    aliases: tuple[str, ...] = ()
    unit: str | None = None
    required: bool = True
    blank_ok: bool = False
    limits: tuple[float, float] | None = None
    shared: bool = False
    instead_of: tuple[str, ...] = ()
    across: tuple[str, ...] = ()
    open_ended: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "decimal")

    @property
    def is_name(self) -> bool:
        return self.shared and not self.is_numeric


@dataclass(frozen=True)
class ReadOptions:
    """The user's word on what a file does not settle by itself. Each field is named as its flag.

    `column`, `unit` and `value` hold texts of the form NAME=ANSWER.
    """

    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None
    encoding: str | None = None
    summary_rows: Literal["skip", "keep"] | None = None
    column: tuple[str, ...] = ()
    unit: tuple[str, ...] = ()
    value: tuple[str, ...] = ()

    def answered(self, flag: str, answer: str) -> "ReadOptions":
        """These options, with the answer to a doubt."""
        name = flag.removeprefix("--").replace("-", "_")
        before = getattr(self, name)
        after: Any = (*before, answer) if isinstance(before, tuple) else answer
        return replace(self, **{name: after})


@dataclass(frozen=True)
class Heading:
    """A column found in a file. `unit` is None if the file names none.

    `index` is None for one that is stated once, or that lies across the columns.
    """

    column: Column
    index: int | None
    text: str
    unit: Unit | None


@dataclass(frozen=True)
class Stated:
    """A value from outside the rows, with the line where it stands and any unit of its own."""

    cell: object
    line: int
    unit: Unit | None = None

    def __str__(self) -> str:
        return as_text(self.cell)


@dataclass(frozen=True, slots=True)
class Row:
    """`row[name]` is the value of any declared column; `line` counts from 1, as editors do.

    `sheet` is set only in a table that was joined from several.
    """

    line: int
    values: dict[str, Any]
    sheet: str | None = None

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@dataclass(frozen=True)
class Source:
    """Where a table came from, for messages."""

    path: Path
    sheet: str | None = None

    def __str__(self) -> str:
        if self.sheet is None:
            return str(self.path)
        return tr("{path}, sheet '{sheet}'", path=self.path, sheet=self.sheet)

    def at(self, line: int, heading: str | None, problem: str) -> str:
        if self.sheet is None:
            place = tr("{source}, line {line}", source=str(self), line=line)
        else:
            place = tr("{source}, row {line}", source=str(self), line=line)
        if heading is not None:
            place = tr("{place}, column '{heading}'", place=place, heading=heading)
        return place + ": " + problem

    def fault(self, line: int, heading: str | None, problem: str) -> InputError:
        return InputError(self.at(line, heading, problem))


@dataclass(frozen=True)
class Table:
    """At least one row. `headings` maps each column that the file gives to its heading there.

    `titles` is the text above the header, comments included. `units` has the unit that the file
    or the user named for each column, if either did. `prose` is all the text round the rows: the
    titles, the closing remarks and the sheet's name.
    """

    source: Source
    headings: dict[str, str]
    rows: list[Row]
    notes: list[str]
    titles: list[str]
    units: dict[str, Unit]
    prose: list[str]

    def at(self, row: Row, name: str | None, problem: str) -> str:
        """A problem in one cell, or with no name in a whole row, after its place."""
        source = self.source if row.sheet is None else Source(self.source.path, row.sheet)
        return source.at(row.line, name and self.headings.get(name, name), problem)

    def fault(self, row: Row, name: str | None, problem: str) -> InputError:
        return InputError(self.at(row, name, problem))


class CellError(Exception):
    """A problem with a cell's content. The reader adds where that content first appears."""

    def __init__(
        self, name: str, cell: object, problem: str, flag: str = "", choices: Sequence[Choice] = ()
    ) -> None:
        super().__init__(problem)
        self.name = name
        self.cell = cell
        self._problem = problem
        self._flag = flag
        self._choices = choices

    def placed(self, source: Source, line: int, heading: str) -> InputError:
        message = source.at(line, heading, self._problem)
        return Doubt(message, self._flag, self._choices) if self._flag else InputError(message)


def as_text(cell: object) -> str:
    """A workbook gives the serial number 7 as 7.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
