"""The workbench on a loopback port that the system chooses."""

import asyncio
import secrets
import socket

import uvicorn

from caudal_host.app.guard import Guard
from caudal_host.app.web import web_app
from caudal_host.app.workbench import Workbench


class Server:
    """It listens from the start, so a browser may be sent to `url` before `serve` is called."""

    def __init__(self, bench: Workbench) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        port, token = self._listener.getsockname()[1], secrets.token_urlsafe(24)
        self.url = f"http://127.0.0.1:{port}/?token={token}"
        settings = uvicorn.Config(
            Guard(web_app(bench), port, token),
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(settings)

    def serve(self) -> None:
        # Windows' usual loop stops listening for good if one connection fails as it is accepted.
        with self._listener, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(self._server.serve([self._listener]))

    def stop(self) -> None:
        self._server.should_exit = True
