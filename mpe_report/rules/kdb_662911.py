"""KDB 662911 D01 v02r01: the directional gain of antennas that send together."""

import numpy as np

from mpe_report.model.terms import Combining
from mpe_report.units import Quantity, magnitude, quantity

CDD_UP_TO_CHAINS = 4  # beyond, the allowance depends on the channel width and is not confirmed


def applicable(combining: Combining, chains: int) -> Combining:
    return "correlated" if combining == "cdd" and chains > CDD_UP_TO_CHAINS else combining


def directional_gain(gains: Quantity, combining: Combining, streams: int = 1) -> Quantity:
    """From the numeric gain of each chain's antenna. With CDD or streams, unequal gains count as the highest."""
    numeric = magnitude(gains, "isotropic")
    chains = numeric.size
    by_combining = {
        "correlated": np.sqrt(numeric).sum() ** 2 / chains,  # clause 2)d)(i)
        "uncorrelated": numeric.sum() / chains,
        "cdd": numeric.max(),  # no array gain in power
        "streams": numeric.max() * chains / streams,
    }
    return quantity(by_combining[applicable(combining, chains)], "isotropic")


def weighted_gain(powers: Quantity, gains: Quantity, correlated: bool) -> Quantity:
    """ΣPᵢGᵢ, or (Σ√(PᵢGᵢ))² where the fields add, over the total power. The KDB's formulas assume equal powers."""
    mw = magnitude(powers, "mW")
    shares = mw / mw.sum() * magnitude(gains, "isotropic")
    return quantity(np.sqrt(shares).sum() ** 2 if correlated else shares.sum(), "isotropic")
