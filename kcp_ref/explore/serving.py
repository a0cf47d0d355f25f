"""Serving the page to this computer's own browser, and to nothing else."""

import socket
import webbrowser

import uvicorn
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from kcp_ref.errors import InputError
from kcp_ref.explore.page import application
from kcp_ref.explore.series import Planner

_LOOPBACK = "127.0.0.1"


def serve(path: str | None, plan: Planner, port: int, *, open_browser: bool) -> None:
    """Serve until interrupted. Port 0 is any free one."""
    if not 0 <= port <= 65_535:
        raise InputError(f"a port is a number from 0 to 65535, not {port}")
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {error.strerror}; choose another"
        ) from None
    with listener:
        port = listener.getsockname()[1]
        address = f"http://{_LOOPBACK}:{port}"
        config = uvicorn.Config(_only_from_here(application(path, plan), port), log_level="warning")
        print(f"The page is at {address} (Ctrl-C ends it)", flush=True)
        if open_browser:
            webbrowser.open(address)
        uvicorn.Server(config).run([listener])


def _only_from_here(page: ASGIApp, port: int) -> ASGIApp:
    """Refuses other sites, which can reach the loopback address from the same browser."""
    hosts = {f"{name}:{port}" for name in (_LOOPBACK, "localhost")}
    origins = {None, *(f"http://{host}" for host in hosts)}

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan":
            headers = Headers(scope=scope)
            if headers.get("host") not in hosts or headers.get("origin") not in origins:
                return await PlainTextResponse("Forbidden", 403)(scope, receive, send)
        return await page(scope, receive, send)

    return guarded
