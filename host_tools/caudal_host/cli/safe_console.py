"""A rich console whose own colours and cursor moves reach the terminal, and no one else's."""

from collections.abc import Iterable
from typing import IO, Any

from rich.console import Console
from rich.segment import Segment
from rich.text import Text

from caudal_host.cli.safe_output import harmless


class SafeConsole(Console):
    @property
    def file(self) -> IO[str]:
        return getattr(super().file, "unguarded", super().file)

    @file.setter
    def file(self, new_file: IO[str]) -> None:
        self._file = new_file

    def render_str(self, text: str, **how: Any) -> Text:
        """Before the layout, so that a table's columns stay in line."""
        return super().render_str(harmless(text), **how)

    def render(self, *what: Any, **how: Any) -> Iterable[Segment]:
        for segment in super().render(*what, **how):
            is_plain = segment.control or segment.text.isprintable()
            yield segment if is_plain else Segment(harmless(segment.text), segment.style)
