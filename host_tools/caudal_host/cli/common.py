"""The options and ways of printing that the commands share."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from caudal_host.words.messages import in_english

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
PortOption = Annotated[
    str | None,
    typer.Option(
        envvar="CAUDAL_PORT",
        help="The rig's port, as mpremote takes it. Without it, the rig is looked for.",
    ),
]


def print_json(document: Any) -> None:
    import json

    print(json.dumps(in_english(document), indent=2, allow_nan=False))


def console(stderr: bool = False) -> "Console":
    """A console that takes no users' text for markup, and never cuts a figure to fit a pipe."""
    import sys

    from caudal_host.cli.safe_console import SafeConsole

    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return SafeConsole(
        stderr=stderr,
        markup=False,
        emoji=False,
        highlight=False,
        width=None if is_terminal else 200,
    )


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> "Table":
    """Text to the left in the first columns, figures to the right in the rest."""
    from rich import box
    from rich.table import Table

    result = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, heading in enumerate(headings):
        justify: Any = "left" if index < text_columns else "right"
        result.add_column(heading, justify=justify, overflow="fold")
    for row in rows:
        result.add_row(*row)
    return result
