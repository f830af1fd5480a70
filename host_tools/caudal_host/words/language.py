"""The reader's language: the one asked for, else the rig's, else the system's."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

DECIMAL_MARKS = {"en": ".", "es": ","}
LANGUAGES = tuple(DECIMAL_MARKS)


@dataclass
class _Reader:
    asked: str | None = None
    of_rig: str | None = None


# One process may serve several readers at once.
_reader: ContextVar[_Reader] = ContextVar("reader")


@contextmanager
def speaking(asked: str | None) -> Iterator[None]:
    """For one command or request. With None, the rig or the system decides."""
    token = _reader.set(_Reader(asked and str(asked)))
    try:
        yield
    finally:
        _reader.reset(token)


def follow_rig(its_language: object) -> None:
    """Until the end of `speaking`. The first rig decides, so a rig file goes before its rig."""
    reader = _reader.get(None)
    if reader and not reader.of_rig and str(its_language).lower() in LANGUAGES:
        reader.of_rig = str(its_language).lower()


def asked_language() -> str | None:
    return _reader.get(_Reader()).asked


def language() -> str:
    reader = _reader.get(_Reader())
    return reader.asked or reader.of_rig or system_language()


def system_language() -> str:
    """By gettext's variables, in its order, and then by the language that Windows shows."""
    variables = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    preferred = next(filter(None, variables), None) or _windows_locale()
    codes = (name[:2].lower() for name in preferred.split(":"))
    return next((code for code in codes if code in LANGUAGES), "en")


def _windows_locale() -> str:
    if sys.platform != "win32":
        return ""
    import ctypes

    # The low ten bits are the language, whatever the country. Python's table lacks some countries.
    return "es" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == 0x0A else "en"
