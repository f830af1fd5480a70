"""Replacing the configuration whole.

The laptop writes STAGED. Renaming it to ACCEPTED commits the change. It becomes CURRENT once the
audit trail has its differences, so a power cut can neither hide a change nor log a false one.
"""

import os

from caudal.configuring.reading import load
from caudal.loading import Job
from caudal.refusal import Refused
from caudal.storage import checked, flash
from caudal.storage.lookup import look_up
from caudal.storage.paths import ACCEPTED, CURRENT, STAGED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.hardware import Hardware
    from caudal.measuring.metering import Streams
    from caudal.state import State
    from caudal.storage.configuration import Configuration

    Events = list[tuple[str, dict[str, Any]]]

# The keys that say what is selected, until the operator chooses otherwise.
_DEFAULTS = {"rig.product": "product", "meter.serial": "meter"}


class Staging:
    def __init__(self, state: "State", hardware: "Hardware") -> None:
        self._state, self._hardware = state, hardware
        self._pause = state.scheduler.pause

    def restore(self) -> None:
        """At power-up."""
        archive = self._state.archive
        try:
            if flash.size(ACCEPTED):
                self._complete_change(self._changes_in(ACCEPTED))
        except OSError:
            archive.note("configuration_refused", {"reason": "the change could not be logged"})
        expected = archive.last_configured()
        if not (expected or flash.size(CURRENT)):
            return
        try:
            streams = self._assemble(self._load(CURRENT))
        except (Refused, OSError) as error:
            self._state.metering.why_unconfigured = "configuration_damaged"
            archive.note("configuration_refused", {"reason": str(error.args[-1])})
            return
        checksum = streams.configuration.checksum
        if checksum != expected:
            replaced = {"old": expected, "new": checksum}
            try:
                archive.log_configured([("configuration_replaced", replaced)], checksum)
            except OSError:  # the flash is full: it waits in the queue, and measuring starts
                archive.note("configuration_replaced", replaced)
        self._apply(streams)

    def apply_staged(self) -> str:
        """Its checksum; or Refused, with nothing changed."""
        state = self._state
        metering, running = state.metering, state.metering.configuration
        try:
            # The file too must be the same: pushing again is the mend for a damaged one.
            if running and running.checksum == _checksum_in(STAGED) and self._is_stored(STAGED):
                return running.checksum
            state.provings.refuse_if_proving()
            configuration = self._load(STAGED)
            # Before assembling, or the heap would hold two documents and two sets of streams.
            events = self._changes_in(STAGED)
            streams = self._assemble(configuration)
            os.rename(STAGED, ACCEPTED)
        finally:
            flash.remove(STAGED)
        self._complete_change(events)
        before = metering.product, metering.meter
        self._apply(streams)
        for key, old, new in zip(("product", "meter"), before, (metering.product, metering.meter)):
            if running and old != new:
                state.archive.note(
                    "selected", {"key": key, "old": old, "new": new, "source": "push"}
                )
        state.archive.log()
        return configuration.checksum

    def _is_stored(self, path: str) -> bool:
        for offset in range(0, max(flash.size(path), flash.size(CURRENT)), flash.CHUNK_BYTES):
            self._pause()
            pieces = [flash.read(each, offset, flash.CHUNK_BYTES) for each in (path, CURRENT)]
            if pieces[0] != pieces[1]:
                return False
        return True

    def _load(self, path: str) -> "Configuration":
        return load(path, self._hardware.counters["master"].most_filter_us, self._state.scheduler)

    def _assemble(self, configuration: "Configuration") -> "Streams":
        self._state.scheduler.make_room_to_load()
        from caudal.configuring.assembly import assemble

        return assemble(configuration, self._hardware, self._state.metering)

    def _changes_in(self, path: str) -> "Events":
        self._state.scheduler.make_room_to_load()
        with Job():
            from caudal.configuring.differences import change_events

            return change_events(path, self._pause)

    def _complete_change(self, events: "Events") -> None:
        archive, notes = self._state.archive, self._state.memory.notes
        checksum = _checksum_in(ACCEPTED)
        if archive.last_configured() != checksum:
            try:
                archive.log_configured(events, checksum)
            except OSError:
                flash.remove(ACCEPTED)  # or a later power-up would make a change that was refused
                raise
        # A file that names another product or meter than it did means it to be selected.
        for _, change in events:
            if notes.pop(_DEFAULTS.get(change["key"], ""), None):
                archive.memory.save_notes(copy=True)
        os.rename(ACCEPTED, CURRENT)

    def _apply(self, streams: "Streams") -> None:
        from caudal.configuring.assembly import take_over

        state, configuration = self._state, streams.configuration
        notes, product, meter = state.memory.notes, None, None
        if configuration.master:
            in_force = look_up(configuration, state.archive, state.scheduler)
            chosen = in_force.product(notes.get("product"))
            product = chosen or in_force.product(configuration.rig["product"])
            assert product
            meter = in_force.meter(notes.get("meter"), product["name"])
            if (notes.get("product") and not chosen) or (notes.get("meter") and not meter):
                notes["product"], notes["meter"] = (
                    chosen and chosen["name"],
                    meter and meter["serial"],
                )
                state.memory.save_notes(copy=True)
            if configuration.meter and not meter:
                meter = in_force.meter(configuration.meter["serial"], product["name"])
            del in_force
        self._follow_base(configuration.base)
        take_over(streams, state.metering, not state.scheduler.cycles)
        state.metering.select(product, meter)

    def _follow_base(self, base: str) -> None:
        """Litres at two bases cannot be added. The note lets a power-up finish a cut push."""
        state, memory = self._state, self._state.memory
        if memory.notes.get("base", base) != base:
            try:
                state.archive.reset_batch("push")
            except OSError:  # the flash is full, and the configuration has changed all the same
                memory.reset_batch()
        if memory.notes.get("base") != base:
            memory.notes["base"] = base
            memory.save_notes()


def _checksum_in(path: str) -> str:
    head = flash.read(path, 0, checked.CHECKSUM_CHARS)
    return checked.line_checksum(head) if max(head or b"0") < 128 else ""
