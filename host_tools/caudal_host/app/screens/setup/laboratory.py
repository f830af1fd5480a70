"""What certificates need: the laboratory's details, its standards, its customers and its key."""

from dataclasses import replace

from caudal_host.app.entry import Entry, FieldRefusal, about
from caudal_host.app.parts import (
    Done,
    Field,
    Form,
    Group,
    Link,
    Page,
    Part,
    address,
    buttons,
    card,
    fold,
)
from caudal_host.app.settings import labels
from caudal_host.app.settings.laboratory_settings import key_path, laboratory, laboratory_settings
from caudal_host.app.settings.section_form import SectionForm
from caudal_host.app.settings.settings_file import SettingsFile
from caudal_host.app.workbench import Query, Workbench
from caudal_host.files.text import write_file
from caudal_host.files.toml_changes import Keys
from caudal_host.reports.blocks import Paragraph
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

PARTS = ("laboratory", "standards", "customers", "key")
_LOGO = "logo.png"


def _form(settings: SettingsFile, part: str, index: str | None) -> tuple[SectionForm, Keys]:
    """An index past the end of a list adds to it."""
    section: Keys = ()
    if part in ("standards", "customers"):
        count = len(settings.file.data.get(part, ()))
        section = part, min(int(index), count) if index and index.isdecimal() else count
    tables = {key: each for key, each in settings.shape.fields.items() if each.fields}
    shape = settings.shape if section else replace(settings.shape, fields=tables)
    return SectionForm(shape, settings.file.data, section), section


def page(bench: Workbench, part: str, query: Query) -> Page:
    if part == "key":
        return _key_page(bench, query)
    settings = laboratory_settings(bench)
    listed = settings.file.data.get(part, []) if part != "laboratory" else []
    serial = query.get("serial")  # of a standard whose certificate is wanted
    own = (
        str(at)
        for at, each in enumerate(listed)
        if each.get("serial") == serial and not each.get("uncertainty_pct")
    )
    form, section = _form(settings, part, next(own, None) if serial else query.get("name", "0"))
    place = {"part": part, "of": str(section[-1]) if section else "", "back": query.get("back", "")}
    fields = [
        replace(each, value=serial)
        if serial and isinstance(each, Field) and each.name.endswith(".serial")
        else each
        for each in form.fields
    ]
    if not section:
        fields = [*fields, Field("logo", tr("A new logo, as PNG or JPEG"), control="file")]
    names = [str(each.get("serial") or each.get("name")) for each in listed] + [tr("Add one")]
    links = [
        Link(
            text,
            address("setup", part=part, name=at),
            "current" if section[1:] == (at,) else "plain",
        )
        for at, text in enumerate(names)
    ]
    parts: list[Part | None] = [
        buttons(*links) if listed else None,
        card("", settings.form(fields, "save_laboratory", **place)),
    ]
    if section and int(section[1]) < len(listed):
        removal = Form("remove_entry", [], tr("Remove"), place | {"revision": settings.revision})
        parts.append(fold(tr("Remove it from the settings"), removal))
    about_it = {
        "standards": tr("The certificate of each master, prover and tank, for traceability."),
        "customers": tr("A certificate takes the contact and the place from here."),
    }
    return Page(labels.label((), part), parts, about_it.get(part, tr("As certificates show it.")))


def _back(entry: Entry) -> str | None:
    """To the certificate that sent the user here."""
    return entry["back"] if entry["back"].startswith("/certificate?") else None


def save(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.certificates.laboratory import read_logo

    settings = laboratory_settings(bench)
    form, _ = _form(settings, entry["part"], entry["of"])
    changes, logo = form.changes(entry), b""
    if upload := entry.uploads.get("logo"):
        with about("logo"):
            logo = read_logo(bench.folder.keep_sheet(upload.name, upload.content))
        changes["logo",] = _LOGO
    settings.save(entry, changes)
    if logo:
        write_file(settings.path.with_name(_LOGO), logo)
    return Done([tr("Saved in {path}", path=settings.path)], _back(entry))


def remove(bench: Workbench, entry: Entry) -> Done:
    settings = laboratory_settings(bench)
    _, section = _form(settings, entry["part"], entry["of"])
    settings.save(entry, {section: None} if section else {})
    return Done([tr("Saved.")], address("setup", part=entry["part"]))


def _key_page(bench: Workbench, query: Query) -> Page:
    path, title, back = key_path(bench), tr("Signing key"), {"back": query.get("back", "")}
    if path.exists():
        text = tr(
            "Certificates are signed with {name}, in the working folder. Keep it and its password "
            "to yourself. To use another key, move that file away.",
            name=path.name,
        )
        return Page(title, [card("", Paragraph(text))])
    passwords = [
        Field("password", tr("Password"), control="password", is_required=True),
        Field("password_again", tr("The same again"), control="password", is_required=True),
    ]
    own = [
        Field("key", tr("Its file, .p12 or .pfx"), control="file", is_required=True),
        Field("password", tr("Password"), control="password"),
    ]
    hint = tr(
        "It is in the laboratory's name. Its password is never stored, and cannot be recovered."
    )
    making = Form(
        "make_key", [Group(tr("A new key"), passwords, hint=hint)], tr("Make the key"), back, True
    )
    taking = fold(tr("Or use a key that you have"), Form("take_key", own, tr("Use this key"), back))
    return Page(
        title, [card("", making), taking], tr("A signature shows that a PDF was not altered.")
    )


def make_key(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.certificates import keys

    name = laboratory(bench).settings.laboratory.name.strip()
    if not name:
        raise FieldRefusal("", tr("Give the laboratory its name first."))
    entry.require("password")
    if entry.values["password"] != entry.values.get("password_again"):
        raise FieldRefusal("password_again", tr("the two passwords differ, so no key was made."))
    entry.begin(tr("Making the key"))
    public, fingerprint = keys.make_key(key_path(bench), name, entry.values["password"])
    said = [
        tr("The key is made."),
        tr("Give your customers {path}, by which they can trust it.", path=public),
        tr("The signer's fingerprint (SHA-256): {digits}", digits=fingerprint),
    ]
    return Done(said, _back(entry))


def take_key(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.certificates.keys import signer_of

    upload, path = entry.upload("key"), key_path(bench)
    if path.exists():
        raise FieldRefusal("key", tr("This folder has a key already."))
    write_file(path, upload.content)
    try:
        signer_of(path, entry.values.get("password", ""))
    except InputError as error:
        path.unlink()
        raise FieldRefusal("password", str(error).replace(str(path), upload.name)) from None
    return Done([tr("Saved in {path}", path=path)], _back(entry))


ACTIONS = {
    "save_laboratory": save,
    "remove_entry": remove,
    "make_key": make_key,
    "take_key": take_key,
}
