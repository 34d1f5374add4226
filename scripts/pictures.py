"""Make the pictures in docs/pictures from the fixtures. Needs Chromium."""

import io
import shutil
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import Page, expect

from mpe_report import api
from tests.support import FIXTURES, ROOT
from tests.web.page import button, chromium, drop, opened, served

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


def picture_of(shot: bytes) -> Image.Image:
    return Image.open(io.BytesIO(shot))


def reading(page: Page, lab: Path) -> None:
    drop(page, *sorted((lab / "router").glob("*.xlsx")))
    expect(page.locator("#verdict")).to_have_text("Pass")
    expect(page.get_by_role("grid")).to_be_visible()
    picture_of(page.screenshot()).save(FOLDER / "page.png", optimize=True)  # its pale tints do not survive 256 colours


def redline(page: Page, lab: Path) -> None:
    table = lab / "sensor-gateway/tune-up.csv"
    button(page, "Compare").click()
    for side in (0, 1):
        draft = lab / f"revision-{side + 1}.html"
        draft.write_bytes(api.render(api.evaluate(api.load(table.parent)), "html"))
        table.write_bytes(table.read_bytes().replace("26,±1,27".encode(), "27,±1,28".encode()))
        drop(page, draft, onto=f"[data-side='{side}']")
    frame = page.frame_locator("iframe")
    summary, results = (picture_of(frame.locator(part).first.screenshot()) for part in (".summary", "#table-fcc-mpe"))
    both = Image.new("RGB", (summary.width, summary.height + results.height + 30), "white")
    both.paste(summary)
    both.paste(results, ((summary.width - results.width) // 2, summary.height))
    save(both, "redline")


if __name__ == "__main__":
    gallery()
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(FIXTURES, Path(scratch, "lab"))
        with served(folder) as address, chromium() as browser, opened(browser, address, 1280, 800) as shown:
            reading(shown, folder)
            redline(shown, folder)
