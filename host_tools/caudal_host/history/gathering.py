"""From folders of records, and spreadsheets of older provings, to one list with no repeats."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from caudal_host.history.provings import Proving, proving_of
from caudal_host.history.sheet import read_provings
from caudal_host.records.entries import MALFORMED, Table
from caudal_host.records.findings import Finding
from caudal_host.records.folder import ENDS, FIXED_NAMES, TRAIL
from caudal_host.records.skimming import Skimmed, skim
from caudal_host.tables import ReadOptions
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_DEEPEST = 4  # levels of folders, as for a year, a customer and a rig


@dataclass(frozen=True)
class Fault:
    """Something wrong with a folder. `left_out` is the proving that it cost, if that is known."""

    folder: Path
    finding: Finding
    left_out: Proving | None = None


@dataclass
class Gathered:
    provings: list[Proving] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    us_volume: str | None = None  # the units of the last rig that was read


def gather(paths: Iterable[Path], options: ReadOptions | None = None) -> Gathered:
    """Each path is a rig's folder, a folder of such folders, or a spreadsheet."""
    gathered = Gathered()
    distinct = list({path.resolve(): path for path in paths}.values())
    folders = {each.resolve(): each for path in distinct if path.is_dir() for each in _rigs(path)}
    _add_records(list(folders.values()), gathered)
    for path in distinct:
        if not path.is_dir():
            _add_sheet(path, options or ReadOptions(), gathered)
    return gathered


def _is_rigs(folder: Path) -> bool:
    marks = (ENDS, TRAIL, "proving-*.json")
    return folder.is_dir() and any(next(folder.glob(mark), None) for mark in marks)


def _rigs(path: Path) -> list[Path]:
    if not (found := _rigs_under(path, _DEEPEST)):
        raise InputError(
            tr("{path}: holds no records. Give the folder of `caudal records --out`.", path=path)
        )
    return found


def _rigs_under(folder: Path, depth: int) -> list[Path]:
    if _is_rigs(folder):
        return [folder]
    inner = sorted(folder.glob("[!.]*")) if depth and folder.is_dir() else []
    return [found for each in inner for found in _rigs_under(each, depth - 1)]


def _add_records(folders: list[Path], gathered: Gathered) -> None:
    """A record is known by its checksum, so that copies of a folder count once."""
    read = [_read_folder(folder, gathered) for folder in folders]
    by_checksum: dict[str, Proving] = {}
    for skimmed, provings in read:
        for number, proving in provings.items():
            by_checksum.setdefault(proving.checksum, proving)
            for reason in _withdrawals(number, skimmed, [each for each, _ in read]):
                by_checksum[proving.checksum] = replace(proving, withdrawal=reason)
    gathered.provings += by_checksum.values()
    if repeats := sum(len(provings) for _, provings in read) - len(by_checksum):
        note = tr("Records that are in more than one folder, counted once: {count}.", count=repeats)
        gathered.notes.append(note)
    gathered.faults = [
        replace(fault, left_out=None)
        if fault.left_out and fault.left_out.checksum in by_checksum
        else fault
        for fault in gathered.faults
    ]


def _withdrawals(number: int, home: Skimmed, folders: list[Skimmed]) -> Iterator[str]:
    """A later folder of the same rig may tell of it, though the rig had dropped the record."""
    own = home.outlines[number]
    for folder in folders:
        if number in folder.withdrawn:
            theirs = folder.outlines.get(number)
            is_same_rig = folder.rig_id == own["rig"]["id"]
            if theirs["checksum"] == own["checksum"] if theirs else is_same_rig:
                yield folder.withdrawn[number]["reason"]


def _read_folder(folder: Path, gathered: Gathered) -> tuple[Skimmed, dict[int, Proving]]:
    """With the rack provings that no fault touches. A master's calibration is none."""
    provings: dict[int, Proving] = {}
    findings, source = [], str(folder)

    def take(record: Table) -> None:
        try:
            if record["meter"]:
                provings[record["number"]] = proving_of(record, source)
                gathered.us_volume = record["rig"].get("us_volume")
        except MALFORMED:
            problem = tr("it holds figures that no rig gives")
            findings.append(Finding(f"record {record['number']}", problem))

    skimmed = skim(folder, take)
    faults = [
        fault for each in skimmed.faults + findings for fault in _faults(folder, each, provings)
    ]
    gathered.faults += faults
    doubted = {fault.left_out.number for fault in faults if fault.left_out}
    return skimmed, {number: each for number, each in provings.items() if number not in doubted}


def _faults(folder: Path, finding: Finding, provings: dict[int, Proving]) -> list[Fault]:
    """One for each proving that the finding costs."""
    named = finding.records
    return [
        Fault(folder, replace(finding, subject=f"record {number}"), provings[number])
        for number in sorted(provings)
        if number in named
    ] or [Fault(folder, finding)]


def _add_sheet(path: Path, options: ReadOptions, gathered: Gathered) -> None:
    if path.exists() and (path.suffix == ".json" or path.name in FIXED_NAMES):
        raise InputError(tr("{path}: is part of a rig's folder. Give the whole folder.", path=path))

    def visit(proving: Proving) -> tuple[object, ...]:
        names = proving.serial.casefold(), proving.product.casefold()
        return *names, proving.when.date(), proving.is_simulated

    known = set(map(visit, gathered.provings))
    provings, notes = read_provings(path, options)
    new = [proving for proving in provings if visit(proving) not in known]
    gathered.provings += new
    gathered.notes += notes
    if len(new) < len(provings):
        gathered.notes.append(
            tr(
                "{path}: provings left out because their meter, product and day are known "
                "already: {count}.",
                path=path,
                count=len(provings) - len(new),
            )
        )
