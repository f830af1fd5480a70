"""The terminal's meters: what is due, each one's history and certificates, and adding to them."""

from dataclasses import dataclass
from datetime import date
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

from caudal.storage.sorted_lines import order
from caudal_host.app.fleet import fleet
from caudal_host.app.parts import (
    Banner,
    Field,
    Form,
    Link,
    Listing,
    Live,
    Page,
    Parts,
    address,
    buttons,
    card,
    columns,
)
from caudal_host.app.reporting import on_screen
from caudal_host.app.screens import meter_actions
from caudal_host.app.workbench import Query, Workbench
from caudal_host.files.rig_meters import all_meters
from caudal_host.reports.blocks import NOTHING, Cell, Headlines, Mark, Notice, Paragraph
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.history import MeterHistory, Study

_ROWS_A_PAGE = 25
_MOST_FAULTS = 5


@dataclass(frozen=True)
class _Meter:
    serial: str
    settings: dict[str, Any] | None
    history: "MeterHistory | None"
    is_provable: bool


def page(bench: Workbench, query: Query) -> Page:
    reading = fleet(bench)
    if not reading.done():
        return Page(tr("Meters"), [Banner(tr("Reading the records") + "…", done_pct=-1)])
    study = reading.result()
    meters = _meters(bench, study)
    if serial := query.get("meter"):
        return _one(
            bench,
            study,
            [each for each in meters if each.serial.casefold() == serial.casefold()],
            serial,
        )
    question = () if query else bench.works.result("meters")
    return Page(tr("Meters"), [*question, *_all(bench, study, meters, query)])


def live(bench: Workbench, _query: Query) -> Live:
    return Live(fleet(bench).done())


def _meters(bench: Workbench, study: "Study") -> list[_Meter]:
    """Those of the rig file, those added at the rack, and any other that has records."""
    rig, sight = bench.folder.valid_rig(), bench.sight
    listed = all_meters(rig.settings if rig else sight.settings or {})
    on_rig = {each.casefold() for each in (*all_meters(sight.settings or {}), *sight.added_meters)}
    settings = {serial.casefold(): each for serial, each in listed.items()}
    found = [(each.serial, each) for each in study.meters]
    proved = {serial.casefold() for serial, _ in found}
    unproved = [
        (s, None)
        for s in dict.fromkeys([*listed, *sight.added_meters])
        if s.casefold() not in proved
    ]
    return [
        _Meter(serial, settings.get(serial.casefold()), history, serial.casefold() in on_rig)
        for serial, history in sorted([*found, *unproved], key=lambda each: order(each[0]))
    ]


def _all(bench: Workbench, study: "Study", meters: list[_Meter], query: Query) -> Parts:
    from caudal_host.history import findings, summary

    wanted = query.get("find", "").strip()
    rows = _rows(bench, [each for each in meters if wanted.casefold() in _searched(each)])
    pages = max(1, ceil(len(rows) / _ROWS_A_PAGE))
    asked = query.get("page", "")
    at = min(max(int(asked), 1), pages) if asked.isdecimal() else 1
    headings = [*summary.status_rows([], bench.units("common"))[0], tr("Warnings")]
    listing = Listing("", headings, rows[(at - 1) * _ROWS_A_PAGE : at * _ROWS_A_PAGE], 3)
    turning = buttons(
        Link(tr("Previous"), address("meters", find=wanted, page=at - 1), "button")
        if at > 1
        else None,
        Paragraph(tr("Page {page} of {pages}", page=at, pages=pages)),
        Link(tr("Next"), address("meters", find=wanted, page=at + 1), "button")
        if at < pages
        else None,
    )
    finding = Form("", [Field("find", tr("Serial, owner or description"), wanted)], tr("Find"))
    faults = [findings.fault_sentence(fault) for fault in study.faults[:_MOST_FAULTS]]
    counts = [(name, str(count)) for name, count in summary.counts(study)]
    return [
        Headlines(counts) if study.meters else None,
        Notice(tr("Faults in the records"), faults, "fail"),
        columns(
            [
                card(
                    "",
                    finding,
                    listing if rows else Paragraph(tr("No meter is found.")),
                    turning if pages > 1 else None,
                )
            ],
            [
                *meter_actions.forms(bench, bool(study.meters)),
                Notice(tr("Masters"), findings.master_sentences(study)),
            ],
            "very-wide",
        ),
    ]


def _searched(meter: _Meter) -> str:
    texts = ((meter.settings or {}).get(key) or "" for key in ("owner", "description"))
    return " ".join([meter.serial, *texts]).casefold()


def _rows(bench: Workbench, meters: list[_Meter]) -> list[list[Cell | Link]]:
    """One for each meter and product, the most pressing first."""
    from caudal_host.history import findings, summary
    from caudal_host.history.studying import STATUSES
    from caudal_host.reports.history import STATUS_TONES

    units = bench.units("common")
    width = len(summary.status_rows([], units)[0])
    ranked: list[tuple[int, date, list[Cell | Link]]] = []
    for meter in meters:
        history, href = meter.history, address("meters", meter=meter.serial)
        if not (history and history.products):
            cells = [NOTHING, tr("Never proved"), *[NOTHING] * (width - 2)]
            ranked.append((STATUSES.index("unknown"), date.min, [Link(meter.serial, href), *cells]))
            continue
        warnings = len(findings.alerts_for(history, units))
        for product in history.products:
            ((name, of, status, *rest),) = summary.status_rows([(history, product)], units)[1]
            link = Link(meter.serial if bench.rack else name, href)
            mark = Mark(status, STATUS_TONES.get(product.status, "neutral"))
            row: list[Cell | Link] = [link, of, mark, *rest, str(warnings or NOTHING)]
            ranked.append((STATUSES.index(product.status), product.due or date.min, row))
    return [row for *_, row in sorted(ranked, key=lambda each: each[:2])]


def _one(bench: Workbench, study: "Study", alike: list[_Meter], serial: str) -> Page:
    """A simulated meter and a real one may share a serial."""
    from caudal_host.reports.history import meter_blocks

    if not alike:
        return Page(
            serial, [Paragraph(tr("No meter is found.")), Link(tr("All meters"), address("meters"))]
        )
    meter, units = alike[0], bench.units("common")
    settings, histories = meter.settings or {}, [each.history for each in alike if each.history]
    place = {"part": "meter"} if "serial" in settings else {"part": "meters", "name": meter.serial}
    ways = buttons(
        Link(
            tr("Prove it"),
            address("prove", meter=meter.serial, after=bench.sight.rig["records"]),
            "primary",
        )
        if meter.is_provable
        else None,
        Link(tr("Its settings"), address("setup", **place), "button") if settings else None,
        Form("report", [], tr("Write the report"), {"meter": meter.serial}) if histories else None,
        Link(tr("All meters"), address("meters"), "button"),
    )
    shown = [card("", *on_screen(list(meter_blocks(each, units)))) for each in histories]
    listings = [_certificates(bench, each) for each in histories]
    body = (
        columns(shown, [card(tr("Certificates"), *listings)], "very-wide")
        if histories
        else Paragraph(tr("Never proved"))
    )
    about = " · ".join(filter(None, (settings.get("description"), settings.get("owner"))))
    return Page(meter.serial, [ways, body], about)


def _certificates(bench: Workbench, history: "MeterHistory") -> Listing:
    rows: list[list[Cell | Link]] = [
        [
            Link(
                tr("Proving {number}", number=each.number),
                address(
                    "certificate",
                    records=bench.folder.name_of(Path(each.source)),
                    number=each.number,
                ),
            ),
            str(each.time.date()) if each.time else NOTHING,
        ]
        for each in reversed(history.provings)
        if each.number
    ]
    return Listing("", [tr("Record"), tr("Date")], rows)


ACTIONS = meter_actions.ACTIONS
