"""The terms that every stage shares."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

Verdict = Literal["pass", "evaluation-required", "fail"]
Market = Literal["fcc", "ised", "eu"]
Exposure = Literal["general", "occupational"]
Method = Literal[
    "fcc-mpe",
    "fcc-exemption",
    "fcc-sar-exclusion",
    "fcc-aperture",
    "ised-mpe",
    "ised-exemption",
    "ised-sar-exemption",
    "eu-mpe",
    "eu-low-power",
    "icnirp-2020",
]
Category = Literal["portable", "mobile", "fixed", "implant"]
GainPolicy = Literal["band-max", "neighbours", "interpolate"]
Combining = Literal["correlated", "uncorrelated", "cdd", "streams"]
Span = tuple[float, float]

VERDICTS: tuple[Verdict, ...] = ("pass", "evaluation-required", "fail")
MARKET_NAMES: Mapping[Market, str] = {"fcc": "United States", "ised": "Canada", "eu": "European Union"}
MOBILE_DISTANCE_CM = 20.0  # 47 CFR 2.1091(b); also the distance assumed where none is given


def market_of(method: Method) -> Market:
    """The ICNIRP guidelines go with the EU, whose limits derive from them."""
    return next((market for market in MARKET_NAMES if method.startswith(market)), "eu")


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=VERDICTS.index)


def megahertz(span: Span) -> str:
    """A frequency or a range as text, without its unit."""
    return "–".join(f"{edge:.10g}" for edge in dict.fromkeys(span))


@dataclass(frozen=True, slots=True)
class Evaluated:
    """A SAR or power density found elsewhere, as a term of a sum."""

    radio: str
    value: float
    limit: float
    unit: str
    reference: str = ""

    @property
    def ratio(self) -> float:
        return self.value / self.limit
