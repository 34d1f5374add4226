"""Jinja's sandbox, set up so that a lab's template can print an exhibit and do nothing else."""

import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path, PurePath
from types import CodeType
from typing import Any, ClassVar

import jinja2
from jinja2 import ChoiceLoader, FileSystemLoader, PrefixLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import TEMPLATES, content_digest, is_inside

BUILT_IN = "built-in"  # the folder under which a template is found although the lab shadows it
# Compiled code depends on how this module sets Jinja up, and on Jinja itself.
_STAMP = f"{content_digest(Path(__file__))[:8]}.{jinja2.__version__}.{sys.implementation.cache_tag}"


class _Sandbox(ImmutableSandboxedEnvironment):
    _known: ClassVar[dict[tuple[type, str], bool]] = {}  # asking anew took a quarter of the time to render

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        key = type(obj), attr
        if key not in self._known:
            self._known[key] = self._is_safe(obj, attr, value)
        return self._known[key] and not isinstance(value, PurePath)

    def _is_safe(self, obj: Any, attr: str, value: Any) -> bool:
        """Follows from the object's type and the name alone."""
        # NumPy's numbers and settings models have methods that read or write files, as paths have.
        fields = getattr(type(obj), "model_fields", None)
        if type(obj).__module__.startswith(("numpy", "pint")) or (fields is not None and attr not in fields):
            return False
        return super().is_safe_attribute(obj, attr, value)


class _LabLoader(FileSystemLoader):
    def get_source(self, environment: Any, template: str) -> tuple[str, str, Callable[[], bool]]:
        folder = Path(self.searchpath[0])
        if not is_inside(folder / template, folder):
            raise TemplateNotFound(template)
        return super().get_source(environment, template)


class _Compiled(FileSystemBytecodeCache):
    """Keeps the built-in templates compiled beside Python's own bytecode. Where that fails, each process compiles."""

    _in_memory: ClassVar[dict[tuple[str, str], CodeType]] = {}  # shared by the environments of all labs

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._in_memory.get((bucket.key, bucket.checksum))
        if bucket.code is None:
            with suppress(Exception):
                super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if bucket.code and Path(bucket.code.co_filename).is_relative_to(TEMPLATES):
            self._in_memory[bucket.key, bucket.checksum] = bucket.code
            with suppress(OSError):
                super().dump_bytecode(bucket)


def environment(lab_folder: Path | None = None) -> _Sandbox:
    """Compiled templates are kept until the lab's folder changes."""
    return _environment(lab_folder, content_digest(lab_folder) if lab_folder else "")


@lru_cache(maxsize=8)
def _environment(lab_folder: Path | None, _content: str) -> _Sandbox:
    own = [_LabLoader(lab_folder, encoding="utf-8-sig")] if lab_folder else []
    built_in = FileSystemLoader(TEMPLATES)
    sandbox = _Sandbox(
        loader=ChoiceLoader([PrefixLoader({BUILT_IN: built_in}), *own, built_in]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=_Compiled(str(Path(__file__).with_name("__pycache__")), f"%s.{_STAMP}.template"),
        optimized=False,  # folding constants costs more than it saves in one rendering
    )
    sandbox.filters["one_line"] = _one_line
    return sandbox


def _one_line(text: str) -> Markup:
    """Lets a template spread over several lines what must be one line of the draft, such as a table row."""
    spaced = re.sub(r"[ \n]+", " ", str(escape(text))).strip()
    return Markup(re.sub(r"(?<=>) (?=</?t[dhr]\b)", "", spaced))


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
