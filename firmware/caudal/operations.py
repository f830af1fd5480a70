"""What an operator may do, from the panel, the console or Modbus, sealed or not."""

from caudal.metrology.decimals import to_text
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.computer import Computer


class Operations:
    """Each raises Refused with nothing changed. `source` says in the audit trail who asked."""

    def __init__(self, computer: "Computer") -> None:
        self._computer = computer

    def refuse_while_proving(self) -> None:
        if self._computer.prover.session:
            raise Refused("proving", "a proving is under way. Let it end, or abort it")

    def select_product(self, name: str, source: str) -> None:
        configuration = self._computer.configuration
        _require(name, configuration.product_names if configuration else [], "product")
        self._select(name, self._computer.meter, source)

    def select_meter(self, serial: str, source: str) -> None:
        configuration = self._computer.configuration
        _require(serial, configuration.meter_names if configuration else [], "meter")
        self._select(self._computer.product, serial, source)

    def select_defaults(self) -> None:
        if self._computer.configuration:
            product, meter = self._computer.configuration.defaults()
            self._select(product, meter, "console")

    def reset_batch(self, source: str) -> None:
        memory = self._computer.memory
        details = {
            "source": source,
            "master_standard_l": to_text(memory.batch("master")[3] // 10**9, 3),
            "meter_standard_l": to_text(memory.batch("meter")[3] // 10**9, 3),
            "orifice_mass_kg": to_text(memory.batch("orifice")[0] // 10**9, 3),
        }
        self._computer.archive.log(("batch_reset", details))
        memory.reset_batch()

    def _select(self, product: "str | None", meter: "str | None", source: str) -> None:
        computer = self._computer
        changes = [
            ("selected", {"key": key, "old": old, "new": new, "source": source})
            for key, old, new in (
                ("product", computer.product, product),
                ("meter", computer.meter, meter),
            )
            if old != new
        ]
        if changes and computer.configuration:
            self.refuse_while_proving()
            computer.archive.log(*changes)
            computer.memory.notes["selected"] = computer.configuration.checksum, product, meter
            computer.memory.save_notes(copy=True)
            computer.select(product, meter)


def _require(name: str, known: "list[str]", kind: str) -> None:
    if name not in known:
        problem = "%r is not a %s of this rig, which has: %s"
        raise Refused("invalid", problem % (name, kind, ", ".join(known) or "none"))
