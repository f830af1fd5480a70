"""What a file leaves open, as data: a terminal prints it, and a form can ask it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from caudal_host.words.errors import InputError
from caudal_host.words.messages import joined, tr


@dataclass(frozen=True)
class Choice:
    """One answer to a doubt. If `is_open`, `value` only begins it, and the user types the rest."""

    value: str
    meaning: str = ""
    is_open: bool = False


class Doubt(InputError):
    """The input can be read in more than one way, and `flag` with one of `choices` says which."""

    def __init__(self, question: str, flag: str, choices: Sequence[Choice]) -> None:
        self.question = question
        self.flag = flag
        self.choices = tuple(choices)
        hints = joined(tr(" or "), [self._hint(choice) for choice in choices])
        super().__init__(tr("{question} Give {hints}.", question=question, hints=hints))

    def _hint(self, choice: Choice) -> str:
        value = choice.value + ("..." if choice.is_open else "")
        # Double quotes are the ones that every shell takes, those of Windows too.
        typed = (
            f"{self.flag} {value}"
            if re.fullmatch(r"[\w=./-]+", value)
            else f'{self.flag} "{value}"'
        )
        return typed + " (" + choice.meaning + ")" if choice.meaning else typed
