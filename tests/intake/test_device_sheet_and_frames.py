"""Settings from a workbook's Device sheet, and tables from a caller's DataFrame."""

import datetime
import math

import pandas as pd
import pytest

from tests.intake.reading import HEAD, codes, column, eirps, near, refusal, saved, workbook
from tests.support import evaluation_of


def with_device(*rows):
    return saved(workbook(Device=rows, Power=[HEAD, ["802.11b", 2412, 18, 2], ["BLE", 2402, 4, 2]]))


def test_the_device_sheet_holds_settings():
    table = with_device(
        ["Product name", "Example widget"],
        ["Report date", datetime.date(2026, 3, 2)],
        ["Methods", "fcc-mpe, ised-mpe"],
        ["Exposure", "Occupational"],
        ["Distance (cm)", 25],
        ["Duty cycle", 50, "%"],
        ["Simultaneous", "never"],
    )
    project = evaluation_of(table).exhibit.project
    assert (project.device.name, project.report.date) == ("Example widget", datetime.date(2026, 3, 2))
    assert (project.methods, project.exposure, project.simultaneous) == (("fcc-mpe", "ised-mpe"), "occupational", ())
    assert (column("distance_cm", table), column("duty_percent", table)) == ([25, 25], [50, 50])
    assert column("distance_cm", table, distance="30 cm") == [30, 30]


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([["Distanse", "25 cm"]], "A1"),
        ([["Setting", "Value"], ["Colour", "red"]], "A2"),
        ([["Distance", "25 cm"], ["Separation", "30 cm"]], "B2"),
        ([["Distance", 25]], "B1"),
        ([["Gain", "#REF!"]], "B1"),
        ([["Exposure", "some"]], "B1"),
    ],
)
def test_a_bad_setting_is_refused_at_its_cell(rows, cell):
    assert refusal(with_device(*rows))[0] == cell


def test_a_line_of_someone_elses_device_sheet_is_a_warning():
    assert "unread-rows" in codes(with_device(["Colour", "red"]))


def test_a_sheet_named_device_that_holds_powers_is_a_table():
    assert eirps(saved(workbook(Device=[HEAD, ["b", 2412, 18, 2]]))) == near([20])


def frame(power):
    return pd.DataFrame([["b", 2412, 18.5, 2], ["g", 2437, power, 2]], columns=HEAD)


def test_a_frame_with_or_without_an_index():
    assert eirps(frame("12±1")) == eirps(frame(13).set_index("Mode")) == near([20.5, 15])
    assert column("mode", frame(13).set_index("Mode")) == ["b", "g"]


def test_a_frame_of_powers_and_one_of_antennas():
    antennas = pd.DataFrame({"Frequency (MHz)": [2400, 2480], "Peak gain (dBi)": [3, 4]})
    assert eirps([frame(13)[HEAD[:3]], antennas]) == near([22.5, 17])


@pytest.mark.parametrize("power", [math.nan, math.inf, None, pd.NA, True, pd.Timestamp("2026-01-06")], ids=str)
def test_a_frame_value_that_is_no_power_is_refused(power):
    assert refusal(frame(power))[0] == "C3"
