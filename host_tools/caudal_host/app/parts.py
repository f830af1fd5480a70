"""What a screen is made of, beside a report's blocks. All its text is plain and already worded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import urlencode

from caudal_host.reports.blocks import Block, Cell, Mark

Control = Literal["text", "number", "password", "lines", "select", "radio", "file", "drop"]
Width = Literal["narrow", "wide", "very-wide"]
Options = Sequence[tuple[str, str]]  # each a value and its label


def address(screen: str, **query: object) -> str:
    given = {name: value for name, value in query.items() if value is not None}
    return f"/{screen}?{urlencode(given)}" if given else f"/{screen}"


@dataclass(frozen=True)
class Field:
    """A text's `options` are suggestions. A "drop" is a file that is sent once it is chosen."""

    name: str
    label: str
    value: str = ""
    control: Control = "text"
    options: Options = ()
    unit: str = ""
    hint: str = ""
    placeholder: str = ""
    is_required: bool = False
    is_long: bool = False
    has_focus: bool = False


@dataclass(frozen=True)
class Group:
    legend: str
    fields: Sequence["Field | Group"]
    name: str = ""  # by which a refusal may name it
    hint: str = ""
    is_folded: bool = False


@dataclass(frozen=True)
class Form:
    """`action` names one of the screen's. With none, the fields go into the page's address."""

    action: str
    fields: Sequence[Field | Group]
    submit: str
    hidden: Mapping[str, str] = field(default_factory=dict)
    is_primary: bool = False
    is_inline: bool = False


@dataclass(frozen=True)
class Link:
    text: str
    href: str
    look: Literal["plain", "button", "primary", "current"] = "plain"


@dataclass(frozen=True)
class Listing:
    """A table whose cells may lead somewhere."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell | Link]]
    text_columns: int = 99


@dataclass(frozen=True)
class Figures:
    """Each a label, a figure and its unit, to be read from a step away."""

    figures: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Banner:
    """What to do now. A bar shows how far it has got."""

    text: str
    detail: str = ""
    done_pct: float | None = None  # below zero where it is not known
    link: Link | None = None
    is_done: bool = False


@dataclass(frozen=True)
class Region:
    """The place of a part of `Live` that is kept up to date."""

    name: str
    is_announced: bool = False


@dataclass(frozen=True)
class Box:
    """Parts on a card, side by side, in a line of buttons, or folded under the heading."""

    look: Literal["card", "row", "stack", "buttons", "fold"] | Width
    parts: Sequence["Part | None"]
    heading: str = ""


Part = Block | Mark | Form | Link | Listing | Figures | Banner | Region | Box
Parts = Sequence[Part | None]


def card(heading: str, *parts: Part | None) -> Box:
    return Box("card", parts, heading)


def fold(heading: str, *parts: Part | None) -> Box:
    return Box("fold", parts, heading)


def row(*parts: Part | None) -> Box:
    return Box("row", parts)


def columns(first: Parts, second: Parts, first_is: Width = "wide") -> Box:
    return Box(first_is, [Box("stack", first), Box("stack", second)])


def buttons(*parts: Part | None) -> Box:
    return Box("buttons", parts)


@dataclass(frozen=True)
class Page:
    title: str
    parts: Parts
    subtitle: str = ""
    menu: Sequence[Link | str] = ()  # a text is a heading


@dataclass(frozen=True)
class Live:
    """When `stage` changes, the whole page is out of date."""

    stage: object = None
    regions: Mapping[str, Parts] = field(default_factory=dict)


@dataclass(frozen=True)
class Done:
    """What an action leaves: a word on it, where to go, and a result for its screen to keep."""

    said: Sequence[str] = ()
    to: str | None = None
    cautions: Sequence[str] = ()
    link: Link | None = None
    result: Callable[[], Parts] | None = None
    basis: object = None  # what the result follows from, if that can change under it
