"""The certificates of provings: of a record, of a folder, or straight from the rig."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from caudal_host.certificates.issuing import Request
from caudal_host.certificates.model import Unverified, Work
from caudal_host.certificates.printing import Printed, certify
from caudal_host.certificates.proving_work import proving_work
from caudal_host.records.extracts import extract, read_extract
from caudal_host.records.findings import Finding
from caudal_host.records.folder import FIXED_NAMES, number_in_name
from caudal_host.records.series import Series
from caudal_host.records.verifying import verified_archive
from caudal_host.reports.writing import SUFFIXES, Signer
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import tr


@dataclass(frozen=True)
class Order:
    """`language` is by default the record's. `suffix` is for the files of a folder."""

    request: Request = field(default_factory=Request)
    language: str | None = None
    signer: Signer | None = None
    suffix: str = ".pdf"
    since: date | None = None
    until: date | None = None


@dataclass(frozen=True)
class Written:
    """`faults` are of the records that got no certificate."""

    certificates: list[tuple[Printed, Series]]
    faults: list[Finding]
    overviews: list[Path]
    asked: int | None  # the record's number, if one record was given


def write_certificates(
    source: Path, out: Path, order: Order, is_to_folder: bool = False
) -> Written:
    """For a record's file or a whole folder. `out` is a folder, or the file of the only one."""
    archive, asked, faults = verified_archive(source)
    wanted = [each for each in archive.all_series() if set(each.numbers) & set(asked)]
    if not (wanted or faults):
        raise InputError(tr("{path}: holds no proving yet.", path=source))
    if wanted and not (wanted := [each for each in wanted if _is_between(each, order)]):
        raise InputError(tr("{path}: holds no proving between those dates.", path=source))
    is_to_folder |= out.is_dir() or (source.is_dir() and out.suffix.lower() not in SUFFIXES)
    if wanted[1:] and not is_to_folder:
        raise InputError(
            tr(
                "{path}: makes {count} certificates. Give --out a folder.",
                path=source,
                count=len(wanted),
            )
        )
    if wanted[1:] and order.request.amend and not (order.since or order.until):
        raise InputError(
            tr(
                "--amend would reach every certificate here. Give one record, or --since and "
                "--until."
            )
        )
    # With a folder, every fault of a record counts, even of one too damaged to be read.
    refused = [f for f in faults if f.records] if source.is_dir() else []
    sound = []
    for series in wanted:
        own = [f for f in faults if any(number in f.records for number in series.numbers)]
        refused += [fault for fault in own if fault not in refused]
        sound += [] if own else [(series, proving_work(extract(series)))]
    if not sound:
        raise Unverified(refused or faults)
    _refuse_mixed_customers([work for _, work in sound], order.request)
    certificates = []
    for series, work in sound:
        path = out / f"certificate-{series.numbers[0]:04d}{order.suffix}" if is_to_folder else out
        one = _print(series, work, path, order)
        # The certificate in force may know of more than an old copy of the records does.
        as_printed = read_extract(one.files)[0] if one.is_reprint else None
        certificates.append((one, as_printed or series))
    overviews = []
    if is_to_folder and source.is_dir():
        from caudal_host.certificates.visit import write_overviews

        printed = [each for each, _ in certificates]
        overviews = write_overviews(printed, refused, order.request.laboratory, order.signer)
    return Written(certificates, refused, overviews, None if source.is_dir() else asked[0])


def certify_series(series: Series, out: Path, order: Order) -> Printed:
    return _print(series, proving_work(extract(series)), out, order)


def _print(series: Series, work: Work, out: Path, order: Order) -> Printed:
    if number_in_name(out) or out.name in FIXED_NAMES:
        raise InputError(tr("{path}: `caudal records` uses this name. Give another.", path=out))
    language = order.language or series.records[-1]["rig"]["language"]
    return certify(work, out, language, order.request, order.signer)


def _is_between(series: Series, order: Order) -> bool:
    days = [date.fromisoformat(r["started"][:10]) for r in series.records if r["started"]]
    since, until = order.since or date.min, order.until or date.max
    return not (order.since or order.until) or any(since <= day <= until for day in days)


def _refuse_mixed_customers(works: list[Work], request: Request) -> None:
    """A rig's folder holds every terminal that it has been to."""
    owners = sorted({work.customer for work in works if work.customer})
    if owners[1:] and (request.job.customer or request.job.contact or request.job.place):
        raise InputError(
            tr(
                "these provings are for several owners ({owners}), so one --customer, --contact "
                "or --place will not do. Choose one visit with --since and --until.",
                owners=some_of(owners),
            )
        )
