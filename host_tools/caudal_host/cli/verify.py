import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.errors import InputError
from caudal_host.words.messages import later, tr

if TYPE_CHECKING:
    from caudal_host.certificates.checking import Checked
    from caudal_host.records.findings import Finding

_PAGES = {
    "identical": later("The pages are exactly those that the records inside give."),
    "text": later(
        "The pages have the text that the records inside give. They were drawn with other "
        "libraries or on another system, so the drawing was not compared."
    ),
    "results": later(
        "The pages have the results that the records inside give. Another version of Caudal "
        "wrote them, so the rest was not compared."
    ),
}


def verify(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="PATH", help="A certificate's PDF, a folder from `caudal records`, or a record."
        ),
    ],
    trust: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="SIGNER.cer",
            envvar="CAUDAL_TRUST",
            help="A signer, or its authority, that you trust. The PDF must then be signed by one.",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a certificate, or saved records and events, and work each record out again."""
    is_pdf = path.suffix.lower() == ".pdf" and not path.is_dir()
    if path.suffix.lower() in (".html", ".htm"):
        raise InputError(
            tr("{path}: HTML carries no records. Give the PDF, or the records.", path=path)
        )
    if trust and not is_pdf:
        print(tr("Only a PDF is signed, so no signer was checked."), file=sys.stderr)
    if _verify_pdf(path, trust or [], as_json) if is_pdf else _verify_records(path, as_json):
        raise typer.Exit(1)


def _verify_records(path: Path, as_json: bool) -> "list[Finding]":
    from caudal_host import records

    result = records.verify(path)
    ends = result.ends.chains if result.ends else {}
    if as_json:
        print_json(
            {
                "verdict": "fail" if result.faults else "pass",
                "records": len(result.records),
                "events": result.events,
                "faults": [vars(each) for each in result.faults],
                "notes": [vars(each) for each in result.notes],
                "ends": {
                    name: {"count": end.count, "checksum": end.checksum}
                    for name, end in ends.items()
                },
            }
        )
        return result.faults
    for note in result.notes:
        print(tr("Note: {note}", note=str(note)))
    counts = tr("Records worked out again: {count}.", count=len(result.records))
    if path.is_dir():
        counts += " " + tr("Events checked: {count}.", count=result.events)
    _print_verdict(result.faults, counts)
    if not result.faults:
        for name, end in ends.items():
            if name == "records":
                print(
                    tr(
                        "The rig's records ended at {count}, on checksum {checksum}.",
                        count=end.count,
                        checksum=end.checksum,
                    )
                )
            else:
                print(
                    tr(
                        "The rig's events ended at {count}, on checksum {checksum}.",
                        count=end.count,
                        checksum=end.checksum,
                    )
                )
        print(
            tr(
                "The checksums have no key, so they cannot show a forgery that renews them all.\n"
                "For that, compare with the rig, or with a signed certificate."
            )
        )
    return result.faults


def _verify_pdf(path: Path, trust: list[Path], as_json: bool) -> "list[Finding]":
    from caudal_host.certificates.checking import check_pdf
    from caudal_host.certificates.keys import read_trusted

    checked = check_pdf(path, [each for file in trust for each in read_trusted(file)])
    if as_json:
        issue = checked.issue
        print_json(
            {
                "verdict": "fail" if checked.faults else "pass",
                "records": checked.records,
                "certificate_number": (issue and issue.number) or None,
                "draft": issue and not issue.number,
                "pages": checked.pages,
                "signatures": [asdict(each) for each in checked.signatures],
                "faults": [vars(each) for each in checked.faults],
            }
        )
        return checked.faults
    _print_certificate(checked)
    _print_signatures(checked)
    _print_verdict(checked.faults, tr("Records worked out again: {count}.", count=checked.records))
    return checked.faults


def _print_certificate(checked: "Checked") -> None:
    issue = checked.issue
    if issue and issue.number:
        named = {"number": issue.number, "name": issue.issuer.name, "date": issue.issued}
        print(tr("Certificate {number} of {name}, issued on {date}.", **named))
    elif issue:
        print(tr("This is a draft, and not a certificate."))
    elif not checked.faults:
        print(tr("It carries no records, so only its signature was checked."))
    if checked.pages and not checked.faults:
        print(tr(_PAGES[checked.pages]))


def _print_signatures(checked: "Checked") -> None:
    for each in (each for each in checked.signatures if each.intact):
        print(tr("Signed by: {signer}", signer=each.signer))
        print("  " + tr("The time, by the signer's own clock: {time}", time=each.time or "?"))
        print("  " + tr("The signer's fingerprint (SHA-256): {digits}", digits=each.fingerprint))
        if not checked.faults:
            print("  " + tr("It has not changed since it was signed."))
        if each.trusted:
            print("  " + tr("You trust this signer."))
        else:
            print(
                "  "
                + tr(
                    "NOT TRUSTED: anyone can sign under any name. Get the laboratory's own "
                    ".cer file, and add --trust with it."
                )
            )
    if not (checked.signatures or checked.faults):
        print(tr("It is not signed, so nothing shows who made it."))


def _print_verdict(faults: "list[Finding]", counts: str) -> None:
    for fault in faults:
        print(fault)
    print(tr("FAIL. Faults: {count}.", count=len(faults)) if faults else tr("PASS."), counts)
