"""A proving under way: what to do now, each run as it ends, and the mending of mistakes."""

from statistics import median
from typing import Any

from caudal.metrology.flow_result import delivery
from caudal_host.app.charts import runs_svg
from caudal_host.app.entry import Entry, about, unambiguous
from caudal_host.app.parts import (
    Banner,
    Done,
    Field,
    Figures,
    Form,
    Page,
    Parts,
    Region,
    address,
    card,
    columns,
    fold,
)
from caudal_host.app.screens.prove.occasion import on_that_occasion, stamp
from caudal_host.app.sight import Sight
from caudal_host.app.workbench import Workbench
from caudal_host.device import proving
from caudal_host.reports.blocks import NOTHING, Grid, Notice, Paragraph, Plot
from caudal_host.words import proving_text
from caudal_host.words.messages import tr
from caudal_host.words.units import Units


def page(bench: Workbench) -> Page:
    progress, units, hidden = bench.sight.progress or {}, bench.units(), stamp(bench)
    words, reading = units.words, None
    if progress["asks"]:
        hint = bench.rack and bench.rack.reading()
        field = Field(
            "reading",
            proving_text.question(progress, words)[0],
            control="number",
            hint=tr("The virtual rack shows {reading}.", reading=words.localised(hint))
            if hint
            else "",
            has_focus=True,
        )
        reading = card(
            "", Form("enter", [field], tr("Enter"), hidden, is_primary=True, is_inline=True)
        )
    voiding = [
        Field("run", words("run"), control="number", is_required=True),
        Field("reason", words("reason"), is_required=True),
    ]
    corrected = Field("corrected", tr("The last reading should have been"), control="number")
    has_readings = progress["method"] not in (*proving_text.STEADY_METHODS, "standing")
    mending = fold(
        tr("Mend a mistake, or abort"),
        Form("correct", [corrected], tr("Correct"), hidden, is_inline=True)
        if has_readings
        else None,
        Form("void", voiding, tr("Void the run"), hidden, is_inline=True),
        Form("abort", [], tr("Abort the proving"), hidden),
    )
    stage = tr("As left") if progress.get("adjusted") else tr("As found")
    return Page(
        f"{progress['meter']} · {progress['product']}",
        [
            Region("spoken", is_announced=True),
            reading,
            columns(
                [Region("figures"), card("", Region("plot")), mending], [card("", Region("runs"))]
            ),
        ],
        f"{stage} · {words('method_' + progress['method'])}",
    )


def regions(bench: Workbench) -> dict[str, Parts]:
    sight, units = bench.sight, bench.units()
    progress, words, master = sight.progress or {}, units.words, sight.status["master"]
    place, state = proving_text.place(progress, words), proving_text.instruction(progress, words)
    found = [_found(sight, run) for run in progress["runs"]]
    errors = [float(each["error_pct"]) if each else None for each in found]
    limit = _limit_pct(sight)
    count = max(len(errors), progress["wanted"]["runs"] * progress["wanted"]["flows"])
    caption = tr("The error of each run, %. It is provisional: the verdict comes from the record.")
    figures = [
        (tr("Flow"), units.flow(master["flow_l_min"]), units.symbol("L/min")),
        (tr("Temperature"), units.fixed(master["temperature_c"], "°C", 1), units.symbol("°C")),
        (tr("Last run's error"), _error(errors[-1] if errors else None, units), "%"),
    ]
    voids = [
        proving_text.term(reason, words, progress["method"]) for reason in progress["void_runs"]
    ]
    return {
        "spoken": [Banner(state, place, progress["progress_pct"])],
        "figures": [Figures(figures)],
        "plot": [Plot(runs_svg(errors, count, limit, words), caption)],
        "runs": [
            _runs(progress, errors, units) if errors else Paragraph(tr("No run has ended yet.")),
            Notice(tr("Void runs"), voids),
        ],
    }


def _error(error_pct: float | None, units: Units) -> str:
    return NOTHING if error_pct is None else units.words.fixed(error_pct, 3, signed=True)


def _runs(progress: dict[str, Any], errors: list[float | None], units: Units) -> Grid:
    words = units.words
    rows = [
        [str(number), str(run["flow"] + 1), words.fixed(run["factor"], 5), _error(error, units)]
        for number, (run, error) in enumerate(zip(progress["runs"], errors, strict=True), 1)
    ]
    return Grid("", [words("run"), tr("Flow rate"), words("factor"), words("error_pct")], rows)


def _judged(sight: Sight, factor: float, flow_l_min: float) -> dict[str, Any]:
    """By the rig's own equations. A water meter's limit needs more than a live run tells."""
    meter, progress = (sight.in_force or {}).get("meter"), sight.progress or {}
    if meter and meter["serial"] != progress["meter"]:  # it is the master that is calibrated
        meter = None
    limit = (meter and meter["limit"]) or (sight.settings or {})["proving"]["limit"]
    record = {"meter": meter and meter | {"water": None}, "rules": {"limit": limit}}
    result = delivery(record, [{"factor": f"{factor:.12f}", "flow_l_min": f"{flow_l_min:.2f}"}])
    return result | {"limit_pct": None} if meter and meter["water"] else result


def _found(sight: Sight, run: dict[str, Any]) -> dict[str, Any] | None:
    """None if the factor in use depends on a flow rate that was not seen."""
    seen = sight.flows_l_min.get(run["flow"])
    if seen:
        return _judged(sight, run["factor"], median(seen))
    slow, fast = (_judged(sight, run["factor"], flow_l_min) for flow_l_min in (0, 1e6))
    points = ((sight.in_force or {}).get("meter") or {}).get("factors") or ()
    return slow if slow["error_pct"] == fast["error_pct"] and len(points) <= 2 else None


def _limit_pct(sight: Sight) -> float | None:
    limit = _judged(sight, 1, 0)["limit_pct"]
    return float(limit) if limit else None


def enter(bench: Workbench, entry: Entry) -> Done:
    entry.require("reading")
    with about("reading"):
        typed, words = unambiguous(entry["reading"]), bench.units().words
        on_that_occasion(bench, entry, lambda link: proving.enter(link, typed, words))
    return Done()


def correct(bench: Workbench, entry: Entry) -> Done:
    entry.require("corrected")
    with about("corrected"):
        typed, words = unambiguous(entry["corrected"]), bench.units().words
        on_that_occasion(bench, entry, lambda link: proving.correct(link, typed, words))
    return Done([tr("The reading is corrected.")])


def void(bench: Workbench, entry: Entry) -> Done:
    entry.require("run", "reason")
    words, reason, run = bench.units().words, entry.text("reason"), entry.whole("run")
    with about("run"):
        on_that_occasion(bench, entry, lambda link: proving.void(link, reason, run, words))
    return Done([words("run_voided", run=run)])


def abort(bench: Workbench, entry: Entry) -> Done:
    on_that_occasion(bench, entry, lambda link: link.call("abort"))
    return Done(to=address("prove"))


ACTIONS = {"enter": enter, "correct": correct, "void": void, "abort": abort}
