import io
import shutil
import sys
from types import SimpleNamespace

import pytest

from mpe_report.cli.app import run
from tests.support import FIXTURES


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command in this process, with the test's own folder as the current one."""
    monkeypatch.chdir(tmp_path)
    # The command line tunes its own process, which here is that of every other test too.
    monkeypatch.setattr("mpe_report.worker.favour_speed", lambda: None)

    def command(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        code = run(list(map(str, arguments)))
        captured = capsys.readouterr()
        return SimpleNamespace(code=code, out=captured.out, err=captured.err)

    return command


@pytest.fixture
def lab(tmp_path):
    """A copy of the example lab, to change."""
    return shutil.copytree(FIXTURES, tmp_path / "lab")
