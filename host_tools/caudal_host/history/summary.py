"""A history as tables of rounded figures, the same for the terminal and the report."""

import re
from collections.abc import Iterable
from datetime import date

from caudal_host.history.litres import Period
from caudal_host.history.provings import Proving
from caudal_host.history.studying import MeterHistory, ProductHistory, Study
from caudal_host.history.tracks import Point
from caudal_host.words.messages import later, tr
from caudal_host.words.units import Units

NO_VALUE = "–"
Rows = tuple[list[str], list[list[str]]]  # the headings, and the rows under them

_STATUSES = {
    "failed": later("Failed"),
    "overdue": later("Overdue"),
    "heading_out": later("Heading out"),
    "due": later("Due soon"),
    "unknown": later("No valid last proving"),
    "in_date": later("In date"),
    "out_of_service": later("Out of service"),
}
_VERDICTS = {"pass": later("Pass"), "fail": later("Fail"), "withdrawn": later("Withdrawn")}
_ADJUSTMENTS = {
    "factor": later("new factors"),
    "mean": later("new mean factor"),
    "mechanical": later("repaired"),
}


def name_of(meter: MeterHistory) -> str:
    return tr("{serial} (simulated)", serial=meter.serial) if meter.is_simulated else meter.serial


def status_text(status: str) -> str:
    return tr(_STATUSES[status])


def standing(product: ProductHistory) -> str:
    text = f"{product.name}: {status_text(product.status)}."
    return f"{text} {tr('Next proving: {day}.', day=product.due)}" if product.due else text


def verdict_of(proving: Proving) -> str | None:
    return proving.verdict if proving.withdrawal is None else "withdrawn"


def counts(study: Study) -> list[tuple[str, int]]:
    statuses = [product.status for meter in study.meters for product in meter.products]
    return [
        (tr("Meters"), len(study.meters)),
        (tr("Provings"), sum(len(meter.provings) for meter in study.meters)),
        *((status_text(each), statuses.count(each)) for each in list(_STATUSES)[:4]),
    ]


def status_rows(pairs: Iterable[tuple[MeterHistory, ProductHistory]], units: Units) -> Rows:
    headings: list[str] = [
        tr("Meter"),
        tr("Product"),
        tr("Status"),
        tr("Last proved"),
        tr("Due"),
        tr("Error, %"),
    ]
    rows = [
        [
            name_of(meter),
            product.name,
            status_text(product.status),
            _day(product.last.when.date(), product.last.is_verified) if product.last else NO_VALUE,
            _day(product.due),
            _error(product.last, units) if product.last else NO_VALUE,
        ]
        for meter, product in pairs
    ]
    return headings, rows


def _day(day: date | None, is_verified: bool = True) -> str:
    return NO_VALUE if day is None else day.isoformat() + "*" * (not is_verified)


def _error(proving: Proving, units: Units) -> str:
    error_pct = proving.worst.error_pct if proving.worst else None
    return NO_VALUE if error_pct is None else units.words.fixed(error_pct, 3, signed=True)


def provings_with(meter: MeterHistory, product: ProductHistory) -> list[Proving]:
    return [each for each in meter.provings if each.product.casefold() == product.name.casefold()]


def proving_rows(meter: MeterHistory, product: ProductHistory, units: Units) -> Rows:
    """With the factor at each flow rate. A proving that does not count has none."""
    by_flow = [{id(each.proving): each for each in c.track.points} for c in product.charts]
    headings = [
        tr("Date"),
        tr("Record"),
        tr("Verdict"),
        *(units.with_symbol(units.flow(c.track.flow_l_min), "L/min") for c in product.charts),
        tr("Error, %"),
        tr("Remarks"),
    ]
    rows = [
        [
            _day(proving.time and proving.time.date(), proving.is_verified),
            f"{proving.rig} #{proving.number}".strip() if proving.is_verified else NO_VALUE,
            _verdict(proving),
            *(_factor(points.get(id(proving)), units) for points in by_flow),
            _error(proving, units) if proving.counts else NO_VALUE,
            "; ".join(_remarks(proving, product)),
        ]
        for proving in provings_with(meter, product)
    ]
    return headings, rows


def _verdict(proving: Proving) -> str:
    """An unfinished proving is filed as failed, but says nothing of the meter."""
    verdict = verdict_of(proving)
    is_stated = proving.is_complete or verdict == "withdrawn"
    return tr(_VERDICTS[verdict]) if verdict and is_stated else NO_VALUE


def _factor(point: Point | None, units: Units) -> str:
    return units.words.fixed(point.factor, 5) if point else NO_VALUE


def _remarks(proving: Proving, product: ProductHistory) -> list[str]:
    moves = {move for chart in product.charts for spell in chart.spells for move in spell}
    remarks = [
        proving.withdrawal,
        proving.adjusted and tr(_ADJUSTMENTS[proving.adjusted]),
        not proving.is_verified and tr("unverified"),
        not proving.is_complete and tr("not finished"),
        not all(flow.is_sound for flow in proving.flows) and tr("unsound runs"),
        proving.are_ratios and tr("ratios to the preset's factor"),
        proving.assumes_factor_1 and tr("factor in use taken as 1"),
        any(move.covers(proving) for move in moves) and tr("master moved"),
    ]
    return [remark for remark in remarks if isinstance(remark, str) and remark]


def chart_rows(product: ProductHistory, units: Units) -> Rows:
    words = units.words
    headings = [
        units.label(tr("Flow, L/min")),
        tr("Compared"),
        tr("Last"),
        tr("Mean"),
        "± 95 %",
        "± 99 %",
        tr("Drift a year"),
        tr("Error when due, %"),
    ]
    rows = []
    for chart in product.current_charts:
        limits, line = chart.limits, chart.line if chart.has_rate else None
        figures = (limits.mean, limits.warning, limits.action) if limits else ()
        error_pct = chart.error_pct_at(product.horizon)
        rows.append(
            [
                units.flow(chart.track.flow_l_min),
                str(limits.count if limits else len(chart.compared)),
                words.fixed(chart.latest.factor, 5),
                *([words.fixed(figure, 5) for figure in figures] or [NO_VALUE] * 3),
                f"{words.fixed(line.per_year, 5, True)} ± {words.fixed(line.margin_per_year(), 5)}"
                if line
                else NO_VALUE,
                NO_VALUE if error_pct is None else words.fixed(error_pct, 2, signed=True),
            ]
        )
    return headings, rows


def period_rows(periods: list[Period], units: Units) -> Rows:
    """The last row is the total of those whose error is known."""
    words = units.words
    headings = [
        tr("From"),
        tr("To"),
        units.label(tr("Registered, L")),
        tr("Mean error, %"),
        units.label(tr("Excess, L")),
    ]

    def litres(volume_l: float | None, signed: bool = False) -> str:
        if volume_l is None:
            return NO_VALUE
        whole = words.fixed(units.value(volume_l, "L"), 0, signed)
        return re.sub(r"(?<=\d)(?=(\d{3})+$)", "\u00a0", whole)

    rows = [
        [
            _day(period.start, period.is_verified),
            tr("today") if period.is_open else _day(period.end),
            litres(period.registered_l),
            NO_VALUE if period.error_pct is None else words.fixed(period.error_pct, 3, True),
            litres(period.excess_l, signed=True),
        ]
        for period in periods
    ]
    registered_l = sum(each.registered_l for each in periods if each.excess_l is not None)
    return headings, [
        *rows,
        [tr("Total"), "", litres(registered_l), "", litres(excess_l(periods), True)],
    ]


def excess_l(periods: list[Period]) -> float | None:
    known_l = [each.excess_l for each in periods if each.excess_l is not None]
    return sum(known_l) if known_l else None


def excess_rows(study: Study, units: Units) -> Rows:
    """One row for each meter and product whose throughput is known."""
    rows = []
    for meter in study.meters:
        for product in meter.products:
            if periods := product.periods:
                *_, registered, _, excess = period_rows(periods, units)[1][-1]
                start = _day(periods[0].start, all(each.is_verified for each in periods))
                rows.append([name_of(meter), product.name, start, registered, excess])
    volumes = (units.label(tr("Registered, L")), units.label(tr("Excess, L")))
    return [tr("Meter"), tr("Product"), tr("From"), *volumes], rows


def excess_notes(products: Iterable[ProductHistory]) -> list[str]:
    notes: list[str] = [
        tr(
            "An excess above zero was registered and not delivered. It is an estimate, for an even "
            "throughput and an error that changes evenly between provings."
        )
    ]
    if any(period.assumes_factor_1 for each in products for period in each.periods or ()):
        notes.append(
            tr("Some provings were not told the factor in use. If it was not 1, this is wrong.")
        )
    return notes


def unverified_note(rows: list[list[str]]) -> list[str]:
    is_any = any(re.fullmatch(r"[\d-]{10}\*", cell) for row in rows for cell in row)
    return [tr("* From a spreadsheet, and unverified.")] * is_any
