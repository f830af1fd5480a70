"""Adding a rig's records and events to a folder. Nothing that is there is lost on the way."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from caudal.storage import checked
from caudal_host.device.link import Link
from caudal_host.files.text import reason_of, write_file
from caudal_host.records import views
from caudal_host.records.documents import record_text, trail_text
from caudal_host.records.ends import End, Ends, ends_text
from caudal_host.records.entries import CHAINS, MALFORMED, Entry, Table, named, record_of
from caudal_host.records.findings import spoken
from caudal_host.records.folder import (
    ENDS,
    PROVINGS,
    TRAIL,
    Folder,
    read_folder,
    read_text,
    record_name,
)
from caudal_host.records.from_rig import RigChain, read_chains
from caudal_host.tables.writer import laptop_mark
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_KEPT = "kept"


@dataclass
class Download:
    folder: Path
    records: list[Path] = field(default_factory=list)  # all in the folder, oldest first
    new_records: list[int] = field(default_factory=list)
    events: int = 0
    new_events: int = 0
    tables: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)  # what the rig should have had, and has not


def download(
    link: Link, folder: Path, decimal_mark: str | None = None, only_new: bool = False
) -> Download:
    """`decimal_mark` is for the CSV files: by default the folder's, or else the laptop's.

    `only_new` is quick on a full rig, but does not see damage there to what is saved already.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(tr("{folder}: this is a file. Give a folder.", folder=folder))
    before, identity = read_folder(folder), link.call("identity")
    _refuse_another_rig(before, identity)
    chains = read_chains(link, _whole_up_to(before) if only_new else None)
    for name, chain in chains.items():
        _refuse_another_chain(before, name, chain)
    result = Download(folder)
    entries = {name: before.entries(name) | chain.entries for name, chain in chains.items()}
    _save_records(before, chains["records"], result)
    _save_events(before, entries["events"], result)
    ends = {
        name: _account_for(before, name, chain, set(entries[name]), result)
        for name, chain in chains.items()
    }
    if before.file_faults.get(ENDS):
        _keep(folder / ENDS, result)
    _write(folder / ENDS, ends_text(Ends(identity["id"], identity["name"] or "", ends)))
    _save_views(before, entries, decimal_mark, result)
    link.call("mark_downloaded", chains["records"].count, chains["events"].count)
    paths = (folder / record_name(number) for number in sorted(entries["records"]))
    result.records = [path for path in paths if path.exists()]
    return result


def _whole_up_to(folder: Folder) -> dict[str, int]:
    """The last number of each chain of which the folder has lost nothing."""
    ends = folder.ends.chains if folder.ends else {}
    return {name: end.count for name, end in ends.items() if end.saved <= set(folder.entries(name))}


def _plural(chain: str) -> str:
    return tr("records") if chain == "records" else tr("events")


def _refuse_another_rig(folder: Folder, identity: Table) -> None:
    rigs = [record_of(entry)["rig"] for entry in folder.entries("records").values()]
    if folder.ends:
        rigs = [{"id": folder.ends.rig_id, "name": folder.ends.rig_name}]
    for rig in rigs:
        if rig["id"] != identity["id"]:
            raise InputError(
                tr(
                    "{path}: holds the records of '{other}' (board {other_id}), but this is "
                    "'{name}' (board {id}). Give it its own folder.",
                    path=folder.path,
                    other=rig["name"],
                    other_id=rig["id"],
                    name=identity["name"],
                    id=identity["id"],
                )
            )


def _refuse_another_chain(folder: Folder, name: str, chain: RigChain) -> None:
    saved = folder.entries(name)
    if folder.ends:
        last, checksum = folder.ends.chains[name].count, folder.ends.chains[name].checksum
    elif saved:
        last, checksum = max(saved), saved[max(saved)].checksum
    else:
        return
    on_rig = {entry.number - 1: entry.previous for entry in chain.entries.values()}
    on_rig |= {entry.number: entry.checksum for entry in chain.entries.values()}
    on_rig[chain.count] = chain.checksum
    if chain.count < last:
        difference = tr(
            "its {name} end at {count}, and the folder's at {last}",
            name=_plural(name),
            count=chain.count,
            last=last,
        )
    elif on_rig.get(last, checksum) != checksum:
        difference = tr(
            "its {subject} is not the folder's", subject=spoken(f"{CHAINS[name]} {last}")
        )
    else:
        return
    raise InputError(
        tr(
            "{path}: the rig does not continue this folder: {difference}. The rig was erased or "
            "replaced, or one of the two was altered. Keep this folder, and download to a new "
            "one.",
            path=folder.path,
            difference=difference,
        )
    )


def _save_records(before: Folder, chain: RigChain, result: Download) -> None:
    for number, entry in sorted(chain.entries.items()):
        path, saved = before.path / record_name(number), before.records.get(number)
        if saved and saved.entry == entry and not saved.faults:
            continue
        try:
            text = record_text(entry)
        except MALFORMED:
            raise InputError(
                tr(
                    "the rig's record {number} has a layout that is unknown here. Upgrade Caudal.",
                    number=number,
                )
            ) from None
        if saved:
            _keep(path, result)
        elif before.ends and number in before.ends.chains["records"].saved:
            result.notes.append(tr("{name} had been removed, and is restored.", name=path.name))
        else:
            result.new_records.append(number)
        _write(path, text)


def _save_events(before: Folder, events: dict[int, Entry], result: Download) -> None:
    ordered = [events[number] for number in sorted(events)]
    try:
        text = trail_text(ordered)
    except MALFORMED:
        raise InputError(
            tr("one of the rig's events has a layout that is unknown here. Upgrade Caudal.")
        ) from None
    held = list(before.events.values())
    is_start = [each.entry for each in held] == ordered[: len(held)]
    if TRAIL in before.file_faults or not is_start or any(each.faults for each in held):
        _keep(before.path / TRAIL, result)
    _write(before.path / TRAIL, text)
    result.events, result.new_events = len(events), len(events) - len(before.entries("events"))


def _account_for(
    before: Folder, name: str, chain: RigChain, held: set[int], result: Download
) -> End:
    """Saves damaged segments as they are, and says what the folder will lack."""
    old = before.ends.chains[name] if before.ends else End(0, "", set(), set())
    saved = old.saved | {number for number in held if number <= chain.count}
    for segment, content in chain.damaged_segments.items():
        tag = checked.checksum(content)[: checked.SHORT_CHARS]
        path = before.path / _KEPT / f"damaged-{name}-{segment}-{tag}.txt"
        _write(path, content)
        result.notes.append(
            tr(
                "Part of the rig's {name} is damaged. Its bytes are in {path}.",
                name=_plural(name),
                path=path,
            )
        )
    result.damage += [
        tr("{subject}: damaged or missing on the rig", subject=spoken(each))
        for each in named(name, chain.lost - saved)
    ]
    dropped = set(range(old.count + 1, chain.first)) - saved
    result.notes += [
        tr("The rig no longer holds {subject}.", subject=spoken(each))
        for each in named(name, dropped)
    ]
    return End(chain.count, chain.checksum, saved, (old.lost | chain.lost) - saved)


def _save_views(
    before: Folder, entries: dict[str, dict[int, Entry]], mark: str | None, result: Download
) -> None:
    provings = result.folder / PROVINGS
    if not mark:
        mark = views.mark_of(read_text(provings)) if provings.exists() else laptop_mark()
    records, events = entries["records"].values(), entries["events"].values()
    by_mark = {each: views.rows_by_file(records, events, each) for each in ".,"}
    # A withdrawal or an addition changes a row, and the row that it replaces was ours too.
    held = before.entries("records").values(), before.entries("events").values()
    versions = [*by_mark.values(), *(views.rows_by_file(*held, each) for each in ".,")]
    for name, rows in by_mark[mark].items():
        path = result.folder / name
        if path.exists():
            found = views.from_text(name, read_text(path))
            layouts = (
                views.in_columns_of(found, name, each[name]) for each in versions if name in each
            )
            ours = {tuple(row.cells) for layout in layouts for row in layout}
            if not ours.issuperset(map(tuple, found)):
                _keep(path, result)
        _write(path, views.to_text(name, rows, mark))
        result.tables.append(path)


def _keep(path: Path, result: Download) -> None:
    """Copy aside a file that is about to be replaced, if it is there."""
    if path.exists():
        names = (path.parent / _KEPT / f"{path.stem}.{n}{path.suffix}" for n in count(1))
        copy = next(name for name in names if not name.exists())
        _write(copy, path.read_bytes())
        result.notes.append(
            tr(
                "{name} had been changed. It is renewed; yours is now {copy}.",
                name=path.name,
                copy=copy,
            )
        )


def _write(path: Path, content: str | bytes) -> None:
    """Through to the disk, since the rig may drop its copy once it is told."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.is_file() and path.read_bytes() == data:
            return  # it may be open in Excel, which would forbid the writing
        write_file(path, data)
    except OSError as error:
        raise InputError(
            tr(
                "{path}: cannot be saved: {reason}. Try again.",
                path=path,
                reason=reason_of(error),
            )
        ) from None
    with suppress(OSError):  # Windows cannot open a folder, and has no need to
        descriptor = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
