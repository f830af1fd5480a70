"""A document as PDF/A-3b, set by Typst with the fonts that it and Matplotlib bring.

The text reaches Typst as JSON and never as markup, so none of it can be taken for code. The same
document gives the same bytes, which is how `verify` knows that the pages follow from the records.
"""

import json
import shutil
from datetime import UTC, datetime, time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from caudal_host.reports import pdf_checksum
from caudal_host.reports.blocks import Document
from caudal_host.reports.outline import outline

_TEMPLATE = Path(__file__).parent / "templates" / "document.typ"
_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


def as_pdf(document: Document) -> bytes:
    attachments = [
        {"name": each.name, "type": each.media_type, "description": each.description}
        for each in document.attachments
    ]
    extras = {
        "attachments": attachments,
        "has_logo": bool(document.logo_png),
        "checksum": pdf_checksum.BLANK.decode(),
    }
    files = {str(at): each.content for at, each in enumerate(document.attachments)} | {
        "logo.png": document.logo_png,
        "outline.json": json.dumps(_printable(outline(document)) | extras).encode(),
    }
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        pdf = typst.compile(
            shutil.copy(_TEMPLATE, folder),
            font_paths=_fonts(),
            pdf_standards="a-3b",
            timestamp=datetime.combine(document.issued, time(12), UTC),
            pdf_tags=False,
        )
    # PDF/A wants a line's end before the first object that a signature appends.
    return pdf_checksum.filled_in(pdf + b"\n")


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[_FONTS])


@cache
def _letters() -> frozenset[str]:
    """PDF/A forbids a letter that no font has, and those of private use."""
    codes = FT2Font(str(_FONTS / "DejaVuSans.ttf")).get_charmap()
    return frozenset(filter(str.isprintable, map(chr, codes))) | set("\n\u00a0\u202f")


def _printable(value: Any) -> Any:
    """A letter that cannot be printed gives way to its code, so that none is lost unseen."""
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    if isinstance(value, str):
        for letter in set(value) - _letters():
            value = value.replace(letter, " " if letter.isspace() else f"[U+{ord(letter):04X}]")
    return value
