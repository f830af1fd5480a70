"""A workbook's cells."""

import io
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from caudal_host.tables.sizes import check_cells, check_rows
from caudal_host.tables.unpacking import check_xls, measured
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"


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
            content = measured(content, path, most_rows)
        else:
            check_xls(content, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        return {name: _grid(book.get_sheet_by_name(name), path, most_rows) for name in names}
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        OSError,
        EOFError,
        ValueError,
    ) as error:
        raise InputError(
            tr(
                "{path}: not a workbook that can be read ({error}). Save it again as xlsx, without "
                "a password, or as CSV.",
                path=path,
                error=str(error),
            )
        ) from None


def _grid(sheet: Any, path: Path, most_rows: int) -> Grid:
    """A cell that is merged down several rows is repeated in each."""
    if not sheet.end:
        return Grid([], {})
    check_rows(path, sheet.end[0] + 1, most_rows)
    check_cells(path, (sheet.end[0] + 1) * (sheet.end[1] + 1))
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    merges = sheet.merged_cell_ranges or ()
    check_cells(path, sum(min(bottom, len(rows)) - top for (top, _), (bottom, _) in merges))
    merged_until = {}
    for (top, left), (bottom, right) in merges:
        merged_until[top + 1, left] = right + 1
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return Grid(rows, merged_until)
