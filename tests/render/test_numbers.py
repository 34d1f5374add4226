import pytest

from mpe_report.render.numbers import Formats


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("significant", 0.00363871, "0.003639"),
        ("significant", 0.99996, "1.000"),
        ("significant", 1.2345, "1.235"),
        ("significant", 79432.8, "79433"),
        ("significant", 1.2466e-8, "1.247×10⁻⁸"),
        ("ratio", 1.00001, "1.001"),
        ("ratio", 1.04904, "1.049"),
        ("ratio", 1 + 1e-13, "1.000"),
        ("ratio", 3e-12, "3.000×10⁻¹²"),
        ("percent", 1.0000001, "100.001"),
        ("percent", 0.138346, "13.835"),
        ("percent", 2e-7, "0.00002000"),
        ("db", 2.675, "2.68"),
        ("db", -0.001, "0.00"),
        ("db", -4.5, "−4.50"),
        ("db_down", 9.699, "9.69"),
        ("db_down", -0.001, "−0.01"),
        ("db_down", 5.999999999999, "6.00"),
        ("db_up", 11.981, "11.99"),
        ("distance_up", 3.021, "3.03"),
        ("distance_up", 20.000000000001, "20.00"),
        ("distance_up", 1e-12, "0.01"),
        ("tolerance", (2, 1), "+1/−2"),
        ("span", (2400, 2483.5), "2400–2483.5"),
    ],
)
def test_rounding(name, value, text):
    assert getattr(Formats(), name)(value) == text


def test_a_labs_style():
    assert Formats(grouped=True).significant(0.003639) == "0.003\u202f639"
    assert Formats(grouped=True).stated(2412) == "2\u202f412"
    assert Formats(digits=2).ratio(1.004) == "1.1"
