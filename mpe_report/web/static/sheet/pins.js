// Which parts of a file are read. Once one part is pinned the rest of the file is left aside, so the other sheets are
// pinned whole along with it: choosing a range on one sheet never drops another.
import { h } from "../core/dom.js";
import { set, setting, type } from "../core/edits.js";
import { button, closeDialog, dialog } from "../core/parts.js";
import { state, update } from "../core/state.js";
import { referenceOf } from "./places.js";

const pins = () => setting("read") ?? [];
const lastPart = (file) => file.split(/[\\/]/).pop();
const isOfFile = (pin, file) => !pin.file || lastPart(pin.file) === lastPart(file);
const isPart = (pin) => Boolean(pin.sheet || pin.range);
const isOfSheet = (pin, sheet) =>
  isPart(pin) && isOfFile(pin, sheet.file) && (!pin.sheet || pin.sheet.toLowerCase() === sheet.name?.toLowerCase());

// The ranges that are read: [""] for the whole sheet, none if it is left out.
export function rangesOf(sheet) {
  const isPinned = pins().some((pin) => isPart(pin) && isOfFile(pin, sheet.file) && (sheet.name || !pin.sheet));
  return isPinned && !sheet.is_device
    ? pins()
        .filter((pin) => isOfSheet(pin, sheet))
        .map(({ range }) => range ?? "")
    : [""];
}

export function readOnly(sheet, ranges) {
  const wanted = state.sheets
    .filter((each) => !each.is_device)
    .map((each) => [each, each === sheet ? ranges : rangesOf(each)]);
  const isWhole = (file) => wanted.every(([each, own]) => each.file !== file || own.includes(""));
  const parts = wanted
    .filter(([{ file }]) => !isWhole(file))
    .flatMap(([{ file, name }, own]) => own.map((range) => ({ file, sheet: name, range })));
  const others = pins()
    .map(({ sheet: _, range: __, ...rest }) => rest)
    .filter(({ encoding, pages }) => encoding || pages);
  set("read", [...others, ...parts].length ? [...others, ...parts] : null);
}

export const canLeaveOut = (sheet) =>
  !sheet.is_device &&
  state.sheets.some((each) => each !== sheet && each.file === sheet.file && !each.is_device && rangesOf(each).length);

export function openRangeMenu(sheet, area, near) {
  const range = referenceOf(area);
  const already = rangesOf(sheet).filter(Boolean);
  const choose = (ranges) => () => {
    readOnly(sheet, ranges);
    closeDialog();
  };
  const view = () =>
    dialog(
      { near, "aria-label": `The range ${range}` },
      h("h2", `Read ${range} as a table?`),
      h("p.hint", "Include its headings. The rest of this sheet, notes too, is then left aside."),
      h(
        "div.actions.start",
        button("Read only this range", choose([range]), { class: "primary" }),
        already.length > 0 && button(`Read it as well as ${already.join(", ")}`, choose([...already, range])),
        button("Cancel", closeDialog, { class: "quiet" }),
      ),
    );
  if (!sheet.is_device) update({ dialog: view });
}

export function pagesField(file) {
  const isOwn = (pin) => pin.pages && isOfFile(pin, file);
  const oninput = ({ target }) =>
    type("read", [
      ...pins().filter((pin) => !isOwn(pin)),
      ...(target.value.trim() ? [{ file, pages: target.value.trim() }] : []),
    ]);
  return h(
    "label.pages",
    "Pages",
    h("input", {
      placeholder: "automatic",
      title: "Such as 12-14, 20",
      value: pins().find(isOwn)?.pages ?? "",
      oninput,
    }),
  );
}
