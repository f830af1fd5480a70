"""Writing certificates as HTML, from records that verify. What they say is in `proving`."""

from dataclasses import dataclass
from pathlib import Path

from caudal_host.records.findings import Finding
from caudal_host.records.folder import FIXED_NAMES, number_in_name
from caudal_host.records.recomputing import recompute
from caudal_host.records.series import Series
from caudal_host.records.verifying import verified_archive
from caudal_host.reports.proving.content import certificate
from caudal_host.reports.writing import write_report
from caudal_host.words.errors import InputError
from caudal_host.words.wording import Wording


class Unverified(InputError):
    """A record fails verification, so it gets no certificate."""

    def __init__(self, faults: list[Finding]) -> None:
        lines = "".join(f"\n  {fault}" for fault in faults)
        super().__init__(f"the record fails verification, so no certificate was written:{lines}")
        self.faults = faults


@dataclass(frozen=True)
class Issued:
    """`faults` are of the records that got no certificate."""

    written: dict[Path, Series]
    faults: list[Finding]


def write_certificates(source: Path, out: Path, language: str | None = None) -> Issued:
    """For a record's file or a whole folder. `out` is a folder, or the file of the only one."""
    archive, asked, faults = verified_archive(source)
    wanted = [each for each in archive.all_series() if set(each.numbers) & set(asked)]
    is_to_folder = out.is_dir() or (
        source.is_dir() and out.suffix.lower() not in (".html", ".htm", ".pdf")
    )
    if not (wanted or faults):
        raise InputError(f"{source}: holds no proving yet.")
    if wanted[1:] and not is_to_folder:
        raise InputError(f"{source}: makes {len(wanted)} certificates. Give --out a folder.")
    written = {}
    # With a folder, every fault of a record counts, even of one too damaged to be read.
    refused = [f for f in faults if f.subject.startswith("record")] if source.is_dir() else []
    for series in wanted:
        subjects = {f"record {number}" for number in series.numbers}
        if own := [fault for fault in faults if fault.subject in subjects]:
            refused += [fault for fault in own if fault not in refused]
            continue
        path = out / f"certificate-{series.numbers[0]:04d}.html" if is_to_folder else out
        _write(series, path, language)
        written[path] = series
    if not written:
        raise Unverified(refused or faults)
    return Issued(written, refused)


def certify(series: Series, out: Path, language: str | None = None) -> None:
    """The same for provings that come straight from the rig."""
    if faults := [
        Finding(f"record {record['number']}", fault)
        for record in series.records
        for fault in recompute(record)
    ]:
        raise Unverified(faults)
    _write(series, out, language)


def _write(series: Series, out: Path, language: str | None) -> None:
    if number_in_name(out) or out.name in FIXED_NAMES:
        raise InputError(f"{out}: `caudal records` uses this name. Give one that ends in .html.")
    words = Wording("certificate", language or series.records[-1]["rig"]["language"])
    write_report(certificate(series, words), out)
