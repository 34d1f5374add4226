"""The manual's commands and examples run, and its lists are whole."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import jsonschema
import pytest
from pydantic import BaseModel

from mpe_report.model.findings import SEVERITIES
from mpe_report.project import schema
from mpe_report.render.html import _Writer
from scripts.schemas import FOLDER, schemas
from tests.support import FIXTURES, ROOT, evaluation_of, result_of, write

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(language):
    found = [
        (name, block) for name in PAGES for block in re.findall(rf"```{language}\n(.*?)```", text(name), re.DOTALL)
    ]
    return [pytest.param(block, id=f"{name}-{number}") for number, (name, block) in enumerate(found)]


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    return tmp_path


@pytest.mark.parametrize("block", blocks("sh"))
def test_commands(cli, checkout, block):
    for line in block.splitlines():
        if words := shlex.split(line, comments=True):
            done = cli(*words[1:])
            assert (words[0], done.code) == ("mpe-report", int("exits with 1" in line)), done.err


def test_the_readmes_diff_is_what_the_command_prints(cli, checkout):
    shown = re.search(r"```text\n(Worst cases.*?)```", text("README.md"), re.DOTALL)[1]
    assert cli("diff", "docs/examples/hub-march.csv", "docs/examples/hub-june.csv").out.startswith(shown)


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples(checkout, block):
    done = subprocess.run(
        [sys.executable, write(checkout / "example.py", block)], cwd=checkout, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("block", blocks("csv"))
def test_tables(block):
    assert result_of(block)["assessments"][0]["rows"]


@pytest.mark.parametrize("block", blocks("toml"))
def test_settings(block):
    values = tomllib.loads(block)
    is_lab = block.startswith("# lab.toml")
    project = schema.Lab.model_validate(values).defaults if is_lab else values
    assert schema.Project.model_validate({"tables": ["a.csv"], **project}).model_fields_set > {"tables"}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text(name))
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []
    assert name == "README.md" or f"docs/{name}" in text("README.md")


def test_every_finding_setting_and_template_name_is_explained():
    assert [code for code in SEVERITIES if f"`{code}`" not in text("findings.md")] == []
    models = [each for each in vars(schema).values() if isinstance(each, type) and issubclass(each, BaseModel)]
    manual = "".join(map(text, ("projects.md", "spreadsheets.md", "files.md", "findings.md")))
    assert [
        key for model in models for key in model.model_fields if not re.search(rf"[`\[\n]{key}[` \]]", manual)
    ] == []
    context = _Writer(evaluation_of(FIXTURES / "key-fob"), on_screen=False).context
    assert [name for name in context if not re.search(rf"`{name}[`(]", text("layouts.md"))] == []


def test_the_published_schemas_are_current():
    assert {path: path.read_text(encoding="utf-8") for path in FOLDER.iterdir()} == schemas(), "run: make schemas"


@pytest.mark.parametrize("project", sorted(FIXTURES.glob("*/exhibit.toml")), ids=lambda path: path.parent.name)
def test_the_examples_fit_the_schemas(project):
    settings = json.loads(json.dumps(tomllib.loads(project.read_text(encoding="utf-8")), default=str))
    for name, instance in (("exhibit", settings), ("result", result_of(project))):
        validator = jsonschema.Draft202012Validator(json.loads((FOLDER / f"{name}.json").read_bytes()))
        assert [error.message for error in validator.iter_errors(instance)] == []
