"""The form that issues any certificate, and what it says of one that can only be a draft."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from caudal_host.app.entry import Entry, FieldRefusal, about
from caudal_host.app.parts import (
    Done,
    Field,
    Form,
    Group,
    Link,
    Listing,
    Parts,
    address,
    card,
)
from caudal_host.app.reporting import opening
from caudal_host.app.settings import labels
from caudal_host.app.settings.laboratory_settings import key_path, laboratory
from caudal_host.app.settings.shapes import of_model
from caudal_host.app.settings.values import as_text, as_value
from caudal_host.app.workbench import Workbench
from caudal_host.certificates.issuing import Certificate, Request, issue_for
from caudal_host.certificates.model import Gap, Job, Work
from caudal_host.certificates.printing import Printed
from caudal_host.reports.blocks import Cell
from caudal_host.reports.writing import Signer
from caudal_host.words.errors import InputError
from caudal_host.words.language import LANGUAGES
from caudal_host.words.messages import later, tr

_USUAL = ("customer", "contact", "place", "ambient")
# What a gap is, and the part of Set up that closes it. The job's own gaps are this form's fields.
_GAPS = {
    "name": (later("The laboratory's name"), "laboratory"),
    "address": (later("The laboratory's address"), "laboratory"),
    "authorised_by": (later("Who authorises certificates"), "laboratory"),
    "certificate": (later("A certificate of {name} from before the work"), "standards"),
    "expired": (later("A certificate of {name} that was not past its date"), "standards"),
    "default": (later("The uncertainty of {name}"), "standards"),
}


def parts(bench: Workbench, work: Work, language: str, place: dict[str, str]) -> Parts:
    """`place` is both the page's address and what its action is told."""
    from caudal_host.certificates.gaps import mend

    found = laboratory(bench)
    draft = _draft(work, language, Request(found, is_draft=True))
    issue, gaps = draft.issue, draft.gaps
    replaced = issue.amendment.replaces if issue.amendment else ()
    earlier = [issue.number] if draft.is_reprint else [number for number, _ in replaced]
    back = address("certificate", **place)
    shape, lacking = of_model(Job), {gap.what for gap in gaps}
    fields = {
        name: Field(
            name,
            labels.label((), name),
            as_text(value),
            options=[(each.name, "") for each in found.settings.customers if name == "customer"],
            placeholder=tr("YYYY-MM-DD") if "date" in shape.fields[name].scalars else "",
            is_required=name in lacking,
        )
        for name, value in issue.job
    }
    usual = [each for name, each in fields.items() if name in _USUAL or each.is_required]
    usual.append(
        Field(
            "language",
            labels.label((), "language"),
            language,
            "select",
            [(each, labels.option(each)) for each in LANGUAGES],
        )
    )
    if earlier:
        hint = tr("Only if it is to replace {numbers}.", numbers=", ".join(earlier))
        usual.append(Field("amend", tr("Reason for the amendment"), hint=hint))
    has_key = key_path(bench).exists()
    if has_key:
        usual.append(
            Field(
                "password",
                tr("The key's password"),
                control="password",
                hint=tr("Leave it empty for no signature."),
            )
        )
    more = Group(
        tr("More"), [each for each in fields.values() if each not in usual], is_folded=True
    )
    missing: list[list[Cell | Link]] = [
        _gap(gap, back, gap == gaps[0]) if gap.what in _GAPS else [mend(gap, found.path), ""]
        for gap in gaps
        if gap.what not in fields
    ]
    button = tr("Write a draft") if missing else tr("Issue the certificate")
    unsigned = Link(tr("Make a key, to sign it with"), address("setup", part="key", back=back))
    return [
        card(
            tr("It can only be a draft until it has these"),
            Listing("", [tr("Missing"), tr("Where")], missing),
        )
        if missing
        else None,
        card(
            "",
            Form(
                "issue", [*usual, more], button, place, is_primary=not (missing or draft.is_reprint)
            ),
            None if has_key else unsigned,
        ),
    ]


def _draft(work: Work, language: str, request: Request) -> Certificate:
    try:
        return issue_for(work, language, request)
    except InputError:  # it would be an amendment, whose reason the form asks for
        return issue_for(work, language, replace(request, amend="?"))


def _gap(gap: Gap, back: str, is_next: bool) -> list[Cell | Link]:
    what, part = _GAPS[gap.what]
    href = address("setup", part=part, serial=gap.name or None, back=back)
    return [
        tr(what, name=gap.name),
        Link(labels.label((), part), href, "primary" if is_next else "plain"),
    ]


def request_of(bench: Workbench, entry: Entry) -> Request:
    given: dict[str, object] = {}
    for name, shape in of_model(Job).fields.items():
        with about(name):
            given |= {name: as_value(entry[name], shape)} if entry[name] else {}
    if entry["language"] not in LANGUAGES:
        raise FieldRefusal("language", tr("Fill this in."))
    return Request(laboratory(bench), Job.model_validate(given), entry["amend"])


def signer_of(bench: Workbench, entry: Entry) -> Signer | None:
    from caudal_host.certificates import keys

    password = entry.values.get("password")
    with about("password"):
        return keys.signer_of(key_path(bench), password) if password else None


@contextmanager
def asking_for_a_reason() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if "--amend" not in str(error):
            raise
        problem = tr("A certificate was issued with other details. To replace it, give the reason.")
        raise FieldRefusal("amend", problem) from None


def outcome(printed: Printed, is_signed: bool) -> Done:
    number = printed.issue.number
    if not number:
        lacking = tr("It lacks what this page marks as missing or required.")
        return Done(
            [tr("Wrote a draft, which has no number."), lacking], link=opening(printed.path)
        )
    said = (
        tr("Certificate {number} is issued and signed.", number=number)
        if is_signed
        else tr("Certificate {number} is issued, with no signature.", number=number)
    )
    return Done([said, tr("It is in {path}", path=printed.path)], link=opening(printed.path))
