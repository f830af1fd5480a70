"""A form for each section of the rig file, and for each of its products and meters."""

from collections.abc import Sequence

from caudal.storage.configuration import match
from caudal_host.app.entry import Entry, FieldRefusal
from caudal_host.app.parts import Done, Field, Form, Link, Page, Part, address, buttons, card, fold
from caudal_host.app.settings import labels
from caudal_host.app.settings.rig_settings import rig_form, rig_settings
from caudal_host.app.settings.shapes import rig_shape
from caudal_host.app.workbench import Workbench
from caudal_host.files.toml_changes import Keys
from caudal_host.reports.blocks import Paragraph
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_NEW = "+"  # stands for a new product's or meter's name until that is typed


def section_names() -> list[str]:
    """The meters have a screen of their own."""
    return [
        name for name, shape in rig_shape().fields.items() if shape.fields or name == "products"
    ]


def _section(part: str, name: str | None) -> Keys:
    shape = rig_shape().fields.get(part)
    if not (shape and (shape.fields or shape.named)):
        raise InputError(tr("There is no such section."))
    return (part, name or _NEW) if shape.named else (part,)


def page(bench: Workbench, part: str, name: str | None) -> Page:
    settings = rig_settings(bench)
    written = settings.file.data.get(part, {})
    if part == "products" and name is None:
        name = next(iter(written), _NEW)
    section = _section(part, name)
    fields = rig_form(settings, section).fields
    if section[-1] == _NEW:
        fields.insert(
            0,
            Field(
                "name",
                labels.label((), "name" if part == "products" else "serial"),
                is_required=True,
            ),
        )
    place = {"part": part, "of": str(section[-1])}
    parts: list[Part | None] = [card("", settings.form(fields, **place))]
    if part == "products":
        names = {each: each for each in written} | {_NEW: tr("Add a product")}
        links = [
            Link(
                text, address("setup", part=part, name=each), "current" if each == name else "plain"
            )
            for each, text in names.items()
        ]
        parts.insert(0, buttons(*links))
    is_written = name in written if section[1:] else bool(written)
    if is_written and (section[1:] or rig_shape().fields[part].default is None):
        removal = Form("remove", [], tr("Remove"), place | {"revision": settings.revision})
        note = Paragraph(tr("Its settings leave the file. The records stay."))
        parts.append(fold(tr("Remove it from the settings"), note, removal))
    return Page(
        labels.label((), part), parts, str(name) if part == "meters" and name != _NEW else ""
    )


def save(bench: Workbench, entry: Entry) -> Done:
    settings = rig_settings(bench)
    section = named = _section(entry["part"], entry["of"])
    changes = rig_form(settings, section).changes(entry)
    if section[-1] == _NEW:
        entry.require("name")
        named = entry["part"], entry.text("name", 24)
        if match(str(named[1]), settings.file.data.get(entry["part"], ())):
            raise FieldRefusal("name", tr("That one is there already."))
        if not changes:
            raise FieldRefusal("", tr("Fill in its settings too."))
        changes = {(*named, *keys[2:]): value for keys, value in changes.items()}
        products = list(settings.file.data.get("products", ()))
        if entry["part"] == "products" and len(products) == 1:  # it was selected for being alone
            changes["rig", "product"] = settings.file.data.get("rig", {}).get(
                "product", products[0]
            )
    entry.begin(tr("Checking the settings"))
    settings.save(entry, changes, alias=(named, section))
    return saved(bench, address("setup", part=named[0], name=named[1] if named[1:] else None))


def remove(bench: Workbench, entry: Entry) -> Done:
    section = _section(entry["part"], entry["of"])
    rig_settings(bench).save(entry, {section: None})
    return saved(
        bench, address("meters") if section[0] == "meters" else address("setup", part=section[0])
    )


def saved(
    bench: Workbench, to: str | None, more: Sequence[str] = (), notes: Sequence[str] = ()
) -> Done:
    rig = bench.folder.rig()
    if not rig or rig.checksum == bench.sight.rig.get("configuration"):
        return Done([tr("Saved."), *more], to, notes)
    link = Link(tr("Send the settings"), address("setup", part="send"), "primary")
    return Done(
        [tr("Saved. The rig does not have it yet."), *more], to, [*notes, *rig.cautions], link
    )


ACTIONS = {"save": save, "remove": remove}
