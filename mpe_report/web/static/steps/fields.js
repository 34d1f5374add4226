// Form controls, each bound to one setting of the project.
import { h } from "../core/dom.js";
import { set, setting, type } from "../core/edits.js";
import { state, update } from "../core/state.js";
import { placeText } from "../sheet/places.js";

export const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
export const fieldId = (key) => `set-${key}`;
const problemAt = (key) =>
  state.view?.cards?.find((card) => card.kind === "problem" && card.control === key && !card.places.length);

function source(key) {
  const origin = state.known.origins?.[key];
  return origin && `From ${origin.file ? placeText(origin) : origin}`;
}

function field(key, label, control, { hint, wide } = {}) {
  const problem = problemAt(key);
  const note = problem ? `${problem.text} ${problem.fix}` : (source(key) ?? hint);
  const props = {
    id: fieldId(key),
    disabled: state.known.host_keys?.includes(key),
    "aria-invalid": Boolean(problem),
    "aria-describedby": note && `${fieldId(key)}-note`,
    onblur: () => update(),
  };
  return h(
    "div.field",
    { key, class: wide && "wide" },
    h("label", { for: fieldId(key) }, label),
    control(props),
    note && h("p.hint", { id: `${fieldId(key)}-note`, class: problem && "wrong" }, note),
  );
}

export const text = (key, label, options) =>
  field(
    key,
    label,
    (props) => h("input", { ...props, value: setting(key) ?? "", oninput: ({ target }) => type(key, target.value) }),
    options,
  );

export function optional(key, label, kind, options) {
  const oninput = ({ target }) =>
    type(key, target.value && kind === "number" ? Number(target.value) : target.value || null);
  return field(
    key,
    label,
    (props) => h("input", { ...props, type: kind, value: setting(key) ?? "", oninput }),
    options,
  );
}

export function choice(key, label, choices, options) {
  const onchange = ({ target }) => set(key, choices[target.selectedIndex][0]);
  const select = (props) =>
    h(
      "select",
      { ...props, value: setting(key) ?? choices[0][0], onchange },
      choices.map(([value, words]) => h("option", { value }, words)),
    );
  return field(key, label, select, options);
}

const chosenUnits = {};

// A figure with its unit beside it. A unit typed after the figure is taken as it is.
export function quantity(key, label, units, { placeholder, ...options } = {}) {
  const stated = String(setting(key) ?? "");
  const [, figure, statedUnit] = stated.match(/^(.*\d)\s*(\S+)$/) ?? [];
  const isSplit = units.includes(statedUnit);
  const unit = isSplit ? statedUnit : (chosenUnits[key] ?? units[0]);
  const joined = (words, after) =>
    words.trim() ? (/[\d.]$/.test(words.trim()) ? `${words.trim()} ${after}` : words) : null;
  const shown = isSplit ? figure : stated;
  const onchange = ({ target }) => {
    chosenUnits[key] = target.value;
    if (shown) set(key, joined(shown, target.value));
  };
  return field(
    key,
    label,
    (props) =>
      h(
        "div.joined",
        h("input", {
          ...props,
          placeholder,
          value: shown,
          oninput: ({ target }) => type(key, joined(target.value, unit)),
        }),
        h(
          "select",
          { "aria-label": `Unit of ${label.toLowerCase()}`, value: unit, onchange },
          units.map((each) => h("option", each)),
        ),
      ),
    options,
  );
}

export const check = (label, checked, toggle, { hint, ...props } = {}) =>
  h(
    "label.check",
    h("input", { type: "checkbox", checked, onchange: ({ target }) => toggle(target.checked), ...props }),
    h("span", label, hint && h("span.hint", hint)),
  );

export const tick = (key, label, hint) =>
  check(label, Boolean(setting(key)), (on) => set(key, on), { id: fieldId(key), hint });

export const fields = (...controls) => h("div.fields", controls);
export const part = (title, ...content) => h("section.part", { key: title }, h("h2", title), content);
export const more = (title, ...content) =>
  h("details.more", { key: title }, h("summary", title), h("div.stack", content));

export function goToField(key) {
  update({ tab: "exhibit", step: "device" });
  requestAnimationFrame(() => {
    const element = document.getElementById(fieldId(key)) ?? document.getElementById(fieldId(key.split(".")[0]));
    element?.closest("details")?.setAttribute("open", "");
    element?.scrollIntoView({ block: "center" });
    element?.focus();
  });
}
