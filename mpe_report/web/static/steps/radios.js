// Which radios send together: a line of ticks for each combination.
import { h } from "../core/dom.js";
import { set, setting } from "../core/edits.js";
import { button, icon, iconButton } from "../core/parts.js";
import { state } from "../core/state.js";
import { fieldId, part } from "./fields.js";

export function radios() {
  const known = state.known.radios ?? [];
  const spelt = (name) => known.find((radio) => radio.toLowerCase() === name.toLowerCase()) ?? name;
  const stated = setting("simultaneous");
  const groups = (stated ?? state.known.groups ?? []).map((group) => group.map(spelt));
  // A radio that is named but has gone from the sheets stays in view, so that it can be unticked.
  const names = [...new Set([...known, ...groups.flat()])];
  if (names.length < 2) return null;
  const alone = known.filter((radio) => !groups.some((group) => group.includes(radio) && group.length > 1));
  const unmentioned = groups.length ? known.filter((radio) => !groups.flat().includes(radio)) : [];
  const choose = (next) => set("simultaneous", next);
  const tickBox = (group, at, name) =>
    h(
      "label.pill",
      h("input", {
        type: "checkbox",
        checked: group.includes(name),
        onchange: ({ target }) =>
          choose(
            groups.with(
              at,
              names.filter((each) => (each === name ? target.checked : group.includes(each))),
            ),
          ),
      }),
      name,
    );
  return part(
    "Radios that send together",
    !stated && h("p.hint", "This is assumed, as the worst case. Each combination is summed."),
    groups.map((group, at) =>
      h(
        "div.combination",
        { role: "group", "aria-label": `Combination ${at + 1}` },
        h(
          "div",
          names.map((name) => tickBox(group, at, name)),
        ),
        iconButton("fail", `Remove combination ${at + 1}`, () => choose(groups.toSpliced(at, 1))),
      ),
    ),
    alone.length > 0 &&
      h(
        "p",
        groups.length ? `Never with another radio: ${alone.join(", ")}. ` : "No two radios send together.",
        unmentioned.length > 0 &&
          button("Confirm that", () => choose([...groups, ...unmentioned.map((radio) => [radio])]), { class: "link" }),
      ),
    h(
      "div.actions.start",
      button([icon("plus"), "Add a combination"], () => choose([...groups, known]), { id: fieldId("simultaneous") }),
      button("All together", () => choose([known]), { class: "quiet" }),
      button("Never together", () => choose([]), { class: "quiet" }),
    ),
  );
}
