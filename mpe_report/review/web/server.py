"""The HTTP side of the page: on loopback only, and only for the page itself."""

import asyncio
import socket
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from mpe_report.errors import InputError, refusal
from mpe_report.files import MEGABYTE
from mpe_report.review.web.answers import Answers, Question, problems

MAX_REQUEST_BYTES = 70 * MEGABYTE  # files travel as base64, so this is about 50 MB of them
_LOOPBACK = "127.0.0.1"
_STATIC = {
    "/": ("index.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
}
_DOWNLOADS = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "zip": "application/zip",
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
        "frame-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


async def _question(request: Request) -> Question:
    too_large = refusal(
        None,
        f"The upload is over the limit of {MAX_REQUEST_BYTES * 3 // 4 // MEGABYTE} MB.",
        "Send fewer or smaller files.",
    )
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_REQUEST_BYTES:
            raise too_large
    try:
        return Question.model_validate_json(body)
    except ValidationError:
        raise refusal(None, "The request is not one that the page sends.", "Reload the page.") from None


def application(answers: Answers, port: int) -> Starlette:
    hosts = {f"{name}:{port}" for name in (_LOOPBACK, "localhost")} | (
        {_LOOPBACK, "localhost"} if port == 80 else set()
    )
    desk = ThreadPoolExecutor(1)  # WeasyPrint makes no promise for several threads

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

    def static(request: Request) -> Response:
        name, media_type = _STATIC[request.scope["path"]]
        return Response((Path(__file__).with_name("static") / name).read_bytes(), media_type=media_type)

    def route(path: str, answer: Callable[[Question], Response]) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                return await asyncio.wrap_future(desk.submit(answer, await _question(request)))
            except InputError as error:
                return JSONResponse({"problems": problems(error.problems)}, 422)

        return Route(path, endpoint, methods=["POST"])

    def download(kind: str) -> Route:
        return route(
            f"/api/download/{kind}",
            lambda question: Response(answers.download(question, kind), media_type=_DOWNLOADS[kind]),
        )

    routes = [
        *(Route(path, static) for path in _STATIC),
        Route("/api/start", lambda request: JSONResponse(answers.start())),
        Route("/api/version", lambda request: JSONResponse(answers.version())),
        route("/api/preview", lambda question: JSONResponse(answers.preview(question))),
        route("/api/redline", lambda question: JSONResponse(answers.redline(question))),
        *map(download, _DOWNLOADS),
    ]
    return Starlette(routes=routes, middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)])


def serve_page(followed: Path | None, port: int, ready: Callable[[str], None]) -> None:
    answers = Answers(followed)
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise refusal(None, f"Port {port} cannot be used: {error.strerror}.", "Choose another with --port.") from None
    with listener:
        port = listener.getsockname()[1]
        ready(f"http://{_LOOPBACK}:{port}/")
        uvicorn.Server(uvicorn.Config(application(answers, port), log_level="warning", proxy_headers=False)).run(
            [listener]
        )
