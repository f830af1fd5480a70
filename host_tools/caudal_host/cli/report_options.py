"""The options of the commands that write a report."""

from pathlib import Path
from typing import Annotated

import typer

# Any other ending may be part of a name, as in visit-24.12.
_OTHER_KINDS = ".csv .doc .docx .html .jpeg .jpg .ods .odt .pdf .png .svg .xls .xlsx"


def refuse_to_overwrite(output: Path | None, *suffixes: str) -> None:
    """A slip of the hand must not put a report or a picture under another kind of file's name."""
    from caudal_host.words.errors import InputError
    from caudal_host.words.messages import tr

    given = output.suffix.lower() if output else ""
    given = ".html" if given == ".htm" else given
    if output is None or given in suffixes:
        return
    endings = " / ".join(suffixes)
    if output.is_file() and output.stat().st_size:
        problem = tr("{path}: this would replace that file.", path=output)
    elif given in _OTHER_KINDS.split():
        problem = tr("{path}: this kind of file cannot be written here.", path=output)
    else:
        return
    raise InputError(problem + " " + tr("Give a name ending in {endings}.", endings=endings))


def _report_name(path: Path | None) -> Path | None:
    refuse_to_overwrite(path, ".html", ".pdf")
    return path


ReportOption = Annotated[
    Path | None,
    typer.Option(
        "--report",
        metavar="FILE",
        callback=_report_name,
        help="Write a report to this .pdf or .html file.",
    ),
]
