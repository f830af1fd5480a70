"""From a request to a screen's page, its live parts, or one of its actions."""

import asyncio
import mimetypes
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request
from starlette.responses import (
    FileResponse,
    HTMLResponse,
    JSONResponse,
    RedirectResponse,
    Response,
)
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from caudal_host.app.entry import Entry, Upload
from caudal_host.app.folder import REPORTS
from caudal_host.app.guard import MOST_REQUEST_BYTES
from caudal_host.app.rendering import Visit, live_document, page_html
from caudal_host.app.screens import SCREENS
from caudal_host.app.workbench import Workbench
from caudal_host.app.works import Work
from caudal_host.words.errors import InputError
from caudal_host.words.language import LANGUAGES, speaking

_QUICK_S = 0.7  # work that takes longer gets a page that shows its progress
_NOT_THE_SCREENS = ("token", "work", "language")
_REPORT_KINDS = (".pdf", ".csv")
# Python takes these from Windows' registry, where other programs leave wrong ones.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".pdf": "application/pdf",
    ".csv": "text/csv",
}


class _UploadParser(MultiPartParser):
    spool_max_size = MOST_REQUEST_BYTES  # so nothing is written outside the working folder


def web_app(bench: Workbench) -> Starlette:
    def route(path: str, answer: Callable[[Workbench, Request], Response]) -> Route:
        def spoken(request: Request) -> Response:
            with speaking(bench.language()):
                return answer(bench, request)

        return Route(path, spoken)

    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    return Starlette(
        routes=[
            Mount("/static", StaticFiles(directory=Path(__file__).parent / "static")),
            route("/reports/{name}", _report),
            route("/live/{screen}", _live),
            route("/", _page),
            route("/{screen}", _page),
            Route("/{screen}", partial(_act, bench), methods=["POST"]),
        ]
    )


def _visit(bench: Workbench, request: Request) -> Visit:
    screen = request.path_params.get("screen", "rig")
    if screen not in SCREENS:
        raise HTTPException(404)
    query = {k: v for k, v in request.query_params.items() if k not in _NOT_THE_SCREENS}
    return Visit(
        bench, screen, query, bench.works.to_show(screen, request.query_params.get("work"))
    )


def _page(bench: Workbench, request: Request) -> Response:
    visit = _visit(bench, request)
    if (asked := request.query_params.get("language")) in LANGUAGES:
        bench.asked_language = asked
    work = visit.work
    if work and work.has_ended and not work.was_shown:
        work.was_shown = True
        return _to(work)
    with speaking(bench.language()):
        return HTMLResponse(page_html(visit))


def _live(bench: Workbench, request: Request) -> Response:
    return JSONResponse(live_document(_visit(bench, request)))


def _report(bench: Workbench, request: Request) -> Response:
    try:
        path = bench.folder.path(REPORTS, Path(request.path_params["name"]).name)
        if path.suffix in _REPORT_KINDS and path.is_file():
            return FileResponse(path, filename=path.name)
    except (InputError, OSError):
        pass
    raise HTTPException(404)


async def _act(bench: Workbench, request: Request) -> Response:
    visit = _visit(bench, request)
    entry = await _entry(await _form(request))
    action = SCREENS[visit.screen].ACTIONS.get(entry["action"])
    if not (action and entry["ticket"]):
        raise HTTPException(400)
    work = Work(entry["ticket"], visit.screen, entry["action"], visit.address, entry.values)
    with speaking(await run_in_threadpool(bench.language)):
        work = bench.works.start(work, entry, partial(action, bench))
    await asyncio.wait([asyncio.wrap_future(work.ending)], timeout=_QUICK_S)
    work.was_shown = work.has_ended
    return _to(work)


def _to(work: Work) -> Response:
    """Always by a redirection, so that a reload sends nothing."""
    place = (work.done and work.done.to) or work.came_from
    return RedirectResponse(f"{place}{'?&'['?' in place]}{urlencode({'work': work.ticket})}", 303)


async def _form(request: Request) -> FormData:
    if not request.headers.get("content-type", "").startswith("multipart/"):
        return await request.form()
    try:
        return await _UploadParser(request.headers, request.stream(), max_files=4).parse()
    except MultiPartException:
        raise HTTPException(400) from None


async def _entry(form: FormData) -> Entry:
    entry = Entry({})
    for name, value in form.items():
        if isinstance(value, str):
            entry.values[name] = value.replace("\r\n", "\n")
        elif value.filename:
            entry.uploads[name] = Upload(value.filename, await value.read())
    await form.close()
    return entry
