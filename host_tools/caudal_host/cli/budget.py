from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.cli.report_options import ReportOption
from caudal_host.words.language import language


def budget(
    file: Annotated[Path, typer.Argument(help="A budget file, such as steam_budget.toml.")],
    report: ReportOption = None,
    trials: Annotated[
        int, typer.Option(min=10_000, max=5_000_000, help="Of the Monte Carlo check.")
    ] = 100_000,
    seed: Annotated[int, typer.Option(min=0, help="Of the Monte Carlo check.")] = 1,
    as_json: JsonFlag = False,
) -> None:
    """Work out the uncertainty budget of an orifice's mass flow."""
    from caudal_host.orifice.budget import summary
    from caudal_host.words.wording import Wording

    evaluation = summary.evaluate(file, trials, seed)
    if report:
        from caudal_host.reports.budget import budget_report
        from caudal_host.reports.writing import write_report

        write_report(budget_report(evaluation, file.name, language()), report)
    words = Wording("budget", "en" if as_json else language(), minus="-")
    if as_json:
        print_json(summary.document(evaluation, words))
        return
    result, out = evaluation.budget, console()
    rows = [
        (
            summary.component_label(each, words),
            words.localised(f"{each.influence.standard_uncertainty:.3g}"),
            words.localised(f"{each.sensitivity:.4g}"),
            words.localised(f"{each.contribution:.2e}"),
            words.fixed(100 * result.share(each), 1),
        )
        for each in sorted(result.components, key=result.share, reverse=True)
    ]
    out.print(table([words("source"), "u", words("sensitivity"), "kg/s", "%"], rows), "")
    out.print(summary.statement(evaluation, words), style="bold", soft_wrap=True)
    out.print(summary.check_sentence(evaluation, words), soft_wrap=True)
    for warning in summary.warnings(evaluation, words):
        out.print(f"{words('warning')}: {warning}", style="yellow", soft_wrap=True)
    if report:
        print(words("wrote", path=report))
