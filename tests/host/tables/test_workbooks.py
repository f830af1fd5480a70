"""The workbooks are written by openpyxl, xlwt and odfpy, which share nothing with the reader."""

import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from benchmarks import oversized
from caudal_host.fitting import columns
from caudal_host.tables import Column, ReadOptions, read_table
from caudal_host.words.errors import InputError

COLUMNS = columns.COLUMNS[:6]  # up to the factor
HEADER = ["Medidor", "Fecha", "Caudal (m³/h)", "Temperatura (ºC)", "MF"]
ROWS = [
    [],
    [None, "Historial"],
    [None, *HEADER],
    [None, 7, date(2005, 4, 3), 90, 20.125, 1.001],
    [None, 7, datetime(2007, 11, 23, 9, 30), 135, "21,5", 0.998],
]


def write_xlsx(path, *sheets, merge=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Hoja{number}")
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(path)
    return path


def write_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja1")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            layout = "DD/MM/YYYY" if isinstance(cell, date) else "General"
            sheet.write(y, x, cell, xlwt.easyxf(num_format_str=layout))
    book.save(path)


def write_ods(path, rows):
    sheet = table.Table(name="Hoja1")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row or [None]:
            if isinstance(cell, date):
                element = table.TableCell(valuetype="date", datevalue=cell.isoformat())
            elif isinstance(cell, str):
                element = table.TableCell(valuetype="string")
                element.addElement(text.P(text=cell))
            else:
                element = table.TableCell(**{"valuetype": "float", "value": cell} if cell else {})
            line.addElement(element)
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_each_format_is_known_by_its_content(tmp_path, write):
    write(path := tmp_path / "history.dat", ROWS)
    assert [(row.line, *row.values.values()) for row in read_table(path, COLUMNS).rows] == [
        (4, "7", None, date(2005, 4, 3), 1500, 20.125, 1.001),
        (5, "7", None, date(2007, 11, 23), 2250, 21.5, 0.998),
    ]


def test_readings_are_the_digits_that_were_typed(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", [["Start (m3)"], [1445.18692], [0.7 + 0.1]])
    rows = read_table(path, [Column("start_l", "decimal", unit="l")]).rows
    assert [row["start_l"] for row in rows] == [Decimal("1445186.92"), Decimal(800)]


def test_a_cell_merged_down_holds_for_each_row(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", ROWS, merge="B4:B5")
    assert [row["meter"] for row in read_table(path, COLUMNS).rows] == ["7", "7"]


def test_two_sheets_with_tables_need_a_choice(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", [["Medidor"]], ROWS, ROWS[:-1])
    with pytest.raises(InputError, match=r"'Hoja2', 'Hoja3'.*--sheet"):
        read_table(path, COLUMNS)
    assert len(read_table(path, COLUMNS, ReadOptions(sheet="hoja3")).rows) == 1
    with pytest.raises(InputError, match="no sheet 'Hoja 9'"):
        read_table(path, COLUMNS, ReadOptions(sheet="Hoja 9"))


@pytest.mark.parametrize(
    ("last_row", "message"),
    [
        ([7, "23/11/2007", 1, 1, 1], "swapped their days and months"),
        ([7, date(2007, 1, 1), 1, 1, True], r"sheet 'Hoja1', row 5, column 'MF': 'True'"),
        ([7, date(2007, 1, 1), 1, date(2020, 5, 21), 1], "is not a number"),
        ([7, date(2007, 1, 1), "1.500", 1, 1], "--decimal"),
        ([7, date(2007, 1, 1), 1, 1, "=1+0"], "empty"),
    ],
)
def test_what_a_spreadsheet_mangled_is_refused(tmp_path, last_row, message):
    path = write_xlsx(tmp_path / "a.xlsx", [*ROWS[:-1], [None, *last_row]])
    with pytest.raises(InputError, match=message):
        read_table(path, COLUMNS)


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_workbook_cut_short_is_refused(tmp_path, write):
    write(path := tmp_path / "history.dat", ROWS)
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(InputError, match="not a workbook that can be read"):
        read_table(path, COLUMNS)


def test_a_stray_far_cell_is_named_before_it_can_exhaust_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "q", "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="XFD1048576"):
        read_table(tmp_path / "a.xlsx", COLUMNS)


@pytest.mark.parametrize("name", oversized.BOMBS)
def test_a_table_that_would_exhaust_memory_or_time_is_refused(tmp_path, name):
    (tmp_path / "table").write_bytes(oversized.BOMBS[name]())
    with pytest.raises(InputError, match=r"the limit of|has over \d+ cells|too long"):
        read_table(tmp_path / "table", COLUMNS)


def test_a_zip_that_understates_its_size_is_not_unpacked(tmp_path):
    content = bytearray(oversized.xlsx(" " * 1_000_000))
    size_at = content.rindex(b"xl/worksheets/s.xml") - 22  # in its entry of the zip's directory
    content[size_at : size_at + 4] = (1000).to_bytes(4, "little")
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match="not a workbook that can be read"):
        read_table(tmp_path / "a.xlsx", COLUMNS)


def test_the_reader_does_not_wait_for_numpy():
    code = "import sys, caudal_host.tables; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
