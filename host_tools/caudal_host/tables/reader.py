"""From a file to typed rows: choose the sheets, pick out the data, convert each column."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from caudal_host.tables import joining
from caudal_host.tables.across import unfolded
from caudal_host.tables.converting import convert
from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.facts import Fact, find_facts, stated
from caudal_host.tables.header import WITHIN_ROWS, Header, find_header
from caudal_host.tables.headings import (
    check_absences,
    check_corrected,
    find_headings,
    spare_headings,
    with_settled_unit,
)
from caudal_host.tables.model import (
    CellError,
    Column,
    Heading,
    ReadOptions,
    Row,
    Stated,
    Table,
    as_text,
)
from caudal_host.tables.notes import notes_on
from caudal_host.tables.numbers import looks_numeric
from caudal_host.tables.rows import Body, carry_down
from caudal_host.tables.sheets import Sheet, open_sheets
from caudal_host.tables.sizes import MOST_ROWS, check_rows
from caudal_host.tables.units import is_unit, unit_named
from caudal_host.tables.vocabulary import Vocabulary
from caudal_host.words.errors import InputError, some_of, suggestion
from caudal_host.words.messages import tr

_GIVEN = 0  # the line of a value that the user gave


def read_table(
    path: Path,
    columns: Sequence[Column],
    options: ReadOptions | None = None,
    most_rows: int = MOST_ROWS,
) -> Table:
    """Read the declared columns of a file, or raise InputError. Other columns are ignored."""
    if path.suffix.lower() == ".toml":
        problem = tr("is a TOML file, where a table is needed. Are the files swapped?")
        raise InputError(f"{path}: " + problem)
    options = options or ReadOptions()
    vocabulary = Vocabulary(columns, options)
    sheets = open_sheets(path, options, most_rows)
    if sheets[0].delimiter is None:
        table = _read_workbook(path, sheets, vocabulary, options)
    else:
        table = _read_sheet(_headers(path, sheets, vocabulary)[0], vocabulary, options)
    check_rows(path, len(table.rows), most_rows)
    return table


def has_columns(path: Path, columns: Sequence[Column], options: ReadOptions) -> bool:
    """Whether some header in the file names all the required columns."""
    vocabulary = Vocabulary(columns, options)
    headers = (find_header(sheet, vocabulary) for sheet in open_sheets(path, options, MOST_ROWS))
    return any(header and not vocabulary.missing(header.known) for header in headers)


def _headers(path: Path, sheets: Sequence[Sheet], vocabulary: Vocabulary) -> list[Header]:
    """Those of the sheets that hold a table, best first; or else the nearest to one."""
    headers = [header for sheet in sheets if (header := find_header(sheet, vocabulary))]
    if not headers:
        raise InputError(
            tr(
                "{path}: no header found in its first {count} rows. Put one above the data, such "
                "as: {names}",
                path=path,
                count=WITHIN_ROWS,
                names=", ".join(column.name for column in vocabulary.missing(())),
            )
        )
    whole = [
        header
        for header in headers
        if all(column.shared for column in vocabulary.missing(header.known))
        and any(column.required for column in header.known)
    ]
    best = max(whole or headers, key=lambda header: header.weight)
    return whole if whole and best.sheet.delimiter is None else [best]


def _read_workbook(
    path: Path, sheets: list[Sheet], vocabulary: Vocabulary, options: ReadOptions
) -> Table:
    names = [sheet.source.sheet or "" for sheet in sheets]
    texts = [column for column in vocabulary.columns if column.shared and column.kind == "text"]
    per = {joining.PER + column.name: column for column in texts}
    asked = options.sheet
    if asked is not None:
        if chosen := [s for s in sheets if str(s.source.sheet).casefold() == asked.casefold()]:
            return _read_sheet(_headers(path, chosen, vocabulary)[0], vocabulary, options)
        if asked not in (joining.ALL, *per):
            problem = tr("has no sheet '{sheet}'.", sheet=asked)
            raise InputError(f"{path}: " + problem + " " + suggestion(asked, names))
    headers = _headers(path, sheets, vocabulary)
    unnamed = [column for column in texts if not any(column in h.known for h in headers)]
    doubt = joining.which_sheet([header.sheet.source for header in headers], unnamed)
    try:
        tables = [_read_sheet(h, vocabulary, options, per.get(asked or "")) for h in headers]
    except InputError as error:
        if asked is None and len(headers) > 1 and not isinstance(error, Doubt):
            hint = tr("To read only one sheet, name it with --sheet.")
            raise InputError(tr("{error} {hint}", error=error, hint=hint)) from None
        raise
    if (
        len(tables) > 1
        and asked is None
        and not joining.belong_together(tables, vocabulary.columns)
    ):
        raise doubt
    joining.check_units(tables, vocabulary.columns)
    table = joining.joined_tables(tables) if len(tables) > 1 else tables[0]
    read = {header.sheet.source for header in headers}
    if unused := [f"'{s.source.sheet}'" for s in sheets if s.source not in read and any(s.lines())]:
        table.notes.append(tr("Sheets not used: {names}.", names=some_of(unused)))
    return table


def _read_sheet(
    header: Header, vocabulary: Vocabulary, options: ReadOptions, named_after: Column | None = None
) -> Table:
    source = header.sheet.source
    headings = find_headings(header, vocabulary)
    row_notes: list[str] = []
    body = Body(header, headings, row_notes)
    if header.across:
        headings += [header.across.flow, header.across.value]
    facts = _facts(header, body, headings, vocabulary, named_after)
    headings += [
        Heading(column, None, each[0].label, each[0].value.unit) for column, each in facts.items()
    ]
    check_corrected(header, headings, vocabulary)
    check_absences(header, headings, vocabulary)
    body.keep_only_data(options)
    body.refuse_void_rows(spare_headings(header, headings))
    titles = [_title(cells) for _, cells in header.above]
    prose = [
        *titles,
        *(_title(cells) for _, cells in body.remarks[:WITHIN_ROWS]),
        source.sheet or "",
        *_units_in_rows(header, headings, body),
    ]
    headings = [with_settled_unit(heading, header, prose, vocabulary) for heading in headings]

    lines = [number for number, _ in body.data]
    cells = {h.column.name: body.under(h.index) for h in headings if h.index is not None}
    cells |= {column.name: body.spread(each) for column, each in facts.items()}
    if cells:
        carry_down([h for h in headings if h.column.name in cells], cells, row_notes)
    if header.across:
        check_rows(source.path, len(lines) * len(header.across.flows), MOST_ROWS)
        lines, cells = unfolded(header.across, [row for _, row in body.data], lines, cells)
    written = {heading.column.name: heading.text for heading in headings}
    try:
        values = convert(headings, cells, header.sheet.delimiter, options)
    except CellError as error:
        cell = error.cell
        line = cell.line if isinstance(cell, Stated) else lines[cells[error.name].index(cell)]
        raise error.placed(source, line or header.line, written[error.name]) from None

    absent = dict.fromkeys(column.name for column in vocabulary.declared)
    by_row = zip(*(map(values[name].get, column) for name, column in cells.items()), strict=True)
    rows = [
        Row(line, absent | dict(zip(cells, row, strict=True)))
        for line, row in zip(lines, by_row, strict=True)
    ]
    notes = [*header.sheet.notes, *notes_on(header, headings, facts), *row_notes]
    units = {heading.column.name: heading.unit for heading in headings if heading.unit}
    return Table(source, written, rows, notes, titles, units, prose)


def _facts(
    header: Header,
    body: Body,
    headings: Sequence[Heading],
    vocabulary: Vocabulary,
    named_after: Column | None,
) -> dict[Column, list[Fact]]:
    """For each shared column that has no heading, what the user or else the sheet states."""
    headed = {heading.column: heading for heading in headings}
    given = dict(vocabulary.values)
    if named_after:
        given[named_after.name] = header.sheet.source.sheet or ""
    facts: dict[Column, list[Fact]] = {}
    for column in vocabulary.declared:
        if column.name in given:
            if column in headed:
                question = tr("gives {name} already.", name=column.name)
                place = header.sheet.source.at(header.line, headed[column].text, question)
                choice = Choice(f"{column.name}=", tr("to use your value instead"))
                raise Doubt(place, "--column", [choice])
            facts[column] = [Fact(column, column.name, stated(given[column.name], _GIVEN, column))]
    if header.across:
        _check_no_other_flow(header, header.across.flow, vocabulary)
    wanted = [c for c in vocabulary.columns if c.shared and c not in headed and c not in facts]
    above = find_facts(header.above, wanted, vocabulary, header.line)
    for fact in above + body.take_facts(wanted, vocabulary):
        facts.setdefault(fact.column, []).append(fact)
    return facts


def _check_no_other_flow(header: Header, flows: Heading, vocabulary: Vocabulary) -> None:
    for fact in find_facts(header.above, [flows.column], vocabulary, header.line):
        if looks_numeric(fact.value.cell):
            problem = tr(
                "states one flow, so the headings {flows} may be something else. Give each run a "
                "row of its own.",
                flows=flows.text,
            )
            raise header.sheet.source.fault(fact.value.line, None, problem)


def _units_in_rows(header: Header, headings: Sequence[Heading], body: Body) -> list[str]:
    """What any column of nothing but units says, if some heading lacks its own."""
    lacking = {unit_named(h.column.unit).quantity for h in headings if h.column.unit and not h.unit}
    said = []
    for index, text in spare_headings(header, headings).items() if lacking else ():
        cells = set(body.under(index)) - {""}
        units = {unit_named(cell) for cell in cells} if all(map(is_unit, cells)) else set()
        if len(units) > 1 and any(unit.quantity in lacking for unit in units):
            problem = tr("changes from row to row. Convert the values to one unit.")
            raise header.sheet.source.fault(header.line, text, problem)
        said += [f"{text} ({unit.symbol})" for unit in units]
    return said


def _title(cells: list[Any]) -> str:
    return ", ".join(as_text(cell) for cell in cells if cell != "").lstrip("# ")
