"""Settings that do less than whoever gave them will think: an option that no row took, a radio in no group."""

from collections.abc import Iterator
from dataclasses import replace

from mpe_report.engine import evaluate as engine
from mpe_report.engine.radios import in_no_group
from mpe_report.engine.results import Evaluation
from mpe_report.errors import quoted
from mpe_report.files import LAB_FILE
from mpe_report.model.findings import Finding, finding
from mpe_report.render.numbers import Formats


def idle_settings(evaluation: Evaluation) -> Iterator[Finding]:
    yield from _unused_options(evaluation)
    yield from (_left_out(radio, evaluation) for radio in in_no_group(evaluation.exhibit))


def _unused_options(evaluation: Evaluation) -> Iterator[Finding]:
    """One that only repeats what the rows say misleads nobody, and a lab's defaults are for whoever needs them."""
    exhibit = evaluation.exhibit
    idle, gain = set(exhibit.inputs.idle_settings), exhibit.inputs.default_gain_dbi
    gains = [dbi for each in evaluation.sources if each.gain for dbi in (each.gain.dbi, *each.gain.element_dbi)]
    is_taken = any(each.gain and each.gain.basis == "setting" for each in evaluation.sources)
    if gain is not None and not is_taken and not (gains and abs(max(gains) - gain) < 0.005):
        idle.add("gain")
    for key in sorted(idle):
        if (origin := exhibit.origins.get(key)) and origin.file != LAB_FILE:
            what_if = f" To try another, use check --set-{key}." if key in ("gain", "distance") else ""
            message = f"The {key} {quoted(getattr(exhibit.project, key))} changed nothing: every row has its own."
            yield finding("unused-option", message + what_if, origin)


def _left_out(radio: str, evaluation: Evaluation) -> Finding:
    exhibit = evaluation.exhibit
    groups = tuple((*group, radio) for group in exhibit.project.simultaneous or ())
    joined = engine.evaluate(replace(exhibit, project=exhibit.project.model_copy(update={"simultaneous": groups})))
    sums = [
        group.sum_of_ratios
        for assessment in joined.assessments
        for group in assessment.groups
        if radio in group.radios and group.sum_of_ratios
    ]
    outcome = f"the sum of ratios would be {Formats().ratio(max(sums))}" if sums else "there would be no sum"
    message = (
        f"simultaneous does not mention {quoted(radio)}, so it sends alone. With the others, {outcome} "
        f"({joined.verdict}). Add it to a group, or name it in a group of its own."
    )
    return finding("radio-in-no-group", message, exhibit.origins.get("simultaneous"))
