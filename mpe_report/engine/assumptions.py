"""The defaults and conventions that an evaluation rests on, as sentences for the exhibit."""

from collections.abc import Iterator, Sequence

from mpe_report.engine.radios import radios_of, together
from mpe_report.engine.results import Source
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Method
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules import oet_65
from mpe_report.rules.fcc_1307 import SAR_BASED_SPAN_CM
from mpe_report.rules.methods import DENSITY_LIMITS, WITH_LEAST_DISTANCE

_POLICIES = {
    "band-max": "the highest peak gain that the antenna data give for the band",
    "neighbours": "the higher of the two antenna data points around the frequency",
    "interpolate": "interpolated between the antenna data points around the frequency",
}


def assumptions(sources: Sequence[Source], exhibit: Exhibit, methods: Sequence[Method]) -> Iterator[str]:
    project = exhibit.project
    rows = [source.transmitter for source in sources]
    bases = {source.gain.basis for source in sources if source.gain}
    assumed = {name for row in rows for name in row.assumed}
    floored = WITH_LEAST_DISTANCE.intersection(methods)
    if project.exposure is None:
        yield "No exposure class was declared, so that of the general population applies."
    if "distance" in assumed:
        yield f"Where no separation distance was declared, {MOBILE_DISTANCE_CM:g} cm is assumed."
    if floored and any(row.distance_cm < SAR_BASED_SPAN_CM[0] for row in rows):
        yield "A separation under 5 mm is taken as 5 mm."
    if "duty" in assumed:
        yield "Where no duty cycle was declared, continuous transmission (100 %) is assumed."
    if "frequency" in assumed:
        yield "Where no frequency was declared, it follows from the channel or band that is named."
    if any(row.power_basis == "measured" for row in rows):
        yield "Where a measured power is the highest figure given, it is used as it is."
    if floored and any(source.power_dbm is None for source in sources):
        yield "Where only radiated power is known, the conducted power follows from it with a 0 dBi antenna."
    if any(source.eirp_stated and source.transmitter.power_dbm is not None for source in sources):
        yield "Where a declared EIRP is above power less loss plus gain, the declared EIRP is used."
    if "antenna-table" in bases:
        yield f"Where a row declares no gain, the gain is {_POLICIES[project.gain_policy]}."
    if "other-table" in bases:
        yield "Where a table declares no gain, the highest declared for the same radio and band is used."
    if "permitted" in bases:
        yield "Where no antenna was declared, the results hold for the highest permitted gain."
    if project.max_gain_table and any(source.combines for source in sources):
        yield "Where antennas send together, the permitted gain of each follows from their directional gain."
    if any(source.gain and source.gain.combining == "correlated" for source in sources):
        yield "Unless declared otherwise, the signals of antennas that send together are taken as correlated."
    if project.ground_reflection and any(method in DENSITY_LIMITS for method in methods):
        yield f"Power density includes ground reflection, a factor of {oet_65.GROUND_REFLECTION} (OET Bulletin 65)."
    if project.exposure == "occupational" and any(method not in DENSITY_LIMITS for method in methods):
        yield "Exemption and exclusion thresholds are those for the general population."
    groups = together(exhibit)
    if alone := [radio for radio in radios_of(exhibit) if groups and not any(radio in group for group in groups)]:
        yield f"As declared, no other radio transmits at the same time as {' or '.join(alone)}."
    if project.simultaneous is None and len(radios_of(exhibit)) > 1:
        yield "All radios are assumed to transmit at the same time, each in its worst mode."
