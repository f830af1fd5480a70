"""The virtual rig's panel and its rack on the screen, with keys for both."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.panel import Panel
from rich.text import Text

from caudal_host.sim.chips.screen import as_text
from caudal_host.sim.plant.terminal import VirtualTerminal
from caudal_host.sim.serving.rack_controls import RackControls
from caudal_host.words.messages import later, tr

# A terminal does not tell when a key is let go, so a hold has a key of its own.
_KEYS = {
    "1": ("page", 0.15),
    "2": ("select", 0.15),
    "3": ("enter", 0.15),
    "4": ("enter", 4.0),
    " ": ("page", 0.15),
    "\n": ("enter", 0.15),
    "\r": ("enter", 0.15),
}
_LEGEND = later("1 page · 2 select · 3 enter · 4 hold enter · s seal · q quit")
_REDRAW_S = 0.1


@contextmanager
def _keyboard() -> Iterator[Callable[[], str]]:
    """Gives a function that returns a waiting key, or nothing."""
    if sys.platform == "win32":
        import msvcrt

        yield lambda: msvcrt.getwch() if msvcrt.kbhit() else ""
    else:
        import os
        import select
        import termios
        import tty

        keys = sys.stdin.fileno()
        before = termios.tcgetattr(keys)
        tty.setcbreak(keys)
        try:
            yield lambda: chr(os.read(keys, 1)[0]) if select.select([keys], [], [], 0)[0] else ""
        finally:
            termios.tcsetattr(keys, termios.TCSADRAIN, before)


@contextmanager
def live_panel(terminal: VirtualTerminal, console: Console) -> Iterator[Callable[[], bool]]:
    """Gives a function to call often, which returns whether to go on."""
    bench, rack = terminal.rig.bench, RackControls(terminal)
    release_ns: dict[str, int] = {}
    redraw_s = 0.0

    def attend() -> bool:
        nonlocal redraw_s
        key = read_key().lower()
        if key and rack.take(key):
            key = ""
        if key in _KEYS:
            button, seconds = _KEYS[key]
            release_ns[f"button_{button}"] = bench.now_ns + round(seconds * 1e9)
        elif key == "s":
            bench.closed_switches ^= {"seal"}
        bench.closed_switches -= set(release_ns)
        bench.closed_switches |= {name for name, at in release_ns.items() if at > bench.now_ns}
        if time.monotonic() >= redraw_s:
            redraw_s = time.monotonic() + _REDRAW_S
            compact = console.width < 132 or console.height < 43
            title = (
                tr("Virtual rig, sealed") if "seal" in bench.closed_switches else tr("Virtual rig")
            )
            screen = as_text(bench.display.pixels(), compact=compact)
            panel = Panel(screen, title=title, subtitle=tr(_LEGEND), expand=False)
            live.update(Group(panel, *map(Text, rack.lines())), refresh=True)
        return key != "q"

    with _keyboard() as read_key, Live(console=console, auto_refresh=False) as live:
        yield attend
