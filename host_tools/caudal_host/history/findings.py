"""What a history has to say, in sentences, the same for the terminal, the report and JSON."""

from collections.abc import Iterator
from dataclasses import dataclass

from caudal_host.history.charts import Chart
from caudal_host.history.gathering import Fault
from caudal_host.history.masters import Move
from caudal_host.history.studying import CommonDrift, MeterHistory, ProductHistory, Study
from caudal_host.words.errors import some_of
from caudal_host.words.messages import joined, tr
from caudal_host.words.units import Units


@dataclass(frozen=True)
class Alert:
    kind: str
    text: str


def alerts_for(meter: MeterHistory, units: Units) -> list[Alert]:
    """About the meter as it stands now. When it is due is not among them."""
    about_products = [
        Alert(kind, joined(": ", (product.name, text)))
        for product in meter.products
        for kind, text in _of_product(product, units)
    ]
    return about_products + [Alert(*each) for each in _of_records(meter)]


def flow_text(chart: Chart, units: Units) -> str:
    return units.with_symbol(units.flow(chart.track.flow_l_min), "L/min")


def _of_product(product: ProductHistory, units: Units) -> Iterator[tuple[str, str]]:
    if product.last and product.last.verdict == "fail":
        yield "failed", tr("it failed its last proving, on {day}.", day=product.last.when.date())
    if product.leaving:
        when, chart = product.leaving
        text = tr(
            "at {flow}, its drift takes the error beyond ±{limit:g} % by about {day}, before its "
            "next proving. Prove it sooner.",
            flow=flow_text(chart, units),
            limit=chart.latest.flow.limit_pct,
            day=when.date(),
        )
        yield "heading_out", text
    for check in (_shift, _drift, _beyond_limits):
        # The flows of one meter move together, so the worst speaks for them all.
        found = [each for chart in product.current_charts if (each := check(chart, units))]
        if found:
            yield max(found)[1:]
    moves = dict.fromkeys(move for chart in product.current_charts for move in chart.spells[-1])
    for move in moves:
        text = tr(
            "it was last proved by {master}, whose meters moved together on {day}. Its earlier "
            "factors are compared with that move taken out.",
            master=move.master,
            day=move.first,
        )
        yield "master", text


def _shift(chart: Chart, units: Units) -> tuple[float, str, str] | None:
    shift, limit = chart.shift, chart.latest.proving.shift_limit
    if not (shift and limit and abs(shift) > limit):
        return None
    text = tr(
        "at {flow}, its factor shifted by {shift:+.4f} since {day} with no repair. Over {limit:g} "
        "is a malfunction.",
        flow=flow_text(chart, units),
        shift=shift,
        day=chart.compared[-2].time.date(),
        limit=limit,
    )
    return abs(shift), "shift", text


def _drift(chart: Chart, units: Units) -> tuple[float, str, str] | None:
    if not (chart.is_drifting and (line := chart.line)):
        return None
    text = tr(
        "at {flow}, its factor drifts: {change:+.4f} over {count} provings since {day}.",
        flow=flow_text(chart, units),
        change=line.change,
        count=line.count,
        day=line.start.date(),
    )
    return abs(line.change), "drift", text


def _beyond_limits(chart: Chart, units: Units) -> tuple[float, str, str] | None:
    if not (limits := chart.broken_limits):
        return None
    factor = chart.compared[-1].factor
    text = tr(
        "at {flow}, its last factor, {factor:.5f}, is beyond the control limits of those before, "
        "{mean:.5f} ± {width:.5f}.",
        flow=flow_text(chart, units),
        factor=factor,
        mean=limits.mean,
        width=limits.action,
    )
    return abs(factor - limits.mean) / limits.action, "control", text


def _of_records(meter: MeterHistory) -> Iterator[tuple[str, str]]:
    if meter.left_out:
        numbers = some_of([f"{each.number} ({each.rig})" for each in meter.left_out])
        text = tr("Records that failed a check are left out: {numbers}.", numbers=numbers)
        yield "left_out", text
    if undated := [f"{each.number} ({each.rig})" for each in meter.provings if not each.time]:
        text = tr("Records with no date are not counted: {numbers}.", numbers=some_of(undated))
        yield "undated", text
    owners = {each.owner.casefold(): each.owner for each in meter.provings if each.owner}
    if len(owners) > 1:
        text = tr(
            "This serial was proved for several owners: {owners}. Check that it is one meter.",
            owners=some_of(list(owners.values())),
        )
        yield "owners", text


def master_sentences(study: Study) -> list[str]:
    return [
        tr("Simulated: {text}", text=sentence(each)) if each.is_simulated else sentence(each)
        for each in study.masters
    ]


def sentence(found: Move | CommonDrift) -> str:
    if isinstance(found, CommonDrift):
        return tr(
            "{master}: {moved} of its {compared} meters drift the same way since {first}, by "
            "{size:+.3f} % a year. Check the master before you adjust them.",
            master=found.master,
            moved=found.moved,
            compared=found.compared,
            first=found.first,
            size=100 * found.per_year,
        )
    values = {
        "master": f"{found.master} ({found.product})" if found.product else found.master,
        "moved": found.moved,
        "compared": found.compared,
        "first": found.first,
        "size": 100 * found.size,
    }
    if found.last:
        return tr(
            "{master}: from {first} to {last}, the factors of {moved} of {compared} meters moved "
            "together, by {size:+.3f} %, and then came back. Review the provings of those days.",
            last=found.last,
            **values,
        )
    return tr(
        "{master}: from {first} on, the factors of {moved} of {compared} meters moved together, "
        "by {size:+.3f} %. Check the master, its thermometer and its factor before you adjust "
        "them.",
        **values,
    )


def fault_sentence(fault: Fault) -> str:
    text = joined(": ", (str(fault.folder), str(fault.finding)))
    if fault.left_out:
        return tr("{fault}. It is left out.", fault=text)
    if not fault.finding.subject.startswith("record"):
        return tr("{fault}. A withdrawal or an edit could go unseen.", fault=text)
    return tr("{fault}. Unless another folder has it, its meter's status may be wrong.", fault=text)
