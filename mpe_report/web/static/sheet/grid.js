// A sheet as a grid, with its tables outlined and its columns coloured. Only the rows in view are drawn.
import { h } from "../core/dom.js";
import { state, update } from "../core/state.js";
import { GUTTER, HEAD, geometryOf } from "./geometry.js";
import { chip, chipText, familyOf, openColumnMenu } from "./meanings.js";
import { openRangeMenu } from "./pins.js";
import { areaOn, holds, letters, sheetLabel } from "./places.js";

const OVERSCAN = 300;
const KEYS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-15, 0],
  PageDown: [15, 0],
};
const grid = {
  sheet: null,
  tables: "",
  geometry: null,
  top: 0,
  anchor: null,
  cursor: null,
  isDragging: false,
  shown: null,
  isNew: false,
};

export function selection() {
  const { anchor, cursor } = grid;
  if (!cursor) return null;
  const [top, bottom] = [anchor.row, cursor.row].sort((a, b) => a - b);
  const [left, right] = [anchor.column, cursor.column].sort((a, b) => a - b);
  return { top, left, bottom, right, text: grid.geometry.cellAt(cursor.row, cursor.column)?.text ?? "" };
}

const isRange = () => grid.anchor.row !== grid.cursor.row || grid.anchor.column !== grid.cursor.column;
const placed = ({ x, y, width, height }) => `left:${x}px;top:${y}px;width:${width}px;height:${height}px`;
const spot = ({ row, column }) => ({ top: row, left: column, bottom: row, right: column });
// A single cell stands for the whole of its merged area.
const whole = (area) =>
  (area.top === area.bottom && area.left === area.right && grid.geometry.cellAt(area.top, area.left)) || area;

function select(cursor, extend) {
  Object.assign(grid, { cursor, anchor: extend && grid.anchor ? grid.anchor : cursor });
  update();
}

function pointed(event) {
  const { left, top } = event.currentTarget.firstChild.getBoundingClientRect();
  return { row: grid.geometry.rows.at(event.clientY - top), column: grid.geometry.columns.at(event.clientX - left) };
}

function scrollTo(element, area, roomy) {
  const { x, y, width, height } = grid.geometry.box(area);
  const isOut =
    y < element.scrollTop + HEAD ||
    y + Math.min(height, 60) + (roomy ? 30 : 0) > element.scrollTop + element.clientHeight;
  const nearest = y < element.scrollTop + HEAD ? y - HEAD : y + height - element.clientHeight;
  if (isOut) element.scrollTop = roomy ? y - element.clientHeight / 2.5 : nearest;
  element.scrollLeft = Math.min(x - GUTTER, Math.max(element.scrollLeft, x + width - element.clientWidth));
}

function act(element) {
  const origin = element.firstChild.getBoundingClientRect();
  const heading = !isRange() && grid.geometry.headingAt(grid.cursor.row, grid.cursor.column);
  const { x, y, height } = grid.geometry.box(spot(heading ? { row: heading.row, column: heading.at } : grid.cursor));
  const near = { left: origin.left + x, bottom: origin.top + y + height };
  if (isRange()) openRangeMenu(grid.sheet, selection(), near);
  else if (heading) openColumnMenu(grid.sheet, heading, near);
}

const handlers = {
  onscroll: ({ target }) => Math.abs(target.scrollTop - grid.top) > 20 && update(),
  onpointerdown(event) {
    if (event.button || event.target === event.currentTarget) return; // the scroll bar
    grid.isDragging = true;
    event.currentTarget.setPointerCapture(event.pointerId);
    select(pointed(event), event.shiftKey);
  },
  onpointermove(event) {
    if (!grid.isDragging) return;
    select(pointed(event), true);
    scrollTo(event.currentTarget, spot(grid.cursor));
  },
  onpointercancel: () => (grid.isDragging = false),
  onclick(event) {
    if (grid.isDragging) act(event.currentTarget);
    grid.isDragging = false;
  },
  onfocus: ({ target }) => grid.cursor || select({ row: grid.geometry.rows.at(target.scrollTop + HEAD), column: 1 }),
  onkeydown(event) {
    const [down, across] = KEYS[event.key] ?? [];
    if (down === undefined && event.key !== "Enter") return;
    event.preventDefault();
    if (!grid.cursor) return handlers.onfocus(event);
    if (event.key === "Enter") return act(event.currentTarget);
    const { rows, columns } = grid.geometry;
    select({ row: rows.step(grid.cursor.row, down), column: columns.step(grid.cursor.column, across) }, event.shiftKey);
    scrollTo(event.currentTarget, spot(grid.cursor));
  },
};

function cellView(cell, row, sheet, marks) {
  const { box, headings } = grid.geometry;
  const { x, height, width } = box(cell);
  const isUnread = marks.kept && !marks.kept.some((area) => holds(area, cell.top, cell.left));
  const own = cell.isHeading || !cell.text ? headings.filter((each) => holds(cell, each.row, each.at)) : [];
  const isHidden = sheet.hidden_rows.includes(row) || sheet.hidden_columns.includes(cell.left);
  const isCursor = grid.cursor && holds(cell, grid.cursor.row, grid.cursor.column);
  // A merged cell covers the lines that would cross it, in the colour of its column.
  const isMerged = cell.top !== cell.bottom || cell.left !== cell.right;
  const under = isMerged && headings.find(({ strip }) => holds(strip, cell.top, cell.left));
  const style = [
    isMerged && "merged",
    under && familyOf(under.column),
    (cell.isHeading || own.length) && "heads",
    cell.flaw,
    isHidden && "concealed",
    isUnread && "unread",
    /^[-−+±<]?[\d.,]+$/.test(cell.text) && "figure",
  ];
  return h(
    "div.cell",
    {
      key: cell.left,
      role: "gridcell",
      id: isCursor ? "cursor" : null,
      "aria-colindex": cell.left + 1,
      class: style.filter(Boolean).join(" "),
      style: placed({ x, y: 0, width, height }),
    },
    h("span", cell.text),
    own.map(({ column, at, isRow }) =>
      chip(column, isRow ? null : `left:${grid.geometry.columns.start(at) - x + 4}px`),
    ),
  );
}

function rowView(row, sheet, marks) {
  const { failing } = marks;
  const { rows, byRow, headings, cellAt } = grid.geometry;
  const wanted = [
    ...headings.filter((each) => each.row === row).map(({ at }) => at),
    grid.cursor?.row === row && grid.cursor.column,
  ];
  const empty = [...new Set(wanted)]
    .filter((column) => column && !cellAt(row, column))
    .map((column) => ({ ...spot({ row, column }), text: "" }));
  const cells = [...(byRow.get(row) ?? []).filter(({ top }) => top === row), ...empty].sort((a, b) => a.left - b.left);
  const remark = failing.has(row)
    ? "This row does not pass"
    : sheet.hidden_rows.includes(row)
      ? "Hidden in the workbook"
      : null;
  return h(
    "div.row",
    {
      key: row,
      role: "row",
      "aria-rowindex": row + 1,
      style: `top:${rows.start(row)}px;height:${rows.end(row) - rows.start(row)}px`,
    },
    h("div.number", { role: "rowheader", class: failing.has(row) && "fails", title: remark }, row),
    cells.map((cell) => cellView(cell, row, sheet, marks)),
  );
}

// A row that is as it was keeps its view, so that scrolling draws only the rows that come in.
function keptRow(row, sheet, marks) {
  const hasCursor =
    grid.cursor && (grid.geometry.cellAt(grid.cursor.row, grid.cursor.column)?.top ?? grid.cursor.row) === row;
  const look = JSON.stringify([marks.failing.has(row), marks.kept, hasCursor && grid.cursor]);
  if (grid.views.get(row)?.look !== look) grid.views.set(row, { look, view: rowView(row, sheet, marks) });
  return grid.views.get(row).view;
}

// Once a table's headings have scrolled away, their meanings stay beside the letters.
function lettersView() {
  const { columns, rows, headings } = grid.geometry;
  const gone = headings.filter(
    ({ isRow, row, strip }) =>
      !isRow && rows.end(row) < grid.top + HEAD + 12 && grid.top + HEAD < rows.end(strip.bottom),
  );
  return h(
    "div.letters",
    { role: "row", "aria-rowindex": 1 },
    h("div.number", { role: "columnheader" }, h("span.unseen", "Row")),
    columns.numbers.map((column) => {
      const heading = gone.find(({ at }) => at === column);
      return h(
        "div.letter",
        { role: "columnheader", style: `width:${columns.end(column) - columns.start(column)}px` },
        heading ? chip(heading.column) : letters(column),
      );
    }),
  );
}

// `marks` are areas: `lit`, `doubted`, and `kept` unless the whole sheet is read; and the set of rows that are `failing`.
export function gridView(sheet, tables, marks) {
  const read = JSON.stringify(tables);
  if (grid.sheet !== sheet || grid.tables !== read) {
    if (!grid.sheet || sheetLabel(grid.sheet) !== sheetLabel(sheet))
      Object.assign(grid, { top: 0, anchor: null, cursor: null, isNew: true });
    Object.assign(grid, { sheet, tables: read, views: new Map(), geometry: geometryOf(sheet, tables, chipText) });
  }
  const { rows, columns, headings, box, byRow } = grid.geometry;
  grid.top = grid.isNew ? 0 : (document.querySelector(".grid")?.scrollTop ?? 0);
  const inView = rows.numbers.slice(
    rows.indexAt(grid.top - OVERSCAN),
    rows.indexAt(grid.top + innerHeight + OVERSCAN) + 1,
  );
  // A merged cell is drawn by its first row, which may lie above the others.
  const firsts = [inView[0], grid.cursor?.row].flatMap((row) => (byRow.get(row) ?? []).map(({ top }) => top));
  const drawn = [...new Set([...firsts, ...inView, grid.cursor?.row])].filter(Boolean).sort((a, b) => a - b);
  const layer = (style, areas) =>
    areas
      .filter(({ top, bottom }) => bottom >= inView[0] && top <= inView.at(-1))
      .map((area) => h(`div.${style}`, { style: placed(box(whole(area))) }));
  const after = (element) => {
    if (grid.isNew) element.scrollTo(0, 0);
    if ((grid.isNew || grid.shown !== state.lit || !element.isShown) && marks.lit.length)
      scrollTo(element, marks.lit[0], true);
    Object.assign(grid, { shown: state.lit, isNew: false });
    element.isShown = true;
  };
  return h(
    "div.grid",
    {
      role: "grid",
      tabindex: 0,
      "aria-label": sheetLabel(sheet),
      "aria-readonly": true,
      "aria-rowcount": rows.numbers.at(-1) + 1,
      "aria-activedescendant": grid.cursor && "cursor",
      after,
      ...handlers,
    },
    h(
      "div.canvas",
      { role: "rowgroup", style: `width:${columns.offsets.at(-1)}px;height:${rows.offsets.at(-1)}px` },
      h(
        "div.marks",
        { "aria-hidden": true },
        headings.map(({ column, strip }) => layer(`strip.${familyOf(column)}`, [strip])),
        columns.offsets.map((x) => h("div.rule", { style: `left:${x - 1}px` })),
      ),
      lettersView(),
      drawn.map((row) => keptRow(row, sheet, marks)),
      h(
        "div.marks.above",
        { "aria-hidden": true },
        layer("doubted", marks.doubted),
        layer("lit", marks.lit),
        tables.map(({ origin, kind }) =>
          layer(kind === "left aside" ? "outline.aside" : "outline", [areaOn(sheet, origin.cell)].filter(Boolean)),
        ),
        layer("kept", marks.kept ?? []),
        layer(
          "remark",
          sheet.remarks.map(([row, column]) => spot({ row, column })),
        ),
        grid.cursor && layer("selection", [selection()]),
      ),
    ),
  );
}
