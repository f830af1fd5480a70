"""The report of an orifice's uncertainty budget."""

from textwrap import shorten

from matplotlib.figure import Figure

from caudal_host.orifice.budget import gum, summary
from caudal_host.orifice.budget.summary import Evaluation
from caudal_host.reports.blocks import (
    Block,
    Budget,
    Columns,
    Document,
    Facts,
    Heading,
    Headlines,
    Notice,
    Paragraph,
    Plot,
    Signatures,
    Together,
)
from caudal_host.reports.figures import ACCENT, figure_svg
from caudal_host.words.wording import Wording

_MOST_BARS = 30


def budget_report(evaluation: Evaluation, file_name: str, language: str) -> Document:
    words = Wording("budget", language)
    budget, file = evaluation.budget, evaluation.model.file
    result = summary.result_texts(budget, words)
    method = words("method_model", file=file_name, edition=file.orifice.edition)
    signers = [
        (words("performed_by"), file.report.performed_by),
        (words("approved_by"), file.report.approved_by),
    ]
    headings = [words("input"), words("source"), words("type"), "u", "ν"]
    blocks: list[Block] = [
        Headlines(
            [
                (words("mass_flow"), f"{result['value']} kg/s"),
                (words("expanded_uncertainty"), f"±{result['expanded']} kg/s"),
                (words("relative"), f"±{result['percent']} %"),
                (words("coverage_factor"), result["k"]),
            ]
        ),
        Paragraph(summary.statement(evaluation, words)),
        Notice(words("warnings"), summary.warnings(evaluation, words)),
        Heading(words("conditions")),
        _conditions(evaluation, words),
        Heading(words("ranking")),
        Plot(_ranked_chart(budget, words), words("chart_caption")),
        Budget(
            words("budget"),
            [*headings, words("sensitivity"), words("contribution")],
            _rows(budget, words),
            [budget.share(each) for each in budget.components],
            [
                (words("combined_uncertainty"), result["standard"]),
                (words("degrees_of_freedom"), result["degrees"]),
                (words("coverage_factor"), result["k"]),
                (words("expanded_uncertainty"), result["expanded"]),
            ],
            text_columns=3,
        ),
        Paragraph(words("table_note"), is_small=True),
        Together(
            [
                Heading(words("method")),
                Paragraph(f"{method} {words('method_gum')}", is_small=True),
                Paragraph(summary.check_sentence(evaluation, words), is_small=True),
                Signatures(signers),
            ]
        ),
    ]
    return Document(
        words("title"), language, blocks, file.report.subject, issuer=file.report.laboratory
    )


def _conditions(evaluation: Evaluation, words: Wording) -> Columns:
    orifice, nominal = evaluation.model.file.orifice, evaluation.model.nominal
    pairs = [
        (words("equations"), f"ISO 5167:{orifice.edition}"),
        (words("taps"), words(f"taps_{orifice.taps}")),
        (words("beta"), words.fixed(nominal.plate.beta, 5)),
        (words("reynolds"), words.significant(nominal.reynolds, 4)),
        (words("reference"), words.plain(orifice.reference_c)),
        *((label, value) for label, value in summary.input_rows(evaluation.model, words)),
    ]
    half = (len(pairs) + 1) // 2
    return Columns([Facts("", pairs[:half]), Facts("", pairs[half:])])


def _rows(budget: gum.Budget, words: Wording) -> list[list[str]]:
    rows, last_input = [], ""
    for component in budget.components:
        influence, source = component.influence, component.influence.source
        rows.append(
            [
                summary.input_label(influence.input, words) * (influence.input != last_input),
                source.name,
                f"{source.kind},\u00a0{words(source.shape)}",
                words.significant(influence.standard_uncertainty, 3),
                summary.degrees_text(source.degrees_of_freedom, words),
                words.significant(component.sensitivity, 3),
                words.significant(component.contribution, 3),
            ]
        )
        last_input = influence.input
    return rows


def _ranked_chart(budget: gum.Budget, words: Wording) -> str:
    ranked = sorted(budget.components, key=budget.share, reverse=True)[:_MOST_BARS]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        bars = axes.barh(
            range(len(ranked)),
            [each.contribution for each in ranked],
            tick_label=[shorten(summary.component_label(each, words), 60) for each in ranked],
            height=0.68,
            color=ACCENT,
        )
        shares = [f"{words.fixed(100 * budget.share(each), 1)} %" for each in ranked]
        axes.bar_label(bars, shares, padding=3)
        axes.grid(axis="y", visible=False)
        axes.tick_params(axis="y", length=0)
        axes.set(
            xlabel=words("contribution"),
            xlim=(0, 1.14 * ranked[0].contribution),
            ylim=(len(ranked) - 0.4, -0.6),
        )

    return figure_svg(words, draw, height_mm=16 + 5 * len(ranked))
