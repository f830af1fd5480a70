"""A meter's factors over time and against flow, and a master's meters moving together."""

from datetime import datetime, time, timedelta
from itertools import groupby, pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, DateFormatter, date2num
from matplotlib.figure import Figure

from caudal_host.history.charts import Chart
from caudal_host.history.findings import flow_text
from caudal_host.history.masters import Change, Move
from caudal_host.history.provings import Proving
from caudal_host.history.studying import ProductHistory
from caudal_host.history.tracks import Point
from caudal_host.reports.figures import ACCENT, COLOURS, FAIL, INK, MUTED, WASH, figure_svg
from caudal_host.words.messages import tr
from caudal_host.words.units import Units

_MOST_PANELS = 6
_DOUBT = COLOURS[1]
_BAND = "#d3dfec"


def _days(*times: datetime) -> list[float]:
    return [float(date2num(each)) for each in times]  # type: ignore[no-untyped-call]


def factors_plot(product: ProductHistory, provings: list[Proving], units: Units) -> str:
    """A panel for each flow rate, or for those that were proved most."""
    often = sorted(product.charts, key=lambda chart: -len(chart.track.points))[:_MOST_PANELS]
    charts = sorted(often, key=lambda chart: chart.track.flow_l_min)

    def draw(figure: Figure) -> None:
        panels = figure.subplots(len(charts), sharex=True, squeeze=False)[:, 0]
        for axes, chart in zip(panels, charts, strict=True):
            _draw_points(axes, chart)
            _draw_drift(axes, chart, product.horizon)
            _draw_limits(axes, chart)
            _draw_adjustments(axes, provings)
            axes.set_ylabel(flow_text(chart, units))
        _date_axis(panels[-1])
        _legend(figure)

    return figure_svg(units.words, draw, height_mm=24 + 27 * len(charts))


def _plot(axes: Axes, points: list[Point], style: str, **how: Any) -> None:
    if points:
        axes.plot(_days(*(p.time for p in points)), [p.factor for p in points], style, **how)


def _draw_points(axes: Axes, chart: Chart) -> None:
    points = chart.track.points
    for _, stretch in groupby(points, key=lambda point: point.stretch):
        _plot(axes, list(stretch), "-", color=ACCENT, linewidth=0.7)
    doubted = [point for point, spell in zip(points, chart.spells, strict=True) if spell]
    older = [point for point in points if not point.proving.is_verified]
    verified = [point for point in points if point.proving.is_verified]
    _plot(axes, verified, "o", color=ACCENT, markersize=3.5, label=tr("Factor"))
    _plot(axes, older, "s", color=ACCENT, mfc="white", label=tr("Unverified"))
    _plot(axes, doubted, "D", color=_DOUBT, label=tr("Master moved"))
    failed = [point for point in points if point.proving.verdict == "fail"]
    _plot(axes, failed, "s", color=FAIL, mfc="none", markersize=8, label=tr("Failed"))


def _draw_drift(axes: Axes, chart: Chart, horizon: datetime) -> None:
    if chart.is_drifting and (line := chart.line):
        times = (line.start, horizon if chart.has_rate else line.end)
        factors = [line.factor_at(each) for each in times]
        axes.plot(_days(*times), factors, "--", color=FAIL, label=tr("Drift"))


def _draw_limits(axes: Axes, chart: Chart) -> None:
    """The first are very wide, and are cut off so that the factors stay readable."""
    low, high = axes.get_ylim()
    points = chart.track.points
    days = _days(*(point.time for point in points))
    action: list[list[tuple[float, float]]] = []
    warning: list[list[tuple[float, float]]] = []
    for index, (start, end) in enumerate(pairwise(days), 1):
        if limits := chart.limits_before(index):
            for boxes, width in ((action, limits.action), (warning, limits.warning)):
                bottom, top = limits.mean - width, limits.mean + width
                boxes.append([(start, bottom), (end, bottom), (end, top), (start, top)])
    for boxes, colour, label in (
        (action, WASH, tr("99 % limits")),
        (warning, _BAND, tr("95 % limits")),
    ):
        if boxes:
            band = PolyCollection(boxes, facecolor=colour, linewidth=0, zorder=0, label=label)
            axes.add_collection(band, autolim=False)
    room = max((high - low) / 5, 0.0004)
    axes.set_ylim(low - room, high + room)


def _draw_adjustments(axes: Axes, provings: list[Proving]) -> None:
    for proving in provings:
        if proving.adjusted and proving.time and proving.withdrawal is None:
            is_repair = proving.adjusted == "mechanical"
            axes.axvline(
                _days(proving.time)[0],
                color=INK if is_repair else MUTED,
                linestyle="-" if is_repair else ":",
                linewidth=0.9,
                label=tr("Repair") if is_repair else tr("New factors"),
            )


def _date_axis(axes: Axes) -> None:
    """In figures, which need no translation."""
    first, last = axes.get_xlim()
    layout = "%Y-%m" if last - first > 250 else "%Y-%m-%d" if last - first > 5 else "%m-%d %H:%M"
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=8))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(DateFormatter(layout))  # type: ignore[no-untyped-call]


def _legend(figure: Figure) -> None:
    handles = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        handles.values(), handles, loc="outside lower center", ncols=4 if len(handles) > 5 else 5
    )


def curves_plot(product: ProductHistory, units: Units) -> str | None:
    """None unless there are two to compare."""
    curves = product.last_curves
    if len(curves) < 2:
        return None

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        styles = ({"fmt": "s--", "color": MUTED, "mfc": "white"}, {"fmt": "o-", "color": ACCENT})
        for points, style in zip(curves, styles, strict=True):
            proving = points[0].proving
            axes.errorbar(
                [float(units.value(point.flow.flow_l_min, "L/min")) for point in points],
                [point.factor for point in points],
                [(point.flow.uncertainty_pct or 0) / 100 for point in points],
                elinewidth=0.7,
                label=f"{proving.when.date()}{'' if proving.is_verified else '*'}",
                **style,  # type: ignore[arg-type]
            )
        axes.set(xlabel=units.label(tr("Flow, L/min")), ylabel=tr("Factor") + " ± U")
        figure.legend(loc="outside right center")

    return figure_svg(units.words, draw, height_mm=46)


def master_plot(moves: list[Move], changes: list[Change], units: Units) -> str:
    """The moves are all of one master."""
    own = [each for each in changes if any(move.concerns(each.after) for move in moves)]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axhline(0, color=MUTED, linewidth=0.6)
        days = _days(*(each.after.when for each in own))
        axes.plot(days, [100 * each.size for each in own], "o", color=ACCENT, markersize=2.5)
        for move in moves:
            first = datetime.combine(move.first, time())
            last = (
                datetime.combine(move.last, time()) if move.last else max(c.after.when for c in own)
            )
            axes.axvspan(*_days(first, last + timedelta(days=1)), color=_DOUBT, alpha=0.2)
        axes.set_ylabel(tr("Change of factor, %"))
        _date_axis(axes)

    return figure_svg(units.words, draw, height_mm=55)
