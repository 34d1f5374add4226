"""What the tests share."""

import math
import os
import shutil
import subprocess
from pathlib import Path
from textwrap import dedent

import pytest

from mpe_report import api
from mpe_report.pipeline.load import load

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
HEADINGS = "Radio,Mode,Frequency (MHz),Max tune-up power (dBm),Antenna gain (dBi)\n"


def evaluation_of(table, **settings):
    """`table` is a path, or the text of a table."""
    return api.evaluate(load(dedent(table).lstrip("\n").encode() if isinstance(table, str) else table, settings))


def result_of(table, **settings):
    return api.result(evaluation_of(table, **settings))


def rows_of(table, **settings):
    return result_of(table, **settings)["assessments"][0]["rows"]


def findings_of(table, code, **settings):
    return [found for found in result_of(table, **settings)["findings"] if found["code"] == code]


def problems_of(table, **settings):
    with pytest.raises(api.InputError) as raised:
        evaluation_of(table, **settings)
    return raised.value.problems


def density(eirp_dbm, cm=20):
    """In mW/cm², by arithmetic of the tests' own."""
    return 10 ** (eirp_dbm / 10) / (4 * math.pi * cm**2)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def without(what):
    """Skip a test for want of something on this machine; in CI that is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or without(names[0])


def office_convert(paths, to, out):
    """Have LibreOffice save files in another format, with a profile of its own so that tests can run side by side."""
    profile = f"-env:UserInstallation={(out / '.profile').as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", to, "--outdir", out, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [out / f"{path.stem}.{to.partition(':')[0]}" for path in paths]
