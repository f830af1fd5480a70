"""A checked configuration, kept in as little heap as it can be."""

import json

from caudal.metrology.products import base_of
from caudal.storage import checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Table = dict[str, Any]


class Configuration:
    def __init__(self, document: "Table", checksum: str) -> None:
        self.checksum = checksum
        self.rig: "Table" = document["rig"]
        self.base = base_of(self.rig)
        self.master: "Table | None" = document["master"]
        self.meter: "Table | None" = document["meter"]
        self.orifice: "Table | None" = document["orifice"]
        self.modbus: "Table" = document["modbus"]
        self.product_names = sorted(document["products"])
        self.meter_names = [self.meter["serial"]] + sorted(document["meters"]) if self.meter else []
        # As text, these take a quarter of the heap that they would as tables.
        self._products = {
            name: checked.compact(each) for name, each in document["products"].items()
        }
        self._meters = {name: checked.compact(each) for name, each in document["meters"].items()}
        self._sections = {
            name: checked.compact(document[name]) for name in ("proving", "uncertainty")
        }

    def defaults(self) -> "tuple[str | None, str | None]":
        """The product and the meter that the rig file selects."""
        return self.rig["product"], self.meter["serial"] if self.meter else None

    def product(self, name: str) -> "Table":
        return _fetch(self._products[name])

    def meter_named(self, serial: str) -> "Table":
        if self.meter and serial == self.meter["serial"]:
            return self.meter
        meter = _fetch(self._meters[serial])
        meter["serial"] = serial
        return meter

    def section(self, name: str) -> "Table":
        return _fetch(self._sections[name])


def _fetch(text: str) -> "Table":
    table: "Table" = json.loads(text)
    return table
