"""What a statement holds for, as in "BT: 1 dBi", "5 dBi at 5 GHz" or "Left −1.2 dBi"."""

import re
from dataclasses import dataclass
from functools import lru_cache

from mpe_report.intake.words.headings import ALTERNATIVE, heading
from mpe_report.intake.words.names import named_band, technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import family
from mpe_report.model.terms import Span

_NEAR = 1.06  # "900 MHz" speaks of 868 MHz and 928 MHz alike
_ONE_SIDE = re.compile(r"(below|under|sub|<|above|over|>)[ -]?(\d+(?:\.\d+)?) ?([gm])hz")
_LOWEST_MHZ, _HIGHEST_MHZ = 0.003, 300_000.0
_SIDES = {"l": "left", "左": "left", "r": "right", "右": "right"}


@dataclass(frozen=True, slots=True)
class Scope:
    """Of a statement or of a row. What is empty is not said."""

    families: frozenset[str] = frozenset()
    band: Span | None = None
    alternative: str = ""
    port: str = ""

    def __bool__(self) -> bool:
        return bool(self.families or self.band or self.alternative or self.port)

    def covers(self, row: "Scope") -> bool:
        if self.families and row.families and self.families.isdisjoint(row.families):
            return False
        if self.band and row.band and (self.band[0] >= row.band[1] or self.band[1] <= row.band[0]):
            return row.band[0] == row.band[1] and row.band[0] in self.band
        pairs = (self.alternative, row.alternative), (self.port, row.port)
        return all(not mine or not theirs or mine == theirs for mine, theirs in pairs)


def alternative_in(text: str) -> str:
    """ "left", "right" or the name of an option, if the text names just one."""
    names = {"".join(filter(None, match.groups())) for match in ALTERNATIVE.finditer(plain(text))}
    name = names.pop() if len(names) == 1 else ""
    return _SIDES.get(name, name)


@lru_cache(maxsize=20_000)
def scope_of(text: str) -> Scope:
    named = technologies(text)
    # "2.4G" and "5G" on their own are Wi-Fi's bands; beside another radio's name, a band may be either's.
    found = named_band(text, named[0] if named else "Wi-Fi") if len(set(map(family, named))) < 2 else None
    band = found.band.span if found else None
    if band and band[0] == band[1]:
        band = band[0] / _NEAR, band[1] * _NEAR
    if side := _ONE_SIDE.search(plain(text)):
        mhz = float(side[2]) * (1000 if side[3] == "g" else 1)
        band = (_LOWEST_MHZ, mhz) if side[1] in ("below", "under", "sub", "<") else (mhz, _HIGHEST_MHZ)
    return Scope(frozenset(map(family, named)), band, alternative_in(text), heading(text[-100:]).chain)
