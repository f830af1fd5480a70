"""A folder's first rig file: from one short form, from the rig, or from a file."""

from dataclasses import replace

from caudal.storage.schema import FORMAT
from caudal_host.app.entry import Entry, FieldRefusal, about
from caudal_host.app.folder import RIG
from caudal_host.app.parts import Done, Field, Form, Group, Link, Page, address, buttons, card, fold
from caudal_host.app.settings.rig_settings import rig_form, rig_settings
from caudal_host.app.settings.section_form import SectionForm
from caudal_host.app.settings.settings_file import SettingsFile
from caudal_host.app.workbench import Query, Workbench
from caudal_host.device.pulling import pull_rig
from caudal_host.files.rig_file import rig_of
from caudal_host.files.text import decode, write_file
from caudal_host.files.toml_files import parse_toml
from caudal_host.words.language import language
from caudal_host.words.messages import later, tr

_UNITS = {"": later("Metric"), "gal": later("US gallons"), "bbl": later("US barrels")}
_PRODUCT = "product"  # stands for the product's name until that is typed


def _settings(bench: Workbench, us_volume: str) -> SettingsFile:
    text = f'format = {FORMAT}\n\n[rig]\nlanguage = "{language()}"\n'
    if us_volume in _UNITS and us_volume:
        text += f'units = "us"\nus_volume = "{us_volume}"\nbase_temperature_f = 60\n'
    return rig_settings(bench, text)


def _forms(settings: SettingsFile) -> list[SectionForm]:
    sections = ("rig",), ("master",), ("meter",), ("products", _PRODUCT)
    return [rig_form(settings, section) for section in sections]


def page(bench: Workbench, query: Query) -> Page:
    us_volume = query.get("units", "")
    settings = _settings(bench, us_volume)
    rig, master, meter, product = _forms(settings)

    def sensors(form: SectionForm) -> list[Field]:
        return [
            *form.only("r0_ohm", inside=("temperature",)),
            *form.only("low_kpa", "high_kpa", inside=("pressure",)),
        ]

    (base,) = rig.only("base_temperature_c")
    base = replace(base, options=base.options[1:])
    name = Field("product_name", tr("Product's name"), is_required=True)
    fields: list[Field | Group] = [
        Group(tr("Rig"), [*rig.only("name", "mains_hz"), *([] if us_volume else [base])]),
        Group(tr("Master meter"), [*master.only("serial", "k_factor"), *sensors(master)]),
        Group(
            tr("A first meter to prove"),
            [*meter.only("serial", "k_factor"), *sensors(meter), *meter.only("factor")],
        ),
        Group(tr("A first product"), [name, *product.only("commodity", "density_kg_m3")]),
    ]
    units = [
        Link(
            tr(text),
            address("setup", units=key or None),
            "current" if key == us_volume else "plain",
        )
        for key, text in _UNITS.items()
    ]
    form = replace(settings.form(fields, "begin", units=us_volume), submit=tr("Save and go on"))
    taking = Form("take", [], tr("Take the settings that the rig has"), is_primary=True)
    dropping = Form(
        "drop_rig", [Field("file", tr("A rig file, such as rig.toml"), control="drop")], ""
    )
    return Page(
        tr("Describe your rig"),
        [
            taking if bench.sight.settings else None,
            card("", buttons(*units), form),
            fold(tr("Or start from a file"), dropping),
        ],
        tr("Leave a sensor empty if there is none. Everything can be changed later."),
    )


def begin(bench: Workbench, entry: Entry) -> Done:
    settings = _settings(bench, entry["units"])
    entry.require("master.serial", "product_name")
    name = entry.text("product_name", 24)
    changes = {
        ("products", name, *keys[2:]) if keys[0] == "products" else keys: value
        for form in _forms(settings)
        for keys, value in form.changes(entry).items()
    }
    entry.require(f"products.{_PRODUCT}.commodity")
    settings.save(entry, changes, alias=(("products", name), ("products", _PRODUCT)))
    return Done([tr("Saved in {path}", path=settings.path)], address("rig"))


def _write(bench: Workbench, text: str) -> Done:
    path = bench.folder.path(RIG)
    if path.exists():
        raise FieldRefusal("", tr("This folder has a rig file already."))
    rig = rig_of(parse_toml(text, path))
    write_file(path, text)
    return Done([tr("Saved in {path}", path=path)], address("setup"), rig.cautions)


def take(bench: Workbench, entry: Entry) -> Done:
    entry.begin(tr("Reading the rig"))
    return _write(bench, bench.keeper.ask(pull_rig).as_toml())


def drop_rig(bench: Workbench, entry: Entry) -> Done:
    with about("file"):
        return _write(bench, decode(entry.upload("file").content, bench.folder.path(RIG)))


ACTIONS = {"begin": begin, "take": take, "drop_rig": drop_rig}
