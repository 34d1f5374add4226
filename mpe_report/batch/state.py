"""What earlier runs built, kept in the output folder. Any of it may be lost or damaged; that only costs a rebuild."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mpe_report import __version__
from mpe_report.batch.outcome import Standing
from mpe_report.files import FORMATS, STATE_FOLDER, content_digest, digest, product_digest, write_whole
from mpe_report.model.terms import VERDICTS
from mpe_report.pipeline.discover import Found

_LAST_RUN = "last-run"


@dataclass(frozen=True)
class Built:
    """The last build of one exhibit."""

    source: str
    product: str
    settings: str
    inputs: Mapping[str, str]  # content by path
    outputs: Mapping[str, str]  # content by format
    standing: Standing


@dataclass(frozen=True)
class State:
    out: Path
    settings: str
    product: str = field(default_factory=lambda: f"{__version__} {product_digest()}")
    _digests: dict[str, str] = field(default_factory=dict)  # a shared table is read once

    def output(self, name: str, suffix: str) -> Path:
        return self.out / f"{name}.{suffix}"

    def _path(self, key: str) -> Path:
        return self.out / STATE_FOLDER / f"{digest(key.encode(errors='replace'))[:24]}.state"

    def _read(self, key: str) -> Any:
        try:
            checksum, _, content = self._path(key).read_bytes().partition(b"\n")
            return json.loads(content) if checksum == digest(content).encode() else None
        except (OSError, ValueError):
            return None

    def _write(self, key: str, value: object) -> None:
        content = json.dumps(value).encode()
        write_whole({self._path(key): digest(content).encode() + b"\n" + content})

    def built(self, found: Found) -> Built | None:
        try:
            stored = self._read(f"/{found.name}")
            return Built(**{**stored, "standing": _standing(stored["standing"])})
        except (TypeError, LookupError):
            return None

    def record(
        self, found: Found, inputs: Mapping[str, str], outputs: Mapping[str, bytes], standing: Standing
    ) -> Built:
        digests = {suffix: digest(content) for suffix, content in outputs.items()}
        last = self.built(found)
        if last and (last.product, last.settings, last.inputs) == (self.product, self.settings, inputs):
            digests = {**last.outputs, **digests}  # other formats of the same inputs still stand
        built = Built(str(found.source), self.product, self.settings, inputs, digests, standing)
        self._write(f"/{found.name}", asdict(built))
        return built

    def why_out_of_date(self, found: Found, built: Built | None, formats: Sequence[str]) -> str:
        """Empty if it is up to date."""
        if built is None or built.source != str(found.source):
            return "not built before"
        if built.product != self.product:
            return "another version of mpe-report"
        if built.settings != self.settings:
            return "options changed"
        for path in built.inputs.keys() - self._digests.keys():
            self._digests[path] = content_digest(Path(path))
        if changed := [Path(path).name for path, content in built.inputs.items() if self._digests[path] != content]:
            return f"{', '.join(changed)} changed"
        for suffix in formats:
            if built.outputs.get(suffix) != content_digest(file := self.output(found.name, suffix)):
                return f"{file.name} {'differs from what was built' if file.exists() else 'is missing'}"
        return ""

    def existing(self, name: str) -> list[Path]:
        return [path for suffix in FORMATS if (path := self.output(name, suffix)).is_file()]

    def last_run(self) -> dict[str, Standing]:
        """Kept apart from each build, so that a run which is cut short hides no change from the next summary."""
        try:
            return {name: _standing(stored) for name, stored in self._read(_LAST_RUN).items()}
        except (TypeError, LookupError, AttributeError):
            return {}

    def record_run(self, standings: Mapping[str, Standing]) -> None:
        self._write(_LAST_RUN, {name: asdict(standing) for name, standing in standings.items()})

    def standing_in_result(self, name: str) -> Standing | None:
        """From an earlier result JSON, for when our own record is gone."""
        try:
            result = json.loads(self.output(name, "json").read_bytes())
            ratio, margin = (
                None if result[key] is None else float(result[key]) for key in ("worst_ratio", "margin_db")
            )
            return Standing(VERDICTS[VERDICTS.index(result["verdict"])], ratio, margin, str(result["fingerprint"]))
        except (OSError, ValueError, TypeError, LookupError):
            return None


def _standing(stored: Mapping[str, Any]) -> Standing:
    return Standing(**{**stored, "warnings": tuple(stored["warnings"])})
