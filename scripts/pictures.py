"""Make the pictures in docs/pictures from the fixtures. Needs Chromium."""

import io
import shutil
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import expect

from mpe_report import api
from tests.review.page import chromium, drop, opened, served
from tests.support import FIXTURES, ROOT

FOLDER = ROOT / "docs" / "pictures"
# Picture: fixture, and the pages to show
GALLERY = {
    "report": ("router", (0, 1)),
    "statement": ("audio-dock", (0, 1)),
    "tune-up": ("home-hub", (0, 1)),
    "appendix": ("sync-emitter", (0, 1)),
    "per-mode": ("wifi-camera", (0, 1)),
    "chapter": ("access-point", (0, 1)),
}


def save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(
        FOLDER / f"{name}.png", optimize=True
    )


def gallery() -> None:
    for name, (fixture, numbers) in GALLERY.items():
        pdf = pypdfium2.PdfDocument(api.render(api.evaluate(api.load(FIXTURES / fixture))))
        pages = [ImageOps.expand(pdf[number].render(scale=1.25).to_pil(), 6, "#c9ced4") for number in numbers]
        spread = Image.new("RGB", (sum(page.width for page in pages), pages[0].height))
        for at, page in enumerate(pages):
            spread.paste(page, (at * page.width, 0))
        save(spread, name)


def screens(scratch: Path) -> None:
    project = shutil.copytree(FIXTURES, scratch / "lab") / "sensor-gateway"
    table, drafts = project / "tune-up.csv", [scratch / "revision-1.html", scratch / "revision-2.html"]
    for draft in drafts:
        draft.write_bytes(api.render(api.evaluate(api.load(project)), "html"))
        table.write_bytes(table.read_bytes().replace("26,±1,27".encode(), "27,±1,28".encode()))
    with served() as address, chromium() as browser:
        page = opened(browser, address)
        page.get_by_role("button", name="Gateway workbook").click()
        expect(page.frame_locator("#preview").locator("h1")).to_be_visible()
        page.frame_locator("#preview").get_by_role("heading", name="Results").evaluate("h => h.scrollIntoView()")
        save(Image.open(io.BytesIO(page.screenshot())), "page")
        page.get_by_role("button", name="Compare drafts").click()
        drop(page, "#old", drafts[0])
        drop(page, "#new", drafts[1])
        redline = page.frame_locator("#redline")
        expect(redline.locator(".summary")).to_be_visible()
        shots = [redline.locator(part).first.screenshot() for part in (".summary", "#table-fcc-mpe")]
    summary, results = (Image.open(io.BytesIO(shot)) for shot in shots)
    both = Image.new("RGB", (summary.width, summary.height + results.height + 30), "white")
    both.paste(summary)
    both.paste(results, ((summary.width - results.width) // 2, summary.height))
    save(both, "redline")


if __name__ == "__main__":
    gallery()
    with tempfile.TemporaryDirectory() as folder:
        screens(Path(folder))
