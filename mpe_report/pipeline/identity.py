"""What a customer's files say of the device fills what the project leaves empty."""

from dataclasses import replace

from mpe_report.engine.antennas import antenna_key
from mpe_report.errors import quoted
from mpe_report.model.findings import finding
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import Antenna

_NAMES = {"name": "product", "fcc_id": "FCC ID", "ic_number": "IC number", "hvin": "HVIN", "pmn": "PMN", "fvin": "FVIN"}
_IDENTIFYING = ("model", "fcc_id", "ic_number")


def with_identity(exhibit: Exhibit) -> Exhibit:
    return _with_antennas(_with_device(exhibit))


def _with_device(exhibit: Exhibit) -> Exhibit:
    project, stated = exhibit.project, exhibit.inputs.identity
    # The files may be those of a module, or of last year's model.
    is_another = any(
        key in stated and getattr(project.device, key).casefold() not in ("", stated[key][0].casefold())
        for key in _IDENTIFYING
    )
    filled = {key: found for key, found in stated.items() if not getattr(project.device, key)}
    if project.hosts and not project.device.contains and (module := _module(exhibit)):
        device = project.device.model_copy(update={"contains": module})
        return replace(exhibit, project=project.model_copy(update={"device": device}))
    if project.hosts or is_another or not filled:
        return exhibit
    device = project.device.model_copy(update={key: text for key, (text, _) in filled.items()})
    listed = ", ".join(f"{_NAMES.get(key, key)} {quoted(text)}" for key, (text, _) in filled.items())
    note = finding(
        "how-read",
        f"The project leaves these empty, so they were taken from here: {listed}.",
        next(iter(filled.values()))[1],
    )
    return replace(
        exhibit,
        project=project.model_copy(update={"device": device}),
        inputs=replace(exhibit.inputs, findings=(*exhibit.inputs.findings, note)),
        origins={**exhibit.origins, **{f"device.{key}": origin for key, (_, origin) in filled.items()}},
    )


def _module(exhibit: Exhibit) -> str:
    """As its own files name it. A model that is the host's shows that they do not speak of a module."""
    stated = {key: text for key, (text, _) in exhibit.inputs.identity.items() if key in _IDENTIFYING}
    if stated.get("model") == exhibit.project.device.model:
        return ""
    return ", ".join(f"{_NAMES.get(key, 'Module')} {stated[key]}" for key in _IDENTIFYING if key in stated)


def _with_antennas(exhibit: Exhibit) -> Exhibit:
    known = {antenna_key(each.name): each for each in exhibit.project.antennas}
    for point in exhibit.inputs.gain_points:
        if point.antenna and (point.type or point.part_number):
            described = Antenna.model_construct(name=point.antenna, type=point.type, model=point.part_number)
            known.setdefault(antenna_key(point.antenna), described)
    added = [each for each in known.values() if each not in exhibit.project.antennas]
    return replace(
        exhibit, project=exhibit.project.model_copy(update={"antennas": (*exhibit.project.antennas, *added)})
    )
