"""What `caudal.` offers at the console, beside the reports of status.py."""

from caudal.loading import Job
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.operations.operations import Operations
    from caudal.state import State

_SOURCE = "console"


class Commands:
    def __init__(self, state: "State", operations: "Operations") -> None:
        self._state, self._operations = state, operations

    def _stored(self, number: "Any", key: "Any") -> "Any":
        """The operations take only the stored units."""
        text, configuration = _text(number), self._state.metering.configuration
        us_volume = configuration.rig["us_volume"] if configuration else None
        if not (text and (us_volume or " " in text)):
            return text
        self._state.scheduler.make_room_to_load()
        with Job():
            from caudal.link.typed import stored_text

        return stored_text(text, str(key), us_volume)

    def select_product(self, name: str) -> None:
        self._operations.select(str(name), None, _SOURCE)

    def select_meter(self, serial: str) -> None:
        self._operations.select(None, str(serial), _SOURCE)

    def reset_batch(self) -> None:
        self._operations.reset_batch(_SOURCE)

    def prove(
        self,
        runs: "int | None" = None,
        volume_l: "str | int | None" = None,
        flows: "int | None" = None,
        method: "str | None" = None,
        adjusted: "str | None" = None,
    ) -> None:
        options = {"runs": runs, "volume_l": volume_l, "flows": flows, "method": method}
        options["adjusted"] = adjusted
        self._operations.start_proving(options, _SOURCE)

    def enter(self, reading: str) -> None:
        session = self._state.provings.session
        reading = self._stored(reading, session and session.state()[1])
        self._operations.readings(_SOURCE).enter(reading)

    def correct(self, reading: str, key: "str | None" = None) -> None:
        session = self._state.provings.session
        reading = self._stored(reading, session and (key or session.last_read))
        self._operations.readings(_SOURCE).correct(reading, key)

    def void_run(self, reason: str, number: "int | None" = None) -> None:
        self._operations.readings(_SOURCE).void(number, reason)

    def abort(self) -> None:
        self._operations.abort_proving()

    def set_density(self, density_kg_m3: str, temperature_c: str, instrument: str) -> str:
        density_kg_m3 = self._stored(density_kg_m3, "density_kg_m3")
        temperature_c = self._stored(temperature_c, "temperature_c")
        entries = self._operations.entries(_SOURCE)
        return entries.set_density(density_kg_m3, temperature_c, instrument)

    def add_meter(
        self,
        serial: str,
        output: str,
        k_factor: "Any" = None,
        factor: "Any" = None,
        compensated: str = "no",
    ) -> None:
        k_factor = self._stored(k_factor, "k_factor")
        entries = self._operations.entries(_SOURCE)
        entries.add_meter(serial, output, k_factor, _text(factor), compensated)

    def set_detail(self, key: str, text: str, record: "int | None" = None) -> "Any":
        text = self._stored(text, key)
        return self._operations.entries(_SOURCE).set_detail(key, text, record)

    def withdraw(self, record: int, reason: str) -> None:
        self._operations.entries(_SOURCE).withdraw(record, reason)

    def in_force(self) -> "Any":
        return self._operations.entries(_SOURCE).summary()

    def logs(self) -> "Any":
        return self._operations.upkeep().logs()

    def day_files(self) -> "Any":
        return self._operations.upkeep().day_files()

    def read(self, name: str, offset: int, segment: int = 0) -> "Any":
        return self._operations.upkeep().read(name, offset, segment)

    def mark_downloaded(self, records: int, events: int) -> None:
        self._operations.upkeep().mark_downloaded(records, events)

    def configure(self) -> str:
        return self._operations.configure()

    def drop_entry(self, kind: str, name: str, product: "str | None" = None) -> None:
        of = [name] if product is None else [name, product]
        self._operations.upkeep().drop_entry(self._operations.in_force().day, kind, of)

    def set_clock(self, time: str) -> None:
        self._operations.upkeep().set_clock(time)

    def acknowledge(self) -> None:
        self._operations.upkeep().acknowledge()

    def save(self) -> None:
        self._operations.upkeep().save()


def _text(number: "Any") -> "Any":
    if isinstance(number, float):
        raise Refused("bad_reading", "put the reading in quotes, or it loses digits")
    return number if number is None else str(number)
