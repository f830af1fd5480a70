"""What a verification has to say of one record, event or file."""

import re
from dataclasses import dataclass

from caudal_host.words.messages import joined, later, tr

_SUBJECTS = {
    "record": later("record {first}"),
    "event": later("event {first}"),
    "records": later("records {first} to {last}"),
    "events": later("events {first} to {last}"),
    "file": later("file"),
    "pages": later("pages"),
    "signature": later("signature"),
    "the headings": later("the headings"),
}


def spoken(subject: str) -> str:
    """In the reader's language. A file's name stays as it is."""
    parts = re.fullmatch(r"([a-z ]+?)(?: (\d+)(?: to (\d+))?)?", subject)
    if not parts or parts[1] not in _SUBJECTS:
        return subject
    return tr(_SUBJECTS[parts[1]], first=parts[2], last=parts[3])


@dataclass(frozen=True)
class Finding:
    subject: str  # always in English, such as "record 2": a certificate is refused by it
    text: str

    @property
    def records(self) -> range:
        """The numbers of those that it is about."""
        span = re.fullmatch(r"records? (\d+)(?: to (\d+))?", self.subject)
        return range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)

    def __str__(self) -> str:
        return joined(": ", (spoken(self.subject), self.text))
