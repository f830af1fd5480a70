"""Notes on what looks like a slip in the names, the dates or the list of meters."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from caudal_host.history.provings import Proving
from caudal_host.history.terms import Terms
from caudal_host.words.errors import some_of
from caudal_host.words.messages import tr

_GRACE = timedelta(days=1)  # for a rig in another time zone


def doubts_about(provings: list[Proving], terms: Terms) -> Iterator[str]:
    yield from _lookalikes({proving.serial for proving in provings})
    yield from _lookalikes({proving.product for proving in provings})
    if later := sum(proving.when.date() - terms.today > _GRACE for proving in provings):
        yield tr(
            "Provings dated after {day}: {count}. They count, so check the rigs' clocks.",
            day=terms.today,
            count=later,
        )
    proved = {(each.serial.casefold(), each.product.casefold()) for each in provings}
    listed = {*terms.own_intervals_months, *terms.monthly_l}
    if unused := sorted(listed - proved - {(serial, "") for serial, _ in proved}):
        names = some_of([" ".join(key).strip().upper() for key in unused])
        yield tr("Listed, but never proved: {names}.", names=names)


def _lookalikes(names: set[str]) -> Iterator[str]:
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for name in sorted(names):
        folded = name.casefold()
        plain = unicodedata.normalize("NFKC", folded)
        spellings["".join(filter(str.isalnum, plain))][folded] = f"'{name}'"
    for alike in spellings.values():
        if len(alike) > 1:
            listed = some_of(list(alike.values()))
            yield tr("These differ only in punctuation, and are kept apart: {names}.", names=listed)
