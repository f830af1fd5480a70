"""What the commands that issue certificates share."""

import os
import sys
from datetime import datetime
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


CustomerOption = Annotated[
    str, typer.Option(metavar="NAME", help="The customer, if not the one on record.")
]
ContactOption = Annotated[str, typer.Option(metavar="TEXT", help="How to reach the customer.")]
PlaceOption = Annotated[str, typer.Option(metavar="TEXT", help="Where the work was done.")]
AmbientOption = Annotated[str, typer.Option(metavar="TEXT", help="The ambient conditions.")]
NoteOption = Annotated[
    str, typer.Option(metavar="TEXT", help="Deviations from the method, or data from others.")
]
StandardOption = Annotated[
    str, typer.Option(metavar="SERIAL", help="The tank or prover, if the work names none.")
]
WorkedOption = Annotated[datetime | None, day_option(help="The work's date, if it has none.")]
ReceivedOption = Annotated[datetime | None, day_option(help="When the meter was received.")]
AmendOption = Annotated[
    str, typer.Option(metavar="REASON", help="Replace the certificate that was issued.")
]
DraftFlag = Annotated[bool, typer.Option("--draft", help="Give no number yet.")]
SignOption = Annotated[
    Path | None, typer.Option(metavar="KEY.p12", help="Sign the PDF with this key.")
]


def request_of(amend: str, is_draft: bool, **details: str | datetime | None) -> "Request":
    from caudal_host.certificates.issuing import Request
    from caudal_host.certificates.laboratory import MOST_LETTERS
    from caudal_host.certificates.model import Job

    given = {
        k: v.date() if isinstance(v, datetime) else v and v.strip() for k, v in details.items()
    }
    for flag, text in (given | {"amend": amend}).items():
        if isinstance(text, str) and len(text) > MOST_LETTERS:
            raise InputError(
                tr("--{flag}: give at most {most} letters.", flag=flag, most=MOST_LETTERS)
            )
    return Request(job=Job.model_validate(given), amend=amend.strip(), is_draft=is_draft)


def signer_for(key: Path | None) -> "Signer | None":
    if not key:
        return None
    from caudal_host.certificates.keys import signer_of

    if not key.is_file():
        raise InputError(tr("{path}: there is no such key. Check the path.", path=key))
    return signer_of(key, password_for(key))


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
