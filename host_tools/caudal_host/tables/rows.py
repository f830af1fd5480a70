"""Which rows below a header are data, and what each has in every column."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any

from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.facts import Fact, find_facts
from caudal_host.tables.header import Header
from caudal_host.tables.model import Column, Heading, Line, ReadOptions
from caudal_host.tables.numbers import looks_numeric
from caudal_host.tables.sheets import is_comment
from caudal_host.tables.summaries import summary_rows
from caudal_host.tables.vocabulary import Vocabulary
from caudal_host.words.errors import some_of
from caudal_host.words.messages import tr

_DITTO = frozenset(("", '"', "''", "〃", "”", "idem", "ídem", "Idem", "Ídem", "ditto"))
_VOID = re.compile(
    r"(?i)\W*(?:(?:corrida|ensayo|prueba|run|test) )?"
    r"(?:anulad[ao]|descartad[ao]|no v[aá]lid[ao]|void(?:ed)?|discarded)\b"
)
_LETTERS = re.compile(r"[^\W\d]")


class Body:
    """What lies below a header, sorted into data, facts between the data, and closing remarks."""

    def __init__(self, header: Header, headings: Sequence[Heading], notes: list[str]) -> None:
        self._header = header
        self._headings = headings
        self._notes = notes
        last = header.rows[-1][0]
        repeats = [cells for _, cells in header.rows]
        parents = [cells for _, cells in header.above[-2:]]
        lines = [line for line in header.sheet.lines() if line[0] > last]
        self.data: list[Line] = []
        self.remarks: list[Line] = []
        for line in lines:
            if line[1] == repeats[0]:
                while self.data and self.data[-1][1] in parents and not self._is_fact_row():
                    self.data.pop()
            elif line[1] not in repeats:
                (self.remarks if is_comment(line[1]) else self.data).append(line)
        if aside := [n for n, cells in self.remarks if any(map(looks_numeric, cells))]:
            self._note(tr("Rows left out because they start with #: {rows}.", rows=_listed(aside)))

    def _is_fact_row(self) -> bool:
        return any(":" in str(cell) for cell in self.data[-1][1])

    def _note(self, note: str) -> None:
        self._notes.append(note)

    def take_facts(self, wanted: Collection[Column], vocabulary: Vocabulary) -> list[Fact]:
        """Those that head a block of rows, as `Flow: 120 L/h` does, or close the table."""
        if not wanted:
            return []
        measures = [h.index for h in self._headings if h.index is not None and h.column.is_numeric]
        last = max((n for n, cells in self.data if _has_values(cells, measures)), default=0)
        texts = [line for line in self.data if not _has_values(line[1], measures)]
        texts += [line for line in self.remarks if re.search("[:=]", line[1][0])]  # not any comment
        facts = [
            fact
            for line in sorted(texts, key=lambda line: line[0])
            for fact in find_facts([line], wanted, vocabulary)
            # A date below the table is more likely a signature's.
            if line[0] < last or fact.column.kind == "text"
        ]
        taken = {fact.value.line for fact in facts}
        self.data = [line for line in self.data if line[0] not in taken]
        return facts

    def keep_only_data(self, options: ReadOptions) -> None:
        header, source = self._header, self._header.sheet.source
        summaries = summary_rows(self.data, self._headings, source, options)
        if summaries:
            self.data = [line for line in self.data if line[0] not in summaries]
            rows = _listed(sorted(summaries))
            self._note(tr("Rows of means or totals, left out: {rows}.", rows=rows))
        closing: list[Line] = []
        while self.data and len(header.known) > 1 and _is_remark(self.data[-1][1]):
            closing.append(self.data.pop())
        if closing:
            self.remarks += closing
            rows = _listed([number for number, _ in closing[::-1]])
            self._note(tr("Rows of text below the table, left out: {rows}.", rows=rows))
        if not self.data:
            raise source.fault(header.line, None, tr("no rows below this header. Add the data."))
        self._check_widths()
        self._check_first_rows()

    def _check_first_rows(self) -> None:
        """With its first row set aside, a block would take the names of the block before it."""
        shared = [h for h in self._headings if h.column.shared and not h.column.blank_ok]
        numbers = [number for number, _ in self.data]
        for aside, cells in self.remarks:
            place = bisect(numbers, aside)
            if place == len(numbers) or not any(map(looks_numeric, cells)):
                continue
            number, following = self.data[place]
            pairs = dict(
                enumerate(zip([cells[0].lstrip("# "), *cells[1:]], following, strict=False))
            )
            for heading in shared:
                above, own = (
                    ("", "") if heading.index is None else pairs.get(heading.index, ("", ""))
                )
                if own in _DITTO and above not in _DITTO:
                    problem = tr(
                        "is blank, and the value above it is in row {row}, which starts with #. "
                        "Write it here too.",
                        row=aside,
                    )
                    raise self._header.sheet.source.fault(number, heading.text, problem)

    def refuse_void_rows(self, spare: Mapping[int, str]) -> None:
        """A column that is not read may be the one that says a row must not count."""
        for index, heading in spare.items():
            cells = self.under(index)
            for cell in dict.fromkeys(cells):
                if isinstance(cell, str) and _VOID.match(cell):
                    problem = tr(
                        "'{cell}' marks the row as void. Start the row with # to leave it out, or "
                        "clear that cell if it counts.",
                        cell=cell[:80],
                    )
                    line = self.data[cells.index(cell)][0]
                    raise self._header.sheet.source.fault(line, heading, problem)

    def _check_widths(self) -> None:
        usual_width = Counter(len(cells) for _, cells in self.data).most_common(1)[0][0]
        width = len(self._header.texts)
        for number, cells in self.data:
            if len(cells) > width and (any(cells[width:]) or len(cells) > usual_width):
                problem = tr(
                    "{count} cells under {width} headings. Give each column a heading, and put "
                    "quotes round any cell that holds a '{delimiter}'.",
                    count=len(cells),
                    width=width,
                    delimiter=self._header.sheet.delimiter,
                )
                raise self._header.sheet.source.fault(number, None, problem)

    def under(self, index: int) -> list[Any]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.data]

    def spread(self, facts: Sequence[Fact]) -> list[Any]:
        """For each row, the value that was last stated before it; failing any, one from below."""
        numbers = [number for number, _ in self.data]
        above = [fact for fact in facts if fact.value.line < numbers[-1]]
        facts = above or facts
        first = facts[0]
        starts = [fact.value.line if above else 0 for fact in facts]
        for fact, following in pairwise(facts):
            is_same_block = bisect(numbers, fact.value.line) == bisect(
                numbers, following.value.line
            )
            if is_same_block and str(fact.value) != str(following.value):
                raise self._stated_twice(fact, following)
        if starts[0] > numbers[0]:
            problem = tr(
                "'{label}' is stated here, but not for the rows above. State it for them too.",
                label=first.label,
            )
            raise self._header.sheet.source.fault(starts[0], None, problem)
        return [facts[bisect(starts, number) - 1].value for number in numbers]

    def _stated_twice(self, first: Fact, second: Fact) -> Doubt:
        name = first.column.name
        question = tr(
            "both '{first}' and '{second}' could be {name}.",
            first=f"{first.label}: {first.value}",
            second=f"{second.label}: {second.value}",
            name=name,
        )
        choices = [
            Choice(f"{name}={value} {value.unit.symbol if value.unit else ''}".rstrip())
            for value in (first.value, second.value)
        ]
        place = self._header.sheet.source.at(second.value.line, None, question)
        return Doubt(place, "--value", choices)


def _has_values(cells: list[Any], measures: list[int]) -> bool:
    """Whether a row is data: a label beside a figure fills one column of numbers at most."""
    under = [cells[index] for index in measures if index < len(cells) and cells[index] != ""]
    figures = sum(not isinstance(cell, str) or not _LETTERS.match(cell) for cell in under)
    return figures >= min(2, len(measures)) and figures == len(under)


def _is_remark(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and isinstance(filled[0], str) and not looks_numeric(filled[0])


def _listed(numbers: list[int]) -> str:
    return some_of(list(map(str, numbers)), most=10)


def carry_down(headings: Sequence[Heading], cells: dict[str, list[Any]], notes: list[str]) -> None:
    """Fill the blanks under a value that is written only on the first row of its block.

    Where a sheet repeats the value within a block, a blank is an omission, and stays.
    """
    shared = [heading for heading in headings if heading.column.shared]
    filled = {h.column.name: _filled_down(cells[h.column.name]) for h in shared}
    names = [filled[h.column.name] for h in shared if h.column.is_name]
    keys = list(zip(*names, strict=True)) or [()] * len(next(iter(cells.values())))
    carried = []
    for heading in shared:
        column = heading.column
        is_written = [cell not in _DITTO for cell in cells[column.name]]
        if column.blank_ok or all(is_written):
            continue
        steps = list(zip(pairwise(keys), pairwise(is_written), strict=True))
        repeats = any(key == before and was and now for (before, key), (was, now) in steps)
        # A temperature is not carried on to another day or meter.
        crosses = any(key != before and not now for (before, key), (_, now) in steps)
        if not repeats and not (column.is_numeric and crosses):
            cells[column.name] = filled[column.name]
            carried.append(f"'{heading.text}'")
    if carried:
        notes.append(
            tr("Blank cells take the value above them in: {names}.", names=", ".join(carried))
        )


def _filled_down(cells: list[Any]) -> list[Any]:
    last: Any = ""
    return [last := last if cell in _DITTO else cell for cell in cells]
