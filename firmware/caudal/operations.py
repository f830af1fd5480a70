"""What an operator may do, from the panel, the console or Modbus, sealed or not."""

from caudal import overlay
from caudal.metrology.decimals import to_text
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer


class Operations:
    """Each raises Refused with nothing changed. `source` says in the audit trail who asked."""

    def __init__(self, computer: "Computer") -> None:
        self._computer = computer

    def select_product(self, name: str, source: str) -> None:
        configuration = self._computer.configuration
        _require(name, configuration.product_names if configuration else [], "product")
        self.select(name, self._computer.meter, source)

    def select_meter(self, serial: str, source: str) -> None:
        configuration = self._computer.configuration
        _require(serial, configuration.meter_names if configuration else [], "meter")
        self.select(self._computer.product, serial, source)

    def reset_batch(self, source: str) -> None:
        memory = self._computer.memory
        self._computer.scheduler.make_room()
        details = {
            "source": source,
            "master_standard_l": to_text(memory.batch("master")[3] // 10**9, 3),
            "meter_standard_l": to_text(memory.batch("meter")[3] // 10**9, 3),
            "orifice_mass_kg": to_text(memory.batch("orifice")[0] // 10**9, 3),
        }
        self._computer.archive.log(("batch_reset", details))
        memory.reset_batch()

    def select(self, product: "str | None", meter: "str | None", source: str) -> None:
        computer = self._computer
        computer.scheduler.make_room()
        before = computer.product, computer.meter
        changes = selection_events(before, (product, meter), source)
        if changes:
            computer.prover.refuse_if_proving()
            overlay.load("metrology.api2004")  # now, so that nothing is logged if it fails
            computer.scheduler.make_room()
            computer.archive.log(*changes)
            notes = computer.memory.notes
            notes["selected"] = notes.get("changes", 0), product, meter
            computer.memory.save_notes(copy=True)
            computer.select(product, meter)


def selection_events(before: "Any", after: "Any", source: str) -> "list[Any]":
    """Each of `before` and `after` is a product and a meter."""
    return [
        ("selected", {"key": key, "old": old, "new": new, "source": source})
        for key, old, new in zip(("product", "meter"), before, after)
        if old != new
    ]


def _require(name: str, known: "list[str]", kind: str) -> None:
    if name not in known:
        problem = "%r is not a %s of this rig, which has: %s"
        raise Refused("invalid", problem % (name, kind, ", ".join(known) or "none"))
