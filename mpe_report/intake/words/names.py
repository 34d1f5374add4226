"""What a label says of the technology, band and channel: "LTE B13", "802.11a U-NII-3", "BLE"."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

from mpe_report import bands
from mpe_report.bands import Band
from mpe_report.intake.words.vocabulary import FIRST_TECHNOLOGIES, MARKET_WORDS, TECHNOLOGIES, plain
from mpe_report.model.inputs import family
from mpe_report.model.terms import Span, megahertz

ALL_WIFI = Band("Wi-Fi", bands.ISM_2400.low, bands.WIFI_6.high)
BLE_RF, BLE_INDEX = "an RF channel", "a link-layer index"
_HOME_BANDS = {
    "Wi-Fi": ALL_WIFI,
    "Bluetooth": bands.BLUETOOTH,
    "Bluetooth LE": bands.BLUETOOTH,
    **dict.fromkeys(("Zigbee", "Thread", "802.15.4"), bands.IEEE_802_15_4),
    "DECT": Band("DECT", bands.DECT.low, bands.DECT_6.high),
    "UWB": bands.UWB,
    "NFC": bands.NFC,
}
_ROMAN = {
    numeral: number
    for number, numeral in enumerate(
        tens + units for tens in ("", "x", "xx") for units in ("", *"i ii iii iv v vi vii viii ix".split())
    )
    if number
}
_BAND_NUMBER = rf"(?:\d{{1,3}}|{'|'.join(sorted(_ROMAN, key=len, reverse=True))})(?![a-z\d]| ?mhz|\.\d)"
# A band by the frequency or the word that it goes by. LTE has several at 700 MHz, and its own at 800 MHz.
_BANDS_BY_NAME = {
    **{"450": (31,), "600": (71,), "700": (12, 13, 28), "800": (5,), "850": (5,), "900": (8,), "1700": (4,)},
    **{"1800": (3,), "1900": (2,), "2100": (1,), "2300": (40,), "2500": (41,), "2600": (7,)},
    **{"dcs": (3,), "pcs": (2,), "aws": (66,), "cbrs": (48,), "egsm": (8,), "bc0": (5,), "bc1": (2,), "bc10": (26,)},
}
_AGGREGATED = re.compile(r"(?<![a-z])ca[ -](?:n?\d{1,3}[a-e]-?)+(?![a-z])")  # "CA_2A-12A", 3GPP TS 36.101 5.6A
_PLAN_ALIASES = {"US902": "US915", "EU863": "EU868"}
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
    parts: tuple[Band, ...] = ()  # the cellular bands or regional plans that it lists


@lru_cache(maxsize=20_000)
def _text(label: str) -> str:
    text = plain(label).replace("_", " ")
    if "☒" in text or "☑" in text:  # of tick boxes, only the ticked count
        text = " ".join(re.findall(r"[☒☑]([^☒☑☐]*)", text))
    if re.search(r"(?<![a-z])(?:bands?|b|n) ?\d+,", text):  # a list of bands
        return text
    text = re.sub(r"(?<![\d.])(\d)[ ,](\d{3})(?![\d,])(?! ?g)", r"\1\2", text)
    return re.sub(r"(?<=\d),(?=\d{1,3}(?!\d))", ".", text)


def ticked(label: str) -> str:
    """A label without the options that are not ticked."""
    return ", ".join(option.strip() for option in re.findall(r"[☒☑]([^☒☑☐]*)", label)) or label


@lru_cache(maxsize=20_000)
def technologies(label: str, first_spellings: bool = False) -> tuple[str, ...]:
    text, found = _text(label), []
    for name, pattern in (FIRST_TECHNOLOGIES if first_spellings else TECHNOLOGIES).items():
        text, count = pattern.subn(" ", text)
        if count:
            found.append(name)
    return tuple(found)


def markets_in(label: str) -> frozenset[str] | None:
    """Those of ours that a label names. None where it names every market, or none that is known."""
    named = {name for name, pattern in MARKET_WORDS.items() if pattern.search(plain(label))}
    is_negated = re.search(r"\b(?:non|not|except|excl\w*|outside|other)\b", plain(label))
    return None if not named or "every" in named or is_negated else frozenset(named - {"other"})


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
    is_cellular = family(technology) == "Cellular"
    if found := (_cellular(text, is_band_column) if is_cellular else _regional(text, technology)):
        return Named(_hull(found), parts=tuple(found))
    if is_cellular:
        return None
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
    text = re.sub(
        r"(?:cat|category|class|pc|rel(?:ease)?|bw|ch(?:annel)?)[ .-]?(?:nb|m)?[ -]?\d+|\d ?(?:tx|slots?)", " ", text
    )
    text = re.sub(r"(?<![a-z])[epr]-?gsm", "egsm", text)
    text = _AGGREGATED.sub(lambda match: "band " + "/".join(re.findall(r"\d+", match[0])), text)
    opening = rf"(?:{'^|' * is_band_column}(?<![a-z])(?:bands?|b|n|lte|e-?utra|nr|wcdma|umts|fdd|tdd)[ :-]*)"
    lists = re.findall(rf"{opening}({_BAND_NUMBER}(?: ?(?:[/,&+;]|and) ?{_BAND_NUMBER})*)", text)
    numbers = [_ROMAN.get(each) or int(each) for listed in lists for each in re.findall(r"\d+|\b[ivx]+\b", listed)]
    numbers = [number for number in numbers if str(number) not in _BANDS_BY_NAME]
    if not numbers:
        names = re.findall(r"(?<![\d.])\d{1,2}[05]0(?![\d.])", text) or re.findall(
            r"[a-z]+(?:\d+(?![\d]))?", text.replace("bc ", "bc")
        )
        numbers = [number for name in names for number in _BANDS_BY_NAME.get(name, (0,) if name.isdecimal() else ())]
        numbers = [20 if number == 5 and "800" in names and "lte" in text else number for number in numbers]
    known = all(number in bands.CELLULAR for number in numbers)
    return [bands.CELLULAR[number] for number in dict.fromkeys(numbers)] if known else []


def _regional(text: str, technology: str) -> list[Band]:
    if technology == "DECT":
        if re.search(r"6\.0|upcs|\b(?:us|usa|na|fcc)\b", text):
            return [bands.DECT_6]
        return [bands.DECT] if re.search(r"\b(?:eu|europe|etsi)\b", text) else []
    if technology == "UWB":
        listed = re.findall(r"(?:ch|channels?)[ .#]*(\d+(?: ?[/,&] ?\d+)*)", text)
        channels = [bands.UWB_CHANNELS.get(int(number)) for each in listed for number in re.findall(r"\d+", each)]
        return [
            Band("the UWB channel", round(mhz - width / 2, 3), round(mhz + width / 2, 3))
            for mhz, width in filter(None, channels)
        ]
    plans = (region.upper() + mhz for region, mhz in re.findall(r"(?<![a-z])([a-z]{2})[ -]?(\d{3})(?![\d.])", text))
    return [bands.SUB_GHZ[name] for plan in plans if (name := _PLAN_ALIASES.get(plan, plan)) in bands.SUB_GHZ]


def names_a_cellular_band(label: str) -> str:
    """The technology of a band that goes by its number alone, as "B13" and "n41" do."""
    found = re.fullmatch(r"(?:(n)|b|band ?)\d{1,3}(?: ?[/,&+] ?[bn]?\d{1,3})*(?: ?\(.*\))?", _text(label))
    return "" if not found or not _cellular(found[0], True) else "5G NR" if found[1] else "Cellular"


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
    if technology == "UWB":
        return {"UWB": {number: mhz for number, (mhz, _) in bands.UWB_CHANNELS.items()}}
    if technology != "Wi-Fi":
        return {}
    low, high = band or ALL_WIFI.span
    before_6_ghz = bool(re.search(r"11 ?(n|ac)(?![a-z/])|(?<![a-z])v?ht ?\d", _text(label)))
    return {
        f"a {each.name} channel": plan
        for each, plan in bands.WIFI_CHANNELS.items()
        if each.low < high and each.high > low and not (before_6_ghz and each == bands.WIFI_6)
    }
