"""What `audit` prints and writes."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from mpe_report.audit import Audit, audit_file
from mpe_report.audit.page import audit_page, index_page
from mpe_report.audit.records import OUTCOME_NAMES, audit_data
from mpe_report.cli.terminal import say
from mpe_report.errors import InputError, Origin, Problem
from mpe_report.files import absolute, write_whole
from mpe_report.pipeline.cited import Settings
from mpe_report.pipeline.discover import walk
from mpe_report.pipeline.filed import project_of

_EXIT_CODES = {"confirmed": 0, "differs": 1, "unchecked": 2}
_STYLES = {"confirmed": "green", "differs": "bold red", "unchecked": "bold yellow"}
_MOST_LINES = 20


def audit_all(inputs: Sequence[Path], settings: Settings, out: Path | None, as_json: bool) -> int:
    project_of("", settings)  # a mistyped option is said once, not for each file
    files, audits = _files(inputs), list[tuple[str, Audit]]()
    for path, name in files.items():
        audit = replace(audit_file(path, settings), file=name)
        if out:
            write_whole({out / f"{name}.html": audit_page(audit).encode(errors="replace")})
        if not as_json:
            _show(audit)
        elif audit.outcome == "unchecked":
            say("\n".join(map(str, audit.obstacles)), stderr=True)
        audits.append((f"{name}.html", replace(audit, content=b"", sheets=())))
    if out and len(audits) > 1:
        write_whole({out / "index.html": index_page(audits).encode(errors="replace")})
    counts = Counter(audit.outcome for _, audit in audits)
    worst = max(counts, key=_EXIT_CODES.__getitem__)
    if as_json:
        print(json.dumps({"format": 1, "outcome": worst, "files": [audit_data(audit) for _, audit in audits]}))
    else:
        if len(audits) > 1:
            say(
                f"{len(audits)} files. "
                + " ".join(f"{OUTCOME_NAMES[key].capitalize()}: {n}." for key, n in counts.items())
            )
        if out:
            say(f"Wrote {out / ('index.html' if len(audits) > 1 else audits[0][0])}")
    return _EXIT_CODES[worst]


def _files(inputs: Iterable[Path]) -> dict[Path, str]:
    """Each with a name of its own, also where case does not count."""
    names, problems = dict[Path, str](), []
    for given in inputs:
        root = absolute(given)
        own = (
            [file for file in walk(root) if file.suffix.lower() in (".pdf", ".docx", ".doc")]
            if root.is_dir()
            else [root]
        )
        if not own:
            problems.append(Problem(Origin(str(given)), "This folder holds no PDF or Word file.", "Name the exhibits."))
        for file in (file for file in own if file not in names):
            name, taken = (
                file.name if file == root else file.relative_to(root).as_posix(),
                {n.casefold() for n in names.values()},
            )
            choices = (name, f"{file.parent.name}/{name}", f"{len(names) + 1}/{name}")
            names[file] = next((each for each in choices if each.casefold() not in taken), choices[-1])
    if problems:
        raise InputError(problems)
    return names


def _show(audit: Audit) -> None:
    say(f"{audit.file}: {OUTCOME_NAMES[audit.outcome]}. {audit.summary}", _STYLES[audit.outcome])
    if audit.methods:
        ratio = f", highest ratio {audit.worst_ratio:.4g}" if audit.worst_ratio is not None else ""
        say(f"  Recomputed by {', '.join(audit.methods)}" + (f": {audit.verdict}{ratio}." if audit.verdict else "."))
    differing = [f"{each.origin.cell}: {each}" for each in audit.of("differs")]
    differing += [f"{each.origin.cell if each.origin else ''}: {each.message}" for each in audit.contradictions]
    _list("Differs", differing)
    _list("Not compared", [f"{each.origin.cell}: {each}" for each in audit.of("unchecked")])
    _list("Remarks", audit.remarks)
    for problem in audit.obstacles[:_MOST_LINES]:
        say(str(problem), stderr=True)


def _list(title: str, lines: Sequence[str]) -> None:
    if lines:
        say(f"  {title}:", "bold")
        say("\n".join(f"    {line}" for line in lines[:_MOST_LINES]))
    if len(lines) > _MOST_LINES:
        say(f"    ... and {len(lines) - _MOST_LINES} more; the page and --json have them all.")
