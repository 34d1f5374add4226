"""What a heading of a host list means: a setting, a figure for some of the module's rows, or nothing to us."""

import re
from dataclasses import dataclass
from functools import lru_cache

from mpe_report.intake.meanings.device_sheet import SETTING_KEYS
from mpe_report.intake.words.headings import CONDUCTED, heading
from mpe_report.intake.words.vocabulary import Unit, plain
from mpe_report.pipeline.hosts.scopes import is_named, scope_of
from mpe_report.project.host import Kind, Scope

NAME, MODEL, FCC_ID, REPORT_NUMBER = "device.name", "device.model", "device.fcc_id", "report.number"
REVISION, MODULE, IGNORE = "revision", "module", "ignore"
IDENTITY = (MODEL, NAME, FCC_ID, REPORT_NUMBER)  # in the order in which they name the outputs

HOST = re.compile(
    r"(?<![a-z])(hosts?|end[ -]?(products?|devices?|equipment)|platforms?)(?![a-z])|主机|主機|整机|ホスト|호스트"
)
PRODUCT = re.compile(
    rf"{HOST.pattern}|(?<![a-z])(products?|devices?|equipment|eut|dut|produkte?|gerät|produits?|productos?)(?![a-z])"
    r"|产品|產品|设备|設備|製品|제품"
)
_NUMBER = r"( (no|nr|num|number|id|ref|reference|code|name|designation))?"
# Of a heading without the words that say whose it is
_SETTINGS = {
    FCC_ID: r"(new )?fcc ?(id|identifier)( no| number)?",
    "device.ic_number": rf"(ic|ised)( cert| certification)?{_NUMBER}",
    REPORT_NUMBER: rf"(test |rf exposure |mpe |fcc )?(report|exhibit){_NUMBER}"
    r"|报告编号|報告編號|報告書番号|berichts?nummer",
    "report.date": r"(report |issue |test report )date|date( issue| report)?",
    REVISION: r"report (rev|revision|version|issue)|revision",
    MODEL: rf"(model|models|modell|modèle|modelo|sku){_NUMBER}|(part|type|article) (no|number|designation)|p ?n"
    r"|型号|型號|型番|型式|モデル名?|모델명?",
    NAME: r"(marketing |trade |commercial )?name|bezeichnung|nom|名称|名稱|名|명",
    "device.applicant": r"(customer|client|applicant|company|grantee|integrator|kunde)( name)?|客户|申请人",
    "device.manufacturer": r"(manufacturer|maker|oem)( name)?",
    "exposure": r"(rf )?exposure( class| category| environment| condition)?|environment",
    "simultaneous": r"simultaneous( transmission| tx)?",
    "tables": r"(tune up |module )?tables?",
    MODULE: rf"(radio |rf )?module( model)?{_NUMBER}",
}
_NOT_TRANSMITTED = re.compile(r"(?<![a-z])(gps|gnss|glonass|galileo|beidou)(?![a-z])")
_KINDS: dict[str, Kind] = {
    "gain": "gain",
    "directional_gain": "gain",
    "distance": "distance",
    "safe_distance": "distance",
    "cable_loss": "cable_loss",
    **dict.fromkeys(CONDUCTED, "power"),
}


@dataclass(frozen=True)
class Meaning:
    """With neither a key nor a kind, the heading is not known."""

    text: str
    key: str = ""  # of a setting
    kind: Kind | None = None
    scope: Scope = Scope()  # noqa: RUF009
    units: tuple[Unit, ...] = ()
    chain: str = ""
    directional: bool = False

    @property
    def is_figure(self) -> bool:
        return self.kind not in (None, "antenna")


def _setting(text: str) -> str:
    words = " ".join(re.sub(r"[\W_]+", " ", plain(re.sub(r"\(.*?\)", " ", text)).replace("#", " no")).split())
    bare = " ".join(re.sub(r"(?<![a-z])(of|the|final|s)(?![a-z])", " ", PRODUCT.sub(" ", words)).split())
    if not bare:
        return NAME if PRODUCT.search(words) else ""
    if bare in ("id", "no", "code", "number", "ref") and bare != words:
        return MODEL
    known = next((key for key, pattern in _SETTINGS.items() if re.fullmatch(pattern, bare)), "")
    # On their own, these head a running number or a column of something else.
    return known or ("" if bare in ("number", "format", "frequency") else SETTING_KEYS.get(bare.replace(" ", "_"), ""))


def is_identity(text: str) -> bool:
    """Quicker than its whole meaning."""
    return _setting(text) in IDENTITY


@lru_cache(maxsize=4096)
def meaning_of(text: str) -> Meaning:
    said, key = heading(text), _setting(text)
    if key and key not in ("gain", "distance"):
        return Meaning(text, key, units=said.units)
    if _NOT_TRANSMITTED.search(plain(text)) or plain(text) == IGNORE:
        return Meaning(text, IGNORE)
    scope, concepts = scope_of(text), said.concepts
    units = tuple(unit for unit in said.units if unit.kind != "frequency")
    if units != said.units:  # "Gain (dBi) at frequency (MHz)"
        said = heading(re.sub(r"(?i)(?<![a-z])[kmg]hz", " ", text))
    kind = None if said.symbol and not units else _KINDS.get(said.role)  # "R-2" is a model
    if kind is None and said.role in ("", "band", "antenna", "mode") and {"worn", "declared_distance"} & concepts:
        kind = "distance" if said.kind == "length" else None
    if kind == "power" and not any(unit.name in ("dBm", "mW") for unit in units):
        kind = None  # watts are the supply's, and a column without a unit says how it is powered
    if said.role == "duty":
        return Meaning(text, "duty", units=units)
    if kind is None and "antenna" in concepts and not units and not concepts & {"count", "size", "harmless"}:
        is_name = not said.unknown_words or re.search(r"model|name|part|p/n|used|option", plain(text))
        kind = "antenna" if is_name and not said.concepts & {"mode"} else None
    is_harmless = said.role in ("ignore", "average_gain", "efficiency") or "size" in concepts
    if kind is None and is_harmless and "remark" not in concepts:  # a remark may hold any figure
        return Meaning(text, IGNORE, units=units)
    return Meaning(text, "", kind, scope, units, said.chain, said.role == "directional_gain")


def is_scope_column(meaning: Meaning) -> bool:
    """In a list with several rows for each product: the column that says which band a row is for."""
    is_label = heading(meaning.text).role in ("band", "frequency", "radio", "mode", "channel")
    return is_label and not (meaning.key or meaning.kind or is_named(meaning.scope))
