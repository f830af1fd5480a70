"""The display's US units. Only a rig that has them loads this, and it is all that converts."""

from micropython import const

from caudal.metrology import units
from caudal.metrology.decimals import to_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.panel.context import Context, Page
    from caudal.scheduler import Scheduler

_CONVERSION_US = const(25_000)  # on a Pico, with the rest of a line
# Where a page's own shape has no room: the editor's shape, and the first digit likely to change.
_SHAPES = {"°F": ("+000.0", 2), "°API": ("+000.0", 2), "psi": ("0000.0", 3)}


class Us:
    """Its methods name a unit as it is stored."""

    def __init__(self, us_volume: str, scheduler: "Scheduler") -> None:
        self._volume, self._scheduler = us_volume, scheduler

    def unit(self, stored: str) -> str:
        return units.us_unit(stored, self._volume)

    def text(self, value: "str | float", stored: str, places: "int | None" = None) -> str:
        """With no `places`, as it was typed."""
        unit = self.unit(stored)
        value = value if isinstance(value, str) else "%.6f" % value
        if places is None:
            self._scheduler.make_room(_CONVERSION_US)
            return units.as_given(value, unit)
        return units.rounded(value, unit, places + units.more_places(unit))

    def total(self, parts: int, stored: str, places: int) -> str:
        """Cut short, as a register is."""
        unit = self.unit(stored)
        places += units.more_places(unit)
        value, per = units.from_stored(to_text(parts, 12), unit)
        return to_text(value * 10**places // per, places)

    def proposed_k(self, text: str) -> str:
        return units.proposed_k(text, self.unit("/L"))

    def run_volumes_l(self) -> "list[str]":
        sizes = "1 2 5 10 20 50 100" + " 200 500 1000 2000 5000" * (self._volume == "gal")
        volumes_l = []
        for each in sizes.split():
            self._scheduler.make_room(_CONVERSION_US)
            volumes_l.append(units.to_stored(each, self._volume))
        return volumes_l

    def edit(
        self, panel: "Context", title: str, stored: str, shape: str, value: str, cursor: int
    ) -> "Page":
        unit, is_fine = self.unit(stored), shape[-2] != "."
        if unit in _SHAPES:
            shape, cursor = _SHAPES[unit]
        if (unit == "°F" and is_fine) or (unit == "bbl" and not is_fine):
            shape += "0"
        yield 0
        value = units.rounded(value, unit, 6)
        while True:
            value = yield from panel.ask("digits", title, shape, value, cursor)
            if value in (None, "hold"):
                return value
            yield 0
            try:
                return units.to_stored(value, unit)
            except ValueError:  # below the end of the API scale
                yield from panel.ask("refusal", "bad_reading")
