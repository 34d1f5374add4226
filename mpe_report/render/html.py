"""An Evaluation as HTML: the draft for the screen, and the same content for PDF and Word."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import Markup

from mpe_report import __version__
from mpe_report.engine.methods.exclusion import sar_limit
from mpe_report.engine.results import Assessment, Evaluation
from mpe_report.render import charts, views
from mpe_report.render.environment import blaming, environment
from mpe_report.render.numbers import Formats
from mpe_report.render.outline import Outline
from mpe_report.render.printed import as_printed, rows_of
from mpe_report.render.result import result_json
from mpe_report.render.seal import sealed
from mpe_report.render.tables import Column, lay_out
from mpe_report.rules import fcc_1307, kdb_447498, methods, oet_65, rss_102

_CONTENTS = "<!-- contents -->"


class _Writer:
    """The functions that layouts and sections call, for one rendering."""

    def __init__(self, evaluation: Evaluation, on_screen: bool) -> None:
        evaluation = as_printed(evaluation)
        exhibit = evaluation.exhibit
        project, lab = exhibit.project, exhibit.lab
        formats = Formats(lab.numbers.grouped, lab.numbers.digits)
        self.evaluation, self.environment = evaluation, environment(exhibit.template_folder)
        self.outline = Outline(str(project.report.chapter or project.report.appendix or ""))
        self.context: dict[str, Any] = {
            "evaluation": evaluation,
            "rows": rows_of(evaluation),
            "evaluated": exhibit.inputs.evaluated,
            "project": project,
            "device": project.device,
            "report": project.report,
            "lab": lab,
            "signatories": exhibit.signatories,
            "images": {key: image.url for key, image in exhibit.images.items()},
            "version": __version__,
            "on_screen": on_screen,
            "f": formats,
            "view": {name: getattr(views, name) for name in views.FOR_TEMPLATES},
            "rules": _rule_data(evaluation),
            "chart": {
                "gain": partial(charts.gain_chart, evaluation, formats, lab.accent),
                "distance": lambda assessment: charts.distance_chart(assessment, formats, lab.accent),
                "share": lambda group: charts.share_chart(group, formats, lab.accent),
            },
            "math": views.math,
            "col": Column,
            "lay_out": lambda name, records, columns: lay_out(name, records, columns, formats, self.outline),
            "label": self.outline.label,
            "prefix": self.prefix,
            "section": self.section,
            "headed": self.headed,
            "each_method": self.each_method,
            "part": self.part,
            "contents": Markup(_CONTENTS),
        }
        self.context["ui"] = self.environment.get_template("macros.html").make_module(self.context)
        self.context["c"] = self.environment.get_template("columns.html").make_module(self.context)

    def render(self, template: str, **values: Any) -> Markup:
        return Markup(self.environment.get_template(template).render(self.context, **values))

    def prefix(self, default: str = "") -> str:
        """The chapter number or appendix letter; a layout can set one for projects that give none."""
        self.outline.prefix = self.outline.prefix or default
        return self.outline.prefix

    def headed(self, title: str, numbered: bool = True, *, caller: Callable[[], str]) -> Markup:
        """A heading over some content, or nothing if the content turns out empty."""
        with self.outline.under(title, numbered) as heading:
            content = caller()
        if not content.strip():
            self.outline.headings.remove(heading)
            return Markup()
        return Markup("\n").join([self.context["ui"].heading(heading), content])

    def section(self, name: str, title: str = "", numbered: bool = True, **options: Any) -> Markup:
        content = partial(self.render, f"sections/{name}.html", **options)
        return self.headed(title, numbered, caller=content) if title else content()

    def each_method(self, always_headed: bool = False, *, caller: Callable[[Assessment], str]) -> Markup:
        assessments = self.evaluation.assessments
        if len(assessments) == 1 and not always_headed:
            return Markup(caller(assessments[0]))
        return Markup("\n").join(
            self.headed(methods.TITLES[each.method], caller=partial(caller, each)) for each in assessments
        )

    def part(self, assessment: Assessment, name: str, **options: Any) -> Markup:
        """One block of the method's own template."""
        # A market can pass although one of its methods does not, and a lab's conclusion may not know that.
        if name == "passed" and assessment.verdict != "pass":
            return Markup("does not rely on {} alone").format(self.context["rules"]["citations"][assessment.method])
        return self.render(f"methods/{assessment.method}.html", a=assessment, block=name, **options)


def _rule_data(evaluation: Evaluation) -> dict[str, Any]:
    """The records that did the calculating, for the exhibit to print."""
    project = evaluation.exhibit.project
    cited = {method: methods.citation(method, project.rss_102_issue) for method in methods.TITLES}
    return {
        "titles": methods.TITLES,
        "citations": cited,
        "limits": {method: replace(own, citation=cited[method]) for method, own in methods.DENSITY_LIMITS.items()},
        "ground_reflection": oet_65.GROUND_REFLECTION,
        "erp_20cm": fcc_1307.ERP_20CM,
        "erp_thresholds": fcc_1307.ERP_THRESHOLDS,
        "sar_based_cm": fcc_1307.SAR_BASED_SPAN_CM,
        "extremity_factor": fcc_1307.EXTREMITY_FACTOR,
        "eirp_thresholds": rss_102.EXEMPTION_THRESHOLDS,
        "numeric_threshold": kdb_447498.numeric_threshold(project.extremity),
        "sar_limit": sar_limit(project),
        "estimated_sar": kdb_447498.ESTIMATED_SAR[project.extremity],
    }


def render_html(evaluation: Evaluation, on_screen: bool = True) -> str:
    """Off screen it holds no findings, cell addresses or file names, since what is filed is public."""
    exhibit = evaluation.exhibit
    with blaming(exhibit.template_folder):
        writer = _Writer(evaluation, on_screen)
        body = str(writer.render(f"layouts/{exhibit.project.layout}.html"))
        if _CONTENTS in body:
            body = body.replace(_CONTENTS, writer.section("contents", headings=writer.outline.headings))
        # In a script element only "<" could end the data early.
        data = Markup(result_json(evaluation).replace("<", "\\u003c")) if on_screen else ""
        page = str(writer.render("page.html", body=Markup(body), data=data))
    page = "".join(f"{line.strip()}\n" for line in page.split("\n") if line.strip())
    return sealed(page) if on_screen else page
