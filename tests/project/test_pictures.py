import io

import pytest
from PIL import Image

from mpe_report import api
from tests.support import evaluation_of, problems_of, write

SVG = '<svg xmlns="http://www.w3.org/2000/svg">{}</svg>'


def shown(name):
    return {"pictures": [{"file": name, "caption": "VSWR"}]}


def test_a_photograph_goes_in_without_its_metadata(lab):
    exif = Image.Exif()
    exif[0x013B] = "A private name"
    Image.new("RGB", (300, 200), "grey").save(lab / "home-hub/vswr.jpg", exif=exif, comment="A private name")
    pdf = api.render(evaluation_of(lab / "home-hub", **shown("vswr.jpg")))
    assert b"/DCTDecode" in pdf and b"private" not in pdf


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("gone.png", None, "no file gone.png"),
        ("text.png", "no picture", "not a readable"),
        ("../../outside.svg", SVG.format(""), "outside the project"),
        ("linked.svg", SVG.format('<image href="other.png"/>'), "other files"),
        ("styled.svg", SVG.format("<style>@import 'other.css';</style>"), "other files"),
        ("live.svg", SVG.format("<script/>"), "script"),
    ],
)
def test_a_picture_that_cannot_be_shown_is_named(lab, name, content, cause):
    if content:
        write(lab / "home-hub" / name, content)
    (problem,) = problems_of(lab / "home-hub", **shown(name))
    assert cause in problem.message and name.rpartition("/")[2] in problem.message


def test_too_many_pixels(lab):
    Image.new("1", (8000, 6000)).save(lab / "home-hub/vast.png")
    assert "40 megapixels" in problems_of(lab / "home-hub", **shown("vast.png"))[0].message


@pytest.mark.parametrize("options", [{}, {"transparency": 0}])
def test_a_16_bit_scan_keeps_its_greys(lab, options):
    scan = Image.new("I;16", (2, 1))
    scan.putpixel((1, 0), 64 * 257)
    scan.save(lab / "home-hub/scan.png", **options)
    kept = evaluation_of(lab / "home-hub", **shown("scan.png")).exhibit.images["picture.0"].content
    picture = Image.open(io.BytesIO(kept)).convert("RGBA")
    assert [picture.getpixel((x, 0)) for x in (0, 1)] == [(0, 0, 0, 0 if options else 255), (64, 64, 64, 255)]
