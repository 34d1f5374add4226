from dataclasses import replace

from mpe_report.rules import fcc_1310
from mpe_report.rules.table import Law
from tests.reading_back import exhibit_text, pdf_text


def test_the_record_keeps_published_and_derived_values_apart(cli, tmp_path):
    done = cli("validate")
    assert done.code == 0
    text = exhibit_text((tmp_path / "out/validation.html").read_text(encoding="utf-8"))
    published, derived = text.split("Published values ")[-1].split("Derived values ")
    assert (
        "0.549333 0.549333333 +3.3e-07 yes" in published and "Appendix B" in derived and "Appendix B" not in published
    )
    assert "In the rule itself" in text and "At second hand" in text and "pandas" in text
    assert "2450 3 7 16 32 56 89 128 170 209 245" in text and 'rule = "RSS-102 Issue 6"' in text
    assert "All values agree" in pdf_text((tmp_path / "out/validation.pdf").read_bytes())


def test_a_corrupted_limit_is_a_mismatch(cli, tmp_path, monkeypatch):
    table = fcc_1310.LIMITS.tables["general"]
    mistyped = tuple(
        replace(each, law=Law("150", divides=True)) if each.law.divides else each for each in table.segments
    )
    monkeypatch.setitem(fcc_1310.LIMITS.tables, "general", replace(table, segments=mistyped))
    done = cli("validate", "--format", "html")
    assert done.code == 1 and "expected 0.549333, computed 5.49333333" in done.out
    assert "do not use this installation" in (tmp_path / "out/validation.html").read_text(encoding="utf-8")
