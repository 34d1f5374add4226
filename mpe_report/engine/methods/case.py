"""What one method judges: the sources of its market, and how they are used."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from mpe_report.engine.radios import together
from mpe_report.engine.results import Source
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Category, Evaluated, Exposure, Market, Method, market_of
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import Device, Project
from mpe_report.rules import fcc_1310
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.rules.scope import Condition, Use, unmet

_FOR_THE_PUBLIC: frozenset[Method] = frozenset({"fcc-exemption", "fcc-sar-exclusion", "ised-exemption"})


@dataclass(frozen=True)
class Case:
    method: Method
    exhibit: Exhibit
    sources: Sequence[Source]
    groups: Sequence[tuple[str, ...]]  # of radios that send together
    evaluated: Sequence[Evaluated]  # each against the limit that this method takes

    @property
    def project(self) -> Project:
        return self.exhibit.project

    @property
    def exposure(self) -> Exposure:
        return self.project.exposure or "general"

    def exposure_of(self, row: Transmitter) -> Exposure:
        limits = DENSITY_LIMITS.get(self.method)
        licensed = row.technology in ("Cellular", "5G NR") and row.frequency_mhz[1] < fcc_1310.U_NII_MHZ[0][0]
        licensed |= self.project.device.licensed and row.technology not in ("Wi-Fi", "DECT")
        low, high = row.frequency_mhz
        if limits and not licensed and any(low <= top and high >= foot for foot, top in limits.always_general_mhz):
            return "general"
        return self.exposure

    def unmet(self, conditions: Iterable[Condition], source: Source) -> str:
        """Why a rule does not apply to a source; empty where it does."""
        row = source.transmitter
        kind = category(self.project.device, row.distance_cm)
        use = Use(row.frequency_mhz, row.distance_cm, self.exposure_of(row), kind, row.power_dbm is not None)
        return unmet(conditions, use)


def category(device: Device, distance_cm: float) -> Category:
    """47 CFR 2.1091(b) and 2.1093(b): what is fixed is neither mobile nor portable."""
    if device.implant or device.fixed:
        return "implant" if device.implant else "fixed"
    return "portable" if distance_cm < MOBILE_DISTANCE_CM else "mobile"


def is_for(row: Transmitter, market: Market) -> bool:
    return row.markets is None or market in row.markets


def case_of(method: Method, sources: Sequence[Source], exhibit: Exhibit) -> Case:
    own = [source for source in sources if is_for(source.transmitter, market_of(method))]
    absent = {source.transmitter.radio for source in sources} - {source.transmitter.radio for source in own}
    groups = (tuple(radio for radio in group if radio not in absent) for group in together(exhibit))
    distinct = {frozenset(group): group for group in groups if len(group) > 1}
    evaluated = [each for each in exhibit.inputs.evaluated if each.radio not in absent]
    for_workers = exhibit.project.exposure == "occupational"
    # 1.1307(b)(3)(ii)(B): an exemption's denominator is always the limit for the general population.
    if method in _FOR_THE_PUBLIC or not for_workers:
        evaluated = [replace(each, limit=fcc_1310.general_limit(each, for_workers)) for each in evaluated]
    return Case(method, exhibit, own, list(distinct.values()), evaluated)
