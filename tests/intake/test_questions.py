"""Doubts about a heading: what is offered, what is assumed, and what the table's own results settle."""

import json
import tomllib
from itertools import count

import pytest

from tests.intake.reading import (
    PLAIN,
    codes,
    column,
    db,
    eirps,
    near,
    project,
    questions,
    refusal,
    row_with,
    under_each_answer,
    warnings_of,
)
from tests.support import density, evaluation_of, findings_of, result_of, write

BARE_GAIN = "Frequency (MHz),Power (dBm),Antenna gain\n2437,{},{}\n"
GAIN_UNIT = "unit-antenna-gain"


@pytest.mark.parametrize(
    ("table", "dbm", "assumed"),
    [
        (BARE_GAIN.format(20, 2), {"dbi": 22, "numeric": 20 + db(2)}, "dbi"),
        ("Frequency (MHz),P (dBm),G\n2437,20,2", {"dbi": 22, "numeric": 20 + db(2)}, "numeric"),
        (row_with("Power", "18"), {"dbm": 18, "mw": db(18), "w": db(18_000)}, "dbm"),
        (row_with("Power", "18").replace("A,", "802.11b,"), {"dbm": 18, "mw": db(18)}, "dbm"),
        (row_with("Power (dB)", "3"), {"dbm": 3, "dbw": 33}, "dbm"),
        (row_with("Power (mW)", '"1,259"'), {"decimals": db(1.259), "thousands": db(1259)}, "thousands"),
        (row_with("Power (dBm)", "(3.0)"), {"positive": 3, "negative": -3}, "positive"),
        (row_with("Pegel (mW)", "100"), {"conducted": 20, "eirp": 20}, "conducted"),
        (row_with("Power (dBm),Pegel (dBm)", "12,20"), {"conducted": 20, "eirp": 20, "aside": 12}, "conducted"),
        (row_with("Power (dBm),Amplifier gain (dB)", "12,20"), {"adds": 32, "aside": 12}, "adds"),
        (row_with("Power (dBm),Boost (dB)", "12,3"), {"adds": 15, "aside": 12}, "aside"),
        (row_with("Reading (dBm),Attenuation (dB)", "7,10"), {"adds": 17, "aside": 7}, "adds"),
        (row_with("Measured (dBm),Maximum allowed power (dBm)", "20,21.5"), {"maximum": 21.5, "limit": 20}, "maximum"),
        (row_with("Power (W),Tolerance", "1,3"), {"db": 33, "percent": db(1030)}, "db"),
        (row_with("Power (dBm)", "15/15"), {"highest": 15, "chains": 15 + 2 * db(2)}, "highest"),
        ("Frequency (MHz),Radiated power (dBm)\n915,20", {"eirp": 20, "erp": 22.15}, "eirp"),
        (row_with("Power (dBm),Duty factor", "20,8"), {"one-in": 20 - db(8), "percent": db(8)}, "one-in"),
        (row_with("Power (dBm),Duty cycle (%)", "20,0.5"), {"percent": db(0.5), "fraction": db(50)}, "percent"),
        (row_with("Power (dBm),Duty factor (dB)", "20,3"), {"included": 20, "lowers": 17, "adds": 23}, "included"),
        (row_with("Average power (dBm),Duty cycle", "20,50 %"), {"burst": db(50), "averaged": 20}, "burst"),
        (row_with("Power (dBm),Time-averaged power (dBm)", "30,21"), {"burst": 30, "averaged": 21}, "burst"),
    ],
    ids=count(),
)
def test_each_answer_gives_its_own_reading(table, dbm, assumed):
    (question,) = questions(table).values()
    usable = [each.id for each in question.answers if each.verdict]
    assert {each: eirps(table, answers={question.id: each})[0] for each in usable} == near(dbm)
    assert (question.assumed, eirps(table)) == (assumed, near([dbm[assumed]]))


@pytest.mark.parametrize(
    ("key", "headings", "cells", "readings", "assumed"),
    [
        ("distance_cm", "Frequency (MHz),Distance", "2437,25", {"mm": 2.5, "cm": 25}, "cm"),
        ("distance_cm", "Frequency (MHz),Distance", "2437,5", {"mm": 0.5, "cm": 5, "m": 500}, "mm"),
        ("distance_cm", "Frequency (MHz),Gap (mm)", "2437,5", {"separation": 0.5, "result": 20, "aside": 20}, "aside"),
        ("distance_cm", "Frequency (MHz),Safe distance (mm)", "2437,15", {"separation": 1.5, "result": 20}, "result"),
        ("worst_frequency_mhz", "Frequency (MHz)", "2.412", {"ghz": 2412, "mhz": 2.412}, "ghz"),
        ("worst_frequency_mhz", "Frequency", "13", {"mhz": 13, "ghz": 13_000, "khz": 0.013}, None),
    ],
)
def test_a_distance_or_a_frequency_in_doubt(key, headings, cells, readings, assumed):
    table = f"{headings},Power (dBm),Gain (dBi)\n{cells},10,0"
    assert under_each_answer(lambda *a, **k: column(key, *a, **k)[0], table) == (near(readings), assumed)


def test_where_only_one_unit_makes_sense_nothing_is_asked():
    table = row_with("Power", "250").replace("A,", "802.11b,") + "BT,2441,0,4"
    assert (eirps(table), questions(table)) == (near([db(250), db(4)]), {})


def test_a_channel_in_two_plans_is_asked_about_only_where_it_changes_a_figure():
    table = "Mode,Channel,Power (dBm),Gain (dBi)\n802.11ax,5,10,0"
    assert questions(table) == {}
    read = under_each_answer(lambda *a, **k: column("frequency_mhz", *a, **k)[0][0], table, methods=["ised-mpe"])
    assert sorted(read[0].values()) == [2432, 5975]


def test_one_cause_is_one_question_with_every_place():
    table = BARE_GAIN.format(20, 2) + "2462,19,3\n\n" + BARE_GAIN.format(15, 4)
    assert [origin.cell for origin in questions(table)[GAIN_UNIT].origins] == ["C1", "C5"]


def test_a_pass_holds_under_every_open_answer():
    # 6 dBi is 3.98 times; as a numeric gain, 1000 mW gives 6000 / 5026.5.
    result = result_of(BARE_GAIN.format(30, 6))
    offered = {each["id"]: (each["verdict"], each["worst_ratio"]) for each in result["questions"][0]["answers"]}
    assert offered == {"dbi": ("pass", near(density(36))), "numeric": ("fail", near(6000 / 5026.5))}
    assert (result["verdict"], result["assessments"][0]["verdict"]) == ("evaluation-required", "pass")
    assert result_of(BARE_GAIN.format(30, 6), answers={GAIN_UNIT: "dbi"})["verdict"] == "pass"
    assert result_of(BARE_GAIN.format(20, 6))["verdict"] == "pass"


def test_answers_that_lose_the_pass_only_together_are_both_to_blame():
    # The limit is met at 37.01 dBm: 31 + 2 + 3 and 31 + 4.77 stay below it, and 31 + 2 + 4.77 does not.
    evaluation = evaluation_of("Frequency (MHz),Power (dBm),Boost (dB),Antenna gain\n2437,31,2,3")
    assert all(answer.verdict == "pass" for each in evaluation.questions for answer in each.answers)
    assert (evaluation.verdict, len(evaluation.awaiting)) == ("evaluation-required", 2)


def test_an_answer_outlives_new_rows_and_values_and_is_reported_once_its_question_has_gone():
    answers = {GAIN_UNIT: "numeric"}
    assert eirps("Title\n\n" + BARE_GAIN.format(10, 4) + "915,20,10", answers=answers) == near([10 + db(4), 30])
    assert warnings_of(f"{PLAIN}b,2412,18,2", answers=answers) == {"unused-answer"}
    assert "is no answer" in refusal(BARE_GAIN.format(10, 4), answers={GAIN_UNIT: "dbd"})[1]


def test_an_acceptance_of_its_warning_answers_a_question_as_before():
    table = row_with("Power (dBm)", "35").replace("A,", "802.11n 2x2,")
    accepted = evaluation_of(table, accept=[{"code": "mimo-not-counted", "cell": "A2", "reason": "It is the total"}])
    assert (accepted.verdict, accepted.questions, accepted.warnings) == ("pass", (), ())
    assert (accepted.worst_ratio, evaluation_of(table).verdict) == (near(density(35)), "fail")


@pytest.mark.parametrize(
    ("headings", "cells", "dbm", "cm"),
    [
        ("Power (dBm),Antenna gain,Power density (mW/cm2)", "20,2,0.0398", 20 + db(2), 20),
        ("Power (dBm),G,Power density (mW/cm2)", "20,2,0.0315", 22, 20),
        ("Power (dB),Gain (dBi),Power density (mW/cm2)", "0,0,0.1989", 30, 20),
        ("Power,Gain (dBi),Power density (mW/cm2)", "20,0,0.00398", db(20), 20),
        ("Power (dBm),Gain (dBi),Distance,Power density (mW/cm2)", "20,0,0.5,0.00318", 20, 50),
        ("P (mW),G (dBi),S (mW/cm2),R (cm)", "100,0,1,2.82", 20, 20),
        ("P (mW),G (dBi),S (mW/cm2),R (cm)", "10000,0,0.884,30", 40, 30),
        ("Power (dBm),Gain (dBi),Safe distance (cm),Power density (mW/cm2)", "20,0,32.3,0.00763", 20, 32.3),
        ("Power (dBm),Gain (dBi),Minimum distance (cm)", "20,0,2.82", 20, 20),
        ("Power (dBm),Gain (dBi),Minimum distance (cm)", "20,0,3", 20, 20),
        ("Power (dBm),Gain (dBi),Minimum distance (cm)", "20,0,1.3", 20, 1.3),
    ],
)
def test_the_tables_own_results_settle_a_doubt(headings, cells, dbm, cm):
    table = f"Frequency (MHz),{headings}\n2437,{cells}"
    assert (eirps(table), column("distance_cm", table), questions(table)) == (near([dbm]), near([cm]), {})
    assert "printed-differs" not in codes(table)


def test_it_is_said_that_they_did():
    table = "Frequency (MHz),Power (dBm),Antenna gain,Power density (mW/cm2)\n2437,20,2,0.0398"
    assert "2 is a numeric gain" in findings_of(table, "how-read")[0]["message"]


def test_they_never_overrule_a_clear_heading():
    table = "Frequency (MHz),Power (dBm),Gain (dBi),Power density (mW/cm2)\n2437,20,2,0.0398"
    assert eirps(table) == near([22])
    assert "used as a numeric gain" in findings_of(table, "printed-differs")[0]["message"]


def test_a_distance_at_which_the_limit_is_met_is_no_proof_of_the_separation():
    table = "Frequency,2437,MHz\nP,20,W\nG,0,dBi\nR,40,cm\nS,1,mW/cm2"
    read = under_each_answer(lambda *a, **k: column("distance_cm", *a, **k), table)
    assert (read, result_of(table)["verdict"]) == (
        ({"separation": [40], "result": [20]}, "separation"),
        "evaluation-required",
    )
    assert (column("distance_cm", table, distance="1 m"), questions(table, distance="1 m")) == ([100], {})


@pytest.mark.parametrize(
    ("headings", "cells", "dbm"),
    [
        ("Power (dBm),Gain (dBi),EIRP (dBi)", "15,4,19", 19),
        ("Power (dBi),Antenna gain (dBm)", "15,4", 19),
        ("Power (dBm),Antenna gain (Numberic)", "20,2", 20 + db(2)),
        ("Pwoer (miliwatts),Gian (dBi)", "100,2", 22),
        ("Power (dBm),Net system gain (dBi less loss in dB)", "20,5", 25),
        ("Power (dBm),Gain (dBi),Scaling factor", "20,0,1.12", 20),
        ("Power (dBm),Gain (dBi),Power consumption (W)", "20,0,5", 20),
    ],
)
def test_a_word_outranks_its_unit_and_near_misses_are_known(headings, cells, dbm):
    table = f"Frequency (MHz),{headings}\n2437,{cells}"
    assert (eirps(table), warnings_of(table), questions(table)) == (near([dbm]), set(), {})


def test_exit_codes_and_the_json_of_a_refusal(cli, tmp_path):
    write(tmp_path / "open.csv", BARE_GAIN.format(20, 2))
    assert [cli("check", "open.csv", *more).code for more in ([], ["--strict"])] == [0, 1]
    assert cli("check", "open.csv", "--strict", "--answer", f"{GAIN_UNIT}=dbi").code == 0
    write(tmp_path / "needed.csv", row_with("Pegel", "18"))
    done = cli("check", "needed.csv", "--json")
    (question,) = json.loads(done.out)["questions"]
    assert (done.code, question["assumed"], question["origins"][0]["cell"]) == (2, None, "D1")
    assert [each["worst_ratio"] for each in question["answers"]] == [near(density(18)), near(density(db(18))), None]
    assert f"--answer {question['id']}=dbm" in json.loads(done.out)["problems"][0]["fix"]


def test_an_answer_that_would_pass_is_said_first(cli, tmp_path):
    write(tmp_path / "table.csv", row_with("Power (dBm),Amplifier gain (dB)", "20,20"))
    assert cli("check", "table.csv").out.startswith("It does not pass as read, but would with another answer.")


def test_ask_writes_the_answer_and_keeps_the_comments(cli, tmp_path):
    path = project(tmp_path, BARE_GAIN.format(30, 6), "# from the customer\n[device]\nmodel = 'X'  # as labelled")
    before = path.read_text(encoding="utf-8")
    assert cli("check", path, "--ask", stdin=b"\n").code == 1
    assert path.read_text(encoding="utf-8") == before
    assert cli("check", path, "--ask", stdin=b"7\n1\n").code == 0
    after = path.read_text(encoding="utf-8")
    assert after.startswith(before) and tomllib.loads(after)["answers"] == {GAIN_UNIT: "dbi"}


def test_ask_starts_a_project_for_a_lone_table(cli, tmp_path):
    write(tmp_path / "job" / "table.csv", BARE_GAIN.format(30, 6))
    assert cli("check", "job/table.csv", "--ask", "--distance", "21 cm", stdin=b"1\n").code == 0
    assert column("ratio", tmp_path / "job") == near([density(36, 21)])


def test_an_answer_about_a_heading_serves_the_labs_next_file(cli, tmp_path):
    write(tmp_path / "lab.toml", 'name = "Fictional Lab"\n[defaults]\nlayout = "statement"\n')
    for name, table in (
        ("first", BARE_GAIN.format(20, 2)),
        ("next", BARE_GAIN.format(10, 5)),
        ("plain", f"{PLAIN}b,2412,18,2"),
    ):
        (tmp_path / name).mkdir()
        project(tmp_path / name, table, "")
    cli("check", "first", "--ask", stdin=b"2\ny\n")
    assert (eirps(tmp_path / "next"), questions(tmp_path / "next")) == (near([10 + db(5)]), {})
    assert warnings_of(tmp_path / "plain") == set()
