"""The rig now: its flow, its totals, their trend, and its alarms with their mends."""

from typing import Any

from caudal.storage.checked import SHORT_CHARS
from caudal_host.app.charts import trend_svg
from caudal_host.app.entry import Entry
from caudal_host.app.next_step import next_step
from caudal_host.app.parts import (
    Box,
    Done,
    Figures,
    Form,
    Live,
    Page,
    Parts,
    Region,
    buttons,
    card,
    columns,
    row,
)
from caudal_host.app.sight import TREND_S, Sight
from caudal_host.app.workbench import Query, Workbench
from caudal_host.reports.blocks import NOTHING, Grid, Mark, Notice, Paragraph, Plot
from caudal_host.words.alarms import alarm_words
from caudal_host.words.messages import later, tr
from caudal_host.words.proving_text import time_text
from caudal_host.words.units import Units

# Each its label, key, stored unit and decimal places. A stream shows those that it has.
_FLOWS = ((later("Flow"), "flow_l_min", "L/min", 1), (later("Flow"), "mass_flow_kg_s", "kg/s", 3))
_TEMPERATURE = later("Temperature"), "temperature_c", "°C", 2
_VALUES = (
    *_FLOWS,
    _TEMPERATURE,
    (later("Pressure"), "pressure_kpa", "kPa", 0),
    (later("Absolute pressure"), "pressure_kpa_abs", "kPa", 1),
    (later("Differential"), "dp_kpa", "kPa", 2),
)
_TOTALS = (
    (later("Gross volume"), "gross_l", "L", 1),
    (later("Standard volume"), "standard_l", "L", 1),
    (later("Standard volume"), "standard_m3", "m³", 1),
    (later("Mass"), "mass_kg", "kg", 1),
)


def page(bench: Workbench, _query: Query) -> Page:
    sight, step = bench.sight, next_step(bench)
    if not sight.status:
        again = Form("search", [], tr("Look again")) if sight.problem else None
        return Page(tr("Rig"), [step, again])
    is_damaged = any(name.endswith("_damaged") for name in sight.status["alarms"])
    actions = buttons(
        Form("reset", [], tr("Reset the batch")),
        Form("save", [], tr("Save the records")),
        Form("acknowledge", [], tr("Acknowledge the damage")) if is_damaged else None,
    )
    if not sight.settings:
        return Page(tr("Rig"), [step, Region("alarms")])
    lower = columns(
        [Region("trends"), card("", Region("totals"))],
        [card(tr("Alarms"), Region("alarms")), actions, Region("about")],
    )
    return Page(sight.rig["name"], [step, Region("figures"), lower], _subtitle(sight))


def live(bench: Workbench, _query: Query) -> Live:
    sight, units = bench.sight, bench.units()
    stage = next_step(bench), sight.rig.get("configuration"), sight.status and _subtitle(sight)
    if not sight.status:
        return Live(stage)
    regions = {"alarms": _alarms(sight), "about": [_about(sight, units)]}
    if stream := sight.status["master"] or sight.status["orifice"]:
        regions["figures"] = [_figures(sight, stream, units)]
        regions["trends"] = [_trends(sight, stream, units)]
        regions["totals"] = [_totals(sight, units)]
    return Live((stage, [name for name in sight.status["alarms"] if "damaged" in name]), regions)


def _subtitle(sight: Sight) -> str:
    status = sight.status
    seal = tr("sealed") if sight.rig["sealed"] else tr("unsealed")
    return " · ".join(filter(None, (status["product"], status["meter_serial"], seal)))


def _figure(value: float | None, unit: str, places: int, units: Units) -> str:
    return NOTHING if value is None else units.fixed(value, unit, places)


def _figures(sight: Sight, stream: dict[str, Any], units: Units) -> Figures:
    shown = [
        (tr(label), _figure(stream[key], unit, places, units), units.symbol(unit))
        for label, key, unit, places in _VALUES
        if key in stream
    ]
    batch, base = stream["batch"], units.base(sight.status["base"])
    label, key, unit = (
        (tr("Batch at {base}", base=base), "standard_l", "L")
        if "standard_l" in batch
        else (tr("Batch"), "mass_kg", "kg")
    )
    return Figures([*shown, (label, _figure(batch[key], unit, 1, units), units.symbol(unit))])


def _trends(sight: Sight, stream: dict[str, Any], units: Units) -> Box:
    plots = []
    for label, key, unit, _ in (*_FLOWS, _TEMPERATURE):
        if key in stream:
            points = [
                (sight.seen_s - time_s, float(units.value(values[key], unit)))
                for time_s, values in sight.trend
                if values.get(key) is not None
            ]
            highest = max((value for _, value in points), default=0)
            least_span = 2 if unit == "°C" else highest or 1
            svg = trend_svg(points, TREND_S, least_span, units.words)
            plots.append(card("", Plot(svg, f"{tr(label)}, {units.symbol(unit)}")))
    return row(*plots)


def _totals(sight: Sight, units: Units) -> Grid:
    status, rows = sight.status, []
    names = {"master": tr("Master"), "meter": status["meter_serial"], "orifice": tr("Orifice")}
    streams = {key: status[key] for key in names if status[key]}
    kinds = [each for each in _TOTALS if any(each[1] in stream for stream in streams.values())]
    for key, stream in streams.items():
        for period, totals in (tr("batch"), stream["batch"]), (tr("lifetime"), stream):
            figures = [
                _figure(totals.get(name), unit, places, units) for _, name, unit, places in kinds
            ]
            rows.append([f"{names[key]}, {period}", *figures])
    headings = [f"{tr(label)}, {units.symbol(unit)}" for label, _, unit, _ in kinds]
    return Grid("", [tr("Totals"), *headings], rows, text_columns=1)


def _alarms(sight: Sight) -> Parts:
    said = map(alarm_words, sight.status["alarms"])
    return [Notice(what, [mend], "fail") for what, mend in said] or [Mark(tr("No alarms"), "pass")]


def _about(sight: Sight, units: Units) -> Paragraph:
    rig = sight.rig
    text = tr(
        "On {port}. Its clock shows {time}. Firmware {version} ({firmware}), settings {settings}.",
        port=sight.port,
        time=time_text(sight.status["time"], units.words)[:16],
        version=rig["version"],
        firmware=(rig["firmware"] or NOTHING)[:SHORT_CHARS],
        settings=(rig["configuration"] or NOTHING)[:SHORT_CHARS],
    )
    return Paragraph(text, is_small=True)


def search(bench: Workbench, _entry: Entry) -> Done:
    bench.keeper.without_link(lambda: None)
    return Done()


def reset(bench: Workbench, _entry: Entry) -> Done:
    bench.keeper.ask(lambda link: link.call("reset_batch"))
    return Done()


def acknowledge(bench: Workbench, _entry: Entry) -> Done:
    bench.keeper.ask(lambda link: link.call("acknowledge"))
    return Done()


def save(bench: Workbench, entry: Entry) -> Done:
    entry.begin(tr("Reading the rig"))
    bench.keeper.ask(lambda link: bench.keeper.save_records(link, only_new=False))
    folder = bench.folder.records_of(bench.sight.rig["id"])
    said = tr("The records and the audit trail are in {folder}", folder=folder)
    return Done([] if bench.keeper.saving_problems else [said])


ACTIONS = {"search": search, "reset": reset, "acknowledge": acknowledge, "save": save}
