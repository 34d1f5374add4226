"""The served page, in a real browser or through plain requests. Servers are the tests' own, on loopback."""

import base64
import http.client
import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT, program

expect.set_options(timeout=90_000)


@contextmanager
def served(home, *arguments):
    """Started in `home`, which also takes the place of the user's settings folder."""
    command = [sys.executable, "-m", "mpe_report", "serve", "--port", "0", *map(str, arguments)]
    own = dict.fromkeys(("XDG_CONFIG_HOME", "APPDATA", "HOME"), str(home)) | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=home, env=os.environ | own) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


def request(address, path, body=None, **headers):
    """Status and content. A path without a leading slash is below the address, and so has its secret."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=120)
    sent = json.dumps(body) if isinstance(body, dict) else body
    target = path if path.startswith("/") else parts.path + path
    connection.request("GET" if body is None else "POST", target, sent, {"Content-Type": "application/json", **headers})
    response = connection.getresponse()
    content = response.read()
    connection.close()
    return response.status, json.loads(content) if response.getheader("content-type") == "application/json" else content


def encoded(files):
    contents = {name: content.encode() if isinstance(content, str) else content for name, content in files.items()}
    return [{"name": name, "data": base64.b64encode(content).decode()} for name, content in contents.items()]


@contextmanager
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@contextmanager
def opened(browser, address, width=1280, height=720):
    """No script of the page may fail, and it may ask nothing of any other address."""
    page, errors, urls = browser.new_page(viewport={"width": width, "height": height}), [], []
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda sent: urls.append(sent.url))
    page.goto(address)
    page.wait_for_selector("body[data-ready]")
    yield page
    page.close()
    assert errors == [] and all(url.startswith((address, "blob:", "data:")) for url in urls)


def drop(page, *paths, onto="main"):
    transfer = page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const { name, data } of files) {
                transfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
            }
            return transfer;
        }""",
        encoded({path.name: path.read_bytes() for path in paths}),
    )
    page.dispatch_event(onto, "drop", {"dataTransfer": transfer})


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def downloaded(page, name, folder):
    with page.expect_download(timeout=120_000) as download:
        button(page, name).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path
