"""A series of provings as the work of a certificate."""

from collections.abc import Iterator
from datetime import date

from caudal_host.certificates.laboratory import Standard
from caudal_host.certificates.model import Change, Files, Gap, Reference, Unverified, Work
from caudal_host.records.afterwards import additions
from caudal_host.records.defaults import is_default
from caudal_host.records.entries import Table, is_simulated
from caudal_host.records.extracts import read_extract
from caudal_host.records.series import Series
from caudal_host.reports.proving import results
from caudal_host.reports.proving.content import certificate
from caudal_host.reports.proving.defaults import standard_setting
from caudal_host.words.proving_text import is_finished
from caudal_host.words.wording import Wording


def proving_work(files: Files) -> Work:
    """From an extract, whose records are worked out again."""
    series, faults = read_extract(files)
    if faults or not series:
        raise Unverified(faults)
    first, last = series.records[0], series.records[-1]
    times = [record[key] for record in series.records for key in ("started", "finished")]
    return Work(
        "proving",
        files,
        document=lambda language: certificate(series, Wording("certificate", language)),
        results=lambda language: list(_results(series, Wording("certificate", language))),
        count=len(series.records),
        items=frozenset(record["checksum"] for record in series.records),
        facts=dict(_facts(series)),
        days=[date.fromisoformat(time[:10]) for time in times if time],
        references=list(dict.fromkeys(map(_reference, series.records))),
        customer=(last["meter"] or last["rig"])["owner"] or "",
        gaps=list(_gaps(series)),
        is_simulated=is_simulated(first),
        only_grows=True,
    )


def _facts(series: Series) -> Iterator[tuple[str, Change]]:
    for record in series.records:
        checksum, number = record["checksum"], record["number"]
        yield checksum, Change(what="work_proving", new=str(number))
        if series.withdrawal(number):
            yield f"{checksum} withdrawn", Change(what="work_withdrawal", new=str(number))
        for at, _ in enumerate(additions(series.events, number), 1):
            yield f"{checksum} addition {at}", Change(what="work_addition", new=str(number))


def _reference(record: Table) -> Reference:
    if prover := record.get("prover"):
        serial = prover["serial"]
        given = {key: prover[key] for key in ("serial", "certificate", "calibrated", "due")}
        described = Standard.model_validate(given, strict=False) if given["certificate"] else None
    else:
        serial, described = record["master"]["serial"] if record["meter"] else "", None
    key = standard_setting(record)
    return Reference(serial, float(record["uncertainty"][key]), is_default(record, key), described)


def _gaps(series: Series) -> Iterator[Gap]:
    if series.absent_as_found or series.absent_as_left or not series.trail_end:
        yield Gap("records")
    if not any(is_finished(r) and not series.withdrawal(r["number"]) for r in series.records):
        yield Gap("result")
    for record in series.records:
        if record["meter"] and not (record.get("prover") or record["product"]["factor"]):
            yield Gap("uncorrected")


def _results(series: Series, words: Wording) -> Iterator[str]:
    for record in series.records:
        withdrawal = series.withdrawal(record["number"])
        verdict = results.verdict(record, withdrawal, words)
        yield record["checksum"]
        yield f"{verdict.label} {verdict.outcome}"
        for row in results.flow_grid(record, bool(withdrawal), words).rows:
            yield " ".join(map(str, row))
