"""What a sheet states once for many rows: `Meter: MM-02`, or `Water temperature 25 °C`."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from caudal_host.tables.model import Column, Line, Stated, as_text
from caudal_host.tables.numbers import WITH_UNIT
from caudal_host.tables.units import Unit, is_unit, squeezed, unit_like, unit_named, words
from caudal_host.tables.vocabulary import Vocabulary

_LONGEST_CELL = 400
_MOST_CELLS = 100
_MOST_LABEL_WORDS = 5
_COLON = re.compile(r"(?<!\d):|:(?!\d)|=")  # but not the one in 10:30
_BREAK = re.compile(r" ?[;|·] ?| [-–—/] |[,.] (?=[^\W\d])")
_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d])[\w/-]+")
_SIZE = re.compile(
    r"(?i)(DN|[QR])-?[\d.,]*|N[O°º]?|\d+(mm|in)"
)  # or any other code that is no name
_IDLE_WORDS = frozenset(
    {"n", "no", "nro", "numero", "number", "id", "codigo", "code", "nombre", "name"}
    | {"utilizado", "used", "bajo", "under", "prueba", "test", "ensayo"}
)
_OF_THE_AIR = re.compile(r"(?i)condiciones (del )?ambient|(ambient|environmental) conditions")
_AIR_REACHES_ROWS = 3
_BARE_TEMPERATURE = re.compile(r"(t|temp|temperatur[ae])( [cfk])?")
_LABEL_THEN_FIGURE = re.compile(r"(.*?\S) ([-−+]?\d.*)")


@dataclass(frozen=True)
class Fact:
    column: Column
    label: str
    value: Stated


def stated(cell: object, line: int, column: Column, unit_text: object = "") -> Stated:
    """A value, parted from a unit that follows it in its own cell or in the next."""
    if column.unit is None:
        return Stated(cell, line)
    wanted = unit_named(column.unit)
    parts = WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    if parts and (unit := unit_like(squeezed(parts[2]), wanted)):
        return Stated(parts[1], line, unit)
    if is_unit(unit_text) and not parts:
        unit = unit_like(squeezed(str(unit_text)), wanted)
        return Stated(cell if unit else f"{as_text(cell)} {unit_text}", line, unit)
    return Stated(cell, line)


def find_facts(
    lines: Sequence[Line], wanted: Collection[Column], vocabulary: Vocabulary, header_line: int = 0
) -> list[Fact]:
    """The facts about the `wanted` columns in some rows of text."""
    facts = []
    for place, (number, cells) in enumerate(lines):
        below = lines[place + 1] if place + 1 < len(lines) else (0, [])
        if _labels_row_below(cells, below[1], vocabulary):
            pairs = [(*pair, "") for pair in zip(cells, below[1], strict=False)]
            line = below[0]
        else:
            pairs = list(_pairs(cells[:_MOST_CELLS], number + 1 == header_line, vocabulary))
            line = number
        near = lines[max(place - _AIR_REACHES_ROWS, 0) : place + 1]
        is_of_air = any(_OF_THE_AIR.search(str(c)) for _, row in near for c in row[:_MOST_CELLS])
        for label, cell, following in pairs:
            if is_of_air and _BARE_TEMPERATURE.fullmatch(" ".join(words(label))):
                continue
            for column, unit in _named(label, vocabulary).items():
                if column in wanted and (column.kind == "text" or re.search(r"\d", str(cell))):
                    value = stated(cell, line, column, following)
                    facts.append(Fact(column, label, Stated(value.cell, line, value.unit or unit)))
    return [fact for fact in facts if fact.value.cell != ""]


def _labels_row_below(cells: list[Any], below: list[Any], vocabulary: Vocabulary) -> bool:
    filled, filled_below = ([i for i, c in enumerate(row) if c != ""] for row in (cells, below))
    return (
        filled == filled_below
        and sum(bool(vocabulary.named(cell)) for cell in cells) > 1
        and not any(vocabulary.named(cell) for cell in below)
        and not any(re.search(r"\d", str(cell)) for cell in cells if not vocabulary.named(cell))
    )


def _pairs(
    cells: list[Any], may_be_parents: bool, vocabulary: Vocabulary
) -> Iterator[tuple[str, Any, Any]]:
    """Each label in a row, with its value and the cell after that."""
    filled = [index for index, cell in enumerate(cells) if cell != ""]
    for place, index in enumerate(filled):
        text = cells[index]
        if not isinstance(text, str) or len(text) > _LONGEST_CELL:
            continue
        after = [cells[each] for each in filled[place + 1 : place + 3]] + ["", ""]
        is_next = index + 1 in filled[place + 1 : place + 2]
        for label, value in _within(text.lstrip("# "), vocabulary):
            if value:
                # Unquoted in a CSV, a decimal comma splits the value in two.
                is_cut = is_next and value[-1].isdecimal() and str(after[0])[0].isdecimal()
                yield label, f"{value},{after[0]}" if is_cut else value, after[0]
            elif _COLON.search(text) or is_next or not may_be_parents:
                cell, following = after[:2]
                if is_unit(cell) and vocabulary.named(f"{label} ({cell})"):
                    cell, following = following, cell
                if not vocabulary.named(cell) and not str(cell).endswith(":"):
                    yield label, cell, following


def _within(text: str, vocabulary: Vocabulary) -> Iterator[tuple[str, str]]:
    """The labels and values in one cell. A label's value is "" if it must be in the next."""
    if vocabulary.named(text) and not _COLON.search(text.rstrip(": ")):
        yield text.rstrip(":= "), ""
        return
    for piece in _pieces(text, vocabulary):
        first, *parts = (part.strip() for part in _COLON.split(piece))
        if not parts:
            yield from _without_colon(first, vocabulary)
            continue
        label = first
        for part in parts[:-1]:
            value, following = _split_off_label(part, vocabulary)
            yield label, value
            label = following
        yield label, parts[-1].rstrip(".")


def _pieces(text: str, vocabulary: Vocabulary) -> list[str]:
    """Split at punctuation, but not inside a label such as "Temp. del agua"."""
    label = _COLON.split(text)[0]
    kept = len(label) if vocabulary.named(label) else 0
    first, *rest = _BREAK.split(text[kept:])
    return [text[:kept] + first, *rest]


def _split_off_label(text: str, vocabulary: Vocabulary) -> tuple[str, str]:
    """Between two colons stand one fact's value and the next one's label."""
    said = text.split()
    counts = range(min(_MOST_LABEL_WORDS, len(said)), 0, -1)
    count = next((n for n in counts if vocabulary.named(" ".join(said[-n:]))), 1)
    return " ".join(said[:-count]), " ".join(said[-count:])


def _without_colon(text: str, vocabulary: Vocabulary) -> Iterator[tuple[str, str]]:
    parts = _LABEL_THEN_FIGURE.fullmatch(text)
    if parts and any(column.kind != "text" for column in vocabulary.named(parts[1])):
        yield parts[1], parts[2].rstrip(".")
        return
    # "History of meter MM-02" and "Product GNA" state a name, and "Meter history" does not.
    said = text.split()
    for place in range(1, len(said)):
        name, is_last = said[place].rstrip(".,"), place == len(said) - 1
        labels = (" ".join(said[start:place]) for start in range(max(place - 3, 0), place))
        label = next((each for each in labels if _named(each, vocabulary)), "")
        is_code = _CODE.fullmatch(name) or (name.isupper() and not label.isupper())
        is_number = is_last and name.isdecimal() and label == " ".join(said[:place])
        is_name = any(column.kind == "text" for column in _named(label, vocabulary))
        if is_name and (is_code or is_number) and not _SIZE.fullmatch(name):
            yield label, name


def _named(label: str, vocabulary: Vocabulary) -> dict[Column, Unit | None]:
    """A label is wordier than a heading: "Meter no." or "Product used"."""
    plain = " ".join(word for word in words(label) if word not in _IDLE_WORDS)
    return vocabulary.named(label) or vocabulary.named(plain)
