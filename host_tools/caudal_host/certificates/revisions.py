"""Whether what was appended to a PDF changes anything that a reader sees.

A sound signature does not settle this, since a page could be changed first and signed after.
"""

import io
from typing import Any

from pypdf import PdfReader
from pypdf.generic import StreamObject

# What signing adds or rewrites. The form and the annotations are looked at apart.
_OF_SIGNING = {"/AcroForm", "/Annots", "/DSS", "/Extensions", "/Metadata", "/Perms", "/Version"}


def shows_the_same(original: bytes, revised: bytes) -> bool:
    before, after = (PdfReader(io.BytesIO(each)).root_object for each in (original, revised))
    waiting: list[tuple[Any, Any]] = [(before, after)]
    seen = set()
    while waiting:
        old, new = (each.get_object() for each in waiting.pop())
        if (id(old), id(new)) in seen:
            continue
        seen.add((id(old), id(new)))
        if isinstance(old, dict) and isinstance(new, dict):
            keys = set(old) - _OF_SIGNING
            if keys != set(new) - _OF_SIGNING or _data(old) != _data(new):
                return False
            waiting += [(old[key], new[key]) for key in keys]
        elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
            waiting += zip(old, new, strict=True)
        elif old != new:
            return False
    return True


def has_overlay(content: bytes) -> bool:
    """Any annotation but a signature of no size, or a form that takes the pages' place."""
    reader = PdfReader(io.BytesIO(content))
    form: Any = reader.root_object.get("/AcroForm")
    marks = [each.get_object() for page in reader.pages for each in page.annotations or ()]
    return bool(form and "/XFA" in form.get_object()) or any(
        mark["/Subtype"] != "/Widget" or mark["/Rect"][:2] != mark["/Rect"][2:] for mark in marks
    )


def _data(item: Any) -> bytes | None:
    return item.get_data() if isinstance(item, StreamObject) else None
