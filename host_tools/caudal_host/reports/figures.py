"""Matplotlib figures in the house style, as SVG to stand inside a page."""

import io
import re
import warnings
import zlib
from collections.abc import Callable
from threading import Lock
from typing import Any

from matplotlib import style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, ScalarFormatter

from caudal_host.words.wording import Wording

INK = "#1b2430"
ACCENT = "#17456e"
MUTED = "#5a6572"
FAIL = "#a3231b"
WASH = "#eef2f6"
# Series differ in marker too, for a black-and-white printer.
COLOURS = (ACCENT, "#c46a00", "#1d7a5f", "#8a4a9c", "#3d93c9", MUTED)
MARKERS = ("o", "s", "^", "D", "v", "P")

_DRAWING = Lock()  # Matplotlib has one style for all threads
_WIDTH_MM = 174  # the text's width on A4
_HOUSE_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "caudal",
    "text.parse_math": False,
    "text.color": INK,
    "font.family": "sans-serif",
    # Matplotlib brings this font, so a plot is laid out alike on every computer.
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 7.5,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "grid.color": "#dde2e8",
    "grid.linewidth": 0.5,
    "xtick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.color": MUTED,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "errorbar.capsize": 2.5,
    "legend.frameon": False,
}


def figure_svg(words: Wording, draw: Callable[[Figure], object], height_mm: float = 80) -> str:
    """What `draw` puts on a page-wide figure. Ticks follow the language; no text is mathtext."""
    with _DRAWING, style.context(["default", _HOUSE_STYLE]), warnings.catch_warnings():
        # A browser has fonts of its own, and `as_pdf` spells out what it cannot draw.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(_WIDTH_MM / 25.4, height_mm / 25.4), layout="constrained")
        draw(figure)
        for axes in figure.axes:
            _localise_ticks(axes.xaxis, words)
            _localise_ticks(axes.yaxis, words)
        output = io.StringIO()
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(output, format="svg", metadata=no_metadata)
    # XML has no way to hold a control code.
    document = re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", output.getvalue())
    return _with_own_ids(document[document.index("<svg") :])


class _LocalFormatter(ScalarFormatter):
    def __init__(self, words: Wording) -> None:
        super().__init__()
        self._words = words

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._words.localised(super().__call__(x, pos))


def _localise_ticks(axis: Axis, words: Wording) -> None:
    if axis.get_scale() == "log" and isinstance(axis.get_major_locator(), LogLocator):
        low, high = sorted(axis.get_view_interval())
        if high / low < 1000:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: words.plain(float(f"{value:g}"))))
        axis.set_minor_formatter(NullFormatter())
    elif type(axis.get_major_formatter()) is ScalarFormatter:
        axis.set_major_formatter(_LocalFormatter(words))


def _with_own_ids(svg: str) -> str:
    """Matplotlib gives every figure the same ids, and a page may hold several."""
    prefix = f"f{zlib.crc32(svg.encode()):08x}-"
    return re.sub(
        r"<[^>]+>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}", tag[0]), svg
    )
