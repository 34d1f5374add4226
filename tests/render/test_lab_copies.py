"""A lab's copy of a template of an earlier release still renders. The copies in stored/ are never regenerated."""

import re
import shutil
from dataclasses import replace
from functools import cache

import pytest

from mpe_report import api
from mpe_report.model.questions import Question
from mpe_report.project.schema import LAYOUTS
from mpe_report.render.environment import environment
from tests.reading_back import exhibit_text
from tests.support import ROOT, evaluation_of

STORED = ROOT / "tests" / "stored" / "templates-1"
NAMES = sorted(path.relative_to(STORED).as_posix() for path in STORED.rglob("*.*"))
MOBILE = """
    Radio,Mode,Frequency (MHz),Max tune-up power (dBm),Chains,Duty (%),Antenna gain (dBi)
    Wi-Fi,802.11n,2412-2462,17,2,,
    Cellular,LTE B2,1850-1910,23,,50,1

    Antenna,Frequency (MHz),Peak gain (dBi)
    Printed,2400,2
    Printed,2500,3
"""
PORTABLE = "Radio,Frequency (MHz),Max tune-up power (dBm),Gain (dBi),Distance (mm)\nTag,2480,-6,0,5\nKey,915,-6,0,5\n"
STRONG = "Mode,Frequency (MHz),Max tune-up power (dBm),Gain (dBi)\n802.11b,2437,30,12\n"
EVERYWHERE = ["fcc-exemption", "fcc-mpe", "ised-exemption", "ised-mpe", "eu-mpe", "icnirp-2020"]
COMPLIANCE = r"complies|is exempt from routine RF|not required|Result: Pass"


@cache
def exhibits():
    """Between them they use every template. The cheap ones come first."""
    asked = {"revisions": [{"number": "1", "change": "First issue"}], "max_gain_table": True}
    return [
        evaluation_of(STRONG),
        evaluation_of(PORTABLE, methods=["fcc-sar-exclusion"], estimated_sar=True),
        *(evaluation_of(MOBILE, layout=layout, **asked) for layout in LAYOUTS),
        evaluation_of(MOBILE, methods=EVERYWHERE, report={"tune_up_tables": "annex"}, **asked),
    ]


def copied(names, folder):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(STORED / name, folder / name)
    return folder


def text_with(folder, evaluation):
    own = replace(evaluation, exhibit=replace(evaluation.exhibit, template_folder=folder))
    return exhibit_text(api.render(own, "html").decode())


def assert_says_what_was_found(folder, evaluation):
    text = text_with(folder, evaluation)
    assert f"{evaluation.worst_ratio:#.4g}" in text
    assert ("complies" in text) == (evaluation.verdict == "pass")
    assert not re.search(r"\bNone\b|&[a-z]+;|</?[a-z]+>", text)


@cache
def templates_of(at):
    loaded = environment().cache
    loaded.clear()
    text_with(None, exhibits()[at])
    return {name for _, name in loaded}


@pytest.mark.parametrize("name", NAMES)
def test_each_copy_is_still_used_and_renders_beside_the_built_in_ones(name, tmp_path):
    using = [evaluation for at, evaluation in enumerate(exhibits()) if name in templates_of(at)]
    assert using, "the lab's copy would be passed over in silence"
    folder = copied([name], tmp_path)
    for evaluation in using if len(using) < 3 else (using[0], using[-1]):
        assert_says_what_was_found(folder, evaluation)


def test_all_copies_render_together():
    for evaluation in exhibits():
        assert_says_what_was_found(STORED, evaluation)


@pytest.mark.parametrize("names", [["sections/conclusion.html", "sections/cover.html"], NAMES], ids=["two", "all"])
def test_a_copy_claims_no_compliance_while_an_input_awaits_confirmation(names, tmp_path):
    folder, passing = copied(names, tmp_path), evaluation_of(STRONG.replace("30", "10"))
    question = Question("distance", "Which?", "the separation distance", (), (), None, blocks_pass=True)
    assert re.search(COMPLIANCE, text_with(folder, passing))
    assert not re.search(COMPLIANCE, text_with(folder, replace(passing, questions=(question,))))
