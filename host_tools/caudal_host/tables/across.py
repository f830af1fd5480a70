"""Tables with one column for each flow, as certificates print them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from caudal_host.tables.model import Column, Heading, Line, Stated, as_text
from caudal_host.tables.numbers import looks_numeric
from caudal_host.tables.units import squeezed, unit_like, unit_named, words
from caudal_host.tables.vocabulary import LONGEST_HEADING, Vocabulary, stems, unit_of

_AT_FLOW = re.compile(r"(.*?[ =:@(]|)(\d[\d.,]*(?: \d{3})*) ?(\D.*)?")
_YEARS = range(1990, 2061)


@dataclass(frozen=True)
class Across:
    """`flows` is by column. The cells below each are values of `value`."""

    flow: Heading
    value: Heading
    flows: dict[int, Stated]


def find_across(
    line: Line, above: list[Any], parents: Sequence[Sequence[str]], vocabulary: Vocabulary
) -> Across | None:
    """`above` is the row over this one, and `parents` the texts that cover each column."""
    column = next((each for each in vocabulary.columns if each.across), None)
    if column is None:
        return None
    number, cells = line
    found = {
        index: flow
        for index, cell in enumerate(cells[: len(parents)])
        if cell != "" and (flow := _flow(cell, number, column, vocabulary))
    }
    flows = {index: flow for index, (_, flow) in found.items()}
    over = [above[index] for index in flows if index < len(above) and above[index] != ""]
    # Numbers under headings of their own, or under other numbers, are data.
    if len(flows) < 2 or len(set(over)) > 1 or any(map(looks_numeric, over)) or _counts(flows):
        return None
    first = min(flows)
    said = " ".join([*parents[first][::-1], found[first][0]]).strip()
    unit = flows[first].unit or unit_of(said, column)
    candidates = [
        each for name in column.across for each in vocabulary.columns if each.name == name
    ]
    named = {each for text in parents[first] for each in vocabulary.named(text) if each.is_numeric}
    if not candidates or named - {column, *candidates}:  # as when they are temperatures
        return None
    value = next((each for each in candidates[::-1] if _is_said(each, said)), candidates[0])
    if value in {each for cell in cells for each in vocabulary.named(cell)}:
        return None  # it has a column of its own
    if unit is None and "%" in said and unit_of(said, value) is None:
        return None  # shares of the greatest flow
    span = f"{as_text(cells[first])} … {as_text(cells[max(flows)])}"
    return Across(
        Heading(column, None, span, unit),
        Heading(value, None, said or span, unit_of(said, value)),
        flows,
    )


def _flow(
    cell: object, line: int, column: Column, vocabulary: Vocabulary
) -> tuple[str, Stated] | None:
    """The words before the flow, and the flow: 1000, Q = 1000 or Factor at 1000 L/min."""
    if looks_numeric(cell):
        return "", Stated(cell, line)
    if not isinstance(cell, str) or len(cell) > LONGEST_HEADING:
        return None
    if not (parts := _AT_FLOW.fullmatch(cell)):
        return None
    label, figure, rest = parts.groups("")
    if rest:
        unit = unit_like(squeezed(rest), unit_named(column.unit or ""))
        return (label, Stated(figure, line, unit)) if unit else None
    return (
        (label, Stated(figure, line))
        if "=" in label and column in vocabulary.named(label)
        else None
    )


def _counts(flows: dict[int, Stated]) -> bool:
    """Whether bare numbers are more likely to number runs, or to be years."""
    texts = [str(flow) for flow in flows.values() if flow.unit is None]
    if len(texts) < len(flows) or not all(text.isdecimal() and len(text) < 9 for text in texts):
        return False
    numbers = list(map(int, texts))
    return numbers == list(range(1, len(numbers) + 1)) or all(n in _YEARS for n in numbers)


def _is_said(column: Column, text: str) -> bool:
    said = words(text)
    pairs = map("".join, pairwise(said))
    return any(each in stems(column) for each in (*said, *pairs) if len(each) > 1)


def unfolded(
    across: Across, rows: list[list[Any]], lines: list[int], cells: dict[str, list[Any]]
) -> tuple[list[int], dict[str, list[Any]]]:
    """One row for each filled cell under a flow. A row with none keeps one, with no value."""
    points = [
        (place, flow, value)
        for place, row in enumerate(rows)
        for flow, value in _points(across, row) or [("", "")]
    ]
    repeated = {name: [column[place] for place, _, _ in points] for name, column in cells.items()}
    repeated[across.flow.column.name] = [flow for _, flow, _ in points]
    repeated[across.value.column.name] = [value for _, _, value in points]
    return [lines[place] for place, _, _ in points], repeated


def _points(across: Across, row: list[Any]) -> list[tuple[Any, Any]]:
    under = ((flow, row[index]) for index, flow in across.flows.items() if index < len(row))
    return [(flow, value) for flow, value in under if value not in ("", "-", "–", "—")]
