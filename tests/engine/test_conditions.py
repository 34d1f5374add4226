"""A rule applies only inside its own conditions. Each is tried just inside and just outside."""

import pytest
from pytest import approx

from tests.engine.tables import SPHERE, assessed, found, row_of, table
from tests.support import evaluation_of

REQUIRED = "evaluation-required"
IMPLANT, FIXED = {"device": {"implant": True}}, {"device": {"fixed": True}}
WORKERS = {"exposure": "occupational"}
BY_FIELD = {"mw": None, "dbi": None, "Field strength at 3 m (dBµV/m)": 60}


@pytest.mark.parametrize(
    ("method", "inside", "outside", "words"),
    [
        ("fcc-sar-exclusion", {"cm": 19.9}, {"cm": 20}, "portable devices"),
        ("fcc-mpe", {"cm": 20}, {"cm": 19.9}, "calls for SAR"),
        ("fcc-mpe", {"mhz": 6001, "cm": 5}, {"mhz": 6000, "cm": 5}, "calls for SAR"),
        ("fcc-mpe", {"mhz": 6500, "cm": 5}, {"mhz": 6500, "cm": 4.9}, "under 5 cm"),
        ("ised-mpe", {"mhz": 6500, "cm": 20}, {"mhz": 6500, "cm": 19.9}, "under 20 cm"),
        ("eu-mpe", {"cm": 20}, {"cm": 19.9}, "under 20 cm"),
        ("icnirp-2020", {"cm": 20}, {"cm": 19.9}, "under 20 cm"),
        ("ised-exemption", {"cm": 20}, {"cm": 19.9}, "under 20 cm"),
        ("ised-sar-exemption", {"cm": 20}, {"cm": 20.1}, "beyond 20 cm"),
        ("ised-sar-exemption", {"mhz": 10}, {"mhz": 9.9}, "nerve stimulation"),
        ("ised-sar-exemption", {"mhz": 6000}, {"mhz": "5925-6425"}, "ends at 6 GHz"),
        ("ised-sar-exemption", {"mhz": 30_000}, {"mhz": 30_001}, "ends at 6 GHz"),
        ("eu-low-power", {"mhz": 10}, {"mhz": 9.9}, "10 MHz to 300 GHz"),
        ("eu-low-power", {"mhz": 300_000}, {"mhz": "299000-300001"}, "10 MHz to 300 GHz"),
        *(
            (method, case, BY_FIELD | {"mhz": 30}, "power in the coil")
            for method in ("fcc-exemption", "fcc-sar-exclusion", "ised-sar-exemption", "eu-low-power")
            for case in (BY_FIELD | {"mhz": 30.1}, {"mhz": 30})
        ),
    ],
)
def test_frequency_distance_and_what_is_known_of_the_power(method, inside, outside, words):
    within, beyond = (row_of(table(cells, mw=0.5, dbi=0, cm=1), method) for cells in (inside, outside))
    assert (within.verdict, beyond.verdict) == ("pass", REQUIRED)
    assert words in beyond.reason


@pytest.mark.parametrize(
    ("method", "cm", "settings"),
    [
        ("fcc-sar-exclusion", 1, FIXED),
        ("eu-mpe", 20, WORKERS),
        *(
            (method, 1, IMPLANT)
            for method in ("fcc-exemption", "fcc-sar-exclusion", "ised-sar-exemption", "eu-low-power")
        ),
        *((method, 50, IMPLANT) for method in ("fcc-exemption", "fcc-mpe", "ised-mpe", "ised-exemption", "eu-mpe")),
    ],
)
def test_class_and_kind_of_device(method, cm, settings):
    text = table(mw=1.1, dbi=0, cm=cm)
    assert (row_of(text, method).verdict, row_of(text, method, **settings).verdict) == ("pass", REQUIRED)


@pytest.mark.parametrize("method", ["fcc-exemption", "ised-sar-exemption"])
@pytest.mark.parametrize(("mw", "verdict"), [(0.4, "pass"), (1, None)])
def test_an_implant_is_exempt_up_to_1_mw(method, mw, verdict):
    assessment = assessed(table({}, {"radio": "B"}, mhz=403, mw=mw, dbi=-20, cm=1), method, **IMPLANT)
    assert [row.verdict for row in assessment.rows] == ["pass", "pass"]
    # The FCC's sum of fractions is not open to implants, so two of 1 mW would need to be 2 cm apart.
    assert assessment.verdict == (verdict or (REQUIRED if method == "fcc-exemption" else "pass"))


@pytest.mark.parametrize(
    ("cells", "device", "limit"),
    [
        ({"mhz": 5149}, {}, 5),
        ({"mhz": "5100-5150"}, {}, 1),
        ({"mhz": 5895}, {}, 1),
        ({"mhz": 5900}, {}, 5),
        ({"mhz": 7125}, {}, 1),
        ({"mhz": 7126}, {}, 5),
        ({"mhz": 1925, "mode": "DECT"}, {"licensed": True}, 1),
        ({"mhz": 1925, "mode": "LTE"}, {}, 5),
        ({"mhz": 6200}, {"licensed": True}, 5),
        ({"mhz": 6200, "mode": "802.11ax"}, {"licensed": True}, 1),
    ],
)
def test_u_nii_and_unlicensed_pcs_take_the_general_limit(cells, device, limit):
    evaluation = evaluation_of(table(cells, mw=2 * SPHERE, dbi=0), device=device, **WORKERS)
    (row,) = evaluation.assessments[0].rows
    assert (row.ratio, evaluation.verdict) == (approx(2 / limit), "fail" if limit == 1 else "pass")
    assert any("2.1091(d)(1)" in sentence for sentence in evaluation.assumptions) == (limit == 1)


def existing(value, limit, radio="A"):
    return [{"radio": radio, "value": value, "limit": limit}]


@pytest.mark.parametrize("method", ["fcc-exemption", "ised-sar-exemption", "eu-low-power"])
@pytest.mark.parametrize(
    ("cells", "value", "limit", "verdict"),
    [
        ({"mhz": 6000}, "0.8 W/kg", "1.6 W/kg", "pass"),
        ({"mhz": 6001}, "0.8 W/kg", "1.6 W/kg", REQUIRED),
        ({"mhz": 6001}, "0.5 mW/cm²", "1 mW/cm²", "pass"),
        ({"mhz": 6000}, "0.5 mW/cm²", "1 mW/cm²", REQUIRED),
    ],
)
def test_an_existing_evaluation_stands_only_for_sources_of_its_kind(method, cells, value, limit, verdict):
    assert row_of(table(cells, dbm=24, dbi=0, cm=0.5), method, evaluated=existing(value, limit)).verdict == verdict


@pytest.mark.parametrize(
    ("value", "limit", "general", "own"),
    [("4 W/kg", "8 W/kg", 2.5, 0.5), ("1 W/kg", "1.6 W/kg", 0.625, 0.625), ("25 W/m²", "50 W/m²", 2.5, 0.5)],
)
def test_an_exemption_takes_the_general_limit_for_an_existing_evaluation(value, limit, general, own):
    text, settings = table(mw=0.1, dbi=0), {"evaluated": existing(value, limit, "B"), **WORKERS}
    exemption, mpe = assessed(text, "fcc-exemption", **settings), assessed(text, **settings)
    assert [each.groups[0].terms[1].ratio for each in (exemption, mpe)] == approx([general, own])
    assert (exemption.verdict, mpe.verdict) == ("pass" if general < 1 else REQUIRED, "pass")


def test_an_occupational_limit_clears_nothing_for_the_general_population():
    assert assessed(table(mw=0.1, dbi=0), evaluated=existing("4 W/kg", "8 W/kg", "B")).verdict == "fail"


@pytest.mark.parametrize(
    ("cells", "settings", "words"),
    [
        ({"mhz": 6500, "cm": 5}, {}, "averaged over 4 cm²"),
        ({"mhz": 6500, "cm": 20}, {}, None),
        ({"mhz": 238, "cm": 20}, {}, "reactive near field"),  # λ/2π is 20.05 cm
        ({"mhz": 239, "cm": 20}, {}, None),
        ({"mhz": 6000, "cm": 1199}, {"diameter": "1 m"}, "far field begins at 12 m"),
        ({"mhz": 6000, "cm": 1200}, {"diameter": "1 m"}, None),
    ],
)
def test_a_doubt_about_the_far_field_is_a_warning_and_is_printed(cells, settings, words):
    text = table(cells, mw=1, dbi=0)
    sentences = [each for each in evaluation_of(text, methods=["fcc-mpe"], **settings).assumptions if "For A" in each]
    assert [words in each for each in sentences] == [True] * bool(words)
    assert len(found(text, "near-field", methods=["fcc-mpe"], **settings)) == bool(words)
