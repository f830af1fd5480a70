"""A checked configuration, kept in as little heap as it can be."""

import json

from caudal.metrology.products import base_of
from caudal.storage import checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    Table = dict[str, Any]


class Configuration:
    """Its [meters] stay on flash, in the lines from `meters_at` on."""

    def __init__(self, document: "Table", checksum: str, meters_at: int) -> None:
        self.checksum = checksum
        self.rig: "Table" = document["rig"]
        self.base = base_of(self.rig)
        self.master: "Table | None" = document["master"]
        self.meter: "Table | None" = document["meter"]
        self.orifice: "Table | None" = document["orifice"]
        self.modbus: "Table" = document["modbus"]
        self.product_names = sorted(document["products"])
        self.meters_at = meters_at
        self.inline_meters = b""  # the same lines, for the few that format 1 has in its first
        # As text, these take a quarter of the heap that they would as tables.
        self._products = {
            name: checked.compact(each) for name, each in document["products"].items()
        }
        self._sections = {
            name: checked.compact(document[name])
            for name in ("proving", "uncertainty", "day", "prover")
        }

    def product(self, name: str) -> "Table":
        product: "Table" = json.loads(self._products[name])
        product["name"] = name
        return product

    def section(self, name: str) -> "Table":
        section: "Table" = json.loads(self._sections[name])
        return section


def folded(name: str) -> bytes:
    """A name whatever its case. MicroPython's `upper` knows only ASCII."""
    text = name.encode().upper()
    if len(text) > len(name):
        for small, capital in zip("áéíóúüñç", "ÁÉÍÓÚÜÑÇ"):
            text = text.replace(small.encode(), capital.encode())
    return text


def match(name: str, known: "Iterable[str]") -> "str | None":
    """The known name that differs from `name` at most in case."""
    if name in known:
        return name
    for each in known:
        if folded(each) == folded(name):
            return each
    return None
