"""What a label says of the technology, band and channel: "LTE B13", "802.11a U-NII-3", "BLE"."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

from mpe_report import bands
from mpe_report.bands import Band
from mpe_report.intake.words.vocabulary import TECHNOLOGIES, plain
from mpe_report.model.terms import Span, megahertz

ALL_WIFI = Band("Wi-Fi", bands.ISM_2400.low, bands.WIFI_6.high)
BLE_RF, BLE_INDEX = "an RF channel", "a link-layer index"
_HOME_BANDS = {
    "Wi-Fi": ALL_WIFI,
    "Bluetooth": bands.BLUETOOTH,
    "Bluetooth LE": bands.BLUETOOTH,
    **dict.fromkeys(("Zigbee", "Thread", "802.15.4"), bands.IEEE_802_15_4),
}
_ROMAN = {"ii": "2", "iv": "4", "v": "5"}
_GSM_BANDS = {"800": 5, "850": 5, "1700": 4, "1900": 2}
# The names that labs give the U-NII bands, in GHz and by their lower edge
_U_NII_NAMES = {"5.2": "1", "5.3": "2A", "5.5": "2C", "5.6": "2C", "5.8": "3"}
_U_NII_EDGES = {"5150": "1", "5250": "2A", "5470": "2C", "5725": "3"}
_SCALES = {"k": 0.001, "m": 1.0, "g": 1000.0}
_FIGURE = r"(?<![\d.])(\d+(?:\.\d+)?)"
_WIDEST_CHANNEL_MHZ = 320


@dataclass(frozen=True, slots=True)
class Named:
    band: Band
    exact: bool = False  # the label gives the figures themselves


def _text(label: str) -> str:
    text = plain(label).replace("_", " ")
    if "☒" in text or "☑" in text:  # of tick boxes, only the ticked count
        text = " ".join(re.findall(r"[☒☑]([^☒☑☐]*)", text))
    text = re.sub(r"(?<![\d.])(\d)[ ,](\d{3})(?![\d,])(?! ?g)", r"\1\2", text)
    return re.sub(r"(?<=\d),(?=\d{1,3}(?!\d))", ".", text)


def ticked(label: str) -> str:
    """A label without the options that are not ticked."""
    return ", ".join(option.strip() for option in re.findall(r"[☒☑]([^☒☑☐]*)", label)) or label


@lru_cache(maxsize=20_000)
def technologies(label: str) -> tuple[str, ...]:
    text, found = _text(label), []
    for name, pattern in TECHNOLOGIES.items():
        text, count = pattern.subn(" ", text)
        if count:
            found.append(name)
    return tuple(found)


def home_band(technology: str) -> Band | None:
    return _HOME_BANDS.get(technology)


def _hull(found: Collection[Band]) -> Band:
    name = " and ".join(dict.fromkeys(band.name for band in found))
    return Band(name, min(band.low for band in found), max(band.high for band in found))


@lru_cache(maxsize=20_000)
def named_band(label: str, technology: str, is_band_column: bool = False) -> Named | None:
    """The frequencies that a label stands for, if it names any."""
    text = _text(label)
    if ranges := _ranges(text):
        return Named(_hull(ranges), exact=True)
    if technology in ("Cellular", "5G NR"):
        found = _cellular(text, is_band_column)
        return Named(_hull(found)) if found else None
    if found := _u_nii(text, technology):
        return Named(_hull(found))
    figures = [
        (value, float(value) * _SCALES[prefix], bool(hertz))
        for value, prefix, hertz in re.findall(
            rf"{_FIGURE} ?([kmg])(hz)?(?![a-z])", re.sub(r"802\.11\w*|\b11g", " ", text)
        )
        if hertz or (prefix == "g" and ("." in value or technology == "Wi-Fi"))
    ]
    # A mode's "20 MHz" is its bandwidth.
    figures = [each for each in figures if each[1] > _WIDEST_CHANNEL_MHZ or (is_band_column and technology != "Wi-Fi")]
    if figures:
        found = [_nominal(value, mhz) for value, mhz, _ in figures]
        return Named(_hull(found), exact=all(band.low == band.high and band.low % 50 for band in found))
    if technology == "Wi-Fi" and (found := _amendments(text)):
        return Named(_hull(found))
    return None


def _ranges(text: str) -> list[Band]:
    found = []
    for low, low_prefix, high, prefix in re.findall(
        rf"{_FIGURE} ?(?:([kmg])hz)? ?(?:-|~|to) ?(\d+(?:\.\d+)?)(?![\d.]) ?(?:([kmg])hz)?", text
    ):
        span = float(low) * _SCALES[low_prefix or prefix or "m"], float(high) * _SCALES[prefix or low_prefix or "m"]
        # Without a unit, "1-11" and "36-165" are channels.
        is_band = prefix or low_prefix or (span[0] > 160 and span[1] < 1.5 * span[0])
        if 0 < span[0] < span[1] and is_band:
            found.append(Band(f"{megahertz(span)} MHz", round(span[0], 9), round(span[1], 9)))
    return found


def _cellular(text: str, is_band_column: bool) -> list[Band]:
    numbers = re.findall(
        r"(?<![a-z])(?:band|b|n|lte|wcdma|umts|fdd|tdd)[ -]?(\d{1,2}|ii|iv|v)(?![a-z\d]| ?mhz|\.\d)", text
    )
    if is_band_column:
        numbers = numbers or re.findall(r"^(\d{1,2}|ii|iv|v)$", text)
    numbers += [
        number
        for listed in re.findall(r"(?:band|b) ?\d+((?:[/,&] ?\d+)+)", text)
        for number in re.findall(r"\d+", listed)
    ]
    keys = [int(_ROMAN.get(number, number)) for number in numbers]
    keys = keys or [_GSM_BANDS.get(figure, 0) for figure in re.findall(r"(?<!\d)(\d{1,2}[05]0)(?!\d)", text)]
    return [bands.CELLULAR[key] for key in keys] if all(key in bands.CELLULAR for key in keys) else []


def _u_nii(text: str, technology: str) -> list[Band]:
    listed = re.findall(r"u-?nii[ -]*(?:band ?)?(\d[ac]?(?: ?[/,&] ?\d[ac]?)*)(?![\d.])", text)
    keys = [key.upper() for keys in listed for key in re.findall(r"\d[ac]?", keys)]
    keys = [each for key in keys for each in (("2A", "2C") if key == "2" else (key,))]
    if technology == "Wi-Fi":
        keys += [_U_NII_EDGES[edge] for edge in re.findall(r"(\d{4}) ?band", text) if edge in _U_NII_EDGES]
    return [bands.U_NII[key] for key in keys if key in bands.U_NII]


def _nominal(value: str, mhz: float) -> Band:
    if value in _U_NII_NAMES and mhz > 5000:
        return bands.U_NII[_U_NII_NAMES[value]]
    wide = {2400.0: bands.ISM_2400, 5000.0: bands.WIFI_5, 6000.0: bands.WIFI_6}
    return wide.get(round(mhz, 6)) or Band(f"{mhz:.10g} MHz", round(mhz, 9), round(mhz, 9))


def _amendments(text: str) -> list[Band]:
    letters = {
        each
        for listed in re.findall(r"(?:802\.11|\b11) ?([a-z]{1,2}(?:/[a-z]{1,2})*)(?![a-z])", text)
        for each in listed.split("/")
    }
    found = [bands.ISM_2400] if letters & {"b", "g"} else []
    found += [bands.WIFI_5] if letters & {"a", "ac"} else []
    return found + ([bands.WIFI_6] if re.search(r"\b6e\b|fi ?6e\b", text) else [])


def channel_plans(technology: str, band: Span | None, label: str) -> Mapping[str, Mapping[int, float]]:
    """Every channel plan that a number could belong to, by a name to ask the user with."""
    if technology == "Bluetooth":
        return {"Bluetooth": bands.BLUETOOTH_CHANNELS}
    if technology == "Bluetooth LE":
        return {BLE_RF: bands.BLE_RF_CHANNELS, BLE_INDEX: bands.BLE_LINK_CHANNELS}
    if _HOME_BANDS.get(technology) == bands.IEEE_802_15_4:
        return {"802.15.4": bands.IEEE_802_15_4_CHANNELS}
    if technology != "Wi-Fi":
        return {}
    low, high = band or ALL_WIFI.span
    before_6_ghz = bool(re.search(r"11 ?(n|ac)(?![a-z/])|(?<![a-z])v?ht ?\d", _text(label)))
    return {
        f"a {each.name} channel": plan
        for each, plan in bands.WIFI_CHANNELS.items()
        if each.low < high and each.high > low and not (before_6_ghz and each == bands.WIFI_6)
    }
