"""The records and events of one series, as files that a certificate can carry.

The rest of the trail is left out, since it is about other customers' meters.
"""

import json

from caudal_host.records.documents import (
    event_document,
    read_saved,
    record_document,
    record_text,
    trail_text,
)
from caudal_host.records.entries import Table, event_of, record_of
from caudal_host.records.findings import Finding
from caudal_host.records.folder import TRAIL, record_name
from caudal_host.records.recomputing import recompute
from caudal_host.records.series import Archive, Series
from caudal_host.words.messages import tr

_CONTENTS = "extract.json"


def extract(series: Series) -> dict[str, bytes]:
    entries, named = series.archive.entries, series.named_numbers
    numbers = sorted(named & set(series.archive.records))
    starts = {record["event"] for record in series.records}
    shown = {event["number"] for event in series.entries + series.absent_as_left} | starts
    events = [
        entries["events"][event["number"]]
        for event in series.events
        if event["number"] in shown or _is_about(event, named)
    ]
    contents = {"last": series.numbers[-1], "records": numbers, "trail_end": series.trail_end}
    texts = {record_name(number): record_text(entries["records"][number]) for number in numbers}
    texts |= {TRAIL: trail_text(events), _CONTENTS: json.dumps(contents)}
    return {name: text.encode() for name, text in texts.items()}


def read_extract(files: dict[str, bytes]) -> tuple[Series | None, list[Finding]]:
    """Each entry is held against its checksum, and the series' records are worked out again."""
    contents, faults = json.loads(files[_CONTENTS]), []
    records, events = {}, {}
    for number in contents["records"]:
        saved = read_saved(files[record_name(number)].decode(), record_document)
        faults += [Finding(f"record {number}", fault) for fault in saved.faults]
        if saved.entry:
            records[saved.entry.number] = record_of(saved.entry)
    for line in filter(None, files[TRAIL].decode().split("\n")[1:]):
        saved = read_saved(line, event_document)
        faults += [Finding(f"event {saved.claimed_number or 0}", fault) for fault in saved.faults]
        if saved.entry:
            events[saved.entry.number] = event_of(saved.entry)
    if faults:
        return None, faults
    series = Archive(records, events, extracted_to=contents["trail_end"]).series_of(
        contents["last"]
    )
    filed = {
        event["details"]["number"]: event["details"]["checksum"]
        for event in series.events
        if event["event"] == "proving"
    }
    for record in series.records:
        problems = recompute(record)
        if filed.get(record["number"], record["checksum"]) != record["checksum"]:
            problems.append(tr("rewritten: the audit trail gives it another checksum"))
        faults += [Finding(f"record {record['number']}", problem) for problem in problems]
    return series, faults


def _is_about(event: Table, numbers: set[int]) -> bool:
    kind, details = event["event"], event["details"]
    if kind == "withdrawn":
        return int(details["of"][0]) in numbers
    return (
        kind in ("proving", "addition") and details.get("record", details.get("number")) in numbers
    )
