"""The units that headings may carry, with exact conversions."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

_FILLERS = frozenset({"de", "del", "la", "el", "en", "por", "of", "the", "in", "per"})
_SYMBOLS = str.maketrans(
    {"°": " ", "º": " ", "˚": " ", "Ω": " ohm ", "\u2126": " ohm ", "‰": " permil "}
)


def words(text: str) -> list[str]:
    """The words that matter, without case, accents or punctuation."""
    spaced = unicodedata.normalize("NFKD", text.translate(_SYMBOLS)).casefold()
    plain = "".join(letter for letter in spaced if not unicodedata.combining(letter))
    found = re.findall(r"[^\W_]+|%", plain)
    # The last word is never a filler: "oF" there means Fahrenheit.
    return [word for word in found[:-1] if word not in _FILLERS] + found[-1:]


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """One spelling for `Flow (L/min)`, `flow_l_min` and `FlowLMin`."""
    return "".join(words(text))


@dataclass(frozen=True)
class Unit:
    """A value in the quantity's base unit is (value − zero)·size."""

    symbol: str
    quantity: str
    size: Fraction
    zero: Decimal = Decimal(0)

    def convert(self, value: Decimal, wanted: "Unit") -> Decimal:
        if self == wanted:
            return value
        ratio = self.size / wanted.size
        return (value - self.zero) * ratio.numerator / ratio.denominator + wanted.zero


_US_GALLON_L = Fraction("3.785411784")
_VOLUMES = (
    ("L", Fraction(1), "l lt lts ltr litre litres liter liters litro litros dm3"),
    ("mL", Fraction(1, 1000), "ml cm3"),
    ("m³", Fraction(1000), "m3 mc kl metroscubicos cubicmetres cubicmeters"),
    ("US gal", _US_GALLON_L, "gal usgal galus gallons galones gls gln glns"),
    ("imperial gal", Fraction("4.54609"), "impgal imperialgal galimp ukgal galuk"),
    ("bbl", 42 * _US_GALLON_L, "bbl bbls bls barrels barriles"),
    ("ft³", Fraction("28.316846592"), "ft3"),
)
_TIMES = (
    ("s", Fraction(1), "s sec seg second seconds segundo segundos"),
    ("min", Fraction(60), "min minute minutes minuto minutos"),
    ("h", Fraction(3600), "h hr hour hours hora horas"),
)
# Only in a flow: alone, "día" heads a column of dates.
_DAY = ("d", Fraction(86_400), "d day dia")
_OTHERS = (
    (Unit("ms", "time", Fraction(1, 1000)), "ms"),
    (
        Unit("°C", "temperature", Fraction(1)),
        "c oc degc celsius gradosc degreesc centigrados gradoscelsius gradoscentigrados",
    ),
    (
        Unit("°F", "temperature", Fraction(5, 9), Decimal(32)),
        "f of degf fahrenheit gradosf gradosfahrenheit",
    ),
    (Unit("K", "temperature", Fraction(1), Decimal("273.15")), "k kelvin"),
    (Unit("Hz", "frequency", Fraction(1)), "hz hertz"),
    (Unit("kHz", "frequency", Fraction(1000)), "khz"),
    (Unit("ohm", "resistance", Fraction(1)), "ohm ohms ohmios"),
    (Unit("kohm", "resistance", Fraction(1000)), "kohm"),
    (Unit("mA", "current", Fraction(1)), "ma"),
    (Unit("%", "ratio", Fraction(1)), "% pct percent porciento porcentaje"),
    (Unit("fraction", "ratio", Fraction(100)), "fraction fraccion"),
    (Unit("‰", "ratio", Fraction(1, 10)), "permil"),
    (Unit("ppm", "ratio", Fraction(1, 10_000)), "ppm"),
)
_MASSES = (
    ("kg", Fraction(1), "kg kgs kilos kilograms kilogramos"),
    ("g", Fraction(1, 1000), "g gr grams gramos"),
    ("lb", Fraction("0.45359237"), "lb lbs pounds libras"),
)
_PULSES = ("p", "pul", "puls", "pulse", "pulses", "pulso", "pulsos", "impulsos")
_SHORT_FLOWS = {
    "lpm": "lmin",
    "lph": "lh",
    "lps": "ls",
    "gpm": "galmin",
    "gph": "galh",
    "bpm": "bblmin",
    "bph": "bblh",
    "bpd": "bbld",
}


def _by_spelling() -> dict[str, Unit]:
    units = {name: unit for unit, names in _OTHERS for name in names.split()}
    for quantity, family in (("volume", _VOLUMES), ("time", _TIMES), ("mass", _MASSES)):
        for symbol, size, names in family:
            units |= dict.fromkeys(names.split(), Unit(symbol, quantity, size))
    for volume, litres, volume_names in _VOLUMES:
        k_factor = Unit(f"pulses/{volume}", "pulses per volume", 1 / litres)
        units |= {p + v: k_factor for p in _PULSES for v in volume_names.split()}
        for time, seconds, time_names in (*_TIMES, _DAY):
            flow = Unit(f"{volume}/{time}", "flow", litres / seconds)
            units[squeezed(f"{volume}·{time}⁻¹")] = flow
            units |= {v + t: flow for v in volume_names.split() for t in time_names.split()}
    for mass, kilograms, _ in _MASSES:
        for time, seconds, time_names in _TIMES:
            flow = Unit(f"{mass}/{time}", "mass flow", kilograms / seconds)
            units |= {mass + t: flow for t in time_names.split()}
    return units | {short: units[full] for short, full in _SHORT_FLOWS.items()}


UNITS = _by_spelling()
_USUAL = "L/min L/h m³/h gpm L m³ gal °C °F pulses/L pulses/m³ pulses/gal kg g s min % fraction"
_LONGEST_PROSE = 1000
_MOST_WORDS = 4
# Alone in a sentence these are words or symbols, unless they follow a degree sign or a bracket.
_DOUBTFUL = re.compile(r".|of|oc|ma|mc|min|ms|gr|seg|sec|second|segundo|lt")


def is_unit(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) < _LONGEST_PROSE and squeezed(cell) in UNITS


def units_in(text: str) -> list[Unit]:
    """The units that a title or a heading mentions, in order."""
    text = text[:_LONGEST_PROSE]
    marked = {squeezed(each) for each in re.findall(r"(?:[°º˚(\[_]|\ben |\bin ) ?(\w+)", text)}
    said, found = words(text), []
    while said:
        count = next((n for n in range(_MOST_WORDS, 0, -1) if "".join(said[:n]) in UNITS), 0)
        spelling = "".join(said[:count])
        if count and (spelling in (*marked, "%") or not _DOUBTFUL.fullmatch(spelling)):
            found.append(UNITS[spelling])
        del said[: count or 1]
    return found


def usual_units(wanted: Unit) -> list[Unit]:
    """`wanted`, and the commonest others of its quantity."""
    usual = (unit for name in _USUAL.split() if (unit := unit_like(squeezed(name), wanted)))
    return list(dict.fromkeys([wanted, *usual]))


def unit_named(text: str) -> Unit:
    return UNITS[squeezed(text)]


def unit_like(spelling: str, wanted: Unit) -> Unit | None:
    """The unit with that squeezed spelling, if it measures the same quantity as `wanted`."""
    unit = UNITS.get(spelling)
    return unit if unit and unit.quantity == wanted.quantity else None
