// Places in the customer's files, and going to them.
import { state, update } from "../core/state.js";

export const sheetLabel = ({ file, name, sheet = name }) => (sheet ? `${file}, sheet ${sheet}` : file);
export const placeText = ({ file, sheet, cell }) => [sheet ?? file, cell].filter(Boolean).join(", ");
export const letters = (column) =>
  column ? letters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : "";
export const columnNumber = (text) =>
  [...text.toUpperCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt() - 64, 0);
export const sheetAt = (origin) =>
  state.sheets.find((sheet) => sheetLabel(sheet) === sheetLabel(origin)) ??
  (origin.sheet ? null : state.sheets.find(({ file }) => file === origin.file));

// "B2" or "B2:D9" as { top, left, bottom, right }
function areaOf(reference) {
  const [, left, top, right = left, bottom = top] =
    reference?.match(/^([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?$/i) ?? [];
  return top
    ? { top: Number(top), left: columnNumber(left), bottom: Number(bottom), right: columnNumber(right) }
    : null;
}

export const around = (areas) => ({
  top: Math.min(...areas.map(({ top }) => top)),
  left: Math.min(...areas.map(({ left }) => left)),
  bottom: Math.max(...areas.map(({ bottom }) => bottom)),
  right: Math.max(...areas.map(({ right }) => right)),
});

// In a document, a cell goes by its page and table, and a table runs on over its pages.
export function areaOn(sheet, name) {
  if (!sheet.is_document || !name || areaOf(name)) return areaOf(name);
  sheet.named ??= Map.groupBy(
    sheet.cells.filter(({ place }) => place),
    ({ place }) => place,
  );
  if (sheet.named.has(name)) return around(sheet.named.get(name));
  const [table, cell] = name.split(", cell ");
  const own = sheet.cells.filter(({ place }) => place?.startsWith(`${table}, cell `));
  if (!cell) return own.length ? around(sheet.cells.filter((each) => each.table === own[0].table)) : null;
  const beside = own.find(({ place }) => place.match(/\d+$/)[0] === String(areaOf(cell)?.top));
  return beside ? { ...areaOf(cell), top: beside.top, bottom: beside.top } : null;
}

export const referenceOf = ({ top, left, bottom, right }) =>
  [...new Set([letters(left) + top, letters(right) + bottom])].join(":");
export const holds = (area, row, column) =>
  area.top <= row && row <= area.bottom && area.left <= column && column <= area.right;

// From an origin as the exhibit prints it. Names may hold commas, so it is matched against the sheets that there are.
export function placeFrom(text) {
  const [sheet] = state.sheets
    .filter((each) => text.startsWith(`${sheetLabel(each)}, `))
    .sort((a, b) => sheetLabel(b).length - sheetLabel(a).length);
  return sheet
    ? { file: sheet.file, sheet: sheet.name, cell: text.slice(sheetLabel(sheet).length + 2) }
    : { file: text };
}

export const cellsOfRows = (origins) =>
  (state.view?.rows ?? [])
    .filter(({ origin }) => origins.includes(origin))
    .flatMap(({ cells }) => cells.map(placeFrom));

export function reveal(origins) {
  const lit = [...new Set(origins)].filter((origin) => origin && sheetAt(origin));
  if (!lit.length)
    return update({
      notice: { text: "That does not come from a cell of the files. It is set under Device, or assumed." },
    });
  update({
    lit,
    sheet: sheetLabel(sheetAt(lit[0])),
    notice: null,
    ...(state.step === "exhibit" ? { peeking: true } : { step: "reading" }),
  });
}
