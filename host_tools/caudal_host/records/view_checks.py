"""Holding the CSV files and the readable audit trail against the entries they were made from."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import zip_longest

from caudal_host.records import views
from caudal_host.records.documents import shown
from caudal_host.records.findings import Finding
from caudal_host.records.folder import HISTORY, Folder, read_text
from caudal_host.records.views import Row


def view_faults(folder: Folder) -> Iterator[Finding]:
    records, events = folder.entries("records").values(), folder.entries("events").values()
    by_mark = {mark: views.rows_by_file(records, events, mark) for mark in ".,"}
    if HISTORY not in by_mark["."] and (folder.path / HISTORY).exists():
        yield Finding(HISTORY, "it comes from no intact record here")
    for name in by_mark["."]:
        if not (folder.path / name).exists():
            yield Finding(name, "removed")
            continue
        text = read_text(folder.path / name)
        expected = by_mark[views.mark_of(text)][name]
        for problem in _row_faults(views.from_text(name, text), expected):
            yield Finding(name, problem)


def _row_faults(found: list[list[str]], expected: list[Row]) -> Iterator[str]:
    ours, theirs = [tuple(row.cells) for row in expected], [tuple(row) for row in found]
    known, kept = set(ours), set(theirs)
    for kind, low, high, first, last in SequenceMatcher(None, ours, theirs, False).get_opcodes():
        if kind == "equal":
            continue
        for index, place in zip_longest(range(low, high), range(first, last)):
            if index is not None and ours[index] in kept:
                yield f"the row of {expected[index].subject} is reordered"
            elif index is not None and place is not None and theirs[place] not in known:
                change = _first_change(ours[0], theirs[place], ours[index])
                yield f"the row of {expected[index].subject} is edited{change}"
                continue
            elif index is not None:
                yield f"the row of {expected[index].subject} is removed"
            if place is not None and theirs[place] not in known:
                yield f"row {place + 1} comes from no intact record or event here"
            elif place is not None and theirs.count(theirs[place]) > ours.count(theirs[place]):
                yield f"row {place + 1} is repeated"


def _first_change(headings: tuple[str, ...], found: tuple[str, ...], ours: tuple[str, ...]) -> str:
    for heading, cell, expected in zip(headings, found, ours, strict=False):
        if cell != expected and len(headings) > 1:
            return f": {heading} is {shown(cell)}, not {shown(expected)}"
    return ""
