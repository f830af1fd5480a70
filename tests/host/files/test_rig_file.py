import codecs
import re
from pathlib import Path

import pytest

from caudal.storage import schema
from caudal.storage.checks import Kind
from caudal_host.examples import FOLDER
from tests.rigs import PLANE, STEAM, write_rig

SAMPLE = (FOLDER / "rig.toml").read_text("utf-8")


def test_init_writes_a_valid_file_and_never_overwrites(caudal, tmp_path):
    path = tmp_path / "rig.toml"
    assert caudal("init", path).status == 0
    assert "has no factor" in caudal("check", path).out
    path.write_text("mine")
    assert (caudal("init", path).status, path.read_text()) == (2, "mine")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "k_factor = 100.0",
            "k_facter = 100.0",
            "master.k_facter: unknown key. Did you mean 'k_factor'?",
        ),
        ("k_factor = 10.0 ", 'k_factor = "1,000" ', "meter.k_factor: '1,000' is not a number"),
        ("k_factor = 100.0", "k_factor = 100,5", "Write decimals with a point"),
        ("k_factor = 100.0", "calibrated = 18/09/2026", "Write a date with its year first"),
        ("k_factor = 100.0", "k_factor = 0", "master.k_factor: 0 is not possible"),
        ("k_factor = 100.0", "k_factor = nan", "nan is not a number"),
        ("k_factor = 100.0", "k_factor = true", "True is not a number"),
        ("[master]", "[mastr]", "Did you mean 'master'?"),
        ('language = "en"', 'language = "esp"', "Did you mean 'es'?"),
        ('product = "GOA"', 'product = "G0A"', "rig.product: 'G0A' has no [products] section"),
        ("density_kg_m3 = 745.0", "density = 745.0", "Did you mean 'density_kg_m3'?"),
        ("density_kg_m3 = 745.0", "density_kg_m3 = 0.745", "products.GNA.density_kg_m3: 0.745"),
        ("density_kg_m3 = 745.0", "density_kg_m3 = 605", "outside the 2004 table"),
        ("base_temperature_c = 15", "base_temperature_c = 25", "Choose from: 15, 20"),
        ('serial = "MM-01"', "serial = 1", "is not text"),
        ('name = "Rig 1"', "name = “Rig 1”", "straight quotes"),
        ("format = 1", "format = 3", "newer than this Caudal"),
        ("limit = 0.3", 'limit = "r117"', "proving.limit: 'r117' is not known"),
    ],
)
def test_a_mistake_is_named_with_its_line(caudal, tmp_path, old, new, message):
    path = tmp_path / "rig.toml"
    path.write_text(SAMPLE.replace(old, new, 1), "utf-8")
    outcome = caudal("check", path)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert f"line {SAMPLE[: SAMPLE.index(old)].count(chr(10)) + 1}:" in outcome.err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"master__serial": None}, "master.serial: missing"),
        ({"meter__k_factor": None}, "or set pulses = false"),
        ({"master": None}, "master: missing"),
        ({"rig__product": None}, "rig.product: missing"),
        ({"rig__base_temperature_c": 15, "rig__base_temperature_f": 60}, "does not go with"),
        ({"master__pressure": {"low_kpa": 100, "high_kpa": 0}}, "must be above low_kpa"),
        ({"master__pressure": {"low_kpa": 0, "fixed_kpa": 1}}, "does not go with fixed_kpa"),
        ({"master__temperature": {"r0_ohm": 100, "read_ohm": [100.1]}}, "true_ohm: missing"),
        ({"master__filter_us": 500}, "would swallow the 5000 Hz"),
        ({"products__GOA__factor": {**PLANE, "b": 1.06e-3}}, "Check the powers of ten"),
        ({"products__GOA__factor": {**PLANE, "c": 8.22}}, "factor.c: 8.22 is not possible"),
        ({"products__GOA__factor": {**PLANE, "f0": 1.0}}, "factor.a: does not go with"),
        ({"products__GOA__factor": {**PLANE, "flow_l_min": [3000, 1000]}}, "runs backwards"),
        ({"products__GOA__factor": {**PLANE, "calibrated": "31/03/2026"}}, "is not a date"),
        ({"products__GOA__commodity": "special"}, "alpha_per_f: missing"),
        ({"products__GOA__commodity": "water"}, "is not water's"),
        ({"orifice": {**STEAM, "bore_mm": 210}}, "must be well below pipe_mm"),
        ({"orifice": {**STEAM, "fluid": "stem"}}, "orifice.fluid"),
    ],
)
def test_values_that_cannot_go_together(caudal, tmp_path, changes, message):
    outcome = caudal("check", write_rig(tmp_path / "rig.toml", **changes))
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_by_notepad_is_the_same_configuration(caudal, tmp_path, encoding):
    text = SAMPLE.replace("Rig 1", "Cádiz Nº 1")
    (tmp_path / "plain.toml").write_text(text, "utf-8")
    mark = codecs.BOM_UTF16_BE if encoding == "utf-16-be" else b""
    (tmp_path / "saved.toml").write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    plain, saved = (
        caudal("check", tmp_path / f"{name}.toml", "--json").json for name in ("plain", "saved")
    )
    assert saved == plain


def test_utf8_with_a_stray_byte_is_refused_rather_than_garbled(caudal, tmp_path):
    (tmp_path / "rig.toml").write_bytes(SAMPLE.replace("Rig 1", "Cádiz").encode() + b"# \xba\n")
    last_line = SAMPLE.count("\n") + 1
    assert f"line {last_line}: is not UTF-8" in caudal("check", tmp_path / "rig.toml").err


def keys_of(kind):
    if kind.check.__qualname__.startswith("either"):
        kind = kind.check({}, (), None)
    if isinstance(kind.parts, Kind):
        yield from keys_of(kind.parts)
    for key, part in kind.parts.items() if isinstance(kind.parts, dict) else ():
        yield key
        yield from keys_of(part)


def test_the_manual_has_every_key():
    docs = Path(__file__).parents[3] / "docs"
    words = set(
        re.findall(
            r"\w+",
            "".join(
                (docs / f"{name}.md").read_text("utf-8")
                for name in ("reference/rig-file", "reference/orifice", "reference/modbus")
            ),
        )
    )
    assert set(keys_of(schema.whole_file())) - words == set()
