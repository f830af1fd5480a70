"""Lets in only the browser that was given the token, and only from the workbench's own pages."""

from hmac import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from caudal_host.words.messages import tr

MOST_REQUEST_BYTES = 25_000_000
_HEADERS = {
    # The plots carry their styles inline.
    "content-security-policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._hosts = (f"127.0.0.1:{port}", f"localhost:{port}")
        self._cookie = f"caudal-{port}"  # a browser shares its cookies between ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":  # the pages poll, so no socket is ever theirs
            await send({"type": "websocket.close", "code": 1008})
            return
        request = HTTPConnection(scope)
        refusal = self._refusal(request)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if not refusal and self._is_token(request.query_params.get("token")):
                    cookie = f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/"
                    headers.append("set-cookie", cookie)
            await send(message)

        await (refusal or self._app)(scope, receive, send_guarded)

    def _refusal(self, request: HTTPConnection) -> PlainTextResponse | None:
        headers, is_reading = request.headers, request.scope["method"] in ("GET", "HEAD")
        host = headers.get("host")
        is_own = headers.get("origin", f"http://{host}" if is_reading else "") == f"http://{host}"
        # To a cookie, another program's page on this computer is the same site.
        has_cookie = self._is_token(request.cookies.get(self._cookie)) and headers.get(
            "sec-fetch-site", "none"
        ) in ("none", "same-origin")
        has_token = has_cookie or self._is_token(request.query_params.get("token"))
        if not (host in self._hosts and is_own and has_token):
            problem = tr("Open the workbench by the whole address that `caudal app` printed.")
            return PlainTextResponse(problem, 403)
        # The server reads no further than the length that is stated.
        length = headers.get("content-length", "0" if is_reading else "")
        if not length.isdecimal() or "transfer-encoding" in headers:
            return PlainTextResponse(tr("The request does not state its length."), 411)
        if int(length) > MOST_REQUEST_BYTES:
            return PlainTextResponse(too_large(), 413)
        return None

    def _is_token(self, given: str | None) -> bool:
        return compare_digest((given or "").encode(), self._token.encode())


def too_large() -> str:
    return tr("The file is over {size} MB. Split it.", size=MOST_REQUEST_BYTES // 1_000_000)
