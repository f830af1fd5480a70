"""One table from a workbook that keeps a sheet for each year, or for each meter."""

import re
from collections.abc import Sequence
from dataclasses import replace

from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.model import Column, Source, Table
from caudal_host.tables.units import unit_named
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import tr

ALL = "all"
PER = "per-"  # and a column's name: each sheet's name is its value in that column
_YEAR = re.compile(r"\D{0,14}(19|20)\d\d\W*")
_MOST_CHOICES = 12


def belong_together(tables: Sequence[Table], columns: Sequence[Column]) -> bool:
    """Whether the sheets plainly continue one table: none is a copy, or another meter's."""
    names = [column for column in columns if column.is_name]
    given = [column.name for column in names if column.name in tables[0].headings]
    if not given or any(t.headings.keys() != tables[0].headings.keys() for t in tables):
        return False
    keys = [{tuple(row[name] for name in given) for row in table.rows} for table in tables]
    is_disjoint = len(set().union(*keys)) == sum(map(len, keys))
    is_named = all(column.name in given for column in names if column.kind == "text")
    titles = {re.sub(r"\d{4}", "", table.source.sheet or "") for table in tables}
    is_by_year = len(titles) == 1 and all(_YEAR.fullmatch(t.source.sheet or "") for t in tables)
    return is_disjoint and (is_named or is_by_year)


def which_sheet(sources: Sequence[Source], unnamed: Sequence[Column]) -> Doubt:
    """`unnamed` are the columns of names that the sheets lack."""
    sheets = [source.sheet or "" for source in sources]
    question = tr(
        "{path}: the sheets {names} each hold a table.",
        path=sources[0].path,
        names=some_of([f"'{sheet}'" for sheet in sheets]),
    )
    choices = [
        *(Choice(sheet) for sheet in sheets[:_MOST_CHOICES]),
        *(
            Choice(
                PER + column.name, tr("if each sheet is named after its {name}", name=column.name)
            )
            for column in unnamed
        ),
        Choice(ALL, tr("if they continue one table")),
    ]
    return Doubt(question, "--sheet", choices)


def joined_tables(tables: Sequence[Table]) -> Table:
    first = tables[0]
    for table in tables:
        if unlike := table.headings.keys() ^ first.headings.keys():
            raise InputError(
                tr(
                    "{path}: only one of the sheets '{first}' and '{second}' gives {names}. Add it "
                    "to the other, or read one sheet at a time.",
                    path=first.source.path,
                    first=first.source.sheet,
                    second=table.source.sheet,
                    names=", ".join(sorted(unlike)),
                )
            )
    rows = [replace(row, sheet=table.source.sheet) for table in tables for row in table.rows]
    sheets = some_of([f"'{table.source.sheet}'" for table in tables])
    notes: list[str] = [tr("The sheets {names} were read as one table.", names=sheets)]
    common = [note for note in first.notes if all(note in table.notes for table in tables)]
    notes += common + [
        tr("Sheet '{sheet}': {note}", sheet=table.source.sheet, note=note)
        for table in tables
        for note in table.notes
        if note not in common
    ]
    titles = list(dict.fromkeys(title for table in tables for title in table.titles))
    units = {
        name: unit
        for name, unit in first.units.items()
        if all(table.units.get(name) == unit for table in tables)
    }
    prose = list(dict.fromkeys(text for table in tables for text in table.prose))
    return Table(Source(first.source.path), first.headings, rows, notes, titles, units, prose)


def check_units(tables: Sequence[Table], columns: Sequence[Column]) -> None:
    """A sheet that names no unit is likely to have kept that of the others."""
    for column in columns:
        named = {table.units[column.name] for table in tables if column.name in table.units}
        bare = [t for t in tables if column.name in t.headings.keys() - t.units.keys()]
        if column.unit and bare and (others := named - {unit_named(column.unit)}):
            problem = tr(
                "names no unit, and another sheet has {unit}. Put the unit in this heading.",
                unit=min(unit.symbol for unit in others),
            )
            raise bare[0].fault(bare[0].rows[0], column.name, problem)
