"""Findings about rows and projects, and their acceptance."""

import pytest

from tests.engine.tables import existing, found, table
from tests.support import evaluation_of, problems_of

PLAIN = table(dbm=10, dbi=0, cm=20)


@pytest.mark.parametrize(
    ("key", "usual", "unusual", "words"),
    [
        ("dbm", 60, 60.1, "a power of 60.1 dBm"),
        ("dbm", -80, -80.1, "a power of -80.1 dBm"),
        ("eirp", 110, 110.1, "a radiated power of 110.1 dBm"),
        ("eirp", -80, -80.1, "a radiated power of -80.1 dBm"),
        ("dbi", 50, 50.1, "a gain of 50.1 dBi"),
        ("dbi", -30, -30.1, "a gain of -30.1 dBi"),
        ("cm", 10_000, 10_001, "a distance of 10001 cm"),
        ("loss", 15, 15.1, "a cable loss of 15.1 dB"),
        ("tolerance", "+6/-9", "+6.1/-1", "a tolerance of 6.1 dB"),
        ("tolerance", 0, 7, "a tolerance of 7 dB"),
    ],
)
def test_implausible_magnitudes(key, usual, unusual, words):
    (finding,) = found(table({key: usual}, {key: unusual}, dbm=10, dbi=0, cm=20), "implausible")
    assert (finding.row, words in finding.message) == (1, True)


def test_contact_with_the_body_is_plausible():
    assert found(table(dbm=0, cm=0), "implausible", methods=["fcc-exemption"]) == []


@pytest.mark.parametrize(
    ("mhz", "methods", "warned"),
    [
        ("238-300", ["fcc-mpe"], 1),
        (239, ["fcc-mpe"], 0),
        (100, ["eu-mpe", "fcc-exemption"], 1),
        (100, ["fcc-exemption"], 0),
    ],
)
def test_a_far_field_estimate_inside_the_radian_length_is_flagged(mhz, methods, warned):
    assert len(found(table(mhz=mhz, dbm=10, dbi=0), "near-field", methods=methods)) == warned


@pytest.mark.parametrize(
    ("second", "rows"),
    [
        ({}, []),
        ({"dbm": 11}, [1]),
        ({"dbi": 1}, [1]),
        *(({"dbm": 11, key: other}, []) for key, other in {"mode": "y", "mhz": 2412, "duty": 50, "chains": 2}.items()),
    ],
)
def test_rows_that_repeat_each_other_must_agree(second, rows):
    assert [each.row for each in found(table({}, second, mode="x", dbm=10, dbi=0), "duplicate-rows")] == rows


def test_rows_without_a_name_are_no_duplicates():
    assert found(table({"dbm": 10}, {"dbm": 11}, dbi=0), "duplicate-rows") == []


@pytest.mark.parametrize(
    ("fcc_id", "malformed"),
    [
        *((each, 0) for each in ("2ABCD-AP100", "ABCX", "A2Z-1234567890123", "")),
        *((each, 1) for each in ("2AB0D-AP100", "A1B-X", "2abcd-ap100", "2ABCD", "ABC-12345678901234", "ABC AP")),
    ],
)
def test_the_form_of_an_fcc_id(fcc_id, malformed):
    assert len(found(PLAIN, "malformed-fcc-id", device={"fcc_id": fcc_id})) == malformed


@pytest.mark.parametrize(
    ("method", "device", "missing", "severity"),
    [
        ("fcc-mpe", {}, ["FCC ID"], "note"),
        ("fcc-exemption", {"name": "x"}, ["FCC ID"], "warning"),
        ("fcc-mpe", {"fcc_id": "ABCX"}, [], ""),
        ("ised-mpe", {"name": "x"}, ["IC number", "HVIN"], "warning"),
        ("eu-mpe", {"name": "x"}, [], ""),
    ],
)
def test_each_market_needs_its_identifiers(method, device, missing, severity):
    findings = found(PLAIN, "missing-detail", methods=[method], device=device)
    assert [(each.message.split(".")[0], each.severity) for each in findings] == [
        (f"A filing needs the {name}", severity) for name in missing
    ]


@pytest.mark.parametrize(
    ("method", "option", "words"),
    [
        ("eu-low-power", "extremity", "one report only"),
        ("fcc-exemption", "extremity", "extremity factor"),
        ("fcc-sar-exclusion", "estimated_sar", "estimated SAR"),
        ("fcc-sar-exclusion", "low_frequency_factor", "frequency factor"),
        ("fcc-sar-exclusion", "extremity", None),
        ("fcc-exemption", "estimated_sar", None),
        ("fcc-mpe", "low_frequency_factor", None),
    ],
)
def test_an_unconfirmed_rule_is_noted_where_it_is_used(method, option, words):
    findings = found(PLAIN, "unconfirmed-rule", methods=[method], **{option: True})
    assert [words and words in each.message for each in findings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("mimo", "gains", "words"),
    [
        ("correlated", "2,5", []),
        ("uncorrelated", "2,5", []),
        ("streams", "3,3", []),
        ("streams", "2,5", ["unequal"]),
        ("cdd", "3,3", ["CDD"]),
        ("cdd", "2,5", ["CDD", "unequal"]),
    ],
)
def test_an_unconfirmed_directional_gain_is_noted(mimo, gains, words):
    table = f"Mode,Frequency (MHz),Power (dBm),Chains,Ant 1 gain (dBi),Ant 2 gain (dBi)\nA,2437,15,2,{gains}\n"
    findings = found(table, "unconfirmed-rule", mimo=mimo)
    assert all(word in each.message for word, each in zip(words, findings, strict=True))


@pytest.mark.parametrize(
    ("methods", "evaluated", "warned"),
    [
        (["fcc-mpe", "ised-mpe"], {"B": 0.1}, 1),
        (["fcc-mpe", "fcc-exemption"], {"B": 0.1}, 0),
        (["fcc-mpe", "eu-mpe"], {}, 0),
    ],
)
def test_one_existing_evaluation_for_several_markets_is_flagged(methods, evaluated, warned):
    assert len(found(PLAIN, "reading-assumed", methods=methods, evaluated=existing(**evaluated))) == warned


@pytest.mark.parametrize(
    ("cm", "method", "warned"), [(None, "fcc-sar-exclusion", 1), (20, "fcc-sar-exclusion", 0), (None, "fcc-mpe", 0)]
)
def test_sar_exclusion_at_an_assumed_distance_is_flagged(cm, method, warned):
    assert len(found(table(dbm=10, dbi=0, cm=cm), "reading-assumed", methods=[method])) == warned


TWO_ODD_GAINS = table({"dbi": -40}, {"dbi": -50}, dbm=10)  # in D2 and D3


@pytest.mark.parametrize(
    ("scope", "accepted"),
    [({}, [0, 1]), ({"cell": "d3"}, [1]), ({"cell": "D9"}, []), ({"sheet": "Other"}, []), ({"code": "near-field"}, [])],
)
def test_a_project_accepts_findings_with_a_reason(scope, accepted):
    evaluation = evaluation_of(TWO_ODD_GAINS, accept=[{"code": "implausible", "reason": "A loop", **scope}])
    assert [each.row for each in evaluation.findings if each.accepted == "A loop"] == accepted
    assert [each.row for each in evaluation.warnings] == [row for row in (0, 1) if row not in accepted]
    assert sum(each.code == "unused-acceptance" for each in evaluation.findings) == (not accepted)


def test_a_finding_without_an_origin_can_be_accepted():
    accept = [{"code": "missing-detail", "reason": "Not yet issued"}]
    assert evaluation_of(PLAIN, device={"name": "x"}, accept=accept).warnings == ()


def test_accepting_an_unknown_code_is_an_error():
    (problem,) = problems_of(PLAIN, accept=[{"code": "implausibel", "reason": "x"}])
    assert problem.fix == 'Did you mean "implausible"?'


def test_warnings_come_first_and_those_of_the_project_before_those_of_rows():
    text = table({"dbi": -40}, {"dbi": 0, "eirp": 20}, dbm=10)
    findings = evaluation_of(text, methods=["ised-mpe", "eu-low-power"], extremity=True, device={"hvin": "1"}).findings
    assert [(each.severity, each.row) for each in findings] == [
        *(("warning", row) for row in (None, None, 0, 1, 1)),
        ("note", None),
    ]
