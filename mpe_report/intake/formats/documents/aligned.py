"""Tables without upright rules, found by the gaps that run down through their lines."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from mpe_report.intake.formats.documents.lines import Line, around
from mpe_report.intake.formats.documents.ruled import Grid, Slot
from mpe_report.intake.words.headings import heading, is_unit

_Span = tuple[float, float]
_CAPTION = re.compile(r"(table|figure|fig\.) [A-Z]{0,3}[.-]?\d", re.I)
_TIGHT, _LOOSE = 1.5, 3.6  # from one baseline to the next, in font sizes: inside a cell, and between rows


def tables_among(lines: Sequence[Line]) -> Iterator[Line | Grid]:
    lines, at = _with_centred_labels(lines), 0
    while at < len(lines):
        first = next((index for index in range(at, len(lines)) if _is_split(lines[index])), len(lines))
        if first == len(lines):
            yield from lines[at:]
            return
        start, end = first, _end_of_table(lines, first)
        # The top lines of headings, or of a cell beside a label that is centred on it
        while start > at and _is_wrapped(lines[start - 1], lines[start], lines[first:end], at_edge=True):
            start -= 1
        yield from lines[at:start]
        run = lines[start:end]
        yield run[0] if len(run) == 1 and not _has_wide_gap(run[0]) else _grid(run)
        at = end


def _with_centred_labels(lines: Sequence[Line]) -> list[Line]:
    """A label that is centred on two lines beside it joins the first."""
    joined = list(lines[:1])
    for last, line in pairwise(lines):
        is_beside = not any(_overlap(one, other) for one in joined[-1].phrases for other in line.phrases)
        if last is joined[-1] and _pitch(last, line) < 0.85 and is_beside:
            joined[-1] = Line(sorted((*last.words, *line.words), key=lambda word: word.left), line.page)
        else:
            joined.append(line)
    return joined


def _is_split(line: Line) -> bool:
    """Justified prose has wide gaps too, but all alike."""
    gaps = [gap for last, word in pairwise(line.words) if (gap := word.left - last.right) > 0.2 * word.size]
    is_justified = len(gaps) > 4 and max(gaps) < min(2.5 * line.size, 1.15 * min(gaps))
    return len(line.phrases) > 1 and (not is_justified or _is_data(line))


def _has_wide_gap(line: Line) -> bool:
    return any(phrase.left - last.right > 2 * line.size for last, phrase in pairwise(line.phrases))


def _is_data(line: Line) -> bool:
    return len(line.phrases) > 1 and 3 * sum(map(_starts_figure, line.phrases)) >= len(line.phrases)


def _starts_figure(phrase: Line) -> bool:
    """Also the first half of a range; but one in brackets only restates the figure above it."""
    return (phrase.is_figure and phrase.text[0] != "(") or bool(re.fullmatch(r"[\d. ]+[-–~]", phrase.text))


def _goes_on(last: Line, line: Line) -> bool:
    """Whether a line only finishes the cells of the last: the ends of ranges, units, figures in brackets."""
    is_open = any(each.text[-1:] in "-–~" and each.text[:1].isdigit() for each in last.phrases)
    return _pitch(last, line) < _TIGHT and (
        is_open or all(each.text[:1] == "(" or is_unit(each.text) for each in line.phrases)
    )


def _pitch(upper: Line, lower: Line) -> float:
    return (lower.base - upper.base) / max(upper.size, lower.size) if upper.page is lower.page else 2


def _has_rule(line: Line, top: float, bottom: float) -> bool:
    """One that is longer than an underline."""
    return any(
        top < rule.at < bottom
        and any(rule.start < each.left - 1.5 and each.right + 1.5 < rule.end for each in line.phrases)
        for rule in line.page.across
    )


def _are_ruled_off(upper: Line, lower: Line) -> bool:
    return upper.page is not lower.page or _has_rule(lower, upper.base, lower.base - 0.6 * lower.size)


def _overlap(one: Line, other: Line) -> bool:
    return one.left < other.right and other.left < one.right


def _bridges(phrase: Line, lines: Sequence[Line]) -> bool:
    return any(sum(_overlap(phrase, each) for each in line.phrases) > 1 for line in lines[-30:])


def _is_wrapped(line: Line, beside: Line, table: Sequence[Line], at_edge: bool = False) -> bool:
    """Whether a line with no gaps is more of a cell of the line beside it."""
    upper, lower = (line, beside) if line.base < beside.base else (beside, line)
    if line.page is not beside.page or _pitch(upper, lower) > _TIGHT or _are_ruled_off(upper, lower):
        return False
    edge = (line.base - 1.8 * line.size, line.base) if line is upper else (line.base, line.base + line.size)
    is_first = line.left < min(each.phrases[0].right for each in table if _is_split(each))
    is_boxed = _has_rule(line, *edge)
    return (is_boxed or not (at_edge and is_first)) and not (_bridges(line, table) and (is_first or not is_boxed))


def _end_of_table(lines: Sequence[Line], first: int) -> int:
    end = first + 1
    while end < len(lines) and _pitch(lines[end - 1], lines[end]) < _LOOSE:
        table, line = lines[first:end], lines[end]
        if _CAPTION.match(line.text) or _starts_anew(table[-1], line):
            break
        if not (_fits(line, table) if _is_split(line) else _stays(line, table, lines[end + 1 : end + 4])):
            break
        end += 1
    return end


def _starts_anew(upper: Line, lower: Line) -> bool:
    """Between two tables lie the foot of one and the top of the other."""
    rules = (rule for rule in lower.page.across if rule.start < lower.left - 1 and lower.right < rule.end)
    levels = [rule.at for rule in rules if upper.base < rule.at < lower.base and upper.page is lower.page]
    return bool(levels) and max(levels) - min(levels) > 4


def _stays(line: Line, table: Sequence[Line], following: Sequence[Line]) -> bool:
    """Whether a line with no gaps is part of the table above it: more of a cell, a row of one cell, or a subtitle."""
    is_near = _pitch(table[-1], line) < 2.2 and not _bridges(line, table)
    is_note = bool(re.search(r"[\d:*]|^note", line.text, re.I))
    if _is_wrapped(line, table[-1], table, at_edge=is_note) or (is_near and line.left > table[0].phrases[0].right):
        return True
    row = next(filter(_is_split, following), None)
    if row is None or _pitch(line, row) > _LOOSE or not _fits(row, table):
        return False
    is_subtitle = row is following[0] and _is_data(row) and len(row.phrases) > 2 and len(line.text) < 60
    return is_subtitle or (is_near and _is_wrapped(line, following[0], table))


def _fits(line: Line, table: Sequence[Line]) -> bool:
    """Under the headings anything goes; once there are figures, the columns are set."""
    rows = [each for each in table if _is_data(each)][-5:]
    if line.page is not table[-1].page and line.text in {each.text for each in table[:4]}:
        return True
    if not rows:
        return line.page is table[-1].page or not any(_bridges(phrase, table) for phrase in line.phrases)
    clashes = sum(_bridges(phrase, rows) for phrase in line.phrases)
    clashes += sum(_bridges(phrase, [line]) for phrase in rows[-1].phrases)
    is_heading = len(line.phrases) > 2 and not any(phrase.is_figure for phrase in line.phrases)
    if is_heading and len(rows[-1].phrases) > 2 and _pitch(table[-1], line) > _TIGHT:
        return line.page is not table[-1].page and line.text in {each.text for each in table[:4]}
    return not clashes or (
        len(line.phrases) == len(rows[-1].phrases) == 2 and _overlap(line.phrases[0], rows[-1].phrases[0])
    )


def _columns(lines: Sequence[Line], headings: Sequence[Line]) -> list[_Span]:
    split = [line for line in lines if _is_split(line)]
    models = sorted(split, key=lambda line: len(line.phrases))[-30:]
    spans: list[_Span] = []
    for phrase in sorted((p for line in split for p in line.phrases if not _bridges(p, models)), key=lambda p: p.left):
        if spans and phrase.left < spans[-1][1]:
            spans[-1] = spans[-1][0], max(spans[-1][1], phrase.right)
        else:
            spans.append((phrase.left, phrase.right))

    def users(span: _Span) -> set[Line]:
        return {line for line in lines if any(p.left < span[1] and span[0] < p.right for p in line.phrases)}

    # A heading set to the left may miss its figures, which are set to the right.
    for index in range(len(spans) - 1, 0, -1):
        pair = sorted((users(spans[index - 1]), users(spans[index])), key=lambda each: each.isdisjoint(headings))
        if headings and pair[0] <= set(headings) and pair[1].isdisjoint(headings):
            spans[index - 1 : index + 1] = [(spans[index - 1][0], spans[index][1])]
    return spans or [(min(line.left for line in lines), max(line.right for line in lines))]


def _place(phrase: Line, columns: Sequence[_Span]) -> range:
    inside = [index for index, (left, right) in enumerate(columns) if phrase.left < right and left < phrase.right]
    if inside:
        return range(inside[0], inside[-1] + 1)
    nearest = min(range(len(columns)), key=lambda at: max(columns[at][0] - phrase.right, phrase.left - columns[at][1]))
    return range(nearest, nearest + 1)


def _rows(lines: Sequence[Line], columns: Sequence[_Span]) -> Iterator[list[Line]]:
    bands = [[lines[0]]]
    for last, line in pairwise(lines):
        bands.append([line]) if _are_ruled_off(last, line) else bands[-1].append(line)

    def figures(line: Line) -> set[int]:
        return {_place(phrase, columns).start for phrase in line.phrases if _starts_figure(phrase)}

    for band in bands:
        ends = [line for last, line in pairwise(band) if _goes_on(last, line)]
        starts = [
            line
            for line in band
            if line not in ends and _is_split(line) and (_is_data(line) or not _place(line.phrases[0], columns).start)
        ]
        full = [line for line in starts if 2 * len(line.phrases) > max(len(each.phrases) for each in band)]
        listed = any(figures(one) & figures(other) for one, other in pairwise(full))
        if not starts or (len(bands) > 2 and not listed and len(band) < 8):
            yield band
            continue
        rows = {line: [line] for line in starts}
        for line in (line for line in band if line not in rows):
            nearest = min(starts, key=lambda start: abs(start.base - line.base + 0.1 * line.size))
            is_apart = figures(line) & figures(nearest) or not any(
                other is not line and abs(other.base - line.base) < _TIGHT * line.size for other in band
            )
            if line in ends:
                nearest, is_apart = next(key for key, own in rows.items() if band[band.index(line) - 1] in own), False
            rows.setdefault(line if is_apart else nearest, []).append(line)
        yield from (sorted(rows[start], key=band.index) for start in sorted(rows, key=band.index))


def _grid(lines: Sequence[Line]) -> Grid:
    count = next((index for index, line in enumerate(lines) if _is_data(line)), 0)
    count = next((index for index in range(1, count) if _is_under_headings(lines, index)), count)
    headings = lines[:count] if any(len(line.phrases) > 2 for line in lines[:count]) else []
    columns = _columns(lines, headings or lines[: min(count, 1)])
    repeated = {line.text for line in headings}
    body = [line for line in lines[len(headings) :] if line.page is lines[0].page or line.text not in repeated]
    over = [[p for p in line.phrases if len(_place(p, columns)) > 1] for line in headings]
    rows = [*filter(None, over), [p for line in headings for p in line.phrases if len(_place(p, columns)) == 1]]
    rows += [[phrase for line in row for phrase in line.phrases] for row in _rows(body, columns)]
    slots = []
    for number, phrases in enumerate(filter(None, rows)):
        cells: list[tuple[range, list[Line]]] = []
        for phrase in sorted(phrases, key=lambda phrase: _place(phrase, columns).start):
            place = _place(phrase, columns)
            if cells and place.start < cells[-1][0].stop:
                cells[-1] = range(cells[-1][0].start, max(place.stop, cells[-1][0].stop)), [*cells[-1][1], phrase]
            else:
                cells.append((place, [phrase]))
        for place, own in cells:
            left, top, right, bottom = around(line.box for line in own)
            box = left - 2, top, right + 2, bottom
            slots.append(Slot(sorted(own, key=phrases.index), own[0].page, box, number, place.start, 1, len(place)))
    return Grid(slots)


def _is_under_headings(lines: Sequence[Line], index: int) -> bool:
    """Headings end at the first rule that runs under all of them, unless their units follow."""
    upper, lower = lines[index - 1], lines[index]
    is_units = any(
        (heading(phrase.text).units and not phrase.is_figure and phrase.text[0] != "(") or is_unit(phrase.text)
        for phrase in lower.phrases[1:]
    )
    return (
        not is_units
        and any(len(line.phrases) > 2 for line in lines[:index])
        and any(
            upper.base < rule.at < lower.base and rule.start < min(line.left for line in lines) + 1
            for rule in lower.page.across
        )
    )
