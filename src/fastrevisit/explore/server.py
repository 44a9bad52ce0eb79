"""The server, which answers only this machine's browser, and only for its own page."""

import asyncio
import errno
import socket
from collections.abc import Callable
from typing import Any

from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import ErrorHandler

from .notices import listen_for_cautions
from .page import Page
from .spaces import Space

ADDRESS = "127.0.0.1"


class _Guarded(BokehTornado):
    """A Bokeh application that refuses any request that is not from its own page.

    Bokeh checks only its socket's origin. Any site can point a name at 127.0.0.1, so the Host
    matters too.
    """

    def _is_own(self, request: HTTPServerRequest) -> bool:
        headers = request.headers
        host = request.headers.get("Host", "").lower()
        # Another site's script or frame sends no Origin. A link from there is harmless.
        is_from_elsewhere = headers.get("Sec-Fetch-Site", "").endswith("-site")
        is_embedded = is_from_elsewhere and headers.get("Sec-Fetch-Dest") != "document"
        is_same_origin = headers.get("Origin", f"http://{host}").lower() == f"http://{host}"
        return host in self.websocket_origins and is_same_origin and not is_embedded

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> Any:
        if self._is_own(request):
            return super().find_handler(request, **options)
        return self.get_handler_delegate(request, ErrorHandler, {"status_code": 403})


def _listen(port: int) -> list[socket.socket]:
    try:
        return bind_sockets(port, ADDRESS, socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = "is in use"
        else:
            problem = f"cannot be opened ({error.strerror})"
        raise OSError(
            f"port {port} {problem}; choose another with --port, or any free one with --port 0"
        ) from None


def serve(space: Space, port: int, ready: Callable[[str], None]) -> None:
    """Serve the explorer until it is interrupted. `ready` is called with the page's address."""
    sockets = _listen(port)
    port = sockets[0].getsockname()[1]
    # Whatever the environment says, nothing comes from the internet.
    settings.resources.set_value("server")
    listen_for_cautions()

    def open_page(document: Document) -> None:
        Page(space, document)

    async def run() -> None:
        names = [ADDRESS, "localhost"]
        hosts = [f"{name}:{port}" for name in names]
        if port == 80:  # which a browser leaves out
            hosts += names
        # Work goes on until a closed tab's session ends, which by default takes half a minute.
        application = _Guarded(
            open_page, extra_websocket_origins=hosts, check_unused_sessions_milliseconds=2000
        )
        http = HTTPServer(application)
        http.add_sockets(sockets)
        BaseServer(IOLoop.current(), application, http).start()
        ready(f"http://{ADDRESS}:{port}/")
        await asyncio.Event().wait()

    # An interruption can cut a task off from what would wake it, and `asyncio.run` would then wait
    # for that task for ever.
    asyncio.new_event_loop().run_until_complete(run())
