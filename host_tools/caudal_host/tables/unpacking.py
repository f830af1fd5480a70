"""A workbook, measured before it is parsed.

The parser builds each sheet's whole rectangle with every text in place, and ends the process if
memory runs out. A few kilobytes can ask for that: by one far cell, a repeat, or a shared text.
"""

import io
import re
import struct
import zipfile
from pathlib import Path

from caudal_host.tables.sizes import MOST_CELLS, SPARE_ROWS, TooLarge, check_cells, check_rows
from caudal_host.words.messages import tr

_LIMIT_UNPACKED_BYTES = 100_000_000
_MOST_PARTS = 2000
_PART_MARK = b"PK\x01\x02"
_VALUED_CELL = re.compile(rb""" r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})""")
_SHARED_ENTRY = re.compile(rb"<(?:\w+:)?si[ >]")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?([\s/][^<>]*|)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d{1,12})""")
# The record that gives a sheet's first and last rows and columns, of 65 536 and 256 at most.
_XLS_DIMENSIONS = re.compile(
    rb"\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00", re.S
)


def check_xls(content: bytes, path: Path) -> None:
    spans = (struct.unpack("<IIHH", found) for found in _XLS_DIMENSIONS.findall(content))
    check_cells(path, sum(rows * columns for _, rows, _, columns in spans))


def measured(content: bytes, path: Path, most_rows: int) -> bytes:
    """The same workbook, packed again from what was measured, since a zip can lie about sizes."""
    if content.count(_PART_MARK) > _MOST_PARTS:
        raise _unpacks_too_far(path)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        listed = archive.infolist()
        if sum(part.file_size for part in listed) > _LIMIT_UNPACKED_BYTES:
            raise _unpacks_too_far(path)
        parts = {part.filename: _unpacked(archive, part) for part in listed}
    if "xl/workbook.bin" in parts:
        raise zipfile.BadZipFile("xlsb")  # which cannot be measured here
    if "content.xml" in parts:
        _check_ods(parts["content.xml"], path, most_rows)
    else:
        _check_xlsx(parts, path, most_rows)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return packed.getvalue()


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(part.filename)  # the other methods cannot be read in part
    with archive.open(part) as file:
        return file.read(part.file_size)


def _unpacks_too_far(path: Path) -> TooLarge:
    return TooLarge(
        tr(
            "{path}: unpacks to more than the limit of {megabytes} MB, in {parts} parts. Save the "
            "table as CSV.",
            path=path,
            megabytes=_LIMIT_UNPACKED_BYTES // 10**6,
            parts=_MOST_PARTS,
        )
    )


def _check_xlsx(parts: dict[str, bytes], path: Path, most_rows: int) -> None:
    sheets = [part for part in parts.values() if b"sheetData>" in part]
    # Counting is quick, and rules out most large files before each cell is looked at.
    check_cells(path, sum(sheet.count(b"v>") + sheet.count(b"is>") for sheet in sheets) // 2)
    rows = cells = 0
    for sheet in sheets:
        end = max(sheet.rfind(b"v>"), sheet.rfind(b"is>"), 0)
        found = _VALUED_CELL.findall(sheet, max(end - 10_000, 0), end)
        if not found or int(found[-1][1]) <= most_rows + SPARE_ROWS:
            found = _VALUED_CELL.findall(sheet) or [(b"A", b"0")]
        height = max(map(int, {row for _, row in found}))
        letters = max({column.upper() for column, _ in found}, key=lambda each: (len(each), each))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
        rows, cells = rows + height, cells + height * width
        if rows > most_rows + SPARE_ROWS or cells > MOST_CELLS:
            raise TooLarge(
                tr(
                    "{path}: with a sheet that reaches {cell}, it is over the limit of {rows} rows "
                    "or {cells} cells. Delete stray cells, or split it.",
                    path=path,
                    cell=f"{letters.decode()}{height}",
                    rows=most_rows,
                    cells=MOST_CELLS,
                )
            )
    for name, part in parts.items():
        if name.lower().endswith("sharedstrings.xml"):
            check_cells(path, part.count(b"si>") // 2)
            sizes = [len(entry) for entry in _SHARED_ENTRY.split(part)[1:]]
            used = (int(index) for sheet in sheets for index in _SHARED_TEXT.findall(sheet))
            if sum(sizes[index] for index in used if index < len(sizes)) > _LIMIT_UNPACKED_BYTES:
                raise _unpacks_too_far(path)


def _check_ods(content: bytes, path: Path, most_rows: int) -> None:
    """Rows and cells may each be repeated. The empty ones that end a sheet cost nothing."""
    check_cells(path, content.count(b"<table:"))
    rows_before = cells_before = text_bytes = 0
    row = column = height = width = row_repeats = weight = start = 0
    for tag in _ODS_TAG.finditer(content):
        text_bytes += weight * (tag.start() - start)
        weight, start = 0, tag.end()
        repeats = int(found[1]) if (found := _ODS_REPEAT.search(tag[2])) else 1
        if tag[1] is None:
            rows_before, cells_before = rows_before + height, cells_before + height * width
            row = height = width = 0
        elif tag[1] == b"-row":
            row, column, row_repeats = row + repeats, 0, repeats
        else:
            column += repeats
            if b"value" in tag[2] or not tag[2].endswith(b"/"):
                height, width, weight = row, max(width, column), row_repeats * repeats
                check_rows(path, rows_before + height, most_rows)
                check_cells(path, cells_before + height * width)
    if text_bytes + weight * (len(content) - start) > _LIMIT_UNPACKED_BYTES:
        raise _unpacks_too_far(path)
