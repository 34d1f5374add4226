// The layouts, each as a sketch of its first page in the lab's colour.
import { h } from "../core/dom.js";
import { set, setting } from "../core/edits.js";
import { state } from "../core/state.js";
import { fieldId } from "./fields.js";

// Name, what sets it apart, and its blocks from the top
const LAYOUTS = {
  report: ["Report", "With a cover and signatures", "gap logo gap title text gap result gap signatures"],
  statement: ["Statement", "Short, with each channel", "title text table text text result"],
  "tune-up": ["Tune-up", "Worst cases, then all tables", "title result table table"],
  appendix: ["Appendix", "Lettered, with the derivation", "A ticks text formula text table"],
  "per-mode": ["Per mode", "A small table for each mode", "title text small small small small"],
  chapter: ["Chapter", "Part of a larger report", "5 text heading small heading small result"],
};
const bar = (x, y, width, height, style = "ink") => h("rect", { x, y, width, height, rx: 0.6, class: style });
const rows = (y, count) => [
  bar(8, y, 54, 4, "tint"),
  Array.from({ length: count }, (_, at) => bar(8, y + 7 + at * 4, 54, 0.7)),
];
const numbered = (mark) => [11, (y) => [h("text.accent", { x: 8, y: y + 6 }, mark), bar(16, y + 1.5, 28, 4, "accent")]];
// Height, and how to draw it
const BLOCKS = {
  gap: [8, () => []],
  logo: [12, (y) => bar(8, y, 10, 10, "accent")],
  title: [9, (y) => bar(8, y, 38, 4.5, "accent")],
  heading: [6, (y) => bar(8, y, 22, 2.5, "accent")],
  text: [10, (y) => [bar(8, y, 54, 1.6), bar(8, y + 4, 40, 1.6)]],
  table: [28, (y) => rows(y, 5)],
  small: [16, (y) => rows(y, 2)],
  result: [14, (y) => [bar(8, y, 54, 10, "tint"), bar(8, y, 1.5, 10, "accent")]],
  formula: [10, (y) => [bar(30, y, 10, 1.6), bar(26, y + 3, 18, 0.6, "accent"), bar(28, y + 5, 14, 1.6)]],
  ticks: [12, (y) => [0, 5].map((down) => [bar(8, y + down, 3, 3, "accent"), bar(14, y + down + 0.7, 26, 1.6)])],
  signatures: [6, (y) => [8, 27, 46].map((x) => bar(x, y + 3, 16, 0.8))],
  A: numbered("A"),
  5: numbered("5"),
};

function sketch(blocks) {
  let top = 8;
  const drawn = blocks.split(" ").map((name) => BLOCKS[name][1]((top += BLOCKS[name][0]) - BLOCKS[name][0]));
  return h("svg.sketch", { viewBox: "0 0 70 99", "aria-hidden": true }, drawn);
}

export const layouts = () =>
  h(
    "div.stack",
    h("h3", "Layout"),
    h(
      "div.layouts",
      { role: "radiogroup", "aria-label": "Layout", id: fieldId("layout"), style: `--lab: ${state.lab?.form?.accent}` },
      (state.known.layouts ?? Object.keys(LAYOUTS)).map((id) => {
        const [name, hint, blocks] = LAYOUTS[id] ?? [id, "The lab's own", "title text text table"];
        return h(
          "label",
          h("input.unseen", {
            type: "radio",
            name: "layout",
            checked: (setting("layout") ?? "report") === id,
            onchange: () => set("layout", id),
          }),
          sketch(blocks),
          h("b", name),
          h("span.hint", hint),
        );
      }),
    ),
  );
