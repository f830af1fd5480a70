"""A screen's parts as HTML, inside the frame that every screen shares."""

import os
import re
import secrets
import zlib
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from caudal_host.app.frame import frame_regions, frame_words, outcome, progress
from caudal_host.app.guard import MOST_REQUEST_BYTES
from caudal_host.app.parts import Box, Form, Group, Link, Live, Page, address
from caudal_host.app.screens import SCREENS, TITLES
from caudal_host.app.workbench import Query, Workbench
from caudal_host.app.works import Work, own_fault
from caudal_host.reports.blocks import Notice, is_empty
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import tr

_OTHER_LANGUAGE = {"en": ("es", "Español"), "es": ("en", "English")}
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates", encoding="utf-8"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class Visit:
    bench: Workbench
    screen: str
    query: Query
    work: Work | None

    @property
    def address(self) -> str:
        return address(self.screen, **self.query)

    @property
    def awaited(self) -> Work | None:
        return self.work if self.work and not self.work.has_ended else None


def page_html(visit: Visit) -> str:
    # First, so that whatever changes while the page is made brings another.
    awaited, live = visit.awaited, _live(visit)
    page, work = _page(visit), None if awaited else visit.work
    is_beside_form = work and work.refusal and _holds(page.parts, work.action)
    other, other_name = _OTHER_LANGUAGE[language()]
    return _TEMPLATES.get_template("page.html").render(
        _context(visit, work),
        page=page,
        live=live,
        awaited=awaited,
        outcome=outcome(work) if work and not is_beside_form else (),
        screens=[
            Link(tr(title), address(name), "current" if name == visit.screen else "plain")
            for name, title in TITLES.items()
        ],
        other_language=(other, other_name, address(visit.screen, **visit.query, language=other)),
    )


def live_document(visit: Visit) -> dict[str, Any]:
    live = _live(visit)
    show = vars(_TEMPLATES.get_template("parts.html").make_module(_context(visit, None)))["parts"]
    regions = {name: str(show(parts)) for name, parts in live.regions.items()}
    return {"stage": live.stage, "regions": regions}


def _live(visit: Visit) -> Live:
    screen, awaited = SCREENS[visit.screen], visit.awaited
    live = screen.live(visit.bench, visit.query) if hasattr(screen, "live") else Live()
    regions = {**live.regions, **frame_regions(visit.bench), "work": progress(awaited)}
    stage = awaited.ticket if awaited else live.stage, language()
    return Live(f"{zlib.crc32(repr(stage).encode()):x}", regions)


def _page(visit: Visit) -> Page:
    try:
        page: Page = SCREENS[visit.screen].page(visit.bench, visit.query)
    except Exception as error:
        problem = str(error) if isinstance(error, InputError) else own_fault(error)
        return Page(tr("This cannot be shown"), [Notice("", problem.split("\n"), "fail")])
    return page


def _context(visit: Visit, work: Work | None) -> dict[str, Any]:
    root = f"{visit.bench.folder.root}{os.sep}"
    ids = count(1)
    return {
        "visit": visit,
        "work": work,
        "language": language(),
        "words": frame_words(),
        "most_bytes": MOST_REQUEST_BYTES,
        "kind": lambda part: type(part).__name__.lower(),
        "is_empty": is_empty,
        "holds": _holds,
        "names_in": _names_in,
        "sentence": lambda text: _sentence(text.replace(root, "")),
        "new_id": lambda: f"part-{next(ids)}",
        "new_ticket": lambda: secrets.token_hex(8),
    }


def _sentence(text: str) -> str:
    """A command's message follows its name, and so starts with a small letter."""
    return text[:1].upper() + text[1:] if re.match(r"[^\W\d_]+[ .,](?!\w+[:,])", text) else text


def _holds(parts: Any, action: str) -> bool:
    return any(
        (isinstance(part, Form) and part.action == action)
        or (isinstance(part, Box) and _holds(part.parts, action))
        for part in parts
    )


def _names_in(holder: Form | Group) -> set[str]:
    inner = (_names_in(each) for each in holder.fields if isinstance(each, Group))
    return {each.name for each in holder.fields if each.name}.union(*inner)
