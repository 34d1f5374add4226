// Two versions of an exhibit, and the redline between them.
import { h } from "../core/dom.js";
import { frame } from "../core/frame.js";
import { blank, button, chooser, icon, iconButton } from "../core/parts.js";
import { ask, download, encoded } from "../core/server.js";
import { doing, state, update } from "../core/state.js";
import { plainCards } from "../rail/cards.js";
import { openExhibitAs } from "../steps/downloads.js";

const SIDES = ["Old", "New"];
let result = { of: null };

const put = (at, file) => update({ compared: state.compared.with(at, file) });

// Two files dropped at once are taken in the order in which they were saved.
export async function takeCompared(files, target) {
  const sorted = await Promise.all(
    files
      .toSorted((a, b) => a.file.lastModified - b.file.lastModified)
      .slice(0, 2)
      .map(encoded),
  );
  const side = target?.closest?.("[data-side]")?.dataset.side ?? (state.compared[0] ? 1 : 0);
  if (sorted.length === 2) update({ compared: sorted });
  else if (sorted.length) put(Number(side), sorted[0]);
}

async function compare(pair) {
  result = { of: pair };
  const answer = await ask("compare", { old: pair[0], new: pair[1] });
  if (result.of === pair) result = { of: pair, ...answer };
  update();
}

async function fetchRedline(kind) {
  const answer = await doing(
    "Making the redline…",
    ask("compare/download", { old: state.compared[0], new: state.compared[1], kind }),
  );
  if (answer) download(answer.blob, `redline.${kind}`);
}

function side(file, at) {
  const useOpen = async () => put(at, (await openExhibitAs("html")) ?? file);
  return h(
    "div.drop.side",
    { "data-side": at, role: "group", "aria-label": `${SIDES[at]} version` },
    h(
      "div.fills",
      h("h2", `${SIDES[at]} version`),
      h("p.clipped", { class: !file && "hint" }, file?.name ?? "Drop it here"),
    ),
    state.view?.standing && button("Use the open exhibit", useOpen, { class: "quiet" }),
    chooser("Choose", async ([chosen]) => chosen && put(at, await encoded(chosen))),
    file && iconButton("fail", `Remove ${file.name}`, () => put(at, null)),
  );
}

export function compareTab() {
  const pair = state.compared;
  const isWhole = pair.every(Boolean);
  if (isWhole && result.of !== pair) compare(pair);
  const body = () => {
    if (!isWhole)
      return blank(
        "See what changed between two versions",
        h("p", "Each can be a PDF, a Word file, a draft, a JSON result, a saved project or a spreadsheet."),
      );
    if (result.failed) return blank("These cannot be compared", plainCards(result.cards));
    return result.html ? frame("Redline", { html: result.html }) : blank("Comparing…");
  };
  return h(
    "div.review",
    { key: "compare" },
    h(
      "div.toolbar",
      side(pair[0], 0),
      iconButton("swap", "Swap old and new", () => update({ compared: pair.toReversed() })),
      side(pair[1], 1),
      h(
        "div.actions",
        { role: "group", "aria-label": "Download the redline" },
        Object.entries({ pdf: "PDF", docx: "Word", html: "HTML" }).map(([kind, label]) =>
          button([icon("download"), label], () => fetchRedline(kind), { disabled: !isWhole || !result.html }),
        ),
      ),
    ),
    h("div.pane.preview", body()),
  );
}
