// Filed exhibits, anyone's, with every printed figure worked out again.
import { h } from "../core/dom.js";
import { frame } from "../core/frame.js";
import { badge, blank, button, chooser, icon, iconButton } from "../core/parts.js";
import { ask, download, encoded } from "../core/server.js";
import { state, update } from "../core/state.js";
import { plainCards } from "../rail/cards.js";
import { openExhibitAs } from "../steps/downloads.js";
import { baseName } from "../steps/file-set.js";

const OUTCOMES = {
  confirmed: ["pass", "Confirmed"],
  differs: ["fail", "Differs"],
  unchecked: ["evaluation-required", "Could not be checked"],
};
const results = new WeakMap();
let chosen = null;
let isWorking = false;

function add(files) {
  [chosen] = files;
  update({ audited: [...state.audited.filter((old) => !files.some(({ name }) => name === old.name)), ...files] });
}

// A batch that the page packed stands for the exhibits that were built in it.
async function exhibitsIn(file) {
  const { files = [] } = /\.zip$/i.test(file.name) ? await ask("unpack", file) : {};
  const out = files.find(({ name }) => name.includes("/.mpe-report/"))?.name.split(".mpe-report/")[0];
  const built = files.filter(
    ({ name }) => name.startsWith(out) && name.endsWith(".pdf") && !name.includes("/_superseded/"),
  );
  return built.length ? built.map((each) => ({ ...each, name: each.name.slice(out.length) })) : [file];
}

// Of a folder, only what can be an exhibit
export async function takeAudited(files) {
  const wanted = files.filter(({ name }) => !name.includes("/") || /\.(pdf|docx)$/i.test(name));
  add((await Promise.all(wanted.map(async (file) => exhibitsIn(await encoded(file))))).flat());
}

async function auditNext() {
  const file = state.audited.find((each) => !results.has(each));
  if (!file || isWorking) return;
  isWorking = true;
  results.set(file, await ask("audit", file));
  isWorking = false;
  update();
}

const choosers = (style) =>
  h(
    "div.actions",
    chooser("Choose files", takeAudited, { class: style, multiple: true }),
    state.view?.standing &&
      button("Audit the open exhibit", async () => add([await openExhibitAs("pdf")].filter(Boolean))),
  );

function entry(file, shown) {
  const result = results.get(file);
  return h(
    "li",
    { key: file.name },
    button(
      [
        h("b", file.name),
        result
          ? [badge(...OUTCOMES[result.outcome ?? "unchecked"]), h("span.hint", result.summary)]
          : h("span.hint", "Checking…"),
      ],
      () => ((chosen = file), update()),
      { class: "entry", "aria-current": file === shown ? "true" : null },
    ),
    iconButton("fail", `Remove ${file.name}`, () => update({ audited: state.audited.filter((each) => each !== file) })),
  );
}

export function auditTab() {
  auditNext();
  if (!state.audited.length) {
    return h(
      "div.welcome",
      { key: "audit" },
      h(
        "div.drop.large",
        icon("upload"),
        h("h2", "Drop exhibits to audit"),
        h(
          "p",
          "A filed PDF or Word report from any lab, or a folder of them.",
          h("br"),
          "Each printed result, limit and sum is worked out again from the report's own inputs.",
        ),
        choosers("primary"),
      ),
    );
  }
  const shown = state.audited.includes(chosen) ? chosen : state.audited[0];
  const result = results.get(shown);
  const save = () => download(new Blob([result.html], { type: "text/html" }), `${baseName(shown.name)}-audit.html`);
  return h(
    "div.audits",
    h(
      "div.stack",
      h("div.drop", h("p", "Drop more exhibits here"), choosers()),
      h(
        "ul",
        { "aria-label": "Audited files", "aria-live": "polite" },
        state.audited.map((file) => entry(file, shown)),
      ),
      result?.html && button([icon("download"), "Download this audit"], save),
    ),
    h(
      "div.pane",
      { key: shown.name },
      !result
        ? blank("Checking…")
        : result.failed
          ? blank("This cannot be audited", plainCards(result.cards))
          : frame("Audit", {
              html: result.html,
              fixed: false,
              style: 'body { font-family: "Exhibit Sans", sans-serif }',
            }),
    ),
  );
}
