"""A stored configuration: one line of settings, and after it a sorted line for each of [meters].

The first line's `meters` is the checksum of the rest. Format 1 has the meters themselves there.
"""

from hashlib import sha256

from caudal.loading import Job
from caudal.refusal import Refused
from caudal.storage import checked, flash
from caudal.storage.configuration import Configuration
from caudal.storage.paths import MOST_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.scheduler import Scheduler

    Table = dict[str, Any]


def load(path: str, most_filter_us: float, scheduler: "Scheduler") -> Configuration:
    """Checked whole, or Refused. The laptop has checked each line of [meters]."""
    try:
        line = flash.first_line(path)
        if not 0 < len(line) <= MOST_BYTES:
            raise ValueError("it is missing, empty or over %d bytes" % MOST_BYTES)
        checksum, meters_at = checked.line_checksum(line), len(line) + 1
        document = checked.from_line(line)
        del line
        listed = document.get("meters") if isinstance(document, dict) else None
        if isinstance(listed, str):
            del document["meters"]
        with Job():
            document = _checked(document, scheduler)
        configuration = _configuration_of(document, checksum, meters_at)
        digest = sha256()
        for line in flash.lines(path, meters_at):
            scheduler.pause()
            digest.update(line + b"\n")
            if b'"filter_us"' in line:
                _check_filter(checked.from_line(line), most_filter_us)
        if checked.checksum_of(digest) != (
            listed if isinstance(listed, str) else checked.checksum()
        ):
            raise ValueError("its meters do not match their checksum")
    except ValueError as error:
        raise Refused("invalid", "%s: %s" % (path, error))
    for line in configuration.inline_meters.splitlines():
        _check_filter(checked.from_line(line), most_filter_us)
    for section in (configuration.master, configuration.meter):
        if section:
            _check_filter([section["serial"], section], most_filter_us)
    return configuration


def _checked(document: "Any", scheduler: "Scheduler") -> "Table":
    """As `validate` does it, with only one part's code in the heap at a time."""
    scheduler.make_room_to_load()
    from caudal.storage.checks import ConfigurationError

    try:
        result = _checked_sections(document, scheduler)
        scheduler.make_room_to_load()
        from caudal.storage.schema.together import settle

        with Job() as job:
            for _ in settle(result):
                job.drop()
                scheduler.make_room_to_load()
    except ConfigurationError as error:
        keys, problem = error.args[:2]
        raise Refused("invalid", "%s: %s" % (".".join(map(str, keys)), problem))
    return result


def _checked_sections(document: "Any", scheduler: "Scheduler") -> "Table":
    from caudal.storage.schema import checked_sections, sections

    result: "Table" = {}
    with Job() as job:
        for name, kind in sections(document).items():
            scheduler.make_room()
            result.update(checked_sections({name: kind}, document))
            if document.pop(name, None):
                job.drop()
    return result


def _configuration_of(document: "Table", checksum: str, meters_at: int) -> Configuration:
    configuration = Configuration(document, checksum, meters_at)
    if document["meters"]:
        from caudal.storage.in_force import meter_lines

        configuration.inline_meters = meter_lines(document["meters"])
    return configuration


def _check_filter(entry: "list[Any]", most_us: float) -> None:
    if float(entry[1].get("filter_us", 0)) > most_us:
        problem = "filter_us of %s: this board filters %g us at most. Debounce in the wiring"
        raise Refused("invalid", problem % (entry[0], most_us))


def document_in(path: str) -> "Table":
    """Its first line, unchecked by the schema. Empty if it is damaged."""
    try:
        document: "Table" = checked.from_line(flash.first_line(path))
    except ValueError:
        return {}
    return document


def meters_in(path: str, listed: "Table | str | None") -> "Iterator[Any]":
    """Each serial and its table, in order. `listed` is the first line's `meters`."""
    from caudal.storage.sorted_lines import order

    if isinstance(listed, dict):
        yield from sorted(listed.items(), key=lambda entry: order(entry[0]))
    elif listed:
        for line in flash.lines(path, len(flash.first_line(path)) + 1):
            if checked.is_intact(line):
                yield checked.from_line(line)
