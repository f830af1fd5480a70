"""A certificate's two halves: the work that it is about, and how it was issued."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from pydantic import Field

from caudal_host.certificates.laboratory import Issuer, Standard
from caudal_host.files.toml_models import Section
from caudal_host.records.findings import Finding
from caudal_host.reports.blocks import Document
from caudal_host.words.errors import InputError
from caudal_host.words.messages import joined, tr

ISSUE_FILE = "certificate.json"
LOGO_FILE = "logo.png"

Files = dict[str, bytes]
Kind = Literal["proving", "water"]


class Job(Section):
    """What the records cannot know. The laboratory file may fill in what is left empty."""

    customer: str = ""
    contact: str = ""
    place: str = ""
    ambient: str = ""
    note: str = ""
    standard: str = ""  # its serial, where the records name none
    worked: date | None = None  # where the records have no date
    received: date | None = None

    def over(self, other: "Job") -> "Job":
        return other.model_copy(update=self.model_dump(exclude_defaults=True))


class Change(Section):
    what: str  # a key of the catalogue, less its `changed_`
    old: str = ""
    new: str = ""


class Amendment(Section):
    replaces: list[tuple[str, date]]
    reason: str
    changes: list[Change]


class Issue(Section):
    """With the work's files, all that the pages follow from. A draft has no number."""

    format: Literal[1] = 1
    kind: Kind
    language: Literal["en", "es"]
    number: str = ""
    issued: date
    issuer: Issuer
    job: Job
    standards: list[Standard]
    amendment: Amendment | None = None
    made_with: dict[str, str] = Field(default_factory=dict)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Issue":
        return cls.model_validate_json(text, strict=False)


@dataclass(frozen=True)
class Reference:
    """A master, prover or tank, as the work knew it."""

    serial: str  # empty if the work does not name it
    uncertainty_pct: float  # what the budget took, with k = 2
    is_default: bool = False
    described: Standard | None = None


@dataclass(frozen=True)
class Gap:
    """Something required that is missing."""

    what: str
    name: str = ""


@dataclass(frozen=True)
class Work:
    kind: Kind
    files: Files
    document: Callable[[str], Document]  # in a language
    results: Callable[[str], list[str]]  # the figures that any version of its pages must show
    count: int  # of the records or meters that were worked out
    items: frozenset[str]  # two certificates that share one are about the same work
    facts: dict[str, Change]  # all that is known of it, and how an amendment names each
    days: Sequence[date]
    references: Sequence[Reference]
    customer: str = ""
    gaps: Sequence[Gap] = ()
    is_simulated: bool = False
    only_grows: bool = False  # so a new fact amends the certificate, and needs no other reason
    number: str = ""  # that a bench file gives
    day_text: str = ""  # a date in words, which only a person can read


class Unverified(InputError):
    """A record fails verification, so it gets no certificate."""

    def __init__(self, faults: list[Finding]) -> None:
        heading = tr("the record fails verification, so no certificate was written:")
        super().__init__(joined("\n  ", [heading, *map(str, faults)]))
        self.faults = faults
