"""What a verification has to say of one record, event or file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    subject: str
    text: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.text}"
