"""The last proving's verdict, the factors to key in, and the way on from there."""

from caudal_host.app.entry import Entry, about
from caudal_host.app.parts import (
    Done,
    Field,
    Figures,
    Form,
    Link,
    Page,
    Part,
    address,
    buttons,
    card,
    fold,
    row,
)
from caudal_host.app.screens.prove.details import detail_fields, enter_each, typed_details
from caudal_host.app.screens.prove.occasion import on_that_occasion, stamp
from caudal_host.app.workbench import Workbench
from caudal_host.device import link as links
from caudal_host.device.day_data import CHECK_UNITS
from caudal_host.device.proving import Request, start_or_rejoin
from caudal_host.records.entries import Table
from caudal_host.records.factor_table import factor_table, multiplies_preset
from caudal_host.records.series import Series
from caudal_host.reports.blocks import Heading, Notice, Paragraph
from caudal_host.reports.proving import results
from caudal_host.words.messages import tr
from caudal_host.words.proving_text import DETAILS, is_finished, statement_of
from caudal_host.words.units import Units


def subject_of(record: Table) -> str:
    return f"{(record['meter'] or record['master'])['serial']} · {record['product']['name']}"


def page(bench: Workbench, series: Series) -> Page:
    record, units = series.records[-1], bench.units()
    words, withdrawal = units.words, series.withdrawal(record["number"])
    is_adjustable = bool(record["meter"] and record["result"].get("proposal") and not withdrawal)
    needs_adjusting = is_adjustable and statement_of(record) != "pass"
    is_certifiable = is_finished(record) and not withdrawal
    adjusting = _adjusting(bench, record, units, needs_adjusting) if is_adjustable else []
    folder = bench.folder.name_of(bench.folder.records_of(record["rig"]["id"]))
    certificate = address("certificate", records=folder, number=record["number"])
    ways = buttons(
        Link(
            tr("Certificate"),
            certificate,
            "primary" if is_certifiable and not needs_adjusting else "button",
        ),
        Link(
            tr("New proving"),
            address("prove", after=bench.sight.rig["records"]),
            "button" if is_certifiable else "primary",
        ),
    )
    grid = card("", results.flow_grid(record, bool(withdrawal), words))
    return Page(
        subject_of(record),
        [
            row(
                *(
                    results.verdict(r, series.withdrawal(r["number"]), words)
                    for r in series.records[-2:]
                )
            ),
            Notice(words("warnings"), results.warnings(record, words)),
            *([card("", *adjusting), grid, ways] if needs_adjusting else [ways, grid]),
            fold(tr("Adjust it all the same"), *adjusting)
            if adjusting and not needs_adjusting
            else None,
            *([] if withdrawal else _afterwards(bench)),
        ],
        words("method_" + record["method"]),
    )


def _adjusting(bench: Workbench, record: Table, units: Units, is_due: bool) -> list[Part]:
    words, mean = units.words, record["result"]["mean_factor"]
    factors = [
        (
            units.flow_amount(point.flow_l_min),
            words.fixed(point.factor, 4),
            "" if point.flow else words("not_proved"),
        )
        for point in factor_table(record, is_withdrawn=False)
        if point.factor
    ]
    ways = [("factor", tr("I keyed in these factors"))]
    if mean and factors[1:]:
        ways.append(
            (
                "mean",
                tr(
                    "I keyed in the one mean factor, {factor}", factor=results.fixed(words, mean, 4)
                ),
            )
        )
    ways.append(("mechanical", tr("I adjusted the meter itself")))
    how = Field("adjusted", tr("What was done"), "factor", "select", ways)
    fields = [how, *detail_fields(bench, ["seals_on"])]
    heading = words("multiply_by") if multiplies_preset(record) else tr("Factors to key in")
    return [
        Heading(heading),
        *(Figures(factors[at : at + 6]) for at in range(0, len(factors), 6)),
        Form("as_left", fields, tr("Prove as left"), stamp(bench), is_due, is_inline=True),
    ]


def _afterwards(bench: Workbench) -> list[Part]:
    fields = detail_fields(bench, [*DETAILS, *CHECK_UNITS], is_filled=False)
    reason = Field("reason", bench.units().words("reason"), is_required=True)
    note = tr("The record stays, marked as withdrawn. This cannot be undone.")
    return [
        fold(tr("Add to this record"), Form("add", fields, tr("Add"), stamp(bench))),
        fold(
            tr("Withdraw this proving"),
            Paragraph(note),
            Form("withdraw", [reason], tr("Withdraw"), stamp(bench), is_inline=True),
        ),
    ]


def as_left(bench: Workbench, entry: Entry) -> Done:
    details = typed_details(bench, entry)

    def begin(link: links.Link) -> None:
        last = bench.sight.progress or {}
        if bench.rack:
            bench.rack.adjust(entry["adjusted"])
        request = Request(meter=last["meter"], product=last["product"], adjusted=entry["adjusted"])
        start_or_rejoin(link, request, details)

    entry.begin(tr("Starting"))
    on_that_occasion(bench, entry, begin)
    return Done(to=address("prove"))


def add(bench: Workbench, entry: Entry) -> Done:
    details = typed_details(bench, entry, is_filled=False)

    def enter(link: links.Link) -> None:
        try:
            enter_each(link, details, bench.sight.rig["records"])
        finally:
            bench.keeper.save_records(link)

    on_that_occasion(bench, entry, enter)
    return Done([tr("Added to the record.")] if details else [])


def withdraw(bench: Workbench, entry: Entry) -> Done:
    entry.require("reason")
    reason = entry.text("reason")

    def enter(link: links.Link) -> None:
        with about("reason"):
            link.call("withdraw", bench.sight.rig["records"], reason)
        bench.keeper.save_records(link)

    on_that_occasion(bench, entry, enter)
    return Done()


ACTIONS = {"as_left": as_left, "add": add, "withdraw": withdraw}
