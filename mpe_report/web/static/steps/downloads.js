// The exhibit in each format, for all its markets or for one.
import { h } from "../core/dom.js";
import { button, icon, segments } from "../core/parts.js";
import { askAbout, download, encoded } from "../core/server.js";
import { doing, state, tell, update } from "../core/state.js";
import { check } from "./fields.js";

const FORMATS = {
  pdf: ["PDF", "To file"],
  docx: ["Word", "To edit, or to put into a larger report"],
  html: ["Draft", "One HTML file for a reviewer, with the findings"],
  json: ["JSON", "The figures, for other programs"],
};

export async function fetchDownload(kind) {
  const market = kind === "zip" ? null : state.market;
  const answer = await doing(
    `Making the ${FORMATS[kind]?.[0] ?? "project"} file…`,
    askAbout("download", { kind, market }),
  );
  if (!answer) return;
  download(answer.blob, `${[state.view?.name ?? "exhibit", market].filter(Boolean).join("-")}.${kind}`);
  const [size, limit] = [answer.blob.size / 1e6, state.view?.settings?.report.size_warning_mb];
  if (kind === "pdf" && size > limit)
    tell(`The PDF is ${size.toFixed(1)} MB, which is over ${limit} MB. Use smaller pictures.`);
}

export const canDownload = () => Boolean(state.view?.standing) && !state.doing;

export function downloadBar() {
  const markets = state.view?.standing?.markets ?? [];
  return h(
    "div.toolbar",
    markets.length > 1 &&
      segments(
        "Market",
        [[null, "All markets"], ...markets.map(({ id, name }) => [id, name])],
        state.market,
        (market) => update({ market }),
      ),
    state.preview?.redline && check("Mark changes since the start", state.marked, (marked) => update({ marked })),
    h(
      "span.hint.fills",
      markets.length < 2 && !state.preview?.redline && markets.length > 0 && "Click a figure to see its cell.",
    ),
    h(
      "div.actions",
      { role: "group", "aria-label": "Download" },
      Object.entries(FORMATS).map(([kind, [label, title]]) =>
        button([icon("download"), label], () => fetchDownload(kind), { title, disabled: !canDownload() }),
      ),
      button([icon("download"), "Project"], () => fetchDownload("zip"), {
        title: "The files and your choices, to open again or to build from",
      }),
    ),
  );
}

// The open exhibit as a file, for the Audit and Compare tabs.
export async function openExhibitAs(kind) {
  const answer = await doing("Making the exhibit…", askAbout("download", { kind }));
  return answer && encoded({ name: `${state.view.name}.${kind}`, file: answer.blob });
}
