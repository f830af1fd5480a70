"""The plot of a certificate: by run for one flow rate, and otherwise by flow."""

from itertools import pairwise

from caudal_host.records.entries import Table
from caudal_host.reports.blocks import Plot
from caudal_host.reports.error_plot import ErrorPoint, Limit, error_plot
from caudal_host.reports.proving.results import stage
from caudal_host.reports.proving.runs import error_pct
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

_WIDE_TURNDOWN = 6
_HEIGHT_MM = 62


def plot(records: list[Table], words: Wording) -> Plot | None:
    shown = [record for record in records if record["flows"]]
    if not shown:
        return None
    return (
        _by_flow(shown, words) if shown[1:] or shown[0]["flows"][1:] else _by_run(shown[0], words)
    )


def _point(x: float, flow: Table) -> ErrorPoint:
    error, uncertainty = float(flow["error_pct"]), float(flow["uncertainty_pct"])
    return ErrorPoint(x, error, uncertainty, bool(flow["failures"]))


def _by_run(record: Table, words: Wording) -> Plot:
    (flow,) = record["flows"]
    good = [run for run in record["runs"] if not run["void"]]
    runs = [(float(x), error_pct(record, run)) for x, run in enumerate(good, 1)]
    after = len(runs) + 1.0
    limits = [Limit(0.5, after + 0.5, float(flow["limit_pct"]))] if flow["limit_pct"] else []
    ticks = [*((x, f"{x:.0f}") for x, _ in runs), (after, words("mean"))]
    mean = [_point(after, flow)]
    svg = error_plot(
        words, words("run"), mean, limits, runs=runs, x_ticks=ticks, height_mm=_HEIGHT_MM
    )
    return Plot(svg, words("plot_by_run"))


def _by_flow(records: list[Table], words: Wording) -> Plot:
    units = Units.of(records[-1]["rig"], words)

    def place(flow: Table) -> float:
        return float(units.value(flow["flow_l_min"], "L/min"))

    *earlier, last = [
        (stage(record, words), [_point(place(flow), flow) for flow in record["flows"]])
        for record in records
    ]
    flows = sorted(records[-1]["flows"], key=place)
    places = list(map(place, flows))
    everywhere = [point.x for _, points in (*earlier, last) for point in points]
    low, high = min(everywhere), max(everywhere)
    edges = [0.92 * low, *((one * other) ** 0.5 for one, other in pairwise(places)), 1.05 * high]
    limits = [
        Limit(*stretch, float(flow["limit_pct"]))
        for stretch, flow in zip(pairwise(edges), flows, strict=True)
        if flow["limit_pct"]
    ]
    runs = [
        (place(run), error_pct(record, run))
        for record in records
        for run in record["runs"]
        if not run["void"]
    ]
    svg = error_plot(
        words,
        units.label(words("flow_axis")),
        last[1],
        limits,
        runs=runs,
        x_ticks=[(place(flow), units.flow(flow["flow_l_min"])) for flow in flows],
        earlier=earlier,
        name=last[0] if earlier else "",
        log_x=high > _WIDE_TURNDOWN * low,
        height_mm=_HEIGHT_MM,
    )
    return Plot(svg, words("plot_by_flow"))
