import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.cli.report_options import Language, refuse_to_overwrite

if TYPE_CHECKING:
    from caudal_host.records.series import Series


def report(
    record: Annotated[
        Path, typer.Argument(help="A record's file from `caudal records`, or the whole folder.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="HTML", help="The certificate to write, or a folder for them.")
    ],
    language: Annotated[
        Language | None, typer.Option(case_sensitive=False, help="By default, the record's.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write the certificate of a proving. As found and as left share one."""
    from caudal_host.reports.certificate import Unverified, write_certificates

    if not out.is_dir():
        refuse_to_overwrite(out, ".html", ".pdf")
    try:
        issued = write_certificates(record, out, language)
    except Unverified as error:
        print(f"caudal: {record}: {error}", file=sys.stderr)
        if as_json:
            print_json({"certificate": None, "faults": [vars(each) for each in error.faults]})
        raise typer.Exit(1) from None
    if as_json:
        each = [_summary(path, series) for path, series in issued.written.items()]
        faults = [vars(fault) for fault in issued.faults]
        print_json({"certificates": each, "faults": faults} if record.is_dir() else each[0])
    else:
        for path in issued.written:
            print(f"Wrote {path}")
    for fault in issued.faults:
        print(f"caudal: no certificate for {fault}", file=sys.stderr)
    if issued.faults:
        raise typer.Exit(1)


def _summary(path: Path, series: "Series") -> dict[str, Any]:
    """`number`, `verdict` and `withdrawn` are of its last proving."""
    last = series.records[-1]
    return {
        "certificate": str(path),
        "number": last["number"],
        "numbers": series.numbers,
        "verdict": last["result"]["verdict"],
        "withdrawn": bool(series.withdrawal(last["number"])),
    }
