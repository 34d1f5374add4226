// What a column was taken to hold, and the menu that corrects it.
import { counted, h } from "../core/dom.js";
import { commit, setting, withSettings } from "../core/edits.js";
import { button, closeDialog, dialog, segments } from "../core/parts.js";
import { state, update } from "../core/state.js";
import { check } from "../steps/fields.js";
import { letters } from "./places.js";

export const FAMILIES = {
  power: "Power",
  gain: "Antenna",
  frequency: "Frequency",
  use: "Use",
  label: "Labels",
  result: "The sheet's own results",
};
// The reader tells a few more meanings apart than can be chosen.
const NEAREST = { tune_up: "maximum", safe_distance: "min_distance" };
const entry = ({ meaning }) =>
  state.start.meanings[NEAREST[meaning] ?? meaning] ?? [
    meaning.replaceAll("_", " ") || "Not known",
    meaning ? "label" : "unknown",
    [],
  ];

export const familyOf = (column) => entry(column)[1];
export const chipText = (column) =>
  [entry(column)[0], column.meaning !== "ignore" && column.unit].filter(Boolean).join(" · ") +
  (column.in_doubt ? " ?" : "");
export const chip = (column, style) => h("span.chip", { class: familyOf(column), style }, chipText(column));

// "12 rows of powers, 3 antenna gains", or nothing
export function foundIn(tables) {
  const rows = (kind) => tables.filter((table) => table.kind === kind).reduce((sum, table) => sum + table.rows, 0);
  const found = [
    rows("tune-up") && `${counted(rows("tune-up"), "row")} of powers`,
    rows("antenna") && counted(rows("antenna"), "antenna gain"),
    rows("shared values") && "values for all rows",
  ];
  return found.filter(Boolean).join(", ");
}

export function openColumnMenu(sheet, { column, cell, isShared }, near) {
  const ownKey = `${sheet.name ?? sheet.file}!${isShared ? column.place : letters(cell.left) + cell.top}`;
  const alike =
    state.view.tables.flatMap(({ columns }) => columns).filter((each) => each.heading === column.heading).length - 1;
  const keys = column.by_heading ? [ownKey, column.heading] : [ownKey];
  const menu = { meaning: column.meaning, everywhere: !setting(["columns", ownKey]), needsUnit: false };

  function pin(value) {
    const key = menu.everywhere ? keys.at(-1) : ownKey;
    const outdated = value ? keys.slice(0, keys.indexOf(key)) : keys;
    commit({
      edits: withSettings([
        ...outdated.map((each) => [["columns", each], null]),
        ...(value ? [[["columns", key], value]] : []),
      ]),
    });
    closeDialog();
  }

  // A unit is never guessed: if the heading has none that fits, the menu asks.
  function choose(meaning) {
    const units = state.start.meanings[meaning][2];
    if (units.includes(column.unit) && !column.in_doubt) return pin(`${meaning} ${column.unit}`);
    if (units.length < 2) return pin(meaning);
    Object.assign(menu, { meaning, needsUnit: true });
    update();
    requestAnimationFrame(() => document.querySelector("dialog .segments button").focus());
  }

  const option = ([meaning, [name, family]]) =>
    button([h("span.swatch", { class: family }), name], () => choose(meaning), {
      class: "quiet",
      "aria-pressed": meaning === menu.meaning,
      autofocus: meaning === column.meaning,
    });
  const view = () => {
    const units = entry(menu)[2];
    return dialog(
      { near, "aria-label": "What this column holds" },
      h("h2", column.heading ? `What does “${column.heading}” hold?` : "What does this column hold?"),
      h(
        "div.meanings",
        Object.entries(FAMILIES).map(([family, title]) =>
          h(
            "div",
            { role: "group", "aria-label": title },
            h("h3", title),
            Object.entries(state.start.meanings)
              .filter(([, each]) => each[1] === family)
              .map(option),
          ),
        ),
      ),
      alike > 0 &&
        column.by_heading &&
        check(
          `Also for the ${counted(alike, "other column")} with this heading`,
          menu.everywhere,
          (on) => (menu.everywhere = on),
        ),
      h(
        "div.actions",
        units.length > 1 &&
          h(
            "div.unit.fills",
            { class: menu.needsUnit && "needed" },
            h("b", menu.needsUnit ? "In which unit?" : "Unit"),
            segments(
              "Unit",
              units.map((unit) => [unit, unit]),
              menu.needsUnit ? null : column.unit,
              (unit) => pin(`${NEAREST[menu.meaning] ?? menu.meaning} ${unit}`),
            ),
          ),
        keys.some((key) => setting(["columns", key])) &&
          button("Back to automatic", () => pin(null), { class: "quiet" }),
        button("Do not use this column", () => pin("ignore")),
      ),
    );
  };
  update({ dialog: view });
}
