"""Naming what was edited, removed or reordered, and what does not follow from its raw data."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from caudal_host.records.documents import Saved, read_saved, record_document
from caudal_host.records.ends import End, Ends
from caudal_host.records.entries import (
    CHAINS,
    Entry,
    Table,
    event_of,
    named,
    record_of,
    span_name,
    spans,
)
from caudal_host.records.findings import Finding, spoken
from caudal_host.records.folder import (
    ENDS,
    TRAIL,
    Folder,
    number_in_name,
    read_folder,
    read_text,
    record_name,
)
from caudal_host.records.recomputing import recompute
from caudal_host.records.series import Archive, is_alike
from caudal_host.records.view_checks import view_faults
from caudal_host.words.errors import InputError
from caudal_host.words.messages import later, tr

# What the trail itself says of its own gaps.
_ADMISSIONS = {
    "events_dropped": later(
        "events came faster than the rig could write them, and some were not kept"
    ),
    "events_overwritten": later("the rig overwrote events that had not been downloaded"),
    "configuration_replaced": later("the configuration was replaced other than by `caudal push`"),
    "events_damaged": later("the rig found its audit trail damaged"),
    "records_damaged": later("the rig found its records damaged"),
}


@dataclass
class Verification:
    records: dict[int, Table] = field(default_factory=dict)  # those with an intact stored line
    entries: dict[int, Entry] = field(default_factory=dict)  # the same, as stored
    events: int = 0
    ends: Ends | None = None
    faults: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)  # worth knowing, but no failure


def verify(path: Path) -> Verification:
    """A folder of downloads, or one record's file."""
    if not path.is_dir():
        return _verify_file(path)[0]
    folder = read_folder(path)
    result = _verify_folder(folder, folder.records)
    result.faults += view_faults(folder)
    return result


def verified_archive(path: Path) -> tuple[Archive, list[int], list[Finding]]:
    """What is at hand in a folder or beside a record's file, the numbers asked for, and faults.

    Only the records that were asked for are worked out again. A file with a fault asks for none,
    since it may hold another record than its name says.
    """
    if path.is_dir():
        folder = read_folder(path)
        asked = whole = _verify_folder(folder, folder.records)
    else:
        asked, beside = _verify_file(path)
        if asked.faults or not beside:
            alone = Archive(asked.records, entries={"records": asked.entries})
            return alone, [] if asked.faults else list(asked.records), asked.faults
        folder, whole = beside
    events = {number: event_of(entry) for number, entry in folder.entries("events").items()}
    last_event = folder.ends.chains["events"].count if folder.ends else None
    if any(each.subject.startswith("event") for each in whole.faults):
        last_event = None
    faults = asked.faults + [each for each in whole.faults if each not in asked.faults]
    entries = {"records": whole.entries, "events": folder.entries("events")}
    return Archive(whole.records, events, last_event, entries), list(asked.records), faults


def _verify_file(path: Path) -> tuple[Verification, tuple[Folder, Verification] | None]:
    """Of the file; and of its folder, if it has the name that a download gave it."""
    text, in_name = read_text(path), number_in_name(path)
    if path.name == TRAIL or not (in_name or '"stored_line"' in text):
        raise InputError(
            tr(
                "{path}: not a proving record. Give a file such as {example}, which `caudal "
                "records` saves.",
                path=path,
                example=record_name(1),
            )
        )
    saved = read_saved(text, record_document)
    number = saved.entry.number if saved.entry else in_name or saved.claimed_number
    subject = f"record {number}" if number else path.name
    result = Verification()
    _check_record(subject, saved, result)
    if not in_name:
        return result, None
    folder = read_folder(path.parent)
    whole = _verify_folder(folder, [in_name])
    if (path.parent / ENDS).exists():
        # Its neighbours and the audit trail can show what the file alone cannot.
        result.faults = [each for each in whole.faults if in_name in each.records]
    return result, (folder, whole)


def _verify_folder(folder: Folder, to_recompute: Container[int]) -> Verification:
    if not folder.records and list(folder.file_faults.values()) == [tr("removed")] * 2:
        raise InputError(
            tr(
                "{path}: holds no records. Give the folder of `caudal records --out`.",
                path=folder.path,
            )
        )
    result = Verification(events=len(folder.events), ends=folder.ends)
    for number, saved in folder.records.items():
        _check_record(f"record {number}", saved, result, number in to_recompute)
    check_chains(folder, result)
    return result


def check_chains(folder: Folder, result: Verification) -> None:
    """Each entry against its file's name, its neighbours, the chains' ends and the audit trail."""
    result.faults[:0] = [Finding(*fault) for fault in folder.file_faults.items()]
    for number, saved in folder.records.items():
        if saved.entry and saved.entry.number != number:
            problem = tr(
                "reordered or renamed: {name} is record {number}",
                name=record_name(number),
                number=saved.entry.number,
            )
            result.faults.append(Finding(f"record {number}", problem))
    present = {"records": set(folder.records), "events": _check_events(folder, result)}
    for name in CHAINS:
        end, entries = folder.ends.chains[name] if folder.ends else None, folder.entries(name)
        result.faults += _broken_links(name, entries, end)
        if end:
            _check_numbers(name, present[name], end, result)
        elif entries:
            first, last = min(entries), max(entries)
            held = {first, last} | {each for each in present[name] if first < each < last}
            result.faults += [
                Finding(span_name(name, before + 1, after - 1), tr("removed"))
                for (_, before), (after, _) in pairwise(spans(held))
            ]
    _check_against_events(folder, result)


def _check_record(
    subject: str, saved: Saved, result: Verification, recomputes: bool = True
) -> None:
    faults = saved.faults
    if saved.entry:
        record = result.records[saved.entry.number] = record_of(saved.entry)
        result.entries[saved.entry.number] = saved.entry
        faults = faults + (recompute(record) if recomputes else [])
    result.faults += [Finding(subject, fault) for fault in faults]


def _check_events(folder: Folder, result: Verification) -> set[int]:
    """The numbers that have a line, intact or not."""
    present: set[int] = set()
    last = 0
    for line, saved in folder.events.items():
        number = saved.entry.number if saved.entry else saved.claimed_number or last + 1
        faults = list(saved.faults)
        if number in present:
            faults.append(tr("repeated"))
        elif number < last:
            faults.append(tr("reordered: it stands after event {last}", last=last))
        result.faults += [
            Finding(f"event {number}", tr("{fault} (line {line})", fault=each, line=line))
            for each in faults
        ]
        present.add(number)
        last = number
    return present


def _broken_links(name: str, entries: dict[int, Entry], end: End | None) -> Iterator[Finding]:
    noun = CHAINS[name]
    for number, entry in entries.items():
        following = entries.get(number + 1)
        if following and following.previous != entry.checksum:
            problem = tr(
                "{following} does not continue from it: one of them was rewritten",
                following=spoken(f"{noun} {number + 1}"),
            )
            yield Finding(f"{noun} {number}", problem)
        if end and number == end.count and entry.checksum != end.checksum:
            yield Finding(
                f"{noun} {number}", tr("rewritten: the rig's chain ended on another checksum")
            )


def _check_numbers(name: str, present: set[int], end: End, result: Verification) -> None:
    dropped = set(range(1, end.count + 1)) - end.saved - end.lost - present
    for findings, numbers, problem in (
        (result.faults, end.saved - present, tr("removed")),
        (result.faults, end.lost - present, tr("damaged or missing on the rig when it was read")),
        (
            result.faults,
            present - end.saved,
            tr("added, or saved by a download that was cut short"),
        ),
        (result.notes, dropped, tr("no longer on the rig when this folder was filled")),
    ):
        findings.extend(Finding(each, problem) for each in named(name, numbers))


def _check_against_events(folder: Folder, result: Verification) -> None:
    events = {number: event_of(entry) for number, entry in folder.entries("events").items()}
    last_record = folder.ends.chains["records"].count if folder.ends else None
    filed = set()
    for number, event in events.items():
        kind, details = event["event"], event["details"]
        if admission := _ADMISSIONS.get(str(details.get("name")) if kind == "alarm" else kind):
            result.notes.append(Finding(f"event {number}", tr(admission)))
        if kind != "proving" or type(which := details.get("number")) is not int:
            continue
        filed.add(which)
        record = result.records.get(which)
        if record and record["checksum"] != details.get("checksum"):
            problem = tr("rewritten: event {number} gives it another checksum", number=number)
            result.faults.append(Finding(f"record {which}", problem))
        elif which not in folder.records and (last_record is None or which > last_record):
            problem = tr("removed: event {number} says that it was filed", number=number)
            result.faults.append(Finding(f"record {which}", problem))
    for number, record in result.records.items():
        start = events.get(record["event"])
        if start and start["event"] != "proving_started":
            problem = tr(
                "it names event {event} as its start, which is no such thing", event=record["event"]
            )
            result.faults.append(Finding(f"record {number}", problem))
        elif start and number not in filed:
            _explain_unfiled(number, record["event"], events, result)
    result.faults += _broken_series(result.records)


def _broken_series(records: dict[int, Table]) -> Iterator[Finding]:
    for number, record in records.items():
        found = records.get(record.get("follows") or 0)
        if found and not is_alike(found, record):
            problem = tr(
                "it follows record {number}, which is of another meter or product",
                number=found["number"],
            )
            yield Finding(f"record {number}", problem)


def _explain_unfiled(
    number: int, start: int, events: dict[int, Table], result: Verification
) -> None:
    """The rig writes the record and then its event, and the power may fail between the two."""
    for after in range(start + 1, max(events) + 2):
        event = events.get(after)
        if not event and after <= max(events):
            return  # a gap in the trail, which is named already
        if not event or event["event"] == "proving_started":
            break
        if event["event"] in ("power_up", "software_fault"):
            note = tr(
                "no event of its filing, which event {number} ({event}) may explain",
                number=after,
                event=event["event"],
            )
            result.notes.append(Finding(f"record {number}", note))
            return
    result.faults.append(
        Finding(f"record {number}", tr("the audit trail has no event of its filing"))
    )
