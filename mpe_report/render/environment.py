"""Jinja's sandbox, set up so that a lab's template can print an exhibit and do nothing else."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any

from jinja2 import ChoiceLoader, FileSystemLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import TEMPLATES, content_digest, is_inside


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        # Paths, NumPy's numbers and settings models have methods that read or write files.
        fields = getattr(type(obj), "model_fields", None)
        if (
            isinstance(value, PurePath)
            or type(obj).__module__.startswith(("numpy", "pint"))
            or (fields is not None and attr not in fields)
        ):
            return False
        return super().is_safe_attribute(obj, attr, value)


class _LabLoader(FileSystemLoader):
    def get_source(self, environment: Any, template: str) -> tuple[str, str, Callable[[], bool]]:
        folder = Path(self.searchpath[0])
        if not is_inside(folder / template, folder):
            raise TemplateNotFound(template)
        return super().get_source(environment, template)


def environment(lab_folder: Path | None = None) -> _Sandbox:
    """Compiled templates are kept until the lab's folder changes."""
    return _environment(lab_folder, content_digest(lab_folder) if lab_folder else "")


@lru_cache(maxsize=8)
def _environment(lab_folder: Path | None, _content: str) -> _Sandbox:
    own = [_LabLoader(lab_folder, encoding="utf-8-sig")] if lab_folder else []
    return _Sandbox(
        loader=ChoiceLoader([*own, FileSystemLoader(TEMPLATES)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        optimized=False,  # folding constants costs more than it saves in one rendering
    )


@contextmanager
def blaming(lab_folder: Path | None) -> Iterator[None]:
    """An error inside one of the lab's templates is the lab's to mend, so it is reported with its line."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if lab_folder is None:
            raise
        places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        if isinstance(error, TemplateSyntaxError):
            places.append((error.filename or "", error.lineno))
        own = [(Path(file), line) for file, line in places if Path(file).is_relative_to(lab_folder)]
        if not own and not isinstance(error, UnicodeError):
            raise
        origin = (
            Origin(own[-1][0].relative_to(lab_folder).as_posix(), cell=f"line {own[-1][1]}")
            if own
            else Origin(lab_folder.name)
        )
        fix = "Mend the template and save it as UTF-8, or delete it to go back to the built-in one."
        raise refusal(origin, f"The lab's template fails: {type(error).__name__}: {error}.", fix) from None
