"""What goes with a visit's certificates: a summary and a workbook for each customer."""

import re
from pathlib import Path

from caudal_host.certificates.laboratory import Laboratory
from caudal_host.certificates.pages import on_letterhead
from caudal_host.certificates.printing import Printed
from caudal_host.certificates.workbook import workbook
from caudal_host.files.text import write_file
from caudal_host.records.entries import Table, is_simulated
from caudal_host.records.extracts import read_extract
from caudal_host.records.findings import Finding, spoken
from caudal_host.records.series import Series
from caudal_host.reports.blocks import (
    NOTHING,
    Block,
    Cell,
    Document,
    Grid,
    Headlines,
    Mark,
    Notice,
    Paragraph,
    facts,
)
from caudal_host.reports.proving import results
from caudal_host.reports.writing import Signer, keep_aside, write_report
from caudal_host.words.proving_text import error_and_uncertainty, is_finished, statement_of
from caudal_host.words.wording import Wording

Visit = list[tuple[Printed, Series]]


def write_overviews(
    printed: list[Printed], refused: list[Finding], laboratory: Laboratory, signer: Signer | None
) -> list[Path]:
    """Beside the certificates, and from the records as those carry them."""
    visits: dict[str, Visit] = {}
    for each in printed:
        if series := read_extract(each.files)[0]:
            visits.setdefault(each.issue.job.customer, []).append((each, series))
    paths: list[Path] = []
    for at, (customer, visit) in enumerate(visits.items(), 1):
        first, name = visit[0][0], "-".join([str(at), *re.findall(r"\w+", customer.lower())])
        ending = f"-{name[:40]}" if len(visits) > 1 else ""
        page = first.path.with_name(f"summary{ending}{first.path.suffix}")
        book = first.path.with_name(f"results{ending}.xlsx")
        document = summary(visit, refused, first.issue.language)
        issuer = laboratory.settings.laboratory
        write_report(on_letterhead(document, issuer, laboratory.logo_png), page, signer)
        content = workbook([(each.issue, series) for each, series in visit], first.issue.language)
        # People work in a workbook, so one that differs may hold their own sums.
        if book.is_file() and book.read_bytes() != content:
            keep_aside(book)
        write_file(book, content)
        paths += [page, book]
    return paths


def summary(visit: Visit, refused: list[Finding], language: str) -> Document:
    words, of_results = Wording("issuing", language), Wording("certificate", language)
    rows: list[list[Cell]] = []
    for each, series in visit:
        first, last = series.records[0], series.records[-1]
        found, left = (None if first.get("adjusted") else first), last.get("adjusted") and last
        rows.append(
            [
                each.issue.number or words("draft"),
                (last["meter"] or last["master"])["serial"],
                last["product"]["name"],
                (last["started"] or NOTHING)[:10],
                *_outcome(found, series, of_results),
                *_outcome(left, series, of_results),
            ]
        )
    keys = "its_certificate meter product date as_found error_pct as_left error_pct"
    simulated = [str(n) for _, s in visit if is_simulated(s.records[0]) for n in s.numbers]
    jobs = [each.issue.job for each, _ in visit]
    # A proving of the wrong meter or product is listed, but will never have a certificate.
    due = [(each, series) for each, series in visit if each.has_result]
    blocks: list[Block] = [
        _listing("simulated", simulated, words),
        _listing("left_out", [spoken(fault.subject) for fault in refused], words),
        facts(
            "",
            (words("contact"), "\n".join(dict.fromkeys(job.contact for job in jobs)).strip()),
            (words("place"), "\n".join(dict.fromkeys(job.place for job in jobs)).strip()),
        ),
        _counts([series for _, series in due], words),
        Grid("", [words(key) for key in keys.split()], rows, text_columns=3),
        Paragraph(words("summary_note"), is_small=True),
    ]
    stamp = "" if due and all(each.issue.number for each, _ in due) else words("draft").upper()
    return Document(words("summary"), language, blocks, jobs[0].customer, stamp=stamp)


def _listing(key: str, names: list[str], words: Wording) -> Notice:
    listed = ", ".join(dict.fromkeys(names))
    return Notice(words(key), [words(f"{key}_note", names=listed)] if names else [])


def _counts(all_series: list[Series], words: Wording) -> Headlines:
    passed = [
        bool(last.get("adjusted"))
        for series in all_series
        if statement_of(last := series.records[-1]) == "pass"
        and not series.withdrawal(last["number"])
    ]
    counts = {
        "certificates": len(all_series),
        "passed_as_found": passed.count(False),
        "passed_as_left": passed.count(True),
        "others": len(all_series) - len(passed),
    }
    return Headlines([(words(key), str(count)) for key, count in counts.items()])


def _outcome(record: Table | None, series: Series, words: Wording) -> list[Cell]:
    if not record:
        return [NOTHING, NOTHING]
    if series.withdrawal(record["number"]):
        return [Mark(words("withdrawn"), "fail"), NOTHING]
    figures = NOTHING
    if is_finished(record):
        figures = "{} ± {}".format(*error_and_uncertainty(results.worst_flow(record), words))
    return [results.mark(statement_of(record), words), figures]
