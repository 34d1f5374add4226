"""The defaults and conventions that an evaluation rests on, as sentences for the exhibit."""

from collections.abc import Iterator, Sequence

from mpe_report.engine.methods.case import Case
from mpe_report.engine.radios import in_no_group
from mpe_report.engine.results import Source
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Method, market_of
from mpe_report.project.schema import Project
from mpe_report.rules import oet_65
from mpe_report.rules.fcc_1307 import SAR_BASED_SPAN_CM
from mpe_report.rules.methods import DENSITY_LIMITS, WITH_LEAST_DISTANCE

_POLICIES = {
    "band-max": "the highest peak gain in each band",
    "neighbours": "the higher of the two points around each frequency",
    "interpolate": "interpolated between the points around each frequency",
}


def assumptions(sources: Sequence[Source], cases: Sequence[Case]) -> Iterator[str]:
    project, methods = cases[0].project, {case.method for case in cases}
    yield from _of_use(sources, project, methods)
    yield from _of_power_and_gain(sources, project, methods)
    alternatives = list(dict.fromkeys(source.transmitter.alternative for source in sources))
    if len(named := list(filter(None, alternatives))) > 1:
        yield f"Each of these is evaluated on its own, and their exposures are not added: {', '.join(named)}."
    yield from _of_radios(cases)
    if unused := cases[0].exhibit.not_used:
        yield f"This product does not use the following, which its module offers: {'; '.join(unused)}."


def _unless_declared(name: str, sources: Sequence[Source], sentence: str) -> Iterator[str]:
    assumed = [name in source.transmitter.assumed for source in sources]
    if any(assumed):
        yield sentence[0].upper() + sentence[1:] if all(assumed) else f"Unless declared otherwise, {sentence}"


def _of_use(sources: Sequence[Source], project: Project, methods: set[Method]) -> Iterator[str]:
    if project.exposure is None:
        who = "public" if all(market_of(method) == "eu" for method in methods) else "population"
        yield f"No exposure class was declared, so that of the general {who} applies."
    if project.exposure == "occupational" and methods & {"fcc-exemption", "fcc-sar-exclusion", "ised-exemption"}:
        yield "Exemption and exclusion thresholds are those for the general population."
    if methods != {"eu-low-power"} and not project.device.implant:  # for these the distance plays no part
        yield from _unless_declared("distance", sources, f"a separation of {MOBILE_DISTANCE_CM:g} cm is assumed.")
    floored = (methods & WITH_LEAST_DISTANCE) - {"eu-low-power"}
    if floored and any(source.transmitter.distance_cm < SAR_BASED_SPAN_CM[0] for source in sources):
        yield "A separation under 5 mm is taken as 5 mm."
    yield from _unless_declared("duty", sources, "continuous transmission (100 % duty cycle) is assumed.")
    yield from _unless_declared("frequency", sources, "frequencies are those of the named channel or band.")
    if project.ground_reflection and methods & DENSITY_LIMITS.keys():
        yield f"Power density includes ground reflection, a factor of {oet_65.GROUND_REFLECTION} (OET Bulletin 65)."


def _of_power_and_gain(sources: Sequence[Source], project: Project, methods: set[Method]) -> Iterator[str]:
    bases = {source.gain.basis for source in sources if source.gain}
    if any(source.transmitter.power_basis == "measured" for source in sources):
        yield "A measured power that no declared maximum exceeds is used as measured."
    if methods & WITH_LEAST_DISTANCE and any(source.power_dbm is None for source in sources):
        yield "Conducted power that was not declared is derived from the radiated power, with a 0 dBi antenna."
    if any(source.eirp_stated and source.transmitter.power_dbm is not None for source in sources):
        yield "The declared EIRP is used where it exceeds that from power, loss and gain."
    if "antenna-table" in bases:
        yield f"Gain taken from the antenna data is {_POLICIES[project.gain_policy]}."
    if "other-table" in bases:
        yield "A mode with no gain of its own takes the highest declared for the same radio and band."
    if "permitted" in bases:
        yield "Bands with no declared antenna are evaluated at the highest permitted gain."
    if project.max_gain_table and any(source.combines for source in sources):
        yield "For antennas that transmit together, the permitted gain of each follows from their directional gain."
    if any(source.gain and source.gain.combining == "correlated" for source in sources):
        yield "Unless declared otherwise, the signals of antennas that transmit together are taken as correlated."


def _of_radios(cases: Sequence[Case]) -> Iterator[str]:
    declared = cases[0].exhibit.inputs.evaluated
    if any(each not in declared for case in cases for each in case.evaluated):
        yield "An existing evaluation for occupational exposure is held against the general-population limit."
    groups = [group for case in cases for group in case.groups]
    radios = [source.transmitter.radio for case in cases for source in case.sources]
    radios += [each.radio for case in cases for each in case.evaluated]
    if not groups:
        return
    if cases[0].project.simultaneous is None:
        order = list(dict.fromkeys(radios))
        apart = sorted(sorted(map(order.index, pair)) for pair in cases[0].exhibit.inputs.apart if pair <= set(order))
        if apart:
            pairs = "; ".join(" and ".join(order[at] for at in pair) for pair in apart)
            yield f"As declared, these never transmit at the same time: {pairs}."
        yield f"All {'other ' * bool(apart)}radios are assumed to transmit at the same time, each in its worst mode."
    elif alone := [radio for radio in dict.fromkeys(radios) if not any(radio in group for group in groups)]:
        unsaid = in_no_group(cases[0].exhibit)
        if said := [radio for radio in alone if radio not in unsaid]:
            yield f"As declared, no other radio transmits at the same time as {' or '.join(said)}."
        if assumed := [radio for radio in alone if radio in unsaid]:
            yield f"No other radio is assumed to transmit at the same time as {' or '.join(assumed)}."
