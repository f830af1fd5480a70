"""Synthetic sheets in the shapes that laboratories keep. Each holds the runs of RUNS.

Every shape is read as a workbook, and as the text that a spreadsheet would save from it.
"""

import csv
from datetime import date

import openpyxl
import pytest

from caudal_host.tables import Column, Doubt, ReadOptions, read_table
from caudal_host.tables.aliases import FACTOR, FLOW, METER, PRODUCT
from caudal_host.words.errors import InputError

COLUMNS = (
    Column("meter", "text", METER, required=False, shared=True),
    Column("product", "text", PRODUCT, required=False, shared=True),
    Column("date", "date", ("fecha",), required=False, shared=True),
    Column("flow_l_min", "number", FLOW, "l/min", shared=True, across=("factor",)),
    Column("temperature_c", "number", ("temperatura", "temperatura medidor"), "°C", shared=True),
    Column("factor", aliases=FACTOR, limits=(0.5, 1.5)),
)
OLD, NEW = date(2018, 3, 14), date(2020, 7, 22)
RUNS = [
    ["M-1", "GOA", OLD, 1000, 10, 1.0011],
    ["M-1", "GOA", OLD, 1500, 10, 1.0012],
    ["M-1", "GOA", NEW, 1000, 30, 1.0021],
    ["M-1", "GOA", NEW, 1500, 30, 1.0022],
]
NAMES = ["Medidor", "Producto", "Fecha"]
HEADER = [*NAMES, "Caudal (L/min)", "Temperatura (°C)", "Factor"]
BARE = [*NAMES, "Caudal", "Temperatura", "Factor"]
# 1000 L/min is 60 m³/h, and 10 °C is 50 °F.
CONVERTED = [[*run[:3], run[3] * 0.06, run[4] * 1.8 + 32, run[5]] for run in RUNS]
UNITS = ["", "", "", "m³/h", "°F", ""]
UNNAMED = [row[2:] for row in [HEADER, *RUNS]]
MEAN = ["M-1", "GOA", OLD, 1250, 10, 1.00115]
ACROSS = [["M-1", "GOA", OLD, 10, 1.0011, 1.0012], ["M-1", "GOA", NEW, 30, 1.0021, 1.0022]]


def beside(labels, rows):
    return [[label, *row] for label, row in zip(labels, rows, strict=True)]


SHAPES = {
    "units above": [UNITS, BARE, *CONVERTED],
    "units above, apart": [["Historial"], UNITS, [], BARE, *CONVERTED],
    "units below": [BARE, UNITS, *CONVERTED],
    "units in parents": [
        [*NAMES, "Prueba (m³/h)", "Temperatura (°F)", "", "Factor"],
        ["", "", "", "Caudal", "Patrón", "Medidor", ""],
        *([*run[:4], 99, *run[4:]] for run in CONVERTED),
        {"A1:A2", "B1:B2", "C1:C2", "E1:F1", "G1:G2"},
    ],
    "one heading under two parents": [
        ["", "", "", "", "Probador", "Medidor", "Resultado"],
        [*NAMES, "Caudal", "Temperatura", "Temperatura", "Factor"],
        ["", "", "", "m³/h", "°F", "°F", ""],
        *([*run[:4], 99, *run[4:]] for run in CONVERTED),
    ],
    "names beside labels": [["Medidor:", "M-1"], ["Producto", "GOA"], [], *UNNAMED],
    "names in one cell": [["Marca: Acme Nº de serie: M-1 Producto: GOA"], *UNNAMED],
    "names without colons": [["Historial - Medidor M-1, producto GOA"], *UNNAMED],
    "names in a sentence": [["Calibración del medidor M-1 con el producto GOA"], *UNNAMED],
    "names after wordy labels": [["Medidor N°: M-1"], ["Producto utilizado: GOA"], *UNNAMED],
    "names below": [*UNNAMED, ["Medidor: M-1"], ["Producto:", "GOA"]],
    "a fact with a unit": [["Factor K", 100, "", "", "pulsos/L"], HEADER, *RUNS],
    "names under labels": [["Medidor", "Marca", "Producto"], ["M-1", "Acme", "GOA"], [], *UNNAMED],
    "names in comments": [["# meter: M-1"], ["# product = GOA"], *UNNAMED],
    "facts above each block": [
        ["Medidor: M-1; Producto: GOA"],
        ["Fecha:", OLD, "Temperatura 50 °F"],
        ["Caudal (L/min)", "Factor"],
        *(run[3::2] for run in RUNS[:2]),
        ["Fecha: 22/07/2020 10:30"],
        ["Temperatura:", 30, "°C"],
        ["Caudal (L/min)", "Factor"],
        *(run[3::2] for run in RUNS[2:]),
    ],
    "means among numbered runs": beside(
        ["Corrida", 1, 2, "x\u0304", "Máx.", 1, 2], [HEADER, *RUNS[:2], MEAN, MEAN, *RUNS[2:]]
    ),
    "means in the dates": [HEADER, *RUNS, ["", "", "Media 2020", 1250, 30, 1.00215]],
    "a total with no factor": [HEADER, *RUNS, ["TOTAL", "", "", 5000]],
    "a total of every column": [
        HEADER,
        ["", "", "", "-", "-", "-"],
        *RUNS,
        ["Total", "", "", 5000, 80, 4],
    ],
    "flows called low and middle": beside(["Nivel", *["Baja", "Media"] * 2], [HEADER, *RUNS]),
    "blank repeats": [
        HEADER,
        RUNS[0],
        ["", "", "", 1500, "", 1.0012],
        ["", "", *RUNS[2][2:]],
        ["", "", "ídem", 1500, "", 1.0022],
    ],
    "flows across": [[*NAMES, "Temperatura (°C)", 1000, 1500], *ACROSS],
    "flows across, with units": [
        [*NAMES, "Temperatura (°C)", "Factor a 60 m³/h", "Factor a 90 m³/h", "120 m³/h"],
        *ACROSS,
    ],
    "flows across, under a parent": [
        [*NAMES, "Temperatura (°C)", "Caudal (m³/h)", ""],
        ["", "", "", "", 60, 90],
        *ACROSS,
        {"A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1"},
    ],
}


def save(path, sheets):
    """A set among a sheet's rows lists its merged cells, which text does not keep."""
    if path.suffix == ".csv":
        (rows,) = sheets.values()
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";").writerows(r for r in rows if isinstance(r, list))
        return path
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            if isinstance(row, list):
                sheet.append([None if cell == "" else cell for cell in row])
            else:
                for span in row:
                    sheet.merge_cells(span)
    book.save(path)
    return path


def runs_in(path, options=None):
    return [list(row.values.values()) for row in read_table(path, COLUMNS, options).rows]


@pytest.fixture(params=[".xlsx", ".csv"])
def path(request, tmp_path):
    return tmp_path / f"table{request.param}"


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_same_runs(path, shape):
    assert runs_in(save(path, {"Datos": SHAPES[shape]})) == RUNS


@pytest.mark.parametrize(
    ("shape", "note"),
    [
        ("means among numbered runs", "Rows of means or totals, left out: 4, 5."),
        ("names beside labels", "Taken from above the rows: Medidor = M-1; Producto = GOA."),
        ("blank repeats", "Blank cells take the value above them in: 'Medidor', 'Producto', "),
        ("flows across", "The headings 1000 … 1500 are taken as flows, and the cells below them"),
    ],
)
def test_a_note_says_what_was_assumed(path, shape, note):
    assert note in " ".join(read_table(save(path, {"Datos": SHAPES[shape]}), COLUMNS).notes)


def with_heading(index, text):
    return [*HEADER[:index], text, *HEADER[index + 1 :]]


TWICE = [[*run, 99] for run in RUNS]
DOUBTS = {
    "a unit in the title": (
        [
            ["Caudales en m³/h"],
            [],
            with_heading(3, "Caudal"),
            *([*c[:4], *r[4:]] for c, r in zip(CONVERTED, RUNS, strict=True)),
        ],
        "--unit flow_l_min=m³/h",
    ),
    "a unit below the table": (
        [
            with_heading(4, "Temperatura"),
            *([*r[:4], *c[4:]] for c, r in zip(CONVERTED, RUNS, strict=True)),
            ["Nota: en °F"],
        ],
        "--unit temperature_c=°F",
    ),
    "a column of units": (
        beside(
            ["Unidad", *["°F"] * 4],
            [with_heading(4, "Temperatura"), *([*r[:4], r[4] * 1.8 + 32, r[5]] for r in RUNS)],
        ),
        "--unit temperature_c=°F",
    ),
    "a remark in place of a unit": (
        [with_heading(3, "Caudal (real)"), *RUNS],
        "--unit flow_l_min=L/min",
    ),
    "a remark on a factor": (
        [with_heading(5, "Factor (nuevo)"), *RUNS],
        "--column factor=Factor (nuevo)",
    ),
    "two factors": ([[*HEADER, "MF"], *TWICE], "--column factor=Factor"),
    "one heading twice": ([[*HEADER, HEADER[4]], *TWICE], "--column temperature_c=#5"),
    "a misspelt heading": ([with_heading(1, "Prodcuto"), *RUNS], "--column product=Prodcuto"),
    "another's temperature": (
        [with_heading(4, "Temperatura línea (°C)"), *RUNS],
        "--column temperature_c=Temperatura línea (°C)",
    ),
    "two names above": (
        [["Serie: 77"], ["Medidor: M-1"], ["Producto: GOA"], *UNNAMED],
        "--value meter=M-1",
    ),
    "a mean among remarks": (
        beside(["Nota", "", "", "", "", "promedio"], [HEADER, *RUNS, MEAN]),
        "--summary-rows skip",
    ),
    "runs that are means": (
        beside(["Tipo", *["Promedio"] * 4], [HEADER, *RUNS]),
        "--summary-rows keep",
    ),
}


def answers_to(path, options=None):
    """Each hint that the reader offers, with the options that follow it."""
    options = options or ReadOptions()
    with pytest.raises(Doubt) as raised:
        read_table(path, COLUMNS, options)
    doubt = raised.value
    assert str(doubt).startswith(doubt.question)
    assert all(doubt.flag in str(doubt) and each.value in str(doubt) for each in doubt.choices)
    return {f"{doubt.flag} {c.value}": options.answered(doubt.flag, c.value) for c in doubt.choices}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_one_of_the_hints_gives_the_runs_and_none_comes_round_again(path, doubt):
    rows, right = DOUBTS[doubt]
    answers = answers_to(save(path, {"Datos": rows}))
    assert runs_in(path, answers[right]) == RUNS
    for options in answers.values():
        try:
            read_table(path, COLUMNS, options)
        except InputError as error:
            assert not isinstance(error, Doubt)


def test_a_value_that_the_file_lacks_is_asked_for(path):
    save(path, {"Datos": [row[:4] + row[5:] for row in [HEADER, *RUNS[:2]]]})
    assert list(answers_to(path)) == ["--value temperature_c="]
    assert runs_in(path, ReadOptions(value=("temperatura=50 °F",))) == RUNS[:2]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEADER, *RUNS[:3], ["", *RUNS[3][1:]]], "5, column 'Medidor': empty"),
        ([HEADER, *RUNS, ["", "", "", 1250, 30, 1.00215]], "6, column 'Medidor': empty"),
        ([HEADER, RUNS[0], [*RUNS[2][:4], "", 1]], "3, column 'Temperatura .°C.': empty"),
        ([HEADER, *RUNS, [*RUNS[3][:3], "Máximo", 30, 1]], "'Máximo' is not a number"),
        ([["", "", "", "kg/h", "°C"], BARE, *RUNS], "'kg/h' is not a known unit"),
        ([["", "", "", "Nm3/h", "°C"], BARE, *RUNS], "'Nm3/h' is not a known unit"),
        ([UNITS, HEADER, *RUNS], "not a known unit"),
        ([[*NAMES, "Temperatura", 1, 2], *ACROSS], "no column for flow_l_min"),
        ([["Caudal: 900 L/min"], [*NAMES, "Temperatura", 10, 30], *ACROSS], "states one flow"),
        ([HEADER[3:] * 2, RUNS[0][3:] + RUNS[1][3:]], "side by side"),
        (beside(["Unidad", "gpm", "L/h"], [BARE, *RUNS[:2]]), "changes from row to row"),
        ([*UNNAMED[:3], ["Medidor: M-2"], *UNNAMED[3:]], "not for the rows above"),
    ],
)
def test_what_only_resembles_a_shape_is_refused(path, rows, message):
    with pytest.raises(InputError, match=message):
        runs_in(save(path, {"Datos": rows}))


def test_a_sheet_a_year_is_one_table_and_each_row_knows_its_sheet(tmp_path):
    sheets = {"Datos": [HEADER, *RUNS[:2]], "Notas": [["x"]], "2020": [UNITS, BARE, *CONVERTED[2:]]}
    table = read_table(save(tmp_path / "a.xlsx", sheets), COLUMNS)
    assert [list(row.values.values()) for row in table.rows] == RUNS
    assert "sheet '2020', row 4" in str(table.fault(table.rows[-1], "factor", "x"))
    assert "Sheets not used: 'Notas'." in table.notes


def test_a_copy_of_a_sheet_is_not_counted_twice(tmp_path):
    path = save(tmp_path / "a.xlsx", {"Datos": [HEADER, *RUNS], "Copia": [HEADER, *RUNS[1:]]})
    assert runs_in(path, answers_to(path)["--sheet Datos"]) == RUNS


def test_sheets_that_name_no_meter_are_not_taken_for_one_meter(tmp_path):
    rows = [row[1:] for row in [HEADER, *RUNS]]
    path = save(tmp_path / "a.xlsx", {"M-1": rows[:3], "M-2": rows[:1] + rows[3:]})
    answers = answers_to(path)
    assert [run[0] for run in runs_in(path, answers["--sheet per-meter"])] == [
        "M-1",
        "M-1",
        "M-2",
        "M-2",
    ]
    assert [run[1:] for run in runs_in(path, answers["--sheet all"])] == [run[1:] for run in RUNS]


@pytest.mark.parametrize(
    ("unit", "litres_a_minute"),
    [
        ("kL/h", 1000 / 60),
        ("m³·h⁻¹", 1000 / 60),
        ("gls/min", 3.785411784),
        ("BPD", 158.987294928 / 1440),
    ],
)
def test_more_spellings_of_a_flow(path, unit, litres_a_minute):
    rows = [[*run[:3], run[3] / litres_a_minute, *run[4:]] for run in RUNS]
    table = read_table(
        save(path, {"Datos": [[*NAMES, f"Caudal ({unit})", *HEADER[4:]], *rows]}), COLUMNS
    )
    assert [row["flow_l_min"] for row in table.rows] == pytest.approx([run[3] for run in RUNS])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[*HEADER, "Notas"], *RUNS, [*RUNS[0], "Corrida anulada"]], "marks the row as void"),
        (beside(["N°", 1, 2, 3, 4, "Máximo"], [HEADER, *RUNS, RUNS[3]]), "'Máximo' may mark a row"),
        ([HEADER, *RUNS, ["M-1", "Promedio 2018", *MEAN[2:]]], "'Promedio 2018' may mark a row"),
        ([["Caudal: m3/h"], [], BARE, *CONVERTED], "Give --unit flow_l_min=m³/h"),
        ([["Caudal en barriles por día"], [], BARE, *RUNS], "Give --unit flow_l_min=bbl/d"),
        (
            [
                ["Condiciones ambientales"],
                ["Temperatura:", 35, "°C"],
                [],
                *([*row[:4], row[5]] for row in [HEADER, *RUNS]),
            ],
            "no column for temperature_c",
        ),
        (
            [["", "", "", "", "% del caudal máximo"], [*NAMES, "Temperatura", 50, 100], *ACROSS],
            "no column for flow_l_min",
        ),
        (
            [
                HEADER,
                RUNS[0],
                ["", "", "", *RUNS[1][3:]],
                ["#M-2", *RUNS[2][1:]],
                ["", "", "", *RUNS[3][3:]],
            ],
            "is in row 4, which starts with #",
        ),
    ],
)
def test_what_would_be_misread_is_stopped(path, rows, message):
    with pytest.raises(InputError, match=message):
        read_table(save(path, {"Datos": rows}), COLUMNS)


def test_a_multiplier_is_not_dropped_from_a_heading_that_the_user_picks(path):
    save(path, {"Datos": [[*NAMES, "Caudal (L/min) x 100", *HEADER[4:]], *RUNS]})
    with pytest.raises(InputError, match="has a multiplier"):
        read_table(path, COLUMNS, ReadOptions(column=("flow_l_min=#4",)))


def test_a_sheet_with_no_unit_is_not_joined_to_one_in_another_unit(tmp_path):
    sheets = {"2018": [UNITS, BARE, *CONVERTED[:2]], "2020": [BARE, *CONVERTED[2:]]}
    with pytest.raises(InputError, match=r"sheet '2020'.*another sheet has m³/h"):
        read_table(save(tmp_path / "years.xlsx", sheets), COLUMNS)
