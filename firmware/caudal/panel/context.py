"""What a page is handed: the state to read, the operations to call, and its language.

A page is a module with WORDS, in English and Spanish, and a generator `show(panel)`. That yields
the screen's text (see drawing.py) and is sent "select", "enter", "hold", or None to look again.
It may yield a number instead, to wait so many microseconds. It may return another page's name, or
a tuple of the name and more arguments for its `show`. A dialogue is a page that returns an answer.

Pages work in the stored units. A quantity is shown or asked for only through the methods that take
its `unit`, and a unit is never part of the wording, so a figure cannot part from its unit.
"""

from caudal.loading import borrow
from caudal.metrology.decimals import scaled, to_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any

    from caudal.measuring.sensors import Reading
    from caudal.operations.operations import Operations
    from caudal.state import State

    Page = Generator[str | int, str | None, Any]


class Context:
    language = 0  # a place in WORDS
    us: "Any" = None  # that of pages/us.py, on a rig with US units
    words = ""  # of the page on show
    hold_label = ""  # set by a page on which holding enter does something
    takes_page_key = False
    depends_on: "Callable[[], object]"  # the page starts again if this changes under it
    last_reading: "str | None" = None  # of a meter's register, to offer the next from
    plan: "dict[str, Any]"  # where the next proving differs from the rig file's

    def __init__(self, state: "State", operations: "Operations", pages: "Any") -> None:
        self.state, self.operations, self._pages = state, operations, pages

    def say(self, key: str, words: str = "") -> str:
        """From the page's wording: an entry to a line, its key first, and | for a line's end."""
        words = words or self.words
        at = words.find("\n" + key + ":")
        if at < 0:
            return key
        return words[at + len(key) + 2 : words.find("\n", at + 1)].replace("|", "\n")

    def local(self, text: "str | None") -> str:
        return (text or "--").replace(".", ".,"[self.language])

    def exact(self, count: int, places: int) -> str:
        return self.local(to_text(count, places))

    def figure(self, text: "str | None", places: int, plus: str = "") -> str:
        """Of a decimal text. `plus` goes before one that is above zero."""
        if not text:
            return "--"
        count = scaled(text, places)
        return plus * (count > 0) + self.exact(count, places)

    def real(self, value: "float | None", places: int) -> str:
        if value is None:
            return "--"
        return self.local("%.*f" % (places, value if abs(value) * 10**places > 0.5 else 0))

    def unit(self, unit: str) -> str:
        return (self.us.unit(unit) if self.us else unit).replace("Δ", "")

    def number(self, value: "Any", unit: str, places: "int | None" = None) -> str:
        """Of a float or a decimal text. With no `places`, a text is shown as it was typed."""
        if self.us and value is not None:
            value, places = self.us.text(value, unit, places), None
        if places is None:
            return self.local(value)
        return self.figure(value, places) if isinstance(value, str) else self.real(value, places)

    def amount(self, value: "Any", unit: str, places: "int | None" = None) -> str:
        return self.number(value, unit, places) + " " + self.unit(unit)

    def flow(self, flow_l_min: "Any") -> str:
        """Whole from 100 up."""
        text = self.amount(flow_l_min, "L/min", 0)
        return text if text.find(" ") > 2 else self.amount(flow_l_min, "L/min", 1)

    def total(self, parts: int, unit: str, places: int) -> str:
        if self.us:
            return self.local(self.us.total(parts, unit, places))
        return self.exact(parts // 10 ** (12 - places), places)

    def base(self) -> str:
        base = self.state.metering.configuration.base  # type: ignore[union-attr]
        return self.amount(base[:2], "°C") if base[2] == "C" else "60 °F"

    def sensed(
        self, sensor: "Reading", unit: str, places: int, value: "float | None" = None
    ) -> str:
        """With a star, if the value is not what a working sensor reads now."""
        failed = sensor.alarms and not sensor.alarms[0].endswith("_range")
        star = "*" if failed or not sensor.measured else ""
        value = sensor.value if value is None else value
        return star + self.amount(value if sensor.ready else None, unit, places)

    def load(self, name: str) -> "Generator[int, Any, Any]":
        """One of the panel's modules, which lasts only as long as the caller keeps it."""
        yield from self.state.scheduler.room_to_load()
        module = borrow(self._pages, name)
        yield 0
        return module

    def ask(self, name: str, *arguments: "Any") -> "Page":
        """A dialogue's answer, or None if the page button left it."""
        module = yield from self.load(name)
        outer = self.words, self.takes_page_key
        self.words, self.takes_page_key = module.WORDS[self.language], True
        answer = yield from module.show(self, *arguments)
        self.words, self.takes_page_key = outer
        return answer

    def edit(self, title: str, unit: str, shape: str, value: str, cursor: int = 0) -> "Page":
        """The digit editor's answer, in `unit` whatever was shown. `title` has a %s for that."""
        title %= self.unit(unit)
        if self.us:
            editor: "Page" = self.us.edit(self, title, unit, shape, value, cursor)
            return editor
        return self.ask("digits", title, shape, value, cursor)

    def headlines(self, names: "list[str]") -> "Generator[int, Any, Any]":
        """A few words for each alarm, or reason for a void run."""
        if not names:
            return []
        module = yield from self.load("headlines")
        return (yield from module.describe(self, names, module.WORDS[self.language]))
