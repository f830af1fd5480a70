from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.cli.report_options import ReportOption
from caudal_host.cli.table_options import reads_table
from caudal_host.cli.unit_options import with_twins
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.history import Study
    from caudal_host.tables import ReadOptions


@with_twins("monthly_l")
@reads_table()
def history(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="DIR",
            help="Folders of records, and any spreadsheets of older provings.",
            show_default=False,
        ),
    ],
    serial: Annotated[
        str | None, typer.Option("--meter", metavar="SERIAL", help="Show this meter, in full.")
    ] = None,
    report: ReportOption = None,
    interval_months: Annotated[
        int, typer.Option(min=1, max=120, help="How often a meter is due for proving.")
    ] = 12,
    monthly_l: Annotated[
        float | None,
        typer.Option(help="The litres that this meter registers in a month."),
    ] = None,
    meters: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of each meter's interval and throughput."),
    ] = None,
    on: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="What is due on this day, not today."
        ),
    ] = None,
    as_json: JsonFlag = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Show each meter's provings over time, and what is due."""
    from dataclasses import replace

    from caudal_host.history import Terms, gather, read_terms, study
    from caudal_host.history.terms import MOST_MONTHLY_L

    terms = Terms((on or datetime.now()).date(), interval_months)
    if meters:
        # What names a column or a sheet is meant for the provings, if any are in a spreadsheet.
        has_sheets = not all(path.is_dir() for path in paths)
        general = replace(reading, sheet=None, column=(), unit=(), value=())
        read_terms(meters, general if has_sheets else reading, terms)
    if monthly_l is not None:
        if serial is None:
            raise InputError(tr("--monthly-l is one meter's. Name it with --meter."))
        if not 0 <= monthly_l <= MOST_MONTHLY_L:
            raise InputError(tr("{litres:g} L a month is not possible.", litres=monthly_l))
        terms.monthly_l[serial.casefold(), ""] = monthly_l
    found = study(gather(paths, reading), terms, serial)
    if report:
        _write_report(found, report)
    if as_json:
        from caudal_host.history.document import history_document

        print_json(history_document(found))
    else:
        from caudal_host.cli.history_view import print_history

        print_history(found, in_full=serial is not None)
        if report:
            print(tr("Wrote {path}", path=report))
    if found.faults:
        raise typer.Exit(1)


def _write_report(found: "Study", path: Path) -> None:
    from caudal_host.certificates.laboratory import read_laboratory
    from caudal_host.certificates.pages import on_letterhead
    from caudal_host.reports.history import history_report
    from caudal_host.reports.writing import write_report

    own = read_laboratory()
    document = history_report(found, language())
    write_report(on_letterhead(document, own.settings.laboratory, own.logo_png), path)
