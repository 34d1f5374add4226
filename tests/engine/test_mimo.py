"""Several chains: total power and directional gain, each counted once."""

import random

import pytest
from pytest import approx

from tests.engine.tables import TWO_GAINS, antennas, assessed, db, found, row_of, table

UNEQUAL = db((10 ** (2 / 20) + 10 ** (8 / 20)) ** 2 / 2)


@pytest.mark.parametrize(
    ("cells", "settings", "dbi", "combining"),
    [
        ({"chains": 1}, {}, 3, None),
        ({"chains": 2}, {}, 3 + db(2), "correlated"),
        ({"chains": 4}, {"mimo": "uncorrelated"}, 3, "uncorrelated"),
        ({"chains": 4}, {"mimo": "cdd"}, 3, "cdd"),
        ({"chains": 5}, {"mimo": "cdd"}, 3 + db(5), "correlated"),
        ({"chains": 4}, {"mimo": "streams"}, 3 + db(4), "streams"),
        ({"chains": 4}, {"mimo": "streams", "spatial_streams": 2}, 3 + db(2), "streams"),
        ({"chains": 4, "streams": 1}, {"mimo": "streams", "spatial_streams": 2}, 3 + db(4), "streams"),
        ({"chains": 2}, {"mimo": "streams", "spatial_streams": 4}, 3, "streams"),
        ({"chains": 4, "streams": 4}, {}, 3 + db(4), "correlated"),
        ({"chains": 4, "combining": "correlated"}, {"mimo": "cdd"}, 3 + db(4), "correlated"),
        ({"chains": 4, "array": 2.5}, {}, 5.5, None),
        ({"chains": 1, "array": 2.5}, {}, 5.5, None),
    ],
)
def test_directional_gain(cells, settings, dbi, combining):
    source = row_of(table(cells, dbm=10, dbi=3), **settings).source
    total = 10 + db(cells["chains"])
    assert (source.power_dbm, source.gain_dbi, source.eirp_dbm) == approx((total, dbi, total + dbi))
    assert (source.gain.combining, source.combines) == (combining, cells != {"chains": 1})


@pytest.mark.parametrize(
    ("names", "chains", "dbi"),
    [
        (("ANT 1", "ANT 2"), 2, UNEQUAL),
        (("Chain A", "Chain B"), 2, UNEQUAL),
        (("WLAN antenna 1", "WLAN antenna 2"), 2, UNEQUAL),
        (("ANT 1", "ANT 2"), 3, 8 + db(3)),
        (("Dipole", "Patch"), 2, 8 + db(2)),
        (("ANT 1", "Patch"), 2, 8 + db(2)),
        (("DP-5", "DP-8"), 2, 8 + db(2)),
    ],
)
def test_listed_antennas_are_one_for_each_chain_only_if_they_are_numbered_so(names, chains, dbi):
    listed = antennas((names[0], 2450, 2), (names[1], 2450, 8))
    assert row_of(table(dbm=10, chains=chains) + listed).source.gain_dbi == approx(dbi)


@pytest.mark.parametrize(
    ("cells", "dbi"),
    [
        ({"directional": 5}, 5),
        ({"directional": 5, "dbi": 3}, 5),
        ({"directional": 2.9501, "dbi": 3}, 2.9501),
        ({"directional": 2.9499, "dbi": 3}, 3),
        ({"directional": 3, **TWO_GAINS}, db((10**0.2 + 10**0.8) / 2)),
        ({"directional": 6, "dbi": 3, "combining": "correlated"}, 6),
        ({"directional": 3, "dbi": 3, "combining": "correlated"}, 3 + db(2)),
        ({"directional": 6, "combining": "correlated", **TWO_GAINS}, UNEQUAL),
        ({"directional": 5, "dbi": 3, "array": 2}, 5),
        ({"directional": 4, "dbi": 3, "array": 2}, 5),
    ],
)
def test_a_stated_directional_gain_is_used_as_it_is_unless_its_row_gives_more(cells, dbi):
    text = table(cells, dbm=10, chains=2)
    assert row_of(text).source.eirp_dbm == approx(10 + db(2) + dbi)
    assert len(found(text, "inputs-disagree")) == (dbi != cells["directional"])


@pytest.mark.parametrize(
    "powers",
    [
        {"Total power (dBm)": 13.01, "chains": 2},
        {"Chain 2 power (dBm)": 10, "Chain 1 power (dBm)": 10},
        {"Chain 2 power (dBm)": 10, "Chain 1 power (dBm)": 10, "Total power (dBm)": 13.01},
    ],
)
def test_a_total_power_is_not_counted_twice(powers):
    source = row_of(table(powers | TWO_GAINS)).source
    assert (source.power_dbm, source.gain_dbi) == approx((13.01, UNEQUAL), abs=1e-3)
    assert source.gain.element_dbi == (2, 8)


@pytest.mark.parametrize(("chains", "streams"), [(1, 1), (2, 2), (4, 3)])
def test_there_are_no_more_streams_than_chains(chains, streams):
    assert row_of(table(dbm=10, dbi=3, chains=chains), spatial_streams=3).source.gain.streams == streams


def unequal(first, second, **cells):
    return table({"Ant 1 power (dBm)": first, "Ant 2 power (dBm)": second, **cells})


def mw(dbm):
    return 10 ** (dbm / 10)


@pytest.mark.parametrize(
    ("powers", "mimo", "eirp_mw", "weighted"),
    [
        ((14, 20), "uncorrelated", mw(14 + 2) + mw(20 + 8), True),
        ((14, 20), "correlated", (mw(14 + 2) ** 0.5 + mw(20 + 8) ** 0.5) ** 2, True),
        ((20, 14), "uncorrelated", (mw(20) + mw(14)) * (mw(2) + mw(8)) / 2, False),
        ((20, 14), "correlated", (mw(20) + mw(14)) * mw(UNEQUAL), False),
        ((14, 20), "cdd", (mw(20) + mw(14)) * mw(8), False),
    ],
)
def test_unequal_chains_radiate_the_higher_of_the_kdb_figure_and_their_own_sum(powers, mimo, eirp_mw, weighted):
    source = row_of(unequal(*powers, **TWO_GAINS), mimo=mimo).source
    assert (source.eirp_mw, source.gain.weighted) == (approx(eirp_mw), weighted)


def test_a_declared_total_above_the_chains_is_shared_as_they_are():
    source = row_of(unequal(14, 20, **TWO_GAINS, **{"Total power (dBm)": 23}), mimo="uncorrelated").source
    assert source.eirp_mw == approx((mw(14 + 2) + mw(20 + 8)) * mw(23) / (mw(14) + mw(20)))


def test_where_the_pairing_is_not_known_the_strongest_chain_has_the_best_antenna():
    text = table({"Chain A power (dBm)": 20, "Chain B power (dBm)": 14}) + antennas(
        ("ANT 1", 2450, 2), ("ANT 2", 2450, 8)
    )
    assert row_of(text, mimo="uncorrelated").source.eirp_mw == approx(mw(20 + 8) + mw(14 + 2))


def test_a_directional_gain_that_the_lab_took_from_the_kdb_does_not_hide_unequal_chains():
    text = unequal(14, 20, **TWO_GAINS, directional=round(UNEQUAL, 2))
    assert row_of(text).source.eirp_mw == approx((mw(14 + 2) ** 0.5 + mw(20 + 8) ** 0.5) ** 2)


@pytest.mark.parametrize("mimo", ["correlated", "uncorrelated", "cdd", "streams"])
def test_no_chain_gives_more_alone_than_all_do(mimo):
    rng = random.Random(mimo)
    chains = [[(round(rng.uniform(0, 30), 1), round(rng.uniform(-3, 12), 1)) for _ in range(3)] for _ in range(30)]
    rows = [
        {
            f"Ant {n} {what}": each[at]
            for n, each in enumerate(own, 1)
            for at, what in enumerate(("power (dBm)", "gain (dBi)"))
        }
        for own in chains
    ]
    for own, row in zip(chains, assessed(table(*rows), mimo=mimo, spatial_streams=3).rows, strict=True):
        assert row.source.eirp_mw >= sum(mw(dbm + dbi) for dbm, dbi in own) * (1 - 1e-9)
