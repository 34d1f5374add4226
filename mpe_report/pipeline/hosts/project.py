"""The hosts of a project. Each has a path of its own, PROJECT/exhibit.toml/MODEL, which is an input like any other."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from mpe_report.errors import InputError, Origin, quoted, refusal, suggestion
from mpe_report.files import Sources, absolute, project_file_in
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.meanings.pins import pinned_parts, pins_for
from mpe_report.pipeline.hosts.listing import hosts_in
from mpe_report.pipeline.hosts.tables import is_host_list
from mpe_report.project import layers
from mpe_report.project.host import Host
from mpe_report.project.layers import Layer
from mpe_report.project.revisions import revisions_beside, revisions_file, revisions_in
from mpe_report.project.schema import Pin, Project


def holds_host_list(content: bytes, name: str) -> bool:
    """Whether a file that nobody has named as one has a sheet that lists several products."""
    try:
        return any(map(is_host_list, read_sheets(content, name)))
    except InputError:
        return False


def hosts_of(file: Path, sources: Sources) -> Mapping[str, Host]:
    """By key, in lower case and in the order of the list. Empty if the project has no list."""
    unwatched = replace(sources, seen={})  # an exhibit depends on its own row, and not on the whole list
    project = _reading_part(unwatched.read(file, Origin(file.name)), file.name)
    if not project.hosts:
        return {}
    path, *tables = (absolute(file.parent / name.replace("\\", "/")) for name in (project.hosts, *project.tables))
    content, history = unwatched.read(path, Origin(path.name)), revisions_beside(file, unwatched)
    pins = () if path in tables else tuple(pin for pin in pins_for(path.name, project.read) if pin.file)
    columns = tuple(project.columns.items())
    return _hosts(content, path.name, pins, columns, path in tables, history, revisions_file(file).name)


@lru_cache(maxsize=4)
def _reading_part(content: bytes, name: str) -> Project:
    values = layers.parse_toml(content, name)
    wanted: dict[str, object] = {key: values[key] for key in ("tables", "hosts", "read", "columns") if key in values}
    return layers.validated(Project, [Layer(name, wanted)], name)


@lru_cache(maxsize=4)  # so that a thousand hosts do not read their list a thousand times
def _hosts(
    content: bytes,
    name: str,
    pins: tuple[Pin, ...],
    columns: tuple[tuple[str, str], ...],
    is_table_too: bool,
    history: bytes,
    history_name: str,
) -> Mapping[str, Host]:
    sheets = read_sheets(content, name, next((pin.encoding for pin in pins if pin.encoding), ""))
    revisions = revisions_in(history, history_name)
    return {
        host.key.casefold(): replace(host, revisions=(*host.revisions, *revisions.get(host.key.casefold(), ())))
        for host in hosts_in(pinned_parts(sheets, pins, Origin(name))[0], name, dict(columns), is_table_too)
    }


def host_at(path: Path, sources: Sources) -> tuple[Path, Host] | None:
    """The project file and the host that a path stands for. The name of the file may be left out: PROJECT/MODEL."""
    is_below_file = path.parent.suffix.lower() == ".toml" and path.parent.is_file()
    file = path.parent if is_below_file else None if os.path.lexists(path) else project_file_in(path.parent)
    hosts = hosts_of(file, sources) if file else {}
    if not (file and hosts):
        return None
    if host := hosts.get(path.name.casefold()):
        return file, host
    keys = [each.key for each in hosts.values()]
    message = f"There is no file and no host {quoted(path.name)} in this project."
    raise refusal(Origin(file.parent.name), message, suggestion(path.name, keys) if len(keys) < 50 else "Check it.")


def without_list_pins(layer: Layer, host: Host) -> Layer:
    """Without what the project says about reading the list, which the reader of the module's tables cannot use."""
    values, file = dict(layer.values), host.origin.file
    if "columns" in values:
        values["columns"] = {key: text for key, text in values["columns"].items() if key.casefold() not in host.pinned}
    if "read" in values and not any(_file_name(table) == file for table in values["tables"]):
        values["read"] = [pin for pin in values["read"] if _file_name(pin.get("file", "")) != file]
    return replace(layer, values=values)


def _file_name(written: object) -> str:
    return str(written).replace("\\", "/").rpartition("/")[2]
