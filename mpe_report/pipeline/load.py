"""From a spreadsheet, a project or a DataFrame to a loaded exhibit."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from mpe_report.errors import InputError, Origin, Problem, quoted, refusal, suggestion
from mpe_report.files import (
    LAB_FILE,
    PASTED,
    PROJECT_FILE,
    Sources,
    absolute,
    check_size,
    exhibit_name,
    project_file_in,
)
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.formats.data_frame import sheet_of
from mpe_report.intake.grid import Sheet
from mpe_report.intake.meanings.asking import OF_HOSTS, Asking
from mpe_report.intake.meanings.device_sheet import is_device_sheet, settings_in
from mpe_report.intake.read import UnreadableTables, pins_for, read_inputs
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Inputs
from mpe_report.pipeline.hosts.fitting import fitted
from mpe_report.pipeline.hosts.project import host_at, hosts_of, without_list_pins
from mpe_report.pipeline.hosts.tables import is_host_list
from mpe_report.pipeline.identity import with_identity
from mpe_report.pipeline.readings import settled
from mpe_report.pipeline.verdict import require_answers
from mpe_report.project import layers
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.host import Host
from mpe_report.project.lab import nearest_lab, template_folder
from mpe_report.project.layers import Layer
from mpe_report.project.pictures import Image, load_picture
from mpe_report.project.revisions import revisions_beside, revisions_file, revisions_in, with_revisions
from mpe_report.project.schema import LAYOUTS, Lab, Project, Revision

Table = pd.DataFrame | bytes
_read_once = lru_cache(maxsize=8)(read_sheets)  # a module's table, for all of its hosts


@dataclass
class _Gathered:
    """What is known before the tables are understood."""

    name: str
    folder: Path
    layer: Layer
    sheets: list[Sheet] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    host: Host | None = None
    revisions: Sequence[Revision] = ()  # that are kept outside the project file


def load(
    source: str | os.PathLike[str] | Table | Sequence[pd.DataFrame],
    settings: Mapping[str, Any] | None = None,
    sources: Sources | None = None,
) -> Exhibit:
    sources = sources or Sources()
    on_disk = isinstance(source, str | os.PathLike)
    overrides = Layer(layers.COMMAND_LINE, settings or {})
    if isinstance(source, str | os.PathLike):
        found = _from_path(absolute(Path(source)), overrides, sources)
    else:
        found = _from_memory([source] if isinstance(source, pd.DataFrame | bytes) else source)
    lab, lab_folder = nearest_lab(found.folder, sources) if on_disk else (Lab(), None)
    device_layers = _device_sheets(found)
    stack = [Layer(LAB_FILE, lab.defaults), *device_layers, found.layer, *_host_layers(found.host), overrides]
    try:
        project = layers.validated(Project, stack, found.layer.file)
    except InputError as error:
        found.problems += error.problems
        project, stack = _without_bad_keys(stack, error)
    origins = layers.origins(stack)
    _refuse_folding(found, project, origins)
    project = with_revisions(project, found.revisions)
    inputs = _inputs(found, project, origins)
    images = _images(project, lab, found, lab_folder, sources)
    templates = _template_folder(lab, lab_folder, sources)
    found.problems += _unknown_layout(project.layout, templates, origins.get("layout"))
    if found.problems or inputs is None:
        raise UnreadableTables(found.problems, inputs.tables if inputs else ())
    # A module is settled by its own results, before a host's figures take their place.
    module = settled(Exhibit(found.name, project, lab, inputs, origins, images, templates, tuple(found.sheets)))
    exhibit = fitted(replace(module, host=found.host))
    require_answers(exhibit)
    return with_identity(exhibit)


def _host_layers(host: Host | None) -> list[Layer]:
    return [Layer(host.origin.file, host.settings, host.cells)] if host else []


def _refuse_folding(found: _Gathered, project: Project, origins: Mapping[str, Origin]) -> None:
    """Many products never make one exhibit."""
    if project.hosts and not found.host:
        message = "With a host list there is an exhibit for each product, and here only one is wanted."
        fix = f"Name the list in {PROJECT_FILE} and build the project, or name one product: {found.name}/MODEL"
        raise refusal(origins["hosts"], message, fix)
    if sheet := next(filter(is_host_list, found.sheets), None):
        asking = Asking(project.answers, origins)
        answer = asking.ask(
            name := f"{OF_HOSTS}-in-tables",
            "Does this sheet list products that each need an exhibit of their own?",
            {"products": "yes, it is a host list", "one-device": "no, they are variants under one filing"},
            origin=sheet.origin(),
            subject="the list of products",
            assumed="products",
        )
        if answer == "products":
            fix = (
                f'Give it as hosts = "{sheet.file}" in {PROJECT_FILE}, with the module\'s table under tables. This '
                f'writes such a project: mpe-report init DIR --from MODULE "{sheet.file}"\n'
                f"If they are variants under one filing, give --answer {name}=one-device"
            )
            message = "This is a list of products, each of which needs an exhibit of its own."
            raise InputError([Problem(sheet.origin(), message, fix)], asking.open.values())


def _from_memory(tables: Sequence[Table]) -> _Gathered:
    sheets: list[Sheet] = []
    for number, table in enumerate(tables, 1):
        if isinstance(table, bytes):
            check_size(table, Origin(PASTED))
            sheets += read_sheets(table, PASTED)
        else:
            sheets.append(sheet_of(table, "DataFrame" if len(tables) == 1 else f"DataFrame {number}"))
    return _Gathered(PASTED, Path.cwd(), Layer(PASTED, {"tables": [PASTED]}), sheets)


def _from_path(path: Path, overrides: Layer, sources: Sources) -> _Gathered:
    path, host = host_at(path, sources) or (path, None)
    if host:
        sources.seen[str(path / host.key)] = host.digest
    if host and host.problems:
        raise InputError(host.problems)
    if path.is_dir():
        if not (project_file := project_file_in(path)):
            fix = "Name a spreadsheet, or start a project with: mpe-report init DIR"
            raise refusal(Origin(path.name), f"This folder has no {PROJECT_FILE}.", fix)
        path = project_file
    if path.suffix.lower() == ".toml":
        layer = Layer(path.name, layers.parse_toml(sources.read(path, Origin(path.name)), path.name))
    else:
        layer = Layer(path.name, {"tables": [path.name]})
    found = _Gathered(exhibit_name(path), path.parent, layer)
    if host:
        layer = without_list_pins(layer, host)
        found = _Gathered(host.key, path.parent, layer, host=host, revisions=host.revisions)
    elif path.suffix.lower() != ".toml":
        found.revisions = revisions_in(revisions_beside(path, sources), revisions_file(path).name).get("", ())
    if path.suffix.lower() != ".toml" and project_file_in(path.parent):
        message = f"This file was read on its own, without the {PROJECT_FILE} beside it. Name the folder to use that."
        found.findings.append(finding("how-read", message, Origin(path.name)))
    # The tables are needed first, since their Device sheets hold settings too.
    first = [
        Layer(each.file, {k: v for k, v in each.values.items() if k in ("tables", "read")})
        for each in (layer, *_host_layers(host), overrides)
    ]
    try:
        project = layers.validated(Project, first, layer.file)
    except InputError:
        layers.validated(Project, [layer, overrides], layer.file)
        raise
    if "hosts" in layer.values and not host:
        hosts_of(path, sources)  # says what is wrong with the list, if anything is
    paths = {absolute(path.parent / table.replace("\\", "/")): table for table in project.tables}
    for table, written in paths.items():
        # An origin holds no more of a path than tells the tables apart.
        name = table.name if sum(other.name == table.name for other in paths) == 1 else written
        pins = pins_for(name, project.read)
        encoding = next((pin.encoding for pin in pins if pin.encoding), "")
        pages = ",".join(pin.pages for pin in pins if pin.pages)
        try:
            sheets = (_read_once if host else read_sheets)(sources.read(table, Origin(name)), name, encoding, pages)
            is_list = host and host.origin.file == table.name
            found.sheets += [sheet for sheet in sheets if not (host and is_list and sheet.name in host.sheets)]
        except InputError as error:
            found.problems += error.problems
    return found


def _device_sheets(found: _Gathered) -> list[Layer]:
    stack: list[Layer] = []
    for sheet in filter(is_device_sheet, found.sheets):
        try:
            layer, unread = settings_in(sheet)
        except InputError as error:
            found.problems += error.problems
            continue
        overridden = layers.origins([found.layer])
        for earlier in stack:
            for key in sorted(layer.cells.keys() & earlier.cells.keys() - overridden.keys()):
                if _at(layer, key) != _at(earlier, key):
                    message = f"This Device sheet and {earlier.cells[key]} disagree on {key}."
                    found.problems.append(
                        Problem(layer.cells[key], message, f"Set it in {PROJECT_FILE}, which overrides both.")
                    )
        stack.append(layer)
        found.findings += unread
    return stack


def _at(layer: Layer, key: str) -> object:
    table, _, inner = key.rpartition(".")
    return (layer.values[table] if table else layer.values)[inner]


def _without_bad_keys(stack: Sequence[Layer], error: InputError) -> tuple[Project, list[Layer]]:
    """The usable settings, so that the same report can list the problems of the tables too."""
    places = {problem.origin for problem in error.problems}
    bad = {key.partition(".")[0] for key, origin in layers.origins(stack).items() if origin in places}
    bad |= {(origin.cell or "").partition(".")[0] for origin in places if origin}
    usable = [Layer(each.file, {k: v for k, v in each.values.items() if k not in bad}, each.cells) for each in stack]
    try:
        return layers.validated(Project, usable, PROJECT_FILE), usable
    except InputError:
        raise error from None


def _inputs(found: _Gathered, project: Project, origins: Mapping[str, Origin]) -> Inputs | None:
    if found.problems and not found.sheets:
        return None
    try:
        inputs = read_inputs(found.sheets, project, origins)
    except UnreadableTables as error:
        raise UnreadableTables([*found.problems, *error.problems], error.readings, error.questions) from None
    except InputError as error:
        found.problems += error.problems
        return None
    return replace(inputs, findings=(*found.findings, *inputs.findings))


def _images(
    project: Project, lab: Lab, found: _Gathered, lab_folder: Path | None, sources: Sources
) -> dict[str, Image]:
    of_lab, of_project = (lab_folder or found.folder, LAB_FILE), (found.folder, found.layer.file)
    signers = (project.signatories, of_project) if project.signatories else (lab.signatories, of_lab)
    wanted = [("logo", lab.logo, "logo", of_lab)]
    wanted += [(f"signature.{n}", each.signature, "signatories", signers[1]) for n, each in enumerate(signers[0])]
    wanted += [(f"picture.{n}", each.file, "pictures", of_project) for n, each in enumerate(project.pictures)]
    images = {}
    for key, name, setting, (folder, file) in wanted:
        try:
            if name:
                images[key] = load_picture(name, folder, lab_folder, sources, Origin(file, cell=setting))
        except InputError as error:
            found.problems += error.problems
    return images


def _template_folder(lab: Lab, lab_folder: Path | None, sources: Sources) -> Path | None:
    folder = template_folder(lab, lab_folder) if lab_folder else None
    return folder if folder and sources.watch(folder) else None


def _unknown_layout(layout: str, lab_templates: Path | None, origin: Origin | None) -> list[Problem]:
    known = [*LAYOUTS, *(path.stem for path in (lab_templates.glob("layouts/*.html") if lab_templates else ()))]
    return (
        [] if layout in known else [Problem(origin, f"There is no layout {quoted(layout)}.", suggestion(layout, known))]
    )
