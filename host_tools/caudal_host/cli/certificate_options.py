"""What the commands that issue certificates share."""

import inspect
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import wraps
from getpass import getpass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.certificates.issuing import Request
    from caudal_host.certificates.printing import Printed
    from caudal_host.reports.writing import Signer


def day_option(help: str) -> Any:
    return typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help=help)


def _text(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


@dataclass(frozen=True)
class Issuing:
    """The flags, of which all but the first three are fields of `Job`."""

    sign: Annotated[Path | None, _text("KEY.p12", help="Sign the PDF with this key.")] = None
    draft: Annotated[bool, typer.Option("--draft", help="Give no number yet.")] = False
    amend: Annotated[str, _text("REASON", help="Replace the certificate that was issued.")] = ""
    customer: Annotated[str, _text("NAME", help="The customer, if not the one on record.")] = ""
    contact: Annotated[str, _text("TEXT", help="How to reach the customer.")] = ""
    place: Annotated[str, _text("TEXT", help="Where the work was done.")] = ""
    ambient: Annotated[str, _text("TEXT", help="The ambient conditions.")] = ""
    note: Annotated[str, _text("TEXT", help="Deviations from the method, or data from others.")] = (
        ""
    )
    standard: Annotated[
        str, _text("SERIAL", help="The tank or prover, if the work names none.")
    ] = ""
    worked: Annotated[datetime | None, day_option(help="The work's date, if it has none.")] = None
    received: Annotated[datetime | None, day_option(help="When the meter was received.")] = None

    def request(self) -> "Request":
        from caudal_host.certificates.issuing import Request
        from caudal_host.certificates.model import Job

        texts = {key: text.strip() for key, text in vars(self).items() if isinstance(text, str)}
        days = {key: day.date() for key, day in vars(self).items() if isinstance(day, datetime)}
        amend = texts.pop("amend")
        return Request(job=Job.model_validate(texts | days), amend=amend, is_draft=self.draft)

    def signer(self) -> "Signer | None":
        if not self.sign:
            return None
        from caudal_host.certificates.keys import signer_of

        if not self.sign.is_file():
            raise InputError(tr("{path}: there is no such key. Check the path.", path=self.sign))
        return signer_of(self.sign, password_for(self.sign))


def issues_certificates(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags of `Issuing`, and hands it their values as `issuing`."""
    flags = inspect.signature(Issuing).parameters
    every = {**inspect.signature(command).parameters, **flags}
    del every["issuing"]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        issuing = Issuing(**{name: given.pop(name) for name in flags})
        command(**given, issuing=issuing)

    keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in every.values()]
    vars(with_flags)["__signature__"] = inspect.Signature(keywords)
    with_flags.__annotations__ = {each.name: each.annotation for each in keywords}
    return with_flags


def password_for(key: Path, is_new: bool = False) -> str:
    if (given := os.environ.get("CAUDAL_KEY_PASSWORD")) is not None:
        return given
    if not sys.stdin.isatty():
        raise InputError(tr("{path}: needs a password. Put it in CAUDAL_KEY_PASSWORD.", path=key))
    typed = getpass(tr("The password of {path}: ", path=key))
    if is_new and typed != getpass(tr("The same again: ")):
        raise InputError(tr("the two passwords differ, so no key was made."))
    return typed


def announce(certificates: "list[Printed]", as_json: bool) -> None:
    """What several drafts lack is said once."""
    stream = sys.stderr if as_json else sys.stdout
    for each in certificates:
        if each.kept:
            print(
                tr("Kept the earlier {path} as {kept}", path=each.path, kept=each.kept), file=stream
            )
        print(_written(each), file=stream)
    if mends := dict.fromkeys(mend for each in certificates for mend in each.mends):
        print(tr("A draft has no number. To issue it, add these and print it again:"), file=stream)
        for mend in mends:
            print("  - " + mend, file=stream)


def about(printed: "Printed") -> dict[str, Any]:
    """For JSON."""
    amendment = printed.issue.amendment
    return {
        "certificate": str(printed.path),
        "certificate_number": printed.issue.number or None,
        "draft": not printed.issue.number,
        "missing": printed.mends,
        "amends": [number for number, _ in amendment.replaces] if amendment else [],
        "kept": printed.kept and str(printed.kept),
    }


def _written(printed: "Printed") -> str:
    issue = printed.issue
    named = {"path": printed.path, "number": issue.number}
    if not issue.number:
        return tr("Wrote {path}, a draft", **named)
    if printed.is_reprint:
        return tr(
            "Wrote {path}: certificate {number}, as issued on {date}", date=issue.issued, **named
        )
    if issue.amendment:
        old = ", ".join(number for number, _ in issue.amendment.replaces)
        return tr("Wrote {path}: certificate {number}, which replaces {old}", old=old, **named)
    return tr("Wrote {path}: certificate {number}", **named)
