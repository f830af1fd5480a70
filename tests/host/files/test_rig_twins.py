"""Keys in other units. The expected values are from scipy's constants."""

import tomllib

import pytest
from scipy import constants

from caudal_host.device.pulling import pull_rig
from caudal_host.files.rig_file import read_rig
from caudal_host.sim.virtual_rig import VirtualRig
from tests.rigs import FLOWING

GALLON_L, PSI_KPA = constants.gallon * 1000, constants.psi / 1000
RIG = """\
format = 2
[rig]
units = "us"
base_temperature_f = 60
[master]
serial = "MM-01"
k_factor_per_gal = 378.5
temperature = { r0_ohm = 100.0, fallback_f = 68 }
pressure = { low_psi = 0, high_psi = 250 }
[meter]
serial = "ARM-07"
k_factor_per_bbl = 1600
factors_gal_min = { GOA = [[300, 1.0032], [600.5, 1.0014]] }
temperature = { fixed_f = 60 }
pressure = { fixed_psi = 45.5 }
[meters.DIAL]
pulses = false
division_gal = 0.1
factor = 1
[meters.EU]
k_factor_per_m3 = 10000
[products.GOA]
commodity = "refined"
density_api = 38.5
factor = { a = 1, flow_l_min = [1000, 3000], temperature_c = [0, 40] }
[proving]
volume_gal = 500
temperature_gap_f = 1.8
[uncertainty]
temperature_f = 0.18
"""


@pytest.fixture
def written(tmp_path):
    def write(old="", new=""):
        assert old in RIG
        (tmp_path / "rig.toml").write_text(RIG.replace(old, new), "utf-8")
        return tmp_path / "rig.toml"

    return write


def test_each_is_stored_in_the_metric_key(written):
    rig = read_rig(written())
    master, meter, rules = (rig.settings[key] for key in ("master", "meter", "proving"))
    pairs = [
        (master["k_factor"], 378.5 / GALLON_L),
        (master["temperature"]["fallback_c"], 20),
        (master["pressure"]["high_kpa"], 250 * PSI_KPA),
        (meter["k_factor"], 1600 / (42 * GALLON_L)),
        (meter["factors"]["GOA"][1][0], 600.5 * GALLON_L),
        (meter["factors"]["GOA"][1][1], 1.0014),
        (rig.settings["meters"]["EU"]["k_factor"], 10),
        (rig.settings["products"]["GOA"]["density_kg_m3"], 141.5 / 170 * 999.016),
        (rules["volume_l"], 500 * GALLON_L),
        (rules["temperature_gap_c"], 1),  # a difference has no 32 in it
        (rig.settings["uncertainty"]["temperature_c"], 0.1),
    ]
    assert [float(text) for text, _ in pairs] == pytest.approx([each for _, each in pairs], 1e-12)
    assert rig.cautions == ()


def test_pull_gives_the_file_back_as_it_was_written(written):
    with VirtualRig() as rig:
        rig.set_up(read_rig(written()), FLOWING)
        pulled = pull_rig(rig.link)
    assert tomllib.loads(pulled.as_toml()) == tomllib.loads(RIG)
    assert pulled.as_json()["proving"]["volume_l"] == pytest.approx(500 * GALLON_L)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("density_api = 38.5", "density_kg_m3 = 38.5", "like °API, which is 831.5 kg/m³. Its key"),
        ("density_api = 38.5", "density_kg_m3 = 0.8325", "like g/cm³ or a relative density"),
        ("38.5", "832.5", "line 24: products.GOA.density_api: it is stored as density_kg_m3"),
        ("38.5", "832.5", "832.5 looks like kg/m³"),
        ("base_temperature_f = 60", "", "density_api: an API gravity is at 60 °F"),
        ("= 378.5", "= 378.5\nk_factor = 100", "k_factor_per_gal: k_factor is given twice"),
        ("= 1600", "= 1600\nk_factor_per_l = 10", "k_factor_per_l: k_factor is given twice"),
        ("= 500", '= "many"', "line 27: proving.volume_gal: "),
        ("volume_gal", "volume_gals", "Did you mean 'volume_gal'?"),
        ("temperature_c = [0", "temperature_f = [0", "factor.temperature_f: unknown key"),
        ('units = "us"', 'us_volume = "bbl"', 'does not go with units = "metric"'),
    ],
)
def test_a_fault_is_named_as_it_was_typed(caudal, written, old, new, said):
    outcome = caudal("check", written(old, new))
    assert outcome.status == 2 and said in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("k_factor_per_gal", "k_factor", "master: k_factor is in pulses a litre, even with US"),
        ("factors_gal_min", "factors", "meter: factors is in L/min, even with US"),
        ("k_factor_per_gal = 378.5", "k_factor_per_l = 100", None),
        ("38.5", "0.8325", "0.8325 looks like a relative density"),
    ],
)
def test_a_number_that_may_be_in_another_unit_gets_a_caution(written, old, new, said):
    cautions = read_rig(written(old, new)).cautions
    assert any(said in each for each in cautions) if said else cautions == ()


def test_a_sheet_goes_in_and_out_in_its_own_units(caudal, written, tmp_path):
    rig, sheet = written(), tmp_path / "in.csv"
    rows = "ARM-07,50.25,GOA,150,1.002\nARM-07,50.25,GOA,450,1.001\nEU,200,,,\nN-1,12.5,GOA,90,1\n"
    sheet.write_text("serial,K,product,flow (gpm),factor\n" + rows)
    outcome = caudal("meters", "import", sheet, "--into", rig)
    assert outcome.status == 2 and "'k_factor (pulses/gal)'" in " ".join(outcome.err.split())
    sheet.write_text("serial,k_factor (pulses/gal),product,flow (gpm),factor\n" + rows)
    assert caudal("meters", "import", sheet, "--into", rig).status == 0
    data = tomllib.loads(rig.read_text("utf-8"))
    assert data["meter"]["factors_gal_min"] == {"GOA": [[150, 1.002], [450, 1.001]]}
    assert data["meters"]["EU"] == {"k_factor_per_gal": 200}
    assert data["meters"]["N-1"]["k_factor_per_gal"] == 12.5
    caudal("meters", "export", rig, "--out", tmp_path / "out.csv", "--decimal", "point")
    assert "ARM-07,50.25,GOA,150,1.002" in (tmp_path / "out.csv").read_text("utf-8")
    again = caudal("meters", "import", tmp_path / "out.csv", "--into", rig, "--json").json
    assert (again["added"], again["updated"]) == ([], [])
