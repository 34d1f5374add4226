"""Our own exhibits give their figures back. MPE_REPORT_SWEEP=1 tries every fixture in every layout and format."""

import io
import os
import zipfile
from itertools import product

import pytest
from pytest import approx

from mpe_report.audit import audit_file
from mpe_report.pipeline.outputs import outputs
from mpe_report.project.schema import LAYOUTS
from mpe_report.render.result import result_data
from tests.support import FIXTURES, evaluation_of, result_of

SAMPLE = [
    ("sensor-gateway", "report", "pdf"),
    ("tri-band-ap", "chapter", "docx"),
    ("key-fob", "tune-up", "docx"),
    ("earbuds", "statement", "docx"),
    ("dish-link", "per-mode", "docx"),
    ("home-hub", "appendix", "docx"),
]
EVERY = list(product(sorted(path.parent.name for path in FIXTURES.glob("*/exhibit.toml")), LAYOUTS, ("pdf", "docx")))
EXTRACTS = ("chapter", "tune-up")  # these layouts may show only the worst rows


def filed(folder, name, layout, kind):
    evaluation = evaluation_of(FIXTURES / name, layout=layout)
    path = folder / f"{name}.{kind}"
    path.write_bytes(outputs(evaluation, [kind])[kind])
    return path, result_data(evaluation)


def ratios(result):
    return {
        each["method"]: sorted(filter(None, (row["ratio"] for row in each["rows"]))) for each in result["assessments"]
    }


@pytest.mark.parametrize(("name", "layout", "kind"), EVERY if os.environ.get("MPE_REPORT_SWEEP") else SAMPLE)
def test_no_false_alarm_and_the_same_figures(tmp_path, name, layout, kind):
    path, built = filed(tmp_path, name, layout, kind)
    audit = audit_file(path)
    assert (audit.outcome, audit.verdict, audit.remarks) == ("confirmed", built["verdict"], []), audit.summary
    assert audit.result["worst_ratio"] == approx(built["worst_ratio"], rel=0.004)
    own, read = ratios(built), ratios(audit.result)
    assert own.keys() == read.keys()
    for method in own:
        start = -1 if layout in EXTRACTS else 0
        assert read[method][start:] == approx(own[method][start:], rel=0.004)


def test_an_altered_figure_is_caught_wherever_it_stands(tmp_path):
    path, built = filed(tmp_path, "access-point", "report", "docx")
    worst = max(row["ratio"] for row in built["assessments"][0]["rows"])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    xml = parts["word/document.xml"]
    for figure in (f"{built['worst_ratio']:.4f}".encode(), f"{worst:.5f}".encode()):
        starts = [at for at in range(len(xml)) if xml.startswith(figure, at)]
        assert len(starts) > 2
        for at in (starts[0], starts[len(starts) // 2]):
            stream = io.BytesIO()
            with zipfile.ZipFile(stream, "w") as archive:
                for name, part in (
                    parts | {"word/document.xml": xml[:at] + b"0.0512" + xml[at + len(figure) :]}
                ).items():
                    archive.writestr(name, part)
            path.write_bytes(stream.getvalue())
            assert audit_file(path).outcome == "differs"


def test_a_project_from_our_own_exhibit_builds_to_the_same(cli, tmp_path):
    path, built = filed(tmp_path, "tracker", "report", "docx")
    assert cli("diff", path, FIXTURES / "tracker").out == "No differences.\n"
    assert cli("init", "next", "--from", path).code == 0
    again = result_of(tmp_path / "next")
    assert [each["worst_ratio"] for each in again["markets"]] == approx(
        [each["worst_ratio"] for each in built["markets"]], rel=0.004
    )
    assert again["device"]["fcc_id"] == built["device"]["fcc_id"]


@pytest.mark.parametrize("methods", [["fcc-mpe"], ["fcc-mpe", "ised-mpe"]], ids=str)
def test_an_annex_with_chains_that_are_declared_by_their_targets(tmp_path, methods):
    table = "Mode,Frequency (MHz),Ant 1 target (dBm),Ant 2 target (dBm),Tolerance (dB),Gain (dBi)\n" + "".join(
        f"{mode},{mhz},{dbm},{dbm},1.5,3\n"
        for mhz in (2412, 2437, 2462)
        for mode, dbm in (("802.11b SISO", 18), ("802.11g SISO", 16), ("802.11n MIMO", 17))
    )
    evaluation = evaluation_of(table, methods=methods)
    (path := tmp_path / "filed.docx").write_bytes(outputs(evaluation, ["docx"])["docx"])
    audit = audit_file(path)
    assert audit.outcome == "confirmed", audit.summary
    assert ratios(audit.result)["fcc-mpe"] == approx(ratios(result_data(evaluation))["fcc-mpe"], rel=0.004)
