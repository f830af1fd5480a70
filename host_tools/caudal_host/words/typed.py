"""Numbers and paths as people type them at a flag or a prompt."""

import math
import re

from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

# `float` alone would also take "nan", and 1_5 as fifteen.
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)


def typed_number(text: str) -> float:
    """With a decimal point or comma. A comma that may mark thousands is refused."""
    text = text.strip().replace("−", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            tr(
                "'{text}' can be read in two ways. Write {whole}, or {text}0 for decimals.",
                text=text,
                whole=text.replace(",", ""),
            )
        )
    if not (_NUMBER.fullmatch(text) and math.isfinite(value := float(text.replace(",", ".")))):
        raise InputError(
            tr("'{text}' is not a number. Write it with no unit or thousands separator.", text=text)
        )
    return value


def typed_whole_number(text: str) -> int:
    """Digits alone, since 1.000 may be meant as a thousand."""
    if not re.fullmatch(r"[-+]?\d{1,18}", text.strip(), re.ASCII):
        raise InputError(tr("'{text}' is not a whole number. Write digits alone.", text=text))
    return int(text.strip())


def as_argument(value: object) -> str:
    """To be copied into a command. Every shell takes double quotes, those of Windows too."""
    return str(value) if re.fullmatch(r"[\w=./:\\-]+", str(value)) else f'"{value}"'
