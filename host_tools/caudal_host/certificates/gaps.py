"""What ISO/IEC 17025, clause 7.8, asks of a certificate and this one lacks."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from caudal_host.certificates.laboratory import Issuer, Standard, is_same_name
from caudal_host.certificates.model import Gap, Issue, Job, Reference, Work
from caudal_host.words.messages import later, tr

_MENDS = {
    "name": later("The laboratory's name: give `name` in {path}."),
    "address": later("The laboratory's address: give `address` in {path}."),
    "authorised_by": later("Who authorises it: give `authorised_by` in {path}."),
    "customer": later("The customer: add --customer, or give the meter an `owner`."),
    "contact": later("The customer's contact: add --contact, or [[customers]] to {path}."),
    "place": later("The place of the work: add --place, or [[customers]] to {path}."),
    "worked": later("The date of the work: add --worked."),
    "standard": later("Which tank or prover was used: add --standard with its serial."),
    "certificate": later(
        "A certificate of {name} from before the work: add it to [[standards]] in {path}."
    ),
    "expired": later(
        "A certificate of {name} that was not past its date: add it to [[standards]] in {path}."
    ),
    "default": later(
        "The uncertainty of {name}, where the budget took a default: give its `uncertainty_pct` "
        "in {path}, and set it under [uncertainty] in the rig file."
    ),
    "understated": later(
        "A budget that covers the certificate of {name}, whose `uncertainty_pct` is larger than "
        "the one used: raise that one in the rig file or bench file, and do the work again."
    ),
    "uncorrected": later(
        "A factor for the master: run `caudal fit`, push the rig file, and prove again."
    ),
    "records": later(
        "The linked records and the audit trail: run `caudal records`, and print from its folder."
    ),
    "serial": later("Each meter's serial: add a `meter` column, or `serial` to the bench file."),
    "scale": later("The scale's `division_kg` and `calibration_pct`: give them in the bench file."),
    "result": later(
        "A result, where the proving is withdrawn or unfinished: prove again, if that meter and "
        "product need a certificate."
    ),
}


def gaps(issue: Issue, work: Work) -> list[Gap]:
    job = issue.job
    found = issuer_gaps(issue.issuer)
    found += [Gap(key) for key in ("customer", "contact", "place") if not getattr(job, key).strip()]
    days = days_of(work, job)
    found += [] if days or work.day_text else [Gap("worked")]
    for reference in work.references:
        serial = reference.serial or job.standard
        listed = (each for each in issue.standards if is_same_name(each.serial, serial))
        found += _traceability(reference, serial, next(listed, None), max(days, default=None))
    # An amendment is how a laboratory takes a result back.
    found += [gap for gap in work.gaps if not (gap.what == "result" and issue.amendment)]
    return list(dict.fromkeys(found))


def issuer_gaps(issuer: Issuer) -> list[Gap]:
    required = ("name", "address", "authorised_by")
    return [Gap(key) for key in required if not getattr(issuer, key).strip()]


def days_of(work: Work, job: Job) -> list[date]:
    return sorted(work.days) or ([job.worked] if job.worked else [])


def mend(gap: Gap, laboratory_file: Path) -> str:
    return tr(_MENDS[gap.what], name=gap.name, path=laboratory_file)


def _traceability(
    reference: Reference, serial: str, standard: Standard | None, last_day: date | None
) -> Iterator[Gap]:
    if not serial:
        yield Gap("standard")
        return
    if not (standard and standard.certificate.strip()):
        yield Gap("certificate", serial)
    elif standard.due and last_day and standard.due < last_day:
        yield Gap("expired", serial)
    certified_pct = standard.uncertainty_pct if standard else None
    if certified_pct and certified_pct > reference.uncertainty_pct * (1 + 1e-9):
        yield Gap("understated", serial)
    elif reference.is_default and not certified_pct:
        yield Gap("default", serial)
