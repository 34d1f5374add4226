"""Every list here says the same of K-1: 3 dBi at 2.4 GHz, 5 dBi at 5 GHz, 25 cm."""

import openpyxl
import pytest
from openpyxl.comments import Comment

from mpe_report.pipeline.hosts.project import holds_host_list
from tests.hosts.lists import PLAIN, distances, gains, keys, project, warnings
from tests.support import HEADINGS, evaluation_of, problems_of, write

LISTS = {
    "plain": PLAIN,
    "titles and notes": """
        Example Systems host matrix
        Customer:,Example Systems,Module:,WM-1
        ,,,
        No.,End product,Model No.,Peak gain 2.4G [dBi],Peak gain 5G [dBi],Min. separation [mm],Remarks
        ,Indoor
        1,Kiosk,K-1,3,5,250,housing 120 x 80 mm
        2,Relay,R-2,4,6,300,
        ,Note: gains include the radome.
    """,
    "units in cells": """
        Host,Type No,Antenna gain 2400-2500 MHz,Antenna gain 5150-5850 MHz,Distance to user
        Kiosk,K-1,0.85 dBd,5 dBi,0.25 m
        Relay,R-2,4 dBi,6 dBi,≥ 30 cm
    """,
    "a row of units": """
        Device name,P/N,Gain 2.4 GHz,Gain 5 GHz,Separation
        ,,dBi,dBi,cm
        Kiosk,K-1,3,5,25
        Relay,R-2,4,6,30
    """,
    "a group over the bands": """
        Host name,Host model,Antenna gain (dBi),,Distance (cm)
        ,,2.4 GHz,5 GHz,
        Kiosk,K-1,3,5,25
        Relay,R-2,4,6,30
    """,
    "a group above the names": """
        ,,Max antenna gain (dBi),,
        Product,SKU,2.4 GHz,5 GHz,Distance (cm)
        Kiosk,K-1,3,5,25
        Relay,R-2,4,6,30
    """,
    "bare frequencies": """
        Product,Model,Distance (cm),Gain (dBi),,,
        ,,,2400,2450,5200,5800
        Kiosk,K-1,25,2.5,3,5,5
        Relay,R-2,30,4,4,6,6
    """,
    "bands alone": """
        Antenna gains in dBi
        Model,2.4 GHz,5 GHz,Distance (cm)
        K-1,3,5,25
        R-2,4,6,30
    """,
    "by radio and U-NII band": """
        Model,WLAN 2.4G gain (dBi),U-NII-1 gain (dBi),UNII-2A/2C/3 gain (dBi),BT gain (dBi),GNSS gain (dB),R (cm)
        K-1,3,5,5,3,28,25
        R-2,4,6,6,1,28,30
    """,
    "two in a cell": "Model,Gain 2.4/5 GHz (dBi),Distance (cm)\nK-1,3 / 5,25\nR-2,4/6,30\n",
    "named in the cell": """
        Model,Antenna,Distance
        K-1,"Dipole, 3 dBi (2.4 GHz), 5 dBi (5 GHz)",25 cm
        R-2,2.4 GHz: 4 dBi; 5 GHz: 6 dBi,30 cm
    """,
    "labels in the cell": "Model,Gain (dBi),Distance (cm)\nK-1,2.4G: 3; 5G: 5,25\nR-2,4,30\n",
    "a row for each band": """
        Product,Model,Band,Gain (dBi),Distance (cm)
        Kiosk,K-1,2.4 GHz,3,25
        ,,5 GHz,5,
        Relay,R-2,2.4 GHz,4,30
        Relay,R-2,5 GHz,6,30
    """,
    "a row for each range": """
        Model,Frequency (MHz),Peak gain (dBi),Distance (cm)
        K-1,2400-2500,3,25
        R-2,2400-2500,4,30
        K-1,5150-5850,5,25
        R-2,5150-5850,6,30
    """,
    "on its side": """
        Product,Kiosk,Relay
        Model,K-1,R-2
        2.4 GHz gain (dBi),3,4
        5 GHz gain (dBi),5,6
        Distance (cm),25,30
    """,
    "two tables": """
        Model,2.4 GHz gain (dBi),5 GHz gain (dBi),Distance (cm)
        K-1,3,5,25

        Outdoor range
        Distance (m),Model,5 GHz gain (dBi),2.4 GHz gain (dBi)
        0.3,R-2,6,4
    """,
    "two antennas": """
        Model,Main 2.4G (dBi),Aux 2.4G (dBi),Main 5G (dBi),Aux 5G (dBi),Antenna model,Distance (cm)
        K-1,3,1,4,5,AX-1,25
        R-2,4,4,6,6,AX-2,30
    """,
    "German": """
        Gerät;Modell;Gewinn 2,4 GHz (dBi);Gewinn 5 GHz (dBi);Abstand (cm)
        Kiosk;K-1;3,0;5,0;25
        Relais;R-2;4,5;6;30
    """,
    "Chinese": "产品名称,型号,2.4G天线增益(dBi),5G天线增益(dBi),距离(cm)\n终端,K-1,3,5,25\n中继,R-2,4,6,30\n",
    "snake case": "host_name,model,gain_2g4_dbi,gain_5g_dbi,distance_cm\nKiosk,K-1,3,5,25\nRelay,R-2,4,6,30\n",
    "an unknown heading": "Where used,2.4 GHz gain (dBi),5 GHz gain (dBi),Distance (cm)\nK-1,3,5,25\nR-2,4,6,30\n",
}


@pytest.mark.parametrize("layout", LISTS)
def test_a_list_is_read_as_its_author_laid_it_out(tmp_path, layout):
    project(tmp_path, LISTS[layout])
    assert keys(tmp_path) == ["K-1", "R-2"]
    assert gains(tmp_path, "K-1") == [3, 5, 5, 3] and distances(tmp_path, "K-1") == [25] * 4
    assert distances(tmp_path, "R-2") == [30] * 4
    assert not warnings(tmp_path, "K-1") and not evaluation_of(tmp_path / "K-1").questions


def test_merged_headings_on_a_sheet_of_the_modules_own_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Mode", "Frequency (MHz)", "Max tune-up power (dBm)"], ["802.11b", 2437, 20], ["802.11a", 5200, 18]):
        book.active.append(row)
    sheet = book.create_sheet("Hosts")
    for row in (["Host", None, "Gain (dBi)"], ["Name", "Model", "2.4 GHz", "5 GHz"], ["Kiosk", "K-1", 3, 5]):
        sheet.append(row)
    sheet.append(["Relay", "R-2", 4, 6])
    sheet["C4"].comment = Comment("9 dBi with the outdoor kit", "")
    sheet.merge_cells("A1:B1")
    sheet.merge_cells("C1:D1")
    book.save(tmp_path / "all.xlsx")
    write(tmp_path / "exhibit.toml", 'tables = ["all.xlsx"]\nhosts = "all.xlsx"')
    assert gains(tmp_path, "K-1") == [3, 5]
    assert evaluation_of(tmp_path / "K-1").exhibit.project.device.name == "Kiosk"
    assert [len(evaluation_of(tmp_path / key).questions) for key in ("K-1", "R-2")] == [0, 1]


MODEM = """\
Mode,Frequency (MHz),Max tune-up power (dBm)
LTE Band 2,1850-1910,24
LTE Band 25,1850-1915,24
LTE Band 4,1710-1755,24
LTE Band 5,824-849,24
LTE Band 12,699-716,24
"""


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("LTE B2 (dBi),LTE B25 (dBi),LTE B4 (dBi),LTE B5 (dBi),LTE B12 (dBi)", "1,2,3,4,5", [1, 2, 3, 4, 5]),
        ("Gain B2/B12/B25 (dBi),Gain Band 4/5 (dBi)", "1,2", [1, 1, 2, 2, 1]),
        ("Low band gain (dBi),High band gain (dBi)", "1,2", [2, 2, 2, 1, 1]),
        ("Gain 698-960 MHz (dBi),Gain 1710-2690 MHz (dBi)", "1,2", [2, 2, 2, 1, 1]),
        ("Gain 700/850 MHz (dBi),Gain 1700 MHz (dBi),Gain 1900 MHz (dBi)", "1,2,3", [3, 3, 2, 1, 1]),
        ("Cellular gain (dBi),B12 gain (dBi),Wi-Fi gain (dBi)", "4,1,3", [4, 4, 4, 4, 1]),
        ("4G/5G antenna gain (dBi)", "4", [4] * 5),
    ],
)
def test_cellular_bands(tmp_path, headings, cells, expected):
    assert gains(project(tmp_path, f"Model,{headings}\nT-1,{cells}\n", MODEM), "T-1") == expected


def test_any_setting_can_be_a_column(tmp_path):
    hosts = """
        Product,Model,FCC ID,IC,Test report no.,Issue date,Revision,Customer,Exposure,Methods,Layout,Gain (dBi)
        Kiosk,K-1,2ZZZZ-K1,99999-K1,RF-7,4 May 2026,B,Example Ltd,Controlled,"fcc-mpe, ised-mpe",Statement,3
    """
    settings = evaluation_of(project(tmp_path, hosts, settings='exposure = "general"') / "K-1").exhibit.project
    device, report = settings.device, settings.report
    assert (device.name, device.model, device.fcc_id, device.ic_number) == ("Kiosk", "K-1", "2ZZZZ-K1", "99999-K1")
    assert (report.number, str(report.date), settings.revisions[-1].number) == ("RF-7", "2026-05-04", "B")
    assert (device.applicant, settings.exposure, settings.layout) == ("Example Ltd", "occupational", "statement")
    assert settings.methods == ("fcc-mpe", "ised-mpe")


def test_a_heading_and_a_range_can_be_pinned(tmp_path):
    hosts = "Model,Lo,Hi\nK-1,3,5\nOld-1,30,50\n"
    pins = '[columns]\nLo = "2.4 GHz gain dBi"\nHi = "5 GHz gain dBi"\n[[read]]\nfile = "list.csv"\nrange = "A1:C2"'
    project(tmp_path, hosts, settings=pins)
    assert (keys(tmp_path), gains(tmp_path, "K-1"), warnings(tmp_path, "K-1")) == (["K-1"], [3, 5, 5, 3], set())


@pytest.mark.parametrize("layout", ["plain", "titles and notes", "a group over the bands", "on its side", "Chinese"])
def test_a_list_given_as_a_table_is_never_one_exhibit(tmp_path, layout):
    project(tmp_path, LISTS[layout])
    write(tmp_path / "exhibit.toml", 'tables = ["module.csv", "list.csv"]')
    (problem,) = problems_of(tmp_path)
    assert 'hosts = "list.csv"' in problem.fix


@pytest.mark.parametrize(
    "table",
    [
        "Model,Type,2.4 GHz gain (dBi),5 GHz gain (dBi)\nAX-1,Dipole,3,5\nAX-2,Patch,4,6\n",
        "Antennas on offer\nProduct,Peak gain (dBi)\nWhip,3\nPatch,4\n",
        "Model," + HEADINGS + "K-1,Wi-Fi,b,2437,20,3\nK-2,Wi-Fi,b,2437,20,4\n",
        "Product,Kiosk\nModel,K-1\nFCC ID,2ZZZZ-K1\nAntenna gain (dBi),3\nDistance (cm),20\n",
        "Item,Value,Unit\nProduct,Kiosk,\nModel,K-1,\nAntenna gain,3,dBi\nDistance,20,cm\n",
    ],
)
def test_other_tables_with_models_are_no_host_list(table):
    assert not holds_host_list(table.encode(), "table.csv")
