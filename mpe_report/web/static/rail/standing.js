// Always in view: the verdict, each margin, what a change would do to them, and what is left to settle.
import { capitalised, h } from "../core/dom.js";
import { VERDICTS, badge, button, icon, iconButton } from "../core/parts.js";
import { state, update } from "../core/state.js";
import { cellsOfRows, reveal } from "../sheet/places.js";
import { canDownload, fetchDownload } from "../steps/downloads.js";
import { cardList } from "./cards.js";

const TRIALS = { power: ["Power", "dB", 1], gain: ["Gain", "dBi", 6], distance: ["Distance", "cm", 25] };
let openMarket = null;

export const meter = ({ share, verdict }) =>
  h("span.meter", { class: verdict }, h("span", { style: `width:${Math.min(100, Math.max(1, 100 * (share ?? 1)))}%` }));

// No margin is claimed beside a verdict other than a pass.
function headline({ verdict, share, ratio, margin }) {
  if (verdict === "pass") return share === null ? "" : `Worst ratio ${ratio} · ${margin} dB of margin`;
  if (!(share > 1)) return "The reason stands below.";
  return `Worst ratio ${ratio} · ${margin.replace("−", "")} dB over the ${verdict === "fail" ? "limit" : "threshold"}`;
}

function verdictView(now, before) {
  if (!now) {
    const text = state.view ? "The points below come first." : "";
    return h("div.verdict.none", h("h2", { id: "verdict" }, state.view ? "No verdict yet" : "Reading…"), h("p", text));
  }
  const answers = state.view.cards.flatMap((card) => card.answers ?? []);
  const couldPass = !before && now.verdict !== "pass" && answers.some(({ verdict }) => verdict === "pass");
  const waits = now.awaiting.length > 0;
  return h(
    "div.verdict",
    { class: `${now.verdict}${before ? " tried" : ""}` },
    h("span.mark", icon(now.verdict)),
    h(
      "div",
      h("h2", { id: "verdict" }, before && "Would be: ", waits ? "Awaiting an answer" : VERDICTS[now.verdict]),
      h("p", waits ? `A pass depends on ${now.awaiting.join(" and ")}.` : headline(now)),
      couldPass && !waits && h("p", h("b", "It would pass with another answer below.")),
    ),
  );
}

function lineView(line, was) {
  const name = line.is_sum
    ? line.name.length > 30 && line.name.split(" + ").length === state.view.radios.length
      ? "All radios together"
      : line.name
    : line.name;
  return h(
    "li",
    { class: `${line.verdict}${line.is_sum ? " sum" : ""}` },
    button(
      [
        h(
          "span.clipped",
          line.verdict !== "pass" && [icon(line.verdict), h("span.unseen", `${VERDICTS[line.verdict]}: `)],
          name,
        ),
        h("span.ratio", was && was.ratio !== line.ratio && h("s", was.ratio), line.ratio),
        h("span.margin", line.margin, line.share !== null && " dB"),
        meter(line),
      ],
      () => reveal(cellsOfRows(line.rows)),
      { class: "line", title: `${line.name}: show the worst ${line.is_sum ? "rows" : "row"}` },
    ),
    line.reason && line.verdict !== "pass" && !(line.share > 1) && h("p.hint", capitalised(line.reason)),
  );
}

function marketsView({ markets }, before) {
  const worst = markets.toSorted((a, b) => (b.verdict !== "pass") - (a.verdict !== "pass") || b.share - a.share)[0];
  const open = markets.find(({ id }) => id === openMarket) ?? worst;
  const head = (market) =>
    button(
      [
        h("span.fills", market.name),
        h("span.ratio", market.ratio),
        badge(market.verdict, market.verdict === "evaluation-required" ? "Evaluate" : undefined),
      ],
      () => ((openMarket = market.id), update()),
      { key: market.id, class: "market-head", "aria-pressed": market === open },
    );
  const earlier = before?.markets.find(({ id }) => id === open.id);
  return [
    markets.length > 1 &&
      h("div.market-heads", { role: "group", "aria-label": "Show the margins of" }, markets.map(head)),
    h(
      "div.margins",
      { id: "margins" },
      open.methods.map(({ title, lines }, at) => [
        h("div.method", h("h3.clipped", { title }, title), h("span", "Ratio"), h("span", "Margin")),
        h(
          "ul",
          lines.map((line) =>
            lineView(
              line,
              earlier?.methods[at]?.lines.find(({ name }) => name === line.name),
            ),
          ),
        ),
      ]),
    ),
  ];
}

function trialView() {
  const { trial, tried, view } = state;
  const attempt = (changes) => update({ trial: { what: "power", value: 1, radio: "", ...trial, ...changes } });
  if (!trial) {
    return h(
      "div.trial",
      h("span.fills.hint", "What if"),
      button("+1 dB", () => attempt(), { key: "more", title: "Raise every power by 1 dB, only to see the margins" }),
      ["gain", "distance"].map((what) =>
        button(`${TRIALS[what][0]}…`, () => attempt({ what, value: TRIALS[what][2] }), { class: "quiet" }),
      ),
    );
  }
  const [name, unit] = TRIALS[trial.what];
  return h(
    "div.trial.on",
    h(
      "label",
      trial.what === "power" ? "Power +" : name,
      h("input", {
        type: "number",
        step: "any",
        value: trial.value,
        oninput: ({ target }) => target.value && attempt({ value: Number(target.value) }),
      }),
      unit,
    ),
    h("span.fills"),
    trial.what === "power" && button("+1 dB", () => attempt({ value: trial.value + 1 }), { key: "more" }),
    iconButton("fail", "Stop trying", () => update({ trial: null, tried: null })),
    h(
      "div.trial-note",
      view.radios.length > 1 &&
        h(
          "select",
          {
            "aria-label": "Radio to change",
            value: trial.radio,
            onchange: ({ target }) => attempt({ radio: target.value }),
          },
          h("option", { value: "" }, "All radios"),
          view.radios.map((radio) => h("option", { value: radio }, radio)),
        ),
      h("span.hint", tried?.failed ? tried.cards[0].text : "The exhibit is not changed."),
    ),
  );
}

export function rail() {
  const actual = state.view?.standing;
  const tried = actual && state.trial && state.tried?.markets ? state.tried : null;
  const shown = tried ?? actual;
  return h(
    "aside.rail",
    { "aria-label": "Result", class: state.busy && "stale" },
    h("div", { role: "status" }, verdictView(shown, tried && actual)),
    shown && [marketsView(shown, tried && actual), trialView()],
    cardList(actual?.reservations ?? []),
    h(
      "div.rail-foot",
      button(
        [icon("download"), "Download PDF", state.market && ` for ${state.start.markets[state.market]}`],
        () => fetchDownload("pdf"),
        { class: "primary", disabled: !canDownload() },
      ),
    ),
  );
}
