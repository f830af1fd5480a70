"""What was entered in a form, and refusals that name the field to mend."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from caudal.metrology.units import to_stored
from caudal_host.device.day_data import typed_number, typed_text
from caudal_host.device.link import Refusal
from caudal_host.words.errors import InputError
from caudal_host.words.language import DECIMAL_MARKS, language
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed
from caudal_host.words.typed import typed_whole_number
from caudal_host.words.units import Units


class FieldRefusal(Refusal):
    """With no field's name, it is of the form as a whole."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(problem)
        self.name = name


@contextmanager
def about(name: str, or_else: Sequence[str] = ()) -> Iterator[None]:
    """Whatever is refused inside is shown beside this field, or beside another that it names."""
    try:
        yield
    except FieldRefusal:
        raise
    except InputError as error:
        named = next((each for each in or_else if f" {each}: " in str(error)), name)
        problem = re.sub(rf"^--[\w-]+: |(^|(?<= )){re.escape(named)}: ", "", str(error), count=1)
        raise FieldRefusal(named, problem if named else str(error)) from None


def unambiguous(text: str) -> str:
    """On a page whose figures have a decimal comma, 1.500 may well be meant as 1500."""
    found = re.match(r"([-+−]?[1-9]\d{0,2})\.(\d{3})(?![\d.,eE])", text)
    if found and DECIMAL_MARKS[language()] == ",":
        raise InputError(
            tr(
                "'{text}' can be read in two ways. Write {whole}, or {decimal} for decimals.",
                text=found[0],
                whole=found[1] + found[2],
                decimal=f"{found[1]},{found[2]}0",
            )
        )
    return text


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass
class Entry:
    values: dict[str, str]
    uploads: dict[str, Upload] = field(default_factory=dict)
    # What is being done, and how much of how much; 0 of 0 where that is not known.
    progress: Callable[[str, int, int], None] = lambda _step, _done, _total: None

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "").strip()

    def begin(self, step: str) -> None:
        self.progress(step, 0, 0)

    def require(self, *names: str) -> None:
        for name in names:
            if not self[name]:
                raise FieldRefusal(name, tr("Fill this in."))

    def text(self, name: str, longest: int = 120) -> str:
        """As a rig takes it."""
        with about(name):
            return self[name] and typed_text(name, self[name], longest)

    def decimal(self, name: str) -> str | None:
        """With every digit that was typed."""
        with about(name):
            return typed_number(name, unambiguous(self[name])) if self[name] else None

    def stored(self, name: str, stored: str, units: Units) -> str | None:
        """A number that was typed in the rig's unit, in the one that is stored."""
        typed, unit = self.decimal(name), units.unit(stored)
        try:
            return to_stored(typed, unit) if typed and unit != stored else typed
        except ValueError as error:
            raise FieldRefusal(name, relayed(error)) from None

    def whole(self, name: str) -> int | None:
        with about(name):
            return typed_whole_number(self[name]) if self[name] else None

    def upload(self, name: str) -> Upload:
        if name not in self.uploads:
            raise FieldRefusal(name, tr("Choose a file."))
        return self.uploads[name]
