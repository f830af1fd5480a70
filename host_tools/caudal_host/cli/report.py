import os
import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from caudal_host.cli import certificate_options as options
from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.cli.report_options import refuse_to_overwrite
from caudal_host.words.language import asked_language
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.certificates.printing import Printed
    from caudal_host.records.series import Series


@options.issues_certificates
def report(
    record: Annotated[
        Path, typer.Argument(help="A record's file from `caudal records`, or the whole folder.")
    ],
    out: Annotated[
        str, typer.Option(metavar="FILE_OR_DIR", help="A .pdf or .html file, or a folder.")
    ],
    since: Annotated[datetime | None, options.day_option(help="The visit's first day.")] = None,
    until: Annotated[datetime | None, options.day_option(help="The visit's last day.")] = None,
    html: Annotated[bool, typer.Option("--html", help="Fill a folder with HTML, not PDF.")] = False,
    as_json: JsonFlag = False,
    *,
    issuing: options.Issuing,
) -> None:
    """Write the certificate of a proving, or all those of a visit.

    As found and as left share one. A folder also gets a summary and a workbook.
    """
    from caudal_host.certificates.model import Unverified
    from caudal_host.certificates.provings import Order, write_certificates

    target = Path(out)
    if not target.is_dir():
        refuse_to_overwrite(target, ".html", ".pdf")
    days = [day.date() if day else None for day in (since, until)]
    suffix = ".html" if html else ".pdf"
    order = Order(
        issuing.request(), asked_language(), issuing.signer(), suffix, since=days[0], until=days[1]
    )
    try:
        written = write_certificates(record, target, order, out.endswith(("/", os.sep)))
    except Unverified as error:
        print(f"caudal: {record}: {error}", file=sys.stderr)
        if as_json:
            print_json({"certificate": None, "faults": [vars(each) for each in error.faults]})
        raise typer.Exit(1) from None
    if as_json:
        each = [_summary(*pair, written.asked) for pair in written.certificates]
        folder = {
            "certificates": each,
            "overviews": list(map(str, written.overviews)),
            "faults": [vars(fault) for fault in written.faults],
        }
        print_json(folder if record.is_dir() else each[0])
    else:
        for path in written.overviews:
            print(tr("Wrote {path}", path=path))
        options.announce([printed for printed, _ in written.certificates], as_json)
    for fault in written.faults:
        print(tr("caudal: no certificate for {fault}", fault=str(fault)), file=sys.stderr)
    if written.faults:
        raise typer.Exit(1)


def _summary(printed: "Printed", series: "Series", asked: int | None) -> dict[str, Any]:
    """`number`, `verdict` and `withdrawn` are of the record asked for, or else of its last."""
    record = next((each for each in series.records if each["number"] == asked), series.records[-1])
    return options.about(printed) | {
        "number": record["number"],
        "numbers": series.numbers,
        "verdict": record["result"]["verdict"],
        "withdrawn": bool(series.withdrawal(record["number"])),
    }
