"""What earlier runs built, kept in the output folder. Any of it may be lost or damaged; that only costs a rebuild."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, get_args

from mpe_report import __version__
from mpe_report.batch.job import Made
from mpe_report.batch.outcome import FIRST_REVISION, Earlier, Standing
from mpe_report.files import FORMATS, STATE_FOLDER, content_digest, digest, product_digest, write_whole
from mpe_report.model.terms import VERDICTS, Market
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
    per_market: bool = False
    row_place: str = ""
    earlier: Earlier | None = None

    @property
    def given(self) -> dict[str, Any]:
        """The settings that came from outside its files."""
        return dict(json.loads(self.settings))


@dataclass(frozen=True)
class State:
    out: Path
    settings: Mapping[str, Any]
    per_market: bool = False
    product: str = field(default_factory=lambda: f"{__version__} {product_digest()}")
    _digests: dict[str, str] = field(default_factory=dict)  # a shared table is read once

    @property
    def _settings_text(self) -> str:
        return json.dumps(self.settings, sort_keys=True, default=str)

    def output(self, name: str, key: str) -> Path:
        """`key` is a format, or for one market as in "fcc.pdf"."""
        return self.out / f"{name}{'-' if '.' in key else '.'}{key}"

    def spare_result(self, name: str) -> Path:
        """Kept for a later redline, where no draft or result is among the outputs."""
        return self._path(f"/{name}").with_suffix(".result.json")

    def results(self, name: str) -> list[Path]:
        """Where the result of the last build may be, the fullest first."""
        stored = self._read(f"/{name}")
        keys = [key for key in ("html", "json") if not isinstance(stored, dict) or key in stored.get("outputs", ())]
        return [*(self.output(name, key) for key in keys), self.spare_result(name)]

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
            earlier = Earlier(**stored["earlier"]) if stored.get("earlier") else None
            is_kept = earlier and (self.out / earlier.folder).is_dir()
            return Built(
                **{**stored, "standing": _standing(stored["standing"]), "earlier": earlier if is_kept else None}
            )
        except (TypeError, LookupError, AttributeError):
            return None

    def record(self, found: Found, made: Made, earlier: Earlier | None) -> Built:
        digests = {key: digest(content) for key, content in made.outputs.items()}
        last, basis = self.built(found), (self.product, self._settings_text, made.inputs)
        if last and (last.product, last.settings, last.inputs) == basis and last.per_market == self.per_market:
            digests = {**last.outputs, **digests}  # other formats of the same inputs still stand
        built = Built(str(found.source), *basis, digests, made.standing, self.per_market, found.row_place, earlier)
        self._write(f"/{found.name}", asdict(built))
        return built

    def why_out_of_date(self, found: Found, built: Built | None, formats: Sequence[str]) -> str:
        """Empty if it is up to date."""
        if built is None or built.source != str(found.source):
            return "not built before"
        if built.product != self.product:
            return "another version of mpe-report"
        if (built.settings, built.per_market) != (self._settings_text, self.per_market):
            return "options changed"
        if found.host:
            self._digests[str(found.source)] = found.row_digest
        for path in built.inputs.keys() - self._digests.keys():
            self._digests[path] = content_digest(Path(path))
        if changed := [Path(path).name for path, content in built.inputs.items() if self._digests[path] != content]:
            return f"{', '.join(changed)} changed"
        prefixes = dict.fromkeys("".join(key.rpartition(".")[:2]) for key in built.outputs)
        for key in (prefix + suffix for prefix in prefixes for suffix in formats):
            if built.outputs.get(key) != content_digest(file := self.output(found.name, key)):
                return f"{file.name} {'differs from what was built' if file.exists() else 'is missing'}"
        if built.row_place != found.row_place and (built.standing.warnings or built.standing.questions):
            return "its row has moved"  # and so have the cells that those name
        if set(map(str, found.shared)) - dict(built.standing.headroom).keys():
            return "another exhibit now shares a table"
        return ""

    def existing(self, name: str) -> dict[str, Path]:
        """By key. NAME-fcc is taken for one of its markets unless it was built as an exhibit of its own."""
        keys = [*FORMATS, *(f"{market}.{suffix}" for market in get_args(Market) for suffix in FORMATS)]
        found = {key: path for key in keys if (path := self.output(name, key)).is_file()}
        return {
            k: path for k, path in found.items() if "." not in k or not self._read(f"/{name}-{k.partition('.')[0]}")
        }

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
            return Standing(
                VERDICTS[VERDICTS.index(result["verdict"])],
                ratio,
                margin,
                str(result["fingerprint"]),
                revision=str(result["revision"] or FIRST_REVISION) if "revision" in result else None,
                draft=bool(result["report"].get("draft")),
            )
        except (OSError, ValueError, TypeError, LookupError, AttributeError):
            return None


def _standing(stored: Mapping[str, Any]) -> Standing:
    texts = {key: tuple(stored.get(key, ())) for key in ("warnings", "questions", "reservations")}
    return Standing(**{**stored, **texts, "headroom": tuple(map(tuple, stored.get("headroom", ())))})
