import tomllib
from typing import get_args

import pytest

from mpe_report.model.terms import Method
from mpe_report.validation.vectors import DATA, run_document

FILES = sorted(DATA.glob("*.toml"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_vector_agrees(path):
    sets = run_document(path).sets
    assert all(each.checks for each in sets)
    assert [(each.source, check) for each in sets for check in each.checks if not check.agrees] == []


def test_every_method_has_published_or_derived_vectors():
    sets = [each for path in FILES for each in tomllib.loads(path.read_text(encoding="utf-8"))["set"]]
    assert {each["status"] for each in sets} == {"published", "derived"}
    assert {method for each in sets for method in each["settings"]["methods"]} == set(get_args(Method))
