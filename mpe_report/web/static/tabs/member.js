// One exhibit of a batch: its row of the dashboard, and opening it in the four steps.
import { capitalised, counted, h } from "../core/dom.js";
import { frame } from "../core/frame.js";
import { badge, button, closeDialog, dialog, icon, iconButton } from "../core/parts.js";
import { refresh } from "../core/refresh.js";
import { askAbout, download } from "../core/server.js";
import { doing, state, update } from "../core/state.js";
import { meter } from "../rail/standing.js";
import { baseName, forget } from "../steps/file-set.js";

export const hasChanged = (row) => row.unrevised || (row.change && row.change !== "unchanged");

export function openMember(member, step = "exhibit") {
  forget();
  update({ member, step });
  refresh();
}

async function fetchOutput(path) {
  const answer = await doing("", askAbout("batch/output", { path }));
  if (answer) download(answer.blob, baseName(path));
}

async function showRedline({ name, redline }) {
  const answer = await doing("", askAbout("batch/output", { path: redline }));
  const html = await answer?.blob.text();
  const view = () =>
    dialog(
      { "aria-label": `Redline of ${name}`, class: "full" },
      h(
        "div.heading",
        h("h2.fills", `Redline of ${baseName(name)}`),
        button([icon("download"), "Download"], () => download(answer.blob, `${baseName(name)}-redline.html`)),
        iconButton("fail", "Close", closeDialog),
      ),
      frame("Redline", { html }),
    );
  if (html) update({ dialog: view });
}

function remarks(row) {
  const counts = [
    row.questions && counted(row.questions, "open question"),
    row.warnings && counted(row.warnings, "warning"),
  ]
    .filter(Boolean)
    .join(", ");
  return [
    hasChanged(row) && h("p", { class: row.newly_fails && "newly" }, capitalised(row.change)),
    row.unrevised && h("p.unrevised", "Built with new figures under the old revision number"),
    row.remedy && h("p.hint", row.remedy),
    row.cards.slice(0, 2).map(({ text }) => h("p.hint", text)),
    counts && h("p.hint", counts),
  ];
}

export function rowView(row, prefix) {
  const label = (path) =>
    path
      .slice(row.name.length + 1)
      .replace(".", " ")
      .toUpperCase()
      .replace("DOCX", "Word");
  return h(
    "tr",
    { key: row.name },
    h(
      "th",
      { scope: "row" },
      button(
        row.name.slice(prefix.length),
        () => openMember(row.name, row.verdict && !row.questions ? "exhibit" : "reading"),
        { class: "link" },
      ),
    ),
    h("td", row.verdict ? badge(row.verdict) : badge("fail", "Cannot be read")),
    h("td.share", row.verdict && [row.ratio, meter(row)]),
    h("td.figure", row.margin),
    h("td.remarks", remarks(row)),
    h("td.figure", row.revision),
    h(
      "td",
      h(
        "div.outputs",
        row.is_built
          ? row.files.map((path) =>
              button(label(path), () => fetchOutput(path), {
                class: "quiet",
                "aria-label": `${label(path)} of ${row.name}`,
              }),
            )
          : h("span.hint", { title: row.reason }, row.was_built ? "Out of date" : "Not built yet"),
        row.redline && button("Redline", () => showRedline(row), { "aria-label": `Redline of ${row.name}` }),
      ),
    ),
  );
}

export const memberBar = () =>
  h(
    "div.member-bar",
    button("All exhibits", () => openMember(""), { class: "link" }),
    icon("next"),
    h("b", baseName(state.member)),
    state.known.host_keys && h("span.hint", "Choices made here hold for every host of the list."),
  );
