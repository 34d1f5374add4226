// Step 2: the customer's own sheets, one at a time, with how each was read.
import { capitalised, h } from "../core/dom.js";
import { blank, button, iconButton, segments } from "../core/parts.js";
import { state, update } from "../core/state.js";
import { filesStep } from "../steps/files.js";
import { gridView, selection } from "./grid.js";
import { FAMILIES, familyOf, foundIn } from "./meanings.js";
import { pagesView } from "./pages.js";
import { canLeaveOut, rangesOf, readOnly } from "./pins.js";
import { areaOn, placeFrom, referenceOf, sheetLabel } from "./places.js";

let asCells = false;

const hasPages = (sheet) => sheet.is_document && sheet.cells.some(({ box }) => box);
const showsPages = (sheet) => hasPages(sheet) && !asCells;
const isOn = (sheet) => (origin) => origin && sheetLabel(origin) === sheetLabel(sheet);
const areasOn = (sheet, origins) =>
  origins
    .filter(isOn(sheet))
    .map(({ cell }) => areaOn(sheet, cell))
    .filter(Boolean);
const tablesOn = (sheet) => (state.view?.tables ?? []).filter(({ origin }) => isOn(sheet)(origin));
const doubted = () =>
  (state.view?.cards ?? [])
    .filter(({ kind }) => kind === "question" || kind === "problem")
    .flatMap(({ places }) => places.map(({ origin }) => origin));

// Until one is chosen: where something is in doubt, or else where the powers are.
function current() {
  const firstWith = (origins) =>
    origins.map((origin) => state.sheets.find((sheet) => isOn(sheet)(origin))).find(Boolean);
  const powers = (state.view?.tables ?? []).filter(({ kind }) => kind === "tune-up").map(({ origin }) => origin);
  return (
    state.sheets.find((sheet) => sheetLabel(sheet) === state.sheet) ??
    firstWith([...doubted(), ...powers]) ??
    state.sheets[0]
  );
}

function sheetTabs(shown) {
  const tab = (sheet) => {
    const needsLook = [...doubted(), ...state.lit].some(isOn(sheet));
    const isUsed = tablesOn(sheet).some(({ kind }) => kind !== "left aside");
    return button(
      [
        sheet.name ?? sheet.file,
        sheet.hidden && " (hidden)",
        needsLook && h("span.dot", { role: "img", "aria-label": "has marked cells" }),
      ],
      () => update({ sheet: sheetLabel(sheet) }),
      {
        "aria-current": sheet === shown ? "true" : null,
        class: [isUsed && "used", !rangesOf(sheet).length && "left-out"].filter(Boolean).join(" "),
      },
    );
  };
  const files = Map.groupBy(state.sheets, ({ file }) => file);
  return h(
    "nav.sheet-tabs",
    { "aria-label": "Sheets" },
    [...files].map(([file, sheets]) =>
      h(
        "div",
        { key: file, role: "group", "aria-label": file },
        sheets[0].name && h("span.file.clipped", { title: file }, file),
        sheets.map(tab),
      ),
    ),
  );
}

function summary(sheet, tables) {
  const ranges = rangesOf(sheet);
  if (!ranges.length)
    return ["This sheet is left out. ", button("Read it again", () => readOnly(sheet, [""]), { class: "link" })];
  if (ranges[0])
    return [
      `Only ${ranges.join(" and ")} is read. `,
      button("Read the whole sheet", () => readOnly(sheet, [""]), { class: "link" }),
    ];
  return [
    sheet.is_device ? "The device's details. " : `${capitalised(foundIn(tables)) || "No table of powers or gains"}. `,
    canLeaveOut(sheet) && button("Leave this sheet out", () => readOnly(sheet, []), { class: "link" }),
  ];
}

function cellBar(sheet) {
  const chosen = showsPages(sheet) ? null : selection();
  const remarks = sheet.remarks
    .filter(([row, column]) => row === chosen?.top && column === chosen.left)
    .map(([, , text]) => h("i", ` Note: ${text}`));
  return h(
    "div.cell-bar",
    chosen
      ? [h("b", referenceOf(chosen)), h("span.clipped", { title: chosen.text }, chosen.text, remarks)]
      : h("span.hint", "Click a heading to correct it, or drag over a range to read only that."),
    hasPages(sheet) &&
      segments(
        "Show as",
        [
          [false, "Pages"],
          [true, "Cells"],
        ],
        asCells,
        (choice) => ((asCells = choice), update()),
      ),
  );
}

export function sheetPane() {
  const sheet = current();
  const close =
    state.step === "exhibit" && iconButton("fail", "Close the sheet", () => update({ peeking: false, lit: [] }));
  const pane = (...content) => h("section.pane.sheet", { key: "sheet", "aria-label": "Reading" }, content);
  if (!sheet) return state.busy || state.view?.tables?.length ? pane(blank("Reading the files…")) : filesStep();
  const tables = tablesOn(sheet);
  const failing = (state.view?.rows ?? []).filter(({ fails }) => fails).map(({ cells }) => placeFrom(cells[0]));
  const marks = {
    lit: areasOn(sheet, state.lit),
    doubted: areasOn(sheet, doubted()),
    kept: rangesOf(sheet).includes("")
      ? null
      : rangesOf(sheet)
          .map((range) => areaOn(sheet, range))
          .filter(Boolean),
    failing: new Set(areasOn(sheet, failing).map(({ top }) => top)),
  };
  const families = new Set(tables.flatMap(({ columns }) => columns.map(familyOf)));
  const body = (showsPages(sheet) ? pagesView : gridView)(sheet, tables, marks);
  return pane(
    h("div.sheet-top", sheetTabs(sheet), close),
    cellBar(sheet),
    body,
    h(
      "div.sheet-foot",
      h("span.fills", summary(sheet, tables)),
      Object.entries(FAMILIES)
        .filter(([family]) => families.has(family))
        .map(([family, name]) => h("span.key", h("span.swatch", { class: family }), name)),
    ),
  );
}
