"""The rig's configuration on flash: staged, checked, and then replaced whole.

The laptop writes STAGED. Renaming it to _ACCEPTED commits the change. It becomes CURRENT once the
audit trail has its differences, so a power cut can neither hide a change nor log a false one.
"""

import json
import os
import sys

from caudal.metrology.products import base_of
from caudal.refusal import Refused
from caudal.storage import checked, flash
from caudal.storage.paths import CURRENT, MOST_BYTES, STAGED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.archive import Archive

    Table = dict[str, Any]

_ACCEPTED = "/configuration.accepted"
_CHECKING_MODULES = ("schema", "rules", "checks", "changes")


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
        self._products = {name: _park(each) for name, each in document["products"].items()}
        self._meters = {name: _park(each) for name, each in document["meters"].items()}
        self._sections = {name: _park(document[name]) for name in ("proving", "uncertainty")}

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


def _park(table: "Table") -> str:
    return checked.compact(table)


def _fetch(text: str) -> "Table":
    table: "Table" = json.loads(text)
    return table


def load(path: str) -> Configuration:
    """Refused, with the reason, unless the file is whole and valid."""
    if not 0 < flash.size(path) <= MOST_BYTES:
        raise Refused("invalid", "%s is missing, empty or over %d bytes" % (path, MOST_BYTES))
    from caudal.storage.checks import ConfigurationError
    from caudal.storage.schema import validate

    try:
        line = flash.read(path)
        checksum, document = checked.line_checksum(line), checked.from_line(line)
        del line
        return Configuration(validate(document), checksum)
    except ValueError as error:
        raise Refused("invalid", "%s: %s" % (path, error))
    except ConfigurationError as error:
        keys, problem = error.args[:2]
        raise Refused("invalid", "%s: %s" % (".".join(map(str, keys)), problem))
    finally:
        _forget_checking_code()


def accept_staged() -> None:
    os.rename(STAGED, _ACCEPTED)


def complete_change(archive: "Archive") -> None:
    """Log and install an accepted configuration, if there is one."""
    if not flash.size(_ACCEPTED):
        return
    checksum = checked.line_checksum(flash.read(_ACCEPTED, 0, checked.CHECKSUM_CHARS))
    if archive.last_configured() != checksum:
        from caudal.storage.changes import changes

        events = [
            ("change", {"key": key, "old": old, "new": new})
            for key, old, new in changes(_document_in(CURRENT), _document_in(_ACCEPTED))
        ]
        _forget_checking_code()
        archive.log_configured(events, checksum)
    os.rename(_ACCEPTED, CURRENT)


def _document_in(path: str) -> "Any":
    try:
        return checked.from_line(flash.read(path))
    except ValueError:
        return {}


def _forget_checking_code() -> None:
    """It is needed for a moment, and would hold a tenth of the heap for ever."""
    for name in _CHECKING_MODULES:
        if sys.modules.pop("caudal.storage." + name, None):
            delattr(sys.modules["caudal.storage"], name)
