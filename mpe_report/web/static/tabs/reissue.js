// The next revision of each changed exhibit: shown first, and recorded only when confirmed.
import { counted, h } from "../core/dom.js";
import { button, closeDialog, dialog } from "../core/parts.js";
import { askAbout } from "../core/server.js";
import { update } from "../core/state.js";
import { plainCards } from "../rail/cards.js";
import { today } from "../steps/fields.js";
import { baseName } from "../steps/file-set.js";
import { startWork } from "./dashboard.js";

let date = "";
let plan = null;

async function planFor(day) {
  [date, plan] = [day, null];
  update();
  const answer = day ? await askAbout("batch/plan", { date: day }) : null;
  if (date === day) plan = answer;
  update();
}

function view() {
  const { revised = [], unchanged, never_built: neverBuilt, cards = [] } = plan ?? {};
  const confirm = () => (closeDialog(), startWork("batch/reissue", { date }));
  return dialog(
    { "aria-label": "Reissue", class: "broad" },
    h(
      "div.stack",
      h("h2", "Reissue what has changed"),
      h(
        "p.hint",
        "Each exhibit below gets its next revision and is built again. The earlier files are kept, with a redline against them.",
      ),
      h(
        "div.fields",
        h(
          "label.field",
          "Date of the new revision",
          h("input", { type: "date", value: date, onchange: ({ target }) => planFor(target.value) }),
        ),
      ),
      !plan && date && h("p", { role: "status" }, "Comparing with the last issue…"),
      revised.length > 0 &&
        h(
          "table.board",
          h(
            "thead",
            h(
              "tr",
              ["Exhibit", "Revision", "For the revision history"].map((text) => h("th", { scope: "col" }, text)),
            ),
          ),
          h(
            "tbody",
            revised.map(({ name, number, change }) =>
              h("tr", h("th", { scope: "row" }, baseName(name)), h("td", number), h("td", change)),
            ),
          ),
        ),
      plan && !plan.failed && !revised.length && h("p", "Nothing has changed since the last issue."),
      cards.length > 0 && plainCards(cards),
      h(
        "div.actions.pinned",
        h(
          "span.hint.fills",
          [unchanged && `${unchanged} unchanged`, neverBuilt && `${neverBuilt} never issued`]
            .filter(Boolean)
            .join(", "),
        ),
        button("Cancel", closeDialog),
        button(`Reissue ${counted(revised.length, "exhibit")}`, confirm, {
          class: "primary",
          disabled: !revised.length,
        }),
      ),
    ),
  );
}

export function openReissue() {
  update({ dialog: view });
  planFor(today());
}
