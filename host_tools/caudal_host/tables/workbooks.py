"""A workbook's cells. A small file can unpack into a huge one, so it is measured first."""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from caudal_host.tables.sizes import MOST_CELLS, check_cells, check_rows
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_LIMIT_UNPACKED_BYTES = 200_000_000


@dataclass(frozen=True)
class Grid:
    """The cells from A1. `merged_until` is as in Sheet."""

    rows: list[list[Any]]
    merged_until: dict[tuple[int, int], int]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP_MARK, _XLS_MARK))


def read_workbook(content: bytes, path: Path, most_rows: int) -> dict[str, Grid]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        if content.startswith(_ZIP_MARK):
            _check_unpacked_size(content, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        return {name: _grid(book.get_sheet_by_name(name), path, most_rows) for name in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, OSError) as error:
        raise InputError(
            tr(
                "{path}: not a workbook that can be read ({error}). Save it again as xlsx, without "
                "a password, or as CSV.",
                path=path,
                error=str(error),
            )
        ) from None


def _check_unpacked_size(content: bytes, path: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _LIMIT_UNPACKED_BYTES:
            limit = f"{_LIMIT_UNPACKED_BYTES / 1e6:g} MB"
            raise InputError(f"{path}: unpacks to more than the limit of {limit}. Save it as CSV.")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                _check_span(archive.read(name), path)


def _check_span(sheet_xml: bytes, path: Path) -> None:
    last_row = last_column = 0
    for cell in re.finditer(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>', sheet_xml):
        column = sum((letter - 64) * 26**place for place, letter in enumerate(cell[1][::-1]))
        last_row, last_column = max(last_row, int(cell[2])), max(last_column, column)
        if last_row * last_column > MOST_CELLS:
            raise InputError(
                f"{path}: with cell {(cell[1] + cell[2]).decode()}, a sheet spans more than the "
                f"limit of {MOST_CELLS:,} cells. Delete stray cells, or save the table as CSV."
            )


def _grid(sheet: Any, path: Path, most_rows: int) -> Grid:
    """A cell that is merged down several rows is repeated in each."""
    if not sheet.end:
        return Grid([], {})
    check_rows(path, sheet.end[0] + 1, most_rows)
    check_cells(path, (sheet.end[0] + 1) * (sheet.end[1] + 1))
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    merged_until = {}
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        merged_until[top + 1, left] = right + 1
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return Grid(rows, merged_until)
