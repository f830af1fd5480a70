"""Rows of means and totals among the data. Counted as runs, they would pass for more evidence."""

import re
from collections.abc import Collection
from typing import Any

from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.model import Heading, Line, ReadOptions, Source, as_text
from caudal_host.tables.numbers import looks_numeric
from caudal_host.tables.units import words
from caudal_host.words.messages import tr

_SUMMARY = re.compile(
    r"\b(promedios?|prom|medias?|(valor|error|factor) medio|means?|average|avg|median|mediana"
    r"|(sub)?total(es|s)?|suma?|desviacion|desv|deviation|std|stdev|repetibilidad|repeatability)\b"
)
# These also name flows, so they count only in a column that has one of the others.
_BESIDE_SUMMARY = re.compile(r"(m[ai][xn](im(o|a|um))?|rango|range|amplitud|spread|s|sd|n|u|cv)")
_EXTREME = re.compile(r"(?i)m[aáií][xn](im(o|a|um))?\.?")
# In a column of names, since a company may be called Total, and a product Media Mezcla.
_NAME_OF_SUMMARY = re.compile(rf"{_SUMMARY.pattern}|(promedios?|average|mean) .*")
_X_BAR = ("x\u0304", "x\u0305")
_LEVELS = {"alta", "baja"}  # among which "media" is the middle one
_MAY_BE = re.compile(r"[^\W\d].{0,40}")
_MOST_WORDS = 4


def summary_rows(
    data: list[Line], headings: Collection[Heading], source: Source, options: ReadOptions
) -> set[int]:
    """The numbers of the rows that sum up others."""
    if options.summary_rows == "keep":
        return set()
    by_index = {heading.index: heading.column for heading in headings}
    needed = [
        index
        for index, column in by_index.items()
        if index is not None and column.is_numeric and not (column.blank_ok or column.shared)
    ]
    names = [i for i, c in by_index.items() if i is not None and c.is_name and not c.blank_ok]
    found: set[int] = set()
    doubtful: list[tuple[int, str]] = []
    for index, cells in enumerate(_by_column(data)):
        column = by_index.get(index)
        is_text = column is not None and column.kind == "text"
        if column and is_text and not column.shared:
            continue  # an owner may well be called Total
        labels = _labels(set(cells), must_be_whole=is_text)
        if not labels:
            extremes = _extremes_among_runs(data, cells) if column is None else []
            if options.summary_rows == "skip":
                found.update(number for number, _ in extremes)
            doubtful += extremes
            continue
        others = [as_text(cell) for cell in cells if cell not in labels]
        numbered = sum(bool(re.search(r"\d", text)) for text in others)
        is_plain = not is_text and (column is not None or 2 * numbered > len(others))
        for (number, row), cell in zip(data, cells, strict=True):
            if cell in labels:
                # A new name would not leave the other names beside it blank.
                places = needed + names if is_text else needed
                lacks_values = any(at >= len(row) or row[at] == "" for at in places)
                if is_plain or lacks_values or options.summary_rows == "skip":
                    found.add(number)
                else:
                    doubtful.append((number, cell))
    for number, label in doubtful:
        if number not in found:
            question = tr("'{label}' may mark a row that sums up others.", label=label)
            choices = [
                Choice("skip", tr("to leave such rows out")),
                Choice("keep", tr("if they are data")),
            ]
            raise Doubt(source.at(number, None, question), "--summary-rows", choices)
    return found


def _extremes_among_runs(data: list[Line], cells: list[Any]) -> list[tuple[int, str]]:
    """A "Max" where other rows have their run's number. Among words it would name a flow."""
    texts = {cell for cell in set(cells) if cell != "" and not looks_numeric(cell)}
    is_numbered = any(map(looks_numeric, set(cells) - texts))
    if not texts or not is_numbered or not all(_EXTREME.fullmatch(str(text)) for text in texts):
        return []
    return [(number, cell) for (number, _), cell in zip(data, cells, strict=True) if cell in texts]


def _by_column(data: list[Line]) -> Any:
    width = max((len(cells) for _, cells in data), default=0)
    return ([cells[i] if i < len(cells) else "" for _, cells in data] for i in range(width))


def _labels(cells: set[Any], must_be_whole: bool) -> set[str]:
    said = {
        cell: "mean" if cell.lower() in _X_BAR else " ".join(each)
        for cell in cells
        if isinstance(cell, str)
        and _MAY_BE.fullmatch(cell)
        and len(each := words(cell)) <= _MOST_WORDS
    }
    is_summary = _NAME_OF_SUMMARY.fullmatch if must_be_whole else _SUMMARY.search
    has_levels = not _LEVELS.isdisjoint(said.values())
    labels = {
        cell
        for cell, text in said.items()
        if is_summary(text) and not (has_levels and text == "media")
    }
    beside = {cell for cell, text in said.items() if _BESIDE_SUMMARY.fullmatch(text)}
    return labels and labels | beside
