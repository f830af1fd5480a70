"""A document as one HTML file, which needs no other and prints on A4."""

from base64 import b64encode
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from caudal_host.reports.blocks import Document
from caudal_host.reports.outline import outline


def _css_string(text: str) -> Markup:
    """Text for a page's margin, where HTML's escapes mean nothing."""
    escaped = (letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text)
    return Markup(f'"{"".join(escaped)}"')


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates", encoding="utf-8"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["css_string"] = _css_string


def as_html(document: Document) -> str:
    logo = b64encode(document.logo_png).decode()
    return _TEMPLATES.get_template("document.html").render(outline(document), logo=logo)
