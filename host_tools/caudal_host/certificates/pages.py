"""A report with all that a laboratory's certificate must say around it."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace

from caudal_host.certificates.gaps import days_of, gaps
from caudal_host.certificates.laboratory import Issuer
from caudal_host.certificates.model import ISSUE_FILE, LOGO_FILE, Files, Issue, Work
from caudal_host.reports.blocks import (
    NOTHING,
    Attachment,
    Block,
    Columns,
    Document,
    Grid,
    Notice,
    Paragraph,
    Signatures,
    Together,
    facts,
    filled,
)
from caudal_host.words.wording import Wording

_MEDIA_TYPES = {"json": "application/json", "png": "image/png"}


def pages(issue: Issue, work: Work, files: Files) -> Document:
    words, report = Wording("issuing", issue.language), work.document(issue.language)
    blocks: list[Block | None] = [*_standing(issue, work, words), _parties(issue, work, words)]
    for block in report.blocks:
        if isinstance(block, Together) and isinstance(last := block.blocks[-1], Signatures):
            signed = [*block.blocks[:-1], _statements(issue, words), _signers(last, issue, words)]
            blocks += [_traceability(issue, words), Together(signed)]
        else:
            blocks.append(block)
    carried = {ISSUE_FILE: issue.model_dump_json(indent=2).encode()} | dict(sorted(files.items()))
    return replace(
        on_letterhead(report, issue.issuer, files.get(LOGO_FILE, b"")),
        blocks=blocks,
        number=issue.number or f"{words('draft').upper()} {work.number}".strip(),
        issued=issue.issued,
        stamp=report.stamp or ("" if issue.number else words("draft").upper()),
        attachments=[_attachment(name, content, words) for name, content in carried.items()],
        identity=_digest(*sorted(work.facts)) + (_digest(issue.number) if issue.number else ""),
    )


def on_letterhead(document: Document, issuer: Issuer, logo_png: bytes) -> Document:
    return replace(
        document,
        issuer=issuer.name or document.issuer,
        address=" · ".join(filter(None, (issuer.address, issuer.contact))).splitlines(),
        logo_png=logo_png,
    )


def _digest(*texts: str) -> str:
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]


def _attachment(name: str, content: bytes, words: Wording) -> Attachment:
    media_type = _MEDIA_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    return Attachment(name, content, media_type, words("attachment"))


def _standing(issue: Issue, work: Work, words: Wording) -> Iterator[Notice]:
    if not issue.number:
        lacking = [words(f"lacks_{gap.what}", name=gap.name) for gap in gaps(issue, work)]
        missing = words("lacks", things="; ".join(lacking)) if lacking else ""
        yield Notice(words("draft"), [f"{words('draft_note')} {missing}".strip()])
    if amendment := issue.amendment:
        lines = [words("replaces", number=old, date=day) for old, day in amendment.replaces]
        lines += [words("reason", reason=amendment.reason)] if amendment.reason else []
        for change in amendment.changes:
            if change.what.startswith("work_"):
                lines.append(words(change.what, name=change.new))
            else:
                old, new = change.old or NOTHING, change.new or NOTHING
                lines.append(words("changed", what=words(change.what), old=old, new=new))
        yield Notice(words("amendment"), lines, "neutral")


def _parties(issue: Issue, work: Work, words: Wording) -> Columns:
    job, days = issue.job, days_of(work, issue.job)
    worked = days and (
        words("days", first=days[0], last=days[-1]) if days[0] < days[-1] else str(days[0])
    )
    return Columns(
        [
            facts(
                words("customer"),
                (words("signer_name"), job.customer or NOTHING),
                (words("contact"), job.contact or NOTHING),
            ),
            facts(
                words("the_work"),
                (words("place"), job.place or NOTHING),
                (words("received"), str(job.received or "")),
                (words("date"), worked or work.day_text or NOTHING),
                (words("ambient"), job.ambient),
                (words("issuer_procedure"), issue.issuer.procedure),
            ),
        ]
    )


def _traceability(issue: Issue, words: Wording) -> Grid:
    rows = [
        [
            each.serial,
            each.certificate or NOTHING,
            each.issued_by or NOTHING,
            str(each.calibrated or NOTHING),
            str(each.due or NOTHING),
            words.plain(each.uncertainty_pct) if each.uncertainty_pct else NOTHING,
        ]
        for each in issue.standards
    ]
    keys = ("standard", "its_certificate", "issued_by", "calibrated", "due", "its_uncertainty")
    headings, cells = filled([words(key) for key in keys], rows)
    text_columns = 3 if words("issued_by") in headings else 2
    notes = [words("traceable")] if rows else []
    return Grid(words("standards"), headings, cells, text_columns, notes=notes)


def _statements(issue: Issue, words: Wording) -> Paragraph:
    note = issue.job.note and f"{words('note')}: {issue.job.note}"
    lines = (note, words("statements"), issue.issuer.statement)
    return Paragraph("\n".join(filter(None, lines)), is_small=True)


def _signers(signatures: Signatures, issue: Issue, words: Wording) -> Signatures:
    """Who authorises it takes the place of an approver who has no other name."""
    authoriser = issue.issuer.authorised_by
    spare = [(words("approved_by"), name) for name in ("", authoriser)]
    others = [signer for signer in signatures.signers if signer not in spare]
    return Signatures([*others, (words("issuer_authorised_by"), authoriser)])
