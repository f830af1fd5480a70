"""Turning the pages, and painting the one on show. Only that one is in the heap."""

from time import ticks_diff, ticks_ms

from micropython import const

from caudal.drivers.oled import Oled
from caudal.panel import lists, pages  # noqa: F401  (most pages share `lists`)
from caudal.panel.buttons import Buttons
from caudal.panel.context import Context
from caudal.panel.drawing import draw, rows_of
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from caudal.operations.operations import Operations
    from caudal.state import State

_REPAINT_MS = const(4000)  # a display cannot be asked whether it has lost power


class Panel:
    """Two tasks: `watch_buttons` and `refresh`."""

    alarms: "tuple[str, ...]" = ()
    _oled: "Oled | None" = None
    _figures: "tuple[Any, ...]" = ()  # in the heap only for a screen that has them

    def __init__(
        self, state: "State", operations: "Operations", buttons: "Any", bus: "Callable[[], Any]"
    ) -> None:
        self._context = Context(state, operations, pages)
        self._buttons, self._bus = Buttons(buttons), bus
        self.watch_buttons = self._buttons.watch

    def refresh(self) -> "Iterator[int]":
        configuration = self._context.state.metering.configuration
        # An SSD1309 ignores the command that an SSD1306 needs to light.
        self._controller = configuration.rig["display"] if configuration else "ssd1306"
        self._context.language = int(bool(configuration and configuration.rig["language"] == "es"))
        self._proving, self._context.plan, self._context.us = False, {}, None
        if configuration and configuration.rig["us_volume"]:
            yield from self._context.state.scheduler.room_to_load()
            from caudal.panel.pages.us import Us  # it stays, and the console shares its `units`

            self._context.us = Us(configuration.rig["us_volume"], self._context.state.scheduler)
        self._buttons.clear()
        if self._controller == "none" and self._oled:  # it must not go on showing an old total
            yield from self._paint(rows_of(""))
        self.alarms, self._oled = (), None
        place = "batch" if configuration else "unconfigured"
        while self._controller != "none":
            place = yield from self._show(place)

    def _show(self, place: "Any") -> "Generator[int, None, Any]":
        """One page, until it is left. A `place` is its name, alone or with its arguments."""
        context, buttons = self._context, self._buttons
        provings, metering = context.state.provings, context.state.metering
        name, *arguments = (place,) if isinstance(place, str) else place
        context.words = context.hold_label = ""
        context.depends_on = lambda: (metering.product, metering.meter)
        context.takes_page_key, buttons.held, self._figures = False, 0, ()
        module = yield from context.load(name)
        context.words = module.WORDS[context.language]
        page, key = module.show(context, *arguments), None
        del module
        while self._proving == bool(provings.session):
            if key == "page" and not context.takes_page_key:
                return (yield from context.load("order")).after(name, context.state)
            try:
                text = page.send(key)
                while isinstance(text, int):
                    yield text
                    text = next(page)
            except StopIteration as end:
                return end.value or place
            except Refused as refusal:
                page, key = context.ask("refusal", refusal.args[0]), None
                continue
            seen = context.depends_on()
            yield from self._present(text)
            del text
            if context.depends_on() != seen:
                buttons.keys.clear()
                return place
            key = buttons.take()
        self._proving, context.last_reading = not self._proving, None
        buttons.clear()
        return "run" if provings.session else "result"

    def _present(self, text: str) -> "Iterator[int]":
        """Until there is a press, or it is time to look again."""
        context, buttons = self._context, self._buttons
        if not (text[:1] in "#+" or "\n#" in text or "\n+" in text):
            self._figures = ()
        elif not self._figures:
            self._figures = (yield from context.load("figures")).FONTS
        rows = rows_of(text)
        buttons.can_hold = bool(context.hold_label)
        if buttons.hold_pct():
            rows[6:] = rows_of("!%03d%s" % (buttons.hold_pct(), context.hold_label))[:2]
        yield from self._paint(rows)
        if self.alarms:  # nothing is done blind
            yield 1_000_000
            buttons.clear()
        for _ in range(2 if buttons.held else 6):
            if not buttons.keys:
                yield 50_000

    def _paint(self, rows: "list[tuple[bytes, int]]") -> "Iterator[int]":
        try:
            oled = self._oled or Oled(self._bus(), self._controller)
            if not self._oled or ticks_diff(ticks_ms(), self._painted_ms) > _REPAINT_MS:
                yield 0
                oled.start()
                self._oled = oled
                self._shown: "list[Any]" = [None] * 8
                self._painted_ms: int = ticks_ms()
            for index in range(8):
                if rows[index] != self._shown[index]:
                    yield 0
                    oled.write_page(index, draw(rows[index][0], rows[index][1], self._figures))
            self._shown, self.alarms = rows, ()
        except OSError:
            self._oled, self.alarms = None, ("display_fault",)
