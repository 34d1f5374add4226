"""What users stored with earlier releases still opens, whole. The files in stored/ are never regenerated."""

import json

import pytest

from tests.support import ROOT, density, result_of

STORED = ROOT / "tests" / "stored" / "format-1"
SIDES = ["device", "device.html", "device.json"]


def keys(value):
    if isinstance(value, dict):
        return {(key, *inner) for key, item in value.items() for inner in keys(item) or [()]}
    return {inner for item in value for inner in keys(item)} if isinstance(value, list) else set()


def test_the_project_and_its_workbook_give_the_same_figures_under_the_same_keys():
    result = result_of(STORED / "device")
    total = density(18 + 2.6) + density(8 + 1.5) + density(21) / 2 / (902 / 1500)
    assert result["assessments"][0]["simultaneous"][0]["sum_of_ratios"] == pytest.approx(total)
    assert (result["device"]["fcc_id"], result["report"]["chapter"]) == ("2ZZZZ-EX100", 3)
    assert keys(json.loads((STORED / "device.json").read_bytes())) <= keys(result)


@pytest.mark.parametrize("old", SIDES)
@pytest.mark.parametrize("new", SIDES)
def test_each_compares_with_each(cli, tmp_path, old, new):
    done = cli("diff", STORED / old, STORED / new, "--json", "-o", "redline.html")
    # A later release may word the exhibit differently.
    assert {change["kind"] for change in json.loads(done.out)["changes"]} <= {"wording"}
    assert "0.022\u202f84" in (tmp_path / "redline.html").read_text(encoding="utf-8")
