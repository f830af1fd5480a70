"""Which heading is which column, and what to ask when that is not plain."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.header import Header
from caudal_host.tables.model import Column, Heading
from caudal_host.tables.units import is_unit, squeezed, unit_named, units_in, usual_units, words
from caudal_host.tables.vocabulary import (
    LONGEST_HEADING,
    Vocabulary,
    remark_on,
    stems,
    unit_of,
)
from caudal_host.words.errors import InputError, some_of, suggestion
from caudal_host.words.messages import tr

_MISSPELT_LIKENESS = 0.75
_MOST_SPARE = 100
_CORRECTED = re.compile(r"(?i)\b(?:corregid[ao]|corrected|corr)\b\.?")
_MULTIPLIER = re.compile(r"(?i)(?:\bx|[×*·/]) ?10+\b")


def find_headings(header: Header, vocabulary: Vocabulary) -> list[Heading]:
    """The columns that stand in the header, each once."""
    matches = {column: _matches(header, column, vocabulary) for column in vocabulary.columns}
    picked = {m.index for c in matches if c.name in vocabulary.picked for m in matches[c]}
    present = {column.name for column in header.known}
    twice = [c for c, each in matches.items() if len({h.text for h in each}) < len(each)]
    if sum(column.required for column in twice) > 1:
        problem = tr("holds tables side by side. Put each below the other, or on its own sheet.")
        raise header.sheet.source.fault(header.line, None, problem)
    found: dict[int | None, Heading] = {}
    for column, headings in matches.items():
        if column.required and column.instead_of and present.issuperset(column.instead_of):
            continue
        free = [h for h in headings if column.name in vocabulary.picked or h.index not in picked]
        if len(free) > 1:
            raise _either(header, column, [heading.index or 0 for heading in free])
        for heading in free:
            if other := found.get(heading.index):
                raise _two_meanings(header, other, column)
            found[heading.index] = heading
    return list(found.values())


def _matches(header: Header, column: Column, vocabulary: Vocabulary) -> list[Heading]:
    picked = vocabulary.picked.get(column.name, "")
    if re.fullmatch(r"#\d{1,4}", picked) and 0 < int(picked[1:]) <= len(header.texts):
        text = header.texts[index := int(picked[1:]) - 1]
        return [Heading(column, index, text, unit_of(text, column))]
    matches = [
        Heading(column, index, text, named[column])
        for index, text in enumerate(header.texts)
        if column in (named := vocabulary.named(text))
    ]
    if picked and not matches:
        problem = tr(
            "no heading is '{heading}', as --column says. {hint}",
            heading=picked,
            hint=suggestion(picked, filter(None, header.texts[:_MOST_SPARE])),
        )
        raise header.sheet.source.fault(header.line, None, problem)
    return [match for match in matches if match.text == column.name] or matches


def _pick(header: Header, column: Column, index: int, meaning: str = "") -> Choice:
    """By its heading, or by its place if that is not its own or cannot be typed safely."""
    text = header.texts[index]
    is_own = [squeezed(each) for each in header.texts].count(squeezed(text)) == 1
    is_plain = is_own and not re.search(r'["`$\\!]|^#', text)
    return Choice(f"{column.name}={text if is_plain else f'#{index + 1}'}", meaning)


def _two_meanings(header: Header, heading: Heading, second: Column) -> Doubt:
    question = tr("could be {first} or {second}.", first=heading.column.name, second=second.name)
    choices = [_pick(header, each, heading.index or 0) for each in (heading.column, second)]
    return Doubt(header.sheet.source.at(header.line, heading.text, question), "--column", choices)


def spare_headings(header: Header, headings: Collection[Heading]) -> dict[int, str]:
    used = {heading.index for heading in headings} | set(
        header.across.flows if header.across else ()
    )
    return {index: text for index, text in enumerate(header.texts) if text and index not in used}


def check_absences(header: Header, headings: Collection[Heading], vocabulary: Vocabulary) -> None:
    """An optional column may be absent, but not while a spare heading looks meant for it."""
    present = {heading.column for heading in headings}
    missing = vocabulary.missing(present)
    spare = {
        index: text[:LONGEST_HEADING]
        for index, text in list(spare_headings(header, headings).items())[:_MOST_SPARE]
        if not vocabulary.named(text)
    }
    for column in missing:
        options = [column, *(c for c in vocabulary.columns if column.name in c.instead_of)]
        for option in options:
            _check_remarks(header, option, spare)
        raise _missing(header, options, spare)
    optional = [c for c in vocabulary.columns if c not in present and not c.required]
    for column in optional:
        if column.unit:
            _check_remarks(header, column, spare)
    for index, text in spare.items():
        # "Old factor" is a second factor, and no attempt at an absent "K factor".
        column = max([*optional, *present], key=lambda each: _likeness(text, each))
        if column not in present and _likeness(text, column) >= _MISSPELT_LIKENESS:
            choices = [Choice(f"{column.name}=", tr("if it is something else"))]
            if column.is_numeric or not units_in(text):
                choices.insert(0, _pick(header, column, index, tr("if so")))
            raise Doubt(_misspelt(header, text, column), "--column", choices)
    _check_temperatures(header, optional, spare, vocabulary)


def _check_temperatures(
    header: Header, absent: Sequence[Column], spare: dict[int, str], vocabulary: Vocabulary
) -> None:
    """Where one temperature is wanted and none is found, any heading in degrees may be it."""
    wanted = [column for column in vocabulary.declared if column.unit == "°C"]
    if len(wanted) != 1 or (column := wanted[0]) not in absent:
        return
    if found := [index for index, text in spare.items() if unit_of(text, column)]:
        choices = [_pick(header, column, index) for index in found[:4]]
        choices.append(Choice(f"{column.name}=", tr("if it is something else")))
        raise Doubt(_misspelt(header, spare[found[0]], column), "--column", choices)


def check_corrected(header: Header, headings: Collection[Heading], vocabulary: Vocabulary) -> None:
    """Beside "Corrected volume", "Volume" may be only a step on the way to it."""
    for index, text in list(spare_headings(header, headings).items())[:_MOST_SPARE]:
        meant = {} if vocabulary.named(text) else vocabulary.named(_CORRECTED.sub("", text))
        for heading in headings:
            column = heading.column
            is_settled = column.name in vocabulary.picked or heading.text == column.name
            if column in meant and heading.index is not None and not is_settled:
                raise _either(header, column, [heading.index, index])


def _either(header: Header, column: Column, indices: Sequence[int]) -> Doubt:
    question = tr(
        "both '{first}' and '{second}' could be {name}.",
        first=header.texts[indices[0]],
        second=header.texts[indices[1]],
        name=column.name,
    )
    choices = [_pick(header, column, index) for index in indices]
    return Doubt(header.sheet.source.at(header.line, None, question), "--column", choices)


def _misspelt(header: Header, text: str, column: Column) -> str:
    question = tr("not a known heading. Did you mean '{name}'?", name=column.name)
    return header.sheet.source.at(header.line, text, question)


def _check_remarks(header: Header, column: Column, spare: dict[int, str]) -> None:
    """One of the column's names, with something in brackets that is no unit of it."""
    source = header.sheet.source
    for index, text in spare.items():
        if (remark := remark_on(text, column)) is None:
            continue
        problem = tr("'{remark}' is not a known unit for it.", remark=remark)
        if units_in(f"({remark})") or "/" in remark:
            if column.unit:
                mend = tr("Convert it to {unit}, and say so in the heading.", unit=_symbol(column))
            else:
                mend = tr("Give plain numbers, under '{name}'.", name=column.name)
            raise source.fault(header.line, text, problem + " " + mend)
        question = source.at(header.line, text, problem)
        if column.unit:
            raise Doubt(question, "--unit", _unit_choices(column))
        raise Doubt(question, "--column", [_pick(header, column, index, tr("if it is a remark"))])


def _missing(header: Header, options: Sequence[Column], spare: dict[int, str]) -> InputError:
    """`options` are a required column and those that can stand in for it."""
    wanted = options[0]
    pairs = [
        max(fitting, key=lambda pair: pair[0])
        for index, text in spare.items()
        if (fitting := [(_likeness(text, c), index, c) for c in options if _may_be(text, c)])
    ]
    near = [pair for pair in pairs if pair[0] >= _MISSPELT_LIKENESS]
    if near:
        near.sort(key=lambda pair: -pair[0])
        choices = [_pick(header, column, index) for _, index, column in near[:4]]
        return Doubt(_misspelt(header, spare[near[0][1]], near[0][2]), "--column", choices)
    problem = tr("no column for {name}.", name=wanted.name)
    if spare:
        problem += " " + tr(
            "Not recognised: {names}.", names=some_of(list(spare.values()), most=12)
        )
    if wanted.shared and not spare:
        choice = Choice(f"{wanted.name}=", _for_every_row(wanted), is_open=True)
        return Doubt(header.sheet.source.at(header.line, None, problem), "--value", [choice])
    names = [wanted.name, *wanted.aliases[:2], *(column.name for column in options[1:])]
    mend = tr(
        "Head one with any of {names}, or say which it is with --column {name}=HEADING.",
        names=", ".join(f"'{name}'" for name in names),
        name=wanted.name,
    )
    if wanted.shared:
        mend += " " + tr("If every row has the same, give --value {name}=VALUE.", name=wanted.name)
    return header.sheet.source.fault(header.line, None, problem + " " + mend)


def _for_every_row(column: Column) -> str:
    if column.unit:
        return tr("the value for every row, in {unit}", unit=_symbol(column))
    return tr("the value for every row")


def _may_be(text: str, column: Column) -> bool:
    """A heading in pulses per gallon is no factor, however like one it is spelt."""
    return not units_in(text) or unit_of(text, column) is not None


def _likeness(text: str, column: Column) -> float:
    """From 0 to 1. A heading that holds one of the column's names as a word is suspect too."""
    names = [name for name in (squeezed(column.name), *stems(column)) if len(name) > 2]
    if len(first := next(iter(words(text)), "")) == 1:  # "Q nominal" is no misspelt "K nominal"
        names = [name for name in names if name.startswith(first) or name in words(text)]
    forms = {squeezed(text), squeezed(re.split(r"[(\[]", text)[0])}
    ratios = [SequenceMatcher(None, form, name).ratio() for form in forms for name in names]
    holds_name = any(word in names for word in words(text))
    return max([*ratios, _MISSPELT_LIKENESS if holds_name else 0])


def with_settled_unit(
    heading: Heading, header: Header, prose: Sequence[str], vocabulary: Vocabulary
) -> Heading:
    """A heading with no unit is in the column's own, unless `prose` round the table has another."""
    column, source = heading.column, header.sheet.source
    if column.unit is None:
        return heading
    if unit_named(column.unit).quantity != "ratio" and _MULTIPLIER.search(heading.text):
        problem = tr("has a multiplier. Work it into the values, and take it out of the heading.")
        raise source.fault(header.line, heading.text, problem)
    if given := vocabulary.units.get(column.name):
        if heading.unit not in (None, given) and heading.unit.symbol != "%":
            problem = tr("is in {unit}, which --unit contradicts.", unit=heading.unit.symbol)
            raise source.fault(header.line, heading.text, problem)
        return replace(heading, unit=given)
    if heading.unit is not None:
        return heading
    wanted = unit_named(column.unit)
    if remark := next(filter(is_unit, re.findall(r"[(\[](.*?)[)\]]", heading.text)), None):
        problem = tr("'{remark}' is not a known unit for it.", remark=remark)
        raise source.fault(header.line, heading.text, problem)
    for text in prose:
        for unit in units_in(text):
            if unit.quantity == wanted.quantity and unit != wanted:
                question = tr(
                    "names no unit, and '{text}' speaks of {unit}.",
                    text=text[:80],
                    unit=unit.symbol,
                )
                choices = [Choice(f"{column.name}={each.symbol}") for each in (unit, wanted)]
                raise Doubt(source.at(header.line, heading.text, question), "--unit", choices)
    return heading


def _unit_choices(column: Column) -> list[Choice]:
    usual = usual_units(unit_named(column.unit or ""))
    return [Choice(f"{column.name}={unit.symbol}") for unit in usual]


def _symbol(column: Column) -> str:
    return unit_named(column.unit or "").symbol
