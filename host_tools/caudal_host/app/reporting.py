"""A report on the screen, and as a PDF in the working folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from caudal_host.app.folder import REPORTS, plain_name
from caudal_host.app.parts import Done, Link
from caudal_host.app.workbench import Workbench
from caudal_host.reports.blocks import Block, Document, Signatures, Together
from caudal_host.reports.writing import write_report
from caudal_host.words.messages import tr


def on_screen(blocks: Sequence[Block | None]) -> Iterator[Block | None]:
    """Less what is only for paper."""
    for block in blocks:
        if not (
            isinstance(block, Together) and any(isinstance(b, Signatures) for b in block.blocks)
        ):
            yield block


def report_path(bench: Workbench, name: str) -> Path:
    return bench.folder.path(REPORTS, f"{plain_name(name)}.pdf")


def opening(path: Path) -> Link:
    return Link(tr("Open the PDF"), f"/{REPORTS}/{quote(path.name)}", "primary")


def as_pdf(bench: Workbench, document: Document, name: str) -> Done:
    path = report_path(bench, name)
    write_report(document, path)
    return Done([tr("Wrote {path}", path=path)], link=opening(path))
