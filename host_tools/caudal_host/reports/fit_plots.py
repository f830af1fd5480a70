"""The four plots of one fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, YearLocator, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from caudal_host.fitting.model import Fit
from caudal_host.reports.figures import ACCENT, COLOURS, FAIL, INK, MARKERS, MUTED, WASH, figure_svg
from caudal_host.words.wording import Wording

_DAYS_A_YEAR = 365


def fit_plots(fit: Fit, words: Wording) -> str:
    def draw(figure: Figure) -> None:
        (flow, temperature), (residuals, control) = figure.subplots(2, 2, height_ratios=(4, 3))
        _against_flow(flow, fit, words)
        _against_temperature(temperature, fit, words)
        _residuals(residuals, fit, words)
        _control_chart(control, fit, words)
        figure.legend(*flow.get_legend_handles_labels(), loc="outside lower center", ncols=3)

    return figure_svg(words, draw, height_mm=150)


def _calibrations(fit: Fit) -> Iterator[tuple[int, Any, dict[str, Any]]]:
    """Each calibration's number, runs and style. In a long history, the older ones are grey."""
    count = len(fit.series.sizes)
    first = max(0, count - len(COLOURS) + 1) if count > len(COLOURS) else 0
    if first:
        yield -1, fit.series.calibration < first, {"color": "#aab3bd", "marker": "."}
    for index in range(first, count):
        style = {"color": COLOURS[index - first], "marker": MARKERS[index - first]}
        yield index, fit.series.calibration == index, style


def _against_flow(axes: Axes, fit: Fit, words: Wording) -> None:
    series = fit.series
    flows = np.r_[series.flow_l_min.min(), fit.plane.knots_l_min[1:-1], series.flow_l_min.max()]
    for index, runs, style in _calibrations(fit):
        label = None
        if index >= 0:
            celsius = series.temperature_c[runs].mean()
            day = [str(series.dates[index])] if series.dates else []
            label = ", ".join(day + [f"{words.fixed(celsius, 1)} °C"] * series.has_temperature)
            line = fit.plane.factor(flows, np.full_like(flows, celsius))
            axes.plot(flows, line, color=style["color"], linewidth=0.8)
        axes.plot(series.flow_l_min[runs], series.factor[runs], ls="", label=label, **style)
    axes.set(xlabel=words("flow_axis"), ylabel=words("factor_axis"))


def _against_temperature(axes: Axes, fit: Fit, words: Wording) -> None:
    series, plane = fit.series, fit.plane
    flow_l_min = float(f"{series.flow_l_min.mean():.2g}")
    at_one_flow = plane.factor(np.full_like(series.factor, flow_l_min), series.temperature_c)
    brought = series.factor - plane.factor(series.flow_l_min, series.temperature_c) + at_one_flow
    celsius = np.linspace(series.temperature_c.min() - 2, series.temperature_c.max() + 2, 30)
    flows = np.full_like(celsius, flow_l_min)
    line, reach = plane.factor(flows, celsius), plane.reach_95(flows, celsius)
    if reach is not None:
        axes.fill_between(celsius, line - reach, line + reach, color=WASH, linewidth=0, zorder=0)
    if plane.value("c") is not None:
        axes.plot(celsius, line, color=INK, linewidth=0.8)
    for _, runs, style in _calibrations(fit):
        axes.plot(series.temperature_c[runs], brought[runs], ls="", **style)
    axes.set(
        xlabel=words("temperature_axis"), ylabel=words("at_flow", flow=words.plain(flow_l_min))
    )


def _residuals(axes: Axes, fit: Fit, words: Wording) -> None:
    series = fit.series
    residuals_pct = 100 * fit.plane.solution.residuals
    axes.axhline(0, color=MUTED, linewidth=0.6)
    for _, runs, style in _calibrations(fit):
        axes.plot(series.flow_l_min[runs], residuals_pct[runs], ls="", **style)
    for outlier in fit.outliers:
        point = (series.flow_l_min[outlier.run], residuals_pct[outlier.run])
        axes.plot(*point, "o", color=FAIL, markersize=9, markerfacecolor="none")
        side = -1 if point[0] > series.flow_l_min.mean() else 1
        axes.annotate(
            words("line_number", line=series.place(outlier.run)),
            point,
            xytext=(8 * side, -3),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            color=FAIL,
        )
    _centre(axes)
    axes.set(xlabel=words("flow_axis"), ylabel=words("residual_axis"))


def _control_chart(axes: Axes, fit: Fit, words: Wording) -> None:
    series, spread = fit.series, fit.plane.spread
    levels_pct = 100 * series.means(fit.plane.solution.residuals)
    axes.axhline(0, color=MUTED, linewidth=0.6)
    if spread:
        sd_pct = 100 * np.hypot(spread.day_sd, spread.run_sd / np.sqrt(series.sizes.mean()))
        if fit.stability.change:
            # A change must not widen the very limits that are there to show it.
            sd_pct = 100 * fit.stability.change.remaining_sd
        for multiple, dashes in ((2, "--"), (-2, "--"), (3, "-"), (-3, "-")):
            axes.axhline(multiple * sd_pct, color=FAIL, linewidth=0.7, linestyle=dashes)
    times = _time_axis(axes, fit, words)
    axes.plot(times, levels_pct, color=ACCENT, linewidth=0.8)
    for _, runs, style in _calibrations(fit):
        shown = np.unique(series.calibration[runs])
        axes.plot(times[shown], levels_pct[shown], ls="", **style)
    _centre(axes)
    axes.set_ylabel(words("mean_residual_axis"))


def _time_axis(axes: Axes, fit: Fit, words: Wording) -> Any:
    """Set the axis up, and give each calibration's place on it."""
    dates = fit.series.dates
    if not dates:
        count = len(fit.series.sizes)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel=words("calibration_axis"), xlim=(0.5, count + 0.5))
        return np.arange(1, count + 1)
    days = date2num(dates)  # type: ignore[no-untyped-call]
    span_days = days[-1] - days[0]
    in_years = span_days > 3 * _DAYS_A_YEAR
    if in_years:
        step_years = int(span_days / _DAYS_A_YEAR / 5) + 1
        axes.xaxis.set_major_locator(YearLocator(step_years))  # type: ignore[no-untyped-call]
    else:
        axes.set_xticks(np.unique(np.linspace(days[0], days[-1], 3).round()))
    layout = "%Y" if in_years else "%Y-%m-%d"
    axes.xaxis.set_major_formatter(DateFormatter(layout))  # type: ignore[no-untyped-call]
    margin_days = max(1, span_days / (15 if in_years else 5))
    axes.set(xlabel=words("date"), xlim=(days[0] - margin_days, days[-1] + margin_days))
    for repair in date2num(fit.plane.repairs):  # type: ignore[no-untyped-call]
        axes.axvline(repair, color=MUTED, linewidth=0.8, linestyle=":")
    return days


def _centre(axes: Axes) -> None:
    reach = max(1.1 * max(map(abs, axes.get_ylim())), 0.001)
    axes.set_ylim(-reach, reach)
