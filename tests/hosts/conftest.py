from concurrent.futures import ThreadPoolExecutor

import pytest

from mpe_report import api


@pytest.fixture
def build(tmp_path):
    """Of the folder `tree`, in this process."""

    def run(formats=("json",), **options):
        with ThreadPoolExecutor(1) as executor:
            outcomes = api.build(tmp_path / "tree", tmp_path / "out", formats=formats, executor=executor, **options)
        return {each.name: each for each in outcomes}

    return run
