"""A report's words, and its numbers as the reader's language writes them."""

import tomllib
from decimal import ROUND_HALF_EVEN, Context, Decimal
from functools import cache
from pathlib import Path

from caudal_host.words.language import DECIMAL_MARKS

WORDS_FOLDER = Path(__file__).parent / "catalogues"

_WIDE = Context(prec=700, rounding=ROUND_HALF_EVEN)  # room for any float, written out

Number = float | Decimal


@cache
def _phrases(report: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((WORDS_FOLDER / f"{report}.toml").read_text(encoding="utf-8"))


def _decimal(value: Number) -> Decimal:
    """The number as it prints, so that 2.675 rounds as a tie and not as its binary neighbour."""
    return value if isinstance(value, Decimal) else Decimal(repr(float(value)))


def places_for(value: Number, digits: int = 2) -> int:
    """The decimal places that show so many significant digits: 2 for 0.23, and -1 for 230.

    Give a result the places of its uncertainty (GUM 7.2.6).
    """
    rounded = Context(prec=digits, rounding=ROUND_HALF_EVEN).plus(_decimal(value))
    return digits - 1 - (rounded.adjusted() if rounded else 0)


class Wording:
    """Call it with a key for a phrase. For a terminal, pass `minus="-"`."""

    def __init__(self, report: str, language: str, minus: str = "−") -> None:
        self.report = report
        self.language = str(language)
        self._phrases = _phrases("common") | _phrases(report)
        self._symbols = str.maketrans({".": DECIMAL_MARKS[self.language], "-": minus})

    def __call__(self, key: str, /, **values: object) -> str:
        return self._phrases[key][self.language].format(**values)

    def localised(self, number_text: str) -> str:
        """A number that is already text, with this language's decimal mark."""
        return number_text.translate(self._symbols)

    def fixed(self, value: Number, places: int, signed: bool = False) -> str:
        """So many decimal places, ties to even. Zero takes no sign, and thousands no separator."""
        number = _decimal(value)
        if number.is_infinite():
            return self.localised("-∞" if number < 0 else "∞")
        rounded = number.quantize(Decimal(1).scaleb(-places), context=_WIDE)
        return self.localised(format(rounded, "+f" if signed and rounded else "zf"))

    def significant(self, value: Number, digits: int = 2) -> str:
        """So many significant digits, with a power of ten for the very large and very small."""
        number = _decimal(value)
        if number.is_finite() and number and not -4 <= number.adjusted() < 9:
            return self.scientific(number, digits)
        return self.fixed(number, places_for(number, digits))

    def scientific(self, value: Number, digits: int = 3) -> str:
        if not value:
            return "0"
        mantissa, exponent = format(_decimal(value), f".{digits - 1}e").split("e")
        raised = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        return f"{self.localised(mantissa)}\u00a0×\u00a010{raised}"

    def plain(self, value: Number) -> str:
        """A figure that was given and not worked out: every digit, and no trailing zeros."""
        number = value if isinstance(value, Decimal) else Decimal(f"{value:.15g}")
        return self.localised(format(number.normalize(_WIDE), "zf"))
