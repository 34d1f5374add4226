"""Building whatever is out of date. Workers only make bytes; this process alone writes, under a lock."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from mpe_report.batch import history
from mpe_report.batch.job import Made, make
from mpe_report.batch.outcome import FIRST_REVISION, Outcome, by_urgency
from mpe_report.batch.state import Built, State
from mpe_report.batch.summary import INDEX, write_summary
from mpe_report.errors import InputError, Origin, Problem, refusal
from mpe_report.files import (
    PARTIAL_SUFFIX,
    PASTED,
    STATE_FOLDER,
    check_formats,
    content_digest,
    digest,
    write_refusal,
    write_whole,
)
from mpe_report.pipeline.discover import Found, discover, is_tree, search
from mpe_report.pipeline.warm_up import warm_up
from mpe_report.render.pdf import render_pdf
from mpe_report.worker import Worker, WorkerLost, WorkerPool

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Options:
    out: Path
    formats: Sequence[str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    jobs: int | None = None
    force: bool = False
    dry_run: bool = False
    executor: Executor | None = None
    timeout: float = 600
    progress: Progress = lambda done, total: None
    waiting: Callable[[], None] = lambda: None  # told when another run holds the folder
    passing_over: Callable[[Sequence[str]], None] = lambda lines: None  # told what is in no exhibit
    per_market: bool = False
    refused: Mapping[str, Sequence[Problem]] = field(default_factory=dict)  # by name, those to leave as they are


class SummaryNotWritten(InputError):
    """The exhibits were built all the same."""

    def __init__(self, problems: Iterable[Problem], outcomes: Sequence[Outcome] = ()) -> None:
        super().__init__(problems)
        self.outcomes = list(outcomes)


def run(inputs: Iterable[Path], options: Options) -> list[Outcome]:
    check_formats(options.formats)
    paths = list(inputs)
    searched = search(paths)
    exhibits = searched.found
    summarised = is_tree(paths, exhibits)
    if summarised and "html" in options.formats:
        _keep_index_free(exhibits)
    state = State(options.out, options.settings, options.per_market)
    with locked(options):
        last_run = state.last_run()
        passed_over = [*searched.passed_over, *_gone_from_lists(exhibits, last_run, state)]
        options.passing_over(passed_over)
        outcomes, pending = [], dict[Found, Outcome]()
        for found in exhibits:
            built = state.built(found)
            reason = "forced" if options.force else state.why_out_of_date(found, built, options.formats)
            before = last_run.get(found.name) or (built.standing if built else state.standing_in_result(found.name))
            outcome = Outcome(found.name, found.source, "would-build", reason, before=before)
            if problems := found.problems or options.refused.get(found.name):
                outcomes.append(_failed(outcome, tuple(problems), state))
            elif built and not reason:
                outcomes.append(_standing(replace(outcome, status="up-to-date"), built, state))
            else:
                pending[found] = outcome
        if options.dry_run:
            return [*pending.values(), *outcomes]
        outcomes = sorted([*outcomes, *_build(pending, state, options)], key=by_urgency)
        # Without its summary a run is not finished, so the next one says again what changed.
        if summarised and (problems := write_summary(outcomes, passed_over, options.out)):
            raise SummaryNotWritten(problems, outcomes)
        if standings := {each.name: each.standing for each in outcomes if each.standing}:
            state.record_run(last_run | standings)
    return outcomes


def _gone_from_lists(exhibits: Sequence[Found], earlier: Iterable[str], state: State) -> Iterator[str]:
    """A product that was removed or renamed leaves outputs that look as current as the others."""
    lists = {found.name.rpartition("/")[0]: found.file for found in exhibits if found.host}
    absent = sorted(
        name for name in set(earlier) - {found.name for found in exhibits} if name.rpartition("/")[0] in lists
    )
    listed = {file: {each.source for each in discover([file])} for file in lists.values() if absent}
    for name in filter(state.existing, absent):
        built, file = state.built(Found(Path(), name)), lists[name.rpartition("/")[0]]
        if built and Path(built.source).parent == file and Path(built.source) not in listed[file]:
            yield f"{name}: it is no longer in the host list. Its outputs are left as they were."


def _keep_index_free(exhibits: Sequence[Found]) -> None:
    for found in exhibits:
        if f"{found.name}.html".casefold() == INDEX:
            raise refusal(
                Origin(str(found.source)), f"This and the summary would both be written as {INDEX}.", "Rename it."
            )


def _keep_inputs_free(outputs: Iterable[Path], inputs: Mapping[str, str]) -> None:
    """A Word or PDF file can be an input, and have the name of an output."""
    read = [Path(path) for path, content in inputs.items() if content]
    for output in filter(Path.exists, outputs):
        if any(path.suffix.lower() == output.suffix and output.samefile(path) for path in read):
            raise refusal(Origin(str(output)), "This input would be overwritten.", "Choose another folder with -o.")


@contextlib.contextmanager
def locked(options: Options) -> Iterator[None]:
    if options.dry_run:
        yield
        return
    from filelock import FileLock, Timeout

    folder = options.out / STATE_FOLDER
    new = [path for path in (folder, *folder.parents) if not path.exists()]
    lock = FileLock(folder / "lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            options.waiting()
            lock.acquire()
    except OSError as error:
        raise write_refusal(options.out, error) from None
    try:
        yield
    finally:
        lock.release()
        # A run that built nothing leaves nothing behind.
        if new and not any(folder.glob("*.state")):
            with contextlib.suppress(OSError):
                (folder / "lock").unlink(missing_ok=True)
                for path in new:
                    path.rmdir()


def _standing(outcome: Outcome, built: Built, state: State) -> Outcome:
    existing = state.existing(outcome.name)
    files = tuple(path for key, path in existing.items() if key in built.outputs)
    stale = tuple(path for path in existing.values() if path not in files)
    return replace(outcome, standing=built.standing, files=files, stale=stale, earlier=built.earlier)


def _build(pending: Mapping[Found, Outcome], state: State, options: Options) -> Iterator[Outcome]:
    if not pending:
        return
    for folder in {state.out, state.out / STATE_FOLDER, *(state.output(found.name, "").parent for found in pending)}:
        for leftover in folder.glob(f".*{PARTIAL_SUFFIX}"):  # of a run that was killed
            with contextlib.suppress(OSError):
                leftover.unlink()
    options.progress(0, len(pending))
    with contextlib.ExitStack() as stack:
        for done, (found, result) in enumerate(_results(list(pending), options, stack), 1):
            yield _finish(found, pending[found], result, state)
            options.progress(done, len(pending))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _results(
    exhibits: Sequence[Found], options: Options, stack: contextlib.ExitStack
) -> Iterator[tuple[Found, Callable[[], Made]]]:
    jobs, arguments = options.jobs or _cores(), (options.settings, options.formats, options.per_market)
    # The PDF engine starts while the tables are read.
    warm = partial(warm_up, options.settings.get("engine"), exhibits[0].file) if "pdf" in options.formats else None
    if options.executor is None and len(exhibits) == 1:
        make_pdf = None
        if "pdf" in options.formats:
            worker = stack.enter_context(contextlib.closing(Worker(options.timeout, warm)))
            make_pdf = partial(worker.call, render_pdf)
        yield exhibits[0], partial(make, exhibits[0].source, *arguments, exhibits[0].shared, make_pdf)
        return
    executor = options.executor or stack.enter_context(WorkerPool(min(jobs, len(exhibits)), options.timeout, warm))
    futures = {executor.submit(make, found.source, *arguments, found.shared): found for found in exhibits}
    stack.callback(lambda: [future.cancel() for future in futures])
    for future in as_completed(futures):
        yield futures.pop(future), future.result


def _finish(found: Found, outcome: Outcome, result: Callable[[], Made], state: State) -> Outcome:
    try:
        made = result()
        built = _write(found, made, state)
        return _standing(replace(outcome, status="built", size_warning=made.size_warning, note=made.note), built, state)
    except InputError as error:
        problems = error.problems
    except WorkerLost as error:
        fix = "Build it again on its own; if it is merely large, raise --timeout."
        problems = (Problem(Origin(found.source.name), f"The process that was building it {error}.", fix),)
    except Exception as error:  # one exhibit must not end the run
        fix = "Run mpe-report check on it; if that shows no cause, report this as a fault of mpe-report."
        problems = (Problem(Origin(found.source.name), f"It could not be built: {type(error).__name__}: {error}", fix),)
    return _failed(outcome, problems, state)


def _write(found: Found, made: Made, state: State) -> Built:
    name, revision = found.name, made.standing.revision or FIRST_REVISION
    files = {state.output(name, key): content for key, content in made.outputs.items()}
    _keep_inputs_free(files, made.inputs)
    _keep_superseded(found, made, state)
    write_whole(files | ({state.spare_result(name): made.result} if made.result else {}))
    results = [state.output(name, key) for key in ("html", "json") if key in made.outputs] or [state.spare_result(name)]
    return state.record(found, made, history.look_back(state.out, name, revision, *results))


def _keep_superseded(found: Found, made: Made, state: State) -> None:
    built = state.built(found)
    files = {key: path for key, path in state.existing(found.name).items() if not built or key in built.outputs}
    old = built.standing if built else state.standing_in_result(found.name)
    # With no record and no result, only the bytes can tell.
    differ = (key in made.outputs and content_digest(path) != digest(made.outputs[key]) for key, path in files.items())
    if files and (history.supersedes(made.standing, old) if old else any(differ)):
        kept = {path.name: path for path in files.values()}
        if not files.keys() & {"html", "json"} and state.spare_result(found.name).is_file():
            kept[state.output(found.name, "json").name] = state.spare_result(found.name)
        revision = (old and old.revision) or made.standing.revision or FIRST_REVISION
        history.keep(state.out, found.name, revision, kept)


def _failed(outcome: Outcome, problems: tuple[Problem, ...], state: State) -> Outcome:
    return replace(outcome, status="error", problems=problems, stale=tuple(state.existing(outcome.name).values()))


def run_pasted(table: bytes, options: Options) -> Outcome:
    """A table from standard input has no file to compare with, so it is always built."""
    check_formats(options.formats)
    outcome = Outcome(PASTED, Path("-"), "would-build", "pasted")
    if options.dry_run:
        return outcome
    made = make(table, options.settings, options.formats, options.per_market)
    state = State(options.out, options.settings)
    files = {state.output(PASTED, key): content for key, content in made.outputs.items()}
    write_whole(files)
    outcome = replace(outcome, size_warning=made.size_warning, note=made.note)
    return replace(outcome, status="built", standing=made.standing, files=tuple(files))
