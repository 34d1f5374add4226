"""An Evaluation as HTML: the draft for the screen, and the same content for PDF and Word."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from markupsafe import Markup

from mpe_report import __version__
from mpe_report.engine.methods.exclusion import sar_limit
from mpe_report.engine.methods.low_power import sar_factor
from mpe_report.engine.results import Assessment, Evaluation
from mpe_report.files import TEMPLATES
from mpe_report.model.terms import MARKET_NAMES
from mpe_report.render import charts, views
from mpe_report.render.environment import BUILT_IN, blaming, environment
from mpe_report.render.numbers import Formats
from mpe_report.render.outline import Outline
from mpe_report.render.printed import as_printed, rows_of
from mpe_report.render.result import result_json
from mpe_report.render.seal import sealed
from mpe_report.render.tables import Column, lay_out
from mpe_report.render.views.markup import with_whole_clauses
from mpe_report.rules import en_62479, fcc_1307, kdb_447498, methods, oet_65, rss_102, rss_102_sar

_CONTENTS = "<!-- contents -->"
# The templates of the first release, and so labs' copies of them, know these by one letter.
_SHORT_NAMES = {"assessment": "a", "show": "f", "columns": "c"}


def _with_short_names(values: dict[str, Any]) -> dict[str, Any]:
    both = [*_SHORT_NAMES.items(), *((short, name) for name, short in _SHORT_NAMES.items())]
    return {other: values[name] for name, other in both if name in values} | values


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
            "show": formats,
            "view": {name: getattr(views, name) for name in views.__all__},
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
        self.context = _with_short_names(self.context)
        self.context["ui"] = self._shared("macros.html")
        self.context |= _with_short_names({"columns": self._shared("columns.html")})

    def _shared(self, template: str) -> SimpleNamespace:
        """What a template exports. A lab's copy from an earlier release lacks some of it; the built-in one fills in."""
        own = self.environment.get_template(template)
        is_copy = not Path(own.filename or "").is_relative_to(TEMPLATES)
        layers = [self.environment.get_template(f"{BUILT_IN}/{template}"), own] if is_copy else [own]
        exported = {name: value for each in layers for name, value in vars(each.make_module(self.context)).items()}
        return SimpleNamespace(**exported)

    def render(self, template: str, **values: Any) -> Markup:
        return Markup(self.environment.get_template(template).render(self.context, **_with_short_names(values)))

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
        return self.render(f"methods/{assessment.method}.html", assessment=assessment, block=name, **options)


def _rule_data(evaluation: Evaluation) -> dict[str, Any]:
    """The records that did the calculating, for the exhibit to print."""
    project = evaluation.exhibit.project
    cited = {method: methods.citation(method, project.rss_102_issue) for method in methods.TITLES}
    return {
        "titles": methods.TITLES,
        "short_titles": methods.SHORT_TITLES,
        "markets": MARKET_NAMES,
        "citations": cited,
        "limits": {method: replace(own, citation=cited[method]) for method, own in methods.DENSITY_LIMITS.items()},
        "ground_reflection": oet_65.GROUND_REFLECTION,
        "erp_20cm": fcc_1307.ERP_20CM,
        "erp_thresholds": fcc_1307.ERP_THRESHOLDS,
        "sar_based_cm": fcc_1307.SAR_BASED_SPAN_CM,
        "extremity_factor": fcc_1307.EXTREMITY_FACTOR,
        "eirp_thresholds": rss_102.EXEMPTION_THRESHOLDS,
        "rss_102": rss_102.edition(project.rss_102_issue),
        "sar_grid": rss_102_sar.GRIDS[project.rss_102_issue],
        "sar_grid_mm": rss_102_sar.DISTANCES_MM,
        "sar_factor": sar_factor(project),
        "sar_share": rss_102_sar.SAR_SHARE,
        "one_milliwatt_share": rss_102_sar.ONE_MILLIWATT_SHARE,
        "low_power_mw": en_62479.LEVELS_MW[evaluation.exposure][project.extremity],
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
        page = str(writer.render("page.html", body=Markup(with_whole_clauses(body)), data=data))
    page = "".join(f"{line.strip()}\n" for line in page.split("\n") if line.strip())
    return sealed(page) if on_screen else page
