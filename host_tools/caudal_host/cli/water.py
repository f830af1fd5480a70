import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.certificate_options import Issuing, about, announce, issues_certificates
from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.cli.report_options import ReportOption
from caudal_host.cli.table_options import reads_table
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from rich.table import Table

    from caudal_host.tables import ReadOptions
    from caudal_host.water.judge import WaterTest
    from caudal_host.water.summary import Rows
    from caudal_host.words.wording import Wording

_MOST_POINTS_IN_TABLES = 200


@reads_table(without=("date_order",))
@issues_certificates
def water(
    bench_file: Annotated[
        Path, typer.Option("--bench", metavar="FILE", help="The tank or scale, and the rating.")
    ],
    runs: Annotated[
        Path | None, typer.Argument(help="The readings: CSV or a workbook.", show_default=False)
    ] = None,
    plan: Annotated[
        bool, typer.Option("--plan", help="Print the test plan, as when there are no runs.")
    ] = False,
    serials: Annotated[
        list[str] | None,
        typer.Option("--meter", metavar="SERIAL", help="Only this meter. It may be repeated."),
    ] = None,
    report: ReportOption = None,
    as_json: JsonFlag = False,
    *,
    reading: "ReadOptions",
    issuing: Issuing,
) -> None:
    """Judge water meters against a tank or a scale, or plan their test."""
    from caudal_host.water.document import water_document
    from caudal_host.water.judge import judge_files
    from caudal_host.words.wording import Wording

    words = Wording("water", language(), minus="-")
    if issuing != Issuing() and not report:
        raise InputError(tr("the certificate's flags need --report FILE."))
    if plan or runs is None:
        if report:
            raise InputError(tr("a test plan has no report. Give the runs and leave out --plan."))
        _print_plan(bench_file, words, as_json)
        return
    test = judge_files(runs, bench_file, reading, serials or ())
    printed = None
    if report:
        from caudal_host.certificates.printing import certify
        from caudal_host.certificates.water_work import water_files, water_work

        work = water_work(water_files(test))
        printed = certify(work, report, language(), issuing.request(), issuing.signer())
    if as_json:
        print_json(water_document(test) | (about(printed) if printed else {}))
    else:
        _print_test(test, words)
        announce([printed] if printed else [], as_json)
    if not all(meter.passed for meter in test.meters):
        raise typer.Exit(1)


def _narrow_table(content: "Rows", text_columns: int) -> "Table":
    """With each unit under its heading, to fit 80 columns."""
    headings, rows = content
    stacked = [re.sub(r"(?<=,) | (?=L/h|\(\d)", "\n", heading) for heading in headings]
    return table(stacked, rows, text_columns)


def _print_test(test: "WaterTest", words: "Wording") -> None:
    from caudal_host.water import summary
    from caudal_host.water.advice import warnings_for

    for note in test.notes:
        console(stderr=True).print(f"{test.source}: {note}", soft_wrap=True)
    out = console()
    is_brief = sum(len(meter.points) for meter in test.meters) > _MOST_POINTS_IN_TABLES
    for meter in test.meters:
        name = f"{words('meter')} {meter.name}".strip()
        if not is_brief:
            out.print(f"{name}: {summary.rating_text(test.bench, words)}\n", style="bold")
            runs = summary.run_rows(meter, test.bench, words, with_readings=False)
            out.print(_narrow_table(runs, 0), "")
            for budget in summary.budget_tables(meter, words):
                out.print(_narrow_table(budget, 1), "")
            out.print(_narrow_table(summary.point_rows(meter, words), 0), "")
        warnings = [
            f"{words('warning')}: {each}" for each in warnings_for(meter, test.bench, words)
        ]
        statement = summary.statement_text(meter, words).upper()
        verdict = f"{name}: {statement}. {' '.join(summary.reasons(meter, test.bench, words))}"
        if is_brief:
            print(verdict, *warnings, sep="\n  ")
            continue
        for warning in warnings:
            out.print(warning, style="yellow", soft_wrap=True)
        colour = {"pass": "green", "fail": "red"}.get(meter.statement, "yellow")
        out.print(f"{verdict}\n", style=f"bold {colour}", soft_wrap=True)
    if is_brief:
        passed = sum(meter.passed for meter in test.meters)
        print(
            tr(
                "Meters that pass: {passed} of {count}. For one meter's tables, give --meter.",
                passed=passed,
                count=len(test.meters),
            )
        )


def _print_plan(bench_file: Path, words: "Wording", as_json: bool) -> None:
    from dataclasses import asdict

    from caudal_host.files.toml_models import read_model
    from caudal_host.water.advice import too_uncertain
    from caudal_host.water.bench import Bench
    from caudal_host.water.plan import plan
    from caudal_host.water.summary import plan_rows, rating_text

    bench = read_model(bench_file, Bench)
    points = plan(bench)
    if as_json:
        print_json({"plan": [asdict(point) for point in points]})
        return
    out = console()
    out.print(f"{words('plan')}: {rating_text(bench, words)}\n", style="bold")
    out.print(_narrow_table(plan_rows(points, words), 1), "")
    out.print(words("plan_note", ratio=words.plain(bench.rules.limit_to_uncertainty)))
    if any(point.least_volume_l is None for point in points):
        out.print(f"{words('warning')}: {too_uncertain(bench, words)}", style="yellow")
