// One card for each question, problem or finding, with the way to settle it.
import { capitalised, counted, h } from "../core/dom.js";
import { edits, set, setting } from "../core/edits.js";
import { badge, button, closeDialog, dialog } from "../core/parts.js";
import { refresh } from "../core/refresh.js";
import { ask } from "../core/server.js";
import { doing, state, update } from "../core/state.js";
import { placeText, reveal, sheetAt } from "../sheet/places.js";
import { check, goToField } from "../steps/fields.js";
import { openLab } from "../tabs/lab.js";

const KINDS = {
  problem: "Needs mending",
  question: "Question",
  warning: "Warning",
  note: "Note",
  accepted: "Accepted",
};
const CONTROLS = {
  gain: "Give a gain",
  distance: "Set the distance",
  frequency: "Give a frequency",
  duty: "Give a duty cycle",
  methods: "Go to the markets",
  simultaneous: "Go to the radios",
};
const MOST_PLACES = 3;
const forLab = new Set(); // questions whose answer is to be kept in the lab's profile

const originsOf = (card) => card.places.map(({ origin }) => origin).filter(Boolean);

function places(card) {
  const origins = [...new Map(originsOf(card).map((origin) => [JSON.stringify(origin), origin])).values()];
  const link = (origin) =>
    sheetAt(origin)
      ? button(placeText(origin), () => reveal([origin, ...origins]), { class: "place", title: origin.file })
      : h("span.place", placeText(origin));
  if (new Set(card.places.map(({ text }) => text)).size > 1) {
    return h(
      "details",
      h("summary", `${card.count - 1} more like it`),
      h(
        "ul.alike",
        card.places.map(({ origin, text }) => h("li", origin && link(origin), " ", text)),
      ),
    );
  }
  const rest = origins.length - MOST_PLACES;
  return (
    origins.length > 0 &&
    h(
      "div.places",
      origins.slice(0, MOST_PLACES).map(link),
      rest > 0 && button(`and ${rest} more`, () => reveal(origins), { class: "place" }),
    )
  );
}

async function answer(card, { id, text }) {
  update({ lit: [], answered: { ...state.answered, [`${card.id} ${id}`]: [card.text, text] } });
  document.querySelector(".cards").focus(); // the card is about to go
  if (!forLab.has(card.id)) return set(["answers", card.id], id);
  if (await doing("Saving…", ask("lab/answer", { question: card.id, answer: id }))) refresh();
}

const answers = (card) => [
  h(
    "div.answers",
    card.answers.map((each) =>
      button(
        [
          h("span", capitalised(each.text), each.assumed && h("span.hint", " (assumed)")),
          each.verdict
            ? badge(
                each.verdict,
                [{ pass: "Pass", fail: "Fail" }[each.verdict] ?? "Evaluate", each.ratio].filter(Boolean).join(" "),
              )
            : h("span.badge.neutral", "Needs more"),
        ],
        () => answer(card, each),
      ),
    ),
  ),
  card.of_heading &&
    !state.view.has_own_lab &&
    check("Remember for every file with this heading", forLab.has(card.id), (on) =>
      forLab[on ? "add" : "delete"](card.id),
    ),
];

function acceptDialog(card) {
  const onsubmit = (event) => {
    event.preventDefault();
    const reason = event.target.elements.reason.value;
    set("accept", [...(setting("accept") ?? []), ...card.accepts.map((each) => ({ ...each, reason }))]);
    closeDialog();
  };
  return dialog(
    { "aria-label": "Accept a warning" },
    h(
      "form.stack",
      { onsubmit },
      h("h2", "Accept this warning"),
      h("p", card.text),
      h(
        "label.field",
        "Why it is in order. A reviewer sees this in the draft.",
        h("input", { name: "reason", required: true, pattern: ".*\\S.*", maxlength: 300 }),
      ),
      h("div.actions", button("Cancel", closeDialog), h("button.primary", "Accept")),
    ),
  );
}

function actions(card) {
  const { control, kind } = card;
  const go = {
    lab: ["Open the lab profile", openLab],
    files: ["Go to Files", () => update({ step: "files" })],
    heading: ["Show it in the sheet", () => reveal(originsOf(card))],
  };
  const [label, onclick] = go[control] ?? [CONTROLS[control] ?? "Go to the setting", () => goToField(control)];
  const withdraw = () =>
    set(
      "accept",
      setting("accept").filter(({ code, reason }) => code !== card.code || reason !== card.reason),
    );
  const buttons = [
    isInFile(card) &&
      !["lab", "read", "tables"].includes(control) &&
      button("Leave that setting out", () => set(control.split(/\.(.*)/, 2), null)),
    control &&
      !(isInFile(card) && !state.known.settings && control !== "lab") &&
      !["accept", "answers", "columns", "read", "tables"].includes(control.split(".")[0]) &&
      button(label, onclick),
    /^(answers|columns)\./.test(control) &&
      !isInFile(card) &&
      button("Take that choice back", () => set(control.split(/\.(.*)/, 2), null)),
    control === "read" && button("Read the whole files", () => set("read", null)),
    kind === "warning" && button("Accept…", () => update({ dialog: () => acceptDialog(card) }), { class: "quiet" }),
    kind === "accepted" && button("Withdraw", withdraw, { class: "quiet" }),
  ].filter(Boolean);
  return buttons.length > 0 && h("div.actions.start", buttons);
}

const words = (card) => [
  h("p", card.text),
  card.fix && h("p.fix", card.fix),
  card.reason && h("p.fix", `Reason: ${card.reason}`),
];

// A faulty setting that the page did not make is in a file of the user's.
const isInFile = ({ kind, control, in_file: inFile }) =>
  kind === "problem" && inFile && !edits().some(({ path }) => path.join(".").startsWith(control));

function cardView(given) {
  const card = isInFile(given) ? { ...given, fix: `In ${given.in_file.place}: ${given.in_file.fix}` } : given;
  const onclick = ({ target }) =>
    !target.closest("button, summary, label") && originsOf(card).some(sheetAt) && reveal(originsOf(card));
  return h(
    "li.card",
    { key: card.id ?? card.text, class: card.kind, onclick },
    h(
      "h3",
      KINDS[card.kind],
      card.decisive &&
        h(
          "span",
          ` · ${card.answers.every(({ verdict }) => verdict === "pass") && state.view.standing ? "with another, " : ""}${state.view.standing ? "decides the verdict" : "needs an answer"}`,
        ),
      card.count > 1 && h("span", ` · ${counted(card.count, "place")}`),
    ),
    words(card),
    places(card),
    card.answers ? answers(card) : actions(card),
  );
}

// Where there is no sheet or setting to lead to
export const plainCards = (cards) =>
  h(
    "ul.plain-cards",
    cards.map((card) =>
      h(
        "li.card.problem",
        originsOf(card).length > 0 &&
          h(
            "h3",
            originsOf(card)
              .slice(0, MOST_PLACES)
              .map((origin) => [origin.file, origin.sheet, origin.cell].filter(Boolean).join(", "))
              .join("; "),
          ),
        words(card),
      ),
    ),
  );

function answered() {
  const given = Object.entries({ ...state.view?.stated?.answers }).filter(([id]) => setting(["answers", id]));
  const row = ([id, chosen]) => {
    const [question, text] = state.answered[`${id} ${chosen}`] ?? [id.replaceAll("-", " "), chosen];
    return h(
      "li.card.note",
      h("p", question),
      h("p.fix", h("b", capitalised(text))),
      h(
        "div.actions.start",
        button("Ask again", () => set(["answers", id], null), { class: "quiet" }),
      ),
    );
  };
  return (
    given.length > 0 &&
    h(
      "details.folded",
      { key: "answered" },
      h("summary", `${counted(given.length, "question")} answered`),
      h("ul", given.map(row)),
    )
  );
}

export function cardList(cautions) {
  const cards = state.view?.cards ?? [];
  const of = (...kinds) => kinds.flatMap((kind) => cards.filter((card) => card.kind === kind));
  const [open, quiet] = [of("question", "problem", "warning"), of("accepted", "note")];
  return h(
    "section.cards",
    { tabindex: 0, "aria-label": "To settle" },
    h(
      "ul",
      open.map(cardView),
      cautions.map((text) => h("li.card.note", h("h3", "Condition"), h("p", text))),
    ),
    state.view?.standing && !open.length && h("p.settled", "No questions and no warnings."),
    answered(),
    quiet.length > 0 &&
      h("details.folded", { key: "notes" }, h("summary", counted(quiet.length, "note")), h("ul", quiet.map(cardView))),
  );
}
