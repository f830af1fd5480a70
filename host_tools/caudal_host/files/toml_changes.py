"""Setting and removing keys anywhere in a user's TOML, with the rest left as it is written."""

from collections.abc import Callable, Mapping
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from caudal_host.files.toml_editing import assign

Keys = tuple[str | int, ...]


def with_changes(
    text: str, changes: Mapping[Keys, Any], section_depth: Callable[[Keys], int]
) -> str:
    """None removes a key, and any table that it leaves empty.

    `section_depth` says how many of the keys name a [section]. A deeper table goes on one line.
    """
    document = tomlkit.parse(text)
    # Removals first, since a table may take the place of a plain value.
    for keys, value in sorted(changes.items(), key=lambda change: change[1] is not None):
        if value is None:
            _remove(document, keys)
        else:
            _set(document, keys, value, section_depth(keys))
    return tomlkit.dumps(document)


def _remove(holder: Any, keys: Keys) -> None:
    key, *deeper = keys
    if not (key < len(holder) if isinstance(key, int) else key in holder):
        return
    if deeper and isinstance(holder[key], dict | list):
        _remove(holder[key], tuple(deeper))
    if not deeper or holder[key] in ({}, []):
        del holder[key]


def _set(holder: Any, keys: Keys, value: Any, section_depth: int) -> None:
    key, *deeper = keys
    if isinstance(key, int):
        if key == len(holder):
            holder.append(tomlkit.table())
    elif section_depth > 0:
        if not holder.get(key):
            is_list = isinstance(deeper[0], int)
            holder[key] = tomlkit.aot() if is_list else tomlkit.table(section_depth > 1)
    elif (
        not deeper or not isinstance(holder.get(key), dict) or isinstance(holder[key], InlineTable)
    ):
        # Written anew, or its commas and spaces would come out uneven.
        assign(holder, key, _inline(_with_value(holder.unwrap().get(key), deeper, value)))
        return
    _set(holder[key], tuple(deeper), value, section_depth - 1)


def _with_value(old: Any, keys: list[str | int], value: Any) -> Any:
    if not keys:
        return value
    table = old if isinstance(old, dict) else {}
    return table | {keys[0]: _with_value(table.get(keys[0]), keys[1:], value)}


def _inline(value: Any) -> str:
    if not isinstance(value, dict):
        return str(tomlkit.item(value).as_string())
    pairs = (f"{tomlkit.key(key).as_string()} = {_inline(each)}" for key, each in value.items())
    return "{ " + ", ".join(pairs) + " }"
