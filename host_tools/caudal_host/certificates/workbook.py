"""A visit's results for Excel. Numbers are numbers, dates are dates, and text is only text."""

import io
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from typing import Any

from xlsxwriter import Workbook

from caudal_host.certificates.model import Issue
from caudal_host.records.entries import Table, is_simulated
from caudal_host.records.factor_table import factor_table, multiplies_preset
from caudal_host.records.series import Series
from caudal_host.reports.proving import results
from caudal_host.words.proving_text import is_finished, statement_of
from caudal_host.words.wording import Wording

# The columns that are not text, and how Excel shows them. A cell keeps every digit.
_FORMATS = {
    "issued": "yyyy-mm-dd",
    "started": "yyyy-mm-dd hh:mm",
    "proving": "0",
    "runs": "0",
    "flow_l_min": "0.0",
    "error_pct": "+0.000;-0.000;0.000",
    "uncertainty_pct": "0.000",
    "limit_pct": "General",
    "repeatability_pct": "0.000",
    "factor": "0.000000",
    "factor_in_use": "0.0000",
    "new_factor": "0.0000",
    "multiply_by": "0.0000",
}
_FIGURES = ("flow_l_min", "error_pct", "uncertainty_pct", "limit_pct")


def workbook(visit: Sequence[tuple[Issue, Series]], language: str) -> bytes:
    words, output = Wording("issuing", language), io.BytesIO()
    provings, flows = [], []
    for issue, series in visit:
        for record in series.records:
            is_withdrawn = bool(series.withdrawal(record["number"]))
            subject = _subject(issue, record, language)
            provings.append(subject | _proving(issue, record, is_withdrawn, language))
            flows += [subject | row for row in _flows(record, is_withdrawn, language)]
    with Workbook(output, {"in_memory": True}) as book:
        # With a fixed date, the same results give the same file.
        book.set_properties({"created": datetime.combine(max(i.issued for i, _ in visit), time())})
        for name, rows in (("provings", provings), ("flows", flows)):
            if rows:
                _sheet(book, words(name), rows, words)
    return output.getvalue()


def _subject(issue: Issue, record: Table, language: str) -> Table:
    words = Wording("issuing", language)
    return {
        "its_certificate": issue.number or words("draft"),
        "proving": record["number"],
        "started": record["started"] and datetime.fromisoformat(record["started"]),
        "meter": (record["meter"] or record["master"])["serial"],
        "product": record["product"]["name"],
        "stage": words("as_left" if record.get("adjusted") else "as_found"),
        "simulated": words("simulated") if is_simulated(record) else None,
    }


def _proving(issue: Issue, record: Table, is_withdrawn: bool, language: str) -> Table:
    worst = results.worst_flow(record) if is_finished(record) else {}
    job = record.get("job") or {}
    return {
        "verdict": _verdict(statement_of(record), is_withdrawn, language),
        **{key: worst.get(key) for key in _FIGURES},
        "customer": issue.job.customer,
        "place": issue.job.place,
        "technician": job.get("technician"),
        "remarks": job.get("remarks"),
        "issued": issue.issued if issue.number else None,
        "checksum": record["checksum"],
    }


def _flows(record: Table, is_withdrawn: bool, language: str) -> Iterator[Table]:
    is_ratio, has_factors = multiplies_preset(record), (record["meter"] or {}).get("factors")
    for point in factor_table(record, is_withdrawn):
        if flow := point.flow:
            statement = flow.get("statement") or ("fail" if flow["failures"] else "pass")
            yield {
                "verdict": _verdict(
                    statement if is_finished(record) else "none", is_withdrawn, language
                ),
                **{key: flow[key] for key in (*_FIGURES, "runs", "repeatability_pct", "factor")},
                "factor_in_use": flow["factor_in_use"] if has_factors else None,
                "new_factor": None if is_ratio else point.factor,
                "multiply_by": point.factor if is_ratio else None,
            }


def _verdict(statement: str, is_withdrawn: bool, language: str) -> str:
    words = Wording("certificate", language)
    text = words("withdrawn") if is_withdrawn else results.mark(statement, words).text
    return text.replace("\N{NO-BREAK SPACE}", " ")  # or a formula that seeks "No conforme" misses


def _sheet(book: Any, name: str, rows: list[Table], words: Wording) -> None:
    """Each cell is written by its column's kind, so Excel never guesses at a formula or a date."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#eef2f6"})
    for column, key in enumerate(rows[0]):
        style = book.add_format({"num_format": _FORMATS.get(key, "@")})
        values = {at: row[key] for at, row in enumerate(rows, 1) if row[key] not in (None, "")}
        longest = max([len(str(value)) for value in values.values()], default=0)
        is_figure = key in _FORMATS and key != "started"
        sheet.set_column(column, column, 14 if is_figure else min(max(longest, 12) + 2, 50))
        sheet.write_string(0, column, words(key), bold)
        for at, value in values.items():
            if key in ("issued", "started"):
                sheet.write_datetime(at, column, value, style)
            elif key in _FORMATS:
                sheet.write_number(at, column, float(value), style)
            elif value.startswith("<r>"):
                # XlsxWriter would pass this on unescaped, as the markup of rich text.
                sheet.write_rich_string(at, column, value[:1], value[1:2], value[2:], style)
            else:
                sheet.write_string(at, column, value, style)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(rows[0]) - 1)
