"""What a report is made of. All its text is plain, and its numbers are already worded."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

Tone = Literal["pass", "caution", "fail", "neutral"]

NOTHING = "–"  # in a cell that has no figure


@dataclass(frozen=True)
class Mark:
    """A cell that stands out."""

    text: str
    tone: Tone = "neutral"

    def __str__(self) -> str:
        return self.text


Cell = str | Mark


@dataclass(frozen=True)
class Heading:
    text: str
    starts_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_small: bool = False


@dataclass(frozen=True)
class Notice:
    heading: str
    lines: Sequence[str]
    tone: Tone = "caution"


@dataclass(frozen=True)
class Facts:
    heading: str
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Verdict:
    label: str
    outcome: Mark
    headline: str
    reasons: Sequence[str]


@dataclass(frozen=True)
class Columns:
    """Side by side."""

    parts: Sequence[Facts] | Sequence[Verdict]


@dataclass(frozen=True)
class Grid:
    """Rows count from 0. `text_columns` lead, and with `ends_in_text` one trails."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    text_columns: int = 0
    ends_in_text: bool = False
    flagged: Sequence[int] = ()
    breaks: Sequence[int] = ()  # the rows that start a group
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Budget:
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    shares: Sequence[float]  # of the variance, drawn as a last column; or none
    totals: Sequence[Sequence[str]]  # each a label and the last columns' values
    text_columns: int = 1
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Headlines:
    """A few figures in large type, each under its label."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Plot:
    svg: str  # from `figure_svg` or `error_plot`
    caption: str


@dataclass(frozen=True)
class Signatures:
    signers: Sequence[tuple[str, str]]  # the role, and the name if it is known


@dataclass(frozen=True)
class Together:
    """Blocks that no page break comes between, if one page can hold them."""

    blocks: Sequence["Block"]


Block = (
    Heading
    | Paragraph
    | Notice
    | Facts
    | Verdict
    | Columns
    | Grid
    | Budget
    | Headlines
    | Plot
    | Signatures
    | Together
)


@dataclass(frozen=True)
class Attachment:
    """A file that a PDF carries inside."""

    name: str
    content: bytes
    media_type: str
    description: str


@dataclass(frozen=True)
class Document:
    title: str
    language: str
    blocks: Sequence[Block | None]  # None and empty blocks are not shown
    subject: str = ""  # under the title, and on every page
    issuer: str = ""
    address: Sequence[str] = ()
    logo_png: bytes = b""
    number: str = ""
    issued: date = field(default_factory=date.today)
    stamp: str = ""  # across every page
    attachments: Sequence[Attachment] = ()
    identity: str = ""  # of a certificate, in hex; it begins with that of its draft


def is_empty(block: Block | None) -> bool:
    if isinstance(block, Grid):
        return not (block.rows or block.notes)
    if isinstance(block, Notice):
        return not block.lines
    if isinstance(block, Paragraph):
        return not block.text
    if isinstance(block, Facts | Headlines):
        return not block.pairs
    if isinstance(block, Columns):
        return all(map(is_empty, block.parts))
    return block is None


def facts(heading: str, *pairs: tuple[str, str | None]) -> Facts:
    """A pair with no value is left out."""
    return Facts(heading, [(label, value) for label, value in pairs if value])


def filled(
    headings: Sequence[str], rows: Sequence[Sequence[Cell]]
) -> tuple[list[str], list[list[Cell]]]:
    """Without the columns that have no figure."""
    used = [at for at in range(len(headings)) if any(row[at] != NOTHING for row in rows)]
    return [headings[at] for at in used], [[row[at] for at in used] for row in rows]
