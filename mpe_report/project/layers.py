"""Settings come in layers (lab, Device sheet, project file, command line); a later layer overrides an earlier one."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mpe_report.errors import InputError, Origin, Problem, quoted, refusal, suggestion
from mpe_report.files import toml_text
from mpe_report.project.schema import FORMAT, Project, Settings

SettingsT = TypeVar("SettingsT", bound=Settings)
COMMAND_LINE = "settings"
_EXAMPLES = {
    "accent": '"#1f3a5f"',
    "appendix": '"B"',
    "range": '"A3:H40"',
    "layout": '"report"',
    "reason": '"The customer confirmed the figure"',
    "tables": '["tune-up.xlsx"]',
    "methods": '["fcc-mpe"]',
    "simultaneous": '[["Wi-Fi", "Bluetooth"]]',
}


@dataclass(frozen=True)
class Layer:
    file: str
    values: Mapping[str, Any]
    cells: Mapping[str, Origin] = field(default_factory=dict)  # by dotted key, for a Device sheet


def parse_toml(content: bytes, name: str) -> dict[str, Any]:
    try:
        values = tomllib.loads(toml_text(content))
    except UnicodeError:
        raise refusal(Origin(name), "The file is not UTF-8 text.", "Save it with the encoding UTF-8.") from None
    except (ValueError, RecursionError) as error:
        fix = 'Put text in quotes, as in distance = "20 cm", and write paths with forward slashes.'
        raise refusal(Origin(name), f"This is not valid TOML: {error}.", fix) from None
    check_format(values.get("format"), Origin(name, cell="format"))
    return values


def check_format(stated: object, origin: Origin) -> None:
    if isinstance(stated, int) and stated > FORMAT:
        message = f"This is format {stated}, from a newer mpe-report; this one reads up to format {FORMAT}."
        raise refusal(origin, message, "Upgrade mpe-report.")


def merged(layers: Sequence[Layer]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.values.items():
            both_tables = isinstance(value, Mapping) and isinstance(values.get(key), Mapping)
            values[key] = {**values[key], **value} if both_tables else value
    return values


def origins(layers: Sequence[Layer]) -> dict[str, Origin]:
    """Where each dotted key was last set."""
    return {key: layer.cells.get(key, Origin(layer.file, cell=key)) for layer in layers for key in _keys(layer.values)}


def _keys(values: Mapping[str, Any]) -> Iterator[str]:
    for key, value in values.items():
        yield key
        if isinstance(value, Mapping):
            yield from (f"{key}.{inner}" for inner in value)


def validated(schema: type[SettingsT], layers: Sequence[Layer], file: str) -> SettingsT:
    try:
        return schema.model_validate(merged(layers))
    except ValidationError as error:
        places = origins(layers)
        raise InputError(_problem(schema, details, places, file) for details in error.errors()) from None


def _problem(schema: type[Settings], details: ErrorDetails, places: Mapping[str, Origin], file: str) -> Problem:
    path = [part for part in details["loc"] if isinstance(part, str)]
    dotted, key = ".".join(path), path[-1]
    origin = places.get(dotted) or Origin(places[path[0]].file if path[0] in places else file, cell=dotted)
    example = f", such as {key} = {_EXAMPLES[key]}" if key in _EXAMPLES else ""
    if details["type"] == "missing":
        return Problem(origin, f'The key "{key}" is missing.', f"Add it{example}.")
    if details["type"] == "extra_forbidden":
        return Problem(origin, f"{quoted(key)} is not a setting here.", _advice_on_key(schema, path))
    message = f"{quoted(str(details['input']))} is not allowed for {key}."
    if details["type"] == "literal_error":
        choices = details["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return Problem(origin, message, suggestion(str(details["input"]), choices))
    if details["type"] in ("tuple_type", "too_short", "string_pattern_mismatch") and example:
        return Problem(origin, message, f"Write it in the right form{example}.")
    if details["type"] == "tuple_type":
        return Problem(origin, message, f"Write a list in square brackets, or [[{key}]] above each entry.")
    return Problem(origin, message, f"{details['msg'].removeprefix('Value error, ')}.")


def _advice_on_key(schema: type[Settings], path: Sequence[str]) -> str:
    key = path[-1]
    if len(path) > 1 and key in schema.model_fields:
        return f"Move it above the first [heading] of the file; below one, it belongs to [{path[0]}]."
    if schema is Project and len(path) == 1:
        for table in ("device", "report"):
            if key in _inner(schema, table).model_fields:
                return f"Move it under [{table}]."
    return suggestion(key, (_inner(schema, path[0]) if len(path) > 1 else schema).model_fields)


def _inner(schema: type[Settings], key: str) -> type[Settings]:
    annotation = schema.model_fields[key].annotation
    inner: type[Settings] = (get_args(annotation) or (annotation,))[0]
    return inner
