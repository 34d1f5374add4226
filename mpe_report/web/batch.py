"""A tree or a host list: how each exhibit stands now, and building or reissuing them in the background."""

import contextlib
import datetime
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mpe_report.batch.job import standing_of
from mpe_report.batch.outcome import Outcome, Standing
from mpe_report.batch.revise import Plan, as_last_built, revise
from mpe_report.batch.run import Options, run
from mpe_report.batch.state import State
from mpe_report.errors import InputError, Origin, Problem, refusal
from mpe_report.files import LAB_FILE, Sources, absolute, is_project_file
from mpe_report.pipeline.discover import Found, search, walk
from mpe_report.pipeline.load import load
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.layers import parse_toml


class Batch:
    """With `inside`, its projects were dropped, and may name no file outside that folder."""

    def __init__(self, root: Path, out: Path, inside: Path | None = None) -> None:
        self.root, self.out, self.inside = root, out, inside
        self.found: dict[str, Found] = {}
        self.outcomes: Sequence[Outcome] = ()
        self.passed_over: Sequence[str] = ()
        self.problems: Sequence[Problem] = ()
        self.options = Options(out, ())
        self.progress: tuple[str, int, int] | None = None  # what is being done, and how far it is
        self.round = 0  # goes up whenever there is something new to show
        self.closing = False
        self._before: dict[str, Standing | None] = {}
        self._surveyed: object = None
        self._thread: threading.Thread | None = None

    @property
    def folder(self) -> Path:
        return self.root if self.root.is_dir() else self.root.parent

    def member(self, name: str) -> Found:
        if name not in self.found and not self.progress:
            self._search()
        if name not in self.found:
            raise refusal(Origin(name), "This exhibit is no longer in the batch.", "Go back to all exhibits.")
        return self.found[name]

    def keep_up(self) -> None:
        """Look again if a file has changed."""
        if not self.progress and self._stamps() != self._surveyed:
            self._start("Checking")

    def build(self, formats: Sequence[str], per_market: bool) -> None:
        def act() -> None:
            self._run(replace(self.options, formats=formats, per_market=per_market))

        self._start("Building", act)

    def plan(self, date: datetime.date) -> Plan:
        self._require_idle()
        self._search()
        return revise([self.root], Options(self.out, (), dry_run=True), date)

    def reissue(self, date: datetime.date) -> None:
        self._start("Reissuing", lambda: self._run(revise([self.root], Options(self.out, ()), date).options))

    def close(self) -> None:
        self.closing = True
        if self._thread:
            self._thread.join()

    def _require_idle(self) -> None:
        if self.progress:
            raise refusal(None, "The batch is still being worked on.", "Wait until that has finished.")

    def _start(self, doing: str, act: Callable[[], None] | None = None) -> None:
        def work() -> None:
            with contextlib.suppress(_Closing):
                if act:
                    self._attempt(self._search, act)
                if not self._attempt(self._survey):
                    self.outcomes = ()
                self.round += 1
                self.progress = None

        self._require_idle()
        self.progress, self.problems = (doing, 0, 0), ()
        self._thread = threading.Thread(target=work, daemon=True)
        self._thread.start()

    def _attempt(self, *steps: Callable[[], None]) -> bool:
        try:
            for step in steps:
                step()
            return True
        except InputError as error:
            self.problems = error.problems
        except Exception as error:  # or the page would wait for ever
            traceback.print_exc()
            self.problems = (Problem(None, f"This is a fault of mpe-report: {error!r}", "Please report it."),)
        return False

    def _report(self, doing: str, done: int, total: int) -> None:
        if self.closing:
            raise _Closing
        self.progress = doing, done, total

    def _run(self, options: Options) -> None:
        doing = self.progress[0] if self.progress else ""
        built = run([self.root], replace(options, progress=lambda done, total: self._report(doing, done, total)))
        # An input's problems stand in its row. These arose in building, such as a PDF that a viewer holds open.
        usable = {each.name for each in self.outcomes if each.standing}
        self.problems = [problem for each in built if each.name in usable for problem in each.problems]
        self._before = {each.name: each.before for each in built if each.status == "built"}

    def _stamps(self) -> object:
        tables = {table for each in self.found.values() for table in each.tables}
        shared = {table for table in tables if not table.is_relative_to(self.folder)}
        labs = (folder / LAB_FILE for folder in self.folder.parents)
        return [(path, _stamp(path)) for path in (*walk(self.folder), *sorted(shared), *labs, self.out / "index.html")]

    def _search(self) -> None:
        self._keep_inside(path for file in walk(self.folder) if is_project_file(file) for path in _named_by(file))
        searched = search([self.root])
        self._keep_inside(table for each in searched.found for table in each.tables)
        self.found, self.passed_over = {each.name: each for each in searched.found}, searched.passed_over
        self.options = Options(self.out, ())
        with contextlib.suppress(InputError):  # built with different options, which a build from here makes alike
            self.options = as_last_built(searched.found, self.options)

    def _keep_inside(self, paths: Iterator[Path]) -> None:
        if self.inside and not all(map(Sources(self.inside).allows, paths)):
            raise refusal(None, "A path in a project leads out of the uploaded files.", "Drop that file too.")

    def _survey(self) -> None:
        """Nothing is written. What is out of date is evaluated, to show what a build would give."""
        self._surveyed = self._stamps()  # first, so that a file which is saved meanwhile is not missed
        self._search()
        outcomes = run([self.root], replace(self.options, dry_run=True))
        state = State(self.out, self.options.settings, self.options.per_market)
        surveyed = []
        for done, outcome in enumerate(outcomes):
            self._report("Checking", done, len(outcomes))
            if outcome.status == "would-build":
                outcome = replace(self._evaluated(outcome), stale=tuple(state.existing(outcome.name).values()))
            elif outcome.name in self._before:  # what the last build changed stays in view
                outcome = replace(outcome, before=self._before[outcome.name])
            surveyed.append(outcome)
        self.outcomes = surveyed

    def _evaluated(self, outcome: Outcome) -> Outcome:
        try:
            evaluation = evaluate(load(outcome.source, self.options.settings, Sources(self.inside)))
            return replace(outcome, standing=standing_of(evaluation, self.found[outcome.name].shared))
        except InputError as error:
            return replace(outcome, status="error", problems=error.problems)


class _Closing(BaseException):
    """The server is stopping."""


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _named_by(project: Path) -> Iterator[Path]:
    with contextlib.suppress(InputError):  # then it names nothing, and its row says why
        stated = parse_toml(Sources().read(project, Origin(project.name)), project.name)
        tables = stated.get("tables")
        for name in (stated.get("hosts"), *(tables if isinstance(tables, list) else [tables])):
            if name is not None:
                yield absolute(project.parent / str(name).replace("\\", "/"))
