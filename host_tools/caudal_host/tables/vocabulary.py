"""What a text means to the caller: which of its columns it names, and in what unit."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from caudal_host.tables.model import Column, ReadOptions
from caudal_host.tables.units import Unit, is_unit, squeezed, unit_like, unit_named, units_in
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.messages import tr

BRACKETED = re.compile(r"([^(\[]+)[(\[](.*)[)\]]\W*", re.DOTALL)
LONGEST_HEADING = 200
_NO_UNIT = ("", "1", "adim", "adimensional", "dimensionless")
_LETTER = re.compile(r"[^\W\d]")


@cache
def stems(column: Column) -> tuple[str, ...]:
    """The column's names without a unit."""
    name = squeezed(column.name)
    bare = name.removesuffix(squeezed(column.unit or "")) or name
    return (bare, *map(squeezed, column.aliases))


def remark_on(text: str, column: Column) -> str | None:
    """What stands in brackets after one of the column's names."""
    parts = BRACKETED.fullmatch(text)
    return parts[2] if parts and squeezed(parts[1]) in stems(column) else None


def unit_of(text: str, column: Column) -> Unit | None:
    """The last unit in a text that measures what the column does."""
    if column.unit is None:
        return None
    quantity = unit_named(column.unit).quantity
    return next((unit for unit in reversed(units_in(text)) if unit.quantity == quantity), None)


class Vocabulary:
    """The declared columns, with the user's word on their headings, units and values."""

    def __init__(self, columns: Sequence[Column], options: ReadOptions) -> None:
        self.picked = _answers("--column", options.column, columns)
        self.values = _answers("--value", options.value, [each for each in columns if each.shared])
        with_units = {column.name: column for column in columns if column.unit}
        self.units = {
            name: _given_unit(text, with_units[name])
            for name, text in _answers("--unit", options.unit, with_units.values()).items()
        }
        self.declined = {name for name, heading in self.picked.items() if not heading}
        self.declared = list(columns)
        self.columns = [column for column in columns if column.name not in self.declined]
        self._named: dict[str, dict[Column, Unit | None]] = {}

    def named(self, cell: object) -> dict[Column, Unit | None]:
        """Each column that a cell names, with the unit that it gives."""
        if not isinstance(cell, str) or len(cell) > LONGEST_HEADING or not _LETTER.search(cell):
            return {}
        if cell not in self._named:
            self._named[cell] = self._look_up(cell)
        return self._named[cell]

    def missing(self, present: Collection[Column]) -> list[Column]:
        """The required columns that are absent, with nothing to stand in for them."""
        covered = {name for column in present for name in (column.name, *column.instead_of)}
        return [
            column
            for column in self.declared
            if column.required and not column.instead_of and column.name not in covered
        ]

    def _look_up(self, text: str) -> dict[Column, Unit | None]:
        whole = squeezed(text)
        picked = [c for c in self.columns if c.name in self.picked]
        if chosen := [c for c in picked if squeezed(self.picked[c.name]) == whole]:
            return {column: unit_of(text, column) for column in chosen}
        found: dict[Column, Unit | None] = {}
        for column in self.columns:
            if column.name in self.picked and not self.picked[column.name].startswith("#"):
                continue
            if unit := _unit_after_name(whole, column):
                found[column] = unit
            elif whole in stems(column) or self._goes_on_harmlessly(text, column):
                found[column] = None
        return found

    def _goes_on_harmlessly(self, text: str, column: Column) -> bool:
        if column.open_ended:
            return bool(re.match(rf"{column.name}(?:(?![^\W\d])|x\W*\d)", text, re.IGNORECASE))
        if (remark := remark_on(text, column)) is None:
            return False
        if column.is_numeric and column.name not in self.units:
            return squeezed(remark) in _NO_UNIT + stems(column)
        return not is_unit(remark)


def _unit_after_name(whole: str, column: Column) -> Unit | None:
    if column.unit is None:
        return None
    wanted = unit_named(column.unit)
    if whole == squeezed(column.name):
        return wanted
    endings = (whole[len(stem) :] for stem in stems(column) if whole.startswith(stem))
    return next((unit for ending in endings if (unit := unit_like(ending, wanted))), None)


def _answers(flag: str, texts: Sequence[str], columns: Iterable[Column]) -> dict[str, str]:
    """By column name, from texts of the form NAME=ANSWER. Any heading will do as the name."""
    known = list(columns)
    answers = {}
    for text in texts:
        name, equals, answer = text.partition("=")
        meant = [c for c in known if c.name == name] or [
            c for c in known if squeezed(name) in stems(c)
        ]
        if not equals or not meant:
            raise InputError(
                tr(
                    "{flag} '{text}' must be the name of a column that takes it, then = and the "
                    "answer. {hint}",
                    flag=flag,
                    text=text,
                    hint=suggestion(name, [column.name for column in known]) if known else "",
                )
            )
        answers[meant[0].name] = answer.strip()
    return answers


def _given_unit(text: str, column: Column) -> Unit:
    wanted = unit_named(column.unit or "")
    if unit := unit_like(squeezed(text), wanted):
        return unit
    raise InputError(
        tr(
            "--unit: '{text}' is not a known unit for {name}. Give one like {unit}.",
            text=text,
            name=column.name,
            unit=wanted.symbol,
        )
    )
