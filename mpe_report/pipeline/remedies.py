"""What it would take to pass, and how far a table's powers may rise. Each answer is one that was evaluated."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from mpe_report.engine.results import Evaluation
from mpe_report.engine.what_if import Change, antenna_dbi
from mpe_report.errors import InputError
from mpe_report.pipeline.verdict import evaluate
from mpe_report.render.numbers import Formats

_DB_STEP, _CM_STEP = 0.01, 0.1
_MOST_DB, _MOST_CM, _LEAST_DBI = 60, 1e6, -20
_MOST_ROWS = 2_000  # beyond that, evaluating again and again would take minutes


@dataclass(frozen=True)
class Remedy:
    """Any one of these is enough. None where nothing of that kind passes."""

    distance_cm: float | None = None  # for every row that is closer
    gain_dbi: float | None = None  # for every antenna that has more
    less_power_db: float | None = None  # on every row

    def __str__(self) -> str:
        stated = Formats().stated
        ways = [
            wording.format(stated(figure))
            for figure, wording in (
                (self.distance_cm, "at {} cm"),
                (self.gain_dbi, "with no antenna above {} dBi"),
                (self.less_power_db, "with {} dB less power"),
            )
            if figure is not None
        ]
        return f"Passes {', or '.join(ways)}." if ways else ""


def remedy(evaluation: Evaluation) -> Remedy:
    if evaluation.verdict_as_read == "pass" or len(evaluation.sources) > _MOST_ROWS:
        return Remedy()
    margin = evaluation.margin_db or 0
    nearest = min(source.transmitter.distance_cm for source in evaluation.sources)
    highest = max((dbi for each in evaluation.sources if (dbi := antenna_dbi(each)) is not None), default=_LEAST_DBI)
    # The search runs upwards, so a distance is negated.
    far = _edge(
        lambda value: _passes(evaluation, Change("distance", -value, only="up")),
        -nearest * 10 ** (-margin / 20),
        (-_MOST_CM, -nearest),
        _CM_STEP,
    )
    gain = _edge(
        lambda value: _passes(evaluation, Change("gain", value, only="down")),
        highest + margin,
        (_LEAST_DBI, highest),
        _DB_STEP,
    )
    power = _edge(lambda value: _passes(evaluation, Change("power", value)), margin, (-_MOST_DB, 0), _DB_STEP)
    return Remedy(far and -far, gain, power and -power)


def headroom_db(evaluation: Evaluation, file: str) -> float | None:
    """How far the powers of one file can rise with the exhibit passing; below zero, how far they must fall.

    None if they do not decide it.
    """
    rows = [source.transmitter for source in evaluation.sources]
    if len(rows) > _MOST_ROWS or not any(map(Change("power", 0, file=file).picks, rows)):
        return None
    rise = _edge(
        lambda value: _passes(evaluation, Change("power", value, file=file)),
        evaluation.margin_db or 0,
        (-_MOST_DB, _MOST_DB),
        _DB_STEP,
    )
    return None if rise == _MOST_DB else rise


def _passes(evaluation: Evaluation, change: Change) -> bool:
    try:
        return evaluate(evaluation.exhibit, [change]).verdict == "pass"
    except InputError:
        return False


def _edge(passes: Callable[[float], bool], guess: float, bounds: tuple[float, float], step: float) -> float | None:
    """The highest multiple of `step` that passes, with the next one failing. Two tries if the guess is right."""

    def value(steps: int) -> float:
        return round(steps * step, 6) + 0.0

    low, high, start = (math.floor(each / step + 1e-6) for each in (*bounds, guess))
    at, stride = min(max(start, low), high), 1
    good, bad = None, None
    while good is None or bad is None or bad - good > 1:
        good, bad = (at, bad) if passes(value(at)) else (good, at)
        if good == high or bad == low:
            break
        at = max(at - stride, low) if good is None else min(at + stride, high) if bad is None else (good + bad) // 2
        stride *= 4
    return None if good is None else value(good)
