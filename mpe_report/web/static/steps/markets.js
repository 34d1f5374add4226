// Markets in plain words. Each brings the method that is usual at the device's distance; others can be ticked.
import { h } from "../core/dom.js";
import { set, setting } from "../core/edits.js";
import { button } from "../core/parts.js";
import { state } from "../core/state.js";
import { check, fieldId, more, part } from "./fields.js";

const usual = (market) => state.known.usual?.[market] ?? `${market}-mpe`;
const methodsOf = (market) => state.start.methods.filter((method) => method.market === market);
const titleOf = (id) => state.start.methods.find((method) => method.id === id).title;
// With none named the distance decides, and that default is shown as chosen.
const chosen = () => (setting("methods")?.length ? setting("methods") : [usual("fcc")]);
const chosenIn = (market) =>
  methodsOf(market)
    .map(({ id }) => id)
    .filter((id) => chosen().includes(id));
export const sellsIn = (market) => chosenIn(market).length > 0;

function choose(drop, add) {
  const methods = [...chosen().filter((id) => !drop.includes(id)), ...add];
  // The last one stays, since an exhibit needs a market.
  set("methods", methods.length ? methods : chosen());
}

function card([market, name]) {
  const own = chosenIn(market);
  const result = state.view?.standing?.markets.find(({ id }) => id === market);
  const mayHelp = result && result.verdict === "evaluation-required" && own.length > 0 && !own.includes(usual(market));
  return h(
    "div.market",
    { class: own.length && "chosen" },
    check(h("b", name), own.length > 0, (on) => choose(own, on ? [usual(market)] : []), {
      id: market === "fcc" ? fieldId("methods") : null,
    }),
    h("p.hint", (own.length ? own : [usual(market)]).map(titleOf).join("; ")),
    mayHelp &&
      button(`Use ${titleOf(usual(market))}, as is usual at this distance`, () => choose(own, [usual(market)]), {
        class: "link",
      }),
  );
}

export const markets = () =>
  part(
    "Markets",
    h("div.markets", Object.entries(state.start.markets).map(card)),
    more(
      "Choose the methods yourself",
      h(
        "div.markets",
        Object.entries(state.start.markets).map(([market, name]) =>
          h(
            "div.stack",
            { role: "group", "aria-label": `Methods: ${name}` },
            methodsOf(market).map(({ id, title }) =>
              check(title, chosen().includes(id), (on) => choose([id], on ? [id] : [])),
            ),
          ),
        ),
      ),
    ),
  );
