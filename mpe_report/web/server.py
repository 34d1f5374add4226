"""The HTTP side of the page: on loopback only, only for the page itself, and writing only for whoever started it."""

import asyncio
import contextlib
import secrets
import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import font_source_sans_pro
import uvicorn
from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Mount, Route

from mpe_report.errors import InputError, refusal
from mpe_report.files import MEGABYTE
from mpe_report.web.opening import Opening
from mpe_report.web.released import problems
from mpe_report.web.routes import Action, actions
from mpe_report.web.uploads import Forgotten
from mpe_report.web.views.cards import error_cards

MAX_REQUEST_BYTES = 70 * MEGABYTE  # files travel as base64, so this is about 50 MB of them
_LOOPBACK = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
# Stated here, since Windows takes them from a registry that other programs alter
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".ttf": "font/ttf"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
        "font-src 'self'; frame-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


@dataclass
class _Keys:
    """The secret is part of the address. A browser is started with the ticket, which is good once, in its place,
    because other users can read a command line."""

    secret: str = field(default_factory=lambda: secrets.token_hex(16))
    ticket: str = field(default_factory=lambda: secrets.token_hex(16))

    def fit(self, request: Request) -> bool:
        return secrets.compare_digest(request.path_params.get("secret", "").encode(), self.secret.encode())

    async def admit(self, request: Request) -> Response:
        if not secrets.compare_digest(request.path_params["ticket"].encode(), self.ticket.encode()):
            return RedirectResponse("/")
        self.ticket = secrets.token_hex(16)
        return RedirectResponse(f"/key-{self.secret}/")


async def _parsed(request: Request, kind: type[BaseModel]) -> BaseModel:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_REQUEST_BYTES:
            message = f"The upload is over the limit of {MAX_REQUEST_BYTES * 3 // 4 // MEGABYTE} MB."
            raise refusal(None, message, "Send fewer or smaller files.")
    try:
        return kind.model_validate_json(body)
    except ValidationError:
        raise refusal(None, "The request is not one that the page sends.", "Reload the page.") from None


def _static_routes() -> list[Route]:
    files = {f"/{path.relative_to(_STATIC).as_posix()}": path for path in _STATIC.rglob("*.*")}
    files["/"] = files.pop("/index.html")
    for weight in ("Regular", "Semibold"):
        files[f"/fonts/{weight}.ttf"] = Path(font_source_sans_pro.__file__).parent / f"files/SourceSansPro-{weight}.ttf"

    def send(path: Path, request: Request) -> Response:
        return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])

    return [Route(address, partial(send, path)) for address, path in files.items() if path.suffix in _MEDIA_TYPES]


def _application(opening: Opening, port: int, keys: _Keys) -> Starlette:
    names = (_LOOPBACK, "localhost")
    hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
    thread = ThreadPoolExecutor(1)  # WeasyPrint makes no promise for several threads

    async def guard(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
        # Host stops a site that points its own name at this machine; Origin and the type stop its forms.
        host = request.headers.get("host", "")
        if host not in hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This server answers only its own page.", 403)
        if request.method == "POST" and request.headers.get("content-type") != "application/json":
            return PlainTextResponse("Send JSON.", 415)
        response = await call_next(request)
        response.headers.update(_HEADERS)
        return response

    def refused(error: InputError, status: int) -> Response:
        return JSONResponse({"problems": problems(error.problems), "cards": error_cards(error)}, status)

    async def endpoint(action: Action, request: Request) -> Response:
        if action.writes and not keys.fit(request):
            fix = "Open the address that was shown when the page's server started. Your work will still be here."
            return refused(refusal(None, "From this address the page may not write files.", fix), 403)
        try:
            arguments = [await _parsed(request, action.request)] if action.request else []
            loop = asyncio.get_running_loop()
            answer = await loop.run_in_executor(thread if action.waits else None, action.answer, *arguments)
        except InputError as error:
            return refused(error, 410 if isinstance(error, Forgotten) else 422)
        return (
            Response(answer, media_type=action.media_type) if isinstance(answer, bytes) else JSONResponse(answer or {})
        )

    @contextlib.asynccontextmanager
    async def lifespan(application: Starlette) -> AsyncIterator[None]:
        with contextlib.closing(opening):
            yield

    routes = _static_routes() + [
        Route(path, partial(endpoint, action), methods=["POST" if action.request else "GET"])
        for path, action in actions(opening).items()
    ]
    return Starlette(
        routes=[*routes, Mount("/key-{secret}", routes=routes), Route("/open/{ticket}", keys.admit)],
        middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)],
        lifespan=lifespan,
    )


def serve_page(followed: Path | None, out: Path, port: int, ready: Callable[[str, str], None]) -> None:
    """`ready` is given the address to show, and the one to start a browser with."""
    opening, keys = Opening(followed, out), _Keys()
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise refusal(None, f"Port {port} cannot be used: {error.strerror}.", "Choose another with --port.") from None
    with listener:
        port = listener.getsockname()[1]
        application = _application(opening, port, keys)
        ready(f"http://{_LOOPBACK}:{port}/key-{keys.secret}/", f"http://{_LOOPBACK}:{port}/open/{keys.ticket}")
        uvicorn.Server(uvicorn.Config(application, log_level="warning", proxy_headers=False)).run([listener])
