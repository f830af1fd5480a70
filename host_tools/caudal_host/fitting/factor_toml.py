"""A factor's keys as TOML, in the layout that the rig file already uses."""

from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from caudal_host.files.toml_editing import assign


def set_factor(product: MutableMapping[str, Any], keys: Mapping[str, Any]) -> None:
    """In braces, or one key a line with their comments. No key of the old factor is left."""
    texts = {key: _text(value) for key, value in keys.items()}
    old = product.get("factor")
    if isinstance(old, MutableMapping) and not isinstance(old, InlineTable):
        for key, text in texts.items():
            assign(product["factor"], key, text)
        for key in set(old).difference(texts):
            del product["factor"][key]
    else:
        pairs = ", ".join(f"{key} = {text}" for key, text in texts.items())
        assign(product, "factor", f"{{ {pairs} }}")


def _text(value: Any) -> str:
    if isinstance(value, str | int):
        return tomlkit.item(value).as_string()
    if not isinstance(value, list):
        return repr(float(f"{value:.10g}") + 0.0)
    if isinstance(value[0], list):
        return "[\n" + "".join(f"    {_text(row)},\n" for row in value) + "]"
    return f"[{', '.join(map(_text, value))}]"
