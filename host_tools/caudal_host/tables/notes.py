"""What was taken from where, converted or left unused, for the user to check."""

from collections.abc import Mapping, Sequence

from caudal_host.tables.facts import Fact
from caudal_host.tables.header import Header
from caudal_host.tables.headings import (
    spare_headings,
)
from caudal_host.tables.model import (
    Column,
    Heading,
)
from caudal_host.tables.units import unit_named
from caudal_host.words.errors import some_of
from caudal_host.words.messages import tr


def notes_on(
    header: Header, headings: Sequence[Heading], facts: Mapping[Column, list[Fact]]
) -> list[str]:
    notes: list[str] = []
    said = [
        f"{fact.label} = {fact.value}"
        for each in facts.values()
        for fact in each
        if fact.value.line
    ]
    if said:
        notes.append(tr("Taken from above the rows: {facts}.", facts=some_of(said, "; ")))
    if header.across:
        notes.append(
            tr(
                "The headings {flows} are taken as flows, and the cells below them as {name}.",
                flows=header.across.flow.text,
                name=header.across.value.column.name,
            )
        )
    for heading in headings:
        if heading.column.unit is not None:
            wanted = unit_named(heading.column.unit).symbol
            if heading.unit is None:
                note = tr(
                    "'{text}' names no unit: taken as {unit}.",
                    text=heading.text,
                    unit=_spoken(wanted),
                )
                notes.append(note)
            elif heading.unit.symbol != wanted:
                notes.append(
                    tr(
                        "'{text}' was converted from {given} to {unit}.",
                        text=heading.text,
                        given=_spoken(heading.unit.symbol),
                        unit=_spoken(wanted),
                    )
                )
    if ignored := [f"'{text}'" for text in spare_headings(header, headings).values()]:
        notes.append(tr("Columns not used: {names}.", names=some_of(ignored, most=30)))
    return notes


def _spoken(symbol: str) -> str:
    counted, _, volume = symbol.partition("/")
    return tr("pulses/{volume}", volume=volume) if counted == "pulses" else symbol
