"""Stored quantities as a rig's people read them: in its units, with their decimal mark."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from caudal.metrology import units
from caudal_host.words.language import language
from caudal_host.words.messages import tr
from caudal_host.words.wording import Wording

Value = Decimal | str | float

# No liquid here is lighter than this in kg/m³, nor than this in °API, so a number tells its scale.
LEAST_KG_M3 = 300
_RELATIVE = (0.3, 1.5)


def _text(value: Value) -> str:
    """A float that came from stored text still has it."""
    return f"{Decimal(getattr(value, 'text', str(value))):f}"


@dataclass(frozen=True)
class Units:
    """Each method takes a value as it is stored, and names its unit as it is stored.

    Those are L, L/min, /L (of a K), °C, Δ°C (a difference), /°C, kPa, kg/m³ (a liquid's), kg,
    kg/s, m³ and mm. Any other, such as %, is shown as it is. `places` are for the stored unit: a
    coarser one gets more. For a gas's density, name `gas_density`.
    """

    words: Wording
    us_volume: str | None = None  # "gal" or "bbl"; None is metric
    space: str = "\u00a0"  # between a figure and its symbol

    @classmethod
    def of(cls, rig: Mapping[str, Any], words: Wording) -> "Units":
        """`rig` is that table of a record, of a rig file's settings, or of a status."""
        return cls(words, rig.get("us_volume"))

    @classmethod
    def for_terminal(cls, rig: Mapping[str, Any]) -> "Units":
        """In the reader's language."""
        return cls(Wording("common", language(), minus="-"), rig.get("us_volume"), " ")

    @property
    def gas_density(self) -> str:
        return "lb/ft³" if self.us_volume else "kg/m³"

    def unit(self, stored: str) -> str:
        return units.us_unit(stored, self.us_volume) if self.us_volume else stored

    def symbol(self, stored: str) -> str:
        return self.unit(stored).removeprefix("Δ")

    def label(self, heading: str) -> str:
        """A heading such as "Flow, L/min", for figures that have been through this type."""
        name, comma, stored = heading.rpartition(", ")
        return name + comma + self.symbol(stored) if comma else heading

    def value(self, value: Value, stored: str) -> Decimal:
        """Unrounded, as for a plot."""
        unit = self.unit(stored)
        if not units.stored_unit(unit):
            return Decimal(str(value))
        over, under = units.from_stored(f"{Decimal(_text(value)):.20g}", unit)
        return Decimal(over) / under

    def fixed(self, value: Value, stored: str, places: int, signed: bool = False) -> str:
        unit = self.unit(stored)
        places += units.more_places(unit) if units.stored_unit(unit) else 0
        return self.words.fixed(self.value(value, stored), places, signed)

    def amount(self, value: Value, stored: str, places: int, signed: bool = False) -> str:
        return self.with_symbol(self.fixed(value, stored, places, signed), stored)

    def flow(self, flow_l_min: Value) -> str:
        """From 100 up it is whole, as in the table that the rig proposes."""
        flow = self.value(flow_l_min, "L/min")
        return self.words.fixed(flow, 0 if flow >= 100 else 2 if flow >= 1 else 3)

    def flow_amount(self, flow_l_min: Value) -> str:
        return self.with_symbol(self.flow(flow_l_min), "L/min")

    def typed(self, text: Value, stored: str) -> str:
        """A reading or a setting, with the digits that were typed if it was typed in this unit."""
        unit = self.unit(stored)
        shown = _text(text) if unit == stored else units.as_given(_text(text), unit)
        return self.words.localised(shown)

    def reading(self, text: Value, stored: str, places: int) -> str:
        """Measured or typed. One that was typed in a US unit has the digits that it was given."""
        unit = self.unit(stored)
        typed = units.as_typed(_text(text), unit) if unit != stored else None
        return self.words.localised(typed) if typed else self.fixed(text, stored, places)

    def given(self, text: Value, stored: str) -> str:
        """A setting, with its symbol. In a stored unit, its trailing zeros say nothing."""
        is_converted = self.unit(stored) != stored
        figure = (
            self.typed(text, stored) if is_converted else self.words.plain(Decimal(_text(text)))
        )
        return self.with_symbol(figure, stored)

    def density(self, text: Value) -> str:
        """A product's at its base, which may have been worked out from a sample."""
        if not self.us_volume:
            return self.given(text, "kg/m³")
        return self.with_symbol(self.reading(text, "kg/m³", 2), "kg/m³")

    def proposed_k(self, text: str) -> str:
        """With the digits that the display gives it."""
        unit = self.unit("/L")
        return self.words.localised(text if unit == "/L" else units.proposed_k(text, unit))

    def retold(self, message: str, *stored: str) -> str:
        """A rig's message, with each number that was typed in a US unit as it was typed."""

        def as_typed(found: re.Match[str]) -> str:
            for each in stored:
                for volume in (self.us_volume or "gal", "bbl"):
                    unit = units.us_unit(each, volume)
                    if typed := units.as_typed(found[1].replace(",", "."), unit):
                        return Units(self.words, volume, self.space).with_symbol(
                            self.words.localised(typed), each
                        )
            return found[0]

        return re.sub(r"(-?\d+[.,]\d{12,})(?: °?C\b)?", as_typed, message)

    def with_symbol(self, figure: str, stored: str) -> str:
        name = self.words("pulses_per", unit=self.symbol(stored)) if stored == "/L" else None
        return f"{figure}{self.space}{name or self.symbol(stored)}"

    def base(self, base: str) -> str:
        """Such as "15C". Each of them is a whole number of °F."""
        if self.us_volume and base.endswith("C"):
            return self.amount(base[:-1], "°C", 0)
        return f"{base[:-1]}{self.space}°{base[-1]}"


def density_hint(value: object, unit: str = "kg/m³", in_rig_file: bool = False) -> str | None:
    """The unit that a liquid's density looks to be in, if that is not `unit`: kg/m³ or °API."""
    try:
        number = float(str(value))
    except ValueError:
        return None
    if _RELATIVE[0] <= number <= _RELATIVE[1]:
        if unit == "°API":
            return tr(
                "{value:g} looks like a relative density, which is {gravity:.1f} °API.",
                value=number,
                gravity=141.5 / number - 131.5,
            )
        return tr(
            "{value:g} looks like g/cm³ or a relative density. Give kg/m³: about {density:.0f}.",
            value=number,
            density=1000 * number,
        )
    if unit == "°API" and LEAST_KG_M3 <= number < 2000:
        hint = tr("{value:g} looks like kg/m³.", value=number)
        return hint + " " + tr("Its key is density_kg_m3.") if in_rig_file else hint
    if unit != "°API" and _RELATIVE[1] < number < LEAST_KG_M3:
        hint = tr(
            "{value:g} looks like °API, which is {density:.1f} kg/m³.",
            value=number,
            density=float(units.to_stored(f"{number:.4f}", "°API")),
        )
        return hint + " " + tr("Its key is density_api.") if in_rig_file else hint
    return None
