"""A study as text for the terminal."""

import textwrap
from collections.abc import Iterator

from caudal_host.fitting.into_rig import RigUpdate
from caudal_host.fitting.model import Study
from caudal_host.fitting.summary import Summary, remarks, summaries
from caudal_host.words.language import language
from caudal_host.words.messages import tr
from caudal_host.words.wording import Wording

_WIDTH = 80


def study_lines(study: Study) -> Iterator[str]:
    words = Wording("fit", language(), minus="-")
    for summary in summaries(study, words):
        yield from (summary.title, *_aligned(summary), _wrapped(summary.note), "")
    if study.options.anchor_latest:
        yield _wrapped(words("anchored"))
    for note in study.notes:
        yield _wrapped(tr("Note: {note}", note=note), "  ")
    for fit in study.fits:
        name = f"{fit.series.name}: " if fit.series.name else ""
        for remark in remarks(fit, words):
            yield _wrapped(name + remark, "  ")
        for finding in fit.findings:
            yield _wrapped(tr("Warning: {warning}", warning=name + finding.text(words)), "  ")


def update_lines(update: RigUpdate) -> Iterator[str]:
    products = ", ".join(update.updated)
    if update.meter:
        yield tr(
            "Wrote {products} from {meter} into {path}.",
            products=products,
            meter=update.meter,
            path=update.path,
        )
    else:
        yield tr("Wrote {products} into {path}.", products=products, path=update.path)
    for name, change in update.changes.items():
        yield "  " + tr(
            "{name}: differs from the old factor by {size:+z.3f} % at most, at "
            "{flow:.5g} L/min and {celsius:.3g} °C.",
            name=name,
            size=change.pct,
            flow=change.flow_l_min,
            celsius=change.temperature_c,
        )
    for reason in update.skipped:
        yield f"  {reason}"


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def _aligned(summary: Summary) -> Iterator[str]:
    """Laid out here, since rich takes longer over a fleet's thousands of rows than the fit does."""
    widths = [max(map(len, cells)) for cells in zip(summary.headings, *summary.rows, strict=True)]
    for row in (summary.headings, ["-" * width for width in widths], *summary.rows):
        yield "  ".join(
            cell.ljust(width) if index < summary.text_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
