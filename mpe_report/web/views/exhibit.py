"""All that the page shows of one exhibit, apart from its sheets and its preview."""

import contextlib
from collections.abc import Iterable
from typing import Any

from mpe_report.engine.markets import usual_method
from mpe_report.engine.radios import radios_of, together
from mpe_report.engine.results import Evaluation
from mpe_report.errors import InputError
from mpe_report.files import LAB_FILE, digest
from mpe_report.model.terms import MARKET_NAMES
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import LAYOUTS
from mpe_report.web.views.cards import error_cards, finding_cards, place, question_cards
from mpe_report.web.views.sheets import tables_view
from mpe_report.web.views.standing import standing
from mpe_report.web.work import Work


def exhibit_view(work: Work) -> dict[str, Any]:
    project = work.project
    contents = [(name, digest(content)) for name, content in work.sources.tables.items()]
    view = {
        "name": work.name,
        "stated": _plain(project.stated),
        "files": list(work.sources.tables),
        "folder": project.file.parent.relative_to(project.inside).parts[1:] if project.inside else (),
        "sheets_version": digest(repr([contents, project.stated.get("read")]).encode()),
        "tables": tables_view(work.readings, work.outcome.questions),
        **(_device(work.exhibit) if work.exhibit else {}),
    }
    if isinstance(work.outcome, InputError):
        return view | {"cards": error_cards(work.outcome)}
    evaluation = work.outcome
    cards = [*question_cards(evaluation.questions), *finding_cards(evaluation.findings, evaluation.questions)]
    return view | {"cards": cards, "standing": standing(evaluation), "rows": _rows(evaluation)}


def _plain(value: Any) -> Any:
    """As JSON holds it: a date is text."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return value if isinstance(value, str | int) else str(value)


def _device(exhibit: Exhibit) -> dict[str, Any]:
    rows, groups = exhibit.inputs.transmitters, None
    with contextlib.suppress(InputError):  # a radio that has gone has a card of its own
        groups = together(exhibit)
    closest = min(row.distance_cm for row in rows)
    own = exhibit.template_folder.glob("layouts/*.html") if exhibit.template_folder else ()
    return {
        "settings": exhibit.project.model_dump(mode="json"),
        "origins": {
            key: "the lab's defaults" if origin.file == LAB_FILE else place(origin)
            for key, origin in exhibit.origins.items()
            if origin.file == LAB_FILE or not origin.file.lower().endswith(".toml")
        },
        "host_keys": list(exhibit.host.cells) if exhibit.host else None,
        "usual": {market: usual_method(market, closest) for market in MARKET_NAMES},
        "distances": _distinct(
            f"{row.distance_cm:g} cm" for row in rows if _is_from_sheet(row.origins.get("distance"))
        ),
        "radios": radios_of(exhibit),
        "groups": groups,
        "layouts": _distinct([*LAYOUTS, *sorted(path.stem for path in own)]),
    }


def _is_from_sheet(origin: Any) -> bool:
    return bool(origin) and not origin.file.lower().endswith(".toml")


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def _rows(evaluation: Evaluation) -> list[dict[str, Any]]:
    """Each row's input cells, to light when one of its figures is clicked, and to mark where it does not pass."""
    failing = {
        row.source.index
        for market in evaluation.markets
        for assessment in market.assessments
        for row in assessment.rows
        if market.verdict != "pass" and row.verdict != "pass"
    }
    return [
        {
            "origin": str(source.transmitter.origin),
            "name": source.transmitter.full_name,
            "cells": _distinct(
                str(origin)
                for origin in (
                    source.transmitter.origins.get("power", source.transmitter.origin),
                    *source.transmitter.origins.values(),
                    source.gain and source.gain.origin,
                )
                if origin
            ),
            "fails": source.index in failing,
        }
        for source in evaluation.sources
    ]
