"""Errors of indication against flow (or run number), between their limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from caudal_host.reports.figures import ACCENT, COLOURS, FAIL, INK, MARKERS, MUTED, WASH, figure_svg
from caudal_host.words.wording import Wording


@dataclass(frozen=True)
class ErrorPoint:
    x: float
    error_pct: float
    uncertainty_pct: float
    failed: bool = False


@dataclass(frozen=True)
class Limit:
    """A stretch of the limits, ± `limit_pct`. Stretches come in order of x."""

    from_x: float
    to_x: float
    limit_pct: float


def error_plot(
    words: Wording,
    x_label: str,
    points: Sequence[ErrorPoint],
    limits: Sequence[Limit],
    *,
    runs: Sequence[tuple[float, float]] = (),
    earlier: Sequence[tuple[str, Sequence[ErrorPoint]]] = (),
    name: str = "",
    marks: Sequence[tuple[float, str]] = (),
    x_ticks: Sequence[tuple[float, str]] = (),
    log_x: bool = False,
    height_mm: float = 80,
) -> str:
    """Mean errors with their bars, joined in order of x.

    `runs` are single runs as (x, error in %). `marks` are named uprights such as Q1, and
    `x_ticks` replace the axis's own ticks; both are (x, text). `earlier` are named sets of errors
    from before an adjustment, and `name` then names the last.
    """

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        if log_x:
            axes.set_xscale("log")
        axes.axhline(0, color=MUTED, linewidth=0.6)
        _draw_limits(axes, words, limits)
        for (label, before), marker in zip(earlier, cycle(MARKERS[2:])):
            _draw_means(axes, before, label, fmt=f"{marker}--", color=COLOURS[1], mfc="white")
        _draw_errors(axes, words, points, runs, name or words("mean_legend"))
        for x, text in marks:
            axes.axvline(x, color=MUTED, linewidth=0.6, linestyle=(0, (4, 3)))
            axes.text(x, 1.025, text, transform=axes.get_xaxis_transform(), ha="center")
        if x_ticks:
            axes.set_xticks([x for x, _ in x_ticks], [text for _, text in x_ticks])
        reach_pct = 1.08 * max(map(abs, axes.get_ylim()))
        axes.set(xlabel=x_label, ylabel=words("error_axis"), ylim=(-reach_pct, reach_pct))
        entries = len(axes.get_legend_handles_labels()[1])
        figure.legend(loc="outside lower center", ncols=4 if entries <= 4 else 3)

    return figure_svg(words, draw, height_mm)


def _draw_limits(axes: Axes, words: Wording, limits: Sequence[Limit]) -> None:
    if not limits:
        return
    xs = [x for limit in limits for x in (limit.from_x, limit.to_x)]
    upper = [limit.limit_pct for limit in limits for _ in range(2)]
    lower = [-limit_pct for limit_pct in upper]
    axes.fill_between(xs, lower, upper, color=WASH, linewidth=0, zorder=0)
    axes.plot(xs, upper, color=INK, label=words("limit_legend"))
    axes.plot(xs, lower, color=INK)


def _draw_errors(
    axes: Axes,
    words: Wording,
    points: Sequence[ErrorPoint],
    runs: Sequence[tuple[float, float]],
    label: str,
) -> None:
    if runs:
        xs, errors_pct = zip(*runs, strict=True)
        axes.plot(xs, errors_pct, "x", color=MUTED, markeredgewidth=0.6, label=words("run_legend"))
    _draw_means(axes, points, label, fmt="o-", color=ACCENT)
    if failed := [point for point in points if point.failed]:
        axes.plot(
            [point.x for point in failed],
            [point.error_pct for point in failed],
            "s",
            color=FAIL,
            markersize=9,
            markerfacecolor="none",
            zorder=4,
            label=words("failed_legend"),
        )


def _draw_means(axes: Axes, points: Sequence[ErrorPoint], label: str, **style: Any) -> None:
    if ordered := sorted(points, key=lambda point: point.x):
        axes.errorbar(
            [point.x for point in ordered],
            [point.error_pct for point in ordered],
            yerr=[point.uncertainty_pct for point in ordered],
            elinewidth=0.9,
            zorder=3,
            label=label,
            **style,
        )
