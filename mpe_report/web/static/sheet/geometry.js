// Where each row, column and cell of a sheet is drawn. Long runs of empty rows and columns are left out.
import { areaOn, columnNumber, holds } from "./places.js";

export const GUTTER = 44;
export const HEAD = 26;
const LINE = 18;
const PADDING = 16;
const CHIP = 22;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "14px Page, sans-serif";
const widthOf = (text) => (text.length < 6 ? 40 : ruler.measureText(text).width) + PADDING;

// The rows or the columns: their numbers, and the offset of each.
class Axis {
  constructor(used, beyond) {
    const near = [0, ...used].flatMap((number) => [number, number + 1]);
    const last = near.reduce((most, number) => Math.max(most, number));
    this.numbers = [...new Set([...near, ...Array.from({ length: beyond }, (_, at) => last + at)])]
      .filter(Boolean)
      .sort((a, b) => a - b);
  }

  measure(start, sizeOf) {
    this.offsets = [start];
    for (const number of this.numbers) this.offsets.push(this.offsets.at(-1) + sizeOf(number));
  }

  static search(sorted, value) {
    let [low, high] = [0, sorted.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      [low, high] = sorted[middle] <= value ? [middle, high] : [low, middle - 1];
    }
    return low;
  }

  index = (number) => Axis.search(this.numbers, number);
  indexAt = (offset) => Math.min(Axis.search(this.offsets, offset), this.numbers.length - 1);
  at = (offset) => this.numbers[this.indexAt(offset)];
  start = (number) => this.offsets[this.index(number)];
  end = (number) => this.offsets[this.index(number) + 1];
  step = (number, by) => this.numbers[Math.max(0, Math.min(this.numbers.length - 1, this.index(number) + by))];
}

// Each column of a table: the `cell` that heads it, the `strip` that it covers, and the `row` and column (`at`) where
// its meaning is shown, which is the last line of its heading.
export function headingsOf(sheet, tables) {
  return tables.flatMap((table) => {
    const area = areaOn(sheet, table.origin.cell);
    const cells = area ? sheet.cells.filter(({ top, bottom }) => top <= area.bottom && bottom >= area.top) : [];
    const cellAt = (row, column) => cells.find((each) => holds(each, row, column));
    const own = table.columns.flatMap((column) => {
      const head = areaOn(sheet, column.cell);
      if (!area || !head) return [];
      const cell = cellAt(head.top, head.left) ?? head;
      if (/^\d+$/.test(column.place)) {
        const row = Number(column.place);
        return [{ column, cell, isRow: true, row, at: cell.right, strip: { ...area, top: row, bottom: row } }];
      }
      const at = columnNumber(column.place);
      let [row, rest] = [cell.bottom, column.heading.replace(cell.text, "")];
      for (let below; (below = cellAt(row + 1, at)) && rest.includes(below.text);)
        [row, rest] = [below.bottom, rest.replace(below.text, "")];
      return [{ column, cell, isRow: false, row, at, strip: { ...area, left: at, right: at } }];
    });
    const last = Math.max(...own.map(({ row }) => row));
    return own.map((each) => ({
      ...each,
      row: each.isRow ? each.row : last,
      isShared: own.some((other) => other !== each && other.cell === each.cell),
    }));
  });
}

export function geometryOf(sheet, tables, chipText) {
  // A text box over an empty cell is shown there; a comment on a filled one is read by selecting the cell.
  const boxes = sheet.remarks
    .map(([row, column, text]) => ({ top: row, left: column, bottom: row, right: column, text, flaw: "boxed" }))
    .filter((box, at, all) => ![...sheet.cells, ...all.slice(0, at)].some((cell) => holds(cell, box.top, box.left)));
  const cells = [...sheet.cells, ...boxes].map((cell) => ({ ...cell, width: widthOf(cell.text) }));
  const byRow = new Map();
  for (const cell of cells) {
    for (let row = cell.top; row <= cell.bottom; row++) (byRow.get(row) ?? byRow.set(row, []).get(row)).push(cell);
  }
  const cellAt = (row, column) => byRow.get(row)?.find((cell) => holds(cell, row, column));
  const headings = headingsOf(sheet, tables);
  const headingAt = (row, column) =>
    headings.find((each) =>
      each.isRow
        ? each.row === row && holds(each.cell, row, column)
        : each.at === column && each.cell.top <= row && row <= each.row,
    );
  const rows = new Axis([...byRow.keys(), ...sheet.remarks.map(([row]) => row)], 30);
  const columns = new Axis(
    new Set([...cells.flatMap(({ left, right }) => [left, right]), ...sheet.remarks.map(([, column]) => column)]),
    10,
  );

  const widths = new Map();
  const widen = (column, width) => widths.set(column, Math.max(widths.get(column) ?? 0, width));
  const headed = new Set(headings.map(({ row }) => row));
  for (const cell of cells) {
    // As in Excel, a text runs on over empty cells.
    cell.isHeading = Boolean(headingAt(cell.top, cell.left));
    cell.spills = !cell.isHeading && !byRow.get(cell.top).some(({ left }) => left > cell.right);
    const most = cell.isHeading ? 130 : 240;
    if (cell.left === cell.right) widen(cell.left, Math.min(cell.width, cell.spills ? 70 : most));
  }
  for (const { column, at } of headings) widen(at, widthOf(chipText(column)) * 0.9 + 14);
  columns.measure(GUTTER, (column) => Math.ceil(Math.max(widths.get(column) ?? 64, 56)));

  for (const cell of cells) {
    const own = columns.end(cell.right) - columns.start(cell.left);
    cell.room = cell.spills ? Math.max(own, Math.min(cell.width + 2, 760)) : own;
    cell.lines = cell.width <= cell.room + 1 ? 1 : Math.min(4, Math.ceil((1.12 * cell.width) / cell.room));
  }
  const linesIn = (row) =>
    Math.max(1, ...(byRow.get(row) ?? []).map((cell) => Math.ceil(cell.lines / (cell.bottom - cell.top + 1))));
  rows.measure(HEAD, (row) => 8 + LINE * linesIn(row) + (headed.has(row) ? CHIP : 0));

  const box = ({ top, left, bottom, right, room }) => {
    const [x, y] = [columns.start(left), rows.start(top)];
    return { x, y, width: room ?? columns.end(right) - x, height: rows.end(bottom) - y };
  };
  return { rows, columns, byRow, headings, cellAt, headingAt, box };
}
