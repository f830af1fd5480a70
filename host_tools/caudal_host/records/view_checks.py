"""Holding the CSV files and the readable audit trail against the entries they were made from."""

from collections import Counter
from collections.abc import Iterator

from caudal_host.records import views
from caudal_host.records.documents import shown
from caudal_host.records.entries import record_of
from caudal_host.records.findings import Finding, spoken
from caudal_host.records.folder import FLOWS, HISTORY, Folder, read_text
from caudal_host.records.views import Row
from caudal_host.words.messages import tr

Cells = tuple[str, ...]


def view_faults(folder: Folder) -> Iterator[Finding]:
    records, events = folder.entries("records").values(), folder.entries("events").values()
    try:
        by_mark = {mark: views.rows_by_file(records, events, mark) for mark in ".,"}
    except views.Unshowable as error:
        yield error.finding
        return
    if HISTORY not in by_mark["."] and (folder.path / HISTORY).exists():
        yield Finding(HISTORY, tr("it comes from no intact record here"))
    for name in by_mark["."]:
        if not (folder.path / name).exists():
            # Version 0.1.0 wrote no file of flows.
            if name != FLOWS or any(record_of(entry)["format"] > 1 for entry in records):
                yield Finding(name, tr("removed"))
            continue
        text = read_text(folder.path / name)
        found = views.from_text(name, text)
        expected = views.in_columns_of(found, name, by_mark[views.mark_of(text)][name])
        for problem in _row_faults(found, expected):
            yield Finding(name, problem)


def _row_faults(found: list[list[str]], expected: list[Row]) -> Iterator[str]:
    ours, theirs = [tuple(row.cells) for row in expected], [tuple(row) for row in found]
    kept, missing = _split(ours, theirs)
    known, extra = _split(theirs, ours)
    if len(missing) == len(extra):
        for index, place in zip(missing, extra, strict=True):
            change = _first_change(ours[0], theirs[place], ours[index])
            yield tr(
                "the row of {subject} is edited{change}",
                subject=spoken(expected[index].subject),
                change=change,
            )
    else:
        for index in missing:
            subject = spoken(expected[index].subject)
            if extra:
                yield tr("the row of {subject} is edited or removed", subject=subject)
            else:
                yield tr("the row of {subject} is removed", subject=subject)
        for place in extra:
            if theirs[place] in ours:
                yield tr("row {row} is repeated", row=place + 1)
            else:
                yield tr("row {row} comes from no intact record or event", row=place + 1)
    for index, place in zip(kept, known, strict=True):
        if ours[index] != theirs[place]:
            yield tr("the row of {subject} is reordered", subject=spoken(expected[index].subject))
            break  # the rows after it have only moved along


def _split(rows: list[Cells], others: list[Cells]) -> tuple[list[int], list[int]]:
    """The places of the rows that the others have too, and of the rest."""
    left = Counter(others)
    shared: list[int] = []
    own: list[int] = []
    for index, row in enumerate(rows):
        (shared if left[row] > 0 else own).append(index)
        left[row] -= 1
    return shared, own


def _first_change(headings: Cells, found: Cells, ours: Cells) -> str:
    for heading, cell, expected in zip(headings, found, ours, strict=False):
        if cell != expected and len(headings) > 1:
            return tr(
                ": {heading} is {found}, not {expected}",
                heading=heading,
                found=shown(cell),
                expected=shown(expected),
            )
    return ""
