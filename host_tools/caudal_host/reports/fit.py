"""The report of a fit: the tables, then a page of plots for each meter and product."""

import re
from textwrap import shorten

from caudal_host.fitting.model import Fit, Study
from caudal_host.fitting.summary import coefficient_text, percent_text, remarks, summaries
from caudal_host.reports.blocks import (
    Block,
    Columns,
    Document,
    Grid,
    Heading,
    Headlines,
    Notice,
    Paragraph,
    Plot,
    facts,
)
from caudal_host.reports.fit_plots import fit_plots
from caudal_host.words.wording import Wording

MOST_PLOTTED = 40


def fit_report(study: Study, language: str) -> Document:
    words = Wording("fit", language)
    runs = sum(len(fit.series.lines) for fit in study.fits)
    origin = words("source_file", name=study.path.name, runs=runs)
    blocks: list[Block] = [Paragraph(f"{origin} {words('method')}")]
    if study.titles:
        blocks.append(Paragraph(f"{words('file_says')} “{shorten(' / '.join(study.titles), 400)}”"))
    if study.notes:
        blocks.append(Paragraph(" ".join([words("reading_notes"), *study.notes]), is_small=True))
    for each in summaries(study, words):
        headings = [_typeset(heading) for heading in each.headings]
        blocks.append(Heading(each.title))
        blocks.append(Grid("", headings, each.rows, each.text_columns, notes=[each.note]))
    if unplotted := study.fits[MOST_PLOTTED:]:
        found = [f"{f.series.name}: {each.text(words)}" for f in unplotted for each in f.findings]
        blocks.append(Paragraph(words("too_many", count=MOST_PLOTTED)))
        blocks.append(Notice(words("warnings"), found))
    for fit in study.fits[:MOST_PLOTTED]:
        blocks += _sheet(fit, study, words)
    meters = {fit.series.meter for fit in study.fits}
    subject = meters.pop() if len(meters) == 1 else study.path.name
    return Document(words("title"), language, blocks, subject)


def _typeset(heading: str) -> str:
    """The terminal's 1e-6 as a power of ten."""
    return re.sub(r"1e-(\d)", lambda power: "10⁻" + "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(power[1])], heading)


def _sheet(fit: Fit, study: Study, words: Wording) -> list[Block]:
    spread = fit.plane.spread
    ends = [words.fixed(end * 1e5, 2) for end in fit.plane.interval("c") or ()]
    coefficients = [
        (_typeset(words(f"term_{term}")), coefficient_text(fit, study, term, words))
        for term in fit.plane.sources
    ]
    of_c = facts(
        "",
        (words("c_interval"), words("span", low=ends[0], high=ends[1]) if ends else None),
        (words("freedom"), words.fixed(spread.degrees_of_freedom, 0) if spread else None),
    )
    of_scatter = facts(
        "",
        (words("run_sd"), percent_text(words, spread.run_sd) if spread else None),
        (words("day_sd"), percent_text(words, spread.day_sd) if spread else None),
    )
    said = [words("anchored")] * study.options.anchor_latest + remarks(fit, words)
    return [
        Heading(fit.series.name or words("plane"), starts_page=True),
        Headlines(coefficients),
        Columns([of_c, of_scatter]),
        *map(Paragraph, said),
        Notice(words("warnings"), [finding.text(words) for finding in fit.findings]),
        Plot(fit_plots(fit, words), words("plots_caption")),
    ]
