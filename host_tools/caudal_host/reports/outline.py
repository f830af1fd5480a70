"""A document as plain data, with all that the two writers would otherwise each decide."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import count
from typing import Any

from caudal import __version__
from caudal_host.reports.blocks import (
    Block,
    Budget,
    Cell,
    Columns,
    Document,
    Facts,
    Grid,
    Mark,
    Plot,
    Together,
    is_empty,
)
from caudal_host.words.wording import Wording

Outline = dict[str, Any]

_LAYOUT_WORDS = ("page", "page_of", "issued", "end_of_report", "signature", "signer_name", "date")
_MOST_ROWS_KEPT_WHOLE = 12
_MOST_LETTERS_IN_A_THIRD = 130
_MOST_LETTERS_IN_A_MARGIN = 110


def outline(document: Document) -> Outline:
    words = Wording("common", document.language)
    running = " · ".join(filter(None, (document.title, document.number, document.subject)))
    is_cut = len(running) > _MOST_LETTERS_IN_A_MARGIN
    return {
        "title": document.title,
        "language": words.language,
        "subject": document.subject,
        "issuer": document.issuer,
        "address": list(document.address),
        "number": document.number,
        "issued": document.issued.isoformat(),
        "stamp": document.stamp,
        "running": running[:_MOST_LETTERS_IN_A_MARGIN] + "…" * is_cut,
        "identity": document.identity and f"caudal-certificate:{document.identity}",
        "version": __version__,
        "words": {key: words(key) for key in _LAYOUT_WORDS}
        | {"made_with": words("made_with", version=__version__)},
        "blocks": _blocks(document.blocks, words, count(1)),
    }


def _blocks(
    blocks: Sequence[Block | None], words: Wording, figures: Iterator[int]
) -> list[Outline]:
    return [_block(each, words, figures) for each in blocks if each and not is_empty(each)]


def _block(block: Block, words: Wording, figures: Iterator[int]) -> Outline:
    kind = {"kind": type(block).__name__.lower()}
    if isinstance(block, Grid):
        return _table(block)
    if isinstance(block, Budget):
        return _budget(block, words)
    if isinstance(block, Together):
        return kind | {"blocks": _blocks(block.blocks, words, figures)}
    if isinstance(block, Columns):
        parts = _blocks(block.parts, words, figures)
        return kind | {"parts": parts, "first_spans": len(parts) == 3 and _is_wordy(block)}
    if isinstance(block, Plot):
        return kind | asdict(block) | {"label": words("figure", number=next(figures))}
    return kind | asdict(block)


def _is_wordy(block: Columns) -> bool:
    """Long names would make three narrow columns tall, so the first goes across the other two."""
    first = block.parts[0]
    values = [value for _, value in first.pairs] if isinstance(first, Facts) else []
    return sum(map(len, values)) > _MOST_LETTERS_IN_A_THIRD


def _table(grid: Grid) -> Outline:
    last, flagged, breaks = len(grid.headings) - 1, set(grid.flagged), set(grid.breaks)
    return {
        "kind": "table",
        "caption": grid.caption,
        "columns": [
            {
                "heading": heading,
                "is_text": at < grid.text_columns or (grid.ends_in_text and at == last),
            }
            for at, heading in enumerate(grid.headings)
        ],
        "rows": [
            {"cells": list(map(_cell, row)), "is_flagged": at in flagged, "is_break": at in breaks}
            for at, row in enumerate(grid.rows)
        ],
        "totals": [],
        "has_shares": False,
        "is_long": len(grid.rows) > _MOST_ROWS_KEPT_WHOLE,
        "notes": " ".join(grid.notes),
    }


def _budget(budget: Budget, words: Wording) -> Outline:
    headings, rows = list(budget.headings), [list(row) for row in budget.rows]
    totals = [list(total) for total in budget.totals]
    if budget.shares:
        headings.append(words("variance_share"))
        rows = [[*r, words.fixed(100 * s, 1)] for r, s in zip(rows, budget.shares, strict=True)]
        totals = [[*total, ""] for total in totals]
    table = _table(Grid(budget.caption, headings, rows, budget.text_columns, notes=budget.notes))
    for row, share in zip(table["rows"], budget.shares, strict=False):
        row["cells"][-1]["share_pct"] = round(100 * min(share, 1), 1)
    is_long = len(rows) > 2 * _MOST_ROWS_KEPT_WHOLE
    return table | {"totals": totals, "has_shares": bool(budget.shares), "is_long": is_long}


def _cell(cell: Cell) -> Outline:
    return {"text": str(cell), "tone": cell.tone if isinstance(cell, Mark) else None}
