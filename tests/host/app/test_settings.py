"""Forms from the schema, on the same files that the commands use."""

import tomllib

import pytest

from caudal.storage.checks import choice, real, section, table
from caudal_host.app.parts import Group
from caudal_host.app.screens.setup.rig_sections import section_names
from caudal_host.app.settings.section_form import SectionForm
from caudal_host.app.settings.shapes import of_kind, rig_shape
from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import read_settings

FIRST_RIG = {
    "master.serial": "MM-01",
    "master.k_factor": "100",
    "product_name": "Diésel B.5",
    "products.product.commodity": "refined",
    "products.product.density_kg_m3": "840,5",
}


def test_a_key_that_the_schema_gains_is_in_the_form_with_its_unit_and_options():
    fields = {"gap_mm": real(0, 9, "2.5"), "colour": choice(("red", "blue"))}
    shape = of_kind(table({"new": section(lambda: table(fields))}))
    gap, colour = SectionForm(shape, {}, ("new",)).fields
    assert (gap.name, gap.unit, gap.placeholder) == ("new.gap_mm", "mm", "2.5")
    assert [value for value, _ in colour.options] == ["", "red", "blue"]
    assert colour.is_required


def test_every_key_of_the_schema_has_a_field():
    def keys(shape, above):
        for key, inner in shape.fields.items():
            yield from keys(inner, (*above, key)) if inner.fields else [".".join((*above, key))]

    def names(fields):
        for each in fields:
            yield from [each.name, *names(each.fields)] if isinstance(each, Group) else [each.name]

    lacking = []
    for name in section_names():
        place = (name, "GOA") if name == "products" else (name,)
        shown = set(names(SectionForm(rig_shape(), {}, place, None, ["GOA"]).fields))
        lacking += [key for key in keys(rig_shape().at(place), place) if key not in shown]
    assert lacking == ["orifice.properties"]  # which is fitted, and never typed


def test_the_first_form_makes_a_rig_file_and_says_what_it_lacks(bench, visitor):
    visitor.open("/setup").send("begin", FIRST_RIG | {"products.product.density_kg_m3": ""})
    assert list(visitor.refusals) == ["products.product.density_kg_m3"]
    assert visitor.value("master.serial") == "MM-01"
    assert not bench.folder.root.exists()
    visitor.send("begin", FIRST_RIG)
    settings = read_settings(bench.folder.root / "rig.toml")
    assert settings["products"]["Diésel B.5"]["density_kg_m3"] == "840.5"
    assert "Give the master its factor" in visitor.text


def test_a_us_rig_is_described_in_its_own_units(bench, visitor):
    values = {key: text for key, text in FIRST_RIG.items() if not key.endswith(("factor", "m3"))}
    values |= {"products.product.density_api": "35.9"}
    visitor.open("/setup?units=gal").send("begin", values)
    assert list(visitor.refusals) == ["master.k_factor_per_gal"]
    visitor.send("begin", {"master.k_factor_per_gal": "378.5411784"})
    settings = read_settings(bench.folder.root / "rig.toml")
    assert float(settings["master"]["k_factor"]) == 100  # a gallon is 3.785411784 L
    assert visitor.open("/setup?part=master").value("master.k_factor_per_gal") == "378.5411784"


@pytest.mark.parametrize("sample", ["rig.toml", "steam_rig.toml"])
def test_saving_an_untouched_form_changes_nothing(visitor, rig_path, sample, monkeypatch):
    monkeypatch.setattr("caudal_host.app.settings.rig_settings.rig_of", lambda _file: None)
    monkeypatch.setattr("caudal_host.app.folder.read_rig", lambda _path: None)  # no fluid's fit
    rig_path.write_bytes(written := (FOLDER / sample).read_bytes())
    for part in set(section_names()) & tomllib.loads(written.decode()).keys():
        assert "Saved" in visitor.open(f"/setup?part={part}&language=en").send("save").text
        assert rig_path.read_bytes() == written


def test_only_the_lines_that_were_changed_are_written(visitor, rig_path):
    rig_path.write_bytes(before := rig_path.read_bytes().replace(b"\n", b"\r\n"))
    values = {
        "meter.k_factor": "12,5",
        "meter.factors.GOA": "1200 1,0032\r\n2400 1,0006",
        "meter.temperature.r0_ohm": "",
        "meter.pressure.high_kpa": "1000",
        "meter.limit": "r117-0.5",
    }
    assert visitor.open("/setup?part=meter&language=es").send("save", values).refusals == {}
    old, new = (set(each.decode().split("\r\n")) for each in (before, rig_path.read_bytes()))
    assert {line.partition("#")[0].strip() for line in new - old} == {
        "k_factor = 12.5",
        "factors = { GOA = [[1200, 1.0032], [2400, 1.0006]] }",
        "pressure = { low_kpa = 0, high_kpa = 1000 }",
        'limit = "r117-0.5"',
    }
    assert {line.split()[0] for line in old - new} == {"k_factor", "temperature", "pressure"}
    assert visitor.value("meter.factors.GOA") == "1200 1,0032\n2400 1,0006"


@pytest.mark.parametrize(
    ("name", "typed", "refusal"),
    [
        ("master.k_factor", "1,500", "two ways"),
        ("master.k_factor", "0", "Give 0.0001 to 100000"),
        ("master.serial", "", "Missing"),
        ("master.pressure.high_kpa", "-5", "above “Pressure at 4 mA”"),
        ("master.temperature.read_ohm", "1; 2; 3", "1 to 2 values"),
    ],
)
def test_a_refusal_stands_beside_its_field(visitor, rig_path, name, typed, refusal):
    before = rig_path.read_bytes()
    visitor.open("/setup?part=master").send("save", {name: typed})
    assert refusal in visitor.refusals[name]
    assert visitor.open(visitor.address).value(name) == typed
    assert rig_path.read_bytes() == before


def test_a_stale_form_does_not_undo_what_another_program_wrote(visitor, rig_path):
    visitor.open("/setup")
    rig_path.write_text(rig_path.read_text("utf-8").replace("Rig 1", "Rig 2"), "utf-8")
    visitor.send("save", {"rig.owner": "Us"})
    assert "changed meanwhile" in visitor.refusals[""]
    assert visitor.value("rig.name") == read_settings(rig_path)["rig"]["name"] == "Rig 2"


def test_a_product_is_removed_unless_the_file_needs_it(visitor, rig_path):
    visitor.open("/setup?part=products&name=GOA").send("remove")
    assert "has no [products] section" in visitor.refusals[""]
    visitor.open("/setup?part=products&name=GNA").send("remove")
    assert list(read_settings(rig_path)["products"]) == ["GOA"]


@pytest.mark.parametrize(
    ("part", "name", "typed"),
    [
        ("master", "master.k_factor", "1.500"),
        ("master", "master.pressure.high_kpa", "1.500"),
        ("meter", "meter.factors.GOA", "1.500 1,0032\n2.400 1,0006"),
    ],
)
def test_a_point_that_may_mark_thousands_is_refused_in_spanish(
    visitor, rig_path, part, name, typed
):
    before = rig_path.read_bytes()
    visitor.open(f"/setup?part={part}&language=es").send("save", {name: typed})
    assert "Escriba 1500, o 1,5000" in visitor.refusals[name]
    assert rig_path.read_bytes() == before
