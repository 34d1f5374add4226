// The exhibit as it will read. A click on a figure shows the cells that it comes from.
import { h } from "../core/dom.js";
import { frame } from "../core/frame.js";
import { blank } from "../core/parts.js";
import { isPreviewStale } from "../core/refresh.js";
import { state } from "../core/state.js";
import { plainCards } from "../rail/cards.js";
import { cellsOfRows, placeFrom, reveal } from "../sheet/places.js";

const TRACED = "td[title], [data-origin], tr:has(> td[title])";
// The page lists the findings itself, and shows a cell in place of naming it.
const STYLE = `aside.findings, td[title]:hover::after { display: none !important } html { background: #e9ecf0 !important }
  ${TRACED} { cursor: pointer !important } :is(${TRACED}):hover, [data-traced] { background-color: #fff3c4 !important }
  td[title]:hover, td[data-traced] { outline: 1.5px solid #b97400; outline-offset: -1.5px }`;

function cellsOf(element) {
  if (element.matches("td[title]")) return [placeFrom(element.title)];
  const ofRows = cellsOfRows(element.dataset.origin?.split(" | ") ?? []);
  return ofRows.length ? ofRows : [...element.querySelectorAll("td[title]")].map(({ title }) => placeFrom(title));
}

// A figure in a sentence or a sum names no cell. It is the ratio or margin of a radio or sum, or else repeats a figure
// of the tables; if it could be several different ones, nothing is shown.
function cellsBehind({ view: { document: page }, clientX, clientY }) {
  const { offsetNode: node, offset } = page.caretPositionFromPoint?.(clientX, clientY) ?? {};
  const [figure] =
    [...(node?.data ?? "").matchAll(/−?\d+\.\d+/g)].find(
      ({ index, 0: text }) => index <= offset && offset <= index + text.length,
    ) ?? [];
  const lines = (state.view.standing?.markets ?? []).flatMap(({ methods }) =>
    methods.flatMap((method) => method.lines),
  );
  const ofLines = lines
    .filter(({ ratio, margin }) => figure === ratio || figure === margin)
    .map(({ rows }) => cellsOfRows(rows));
  const ofTables = [...page.querySelectorAll("td")]
    .filter((cell) => cell.textContent === figure && cell.closest(TRACED))
    .map((cell) => cellsOf(cell.closest(TRACED)));
  const found = ofLines.length ? ofLines : ofTables;
  return new Set(found.map((cells) => JSON.stringify(cells))).size === 1 ? found[0] : null;
}

function trace(element, cells) {
  for (const old of element.ownerDocument.querySelectorAll("[data-traced]")) delete old.dataset.traced;
  element.dataset.traced = "";
  const wasOpen = state.peeking || state.step !== "exhibit";
  reveal(cells);
  // The sheet opens over the lower half, or makes the page narrower.
  if (!wasOpen) setTimeout(() => element.scrollIntoView({ block: "center" }), 50);
}

function prepare(page) {
  // One stop for the Tab key in each table; the arrows lead on from there.
  const figures = [...page.querySelectorAll("td[title]")];
  const entered = new Set();
  for (const cell of figures) cell.tabIndex = entered.size < entered.add(cell.closest("table")).size ? 0 : -1;
  page.onclick = (event) => {
    const traced = event.target.closest(TRACED);
    const cells = !event.target.closest("a") && (traced ? cellsOf(traced) : cellsBehind(event));
    if (cells) trace(traced ?? event.target, cells);
  };
  page.onkeydown = (event) => {
    const at = figures.indexOf(event.target);
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (at < 0 || !(step || event.key === "Enter")) return;
    event.preventDefault();
    if (step) figures[at + step]?.focus();
    else trace(event.target, cellsOf(event.target));
  };
}

export function previewPane() {
  const { preview, view, marked } = state;
  const content = () => {
    if (preview?.html)
      return frame("Preview of the exhibit", {
        html: (marked && preview.redline) || preview.html,
        style: STYLE,
        prepare,
      });
    if (preview?.failed) return blank("The exhibit cannot be laid out", plainCards(preview.cards));
    return view && !view.standing
      ? blank("No exhibit yet", h("p", "It appears here once the points on the right are settled."))
      : blank("Laying out the exhibit…");
  };
  return h(
    "section.pane.preview",
    { key: "preview", "aria-label": "Preview", class: preview && isPreviewStale() && "stale" },
    content(),
  );
}
