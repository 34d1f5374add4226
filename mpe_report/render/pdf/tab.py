"""One tab of a headless browser, kept open for the life of this process.

Playwright drives it over pipes, and both end when those close: at an exit, a Ctrl-C or a kill alike. Its event loop has
a thread of its own, so that the browser starts while other work goes on, and a caller's own loop is left alone.
"""

import asyncio
import base64
import contextlib
import sys
import threading
from collections.abc import Coroutine, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from playwright.async_api import CDPSession, Error, JSHandle, Playwright, async_playwright

from mpe_report.errors import InputError, Origin, Problem, refusal
from mpe_report.render.pdf import browsers
from mpe_report.render.pdf.fonts import FACES, FAMILY

T = TypeVar("T")
_OLDEST = 131  # the first version with page margin boxes
_START_MS = 90_000
_ARGUMENTS = (
    "--host-resolver-rules=MAP * ~NOTFOUND",  # no address is reachable, for the page or for the browser's own services
    "--no-proxy-server",
    "--font-render-hinting=none",  # or letters are spaced for a screen
    "--disable-gpu",
    "--in-process-gpu",
    "--disable-software-rasterizer",
)
# The browser keeps only the last such list, so it repeats those of Playwright's that work in the background.
_UNWANTED = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,MediaRouter,OptimizationHints,Translate,"
    "NetworkTimeServiceQuerying,PreconnectToSearch,msForceBrowserSignIn,msEdgeUpdateLaunchServicesPreferredVersion"
)


@cache
def _loop() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="browser", daemon=True).start()
    return loop


def _begun(work: Coroutine[Any, Any, T]) -> Future[T]:
    return asyncio.run_coroutine_threadsafe(work, _loop())


@dataclass(frozen=True)
class Tab:
    driver: Playwright
    session: CDPSession
    paged: JSHandle  # the functions of paged.js
    lost: asyncio.Event

    def wait_for(self, work: Coroutine[Any, Any, T]) -> T:
        """A tab that has crashed never answers, so that is waited for too."""

        async def race() -> T:
            answer, loss = asyncio.ensure_future(work), asyncio.ensure_future(self.lost.wait())
            await asyncio.wait((answer, loss), return_when=asyncio.FIRST_COMPLETED)
            loss.cancel()
            if answer.cancel():
                raise Error("its page crashed or was closed")
            return answer.result()

        return _begun(race()).result()

    def call(self, function: str, argument: object = None) -> Any:
        return self.wait_for(self.paged.evaluate(f"(paged, argument) => paged.{function}(argument)", argument))

    def print(self) -> bytes:
        # Tags would double the time, and their labels differ from run to run.
        options = {"preferCSSPageSize": True, "printBackground": True, "generateTaggedPDF": False}
        return base64.b64decode(self.wait_for(self.session.send("Page.printToPDF", options))["data"])


async def _tab_in(driver: Playwright, program: Path) -> Tab:
    context = await driver.chromium.launch_persistent_context(
        "",  # a new profile, which Playwright deletes
        executable_path=program,
        args=[*_ARGUMENTS, f"--disable-features={_UNWANTED}"],
        chromium_sandbox=sys.platform != "linux",  # there it is refused to root and in most containers
        java_script_enabled=False,
        offline=True,
        no_viewport=True,
        handle_sigint=False,
        timeout=_START_MS,
    )
    page = context.pages[0] if context.pages else await context.new_page()
    session = await context.new_cdp_session(page)
    version = int((await session.send("Browser.getVersion"))["product"].partition("/")[2].partition(".")[0])
    if version < _OLDEST:
        await context.close()
        raise Error(f"it is version {version}, and page headers need {_OLDEST} or later")
    # So that a sheet of headers hides nothing of the page that it is laid over.
    await session.send("Emulation.setDefaultBackgroundColorOverride", {"color": {"r": 0, "g": 0, "b": 0, "a": 0}})
    paged = await page.evaluate_handle(Path(__file__).with_name("paged.js").read_text(encoding="utf-8"))
    for face in FACES:
        font = {"family": FAMILY, "weight": face.weight, "style": face.style}
        font["data"] = base64.b64encode(face.read()).decode()
        if not await paged.evaluate("(paged, font) => paged.addFont(font)", font):
            raise face.unusable()
    lost = asyncio.Event()
    page.on("crash", lambda _: lost.set())
    page.on("close", lambda _: lost.set())
    return Tab(driver, session, paged, lost)


async def _open() -> Tab:
    if not (programs := browsers.installed()):
        raise refusal(None, "The browser engine found no browser.", f"{browsers.INSTALL} Or use --engine weasyprint.")
    driver, problems = await async_playwright().start(), list[Problem]()
    for program in programs:
        try:
            return await _tab_in(driver, program)
        except Error as error:
            fix = f"Update it, set {browsers.VARIABLE} to another, or use --engine weasyprint."
            fix += "\nOn a managed PC, a policy may forbid remote debugging, by which it is driven."
            problems.append(Problem(Origin(str(program)), f"This browser could not be used: {_cause(error)}", fix))
        except InputError as error:
            problems = list(error.problems)
            break
    await driver.stop()
    raise InputError(problems)


def _cause(error: Error) -> str:
    return error.message.partition("\n")[0].rpartition(": ")[2].rstrip(".") + "."


@cache
def _opening() -> Future[Tab]:
    return _begun(_open())


def start() -> None:
    """Returns at once."""
    _opening()


_in_use = threading.Lock()


@contextlib.contextmanager
def borrowed() -> Iterator[Tab]:
    """The tab, for one thread at a time. After a failure the next caller gets a new browser."""
    with _in_use:
        try:
            tab = _opening().result()
        except InputError:
            _opening.cache_clear()
            raise
        try:
            yield tab
        except Error as error:
            _opening.cache_clear()
            _begun(tab.driver.stop()).result()
            fix = "Build it again. If that fails too, use --engine weasyprint."
            raise refusal(None, f"The browser stopped while it was printing: {_cause(error)}", fix) from None
