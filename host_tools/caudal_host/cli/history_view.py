"""A history on the terminal."""

import re
from collections.abc import Iterable

from caudal_host.cli.common import console, table
from caudal_host.history import MeterHistory, Study, findings, summary
from caudal_host.words.language import language
from caudal_host.words.messages import tr
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

_MOST_LISTED = 40  # with more meters, only those that need attention are listed


def print_history(study: Study, in_full: bool) -> None:
    units = Units(Wording("common", language(), minus="-"), study.us_volume)
    for note in study.notes:
        console(stderr=True).print(note, soft_wrap=True)
    if in_full:
        for meter in study.meters:
            _print_meter(meter, units)
    else:
        _print_fleet(study, units)
    warnings = [
        f"{summary.name_of(meter)}: {alert.text}"
        for meter in study.meters
        for alert in findings.alerts_for(meter, units)
        # In a fleet, the master's own line says this once.
        if in_full or alert.kind != "master"
    ]
    _print_lines(warnings, "yellow")
    _print_lines(findings.master_sentences(study), "bold yellow")
    _print_lines(map(findings.fault_sentence, study.faults), "bold red")


def _print_lines(lines: Iterable[str], style: str | None = None) -> None:
    if text := "\n".join(lines):
        console().print(f"{text}\n", style=style, soft_wrap=True)


def _print_table(content: summary.Rows, text_columns: int) -> None:
    """With each unit under its heading, to save width."""
    headings, rows = content
    if rows:
        stacked = [re.sub("(?<=,) |\u00a0", "\n", heading) for heading in headings]
        console().print(table(stacked, rows, text_columns), "")
        _print_lines(summary.unverified_note(rows))


def _print_fleet(study: Study, units: Units) -> None:
    _print_lines([". ".join(f"{name}: {count}" for name, count in summary.counts(study))], "bold")
    listed = study.attention
    if len(study.meters) <= _MOST_LISTED:
        pairs = ((meter, product) for meter in study.meters for product in meter.products)
        listed += [pair for pair in pairs if not pair[1].needs_attention]
    _print_table(summary.status_rows(listed, units), 3)
    if (excess := summary.excess_rows(study, units))[1]:
        _print_table(excess, 3)
        _print_lines(summary.excess_notes(p for meter in study.meters for p in meter.products))
    _print_lines([tr("For one meter's provings and control limits, give --meter.")])


def _print_meter(meter: MeterHistory, units: Units) -> None:
    for product in meter.products:
        _print_lines([f"{summary.name_of(meter)}, {summary.standing(product)}"], "bold")
        _print_table(summary.proving_rows(meter, product, units), 3)
        _print_table(summary.chart_rows(product, units), 0)
        if product.periods:
            _print_table(summary.period_rows(product.periods, units), 2)
            _print_lines(summary.excess_notes([product]))
