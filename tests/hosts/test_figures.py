"""What a host's figures do to the module's, and what happens where one is missing."""

import pytest
from pytest import approx

from mpe_report import api
from tests.hosts.lists import MODULE, PLAIN, WITH_GAIN, distances, gains, keys, project, warnings
from tests.support import density, evaluation_of, problems_of, write

HEAD = "Model,2.4 GHz gain (dBi),5 GHz gain (dBi),Distance (cm)\n"


def test_the_sum_is_of_the_hosts_own_figures(tmp_path):
    assert evaluation_of(project(tmp_path) / "K-1").worst_ratio == approx(density(24, 25) + density(11, 25))


@pytest.mark.parametrize(("dbi", "cm"), [(9, 22), (-1, 40)])
def test_they_take_the_place_of_the_modules_and_say_so(tmp_path, dbi, cm):
    project(tmp_path, f"{HEAD}K-1,{dbi},{dbi},{cm}\n", WITH_GAIN)
    assert (gains(tmp_path, "K-1"), distances(tmp_path, "K-1")) == ([dbi] * 4, [cm] * 4)
    said = " ".join(found.message for found in evaluation_of(tmp_path / "K-1").findings)
    assert "module's 2 dBi" in said and "module's 20 cm" in said


@pytest.mark.parametrize(
    ("module", "eirp"),
    [
        ("Frequency (MHz),EIRP (dBm),Antenna gain (dBi)\n2437,22,2\n", 29),
        ("Frequency (MHz),Max tune-up power (dBm),EIRP (dBm)\n2437,20,22\n", 29),
        ("Frequency (MHz),Max tune-up power (dBm),Antenna gain (dBi),Directional gain (dBi)\n2437,20,2,5\n", 32),
        (
            "Frequency (MHz),Max tune-up power (dBm)\n2437,20\n\nAntenna,Frequency (MHz),Peak gain (dBi)\nA,2450,12\n",
            29,
        ),
    ],
)
def test_however_the_module_states_its_own_antenna(tmp_path, module, eirp):
    (source,) = evaluation_of(project(tmp_path, "Model,Gain (dBi)\nK-1,9\n", module) / "K-1").sources
    assert source.eirp_dbm == approx(eirp)


def test_a_column_for_fewer_rows_overrules_one_for_more(tmp_path):
    hosts = "Model,Gain (dBi),2.4 GHz gain (dBi),BLE gain (dBi),U-NII-3 gain (dBi)\nK-1,6,4,1,2\nK-2,6,4,,\n"
    assert (gains(project(tmp_path, hosts), "K-1"), gains(tmp_path, "K-2")) == ([4, 6, 2, 1], [4, 6, 6, 4])


def test_but_no_higher_gain_is_hidden_by_that(tmp_path):
    project(tmp_path, "Model,2.4 GHz gain (dBi),5 GHz gain (dBi),Optional antenna gain (dBi)\nK-1,3,5,9\nK-2,3,5,5\n")
    assert (gains(tmp_path, "K-1"), warnings(tmp_path, "K-1")) == ([9] * 4, {"inputs-disagree"})
    assert (gains(tmp_path, "K-2"), warnings(tmp_path, "K-2")) == ([3, 5, 5, 3], set())


def test_bluetooth_borrows_the_wifi_gain_with_a_warning(tmp_path):
    project(tmp_path, "Model,Wi-Fi 2.4 GHz gain (dBi),Wi-Fi 5 GHz gain (dBi)\nK-1,3,5\n", WITH_GAIN)
    assert (gains(tmp_path, "K-1"), warnings(tmp_path, "K-1")) == ([3, 5, 5, 3], {"gain-borrowed"})


@pytest.mark.parametrize(("cell", "question"), [("", "hosts-empty-gain"), ("N/A", "hosts-marked-gain")])
def test_a_blank_gain_is_never_zero(tmp_path, cell, question):
    hosts = f"{HEAD}K-1,3,{cell},25\nR-2,4,6,30\n"
    (problem,) = problems_of(project(tmp_path, hosts) / "K-1")
    assert problem.origin.cell == "C2" and f"{question}=not-used" in problem.fix
    project(tmp_path, hosts, settings=f'[answers]\n{question} = "not-used"')
    assert (gains(tmp_path, "K-1"), warnings(tmp_path, "K-1"), warnings(tmp_path, "R-2")) == ([3, 3], set(), set())
    project(tmp_path, hosts, WITH_GAIN)
    assert (gains(tmp_path, "K-1"), warnings(tmp_path, "K-1")) == ([3, 2, 2, 3], {"gain-borrowed"})


def test_a_radio_that_is_not_used_leaves_its_groups(tmp_path):
    hosts = "Model,Gain (dBi),Bluetooth gain (dBi)\nK-1,3,not fitted\n"
    project(tmp_path, hosts, settings='simultaneous = [["Wi-Fi", "Bluetooth"]]')
    assert evaluation_of(tmp_path / "K-1").worst_ratio == approx(density(23))


def test_an_antenna_by_name_comes_from_the_antenna_table(tmp_path):
    module = (
        MODULE
        + "\nAntenna,Frequency (MHz),Peak gain (dBi)\nWhip,2450,1\nWhip,5150-5850,2\nPatch,2450,8\nPatch,5150-5850,9\n"
    )
    assert gains(project(tmp_path, "Model,Antenna\nK-1,Whip\nK-2,Patch\nK-3,Dish\n", module), "K-1") == [1, 2, 2, 1]
    assert gains(tmp_path, "K-2") == [8, 9, 9, 8] and warnings(tmp_path, "K-3") == {"gain-borrowed"}


def test_loss_duty_and_power(tmp_path):
    module = "Frequency (MHz),Max tune-up power (dBm),Duty cycle (%)\n2437,20,25\n"
    hosts = "Model,Gain (dBi),Cable loss (dB),Duty cycle (%),Max power (dBm)\nK-1,6,1.5,50,21\nK-2,6,,10,15\n"
    project(tmp_path, hosts, module)
    assert evaluation_of(tmp_path / "K-1").worst_ratio == approx(density(25.5) * 0.5)
    assert evaluation_of(tmp_path / "K-2").worst_ratio == approx(density(26) * 0.25)
    assert "inputs-disagree" in warnings(tmp_path, "K-1") & warnings(tmp_path, "K-2")


@pytest.mark.parametrize(
    ("hosts", "question", "answer"),
    [
        ("Model,Gain (dBi),Distance\nK-1,3,25\n", "hosts-distance-unit", "cm"),
        (
            "Model,Gain (dBi),Distance (cm)\nK-1,3,25\nNote: some are worn 5 mm from the body\n",
            "hosts-distance-in",
            "no",
        ),
        ("Model,Gain (dBi),Remarks\nK-1,3,also sold with a 19 dBi panel\n", "hosts-gain-in", "no"),
        ("Model,Gain (dBi),Antenna type\nK-1,3,19 dBi panel\n", "hosts-gain-in", "no"),
        ("Model,Gain (dBi),Clearance (mm)\nK-1,3,10\n", "hosts-distance-in", "no"),
        ("Model,Gain (dBi),Power offset (dB)\nK-1,3,+15\n", "hosts-power-in", "no"),
        ("Model,Gain (dBi),EIRP (dBm)\nK-1,3,38\n", "hosts-power-in", "no"),
    ],
)
def test_no_pass_while_the_list_leaves_a_worse_reading_open(tmp_path, hosts, question, answer):
    evaluation = evaluation_of(project(tmp_path, hosts) / "K-1")
    (asked,) = evaluation.questions
    assert asked.id.startswith(question) and evaluation.verdict == "evaluation-required"
    assert evaluation_of(tmp_path / "K-1", answers={asked.id: answer}).verdict == "pass"


def test_figures_that_agree_or_are_harmless_draw_no_question(tmp_path):
    project(tmp_path, "Model,Gain (dBi),Max EIRP (dBm),Depth (mm),Supply (W),Date\nK-1,3,23,10,12,3/2/26\nMax,3,23\n")
    assert keys(tmp_path) == ["K-1"]
    assert not warnings(tmp_path, "K-1") and not evaluation_of(tmp_path / "K-1").questions


def test_a_gain_for_something_unknown_is_not_quietly_that_of_another_radio(tmp_path):
    project(tmp_path, "Model,Wi-Fi gain (dBi),Satellite gain (dBi)\nK-1,6,1\n")
    assert gains(tmp_path, "K-1") == [6] * 4 and "reading-assumed" in warnings(tmp_path, "K-1")
    project(tmp_path, "Model,B199 gain (dBi)\nK-1,1\n", "Mode,Frequency (MHz),Max power (dBm)\nLTE B5,824-849,24\n")
    assert "no gain for" in problems_of(tmp_path / "K-1")[0].message


def test_each_answer_is_tried_with_the_hosts_gain(tmp_path):
    project(tmp_path, "Model,Gain\nK-1,4\n", "Frequency (MHz),Max tune-up power (dBm),Antenna gain (dBi)\n2437,20,0\n")
    (question,) = evaluation_of(tmp_path / "K-1").questions
    assert {each.id: each.worst_ratio for each in question.answers} == approx(
        {"dbi": density(24), "numeric": density(20) * 4}
    )


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("K-1,tbd,5,25", "not a figure"),
        ("K-1,#REF!,5,25", "spreadsheet error"),
        ("K-1,>3,5,25", "open-ended"),
        ("K-1,3,5,<20", "open-ended"),
        ("K-1,3 dBm,5,25", "is in dBm"),
        ("K-1,3,5,0", "no real distance"),
        ("K-1,3,5,", "beside one under 20 cm"),
        ("K-1,3,5,25\nk-1,4,5,25", "more than once"),
        (",3,5,25", "names no product"),
        ("K-1", "no distance"),
    ],
)
def test_a_bad_row_fails_alone(tmp_path, build, row, said):
    project(tmp_path / "tree", f"{HEAD}R-2,-9,-9,15\n{row}\n")
    outcomes = build(formats=["json"])
    assert outcomes.pop("tree/R-2").status == "built"
    assert outcomes and all(said in each.problems[0].message for each in outcomes.values())


def test_a_product_said_to_be_worn_gets_no_assumed_distance(tmp_path):
    project(tmp_path, "Model,Gain (dBi),Use\nK-1,3,body-worn\nR-2,3,on a wall\n")
    assert "no distance" in problems_of(tmp_path / "K-1")[0].message and distances(tmp_path, "R-2") == [20] * 4


def test_each_product_may_have_a_module_of_its_own(tmp_path):
    write(tmp_path / "loud.csv", MODULE.replace(",20\n", ",30\n"))
    project(tmp_path, "Model,Module,Gain (dBi)\nK-1,WM-1,3\nR-2,WM-2,3\n")
    assert "different modules" in problems_of(tmp_path / "K-1")[0].message
    project(tmp_path, "Model,Module,Table,Gain (dBi)\nK-1,WM-1,module.csv,3\nR-2,WM-2,loud.csv,3\n")
    assert [evaluation_of(tmp_path / key).sources[0].power_dbm for key in keys(tmp_path)] == [20, 30]


def test_names_are_safe_as_file_names(tmp_path):
    hosts = "Product,Model,Gain (dBi)\na,../up,1\nb,CON,1\nIndoor,X/1,1\nOutdoor,X/1,2\n"
    assert keys(project(tmp_path, hosts)) == ["-up", "_CON", "X-1 Indoor", "X-1 Outdoor"]


def test_the_project_as_a_whole_is_no_exhibit(tmp_path):
    with pytest.raises(api.InputError, match="an exhibit for each product"):
        api.load(project(tmp_path, PLAIN))
    with pytest.raises(api.InputError, match='Did you mean "K-1"'):
        api.load(tmp_path / "K1")
    (tmp_path / "list.csv").unlink()
    assert "no file list.csv" in problems_of(tmp_path)[0].message


def test_each_exhibit_names_the_module_as_its_files_do(tmp_path):
    project(tmp_path, module="Model:,WM-1\nFCC ID:,2ZZZZ-WM1\n\n" + MODULE)
    html = api.render(evaluation_of(tmp_path / "K-1"), "html").decode()
    assert "<td>Module WM-1, FCC ID 2ZZZZ-WM1</td>" in html
