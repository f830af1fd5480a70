from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.cli.report_options import ReportOption
from caudal_host.cli.table_options import reads_table
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import tr
from caudal_host.words.typed import as_argument

if TYPE_CHECKING:
    from caudal_host.tables import ReadOptions


@reads_table()
def fit(
    history: Annotated[Path, typer.Argument(help="The calibrations: CSV, TSV, xlsx, xls or ods.")],
    into: Annotated[
        Path | None, typer.Option(metavar="RIG", help="Write the master's fits into this rig file.")
    ] = None,
    meter: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only this meter; with --into, it is the rig's master."),
    ] = None,
    product: Annotated[str | None, typer.Option(metavar="NAME", help="Only this product.")] = None,
    cross_term: Annotated[
        bool, typer.Option("--cross-term", help="Fit d too, and say whether it earns its place.")
    ] = False,
    anchor: Annotated[
        Literal["latest"] | None, typer.Option(help="Take the level from the latest calibration.")
    ] = None,
    repaired: Annotated[
        list[datetime] | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Let the level step at a repair on this day. Repeat it for several.",
        ),
    ] = None,
    c: Annotated[
        str | None,
        typer.Option(
            "--c",
            metavar="VALUE|fleet",
            help="c in 1/°C, or the fleet's mean, where temperatures are too close to give it.",
        ),
    ] = None,
    u_c: Annotated[
        float | None, typer.Option(help="The standard uncertainty of --c; 3e-5 for a value.")
    ] = None,
    force_c: Annotated[
        bool, typer.Option("--force-c", help="Use --c even where the history gives c.")
    ] = False,
    day_sd_pct: Annotated[
        float | None,
        typer.Option(help="The factor's usual day-to-day deviation, for a short history."),
    ] = None,
    shape: Annotated[
        Literal["line", "table"] | None,
        typer.Option(help="In flow: a straight line, or a table of points, as for a turbine."),
    ] = None,
    nominal_k: Annotated[
        float | None,
        typer.Option(
            help="For a history of K factors: the K that the rig is set to, in their unit."
        ),
    ] = None,
    defined_as: Annotated[
        Literal["error", "minus-error", "correction", "factor", "inverse"] | None,
        typer.Option(
            metavar="NAME",
            help="Which way round the results are. In %: error, minus-error or correction. "
            "As a ratio: factor or inverse.",
        ),
    ] = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PRODUCT", help="With --into: write its factor, however odd it seems."
        ),
    ] = None,
    report: ReportOption = None,
    as_json: JsonFlag = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Fit each meter's factor to its calibration history."""
    if accept and not into:
        raise InputError(tr("{flag} needs {other}. Add it.", flag="--accept", other="--into"))
    from caudal_host.fitting import FitOptions, fit_for_rig, fit_history, write_fits
    from caudal_host.fitting.document import study_document
    from caudal_host.fitting.terminal import study_lines, update_lines

    options = FitOptions(
        cross_term=cross_term,
        anchor_latest=anchor is not None,
        u_c=u_c,
        force_c=force_c,
        day_sd_pct=day_sd_pct,
        repairs=tuple(moment.date() for moment in repaired or ()),
        meter=meter,
        product=product,
        shape=shape,
        nominal_k=nominal_k,
        defined_as=defined_as,
    )
    if c is not None:
        options = options.answered("--c", c)
    for products in accept or ():
        options = options.answered("--accept", products)
    study = (
        fit_for_rig(history, into, options, reading)
        if into
        else fit_history(history, options, reading)
    )
    if report and study.published:
        problem = tr("{path}: holds coefficients and no runs to report on.", path=history)
        raise InputError(problem + " " + tr("Leave out --report."))
    if report:
        from caudal_host.reports.fit import fit_report
        from caudal_host.reports.writing import write_report

        write_report(fit_report(study, language()), report)
    update = write_fits(study, into) if into else None
    if as_json:
        written = update and asdict(update) | {"path": str(update.path)}
        print_json(study_document(study) | {"into": written})
        return
    print("\n".join(study_lines(study)).rstrip())
    if report:
        print("\n" + tr("Wrote {path}.", path=report))
    if update:
        print("", *update_lines(update), sep="\n")
        print(tr("A rig gets them from: caudal push {path}", path=as_argument(update.path)))
