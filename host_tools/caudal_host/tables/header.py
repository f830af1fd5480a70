"""Where a sheet's header is, and what each column's heading says when it takes several rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from caudal_host.tables.across import Across, find_across
from caudal_host.tables.model import Column, Line, as_text
from caudal_host.tables.numbers import looks_numeric
from caudal_host.tables.sheets import Sheet, is_comment
from caudal_host.tables.units import is_unit, words
from caudal_host.tables.vocabulary import BRACKETED, LONGEST_HEADING, Vocabulary, unit_of

WITHIN_ROWS = 100
_MOST_COLUMNS = 1000
_MOST_PARENTS = 2
_LIKE_A_UNIT = re.compile(r"[(\[]?[^\W\d][\w³]{0,5}/[^\W\d]{1,4}[)\]]?")
_FIGURE = re.compile(r"(?<![^\W\d])\d")


@dataclass(frozen=True)
class Header:
    """`rows` are the header's own, from the one at `line` down; `above` is all that precedes it."""

    sheet: Sheet
    line: int
    rows: list[Line]
    above: list[Line]
    texts: list[str]
    known: frozenset[Column]
    across: Across | None

    @property
    def weight(self) -> int:
        """A shared column counts for less, since it may be the label of a fact above the table."""
        return sum(1 if column.shared else 2 for column in self.known)


@dataclass(frozen=True)
class _Parent:
    """A cell over a heading. It is not `is_sure` if it only may have been merged this far."""

    text: str
    is_sure: bool
    is_straight_above: bool
    is_near: bool  # with no blank row between


def find_header(sheet: Sheet, vocabulary: Vocabulary) -> Header | None:
    """The first row that names most columns. One that starts with # counts, but loses a tie."""
    lines = list(islice(sheet.lines(), WITHIN_ROWS + 2))
    best: tuple[tuple[int, bool], int] | None = None
    for place, (_, cells) in enumerate(lines[:WITHIN_ROWS]):
        if header := _header_at(sheet, lines, place, vocabulary):
            rank = (header.weight, not is_comment(cells))
            # A later header must not hide the rows under an earlier one that lacks a column.
            is_whole = not vocabulary.missing(header.known) and _has_measure(header) and rank[1]
            if is_whole or best is None or rank > best[0]:
                best = (rank, place)
            if is_whole and len(header.known) > 1:
                break
    if best is None:
        return None
    place = best[1]
    header = _header_at(sheet, lines, place, vocabulary)
    lower = _header_at(sheet, lines, place + 1, vocabulary) if place + 1 < len(lines) else None
    if header and lower and _divides(lower, header):
        return lower
    return header


def _has_measure(header: Header) -> bool:
    return any(column.required and not column.shared for column in header.known)


def _divides(lower: Header, upper: Header) -> bool:
    """Whether a row holds the subheadings of the one above it, and not data or units."""
    cells = lower.rows[0][1]
    new = [c for c, over in zip(cells, upper.rows[0][1], strict=False) if c not in ("", over)]
    is_words = not any(map(_is_value, cells)) and not all(map(_is_unit_or_none, new))
    return is_words and lower.weight >= upper.weight


def _header_at(
    sheet: Sheet, lines: list[Line], place: int, vocabulary: Vocabulary
) -> Header | None:
    number, cells = lines[place]
    own = cells[:_MOST_COLUMNS]
    over = [(n, row[:_MOST_COLUMNS]) for n, row in lines[max(place - _MOST_PARENTS, 0) : place]]
    parents = _parents(sheet, over[::-1], number, len(own))
    across = find_across(
        lines[place],
        over[-1][1] if over else [],
        [[p.text for p in each if not _FIGURE.search(p.text)] for each in parents[: len(own)]],
        vocabulary,
    )
    is_data = any(map(_is_value, own)) and not any(map(vocabulary.named, own))
    if is_data and across is None:
        return None
    names = [as_text(cell) for cell in own] + [""] * (len(parents) - len(own))
    repeats = Counter(names)
    texts = [
        _heading(name, over_it, repeats[name] > 1, vocabulary)
        for name, over_it in zip(names, parents, strict=True)
    ]
    rows = [lines[place]]
    if place + 1 < len(lines) and _is_row_of_units(lines[place + 1][1]):
        rows.append(lines[place + 1])
        for index, unit in enumerate(rows[1][1][: len(texts)]):
            texts[index] = _with_unit(texts[index], as_text(unit))
    known = {column for text in texts for column in vocabulary.named(text)}
    if across and (across.flow.column in known or not (known or across.flow.unit)):
        across = None
    if across:
        known |= {across.flow.column, across.value.column}
    elif is_data:
        return None
    while len(texts) > len(own) and not texts[-1]:
        texts.pop()
    texts += [""] * (len(cells) - len(texts))
    header = Header(sheet, number, rows, lines[:place], texts, frozenset(known), across)
    return header if known else None


def _is_value(cell: object) -> bool:
    return looks_numeric(cell) or isinstance(cell, date)


def _is_unit_or_none(cell: object) -> bool:
    return is_unit(cell) or not words(as_text(cell))


def _is_row_of_units(cells: list[Any]) -> bool:
    is_units = any(map(is_unit, cells)) or all(map(_is_unit_or_none, cells))
    return is_units and not any(map(_is_value, cells))


def _parents(sheet: Sheet, over: Sequence[Line], line: int, width: int) -> list[list[_Parent]]:
    """For each column, the cells over it, nearest first."""
    width = max([width, *(len(cells) for _, cells in over)])
    parents: list[list[_Parent]] = [[] for _ in range(width)]
    for height, (number, cells) in enumerate(over, 1):
        if any(map(_is_value, cells)):  # a fact, with a unit of its own
            continue
        starts = [index for index, cell in enumerate(cells) if cell != ""]
        is_near = number == line - height
        is_touching = is_near and len(starts) > 1 and not is_comment(cells)
        for start, following in zip(starts, [*starts[1:], width], strict=True):
            text = cells[start]
            if not isinstance(text, str) or text.endswith(":") or len(text) > LONGEST_HEADING:
                continue
            merged = sheet.merged_until.get((number, start))
            end = merged or (start + 1 if is_unit(text) else following)
            # Text keeps no merges, but the next parent shows where one ended.
            is_bounded = merged is not None or (following < width and not sheet.merged_until)
            for index in range(start, min(end, width)):
                is_first = index == start
                parents[index].append(
                    _Parent(text, is_first or is_bounded, is_first and is_touching, is_near)
                )
    return parents


def _heading(own: str, parents: list[_Parent], is_repeated: bool, vocabulary: Vocabulary) -> str:
    text = own
    for parent in parents:
        if is_unit(parent.text) and not (text == "" and vocabulary.named(parent.text)):
            text = _with_unit(text, parent.text) if text else text
        elif text == "":
            text = parent.text if parent.is_straight_above else text
        elif parent.text != own and not _FIGURE.search(parent.text):
            text = _under(text, parent, is_repeated and text == own, vocabulary)
    return text


def _under(text: str, parent: _Parent, is_repeated: bool, vocabulary: Vocabulary) -> str:
    """A heading with what its parent adds: the rest of its name, or its unit."""
    if _LIKE_A_UNIT.fullmatch(parent.text) and not vocabulary.named(parent.text):
        lacks_unit = any(c.unit and not unit for c, unit in vocabulary.named(text).items())
        return _with_unit(text, parent.text) if lacks_unit and parent.is_straight_above else text
    name, remark = _split(text)
    family, _ = _split(parent.text)
    joins = [f"{family} {name}{remark}", f"{name} {family}{remark}"]
    # Under "Temperature", "Master" is a temperature and no meter's name.
    is_part = any(column.is_numeric for column in vocabulary.named(parent.text)) and not any(
        column.is_numeric for column in vocabulary.named(text)
    )
    fallback = joins[0] if is_repeated or (is_part and parent.is_sure and parent.is_near) else text
    text = next(filter(vocabulary.named, joins), fallback)
    for column, unit in vocabulary.named(text).items():
        if unit is None and parent.is_sure and (given := unit_of(parent.text, column)):
            return _with_unit(text, given.symbol)
    return text


def _split(text: str) -> tuple[str, str]:
    parts = BRACKETED.fullmatch(text)
    return (parts[1].strip(), f" ({parts[2]})") if parts else (text, "")


def _with_unit(heading: str, unit: str) -> str:
    said = words(unit)
    if not said or words(heading)[-len(said) :] == said:
        return heading
    return f"{heading} ({unit.strip('()[]')})"
