"""The page's choices as changes to the text of exhibit.toml or lab.toml, so that what is shown is what is saved."""

import contextlib
import datetime
from collections.abc import Sequence
from typing import Annotated, Any

import tomlkit
from pydantic import BaseModel, Field, JsonValue

from mpe_report.errors import refusal
from mpe_report.project.editing import edited
from mpe_report.project.layers import parse_toml

_DATES = ("date", "received")


class Edit(BaseModel):
    """Without a value the key is taken out, so that the Device sheet or the lab's default holds again."""

    path: Annotated[tuple[str, ...], Field(min_length=1, max_length=3)]
    value: JsonValue = None


def with_edits(content: bytes, name: str, edits: Sequence[Edit]) -> bytes:
    def change(document: tomlkit.TOMLDocument) -> None:
        for edit in edits:
            place: Any = document
            for key in edit.path[:-1]:
                place = place.setdefault(key, {}) if edit.value is not None else place.get(key, {})
            _assign(place, edit.path[-1], _stored(edit.path[-1], edit.value))

    parse_toml(content, name)  # says what is wrong with the file itself
    try:
        return edited(content, change) if edits else content
    except (TypeError, AttributeError, ValueError):
        raise refusal(None, f"A choice on the page does not fit {name}.", "Undo the last change.") from None


def _stored(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {inner: _stored(inner, each) for inner, each in value.items() if each not in (None, "")}
    if isinstance(value, list):
        return [_stored(key, each) for each in value]
    if key in _DATES and isinstance(value, str):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(value)
    return value


def _assign(place: Any, key: Any, value: Any) -> None:
    """Touching only what differs, so that the comments inside a list of tables stay."""
    old = place[key] if isinstance(key, int) else place.get(key)
    if value is None:
        place.pop(key, None)
    elif isinstance(value, dict) and isinstance(old, dict):
        for inner in dict.fromkeys([*old, *value]):
            _assign(old, inner, value.get(inner))
    elif _is_tables(value) and _is_tables(old) and len(value) >= len(old):
        for at, entry in enumerate(value[: len(old)]):
            _assign(old, at, entry)
        for entry in value[len(old) :]:
            old.append(entry)
    elif old != value:
        place[key] = value


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)
