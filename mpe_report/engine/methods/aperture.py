"""Power density on the axis of a dish, region by region: OET Bulletin 65."""

from dataclasses import replace

from mpe_report.engine.methods import density, sums
from mpe_report.engine.methods.case import Case
from mpe_report.engine.methods.columns import columns_of
from mpe_report.engine.results import Assessment, DensityRow, Dish, Region, Source
from mpe_report.model.terms import Exposure, Verdict
from mpe_report.rules import fcc_1310, oet_65
from mpe_report.rules import oet_65_aperture as oet
from mpe_report.units import Quantity, complies, from_dbi, magnitude, quantity


def assess(case: Case) -> Assessment:
    far = density.far_field_rows(case)
    rows = [_on_axis(case, row) for row in far]
    # The far-field formula is nowhere below the others, so its distance for a sum is on the safe side.
    groups = [
        replace(own, min_distance_cm=bound.min_distance_cm)
        for own, bound in zip(density.groups(case, rows), density.groups(case, far), strict=True)
    ]
    return sums.assessment(case, rows, groups)


def efficiency(source: Source) -> float | None:
    """Of the row's dish, at the lowest frequency, where the near field is strongest."""
    row = source.transmitter
    if row.diameter_cm is None or source.gain_dbi is None:
        return None
    diameter, frequency = quantity(row.diameter_cm, "cm"), quantity(row.frequency_mhz[0], "MHz")
    return _number(oet.efficiency(from_dbi(source.gain_dbi), diameter, frequency), "")


def _number(value: Quantity, unit: str) -> float:
    return float(magnitude(value, unit).item())


def _on_axis(case: Case, far: DensityRow) -> DensityRow:
    """A source that is no dish keeps its far-field figures."""
    source, row, share = far.source, far.transmitter, efficiency(far.source)
    if share is None or share < oet.LEAST_EFFICIENCY or far.limit_mw_cm2 is None:
        return far
    assert row.diameter_cm is not None and source.gain_numeric is not None
    columns, diameter = columns_of([source]), quantity(row.diameter_cm, "cm")
    radiated = density.radiated(case, columns)
    beam, power = (radiated, diameter, columns.low), radiated / source.gain_numeric
    limits = {name: table.lowest(columns.low, columns.high)[0] for name, table in fcc_1310.LIMITS.tables.items()}
    distances = {name: _number(oet.compliance_distance(*beam, limit), "cm") for name, limit in limits.items()}
    end, start = oet.near_field_end(diameter, columns.low), oet.far_field_start(diameter, columns.low)

    def region(name: str, highest: Quantity) -> Region:
        verdicts: dict[Exposure, Verdict] = {
            exposure: "pass" if complies(_number(highest / limit, "")) else "fail" for exposure, limit in limits.items()
        }
        return Region(name, _number(highest, "mW/cm**2"), verdicts)

    regions = (
        region("surface", oet.surface_density(power, diameter)),
        region("near", oet.near_field_density(*beam)),
        region("transition", oet.density_from(*beam, end)),
        region("far", oet.density_from(*beam, start)),
        region("ground", oet.mean_density(power, diameter)),
    )
    edges = _number(end, "cm"), _number(start, "cm")
    dish = Dish(
        efficiency=share,
        power_mw=_number(power, "mW"),
        near_field_end_cm=edges[0],
        far_field_start_cm=edges[1],
        region="near" if row.distance_cm <= edges[0] else "transition" if row.distance_cm < edges[1] else "far",
        regions=regions,
        limits_mw_cm2={name: _number(limit, "mW/cm**2") for name, limit in limits.items()},
        min_distances_cm=distances,
    )
    here = oet.density_from(*beam, columns.distance)
    figures = _number(here, "mW/cm**2"), _number(oet_65.field_strength(here), "V/m"), far.limit_mw_cm2
    return replace(density.judged(case, source, row.frequency_mhz[0], *figures, distances[far.exposure]), dish=dish)
