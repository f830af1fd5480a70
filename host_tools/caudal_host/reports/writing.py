"""Writing a report as HTML or as PDF, by the name of its file, and losing no certificate to it."""

import re
from collections.abc import Callable
from itertools import count
from pathlib import Path

from caudal_host.files.text import read_bytes, write_file
from caudal_host.reports.blocks import Document
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

SUFFIXES = (".pdf", ".html", ".htm")

Signer = Callable[[bytes], bytes]

_LIMIT_BYTES = 200_000_000


def write_report(document: Document, path: Path, signer: Signer | None = None) -> Path | None:
    """Gives where the file of that name was kept, if it was not this document's to replace."""
    refuse_to_sign(path, signer)
    if path.suffix.lower() == ".pdf":
        from caudal_host.reports.as_pdf import as_pdf

        content = signer(as_pdf(document)) if signer else as_pdf(document)
    else:
        from caudal_host.reports.as_html import as_html

        content = as_html(document).encode()
    old = read_bytes(path, _LIMIT_BYTES) if path.is_file() else b""
    kept = keep_aside(path) if old and not _gives_way(old, document) else None
    write_file(path, content)
    return kept


def refuse_to_sign(path: Path, signer: Signer | None) -> None:
    if signer and path.suffix.lower() != ".pdf":
        raise InputError(tr("{path}: only a PDF can be signed. Give a .pdf name.", path=path))


def keep_aside(path: Path) -> Path:
    names = (path.parent / "kept" / f"{path.stem}-{at}{path.suffix}" for at in count(1))
    kept = next(name for name in names if not name.exists())
    write_file(kept, read_bytes(path, _LIMIT_BYTES))
    return kept


def _gives_way(old: bytes, document: Document) -> bool:
    """A certificate replaces only itself and its draft, and no other report replaces one."""
    if b"/ByteRange" in old:  # signed, and perhaps not with a key that is at hand
        return False
    found = re.search(rb"caudal-certificate:([0-9a-f]+)", old)
    return document.identity.startswith(found[1].decode()) if found else not document.identity
