"""A table's own results against its inputs. With 100 mW into a numeric gain of 4, the density is 0.079577 mW/cm²."""

import pytest

from tests.engine.tables import found, table

DENSITY, LIMIT, RATIO, PERCENT = "Power density (mW/cm²)", "Limit (mW/cm²)", "Ratio", "Ratio (%)"
EIRP, ERP, DISTANCE = "EIRP (mW)", "ERP (mW)", "Safe distance (cm)"
FIELD, MAX_GAIN, MARGIN = "Field strength (V/m)", "Max allowed gain (dBi)", "Margin (dB)"
INPUTS = {"mode": "x", "dbm": "20.000", "dbi": "6.0206", "cm": 20}
NO_CAUSE = None


def messages(*rows, total="", **settings):
    text = table(*rows, **INPUTS)
    if total:
        text += "Total" + "," * text.partition("\n")[0].count(",") + f"{total}\n"
    return [each.message for each in found(text, "printed-differs", **settings)]


@pytest.mark.parametrize(
    "cells",
    [
        *({DENSITY: printed} for printed in ("0.079577", "0.0796", "0.08", "0.1")),
        {DENSITY: "0.079618"},  # π as 3.14
        {DENSITY: "0.079"},  # cut off, where the last digit is worth little
        {DENSITY: "0.0810", "dbm": "20.0", "dbi": "6.0"},  # from 20.05 dBm and 6.05 dBi
        {DENSITY: "0.0775", "dbm": "20.0", "dbi": "6.0"},
        {"Power density (W/m²)": "0.7958"},
        {"Power density": "0.07958"},
        {"Power density": "0.7958"},
        {"Power density at 40 cm (mW/cm²)": "0.01989"},
        {DENSITY: "0.03979", "duty": 50},
        {DENSITY: "0.07958", "Power density (W/m²)": "10"},  # the limit under a careless heading
        {"dbm": "-3.180", EIRP: "2", DENSITY: "0.0003979"},  # from the EIRP as rounded
        {"dbm": "-4.600", EIRP: "1", DENSITY: "0.0001989"},
        {"dbm": "20.00000000", "dbi": "6.02059991", DENSITY: "0.07965700"},  # just within 0.1 %
        {EIRP: "400.0", ERP: "243.8"},
        {EIRP: "200.0", "duty": 50},
        {EIRP: "317.7", "loss": 1},
        {"eirp": "26.0"},
        {"eirp": "26.0", "dbi": "6.090"},
        {LIMIT: "1.0", RATIO: "0.0796", PERCENT: "7.96"},
        {RATIO: "7.958"},
        {"Result": "0.0796"},
        {"Result": "0.1326", "mhz": 900},
        {"Limit": "10"},
        {"mhz": 824, LIMIT: "0.5", RATIO: "0.1592"},  # from the limit as rounded
        {"mhz": 849, LIMIT: "0.6", RATIO: "0.1326"},
        {"mhz": 824, LIMIT: "0.5", RATIO: "0.1449"},
        {"mhz": 100, LIMIT: "0", RATIO: "0.3979"},
        {RATIO: "0.0775", "dbm": "20.0", "dbi": "6.0"},
        {DENSITY: "0.1", RATIO: "0.1000"},  # from the density as rounded
        {"dbm": "22.000", DENSITY: "0.1", RATIO: "0.1000"},
        {"mhz": None, "band": "LTE 5", LIMIT: "0.566", RATIO: "0.1406"},  # any frequency of a band that is only named
        *({DISTANCE: printed} for printed in ("5.642", "5.7", "6", "20")),
        {DISTANCE: "6", "dbm": "19.200"},  # 5.15 rounded up
        {MAX_GAIN: "17.01"},
        {MAX_GAIN: "17", "dbm": "19.200"},  # 17.81 rounded down
        {MARGIN: "10.99"},
        {MARGIN: "-10.99"},
        {FIELD: "17.32"},
        {"mhz": 0.1, LIMIT: "5", DENSITY: "0.07958"},
        {"dbm": None, "dbi": None, "eirp": "26.0", DENSITY: "0.0801"},
        {"dbi": None, "eirp": "26.0", DENSITY: "0.0801"},
    ],
    ids=str,
)
def test_what_rounding_explains_is_not_flagged(cells):
    assert messages(cells) == []


@pytest.mark.parametrize(
    ("cells", "side", "cause"),
    [
        ({DENSITY: "1.592"}, "over", "the distance was not squared"),
        ({RATIO: "1.592"}, "over", "the distance was not squared"),
        ({"Power density at 40 cm (mW/cm²)": "0.7958"}, "over", "the distance was not squared"),
        ({DENSITY: "0.01989"}, "under", "the antenna gain was left out"),
        ({DENSITY: "0.03979"}, "under", "the gain in dBi was divided by 20, not 10"),
        ({DENSITY: "0.1198"}, "over", "the gain in dBi was used as a numeric gain"),
        ({DENSITY: "0.04851"}, "under", "ERP was taken as EIRP"),
        ({ERP: "400.0"}, "over", "EIRP was taken as ERP"),
        ({DENSITY: "0.07958", "duty": 30}, "over", "the duty cycle was not applied"),
        ({DENSITY: "0.07958", "loss": 1}, "over", "the cable loss was left out"),
        ({DENSITY: "0.06321", "dbm": None, "target": 19, "tolerance": 1}, "under", "the target power was used"),
        ({DENSITY: "0.05634", "measured": 18.5}, "under", "the measured power was used"),
        *(
            ({DENSITY: f"7.958e{n - 2}"}, "over" if n > 0 else "under", "a slip by a power of ten")
            for n in (-6, -4, -3, -2, -1, 1, 2, 3, 4, 6)
        ),
        ({LIMIT: "5.0"}, "under", "the limit of the other exposure class"),
        ({RATIO: "0.01592"}, "under", "the limit of the other exposure class"),
        ({RATIO: "0.02653", "mhz": 900}, "under", "the limit of the other exposure class"),
        ({DISTANCE: "2.523"}, "under", "the limit of the other exposure class"),
        ({DISTANCE: "2.821"}, "under", "the antenna gain was left out"),
        ({FIELD: "8.660"}, "under", "the antenna gain was left out"),
        ({EIRP: "100.0"}, "under", "the antenna gain was left out"),
        ({"eirp": "20.00"}, "under", "the antenna gain was left out"),
        ({"dbm": "0.000", "eirp": "0.00"}, "under", "the antenna gain was left out"),
        ({MARGIN: "17.01"}, "under", "the antenna gain was left out"),
        ({MAX_GAIN: "19.16"}, "under", "ERP was taken as EIRP"),
        ({"dbm": "20.00000000", "dbi": "6.02059991", DENSITY: "0.07965740"}, "over", NO_CAUSE),
        ({"dbm": "1.8", "mw": "2", DENSITY: "0.001100"}, "under", NO_CAUSE),
        ({"dbm": "-11.000", "eirp": "-4.98", EIRP: "0", DENSITY: "0.00005000"}, "under", NO_CAUSE),
        ({"mhz": 900, RATIO: "0.1300"}, "under", NO_CAUSE),
        ({"mhz": 849, LIMIT: "0.6", RATIO: "0.1200"}, "under", NO_CAUSE),
        ({LIMIT: "1.0", RATIO: "0.1000"}, "over", NO_CAUSE),
        ({DENSITY: "0.08", RATIO: "0.0600"}, "under", NO_CAUSE),
        ({DENSITY: "0.07947"}, "under", NO_CAUSE),
        ({DENSITY: "0.07"}, "under", NO_CAUSE),
        ({DENSITY: "0.09"}, "over", NO_CAUSE),
        ({DENSITY: "0.0813", "dbm": "20.0", "dbi": "6.0"}, "over", NO_CAUSE),
        ({DENSITY: "0.0772", "dbm": "20.0", "dbi": "6.0"}, "under", NO_CAUSE),
        ({DENSITY: "0.00"}, "under", NO_CAUSE),
        ({DENSITY: "1.000"}, "over", NO_CAUSE),
        ({PERCENT: "0.0796"}, "under", "a slip by a power of ten"),
        ({LIMIT: "10.0"}, "under", "a slip by a power of ten"),
        ({LIMIT: "0.60"}, "over", NO_CAUSE),
        ({"mhz": "824-849", LIMIT: "0.566"}, "under", NO_CAUSE),
        ({"eirp": "25.9"}, "under", NO_CAUSE),
        ({"eirp": "25"}, "under", NO_CAUSE),
        ({DISTANCE: "5.5"}, "under", NO_CAUSE),
        ({DISTANCE: "20.00", "dbm": "32.000"}, "under", NO_CAUSE),
        ({MAX_GAIN: "16.90"}, "over", NO_CAUSE),
        ({MAX_GAIN: "18"}, "under", NO_CAUSE),
        ({"dbm": None, "dbi": None, "eirp": "26.0", DENSITY: "0.0804"}, "over", NO_CAUSE),
        ({"dbm": "20.0", "dbi": None, "eirp": "26.000", DENSITY: "0.0798"}, "over", NO_CAUSE),
    ],
    ids=str,
)
def test_a_difference_is_reported_with_its_side_and_likely_cause(cells, side, cause):
    (message,) = messages(cells)
    assert f"Exposure was {side}stated." in message
    assert f"Likely cause: {cause}" in message if cause else "Likely cause" not in message


def test_the_finding_names_the_cell_and_gives_the_right_figure_in_the_tables_unit():
    heading = "Power density (W/m²)"
    (finding,) = found(table({heading: "0.796"}, {heading: "0.700"}, **INPUTS), "printed-differs")
    assert (finding.row, finding.origin.cell) == (1, "G3")
    assert "gives 0.700 W/m² as the power density, but its inputs give 0.7958 W/m²." in finding.message


@pytest.mark.parametrize(
    "cells", [{EIRP: "100.0", DENSITY: "0.01989"}, {LIMIT: "5.0", RATIO: "0.01592"}, {DENSITY: "0.05", RATIO: "0.05"}]
)
def test_a_wrong_figure_does_not_excuse_those_that_follow_from_it(cells):
    assert len(messages(cells)) == 2


def test_a_figure_may_belong_to_any_of_the_methods():
    rows = [{"mhz": 2402, LIMIT: printed} for printed in ("1.000", "0.535", "0.700")]
    (message,) = messages(*rows, methods=["fcc-mpe", "ised-mpe", "eu-mpe"])
    assert "gives 0.700" in message


def test_figures_are_not_held_against_a_gain_that_the_product_chose():
    rows = {DENSITY: "0.07958"}, {"radio": "B", "dbi": None, DENSITY: "0.07958"}
    assert messages(*rows, total="0.1592", max_gain_table=True) == []


@pytest.mark.parametrize(
    ("method", "cells", "outcome"),
    [
        *(("fcc-exemption", {"Threshold (mW)": printed}, None) for printed in ("3060", "768", "1")),
        ("fcc-exemption", {"Threshold (mW)": "3600"}, "give 3060 mW. Exposure was understated"),
        ("fcc-exemption", {DENSITY: "5"}, None),
        *(("fcc-sar-exclusion", {"Result": printed}, None) for printed in ("0.750", "0.8", "0.800", "3.0", "30")),
        ("fcc-sar-exclusion", {"Result": "0.075"}, "give 0.75. Exposure was understated. Likely cause: a slip"),
        ("fcc-sar-exclusion", {"Result": "1.096", "mw": "7.490", "mhz": 2450}, None),  # from the power as rounded
        ("fcc-sar-exclusion", {"Result": "1.0", "mw": "0.300"}, "give 0.03. Exposure was overstated"),
        ("fcc-sar-exclusion", {"Result": "0.7550", "mw": "7.5"}, None),
        ("fcc-sar-exclusion", {"Result": "0.7450", "mw": "7.5"}, None),
        ("fcc-sar-exclusion", {"Result": "0.7600", "mw": "7.5"}, "overstated"),
        ("fcc-sar-exclusion", {"Result": "0.7400", "mw": "7.5"}, "understated"),
        ("fcc-sar-exclusion", {"Result": "1.011", "mw": None, "eirp": "10.0"}, None),
        ("fcc-sar-exclusion", {"Result": "0.680", "mhz": None, "band": "LTE 5"}, None),  # 0.681 at 824 MHz
        ("fcc-sar-exclusion", {"Result": "0.680", "mhz": "824-849"}, "understated"),
        ("fcc-sar-exclusion", {"Result": "0.670", "mhz": None, "band": "LTE 5"}, "understated"),
        ("fcc-sar-exclusion", {"Result": "9", "cm": 6}, None),
        ("fcc-sar-exclusion", {RATIO: "0.250"}, None),
        ("fcc-sar-exclusion", {RATIO: "0.200"}, "give 0.25. Exposure was understated"),
        ("fcc-sar-exclusion", {"Limit": "3.0"}, None),
        ("fcc-sar-exclusion", {"Limit": "7.5"}, "give 3. Exposure was understated"),
        ("fcc-sar-exclusion", {"Limit": "0.60"}, "give 0.75. Exposure was understated"),
        ("fcc-sar-exclusion", {"Result": "7.5"}, "give 0.75. Exposure was overstated"),
        ("fcc-sar-exclusion", {"Threshold (mW)": "30.0"}, None),
        ("fcc-sar-exclusion", {"Threshold (mW)": "33.05", "mhz": None, "band": "LTE 5"}, None),
        ("fcc-sar-exclusion", {"Threshold (mW)": "75.0"}, "give 30 mW. Exposure was understated"),
        ("fcc-sar-exclusion", {"Threshold (mW)": "3.0"}, "give 30 mW. Exposure was overstated"),
        ("fcc-sar-exclusion", {DENSITY: "5", "Power density": "5", EIRP: "7.50"}, None),
    ],
    ids=str,
)
def test_thresholds_and_exclusion_values(method, cells, outcome):
    portable = {"mhz": 1000, "dbm": None, "mw": "7.500", "dbi": None, "cm": 1} if "sar" in method else {}
    assert [outcome and outcome in each for each in messages(portable | cells, methods=[method])] == [True] * bool(
        outcome
    )


@pytest.mark.parametrize(
    ("heading", "terms", "total", "outcome"),
    [
        (RATIO, ("0.0796", "0.0080", "0.1326"), "0.2122", None),  # the worst row of each radio
        (RATIO, ("0.0796", "0.0080", "0.1326"), "0.2202", None),  # every row
        (RATIO, ("0.0796", "0.0080", "0.1326"), "21.22", None),
        (RATIO, ("0.08", "0.01", "0.13"), "0.2100", None),  # a sum of rounded terms
        (RATIO, ("0.08", "0.01", "0.13"), "0.20200", None),
        (RATIO, ("0.08", "0.01", "0.13"), "0.2000", "give 0.2122. Exposure was understated"),
        (RATIO, ("0.0796", "0.0080", "0.1326"), "0.1406", "give 0.2122. Exposure was understated"),
        (RATIO, ("0.0796", "0.0080", "0.1326"), "0.2150", "give 0.2122. Exposure was overstated"),
        (PERCENT, ("8", "1", "13"), "20.2000", None),
        (PERCENT, ("8", "1", "13"), "20.00", "give 21.22. Exposure was understated"),
        (PERCENT, ("7.96", "0.80", "13.26"), "0.2122", "give 21.22. Exposure was understated"),
        (DENSITY, ("0.0796", "0.0080", "0.0796"), "0.1592", None),
        (DENSITY, ("0.0796", "0.0080", "0.0796"), "1.592", "give 0.1592. Exposure was overstated"),
        ("Power density", ("0.796", "0.080", "0.796"), "1.592", None),
        ("Power density (W/m²)", ("0.796", "0.080", "0.796"), "1.400", "give 1.592. Exposure was understated"),
    ],
)
def test_totals(heading, terms, total, outcome):
    rows = [
        row | {heading: term}
        for row, term in zip(({}, {"dbm": "10.000"}, {"radio": "B", "mhz": 900}), terms, strict=True)
    ]
    assert [outcome and outcome in each for each in messages(*rows, total=total)] == [True] * bool(outcome)


@pytest.mark.parametrize(
    ("settings", "flagged"), [({}, 1), ({"simultaneous": [["A", "B"]]}, 0), ({"methods": ["fcc-exemption"]}, 0)]
)
def test_a_total_may_be_that_of_one_group(settings, flagged):
    rows = [{"radio": radio, RATIO: "0.0796"} for radio in "ABCDE"]
    assert len(messages(*rows, total="0.1592", **settings)) == flagged


def test_a_cause_is_named_only_if_it_explains_the_other_wrong_rows_too():
    left_out = {DENSITY: "0.01989"}
    assert ["left out" in each for each in messages(left_out, left_out)] == [True, True]
    assert ["Likely cause" in each for each in messages(left_out, {DENSITY: "0.05"})] == [False, False]


def test_swapped_headings_are_named():
    wrong = messages({FIELD: "61", "Field strength limit (V/m)": "17.32"}, methods=["eu-mpe"])
    assert ["swapped" in each for each in wrong] == [True, True]


@pytest.mark.parametrize(("mhz", "printed", "flagged"), [(2450, "61", 0), (900, "41.25", 0), (900, "61", 1)])
def test_a_limit_in_volts_per_metre(mhz, printed, flagged):
    assert len(messages({"mhz": mhz, "Limit (V/m)": printed}, methods=["eu-mpe"])) == flagged


@pytest.mark.parametrize("heading", ["Near-field power density (mW/cm²)", "Estimated SAR (W/kg)", "Threshold (mW)"])
def test_what_cannot_be_compared_is_said_to_be_unchecked(heading):
    text = table({heading: "0.36"}, {heading: "0.5"}, **INPUTS)
    assert ["and 1 more, was not checked" in each.message for each in found(text, "unchecked")] == [True]
    assert found(text, "printed-differs") == []


@pytest.mark.parametrize(("total", "flagged"), [("0.2122", 0), ("0.1592", 0), ("0.1900", 1)])
def test_a_sum_in_a_sentence_may_be_of_any_radios(total, flagged):
    rows = {"radio": "A"}, {"radio": "B", "mhz": 900}, {"radio": "C"}
    assert (
        len(found(f"{table(*rows, **INPUTS)}\nSum: 0.0796/1 + 0.0796/0.6 = {total} < 1", "printed-differs")) == flagged
    )


def test_a_time_averaged_power_that_is_really_the_erp():
    (message,) = messages({"dbi": -1, "Time-averaged power (mW)": "48.4"})
    assert "that is the ERP" in message
