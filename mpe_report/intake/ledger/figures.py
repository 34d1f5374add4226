"""Every power, gain, length and duty cycle of a sheet that no row took, however the tables were found."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import Origin
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.words.amounts import is_figure, parse
from mpe_report.intake.words.headings import heading, is_unit
from mpe_report.intake.words.mentions import About, Mention, about, kind_of_label, mentions
from mpe_report.intake.words.vocabulary import PROSE, plain

KINDS = ("power", "gain", "length", "percent")
_REACH_OF_A_TITLE = 2  # rows


@dataclass(frozen=True, slots=True)
class Figure:
    mention: Mention
    about: About
    context: tuple[str, ...]  # its label and its heading, nearest first
    sheet: Sheet
    cell: Cell

    @property
    def origin(self) -> Origin:
        return self.sheet.origin(self.cell)

    @property
    def words(self) -> str:
        """The nearest that there are."""
        return next(filter(None, (self.mention.words, *self.mention.earlier, *self.context)), "")


def figures_left(sheet: Sheet, taken: Collection[tuple[int, int]]) -> Iterator[Figure]:
    above: dict[int, tuple[str, ...]] = {}  # the headings over each column
    title, last = "", 0
    for number, row in sheet.rows.items():
        if number > last + _REACH_OF_A_TITLE:
            above, title = {}, ""
        last, own = number, list(dict.fromkeys(row.values()))
        for at, cell in enumerate(own):
            if cell.row == number and (number, cell.column) not in taken and not cell.fault:
                labels = [each.text for each in reversed(own[:at]) if not is_figure(each) and not is_unit(each.text)]
                beside = next((each.text for each in own[at + 1 : at + 2] if not is_figure(each)), "")
                over = above.get(cell.column, ())
                yield from _in_cell(sheet, cell, (*labels[:2], *over, *filter(None, [title])), beside, over)
        if len(own) == 1:  # only a title that makes it a rule's table says anything of the figures below
            title = own[0].text if len(own[0].text) < 120 and PROSE["limit"].search(plain(own[0].text)) else ""
        elif not any(map(is_figure, own)) and len(own) > 1:
            above |= {column: (cell.text, *above.get(column, ())[:1]) for column, cell in row.items()}
    for cell in sheet.remarks:
        words = [each.text for each in sheet.rows.get(cell.row, {}).values() if not is_figure(each)]
        yield from _in_cell(sheet, cell, tuple(words[:1]) if not sheet.is_document else (), "", (), is_remark=True)


def _in_cell(
    sheet: Sheet, cell: Cell, context: tuple[str, ...], beside: str, over: Sequence[str], is_remark: bool = False
) -> Iterator[Figure]:
    found = _bare(cell, context, beside, over) if is_figure(cell) else mentions(cell.text)
    if beside and not is_unit(beside) and is_figure(cell):
        context = (*context[:1], beside, *context[1:])
    for mention in found:
        if _is_an_addition(mention, context):
            yield Figure(replace(mention, kind="addition"), "", context, sheet, cell)
        elif mention.kind in KINDS and mention.amount.number:
            whose = about(mention, context, sheet.is_document)
            # What stands beside a text box may have nothing to do with it.
            yield Figure(
                mention, whose if whose != "harmless" or not is_remark else about(mention), context, sheet, cell
            )


def _is_an_addition(mention: Mention, context: Sequence[str]) -> bool:
    """Plain decibels that come on top, as in "beamforming adds 3 dB"."""
    unit, number = mention.amount.unit, mention.amount.number
    if not (unit and unit.kind == "level" and number and number.value > 0):
        return False
    words = mention.words or plain(" ".join(context[:1]))
    # In a sentence they are asked about whatever its verb, like any other figure that is not known to be harmless.
    is_said = (
        mention.kind == "level" and len(mention.words.split()) > 3 and not PROSE["spread"].search(mention.sentence)
    )
    return bool(is_said or PROSE["adds"].search(words)) and not PROSE["takes"].search(f"{words} {mention.sentence}")


def _bare(cell: Cell, context: Sequence[str], beside: str, over: Sequence[str]) -> Iterator[Mention]:
    """A cell of figures, with the unit that stands after it, in its label or over it."""
    naming = [*([beside] if is_unit(beside) else []), *context[:1], *over]
    unit = next((units[-1] for text in naming if (units := heading(text).units)), None)
    parsed = parse(cell.text)
    # In "2.7 dBi (numeric 1.86)", the figure without a unit restates the other.
    for amount in [each for each in parsed.amounts if each.unit] or parsed.amounts:
        own = amount.unit or unit
        kind = own.kind if own else next(filter(None, map(kind_of_label, naming)), "")
        if kind == "level":  # a gain or a power in plain dB
            kind = next((each for each in map(kind_of_label, naming) if each in ("gain", "power")), "")
        text = cell.text if amount.unit or not own else f"{cell.text} {own.name}"
        sentence = plain(f"{' '.join(context[:1])}: {text}")
        yield Mention(text, replace(amount, unit=own), kind, "", parsed.radiated, (), sentence)
