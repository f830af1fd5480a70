"""A proving's result on the terminal, in the certificate's own words and figures."""

from textwrap import fill

from caudal_host.cli.common import console, table
from caudal_host.device.proving import Progress
from caudal_host.records.entries import Table
from caudal_host.records.series import Series
from caudal_host.reports.proving import results
from caudal_host.words import proving_text
from caudal_host.words.wording import Wording


def print_result(progress: Progress, series: Series, words: Wording) -> None:
    """Of the last proving in the series, with its runs."""
    record = series.records[-1]
    _say(proving_text.heading(progress, words))
    for index, run in enumerate(progress["runs"], 1):
        _say("  " + proving_text.run_line(index, run, progress, words))
    for reason in progress["void_runs"]:
        said = proving_text.term(reason, words, progress["method"])
        _say("  " + words("void_line", reason=said))
    print()
    print_verdict(record, series.withdrawal(record["number"]), words)


def print_verdict(record: Table, withdrawal: Table | None, words: Wording) -> None:
    """The verdict is the last line."""
    grid = results.flow_grid(record, bool(withdrawal), words)
    if grid.rows:
        # Each heading folds to its longest word, so that a terminal of 80 columns will do.
        headings = [fill(heading, 7, break_long_words=False) for heading in grid.headings]
        rows = [[str(cell).replace("\u00a0", " ") for cell in row] for row in grid.rows]
        shown = table(headings, rows, 0)
        shown.padding = (0, 0)
        for column, cells in zip(shown.columns, zip(*rows, strict=True), strict=True):
            column.no_wrap = not any(" " in cell for cell in cells)  # words give way, not figures
        console().print(shown, "")
    for key, text in (
        ("output", results.output_text(record, words)),
        ("decision", results.decision_text(record, words)),
    ):
        if text:
            _say(f"{words(key)}: {text}.")
    verdict, result = results.verdict(record, withdrawal, words), record["result"]
    lines = [*grid.notes, *(f"{words('warning')}: {w}" for w in results.warnings(record, words))]
    if withdrawal:
        lines.append(results.withdrawal_text(record["number"], withdrawal, words))
    elif result.get("proposal") and "error" in result["failures"]:
        choices = ["factor", *(["mean"] if result["mean_factor"] else []), "mechanical"]
        lines.append(words("next_step", choices="|".join(choices)))
    lines += [verdict.headline, f"{verdict.outcome.text.upper()}. {' '.join(verdict.reasons)}"]
    for line in filter(None, lines):
        _say(line)


def _say(text: str) -> None:
    print(text.replace("\u00a0", " "))
