"""Giving a piece of work its certificate: a draft, a new number, a reprint or an amendment."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from typing import Any

import tomlkit

from caudal_host.certificates import register
from caudal_host.certificates.gaps import days_of, gaps
from caudal_host.certificates.laboratory import Laboratory, Numbering, Standard, read_laboratory
from caudal_host.certificates.model import (
    LOGO_FILE,
    Amendment,
    Change,
    Files,
    Gap,
    Issue,
    Job,
    Work,
)
from caudal_host.certificates.register import Register, Registered
from caudal_host.files.toml_editing import assign, rewrite
from caudal_host.files.toml_files import read_toml
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

# A rehearsal must not use up the laboratory's own numbers.
_SIMULATED = Numbering(prefix="SIM-")


@dataclass(frozen=True)
class Request:
    laboratory: Laboratory = field(default_factory=read_laboratory)
    job: Job = field(default_factory=Job)
    amend: str = ""  # the reason for replacing a certificate that was issued
    is_draft: bool = False  # even if nothing is missing


@dataclass(frozen=True)
class Certificate:
    issue: Issue
    files: Files  # the work's, and the logo
    gaps: list[Gap]
    is_reprint: bool = False


def issue_for(work: Work, language: str, request: Request) -> Certificate:
    """A number is in the register before any file has it, so no failure can give it twice."""
    laboratory = request.laboratory
    with register.opened(laboratory.register_path, laboratory.path.exists()) as given:
        earlier = given.in_force(work.items)
        issue = _drafted(work, language, request, earlier)
        if earlier and _still_stands(earlier, work, issue, request):
            kept = earlier[0].issue.model_copy(update={"language": language})
            return Certificate(kept, given.files(kept.number), [], is_reprint=True)
        if earlier:
            issue = issue.model_copy(
                update={"amendment": _amendment(earlier, work, issue, request)}
            )
        files = work.files | ({LOGO_FILE: laboratory.logo_png} if laboratory.logo_png else {})
        missing = gaps(issue, work)
        if not (missing or request.is_draft):
            issue = issue.model_copy(update={"number": _number(issue, work, laboratory, given)})
            given.add(issue, work, files)
    return Certificate(issue, files, missing)


def _drafted(work: Work, language: str, request: Request, earlier: list[Registered]) -> Issue:
    settings = request.laboratory.settings
    before = earlier[-1].issue.job if earlier else Job()
    name = request.job.customer or before.customer or work.customer
    customer = settings.customer(name)
    listed = Job(customer=name, contact=customer.contact, place=customer.place)
    if name != before.customer:
        before = before.model_copy(update={"customer": "", "contact": ""})
    job = request.job.over(before.over(listed))
    first_day = min(days_of(work, job), default=None)
    standards = [
        settings.standard(each.serial or job.standard, first_day) or each.described
        for each in work.references
    ]
    return Issue(
        kind=work.kind,
        language="es" if language == "es" else "en",
        issued=date.today(),
        issuer=settings.laboratory,
        job=job,
        standards=list(dict.fromkeys(filter(None, standards))),
    )


def _still_stands(earlier: list[Registered], work: Work, issue: Issue, request: Request) -> bool:
    """Only on request does a change in the laboratory file reach a certificate that was issued."""
    old = earlier[0]
    # An old copy of the records, from before a withdrawal, must not bring a result back.
    knows_no_more = (
        old.facts >= set(work.facts) if work.only_grows else old.facts == set(work.facts)
    )
    if earlier[1:] or not knows_no_more:
        return False
    return not any(_changes(old.issue, issue)) if request.amend else old.issue.job == issue.job


def _amendment(earlier: list[Registered], work: Work, issue: Issue, request: Request) -> Amendment:
    last, known = earlier[-1].issue, frozenset[str]().union(*(each.facts for each in earlier))
    named = {"number": last.number, "date": last.issued}
    if work.only_grows and not known <= set(work.facts):
        raise InputError(
            tr(
                "certificate {number} was issued from records that are not all here. "
                "Run `caudal records`, and print from its folder.",
                **named,
            )
        )
    news = [change for fact, change in work.facts.items() if fact not in known]
    if not (request.amend or (work.only_grows and (news or earlier[1:]))):
        raise InputError(
            tr(
                "certificate {number} was issued for this work on {date}, with other details. "
                "To replace it, add --amend and the reason.",
                **named,
            )
        )
    return Amendment(
        replaces=[(each.issue.number, each.issue.issued) for each in earlier],
        reason=request.amend,
        changes=[*news, *_changes(last, issue)],
    )


def _changes(old: Issue, new: Issue) -> Iterator[Change]:
    def texts(issue: Issue) -> dict[str, Any]:
        issuer = {f"issuer_{key}": value for key, value in issue.issuer}
        return issuer | dict(issue.job) | {"standards": "; ".join(map(_in_brief, issue.standards))}

    before = texts(old)
    for what, value in texts(new).items():
        if value != before[what]:
            yield Change(what=what, old=str(before[what] or ""), new=str(value or ""))


def _in_brief(standard: Standard) -> str:
    return ", ".join(str(value) for _, value in standard if value)


def _number(issue: Issue, work: Work, laboratory: Laboratory, given: Register) -> str:
    if work.number and not given.has(work.number):
        return work.number
    if work.number and not issue.amendment:
        raise InputError(
            tr(
                "number {number} was given to another certificate. Change it, or leave it out.",
                number=work.number,
            )
        )
    numbering = _SIMULATED if work.is_simulated else laboratory.settings.numbering
    year = issue.issued.year
    free = next(at for at in count(numbering.next) if not given.has(numbering.number(at, year)))
    if not work.is_simulated:
        _count_on(laboratory, free + 1)
    return numbering.number(free, year)


def _count_on(laboratory: Laboratory, following: int) -> None:
    """The file keeps count too, so that losing the register does not start the numbers again."""
    document = tomlkit.parse(read_toml(laboratory.path).text)
    assign(document.setdefault("numbering", tomlkit.table()), "next", str(following))
    rewrite(laboratory.path, tomlkit.dumps(document))
