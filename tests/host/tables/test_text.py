"""Each expected value is the one that the test wrote into the file."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from caudal_host.fitting import columns
from caudal_host.tables import LIMIT_BYTES, Column, ReadOptions, read_table
from caudal_host.words.errors import InputError

COLUMNS = columns.COLUMNS[:6]  # up to the factor
CLEAN = """meter,product,date,flow_l_min,temperature_c,factor
Nº 1,Gasóleo,2005-04-03,1500,10,1.0012
Nº 1,Gasóleo,2007-11-23,2250,-2.5,0.998
"""
EXPECTED = [
    ["Nº 1", "Gasóleo", date(2005, 4, 3), 1500, 10, 1.0012],
    ["Nº 1", "Gasóleo", date(2007, 11, 23), 2250, -2.5, 0.998],
]
SPANISH = """Historial de calibración;;
Medidor: patrón, 6" de diámetro

FACTOR DEL MEDIDOR;Obs.;Caudal (l/min);Temperatura (ºC);Fecha;Producto;Nº de serie
1,0012;"una nota
de dos líneas";1.500;10,0;03/04/2005;Gasóleo;Nº 1
;;;;;;
0,998;;2.250;-2,5;23/11/2007; Gasóleo ;Nº 1
Firmado: el laboratorio
"""
AMERICAN = """# Exported "as is
Serial No\tFuel\tTest date\tFlow (m3/h)\tTemperature (°F)\tMF
Nº 1\tGasóleo\t4/3/05 2:15 PM\t90\t50\t1.0012
Nº 1\tGasóleo\t11/23/07 9:00 AM\t135\t27.5\t.998
"""
UNITS_BELOW = """sep=,
Meter,Product,Date,Q,Temp,Factor
,,,[L/h],oF,-
Nº 1,Gasóleo,3-abr-2005,"90,000",50 °F,1.0012
Meter,Product,Date,Q,Temp,Factor
Nº 1,Gasóleo,"Nov 23rd, 2007",135 000,27.5,9.98E-01
"""
SIGNALS = (
    Column("seconds", unit="s"),
    Column("master_hz", unit="Hz", required=False),
    Column("master_ohm", unit="ohm", required=False),
    Column("master_b_hz", unit="Hz", required=False),
)


@pytest.fixture
def read(tmp_path):
    def read(content, columns=COLUMNS, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, columns, ReadOptions(**options))

    return read


def values(table):
    return [list(row.values.values()) for row in table.rows]


@pytest.mark.parametrize("text", [CLEAN, SPANISH, AMERICAN, UNITS_BELOW], ids=range(4))
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_dialect_gives_the_clean_result(read, text, encoding):
    assert values(read(text.replace("\n", "\r\n").encode(encoding))) == EXPECTED


def test_lines_are_those_of_an_editor_and_notes_say_what_was_left_out(read):
    table = read(SPANISH)
    assert [row.line for row in table.rows] == [5, 8]
    assert table.notes == [
        "Columns not used: 'Obs.'.",
        "Rows of text below the table, left out: 9.",
    ]
    assert "line 8, column 'Fecha': late" in str(table.fault(table.rows[1], "date", "late"))
    assert read(CLEAN.replace("\nNº 1", "\n#1", 1)).notes == [
        "Rows left out because they start with #: 2."
    ]


def test_a_unit_that_is_assumed_or_converted_is_said(read):
    assert read("flow,T (K),mf\n10,293.15,1").notes == [
        "'flow' names no unit: taken as L/min.",
        "'T (K)' was converted from K to °C.",
    ]


@pytest.mark.parametrize(
    ("heading", "l_min"),
    [("Flow (gpm)", 3.785411784), ("flow_bbl_h", 2.6497882488), ("Caudal en L/s", 60)],
)
def test_flow_units(read, heading, l_min):
    """A US gallon is 231 cubic inches, and a barrel 42 of them."""
    assert read(f"{heading},t,mf\n1,20,1").rows[0]["flow_l_min"] == pytest.approx(l_min, 1e-12)


def test_a_machine_written_file_needs_no_flag(read):
    assert values(read("seconds,master_ohm\n1.500,107.794\n", SIGNALS)) == [
        [1.5, None, 107.794, None]
    ]
    assert values(read("# seconds\n99.125\n", SIGNALS))[0][0] == 99.125


@pytest.mark.parametrize("text", ["q;t;mf\n1.500;20;1\n", "q\tt\tmf\n1.500\t20\t1\n"])
def test_an_unsettled_number_names_its_cell_and_the_flag(read, text):
    with pytest.raises(InputError, match=r"line 2, column 'q': '1\.500'.*--decimal"):
        read(text)
    assert read(text, decimal="point").rows[0]["flow_l_min"] == 1.5
    assert read(text, decimal="comma").rows[0]["flow_l_min"] == 1500


@pytest.mark.parametrize(("factor", "flow"), [("1,001", 1500), ("1.001", 1.5)])
def test_a_value_that_is_possible_one_way_only_settles_the_file(read, factor, flow):
    assert read(f"q;t;mf\n1.500;20;{factor}\n").rows[0]["flow_l_min"] == flow


@given(st.decimals(0, 10**9, places=3), st.sampled_from([".,", ",.", " ,", "'."]))
def test_readings_keep_every_digit(tmp_path_factory, cubic_metres, marks):
    written = f"{cubic_metres:,}".translate(str.maketrans(",.", marks))
    path = tmp_path_factory.getbasetemp() / "readings.csv"
    path.write_text(f"Start (m³);x\n{written};\n0{marks[1]}5;\n", encoding="utf-8")
    table = read_table(path, [Column("start_l", "decimal", unit="l")])
    assert values(table) == [[cubic_metres * 1000], [Decimal(500)]]


def test_an_unsettled_date_names_its_cell_and_the_flag(read):
    text = "fecha,q,t,mf\n03/04/2005,1,1,1\n"
    with pytest.raises(InputError, match=r"line 2, column 'fecha': '03/04/2005'.*--date-order"):
        read(text)
    assert read(text, date_order="dmy").rows[0]["date"] == date(2005, 4, 3)
    assert read(text, date_order="mdy").rows[0]["date"] == date(2005, 3, 4)
    assert read(text.replace("fecha", "Date (mm/dd/yyyy)")).rows[0]["date"] == date(2005, 3, 4)


@pytest.mark.parametrize(
    "cell", ["2005/4/3", "20050403", "38445", "3 de abril de 2005", "2005-04-03T23:00:00Z"]
)
def test_dates_that_need_no_order(read, cell):
    assert read(f"date,q,t,mf\n{cell},1,1,1\n").rows[0]["date"] == date(2005, 4, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header found"),
        ("q,t,mf\n", "line 1: no rows"),
        ("q,t\n1,2\n", "no column for factor"),
        ("q,t,mf\n1,2\n1,2,1\n", "line 2, column 'mf': empty"),
        ("q,t,mf\n1,nan,1\n", "'nan' is not a number"),
        ("q,t,mf\n#N/A,2,1\n", "'#N/A' is not a number"),
        ("q,t,mf\n1,68 °F,1\n", "'68 °F' is not a number"),
        ("q,t,mf\n1,20,100.1\n", "gives 100.1, outside 0.5 to 1.5"),
        ("q,t,mf\n1,20,1,0012\n", "line 2: 4 cells under 3 headings"),
        ("t,mf,q,x\n20,1,1,\n20,1,1,\n20,1,1,5,\n", "line 4: 5 cells"),
        ("q;t;mf\n1,5;20;1\n2.5;20;1\n", "different decimal marks"),
        ("q;t;mf\n1.500;20,5;1.0012\n", "--decimal"),
        ('q,t,mf\n"1,500",20,1\n', "--decimal"),
        ('q,t,mf,x\n1,2,1,"6 inch\n1,2,1,b\n', "line 2: a quote"),
        ("Flow (kg/h),t,mf\n1,2,1\n", "'kg/h' is not a known unit"),
        ("q,t,MF (%)\n1,2,1\n", "'%' is not a known unit"),
        ("q,caudal,t,mf\n1,1,2,1\n", "both 'q' and 'caudal'"),
        ("prodcut,q,t,mf\nA,1,2,1\n", "Did you mean 'product'"),
        ("Meter (m3),q,t,mf\n7,1,2,1\n", "not a known heading"),
        ("Fecha del certificado,q,t,mf\n2005-01-01,1,2,1\n", "Did you mean 'date'"),
        ("q,t,mf\n1,2,1\nMeter 2\n1,2,1\n", "line 3"),
        ("q,t,mf\n1,2,1\nFlow (m3/h),t,mf\n1,2,1\n", "line 3"),
        ("date,q,t,mf\n31/02/2005,1,2,1\n", "not a date"),
        ("date,q,t,mf\n13/02/2005,1,2,1\n02/13/2005,1,2,1\n", "opposite orders"),
        (CLEAN.encode() + b"\xff", "line 4: is not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("mater_hz", "Did you mean 'master_hz'"),
        ("master_ohms2", "Did you mean 'master_ohm'"),
        ("master", "could be master_hz or master_ohm"),
    ],
)
def test_a_misspelt_optional_heading_is_no_extra_column(read, heading, message):
    with pytest.raises(InputError, match=message):
        read(f"seconds,{heading}\n1,2\n", SIGNALS)


def test_another_code_page_is_noted_and_can_be_named(read):
    content = CLEAN.replace("Nº 1", "М1").replace("Gasóleo", "дизель").encode("cp1251")
    assert "--encoding" in read(content).notes[0]
    assert read(content, encoding="cp1251").rows[0]["product"] == "дизель"


def test_a_file_over_the_limit_is_refused(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(LIMIT_BYTES + 1)
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_table(path, COLUMNS)
