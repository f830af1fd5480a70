"""Putting a configuration to work: staged, checked, and then replaced whole.

The laptop writes STAGED. Renaming it to ACCEPTED commits the change. It becomes CURRENT once the
audit trail has its differences, so a power cut can neither hide a change nor log a false one.
"""

import os

from caudal import overlay
from caudal.measuring.assembly import assemble, take_over
from caudal.operations import selection_events
from caudal.refusal import Refused
from caudal.storage import checked, flash
from caudal.storage.configuration import Configuration
from caudal.storage.paths import ACCEPTED, CURRENT, MOST_BYTES, STAGED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer
    from caudal.measuring.streams import Streams
    from caudal.storage.archive import Archive


def restore(computer: "Computer") -> None:
    archive = computer.archive
    try:
        _complete_change(archive)
    except OSError:
        archive.note("configuration_refused", {"reason": "the change could not be logged"})
    expected = archive.last_configured()
    if not (expected or flash.size(CURRENT)):
        return
    try:
        configuration = _load(CURRENT)
        streams = assemble(configuration, computer)
    except (Refused, OSError) as error:
        computer.unconfigured_alarms = ("configuration_damaged",)
        archive.note("configuration_refused", {"reason": str(error.args[-1])})
        return
    if configuration.checksum != expected:
        replaced = {"old": expected, "new": configuration.checksum}
        try:
            archive.log_configured([("configuration_replaced", replaced)], configuration.checksum)
        except OSError:  # the flash is full: it waits in the queue, and measuring starts
            archive.note("configuration_replaced", replaced)
    _apply(computer, configuration, streams)


def apply_staged(computer: "Computer") -> str:
    """Its checksum; or Refused, with nothing changed."""
    try:
        configuration = _load(STAGED)
        running = computer.configuration
        # The file too must be the same: pushing again is the mend for a damaged one.
        if running and running.checksum == configuration.checksum and _document_in(CURRENT):
            computer.operations.select(*configuration.defaults(), source="push")
            return configuration.checksum
        computer.prover.refuse_if_proving()
        streams = assemble(configuration, computer)
        os.rename(STAGED, ACCEPTED)
    finally:
        flash.remove(STAGED)
    _complete_change(computer.archive)
    before = computer.product, computer.meter
    _apply(computer, configuration, streams)
    if running:
        for event in selection_events(before, configuration.defaults(), "push"):
            computer.archive.note(*event)
        computer.archive.log()
    computer.restart_interfaces()
    return configuration.checksum


def _load(path: str) -> Configuration:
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
        overlay.forget("storage.schema", "storage.rules", "storage.checks")
        overlay.forget("metrology.limits", "metrology.api2004")


def _complete_change(archive: "Archive") -> None:
    if not flash.size(ACCEPTED):
        return
    checksum = checked.line_checksum(flash.read(ACCEPTED, 0, checked.CHECKSUM_CHARS))
    if archive.last_configured() != checksum:
        changes = overlay.load("storage.changes").changes
        overlay.forget("storage.changes")
        events = [
            ("change", {"key": key, "old": old, "new": new})
            for key, old, new in changes(_document_in(CURRENT), _document_in(ACCEPTED))
        ]
        try:
            archive.log_configured(events, checksum)
        except OSError:
            flash.remove(ACCEPTED)  # or a later power-up would make a change that was refused
            raise
    os.rename(ACCEPTED, CURRENT)


def _document_in(path: str) -> "Any":
    try:
        return checked.from_line(flash.read(path))
    except ValueError:
        return {}


def _apply(computer: "Computer", configuration: Configuration, streams: "Streams") -> None:
    take_over(streams, computer)
    computer.configuration, computer.streams = configuration, streams
    # A choice made on the panel holds until the next change of configuration.
    change, product, meter = computer.memory.notes.get("selected") or (None, None, None)
    if change != computer.memory.notes.get("changes", 0):
        product, meter = configuration.defaults()
    computer.select(product, meter)
    computer.scheduler.remove("sensors")
    for task in streams.tasks:
        computer.scheduler.add("sensors", task, 2000)
