"""The settings in a row of a host list, as exhibit.toml would have them."""

import contextlib
import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from mpe_report.intake.meanings.device_sheet import setting_value
from mpe_report.pipeline.hosts.cells import concepts_in
from mpe_report.pipeline.hosts.columns import MODULE, REVISION


def settings_of(texts: Mapping[str, str]) -> dict[str, Any]:
    """`texts` are by dotted key."""
    settings: dict[str, Any] = {}
    for key, text in texts.items():
        table, _, inner = key.rpartition(".")
        if key == "tables":
            settings[key] = [name.strip() for name in re.split("[,;]", text) if name.strip()]
        elif key == "simultaneous" and text.casefold() in ("yes", "no"):
            settings[key] = None if text.casefold() == "yes" else []
        elif key in ("report.date", "report.received"):
            settings.setdefault(table, {})[inner] = _date(text)
        elif key == "exposure":
            classes = concepts_in(text) & {"general", "occupational"}
            settings[key] = min(classes, default=text)
        elif key not in (MODULE, REVISION):
            (settings.setdefault(table, {}) if table else settings)[inner] = setting_value(key, text)
    return settings


def _date(text: str) -> str:
    """As year-month-day, unless it can be read in two ways, as 03/02/2026 can."""
    found = set()
    for form in ("%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y", "%Y %m %d", "%d %m %Y", "%m %d %Y"):
        if form != "%m %d %Y" or "." not in text:  # dots are for the day first
            with contextlib.suppress(ValueError):
                found.add(datetime.strptime(re.sub(r"[\W年月日]+", " ", text).strip(), form).date().isoformat())
    return found.pop() if len(found) == 1 else text
