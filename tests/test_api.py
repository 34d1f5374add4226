import inspect
import json

import pandas as pd
import pytest

from mpe_report import api
from tests.support import density


def test_data_frames_in_and_every_format_out():
    tune_up = pd.DataFrame(
        {"Mode": ["802.11b", "802.11g"], "Frequency (MHz)": [2412, 2437], "Max tune-up power (dBm)": [18, 17.5]}
    )
    antennas = pd.DataFrame({"Frequency (MHz)": [2400, 2450], "Peak gain (dBi)": [2.0, 3.0]})
    evaluation = api.evaluate(api.load([tune_up, antennas], distance="25 cm"))
    assert (evaluation.verdict, evaluation.worst_ratio) == ("pass", pytest.approx(density(21, 25)))
    assert json.loads(api.render(evaluation, "json")) == api.result(evaluation)
    assert [api.render(evaluation, kind)[:2] for kind in ("pdf", "html", "docx")] == [b"%P", b"<!", b"PK"]


def test_a_problem_names_its_cell():
    with pytest.raises(api.InputError) as raised:
        api.load(pd.DataFrame({"Frequency (MHz)": [2412, 2437], "Power (dBm)": [18, float("nan")]}))
    assert raised.value.problems[0].origin == api.Origin("DataFrame", None, "B3")


def test_what_was_released_is_still_there():
    released = {
        api.load: "source settings",
        api.evaluate: "exhibit",
        api.result: "evaluation",
        api.render: "evaluation to",
        api.build: "inputs out formats jobs force dry_run executor timeout settings",
    }
    for function, names in released.items():
        assert set(names.split()) <= set(inspect.signature(function).parameters)
    attributes = {
        api.Exhibit: "name",
        api.Evaluation: "verdict worst_ratio margin_db fingerprint findings",
        api.Finding: "code severity message origin row accepted",
        api.Problem: "origin message fix",
        api.Origin: "file sheet cell",
        api.Outcome: "name source status reason standing before newly_fails files stale problems",
        api.Standing: "verdict worst_ratio margin_db fingerprint",
    }
    for record, names in attributes.items():
        assert set(names.split()) <= {*dir(record), *record.__dataclass_fields__}
