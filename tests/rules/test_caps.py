"""Caps on the radiated power of cellular equipment."""

import pytest

from mpe_report.rules import fcc_power_caps
from mpe_report.units import quantity


def cap_of(low, high, **kind):
    cap = fcc_power_caps.cap_for(quantity(low, "MHz"), quantity(high, "MHz"), **kind)
    return cap and f"{cap.text}, {cap.citation}"


@pytest.mark.parametrize(
    ("low", "high", "mobile", "fixed"),
    [
        (663, 698, "3 W ERP, 27.50(c)(10)", "3 W ERP, 27.50(c)(10)"),
        (698, 746, "3 W ERP, 27.50(c)(10)", None),
        (776, 788, "3 W ERP, 27.50(b)(10)", None),
        (788, 798, "3 W ERP, 90.542(a)(7)", None),
        (824, 849, "7 W ERP, 22.913(a)", None),
        (1390, 1392, "4 W EIRP, 27.50(e)(2)", None),
        (1392, 1395, "1 W EIRP, 27.50(e)(2)", None),
        (1670, 1675, "4 W EIRP, 27.50(f)(2)", None),
        (1695, 1780, "1 W EIRP, 27.50(d)(4)", "1 W EIRP, 27.50(d)(4)"),
        (1850, 1915, "2 W EIRP, 24.232(c)", None),
        (1915, 1920, "0.3 W EIRP, 27.50(d)(9)", None),
        (2000, 2005, "0.005 W EIRP, 27.50(d)(7)", None),
        (2005, 2020, "2 W EIRP, 27.50(d)(7)", None),
        (2305, 2315, "0.25 W EIRP, 27.50(a)(3)(i)", "20 W EIRP, 27.50(a)(2)"),
        (2350, 2360, "0.25 W EIRP, 27.50(a)(3)(i)", None),
        (2496, 2690, "2 W EIRP, 27.50(h)(2)", None),
        (3450, 3550, "1 W EIRP, 27.50(k)(3)", None),
        (3550, 3700, "23 dBm EIRP, 96.41(b)", "1 W EIRP, 96.41(b), category A"),
        (3700, 3980, "1 W EIRP, 27.50(j)(3)", None),
        (37_000, 40_000, "43 dBm EIRP, 30.202(b)", None),
    ],
)
def test_a_cap_holds_from_edge_to_edge_of_its_band(low, high, mobile, fixed):
    assert [cap_of(low + 0.1, low + 0.1), cap_of(low, high), cap_of(high - 0.1, high - 0.1)] == [mobile] * 3
    assert cap_of(low, high, fixed=True) == fixed


@pytest.mark.parametrize("mhz", [662.9, 746.1, 775.9, 798.1, 823.9, 849.1, 1694.9, 1780.1, 1920.1, 3449.9, 3980.1])
def test_between_the_bands_there_is_none(mhz):
    assert cap_of(mhz, mhz) is None


@pytest.mark.parametrize(
    ("low", "high", "skips_cbrs", "cap"),
    [
        (1710, 1910, False, "1 W EIRP, 27.50(d)(4)"),
        (814, 849, False, "7 W ERP, 22.913(a)"),
        (3450, 3980, False, "23 dBm EIRP, 96.41(b)"),
        (3450, 3980, True, "1 W EIRP, 27.50(k)(3)"),
        (3560, 3690, True, "23 dBm EIRP, 96.41(b)"),
    ],
)
def test_a_range_takes_the_lowest_cap_that_it_reaches_into(low, high, skips_cbrs, cap):
    assert cap_of(low, high, skips_cbrs=skips_cbrs) == cap
