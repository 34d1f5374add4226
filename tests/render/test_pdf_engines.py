"""Which engine makes a PDF, and what the browser may and may not do."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mpe_report import api
from mpe_report.pipeline.outputs import engine_note
from mpe_report.pipeline.warm_up import likely_engine
from mpe_report.render import pdf as press
from mpe_report.render.pdf import browsers, fonts, tab, weasy
from tests.reading_back import needs_browser, pdf_text
from tests.support import HEADINGS, evaluation_of, write

PLAIN = HEADINGS + "Wi-Fi,802.11b,2437,20,3\n"


@pytest.fixture
def no_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setattr(weasy, "library", weasy.library.__wrapped__)


def test_without_pango_the_browser_takes_over_with_a_note(no_pango):
    needs_browser()
    unnamed, named = (evaluation_of(PLAIN, layout="statement", engine=engine) for engine in (None, "browser"))
    pdf = api.render(unnamed)
    assert "complies" in pdf_text(pdf) and pdf == api.render(named)
    assert "Pango is not installed" in engine_note(unnamed, pdf) and not engine_note(named, pdf)
    for settings in ({"engine": "weasyprint"}, {"report": {"pdf_a": True}}):
        with pytest.raises(api.InputError, match="needs the Pango library"):
            api.render(evaluation_of(PLAIN, **settings))


def test_with_pango_weasyprint_is_the_default():
    pdf = press.render_pdf("<p>Text")
    assert not press.is_by_browser(pdf) and not engine_note(evaluation_of(PLAIN), pdf)


@pytest.mark.parametrize(("platform", "advice"), [("win32", "MSYS2"), ("darwin", "brew install"), ("linux", "apt-get")])
def test_with_neither_only_the_pdf_is_refused(no_pango, monkeypatch, platform, advice):
    evaluation = evaluation_of(PLAIN, layout="statement")
    monkeypatch.setattr(browsers, "installed", list)
    assert all(api.render(evaluation, kind) for kind in ("html", "json", "docx"))
    monkeypatch.setattr(press, "sys", type("Platform", (), {"platform": platform}))
    with pytest.raises(api.InputError, match=f"(?s)Install Edge.*{advice}"):
        api.render(evaluation, "pdf")


def test_browsers_are_found_where_their_installers_put_them(tmp_path, monkeypatch):
    monkeypatch.delenv(browsers.VARIABLE, raising=False)
    for name, folder in {
        "PROGRAMFILES(X86)": "x86",
        "PROGRAMFILES": "x64",
        "LOCALAPPDATA": "own",
        "PATH": "bin",
    }.items():
        monkeypatch.setenv(name, str(tmp_path / folder))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    chrome = write(tmp_path / "own/Google/Chrome/Application/chrome.exe", "")
    edge = write(tmp_path / "x86/Microsoft/Edge/Application/msedge.exe", "")
    app = write(tmp_path / "Applications/Google Chrome.app/Contents/MacOS/Google Chrome", "")
    assert browsers.installed("win32") == [edge, chrome]
    assert app in browsers.installed("darwin") and browsers.installed("linux") == []
    monkeypatch.setenv(browsers.VARIABLE, f'"{sys.executable}"')
    assert browsers.installed("win32") == [Path(sys.executable)]
    monkeypatch.setenv(browsers.VARIABLE, str(tmp_path / "gone.exe"))
    with pytest.raises(api.InputError, match=r"no program .*gone\.exe"):
        browsers.installed()


def test_the_engine_to_start_early_is_the_projects_or_else_the_labs(tmp_path):
    project, table = write(tmp_path / "hub/exhibit.toml", 'tables = ["a.csv"]'), write(tmp_path / "hub/a.csv", PLAIN)
    assert likely_engine(project) is None
    write(tmp_path / "lab.toml", '[defaults]\nengine = "browser"')
    assert likely_engine(project) == likely_engine(table) == "browser"
    for text, engine in (('engine = "weasyprint"', "weasyprint"), ("no TOML", "browser")):
        assert likely_engine(write(project, text).parent) == engine


def test_a_program_that_does_not_start_is_named(monkeypatch):
    monkeypatch.setenv(browsers.VARIABLE, sys.executable)
    monkeypatch.setattr(tab, "_opening", tab.cache(tab._opening.__wrapped__))
    with pytest.raises(api.InputError, match="This browser could not be used") as raised:
        press.render_pdf("<p>Text", engine="browser")
    assert raised.value.problems[0].origin.file == sys.executable


@pytest.mark.parametrize("engine", ["weasyprint", "browser"])
def test_a_damaged_font_is_refused_and_not_replaced(engine, tmp_path):
    if engine == "browser":
        needs_browser()
    for face in fonts.FACES:
        (tmp_path / face.path.name).write_bytes(face.read()[: 2000 if face.name == "Semibold" else None])
    script = f"""
import pathlib
from mpe_report.render.pdf import fonts, render_pdf
fonts.FOLDER = pathlib.Path({str(tmp_path)!r})
render_pdf("<p>Text", engine={engine!r})
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert "SourceSansPro-Semibold.ttf: The exhibit's font could not be loaded" in done.stderr


def test_no_script_runs_and_the_page_stays_where_it_is():
    needs_browser()
    change = "document.querySelector('p').textContent = 'Changed'"
    html = f"""<meta http-equiv="refresh" content="0;url=about:blank"><p>As written</p>
        <script>{change}</script><svg onload="{change}"></svg><details open ontoggle="{change}"><summary></details>"""
    assert pdf_text(press.render_pdf(html, engine="browser")).startswith("As written")


@pytest.mark.parametrize(
    ("css", "named"),
    [
        ("h1 { string-set: title content() } @page { @top-left { content: string(title) } }", r"string\(\)"),
        ("p { float: footnote }", "footnote"),
        ("p { position: running(top) } @page { @top-left { content: element(top) } }", "changes from page to page"),
        ("h1 { position: running(top) } @page :left { @top-left { content: element(top) } }", ":left"),
    ],
)
def test_css_that_only_weasyprint_knows_is_refused_by_the_browser(css, named):
    needs_browser()
    with pytest.raises(api.InputError, match=f"browser engine cannot print .*{named}"):
        press.render_pdf(f"<style>{css}</style><h1>Title</h1><p>One<p>Two", engine="browser")


def test_the_browser_prints_inside_a_callers_event_loop_and_after_a_crash():
    needs_browser()

    async def notebook_cell():
        return press.render_pdf("<p>Text", engine="browser")

    before = asyncio.run(notebook_cell())
    with pytest.raises(api.InputError, match="browser stopped"), tab.borrowed() as own:
        own.wait_for(own.session.send("Page.crash"))
    assert press.render_pdf("<p>Text", engine="browser") == before


def processes_naming(folder):
    """The browser's own processes all name its profile."""
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            found += [path.parent.name] * (os.fsencode(folder) in path.read_bytes())
        except OSError:
            continue
    return found


def soon(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("send", "stop"), [("killpg", "SIGINT"), ("killpg", "SIGKILL"), ("kill", "SIGKILL")])
def test_no_browser_outlives_a_ctrl_c_or_a_kill(tmp_path_factory, send, stop):
    needs_browser()
    temporary = tmp_path_factory.mktemp("t")  # short, since the browser puts a socket in it
    script = """
import contextlib, time
from mpe_report.render.pdf import render_pdf
from mpe_report.worker import Worker
with contextlib.closing(Worker(600)) as worker:
    worker.call(render_pdf, "<p>Text", False, "browser")
    print("warm", flush=True)
    worker.call(time.sleep, 600)
"""
    environment = {**os.environ, "TMPDIR": str(temporary)}
    with subprocess.Popen(
        [sys.executable, "-c", script], env=environment, stdout=subprocess.PIPE, start_new_session=True
    ) as run:
        assert run.stdout.readline() == b"warm\n" and processes_naming(temporary)
        getattr(os, send)(run.pid, getattr(signal, stop))
    assert soon(lambda: not processes_naming(temporary))
    if (send, stop) != ("killpg", "SIGKILL"):  # which leaves nobody to tidy up
        assert soon(lambda: not list(temporary.glob("playwright*")))
