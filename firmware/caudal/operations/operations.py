"""Every operation. Each raises Refused with nothing changed; `source` tells the trail who asked."""

from caudal.loading import Job
from caudal.refusal import Refused
from caudal.scheduler import WHOLE_GAP_US
from caudal.storage.lookup import look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from caudal.operations.entries import Entries
    from caudal.operations.seal import Seal
    from caudal.operations.upkeep import Upkeep
    from caudal.proving.readings import Readings
    from caudal.proving.session import Session
    from caudal.state import State
    from caudal.storage.in_force import InForce


class Operations:
    """The seldom-used ones come in groups, whose code lasts as long as the caller keeps them."""

    def __init__(self, state: "State", seal: "Seal", configure: "Callable[[], str]") -> None:
        self._state, self._seal, self._configure = state, seal, configure

    def note_seal(self) -> None:
        """Before a command, so that the trail shows under which state of the seal it ran."""
        self._seal.is_closed()

    def allow_other_code(self) -> None:
        self._seal.require_open()
        self._seal.ran_other_code = True

    def configure(self) -> str:
        self._seal.require_open()
        return self._configure()

    def in_force(self) -> "InForce":
        """To look up products, meters and the day's entries."""
        state = self._state
        configuration = state.metering.configuration
        if not (configuration and configuration.master):
            raise Refused("no_master", "the rig has no master meter. Push a rig file with one")
        return look_up(configuration, state.archive, state.scheduler)

    def select(self, product: "str | None", meter: "str | None", source: str) -> None:
        """None leaves either as it is. A name may be in any case."""
        state, in_force = self._state, self.in_force()
        metering = state.metering
        new_product = in_force.product(str(metering.product if product is None else product))
        if not new_product:
            known = ", ".join(in_force.configuration.product_names)
            raise Refused(
                "invalid", "%r is not a product of this rig, which has: %s" % (product, known)
            )
        new_meter = in_force.meter(
            metering.meter if meter is None else str(meter), new_product["name"]
        )
        if meter is not None and not new_meter:
            raise Refused(
                "invalid", "%r is not a meter of this rig. Check it, or add it" % (meter,)
            )
        del in_force
        choices = (
            ("product", metering.product, new_product["name"]),
            ("meter", metering.meter, new_meter and new_meter["serial"]),
        )
        for key, old, new in choices:
            if old != new:
                self._state.provings.refuse_if_proving()
                state.scheduler.make_room()
                state.archive.log(
                    ("selected", {"key": key, "old": old, "new": new, "source": source})
                )
                state.memory.notes[key] = new
                state.memory.save_notes(copy=True)
        if not state.provings.session:
            state.scheduler.make_room_to_load()
            with Job():
                metering.select(new_product, new_meter)

    def reset_batch(self, source: str) -> None:
        self._state.scheduler.make_room()
        self._state.archive.reset_batch(source)

    def start_proving(self, options: "dict[str, Any]", source: str) -> None:
        """`options` may have runs, volume_l, flows, method and adjusted."""
        self._state.provings.start(options, source)

    def abort_proving(self) -> None:
        record = self._session().record
        record["ending"] = record["ending"] or "aborted"

    def readings(self, source: str) -> "Readings":
        """To enter or correct a reading, or void a run."""
        session = self._session()
        self._state.scheduler.make_room_to_load()
        with Job():
            from caudal.proving.readings import Readings

        self._state.scheduler.make_room(WHOLE_GAP_US)
        return Readings(session, self._state.archive, source)

    def entries(self, source: str) -> "Entries":
        """To enter the day's data."""
        in_force = self.in_force()
        self._state.scheduler.make_room_to_load()
        with Job():
            from caudal.operations.entries import Entries

        return Entries(self._state, in_force, source)

    def upkeep(self) -> "Upkeep":
        """For downloads, the clock and damage."""
        with Job():
            from caudal.operations.upkeep import Upkeep

        return Upkeep(self._state, self._seal)

    def _session(self) -> "Session":
        session = self._state.provings.session
        if not session:
            raise Refused("not_proving", "no proving is under way")
        return session
