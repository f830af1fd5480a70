"""Older provings from a spreadsheet: one row for each flow rate, or for each run."""

from collections import defaultdict
from datetime import datetime, time
from pathlib import Path
from statistics import fmean

from caudal_host.history.provings import Flow, Proving
from caudal_host.tables import Column, ReadOptions, Row, Table, read_table
from caudal_host.tables.aliases import FACTOR, FLOW, METER, PRODUCT, names
from caudal_host.tables.units import squeezed
from caudal_host.words.messages import joined, tr

_SAME_FLOW = 1.1
_FACTOR_LIMITS = (0.8, 1.2)
_COLUMNS = (
    Column("serial", "text", ("meter", *METER), shared=True),
    Column("product", "text", PRODUCT, shared=True),
    Column("date", "date", names("fecha, proving date, fecha de prueba, proved"), shared=True),
    Column("flow_l_min", aliases=FLOW, unit="l/min", limits=(0.001, 1e6), shared=True),
    Column("factor", aliases=(*FACTOR, "new factor", "factor nuevo"), limits=_FACTOR_LIMITS),
    Column(
        "factor_in_use",
        aliases=names("factor en uso, old factor, previous factor, factor anterior"),
        required=False,
        blank_ok=True,
        limits=_FACTOR_LIMITS,
    ),
    Column(
        "adjusted", "text", names("adjustment, ajuste, ajustado"), required=False, blank_ok=True
    ),
    Column("verdict", "text", names("result, dictamen, resultado"), required=False, blank_ok=True),
)
# What a cell may say, by what it means.
_WORDS = {
    "adjusted": {
        "": names("no, none, ninguno"),
        "factor": names("factor, mean"),
        "mechanical": names("mechanical, repaired, mecánico, reparado"),
    },
    "verdict": {
        "pass": names("pass, passed, conforme, aprobado"),
        "fail": names("fail, failed, no conforme, rechazado"),
        "withdrawn": names("withdrawn, retirada, anulada"),
    },
}
_MEANINGS = {
    column: {squeezed(word): meaning for meaning, words in choices.items() for word in words}
    for column, choices in _WORDS.items()
}


def read_provings(path: Path, options: ReadOptions) -> tuple[list[Proving], list[str]]:
    """With the reader's notes. Rows of one meter, product, day and adjustment are one proving."""
    table = read_table(path, _COLUMNS, options)
    groups = defaultdict(list)
    for row in table.rows:
        is_withdrawn = _meaning(table, row, "verdict") == "withdrawn"
        subject = row["serial"].casefold(), row["product"].casefold(), row["date"]
        groups[*subject, _meaning(table, row, "adjusted"), is_withdrawn].append(row)
    notes = [joined(": ", (str(table.source), note)) for note in table.notes]
    return [_proving(table, rows, str(path)) for rows in groups.values()], list(notes)


def _meaning(table: Table, row: Row, name: str) -> str | None:
    word = squeezed(row[name] or "")
    if word and word not in _MEANINGS[name]:
        problem = tr(
            "'{word}' is not known. Write one of: {words}.",
            word=row[name],
            words=", ".join(each for words in _WORDS[name].values() for each in words),
        )
        raise table.fault(row, name, problem)
    return _MEANINGS[name].get(word) or None


def _proving(table: Table, rows: list[Row], source: str) -> Proving:
    first = rows[0]
    verdicts = {_meaning(table, row, "verdict") for row in rows}
    at_flows: list[list[Row]] = []
    for row in sorted(rows, key=lambda row: row["flow_l_min"]):
        if not at_flows or row["flow_l_min"] > _SAME_FLOW * at_flows[-1][0]["flow_l_min"]:
            at_flows.append([])
        at_flows[-1].append(row)
    return Proving(
        serial=first["serial"],
        product=first["product"],
        time=datetime.combine(first["date"], time()),
        flows=tuple(map(_flow, at_flows)),
        verdict=next((each for each in ("fail", "pass") if each in verdicts), None),
        source=source,
        adjusted=_meaning(table, first, "adjusted"),
        withdrawal="" if "withdrawn" in verdicts else None,
    )


def _flow(rows: list[Row]) -> Flow:
    factor = fmean(row["factor"] for row in rows)
    in_use = [row["factor_in_use"] for row in rows if row["factor_in_use"]]
    error_pct = 100 * (fmean(in_use) / factor - 1) if in_use else None
    return Flow(fmean(row["flow_l_min"] for row in rows), factor, error_pct, limit_pct=None)
