// Small things that many views draw.
import { h } from "./dom.js";
import { state, update } from "./state.js";

const ICONS = {
  brand: "M5 19h.01M5 12a7 7 0 0 1 7 7M5 5a14 14 0 0 1 14 14",
  pass: "M5 12.5l4.5 4.5L19 7.5",
  fail: "M6 6l12 12M18 6L6 18",
  "evaluation-required": "M12 5v9M12 19h.01",
  upload: "M12 16V4M7 9l5-5 5 5M4 15v5h16v-5",
  download: "M12 4v12M7 11l5 5 5-5M4 20h16",
  file: "M6 3h8l4 4v14H6zM14 3v4h4",
  table: "M4 5h16v14H4zM4 10h16M4 14.5h16M10 5v14",
  undo: "M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10h-3",
  redo: "M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h3",
  plus: "M12 5v14M5 12h14",
  swap: "M4 8h15l-4-4M20 16H5l4 4",
  next: "M9 6l6 6-6 6",
};
export const VERDICTS = { pass: "Pass", fail: "Fail", "evaluation-required": "Evaluation required" };

export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: ICONS[name] }));
export const button = (label, onclick, props = {}) =>
  h(
    "button",
    {
      type: "button",
      key: props["aria-label"] ?? [label].flat().find((part) => typeof part === "string"),
      onclick,
      ...props,
    },
    label,
  );
export const iconButton = (name, label, onclick, props = {}) =>
  button(icon(name), onclick, { class: "quiet square", "aria-label": label, title: label, ...props });
export const badge = (verdict, text = VERDICTS[verdict]) => h("span.badge", { class: verdict }, icon(verdict), text);
export const blank = (title, ...more) => h("div.blank", h("h2", title), more);

export function chooser(label, take, { class: style, ...props } = {}) {
  const onchange = async ({ target }) => {
    await take([...target.files].map((file) => ({ name: file.webkitRelativePath || file.name, file })));
    target.value = "";
  };
  return h("label.button", { class: style }, label, h("input.unseen", { type: "file", onchange, ...props }));
}

export const segments = (label, options, chosen, choose) =>
  h(
    "div.segments",
    { role: "group", "aria-label": label },
    options.map(([value, text]) => button(text, () => choose(value), { "aria-pressed": value === chosen })),
  );

export function closeDialog() {
  document.querySelector("dialog")?.close(); // which gives the focus back
  update({ dialog: null });
}

// With `near`, a rectangle, it opens beside that and a click outside closes it.
export function dialog({ near, ...props }, ...content) {
  const after = (element) => {
    if (!element.open) element.showModal();
    if (!near) return;
    const left = Math.min(near.left, innerWidth - element.offsetWidth - 12);
    const top = Math.min(near.bottom + 6, innerHeight - element.offsetHeight - 12);
    Object.assign(element.style, { left: `${Math.max(12, left)}px`, top: `${Math.max(12, top)}px` });
  };
  const onclick = (event) => near && event.target === event.currentTarget && closeDialog();
  const onclose = ({ target }) => target.isConnected && !target.open && state.dialog && update({ dialog: null });
  return h(
    near ? "dialog.popover" : "dialog.modal",
    { after, onclick, onclose, ...props },
    h("div.dialog-body", content),
  );
}
