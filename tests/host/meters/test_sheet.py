"""`caudal meters import` and `export`. The sheets are synthetic."""

import tomllib

import openpyxl
import pytest

from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import read_settings
from tests.rigs import write_rig

HEADER = "serial,k_factor,product,flow_l_min,factor\n"
SPANISH = """Medidores de la terminal
Nº de serie;Factor K (pulsos/L);Producto;Caudal (m³/h);Factor;Compensado;Factor aplicado
007;25,5;goa;144;1,0003;temperatura;sí
;;;36;1,0032;;
;;GNA;;0,9978;;
Cañón 2;50;;;1,0431;;
"""


@pytest.fixture
def rig(tmp_path):
    path = tmp_path / "rig.toml"
    path.write_bytes((FOLDER / "rig.toml").read_bytes())
    return path


@pytest.fixture
def import_text(caudal, rig):
    def run(text, encoding="utf-8"):
        rig.with_name("meters.csv").write_text(text, encoding)
        return caudal("meters", "import", rig.with_name("meters.csv"), "--into", rig, "--json")

    return run


def meters(rig):
    return tomllib.loads(rig.read_text("utf-8"))["meters"]


@pytest.mark.parametrize(
    "text",
    [
        "Medidor: B-1;Producto: GOA\nFactor K: 25,5\nCaudal (m³/h);Factor\n36;1,003\n144;1,001\n"
        "Promedio;1,002",
        "Factor K: 25,5\nSerie;Producto;36 m³/h;90 m³/h;144 m³/h\nB-1;GOA;1,003;;1,001",
        ";;;m³/h;\nSerie;K;Producto;Caudal;Factor\nB-1;25,5;GOA;36;1,003\n;;;144;1,001",
    ],
)
def test_a_sheet_may_have_any_of_the_readers_shapes(import_text, rig, text):
    assert import_text(text).status == 0
    assert meters(rig) == {
        "B-1": {"k_factor": 25.5, "factors": {"GOA": [[600, 1.003], [2400, 1.001]]}}
    }


def test_a_spanish_sheet_with_names_left_blank(import_text, rig):
    before = rig.read_text("utf-8")
    assert import_text(SPANISH, "cp1252").json["added"] == ["007", "Cañón 2"]
    assert meters(rig) == {
        "007": {
            "k_factor": 25.5,
            "compensated": "temperature",
            "factor_applied": True,
            "factors": {"GOA": [[600, 1.0032], [2400, 1.0003]], "GNA": 0.9978},
        },
        "Cañón 2": {"k_factor": 50, "factor": 1.0431},
    }
    assert rig.read_text("utf-8").startswith(before)


def test_a_second_sheet_changes_only_what_it_gives(import_text, rig):
    import_text(SPANISH)
    text = rig.read_text("utf-8").replace("25.5", "25.5  # from its plate")
    rig.write_bytes(text.replace("\n", "\r\n").encode())
    result = import_text(HEADER + "007,,GOA,900,1.002\narm-07,12,gna,,1.001\nCAÑÓN 2,50.0,,,").json
    assert (result["updated"], result["unchanged"]) == (["007", "ARM-07"], ["Cañón 2"])
    assert meters(rig)["007"]["factors"] == {"GOA": [[900, 1.002]], "GNA": 0.9978}
    own, after = read_settings(rig)["meter"], rig.read_bytes().decode()
    assert (own["k_factor"], own["factors"]) == ("12", {"GNA": "1.001"})
    assert after.count("\n") == after.count("\r\n")
    assert all(line.partition("#")[2] in after for line in text.split("\n"))


def test_a_workbook_keeps_its_zeros_or_is_refused(caudal, rig):
    def import_serial(serial):
        book = openpyxl.Workbook()
        book.active.append(HEADER.strip().split(","))
        book.active.append([serial, 25, "GOA", 600, 1.0032])
        book.save(rig.with_name("meters.xlsx"))
        return caudal("meters", "import", rig.with_name("meters.xlsx"), "--into", rig)

    assert (import_serial("007").status, import_serial(12).status) == (0, 0)
    assert "may be the rig file's '007'" in import_serial(7).err
    assert list(meters(rig)) == ["007", "12"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,25,GNA,600,1.001", "'a' and 'A' of line 2 differ only in case"),
        ("B,25,JET,600,1.001", "no product 'JET'"),
        ("A,25.1,GOA,900,1.001", "the nominal K over the point's K"),
        ("A,25,GOA,900,", "missing beside a flow"),
        ("A,25,GOA,900,0.15", "outside 0.8 to 1.2"),
        ("A,25,GOA,600,1.002", "has 1.001 at 600 L/min further up"),
        ("A,25,GOA,,1.002", "with a flow and without"),
        ("B,25,,600,1.002", "is for one product"),
        ("B,,GOA,600,1.002", "B: k_factor: missing"),
        ("B" * 25 + ",25,GOA,600,1.002", "1 to 24 printable"),
    ],
)
def test_a_doubt_names_its_line_and_nothing_is_written(import_text, rig, rows, message):
    before = rig.read_bytes()
    outcome = import_text(f"{HEADER}A,25,GOA,600,1.001\n{rows}\n")
    assert (outcome.status, rig.read_bytes()) == (2, before)
    assert message in outcome.err
    assert "line 3" in outcome.err


@pytest.mark.parametrize("mark", ["point", "comma"])
def test_an_export_imports_to_the_same_meters(caudal, tmp_path, mark):
    listed = {
        "007": {"k_factor": 1.234, "factor": 1.001, "factors": {"GOA": [[600, 1.003], [900, 1.0]]}},
        "=A1": {"pulses": False, "division_l": 0.125, "factor_applied": False, "limit": 0.25},
        "#3": {"k_factor": 2, "owner": 'Peña; "Sur", -1', "limit": "r117-0.5", "filter_us": 50},
        "MAR-07": {"k_factor": 2, "compensated": "both", "factors": {"GNA": 0.998}},
        "W": {"k_factor": 9, "water": {"accuracy_class": 2, "q3_m3_h": 2.5, "ratio": 100}},
    }
    full, bare = write_rig(tmp_path / "a.toml", meters=listed), write_rig(tmp_path / "b.toml")
    sheet = tmp_path / "meters.csv"
    assert caudal("meters", "export", full, "--out", sheet, "--decimal", mark).status == 0
    outcome = caudal("meters", "import", sheet, "--into", bare)
    assert outcome.status == 0, outcome.err
    assert read_settings(bare) == read_settings(full)
    assert "already exists" in caudal("meters", "export", full, "--out", sheet).err


@pytest.mark.parametrize(
    ("meter", "caution"),
    [
        ({"compensated": "temperature"}, "taken to be at the rig's base, 15C"),
        ({"factors": {"GOA": 1.04}}, "no factor for GNA"),
        ({"factor_applied": True}, "only if the one in use is 1"),
        ({"factor": 1, "factors": {"GOA": [[600, 1.0], [900, 1.0021]]}}, "differ by over 0.002"),
        ({"factor": 1, "factors": {"GOA": [[1.2, 1.0]]}}, "far from the master's range"),
    ],
)
def test_check_cautions_once_for_all_the_meters(caudal, tmp_path, meter, caution):
    listed = {f"M{number}": {"k_factor": 5, **meter} for number in range(30)}
    path = write_rig(tmp_path / "rig.toml", meters=listed)
    (warning,) = caudal("check", path, "--json").json["warnings"]
    assert caution in warning
    assert "and 22 more" in warning
