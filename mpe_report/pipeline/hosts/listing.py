"""From the sheets of a host list to its products. A bad row carries its own problems, so that it fails alone."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mpe_report.errors import InputError, Origin, Problem, quoted, refusal
from mpe_report.files import file_name
from mpe_report.intake.grid import FAULTS, Cell, Sheet, column_letters
from mpe_report.intake.words.amounts import is_blank, parse
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.vocabulary import SUMMARY_ROW, TOTAL_ROW, UNITS, plain
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import ColumnReading, TableReading
from mpe_report.model.terms import MOBILE_DISTANCE_CM, megahertz
from mpe_report.pipeline.hosts.cells import concepts_in, figures_in, mentioned, within
from mpe_report.pipeline.hosts.columns import (
    IDENTITY,
    IGNORE,
    MODEL,
    MODULE,
    NAME,
    REPORT_NUMBER,
    REVISION,
    Meaning,
    is_scope_column,
    meaning_of,
)
from mpe_report.pipeline.hosts.settings import settings_of
from mpe_report.pipeline.hosts.tables import Line, Table, distinct, lists_hosts, tables_in
from mpe_report.project.host import Figure, Host, Scope
from mpe_report.project.schema import Revision

_UNIT_IN_NOTE = {"gain": r"(?<![\d.] )(?<!\d)(dbi|dbd)\b", "distance": r"(?:\bin |\()(mm|cm|m)\b"}


@dataclass
class _Product:
    """One product while its rows are read."""

    origin: Origin
    identity: tuple[Cell | None, ...]
    reading: TableReading
    texts: dict[str, str] = field(default_factory=dict)  # of its settings, by dotted key
    cells: dict[str, Origin] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)
    remarks: list[Figure] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    worn: Origin | None = None  # a cell that says that it is used on the body


def hosts_in(sheets: Sequence[Sheet], file: str, pins: Mapping[str, str], is_table_too: bool = False) -> list[Host]:
    """`pins` are those under [columns]. If the file is the module's table too, its other sheets are read as that."""
    pins = {key.casefold(): text for key, text in pins.items()}
    candidates = [table for sheet in sheets for table in tables_in(sheet, pins) if table.has(*IDENTITY)]
    sure = {table.sheet.name for table in candidates if lists_hosts(table)}
    tables = [table for table in candidates if table.sheet.name in sure or not (sure or is_table_too)]
    names = tuple(dict.fromkeys(table.sheet.name for table in tables))
    others = [] if is_table_too else [sheet for sheet in sheets if sheet.name not in names]
    notes: list[tuple[Sheet, Line]] = [(sheet, line) for sheet in others for line in sheet.rows.values()]
    notes += [(table.sheet, line) for table in tables for line in (*table.above, *table.lines) if _is_note(line, table)]
    # A comment on a product's cell is that product's; any other is the list's.
    rows = [
        (table.sheet.name, line)
        for table in tables
        if table.sheet.remarks
        for line in table.lines
        if not _is_note(line, table)
    ]
    taken = {(name, cell.address) for name, line in rows for cell in line.values()}
    own = [sheet for sheet in sheets if sheet.name in names or not is_table_too]
    notes += [(sheet, {0: cell}) for sheet in own for cell in sheet.remarks if (sheet.name, cell.address) not in taken]
    said = " ".join(plain(_text(line)) for _, line in notes)
    products = [product for table in tables for product in _products(_with_units(table, said))]
    if not products:
        fix = 'Give a row for each product, under headings such as "Product", "Model" and "2.4 GHz gain (dBi)".'
        raise refusal(Origin(file), "No list of products was found in this file.", fix)
    remarks = [each for sheet, line in notes for each in mentioned(_text(line), sheet.origin(distinct(line)[-1]))]
    message = "This sheet has products and figures too, but was not taken for part of the host list."
    unread = [
        finding("unread-rows", message, t.sheet.origin()) for t in candidates if t.sheet in others and all(t.rank)
    ]
    _compare(products)
    pinned = tuple(dict.fromkeys(pin for table in tables for pin in table.pinned))
    return [
        Host(
            key,
            product.origin,
            settings_of(product.texts),
            product.cells,
            tuple(product.figures),
            tuple(dict.fromkeys([*product.remarks, *remarks])),
            tuple(dict.fromkeys([*product.findings, *unread])),
            tuple(product.problems),
            (Revision(number=product.texts[REVISION][:300], change=""),) if REVISION in product.texts else (),
            product.reading,
            pinned,
            names,
        )
        for key, product in zip(_keys(products), products, strict=True)
    ]


def _text(line: Line) -> str:
    return " ".join(cell.text for cell in distinct(line))


def _is_note(line: Line, table: Table) -> bool:
    """A title, a subtitle or a footnote. A model on its own is a product whose figures are missing."""
    if any(line is each for each in table.above):
        return True
    cells = distinct(line)
    if re.match(r"(notes?|remarks?|注|備考)(?![a-z]) ?\d?[:.]?$|\*", plain(cells[0].text)):
        return True
    names = [plain(line[at].text) for at, column in table.columns.items() if column.key in IDENTITY and at in line]
    if len(names) == 1 and any(each.fullmatch(names[0].removesuffix(" case")) for each in (TOTAL_ROW, SUMMARY_ROW)):
        return True
    if len(cells) > 1:
        if len(cells) < 4 and meaning_of(cells[0].text).is_figure and not parse(cells[0].text).whole:
            return True  # a label with its value
        return not any(column.key in IDENTITY or column.is_figure for at, column in table.columns.items() if at in line)
    at, text = min(line), cells[0].text
    column = table.columns.get(at)
    names_it = column and column.key == (MODEL if table.has(MODEL) else NAME) and len(line) == 1
    if names_it and len(text.split()) <= 3 and not text.endswith((":", ".")):
        others = (each[at].text for each in table.lines if at in each and len(each) > 1)
        return not re.search(r"\d", text) and all(re.search(r"\d", other) for other in others)
    return not (column and column.is_figure and parse(text).whole)


def _with_units(table: Table, notes: str) -> Table:
    """A column without a unit takes the one that a note gives, or that its cells and its like all have."""
    columns = dict(table.columns)
    for kind, pattern in _UNIT_IN_NOTE.items():
        own = {at: column for at, column in columns.items() if column.kind == kind}
        amounts = [each for line in table.lines for at in own if at in line for each in parse(line[at].text).amounts]
        units = {unit for unit in UNITS.values() if unit.name.lower() in re.findall(pattern, notes)}
        units |= {unit for column in own.values() for unit in column.units}
        units |= {amount.unit for amount in amounts if amount.unit and amount.unit.kind != "frequency"}
        if kind == "gain" and not units and any(each.number and each.number.value <= 0 for each in amounts):
            units = {UNITS["dBi"]}  # no numeric gain is zero or less
        if len(units) == 1:
            columns |= {at: replace(column, units=tuple(units)) for at, column in own.items() if not column.units}
    return replace(table, columns=columns)


def _products(table: Table) -> list[_Product]:
    naming = [at for at, column in table.columns.items() if column.key in IDENTITY]
    labels = [at for at, column in table.columns.items() if is_scope_column(column)]
    # With a column for the band, a product takes several rows.
    is_long = bool(labels) and not any(c.scope.spans for c in table.columns.values() if c.kind == "gain")
    reading, products = _reading(table), list[_Product]()
    by_name: dict[tuple[str, ...], _Product] = {}
    for line in table.lines:
        if _is_note(line, table):
            continue
        identity = tuple(line.get(at) for at in naming)
        name = tuple(cell.text if cell else "" for cell in identity)
        if products and (is_long if not any(identity) else identity == products[-1].identity):
            product = products[-1]
        elif is_long and name in by_name:
            product = by_name[name]
        else:
            first = next(filter(None, identity), distinct(line)[0])
            products.append(product := _Product(table.sheet.origin(first), identity, reading))
            by_name[name] = product
        label = " ".join(_label(line[at], table.columns[at]) for at in labels if at in line) if is_long else ""
        _read_line(line, table, label, product)
    for product in products if is_long else ():
        # A distance that is given once, or alike on every row, is that of the whole product.
        values = {each.value for each in product.figures if each.kind == "distance"}
        if None in values or len(values) == 1:
            product.figures = [replace(f, scope=Scope()) if f.kind == "distance" else f for f in product.figures]
    return products


def _reading(table: Table) -> TableReading:
    columns = []
    for at, column in table.columns.items():
        cell, scope = table.headings[at], column.scope
        names = [*scope.technologies[:1], *(f"{megahertz(span)} MHz" for span in scope.spans)] if column.kind else []
        what = column.kind or column.key or ("band" if is_scope_column(column) else "")
        meaning = " for ".join(filter(None, (re.sub("[._]", " ", what), ", ".join(names))))
        place = column_letters(at) if table.is_upright else str(at)
        unit = "/".join(each.name for each in column.units) if what else ""
        columns.append(ColumnReading(place, column.text, meaning, unit, table.sheet.origin(cell)))
    return TableReading(table.sheet.origin(), "", "host list", 1, tuple(columns))


def _label(cell: Cell, column: Meaning) -> str:
    """With its heading's unit or word: 2400-2500 under "Frequency (MHz)", 13 under "Band"."""
    if not cell.text[-1].isdigit() or not parse(cell.text).whole:
        return cell.text
    if unit := re.search(r"[kmg]hz", plain(column.text)):
        return f"{cell.text} {unit[0]}"
    return (
        f"band {cell.text}"
        if len(cell.text) < 3
        else f"{cell.text} {'GHz' if len(cell.text) < 4 and '.' in cell.text else 'MHz'}"
    )


def _read_line(line: Line, table: Table, label: str, product: _Product) -> None:
    sheet, cells = table.sheet, distinct(line)
    row, across = max(cell.row for cell in cells), max(cell.column for cell in cells)
    for at in sorted(table.columns.keys() | line.keys()):
        column, cell = table.columns.get(at, Meaning("")), line.get(at)
        origin = sheet.origin(cell or (Cell(row, at) if table.is_upright else Cell(at, across)))
        try:
            if column.kind:
                scoped = replace(column, scope=within(column.scope, label)) if label else column
                product.figures += figures_in(cell, scoped, origin)
            elif cell and not is_blank(cell) and column.key != IGNORE:
                _read_other(cell, column, origin, product)
        except InputError as error:
            product.problems += error.problems
    for remark in (each for each in sheet.remarks if any(each.address == cell.address for cell in cells)):
        product.remarks += mentioned(remark.text, sheet.origin(remark))
    if sheet.hidden or all(c.row in sheet.hidden_rows or c.column in sheet.hidden_columns for c in cells):
        product.findings.append(finding("hidden-rows", "This product is hidden in the host list.", product.origin))
    if struck := next((cell for cell in cells if cell.struck), None):
        message = f"{quoted(struck.text)} is struck through, and was read all the same."
        product.findings.append(finding("struck-through", message, sheet.origin(struck)))


def _read_other(cell: Cell, column: Meaning, origin: Origin, product: _Product) -> None:
    """A setting, or a cell under a heading that is not known."""
    is_bare = cell.text[-1].isdigit() and parse(cell.text).whole
    text = f"{cell.text} {column.units[0].name}" if column.units and is_bare else cell.text
    if column.key not in IDENTITY and "worn" in concepts_in(cell.text):
        product.worn = origin
    if column.key and (column.key not in product.texts or column.key in IDENTITY or text == product.texts[column.key]):
        if cell.fault and not (cell.fault == "date" and column.key.endswith(("date", "received"))):
            why, fix = FAULTS[cell.fault]
            raise refusal(origin, f"{quoted(cell.text)} under {quoted(column.text)} {why}.", fix)
        product.remarks += mentioned(text, origin) if column.key.startswith("device.") else []
        product.texts.setdefault(column.key, text)
        product.cells.setdefault(column.key, origin)
    elif column.key:
        message = f"{quoted(cell.text)} sets what {product.cells[column.key].cell} has set already."
        raise refusal(origin, message, "Keep one of the two.")
    elif figures := mentioned(f"{column.text}: {text}", origin, is_column=bool(column.units)):
        product.remarks += figures
    elif not is_scope_column(column):
        units = [*column.units, *(amount.unit for amount in parse(cell.text).amounts if amount.unit)]
        if any(unit.kind in ("level", "percent") for unit in units) or heading(column.text).role == "chains":
            name = quoted(column.text) if column.text else f"column {column_letters(cell.column)}"
            message = f"{quoted(cell.text)} was left aside, since {name} is not known. Say what it is under [columns]."
            product.findings.append(finding("unread-column", message, origin))


def _compare(products: Sequence[_Product]) -> None:
    """What shows only beside the other rows."""
    distances = [each for product in products for each in product.figures if each.kind == "distance" and each.value]
    near = next((each for each in distances if not each.unitless and (each.value or 0) < MOBILE_DISTANCE_CM), None)
    numbers = Counter(product.texts.get(REPORT_NUMBER) for product in products)
    modules = Counter(product.texts[MODULE] for product in products if MODULE in product.texts)
    for product in products:
        own = [each for each in product.figures if each.kind == "distance"]
        if not any(each.value for each in own) and (product.worn or (own and near)) and not product.problems:
            why = "is said to be used on or near the body" if product.worn else "stands beside one under 20 cm"
            place = own[0].origin if own else product.worn
            product.problems.append(Problem(place, f"This product has no distance, and {why}.", "Type its distance."))
        if (number := product.texts.get(REPORT_NUMBER)) and numbers[number] > 1:
            message = f"Another product has the report number {quoted(number)} too."
            product.findings.append(finding("duplicate-rows", message, product.cells[REPORT_NUMBER]))
        if len(modules) > 1 and "tables" not in product.texts:
            message = "The products name different modules, but all would be evaluated with the same tables."
            fix = f'Add a column "Tables" that names the file of each; or, under [columns], set this one to "{IGNORE}".'
            product.problems.append(Problem(product.cells.get(MODULE, product.origin), message, fix))


def _keys(products: Sequence[_Product]) -> Iterator[str]:
    """The model names a product's files, or else what else it has. Two of one model are told apart by the rest."""
    names = []
    for product in products:
        antennas = [each.text for each in product.figures if each.kind == "antenna" and each.text]
        texts = [product.texts[key] for key in IDENTITY if key in product.texts]
        names.append([*texts, *antennas[:1]] if texts else [])
    firsts = Counter(file_name(name[0]).casefold() for name in names if name)
    keys = [
        file_name(name[0] if firsts[file_name(name[0]).casefold()] == 1 else " ".join(name)) if name else ""
        for name in names
    ]
    counts = Counter(map(str.casefold, keys))
    for key, product in zip(keys, products, strict=True):
        place = file_name(" ".join(filter(None, (product.origin.sheet, product.origin.cell))))
        if not key:
            product.problems.append(Problem(product.origin, "This row names no product.", "Type its name or model."))
        elif counts[key.casefold()] > 1:
            message = f"{quoted(key)} is in the list more than once."
            product.problems.append(Problem(product.origin, message, "Keep one row, or give each a name of its own."))
        yield key if key and counts[key.casefold()] == 1 else f"{key} ({place})".strip()
