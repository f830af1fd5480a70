"""The live plots, as SVG. Matplotlib takes too long to draw one three times a second."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from math import ceil, floor, log10

from caudal_host.words.wording import Wording

_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 8, 10, 26
_GAP_S = 5  # a trend is not drawn across a longer silence

Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class _Frame:
    width: int
    height: int
    xs: tuple[float, float]
    ys: tuple[float, float]

    def x(self, value: float) -> float:
        share = (value - self.xs[0]) / (self.xs[1] - self.xs[0])
        return round(_LEFT + share * (self.width - _LEFT - _RIGHT), 1)

    def y(self, value: float) -> float:
        share = (self.ys[1] - value) / (self.ys[1] - self.ys[0])
        return round(_TOP + share * (self.height - _TOP - _BOTTOM), 1)

    def level(self, value: float, look: str) -> str:
        return f'<path class="{look}" d="M{_LEFT} {self.y(value)}H{self.width - _RIGHT}"/>'

    def svg(self, x_ticks: Ticks, y_ticks: Ticks, under: str, over: str) -> str:
        def label(x: float, y: float, anchor: str, text: str) -> str:
            return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'

        axes = [label(self.x(x), self.height - 4, "middle", text) for x, text in x_ticks]
        for y, text in y_ticks:
            axes += [self.level(y, "rule"), label(_LEFT - 8, self.y(y) + 5, "end", text)]
        content = under + "".join(axes) + over
        return f'<svg class="chart" viewBox="0 0 {self.width} {self.height}">{content}</svg>'


def _ticks(low: float, high: float, words: Wording) -> Ticks:
    """Round figures that take in both."""
    power = floor(log10((high - low) / 4))
    step = next(n * 10.0**power for n in (1, 2, 5, 10) if n * 10.0**power >= (high - low) / 4)
    places = max(0, -floor(log10(step) + 1e-9))
    steps = range(floor(low / step), ceil(high / step) + 1)
    return [(n * step, words.fixed(n * step, places)) for n in steps]


def trend_svg(
    points: Sequence[tuple[float, float]], span_s: int, least_span: float, words: Wording
) -> str:
    """Each point is its seconds before now, and its value. `least_span` keeps noise small."""
    values = [value for _, value in points] or [0.0]
    room = max(0, least_span - (max(values) - min(values))) / 2
    low = max(0, min(values) - room) if min(values) >= 0 else min(values) - room
    ticks = _ticks(low, max(max(values) + room, low + least_span), words)
    frame = _Frame(380, 135, (span_s, 0), (ticks[0][0], ticks[-1][0]))
    path, before_s = "", float("inf")
    for age_s, value in points:
        path += f"{'L' if before_s - age_s < _GAP_S else 'M'}{frame.x(age_s)} {frame.y(value)}h0"
        before_s = age_s
    minutes = [(s, f"−{s // 60} min" if s else "0") for s in range(0, span_s + 1, 120)]
    return frame.svg(minutes, ticks, "", f'<path class="trace" d="{path}"/>')


def runs_svg(
    errors_pct: Sequence[float | None], count: int, limit_pct: float | None, words: Wording
) -> str:
    """With room for `count` runs. One outside the limits is a cross, and not a dot."""
    known = [(run, error) for run, error in enumerate(errors_pct, 1) if error is not None]
    reach = 1.25 * max(limit_pct or 0.1, *(abs(error) for _, error in known), 0)
    levels = [limit_pct] if limit_pct and limit_pct > reach / 5 else []
    levels += [
        level
        for level, _ in _ticks(0, reach, words)
        if 0 < level <= reach and all(abs(level - other) > reach / 5 for other in levels[:1])
    ]
    ticks = [(0.0, "0")]
    for sign, symbol in (1, "+"), (-1, "−"):
        ticks += [(sign * level, symbol + words.plain(round(level, 6))) for level in levels]
    frame = _Frame(740, 235, (0.5, count + 0.5), (-reach, reach))
    band = marks = ""
    if limit_pct:
        top, bottom = frame.y(limit_pct), frame.y(-limit_pct)
        band = f'<path class="band" d="M{_LEFT} {top}H{frame.width - _RIGHT}V{bottom}H{_LEFT}z"/>'
        marks = frame.level(limit_pct, "limit") + frame.level(-limit_pct, "limit")
    for run, error in known:
        x, y = frame.x(run), frame.y(error)
        if limit_pct and abs(error) > limit_pct:
            marks += f'<path class="outside" d="M{x} {y}m-7-7l14 14m0-14l-14 14"/>'
        else:
            marks += f'<circle class="inside" cx="{x}" cy="{y}" r="7"/>'
    numbers = [(run, str(run)) for run in range(1, count + 1, ceil(count / 20))]
    return frame.svg(numbers, ticks, band, marks)
