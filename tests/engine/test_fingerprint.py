import re

from tests.engine.tables import existing, table
from tests.support import evaluation_of

CELLS = {"mode": "x", "dbm": 10, "dbi": 3, "loss": 1, "duty": 50, "cm": 30}


def fingerprint(*rows, **settings):
    return evaluation_of(table(*rows, **CELLS), **settings).fingerprint


def test_every_input_of_a_result_changes_the_fingerprint():
    cells = [{}, {"mode": "y"}, {"radio": "C"}, {"mhz": "2450-2451"}, {"dbm": 10.0001}, {"dbi": 3.01}, {"duty": 51}]
    cells += [{"cm": 30.01}, {"loss": 2, "dbi": 4}, {"eirp": 20}]
    options = ("ground_reflection", "extremity", "estimated_sar", "low_frequency_factor", "max_gain_table")
    settings = [{option: True} for option in options]
    settings += [{"methods": ["eu-mpe"]}, {"exposure": "occupational"}, {"simultaneous": []}]
    settings += [{"antenna_spacing": "2 cm"}, {"evaluated": existing(C=0.1)}, {"evaluated": existing(C=0.2)}]
    prints = [fingerprint(each, {"radio": "B"}) for each in cells]
    prints += [fingerprint({}, {"radio": "B"}, **each) for each in settings]
    assert len(set(prints)) == len(prints)
    assert all(re.fullmatch("[0-9a-f]{12}", each) for each in prints)


def test_order_and_descriptions_do_not():
    one = fingerprint({}, {"radio": "B"}, methods=["fcc-mpe", "eu-mpe"], evaluated=existing(C=0.1, D=0.2))
    other = {"methods": ["eu-mpe", "fcc-mpe"], "evaluated": existing(D=0.2, C=0.1), "device": {"name": "x"}}
    assert fingerprint({"radio": "B"}, {}, **other) == one


def test_units_do_not():
    headings = "Mode,Frequency,Power,Cable loss (dB),Gain,Duty cycle,Distance\n"
    one = evaluation_of(headings + "x,915 MHz,20 dBm,0,2.15 dBi,25 %,30.48 cm", antenna_spacing="7.62 cm")
    other = evaluation_of(headings + "x,0.915 GHz,0.1 W,0,0 dBd,1/4,1 ft", antenna_spacing="3 inch")
    assert one.fingerprint == other.fingerprint


def test_a_residue_below_zero_is_zero():
    cells = {"dbm": 0.3, "loss": 0.1, "dbi": -0.2}  # -3e-17 dBm
    assert fingerprint(cells) == fingerprint(cells | {"dbi": -0.1999999999})


def test_figures_count_to_six_decimals():
    assert fingerprint({"dbi": 3.0000004}) == fingerprint({}) != fingerprint({"dbi": 3.000001})
