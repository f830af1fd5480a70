"""What a value in quotes stands for, where a number, a flag or a known word is due."""

import re
from collections.abc import Iterable

from caudal_host.words.errors import InputError
from caudal_host.words.typed import typed_number

_FLAGS = {"true": True, "false": False}


def unquoted(text: str, known: Iterable[str] = ()) -> str | float | bool:
    """One of the known words in any case, a flag or a number; else the text as it is."""
    plain = text.strip().casefold()
    meanings: dict[str, str | bool] = _FLAGS | {word.casefold(): word for word in known}
    if plain in meanings:
        return meanings[plain]
    if re.fullmatch(r"[-+]?\d{1,18}", plain):
        return int(plain)
    try:
        return typed_number(plain) if re.fullmatch(r"[-+−\d.,e]+", plain) else text
    except InputError:
        return text
