"""Writing a report as HTML or as PDF, by the name of its file."""

from pathlib import Path

from caudal_host.files.text import write_file
from caudal_host.reports.blocks import Document


def write_report(document: Document, path: Path) -> None:
    if path.suffix.lower() == ".pdf":
        from caudal_host.reports.as_pdf import as_pdf

        write_file(path, as_pdf(document))
    else:
        from caudal_host.reports.as_html import as_html

        write_file(path, as_html(document))
