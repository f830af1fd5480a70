"""Older provings from a spreadsheet: one row for each flow rate, or for each run."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from pathlib import Path
from statistics import fmean

from caudal_host.history.provings import Flow, Proving
from caudal_host.tables import Column, ReadOptions, Row, Table, read_table
from caudal_host.tables.aliases import FACTOR, FLOW, METER, PRODUCT, names
from caudal_host.tables.units import squeezed
from caudal_host.words.errors import some_of
from caudal_host.words.messages import joined, tr

_SAME_FLOW = 1.1
# Between the rows of one flow rate. A preset's factor changes a little with the flow.
_SAME_FACTOR_IN_USE = 0.0005
_WIDEST_RANGE = 0.0025  # a shift that large is a malfunction, and no scatter of runs
_FACTOR_LIMITS = (0.8, 1.2)
_COLUMNS = (
    Column("serial", "text", ("meter", *METER), shared=True),
    Column("product", "text", PRODUCT, shared=True),
    Column("date", "date", names("fecha, proving date, fecha de prueba, proved"), shared=True),
    Column(
        "flow_l_min",
        aliases=FLOW,
        unit="l/min",
        limits=(0.001, 1e6),
        shared=True,
        across=("factor",),
    ),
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
    days = defaultdict(list)
    for row in table.rows:
        days[row["serial"].casefold(), row["product"].casefold(), row["date"]].append(row)
    provings = [
        _proving(table, rows, str(path)) for day in days.values() for rows in _apart(table, day)
    ]
    notes = [*table.notes, *_scatter_notes(provings)]
    return provings, [joined(": ", (str(table.source), note)) for note in notes]


def _apart(table: Table, day: list[Row]) -> list[list[Row]]:
    """The rows of each proving. A mark on only the first row of a block would mix two."""
    has_withdrawal = any(_meaning(table, row, "verdict") == "withdrawn" for row in day)
    groups: dict[tuple[str | None, bool], list[Row]] = defaultdict(list)
    for row in day:
        verdict = _meaning(table, row, "verdict")
        if has_withdrawal and not verdict:
            problem = tr(
                "it is blank, on a day with a withdrawn proving. Give each row of that day its "
                "verdict."
            )
            raise table.fault(row, "verdict", problem)
        if not row["adjusted"] and any(adjusted for adjusted, _ in groups):
            problem = tr(
                "it is blank, below an adjustment on the same day. Repeat the adjustment if this "
                "row is as left, or write 'no' if it is as found."
            )
            raise table.fault(row, "adjusted", problem)
        groups[_meaning(table, row, "adjusted"), verdict == "withdrawn"].append(row)
    return list(groups.values())


def _scatter_notes(provings: list[Proving]) -> Iterator[str]:
    scattered = [
        f"{each.serial} {each.when.date()}"
        for each in provings
        if each.counts and not all(flow.is_sound for flow in each.flows)
    ]
    if scattered:
        yield tr(
            "Factors of one day and flow rate that differ by over {range} are left out: "
            "{provings}. If the meter was adjusted between them, say so in a column 'adjusted'.",
            range=_WIDEST_RANGE,
            provings=some_of(scattered),
        )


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
        flows=tuple(_flow(table, each) for each in at_flows),
        verdict=next((each for each in ("fail", "pass") if each in verdicts), None),
        source=source,
        adjusted=_meaning(table, first, "adjusted"),
        withdrawal="" if "withdrawn" in verdicts else None,
    )


def _flow(table: Table, rows: list[Row]) -> Flow:
    factors = [row["factor"] for row in rows]
    in_use = [row["factor_in_use"] for row in rows if row["factor_in_use"]]
    verdicts = {_meaning(table, row, "verdict") for row in rows}
    if verdicts >= {"pass", "fail"} or _range(in_use) > _SAME_FACTOR_IN_USE:
        problem = tr(
            "another row of this meter, day and flow rate has another verdict or factor in use. "
            "Mark the proving as left in a column 'adjusted', or leave one of them out."
        )
        raise table.fault(max(rows, key=table.rows.index), None, problem)
    return Flow(
        flow_l_min=fmean(row["flow_l_min"] for row in rows),
        factor=fmean(factors),
        error_pct=100 * (fmean(in_use) / fmean(factors) - 1) if in_use else None,
        limit_pct=None,
        is_sound=_range(factors) <= _WIDEST_RANGE,
    )


def _range(factors: list[float]) -> float:
    return round(max(factors) - min(factors), 9) if factors else 0
