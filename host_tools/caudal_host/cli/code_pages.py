"""A redirected stream on Windows has a code page, which lacks most symbols."""

import unicodedata

_SPELLINGS = {"−": "-", "Δ": "d", "Ω": "ohm", "μ": "u", "√": "sqrt ", "∞": "inf", "→": "->"}
_RAISED = dict(zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", strict=True))
_GREEK = "GREEK SMALL LETTER "


def spelled_out(error: UnicodeError) -> tuple[str, int]:
    """An encoder's error handler. With `?` for each, 10⁻⁶ would read the same as 10⁻⁷."""
    assert isinstance(error, UnicodeEncodeError)
    letter, before = error.object[error.start], error.object[: error.start][-1:]
    if letter in _RAISED:
        return "^" * (before not in _RAISED) + _RAISED[letter], error.start + 1
    return _SPELLINGS.get(letter) or _plain(letter), error.start + 1


def _plain(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if name.startswith(_GREEK):
        return name.removeprefix(_GREEK).lower()
    return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
