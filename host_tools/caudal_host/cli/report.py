import sys
from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.cli.report_options import Language, refuse_to_overwrite


def report(
    record: Annotated[Path, typer.Argument(help="A record's file, from `caudal records`.")],
    out: Annotated[Path, typer.Option(metavar="HTML", help="The certificate to write.")],
    language: Annotated[
        Language | None, typer.Option(case_sensitive=False, help="By default, the record's.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write the certificate of a proving."""
    from caudal_host.reports.certificate import Unverified, write_certificate

    refuse_to_overwrite(out)
    try:
        proved = write_certificate(record, out, language)
    except Unverified as error:
        print(f"caudal: {record}: {error}", file=sys.stderr)
        if as_json:
            print_json({"certificate": None, "faults": [vars(each) for each in error.faults]})
        raise typer.Exit(1) from None
    if as_json:
        verdict = proved["result"]["verdict"]
        print_json({"certificate": str(out), "number": proved["number"], "verdict": verdict})
    else:
        print(f"Wrote {out}")
