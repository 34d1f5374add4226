from concurrent.futures import ThreadPoolExecutor

import pytest

from mpe_report import api
from tests.support import HEADINGS, write


@pytest.fixture
def tree(tmp_path):
    """Two hosts that share a module's table, and a spreadsheet on its own."""
    root = tmp_path / "tree"
    write(root / "modules/wifi.csv", "Radio,Mode,Frequency (MHz),Max tune-up power (dBm)\nWi-Fi,802.11b,2437,20\n")
    write(root / "hosts/lamp/exhibit.toml", 'tables = ["../../modules/wifi.csv"]\ngain = "2 dBi"')
    write(root / "hosts/router/exhibit.toml", 'tables = ["../../modules/wifi.csv"]\ngain = "16.5 dBi"')
    write(root / "alone.csv", HEADINGS + "LoRa,CSS,915,14,0\n")
    return root


@pytest.fixture
def build(tree, tmp_path):
    """On a caller's executor, in this process, and without PDFs: quick."""

    def run(out=tmp_path / "out", formats=("json", "html"), **options):
        with ThreadPoolExecutor(1) as executor:
            return {each.name: each for each in api.build(tree, out, formats=formats, executor=executor, **options)}

    return run
