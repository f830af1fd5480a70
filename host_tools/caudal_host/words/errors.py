"""The one exception that reaches users, and the help that its messages share."""

from collections.abc import Iterable, Sequence

from caudal_host.words.messages import joined, tr


class InputError(Exception):
    """Bad input or no device. The message names the place, the value and the mend."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in known}
    folded = word.casefold()
    nearest = get_close_matches(folded, by_folded, n=1) or [
        name for name in by_folded if name.startswith(folded + "_")
    ]
    if nearest:
        return tr("Did you mean '{name}'?", name=by_folded[nearest[0]])
    return tr("Choose from: {names}.", names=", ".join(by_folded.values()))


def some_of(names: Sequence[str], separator: str = ", ", most: int = 8) -> str:
    """A list that may be too long for a sentence."""
    first = joined(separator, names[:most])
    if len(names) <= most:
        return first
    return tr("{names} and {count} more", names=first, count=len(names) - most)
