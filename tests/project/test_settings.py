import pytest

from tests.support import HEADINGS, evaluation_of, findings_of, problems_of, result_of, write

TABLES = 'tables = ["power.csv"]\n'


@pytest.fixture
def project(tmp_path):
    write(tmp_path / "device/power.csv", HEADINGS + "Wi-Fi,802.11b,2437,20,3\n")
    return lambda text: write(tmp_path / "device/exhibit.toml", text)


@pytest.mark.parametrize(
    ("text", "key", "advice"),
    [
        (TABLES + 'distanse = "20 cm"', "distanse", 'Did you mean "distance"'),
        (TABLES + '[device]\nfccid = "X"', "device.fccid", 'Did you mean "fcc_id"'),
        (TABLES + '[report]\ndistance = "5 mm"', "report.distance", "Move it above"),
        (TABLES + 'fcc_id = "X"', "fcc_id", "under [device]"),
        (TABLES + 'methods = ["fcc-mep"]', "methods", 'Did you mean "fcc-mpe"'),
        (TABLES + 'methods = "fcc-mpe"', "methods", '["fcc-mpe"]'),
        (TABLES + 'simultaneous = ["A", "B"]', "simultaneous", '[["Wi-Fi"'),
        (TABLES + "distance = 20", "distance", '"20 cm"'),
        (TABLES + "[report]\ndate = 20260302", "report.date", "year-month-day"),
        (TABLES + '[device]\nname = "a\\u001bb"', "device.name", "control character"),
        (TABLES + "format = 2", "format", "Upgrade"),
        ('layout = "report"', "tables", "Add it"),
        ("tables = [power.csv]", None, "quotes"),
    ],
)
def test_a_bad_setting_is_named_with_its_fix(project, text, key, advice):
    problem = problems_of(project(text))[0]
    assert (problem.origin.file, problem.origin.cell) == ("exhibit.toml", key)
    assert advice in problem.fix


def test_one_report_holds_the_problems_of_settings_files_and_cells(project, tmp_path):
    write(tmp_path / "device/power.csv", HEADINGS + "Wi-Fi,b,2437,lots,3\nWi-Fi,g,2437,20,#REF!\n")
    problems = problems_of(project('tables = ["power.csv", "gone.csv"]\nexposur = "general"'))
    assert {str(problem.origin) for problem in problems} == {
        "gone.csv",
        "exhibit.toml, exposur",
        "power.csv, D2",
        "power.csv, E3",
    }


def test_later_layers_override_earlier_ones(project, tmp_path):
    def distance(path, **settings):
        return result_of(path, **settings)["assessments"][0]["rows"][0]["distance_cm"]

    write(tmp_path / "lab.toml", '[defaults]\ndistance = "30 cm"\ndevice = { applicant = "Example" }')
    assert distance(project(TABLES)) == distance(tmp_path / "device/power.csv") == 30
    path = project(TABLES + 'distance = "40 cm"\n[device]\nmodel = "M"')
    assert (distance(path), distance(path, distance="50 cm")) == (40, 50)
    assert result_of(path)["device"] == {"applicant": "Example", "model": "M"}
    write(tmp_path / "device/lab.toml", 'name = "The nearer lab"')
    assert distance(project(TABLES)) == 20


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_project_file_saved_by_notepad(project, encoding):
    path = project("")
    path.write_text(TABLES + '[device]\nname = "Gerät"', encoding=encoding, newline="\r\n")
    assert result_of(path)["device"]["name"] == "Gerät"


def test_an_accent_cannot_carry_css(project, tmp_path):
    write(tmp_path / "lab.toml", 'accent = "red } body { display: none"')
    assert problems_of(project(TABLES))[0].origin.cell == "accent"


def test_a_table_read_without_its_project_says_so(project, tmp_path):
    project(TABLES + 'distance = "5 mm"')
    assert "without the exhibit.toml" in findings_of(tmp_path / "device/power.csv", "how-read")[0]["message"]


def test_an_exhibit_is_named_after_its_folder_or_file(project, tmp_path):
    assert evaluation_of(project(TABLES)).exhibit.name == "device"
    assert evaluation_of(tmp_path / "device/power.csv").exhibit.name == "power"
