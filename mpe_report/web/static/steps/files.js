// Step 1: the empty page, and the list of files with what was found in each.
import { counted, h } from "../core/dom.js";
import { button, chooser, closeDialog, dialog, icon, iconButton } from "../core/parts.js";
import { isOnDisk, state, update } from "../core/state.js";
import { foundIn } from "../sheet/meanings.js";
import { pagesField } from "../sheet/pins.js";
import { sheetLabel } from "../sheet/places.js";
import { addFiles, addPasted, baseName, isProject, isTable, removeFile, startWith } from "./file-set.js";

function pasteDialog() {
  const use = (event) => {
    event.preventDefault();
    addPasted(event.target.elements.table.value);
    closeDialog();
  };
  return dialog(
    { "aria-label": "Paste a table" },
    h(
      "form.stack",
      { onsubmit: use },
      h("h2", "Paste a table"),
      h(
        "label.field",
        "Copy it from Excel or Word, with its headings",
        h("textarea.pasted", { name: "table", rows: 10, wrap: "off", required: true }),
      ),
      h("div.actions", button("Cancel", closeDialog), h("button.primary", "Read it")),
    ),
  );
}

const choosers = (style) =>
  h(
    "div.actions",
    chooser("Choose files", addFiles, { class: style, multiple: true }),
    chooser("Choose a folder", addFiles, { webkitdirectory: true }),
    button("Paste a table", () => update({ dialog: pasteDialog })),
  );

export const welcome = () =>
  h(
    "div.welcome",
    h(
      "div.drop.large",
      icon("upload"),
      h("h2", "Drop the customer's files here"),
      h(
        "p",
        "The tune-up table and the antenna data, as you received them: Excel, CSV, Word or PDF.",
        h("br"),
        "A saved project, a folder, or a module with its list of hosts works too.",
      ),
      choosers("primary"),
    ),
    h(
      "p.examples",
      "No files at hand? Try an example:",
      Object.entries(state.start.examples).map(([label, file]) =>
        button(label, () => startWith([file]), { class: "link" }),
      ),
    ),
    h(
      "ol.outline",
      [
        ["Files", "They stay on this computer, and are never changed."],
        ["Reading", "See how each sheet was read, and settle what it leaves open."],
        ["Device", "Name it, choose the markets, and say which radios send together."],
        ["Exhibit", "Check the margins, and download it as PDF or Word."],
      ].map(([step, text], at) => h("li", h("b", h("span.ordinal", { "aria-hidden": true }, at + 1), step), text)),
    ),
  );

function contents(file) {
  const name = baseName(file.name);
  if (isProject(file)) return "The project's settings";
  if (name.toLowerCase() === "lab.toml") return "The project's own lab profile, used in place of yours";
  const isOwn = (origin) => baseName(origin.file) === name;
  const tables = (state.view?.tables ?? []).filter(({ origin }) => isOwn(origin));
  const sheets = state.sheets.filter(isOwn);
  if (!sheets.length) return state.busy ? "Reading…" : isTable(file) ? "Not read" : "Not a table";
  return [
    sheets.length > 1 && counted(sheets.length, "sheet"),
    foundIn(tables) || (state.view?.host_keys ? "the list of hosts" : "no powers or gains found"),
  ]
    .filter(Boolean)
    .join(" · ");
}

function fileRow(file) {
  const first = state.sheets.find((sheet) => baseName(sheet.file) === baseName(file.name));
  return h(
    "li",
    { key: file.name },
    icon(isTable(file) ? "table" : "file"),
    h("div", h("b", file.name), h("p.hint", contents(file))),
    /\.pdf$/i.test(file.name) && pagesField(baseName(file.name)),
    first &&
      button("Show", () => update({ step: "reading", sheet: sheetLabel(first) }), {
        class: "quiet",
        "aria-label": `Show ${file.name}`,
      }),
    !isOnDisk() && !state.member && iconButton("fail", `Remove ${file.name}`, () => removeFile(file.name)),
  );
}

export function filesStep() {
  const { followed } = state.start;
  const files = isOnDisk() || state.member ? (state.view?.files ?? []).map((name) => ({ name })) : state.files;
  return h(
    "section.pane.scrolls",
    { key: "files", "aria-label": "Files" },
    h(
      "div.column",
      h(
        "div.heading",
        h("h2", "Files"),
        !isOnDisk() &&
          !state.member &&
          button(followed ? `Back to ${followed.name}` : "Start a new exhibit", () => startWith([])),
      ),
      isOnDisk() &&
        h(
          "p",
          "Following ",
          h("b.path", followed.path),
          ". Save a sheet in Excel, and the page reads it again. Your spreadsheets are never changed.",
        ),
      h("ul.files", files.map(fileRow)),
      h(
        "div.drop",
        h(
          "p",
          isOnDisk()
            ? "Drop other files to start another exhibit."
            : "Drop more files here. A newer copy of a file takes its place, and your choices stay.",
        ),
        choosers(),
      ),
    ),
  );
}
