"""A proving's runs as lines of the display."""

from caudal.metrology.decimals import scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from caudal.panel.panel import Panel


def run_lines(
    panel: "Panel", runs: "list[Any]", first: int, end: int
) -> "Generator[int, Any, str]":
    """A line for each run: its factor, or why it was void. A run is (flow, factor, void)."""
    reasons = yield from panel.headlines([run[2] for run in runs[first:end] if run[2]])
    lines = ""
    for index in range(first, min(end, len(runs))):
        flow, factor, void = runs[index]
        if void:
            lines += "\n ✗ " + reasons.pop(0)
        else:
            number = sum(1 for run in runs[: index + 1] if run[0] == flow and not run[2])
            rate = " (Q%d)" % (flow + 1) if runs[-1][0] else ""
            lines += panel.say("run") % (number, rate, panel.exact(scaled(factor, 5), 5))
        yield 0
    return lines
