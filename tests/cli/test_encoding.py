import io
import sys

import pytest

from mpe_report.cli.encoding import spell_out_what_cannot_be_printed
from mpe_report.cli.terminal import say


@pytest.mark.parametrize(
    ("encoding", "text", "shown"),
    [
        ("cp1252", "−3.00 dBm ± 1 dB, 2.5×10⁻⁴ mW/cm² ≤ λ/2π", "-3.00 dBm ± 1 dB, 2.5×10^-4 mW/cm² <= lambda/2pi"),
        ("cp1252", "10⁻¹⁴ and 10⁴, 1\u202f000 → 2\u2009000", "10^-14 and 10^4, 1 000 -> 2 000"),
        ("ascii", "5 µW/cm², ±1, Łódź 天", "5 uW/cm^2, +/-1, \\u0141odz \\u5929"),
        ("utf-8", "−3 天", "−3 天"),
    ],
)
def test_what_a_pipe_cannot_carry_is_spelt_out(monkeypatch, encoding, text, shown):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "stderr", pipe)
    spell_out_what_cannot_be_printed()
    say(text)
    assert pipe.buffer.getvalue().decode(encoding).strip() == shown
