"""The files that are made from the entries, for people and spreadsheets to read."""

import csv
import io
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from caudal_host.records import proving_rows
from caudal_host.records.afterwards import additions, withdrawals
from caudal_host.records.documents import record_document
from caudal_host.records.entries import MALFORMED, Entry, Table, event_of
from caudal_host.records.findings import Finding
from caudal_host.records.folder import FLOWS, HISTORY, PROVINGS, TRAIL_IN_WORDS
from caudal_host.tables.writer import DELIMITERS, cell, csv_text
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

# What the rig notes beside an entry of the day, to know how long it holds.
_CIRCUMSTANCES = ("date", "time", "meter", "record", "over")
# As version 0.1.0 wrote them, for the files that have gained columns since.
_EARLIER_HEADINGS = {
    PROVINGS: proving_rows.PROVING_HEADINGS_1,
    HISTORY: proving_rows.HISTORY_HEADINGS_1,
}
_HEADINGS = {
    PROVINGS: proving_rows.PROVING_HEADINGS,
    FLOWS: proving_rows.FLOW_HEADINGS,
    HISTORY: proving_rows.HISTORY_HEADINGS,
}


@dataclass(frozen=True)
class Row:
    """`subject` is the record or event that it shows."""

    subject: str
    cells: list[str]


class Unshowable(InputError):
    """A record's checksum is right, and yet it lacks what every record has."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(str(finding))
        self.finding = finding


def rows_by_file(
    records: Iterable[Entry], events: Iterable[Entry], mark: str
) -> dict[str, list[Row]]:
    """The headings come first. There is a history only when a tank proving has a good run."""
    files = {name: [Row("the headings", each.split(","))] for name, each in _HEADINGS.items()}
    trail = [event_of(entry) for entry in sorted(events, key=lambda entry: entry.number)]
    withdrawn, has_history = withdrawals(trail), False
    for entry in sorted(records, key=lambda entry: entry.number):
        subject, withdrawal = f"record {entry.number}", withdrawn.get(entry.number)
        try:
            record = record_document(entry)
            history = proving_rows.history_rows(record)
            has_history = has_history or bool(history)
            for name, rows in {
                PROVINGS: [
                    proving_rows.proving_row(record, withdrawal, additions(trail, entry.number))
                ],
                FLOWS: proving_rows.flow_rows(record, bool(withdrawal)),
                HISTORY: [] if withdrawal else history,
            }.items():
                keys = files[name][0].cells
                files[name] += [Row(subject, [_cell(r.get(k), mark) for k in keys]) for r in rows]
        except MALFORMED as error:
            raise Unshowable(Finding(subject, tr("it holds figures that no rig gives"))) from error
    if not has_history:
        del files[HISTORY]
    heading = Row("the headings", [_trail_line("number", "time", "event", "details")])
    lines = [Row(f"event {event['number']}", [_in_words(event)]) for event in trail]
    return files | {TRAIL_IN_WORDS: [heading, *lines]}


def in_columns_of(found: list[list[str]], name: str, rows: list[Row]) -> list[Row]:
    """The rows as an earlier version wrote them, if the file that was found has its headings."""
    if name not in _EARLIER_HEADINGS or found[:1] != [_EARLIER_HEADINGS[name].split(",")]:
        return rows
    places = [rows[0].cells.index(heading) for heading in found[0]]
    return [Row(row.subject, [row.cells[place] for place in places]) for row in rows]


def to_text(name: str, rows: list[Row], mark: str) -> str:
    if name == TRAIL_IN_WORDS:
        return "".join(row.cells[0] + "\n" for row in rows)
    return csv_text((row.cells for row in rows), mark)


def from_text(name: str, text: str) -> list[list[str]]:
    lines = [[line.rstrip()] for line in text.split("\n") if line.strip()]
    if name != TRAIL_IN_WORDS:
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(text), delimiter=DELIMITERS[mark_of(text)])
            return [row for row in rows if any(row)]
    return lines


def mark_of(text: str) -> str:
    return "," if ";" in text.lstrip().partition("\n")[0] else "."


def _cell(value: Any, mark: str) -> str:
    if isinstance(value, list):  # a table of factors, in which no flow means any flow
        points = ((_cell(flow or None, mark), _cell(factor, mark)) for flow, factor in value)
        return " | ".join(f"{factor} at {flow}" if flow else factor for flow, factor in points)
    return cell(value, mark)


def _in_words(event: Table) -> str:
    def plain(value: Any) -> str:
        if isinstance(value, str) and value.isprintable():
            return value
        return "(none)" if value is None else json.dumps(value, ensure_ascii=False, sort_keys=True)

    details, parts = dict(event["details"]), []
    if event["event"] == "run_amended":
        details = {key: value for key, value in details.items() if value and key != "time"}
    elif "of" in details and isinstance(details["new"], dict):
        new = {key: value for key, value in details["new"].items() if key not in _CIRCUMSTANCES}
        details["new"] = new.popitem()[1] if len(new) == 1 else new
    if "old" in details and "new" in details:
        names = [details.pop("key")] if "key" in details else details.pop("of", [])
        key = "".join(f"{plain(name)}: " for name in names)
        parts.append(f"{key}{plain(details.pop('old'))} -> {plain(details.pop('new'))}")
    parts += [f"{key}: {plain(value)}" for key, value in sorted(details.items())]
    time = str(event["time"] or "(no clock)").replace("T", " ")
    return _trail_line(event["number"], time, event["event"].replace("_", " "), ", ".join(parts))


def _trail_line(number: object, time: str, event: str, details: str) -> str:
    return f"{number:>6}  {time:<19}  {event:<16}  {details}".rstrip()
