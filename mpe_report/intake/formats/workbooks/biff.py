"""What Excel's two binary formats share."""

from collections.abc import Iterable, Sequence

from mpe_report.intake.formats.rich_text import Run

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def font(escapement: int, struck: bool) -> Run:
    return Run("", "raised" if escapement == 1 else "lowered" if escapement == 2 else "", struck)


def runs_of(text: str, own: Run, changes: Iterable[tuple[int, int]], fonts: Sequence[Run]) -> list[Run]:
    """`changes` says at which character each font starts, counting in UTF-16."""
    units, starts = text.encode("utf-16-le", "replace"), [(0, own)]
    starts += [(2 * at, fonts[index] if index < len(fonts) else own) for at, index in changes]
    ends = [start for start, _ in starts[1:]] + [len(units)]
    return [
        each._replace(text=units[start:end].decode("utf-16-le", "replace"))
        for (start, each), end in zip(starts, ends, strict=True)
    ]
