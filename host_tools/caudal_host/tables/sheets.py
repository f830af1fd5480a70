"""A file's cells, before they mean anything. Its content tells its format, not its name."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from caudal_host.files.text import decode, read_bytes
from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.model import Line, ReadOptions, Source
from caudal_host.tables.sizes import LIMIT_BYTES, MOST_COLUMNS, MOST_ROWS, check_cells, check_rows
from caudal_host.tables.workbooks import is_workbook, read_workbook
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_UTF8_ACCENT = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
_DELIMITERS = ",;\t|"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_COMMENT = re.compile(r"#(?!N/[AD]|[¡¿]?[A-Z/0]+[!?]$|#+$)")  # but not #N/A or #REF!


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a sheet of a workbook, or its text split at one delimiter.

    `lines()` gives each row that is not blank. `merged_until` gives, by a merged cell's row number
    and column index, the index of the first column after it.
    """

    source: Source
    delimiter: str | None
    lines: Callable[[], Iterator[Line]]
    notes: tuple[str, ...] = ()
    merged_until: Mapping[tuple[int, int], int] = field(default_factory=dict)


def is_comment(cells: list[Any]) -> bool:
    return isinstance(cells[0], str) and _COMMENT.match(cells[0]) is not None


def open_sheets(path: Path, options: ReadOptions, most_rows: int) -> list[Sheet]:
    """At least one."""
    content = read_bytes(path, LIMIT_BYTES)
    source = Source(path)
    if is_workbook(content):
        # A long sheet beside the one that was asked for is no reason to refuse that one.
        grids = read_workbook(content, path, MOST_ROWS if options.sheet else most_rows)
        return [
            Sheet(Source(path, name), None, partial(_grid_lines, grid.rows), (), grid.merged_until)
            for name, grid in grids.items()
        ] or [Sheet(source, None, partial(_grid_lines, []))]
    text, notes = _decode(content, source, options.encoding)
    check_rows(path, text.count("\n"), most_rows)
    check_cells(path, max(map(text.count, _DELIMITERS)))
    return [
        Sheet(source, delimiter, partial(_text_lines, text, delimiter, source), notes)
        for delimiter in _DELIMITERS
        if delimiter in text or delimiter == ","
    ]


def _decode(content: bytes, source: Source, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its code page is only a guess."""
    try:
        text = decode(content, source.path, encoding)
    except InputError as error:
        if encoding is not None:
            raise
        raise InputError(
            tr("{error} Or name its code page with --encoding.", error=error)
        ) from None
    try:
        content.decode()
    except UnicodeDecodeError as error:
        if encoding is None and b"\0" not in content:
            if _UTF8_ACCENT.search(content):
                line = content.count(b"\n", 0, error.start) + 1
                question = source.at(line, None, tr("is not UTF-8, as other lines are."))
                choice = Choice("cp1252", tr("if the whole file is Western Windows text"))
                raise Doubt(question, "--encoding", [choice]) from None
            return text, (
                tr("Read as Western Windows text. If names look wrong, give --encoding."),
            )
    return text, ()


def _tidy(cell: str) -> str:
    if cell.isascii() and cell.isprintable() and " " not in cell:
        return cell
    return " ".join(cell.translate(_INVISIBLE).split())


def _text_lines(text: str, delimiter: str, source: Source) -> Iterator[Line]:
    # A quote in a comment must not open a cell that swallows the lines below.
    lines = (line.replace('"', "") if line[0] == "#" else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and _holds_rows(cells, delimiter):
                problem = tr('a quote (") opens here and is not closed. Close it or remove it.')
                raise source.fault(number, None, problem)
            if len(cells) > MOST_COLUMNS:
                problem = tr("has over {most} cells. Delete the empty ones.", most=MOST_COLUMNS)
                raise source.fault(number, None, problem)
            tidied = [cell and _tidy(cell) for cell in cells]
            if any(tidied):
                yield number, tidied
            number = reader.line_num + 1
    except csv.Error:
        problem = tr('the line is too long, or a quote (") opens here and is not closed.')
        raise source.fault(number, None, problem) from None


def _holds_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is really rows of the table, and not a long remark."""
    inner_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(len(cells) - 1, 1) for line in inner_lines)


def _grid_lines(grid: list[list[Any]]) -> Iterator[Line]:
    for number, row in enumerate(grid, 1):
        # As text, TRUE cannot pass for the number 1.
        cells = [_tidy(str(cell)) if isinstance(cell, str | bool) else cell for cell in row]
        if any(cell != "" for cell in cells):
            yield number, cells
