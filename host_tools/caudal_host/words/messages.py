"""Messages in the reader's language. The source has the English, and es/*.po the Spanish."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from caudal_host.words.language import DECIMAL_MARKS, language

CATALOGUES = Path(__file__).parent / "es"


class Message(str):
    """Text for the reader that keeps its English, which is what JSON and CSV files hold.

    The English survives `tr`, `joined`, `+` and `str`, but not an f-string or `str.join`.
    """

    english: str

    def __new__(cls, text: str, english: str = "") -> "Message":
        message = super().__new__(cls, text)
        message.english = english
        return message

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> str:
        return joined("", (self, other))

    def __radd__(self, other: str) -> str:
        return joined("", (other, self))


def tr(template: str, /, **values: object) -> str:
    """The template in the reader's language, filled in as by `str.format`.

    A float or Decimal takes the language's decimal mark. `{name!s}` keeps the point, for TOML.
    """
    english = template.format_map({name: in_english(value) for name, value in values.items()})
    if language() == "en":
        return Message(english, english)
    return Message(_Localising().vformat(translated(template), (), values), english)


def translated(text: str) -> str:
    """For text with nothing to fill in, whose braces are its own."""
    return text if language() == "en" else read_catalogues(CATALOGUES).get(text, text)


def later(template: str) -> str:
    """Marks a constant for the catalogue. Pass it through `tr` where it is used."""
    return template


def shown(value: float | Decimal | str, style: str = "") -> str:
    """A number by itself, as `format` writes it but with the language's decimal mark."""
    english = format(value, style)
    return Message(english.replace(".", DECIMAL_MARKS[language()]), english)


def joined(separator: str, parts: Iterable[str]) -> str:
    listed = list(parts)
    return Message(separator.join(listed), in_english(separator).join(in_english(listed)))


def in_english(value: Any) -> Any:
    """A message, an error or a whole document, with each message in it put back into English."""
    if isinstance(value, Exception):
        value = str(value)
    if isinstance(value, Message):
        return value.english
    if type(value) is dict:
        return {in_english(key): in_english(each) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(in_english(each) for each in value)
    return value


class _Localising(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        is_real = isinstance(value, float | Decimal)
        return shown(value, format_spec) if is_real else format(value, format_spec)


@cache
def read_catalogues(folder: Path) -> dict[str, str]:
    import polib

    return {
        entry.msgid: entry.msgstr
        for path in sorted(folder.rglob("*.po"))
        for entry in polib.pofile(str(path), encoding="utf-8").translated_entries()
    }
