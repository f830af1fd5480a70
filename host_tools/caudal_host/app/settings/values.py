"""A file's value as the text of a field, and back.

The items of a list stand one on a line or between semicolons, and the numbers of a point between
spaces. A table whose keys the user chooses is written `name = value`.
"""

import re
from datetime import date
from typing import Any

from caudal_host.app.entry import unambiguous
from caudal_host.app.settings.shapes import Shape
from caudal_host.words.errors import InputError
from caudal_host.words.messages import shown, tr
from caudal_host.words.typed import typed_number, typed_whole_number


def as_text(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} = {as_text(each)}" for name, each in value.items())
    if isinstance(value, list):
        items = [" ".join(map(as_text, e)) if isinstance(e, list) else as_text(e) for e in value]
        return ("\n" if value and isinstance(value[0], list | str) else "; ").join(items)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        # 1,003 would be refused as a possible thousand once its line is edited.
        return shown(re.sub(r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\g<1>0", repr(value)))
    return "" if value is None else str(value)


def as_value(text: str, shape: Shape) -> Any:
    """Whether the value will do is for the schema to say."""
    if shape.named and "=" in text:
        pairs = (each.partition("=") for each in _items(text, "[;\n]"))
        return {name.strip(): as_value(value.strip(), shape.named) for name, _, value in pairs}
    if shape.listed and not (shape.scalars and len(text.split()) == 1):
        inner = shape.listed
        between = "\n" if "string" in inner.scalars else "[;\n]" if inner.listed else r"[;\s]"
        return [as_value(each, inner) for each in _items(text, between)]
    for option in (*shape.options, *[True, False] * ("boolean" in shape.scalars)):
        if text.casefold() == as_text(option).casefold():
            return option
    if "date" in shape.scalars:
        return _date(text, may_be_text="string" in shape.scalars)
    if "integer" in shape.scalars:
        return typed_whole_number(text)
    if "number" in shape.scalars and not (shape.options and text[0].isalpha()):
        return (
            int(text) if re.fullmatch(r"-?[0-9]{1,15}", text) else typed_number(unambiguous(text))
        )
    return text


def _items(text: str, between: str) -> list[str]:
    return [each.strip() for each in re.split(between, text) if each.strip()]


def _date(text: str, may_be_text: bool) -> date | str:
    try:
        return date.fromisoformat(text)
    except ValueError:
        if may_be_text:
            return text
        raise InputError(tr("Give a date, such as 2026-01-31.")) from None
