"""Each default is stated when it was used, and only then."""

from dataclasses import replace

import pytest

from mpe_report.engine.evaluate import evaluate
from tests.engine.tables import antennas, existing, table
from tests.support import evaluation_of

DECLARED = {"mode": "x", "dbm": 10, "dbi": 0, "cm": 20, "duty": 100}
EXEMPTION, EXCLUSION = {"methods": ["fcc-exemption"]}, {"methods": ["fcc-sar-exclusion"]}
LISTED = antennas(("Whip", 2450, 2))


def declared(*rows, **cells):
    """The row under test after one that declares everything."""
    return table({}, *rows, **DECLARED) if rows else table(**DECLARED | cells)


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (declared(), {}, []),
        (declared(), {"exposure": None}, ["general population applies"]),
        (declared({"cm": None}), {}, ["20 cm is assumed"]),
        (declared({"duty": None}), {}, ["100 % duty"]),
        (declared(mhz=None, band="LTE 2"), {}, ["named channel or band"]),
        (declared({"cm": 0.49}), EXEMPTION, ["taken as 5 mm"]),
        (declared({"cm": 0.49}), EXCLUSION, ["taken as 5 mm"]),
        (declared({"cm": 0.5}), EXEMPTION, []),
        (declared({"cm": 0.49}), {"methods": ["fcc-mpe"]}, ["reactive near field"]),
        (declared({"dbm": None, "measured": 10}), {}, ["measured power"]),
        (declared({"dbm": None, "dbi": None, "eirp": 10}), EXEMPTION, ["0 dBi antenna"]),
        (declared({"dbm": None, "dbi": None, "eirp": 10}), {}, []),
        (declared({"eirp": 15}), {}, ["declared EIRP is used"]),
        (declared(dbi=None) + LISTED, {}, ["highest peak gain"]),
        (declared(dbi=None) + LISTED, {"gain_policy": "neighbours"}, ["higher of the two"]),
        (declared(dbi=None) + LISTED, {"gain_policy": "interpolate"}, ["interpolated"]),
        (declared() + "\n\n" + declared(dbi=None), {}, ["same radio and band"]),
        (declared(dbi=None), {"max_gain_table": True}, ["highest permitted gain"]),
        (declared({"chains": 2}), {}, ["taken as correlated"]),
        (declared({"chains": 2}), {"mimo": "cdd"}, []),
        (declared({"chains": 2}), {"mimo": "cdd", "max_gain_table": True}, ["their directional gain"]),
        (declared(), {"ground_reflection": True, "methods": ["eu-mpe", "fcc-exemption"]}, ["a factor of 2.56"]),
        (declared(), {"ground_reflection": True, **EXEMPTION}, []),
        (declared(), {"exposure": "occupational", **EXCLUSION}, ["those for the general population"]),
        (
            declared(),
            {"exposure": "occupational", "methods": ["ised-mpe", "ised-exemption"]},
            ["those for the general"],
        ),
        (declared(), {"exposure": "occupational"}, []),
        (declared({"radio": "B"}), {}, ["at the same time"]),
        (declared(), {"evaluated": existing(B=0.1)}, ["at the same time"]),
        (declared({"radio": "B"}), {"simultaneous": [["A", "B"]]}, []),
    ],
    ids=lambda value: value[0] if value and isinstance(value, list) else "",
)
def test_assumptions(text, settings, words):
    given = {key: value for key, value in {"exposure": "general", **settings}.items() if value is not None}
    sentences = evaluation_of(text, **given).assumptions
    assert len(sentences) == len(words), sentences
    assert all(word in sentence for word, sentence in zip(words, sentences, strict=True))


def test_a_radio_in_no_group_is_said_to_send_alone():
    text = "Radio,Frequency (MHz),EIRP (dBm)\nA,2450,10\nB,2450,10\nC,915,10\n"
    assert "same time as C." in " ".join(evaluation_of(text, simultaneous=[["A", "B"]]).assumptions)
    assert "same time as" not in " ".join(evaluation_of(text).assumptions)


def test_a_host_says_which_of_its_modules_bands_it_does_without():
    exhibit = replace(evaluation_of(declared()).exhibit, not_used=("Wi-Fi at 5180–5240 MHz",))
    assert evaluate(exhibit).assumptions[-1].endswith("which its module offers: Wi-Fi at 5180–5240 MHz.")


def test_radios_that_the_files_keep_apart_are_named():
    exhibit = evaluation_of(declared({"radio": "B"}, {"radio": "C"})).exhibit
    inputs = replace(exhibit.inputs, apart=frozenset({frozenset("AC")}))
    *_, apart, others = evaluate(replace(exhibit, inputs=inputs)).assumptions
    assert apart.endswith("never transmit at the same time: A and C.") and others.startswith("All other radios")
