"""The options of the commands that write a report."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Language(StrEnum):
    EN = "en"
    ES = "es"


LanguageOption = Annotated[
    Language, typer.Option("--language", case_sensitive=False, help="The report's language.")
]
ReportOption = Annotated[
    Path | None, typer.Option("--report", metavar="HTML", help="Write a report to this file.")
]


def refuse_to_overwrite(report: Path | None, *inputs: Path | None) -> None:
    """A slip of the hand must not put the report in place of the readings."""
    from caudal_host.errors import InputError

    if report is None or not report.exists():
        return
    if any(path and path.exists() and report.samefile(path) for path in inputs):
        raise InputError(f"{report}: the report would replace this input. Give it another name.")
