"""The report of a fleet's history, or of one meter's."""

from collections.abc import Iterator

from caudal_host.history import MeterHistory, Study, findings, summary
from caudal_host.history.control import FEWEST_POINTS, MOST_POINTS
from caudal_host.history.studying import ProductHistory
from caudal_host.reports.blocks import (
    Block,
    Cell,
    Document,
    Grid,
    Heading,
    Headlines,
    Mark,
    Notice,
    Paragraph,
    Plot,
    Together,
    Tone,
)
from caudal_host.reports.history_plots import curves_plot, factors_plot, master_plot
from caudal_host.words.messages import tr
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

_MOST_IN_FULL = 20  # meters
_MOST_FAULTS = 40
STATUS_TONES: dict[str, Tone] = {
    "failed": "fail",
    "overdue": "fail",
    "heading_out": "caution",
    "due": "caution",
    "in_date": "pass",
}


def history_report(study: Study, language: str) -> Document:
    """`language` must be the reader's, which the sentences follow."""
    units = Units(Wording("common", language), study.us_volume)
    is_one = len({meter.serial.casefold() for meter in study.meters}) == 1
    faults = [findings.fault_sentence(fault) for fault in study.faults[:_MOST_FAULTS]]
    if len(study.faults) > _MOST_FAULTS:
        faults.append(tr("There are more. Run `caudal verify` on each folder."))
    blocks: list[Block] = [
        Notice(tr("Faults in the records"), faults, "fail"),
        Notice(tr("Masters"), findings.master_sentences(study)),
    ]
    if not is_one:
        blocks = [Headlines([(name, str(count)) for name, count in summary.counts(study)]), *blocks]
        blocks += _fleet(study, units)
    for meter in _shown_in_full(study, units):
        blocks.append(Heading(summary.name_of(meter), starts_page=not is_one))
        blocks += meter_blocks(meter, units)
    blocks.append(_method(study))
    is_rehearsal = bool(study.meters) and all(meter.is_simulated for meter in study.meters)
    subject = tr("As of {day}", day=study.today)
    return Document(
        tr("Meter history"),
        language,
        blocks,
        f"{study.meters[0].serial} · {subject}" if is_one else subject,
        stamp=tr("Simulated") if is_rehearsal else "",
    )


def _shown_in_full(study: Study, units: Units) -> list[MeterHistory]:
    if len(study.meters) <= _MOST_IN_FULL:
        return study.meters
    counts = [
        (sum(alert.kind != "master" for alert in findings.alerts_for(meter, units)), meter)
        for meter in study.meters
    ]
    most_first = sorted(counts, key=lambda each: -each[0])[:_MOST_IN_FULL]
    return [meter for count, meter in most_first if count]


def _fleet(study: Study, units: Units) -> Iterator[Block]:
    pairs = [(meter, product) for meter in study.meters for product in meter.products]
    yield _statuses(tr("Due, overdue or heading out"), study.attention, units)
    yield Notice(
        tr("Warnings"),
        [
            f"{summary.name_of(meter)}: {alert.text}"
            for meter in study.meters
            for alert in findings.alerts_for(meter, units)
            if alert.kind != "master"
        ],
    )
    for master, is_simulated in dict.fromkeys((m.master, m.is_simulated) for m in study.moves):
        moves = [m for m in study.moves if (m.master, m.is_simulated) == (master, is_simulated)]
        caption = tr(
            "Each meter's change since its proving before, at the provings of {master}. The days "
            "on which they had moved together are shaded.",
            master=master,
        )
        yield Plot(master_plot(moves, study.changes, units), caption)
    yield _statuses(
        tr("Other meters"), [each for each in pairs if not each[1].needs_attention], units
    )
    headings, rows = summary.excess_rows(study, units)
    notes = summary.unverified_note(rows)
    notes += summary.excess_notes(product for _, product in pairs) if rows else []
    yield Grid(tr("What the errors stood for"), headings, rows, text_columns=3, notes=notes)
    if len(study.meters) > _MOST_IN_FULL:
        text = tr(
            "Up to {most} meters with warnings follow in full. For any other, give --meter.",
            most=_MOST_IN_FULL,
        )
        yield Paragraph(text, is_small=True)


def _statuses(caption: str, pairs: list[tuple[MeterHistory, ProductHistory]], units: Units) -> Grid:
    headings, rows = summary.status_rows(pairs, units)
    marked: list[list[Cell]] = [
        [*row[:2], Mark(row[2], STATUS_TONES.get(product.status, "neutral")), *row[3:]]
        for (_, product), row in zip(pairs, rows, strict=True)
    ]
    return Grid(caption, headings, marked, text_columns=3, notes=summary.unverified_note(rows))


def meter_blocks(meter: MeterHistory, units: Units) -> Iterator[Block]:
    yield Notice(tr("Warnings"), [alert.text for alert in findings.alerts_for(meter, units)])
    for product in meter.products:
        provings = summary.provings_with(meter, product)
        yield Paragraph(summary.standing(product))
        if product.charts:
            yield Grid(tr("Control limits and drift"), *summary.chart_rows(product, units))
            caption = tr(
                "The meter's own factor with {product}. Each proving's control limits come from "
                "those before it.",
                product=product.name,
            )
            yield Plot(factors_plot(product, provings, units), caption)
        if curves := curves_plot(product, units):
            yield Plot(curves, tr("The last curve, beside the one before."))
        headings, rows = summary.proving_rows(meter, product, units)
        yield Grid(
            tr("Provings, with the factor at each flow rate"),
            headings,
            rows,
            text_columns=3,
            ends_in_text=True,
            flagged=[index for index, each in enumerate(provings) if not each.counts],
            notes=summary.unverified_note(rows),
        )
        if product.periods:
            yield Grid(
                tr("What the errors stood for"),
                *summary.period_rows(product.periods, units),
                text_columns=2,
                breaks=[len(product.periods)],
                notes=summary.excess_notes([product]),
            )


def _method(study: Study) -> Together:
    method = tr(
        "A meter's own factor is the one to key in, so keying one in does not change it. Control "
        "limits are the mean ± t·s, and drift is the slope of a straight line with its 95 % "
        "margin, both from the last {fewest} to {most} provings since the meter was repaired. "
        "Withdrawn and unfinished provings do not count. This report is no certificate.",
        fewest=FEWEST_POINTS,
        most=MOST_POINTS,
    )
    texts = (method, *study.notes)
    return Together([Heading(tr("Method")), *(Paragraph(text, is_small=True) for text in texts)])
