"""Tables over the reader's limits, each a different way. All are synthetic."""

import io
import zipfile
from collections.abc import Callable

import xlwt  # type: ignore[import-untyped]

HEADER = "meter,product,date,flow_l_min,temperature_c,factor\n"
ROW = "MM-01,GOA,2024-05-01,1500,20.5,1.0012\n"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts: dict[str, str]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return packed.getvalue()


def xlsx(rows: str, shared: str = "", after: str = "") -> bytes:
    """The least that a reader needs round one sheet's rows."""
    link = '<Relationships><Relationship Id="s" Type="{}/{}" Target="{}"/></Relationships>'
    sheets = '<sheets><sheet name="Data" sheetId="1" r:id="s"/></sheets>'
    sheet = f"<worksheet {_MAIN}><sheetData>{rows}</sheetData>{after}</worksheet>"
    return zipped(
        {
            "_rels/.rels": link.format(_LINKS, "officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}">{sheets}</workbook>',
            "xl/_rels/workbook.xml.rels": link.format(_LINKS, "worksheet", "worksheets/s.xml"),
            "xl/worksheets/s.xml": sheet,
            "xl/sharedStrings.xml": f"<sst {_MAIN}>{shared}</sst>",
        }
    )


def xlsx_row(number: int, cells: list[str]) -> str:
    def cell(letter: str, text: str) -> str:
        if text.replace(".", "").isdecimal():
            return f'<c r="{letter}{number}"><v>{text}</v></c>'
        return f'<c r="{letter}{number}" t="inlineStr"><is><t>{text}</t></is></c>'

    return f'<row r="{number}">{"".join(map(cell, "ABCDEFGH", cells))}</row>'


def ods(row_repeats: int, cell_repeats: int, text: str = "1") -> bytes:
    cell = (
        f'<table:table-cell table:number-columns-repeated="{cell_repeats}" '
        f'office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    )
    row = f'<table:table-row table:number-rows-repeated="{row_repeats}">{cell}</table:table-row>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    table = f'<table:table table:name="Data">{row}</table:table>'
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": table})


def _history(rows: str) -> bytes:
    return (HEADER + rows).encode()


def _far_cell(place: str) -> bytes:
    return xlsx(xlsx_row(1, ["flow"]) + f'<row><c r="{place}"><v>1</v></c></row>')


def _far_cell_in_xls() -> bytes:
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "flow")
    sheet.write(65_535, 255, 1)
    book.save(saved)
    return saved.getvalue()


def _one_text_in_many_cells() -> bytes:
    rows = "".join(f'<row><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, 5000))
    return xlsx(rows, f"<si><t>{'x' * 1_000_000}</t></si>")


def _many_merges() -> bytes:
    merges = '<mergeCell ref="A1:A4000"/>' * 100_000
    return xlsx(
        xlsx_row(1, ["flow"]) + xlsx_row(4000, ["1"]), after=f"<mergeCells>{merges}</mergeCells>"
    )


# These are small, and so quick to make.
BOMBS: dict[str, Callable[[], bytes]] = {
    "a row of 15 million commas": lambda: _history("," * 15_000_000),
    "a row of 4 million commas": lambda: _history("1" + "," * 4_000_000),
    "a header of 4 million words": lambda: b"a;" * 4_000_000,
    "a cell of 15 MB": lambda: _history("x" * 15_000_000),
    "9 million short rows": lambda: _history("1\n" * 9_000_000),
    "1500 rows of 10 000 commas": lambda: _history(("," * 10_000 + "\n") * 1500),
    "xlsx, a cell in the far corner": lambda: _far_cell("XFD1048576"),
    "xlsx, a cell far to the right": lambda: _far_cell("XFD4000"),
    "xlsx, a long text in many cells": _one_text_in_many_cells,
    "xlsx, 100 000 tall merges": _many_merges,
    "xlsx, 5000 parts": lambda: zipped({str(n): "" for n in range(5000)}),
    "xls, a cell in the far corner": _far_cell_in_xls,
    "ods, a row repeated a million times": lambda: ods(1_000_000, 1000),
    "ods, a long text repeated": lambda: ods(4000, 1000, "x" * 10_000),
}
LARGE: dict[str, Callable[[], bytes]] = {
    "25 MB of rows": lambda: _history(ROW * 660_000),
    "510 000 rows": lambda: _history(ROW * 510_000),
    "xlsx, 600 000 rows": lambda: xlsx("".join(xlsx_row(n, ["1", "2"]) for n in range(1, 600_001))),
    "xlsx, 400 000 rows and a stray cell": lambda: xlsx(
        "".join(xlsx_row(n, list("123456")) for n in range(1, 400_001))
        + '<row><c r="ZZ400001"><v>1</v></c></row>'
    ),
    "xlsx, 6 million cells with no address": lambda: xlsx(
        f"<row>{'<c><v>1</v></c>' * 1000}</row>" * 6000
    ),
    "xlsx that unpacks to 400 MB": lambda: xlsx(" " * 400_000_000),
}
