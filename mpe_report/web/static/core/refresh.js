// Keeps the server's account up to date with the files and choices, one request at a time.
import { ask, askAbout } from "./server.js";
import { hasJob, isOnDisk, isWide, onUpdate, showsBatch, state, update } from "./state.js";

const FOLLOW_MS = 700;
let asked = 0;
let timer = 0;
let isRunning = false;
const have = { view: -1, sheets: null, preview: null, trial: null };

export const showsPreview = () =>
  state.tab === "exhibit" && hasJob() && !showsBatch() && (state.step === "exhibit" || isWide());

export function refresh(delay = 0) {
  asked += 1;
  clearTimeout(timer);
  timer = setTimeout(() => ((timer = 0), run()), delay);
  update({ busy: true });
}

// The next thing that is out of date, the most telling first.
function next() {
  const { view, trial, market } = state;
  const at = asked;
  const step = (part, version, request, take) =>
    have[part] !== version &&
    (async () => {
      const answer = await request();
      if (at !== asked) return;
      have[part] = version;
      update(take(answer));
    });
  const isGood = Boolean(view?.standing);
  return (
    step("view", at, () => (hasJob() ? askAbout("exhibit") : null), taken) ||
    (view?.sheets_version &&
      step(
        "sheets",
        view.sheets_version,
        () => askAbout("sheets"),
        ({ sheets = [] }) => ({ sheets }),
      )) ||
    (isGood &&
      trial &&
      step(
        "trial",
        JSON.stringify([at, trial]),
        () => askAbout("trial", trial),
        (tried) => ({ tried }),
      )) ||
    (isGood &&
      showsPreview() &&
      step(
        "preview",
        `${at} ${market}`,
        () => askAbout("preview", { market }),
        (preview) => ({ preview }),
      ))
  );
}

function taken(view) {
  const changes = { view, busy: false, known: view?.settings || !view ? (view ?? {}) : { ...state.known, ...view } };
  if (!view?.sheets_version) [have.sheets, changes.sheets] = [null, []];
  if (!view?.standing) changes.preview = changes.tried = null;
  if (!(view?.standing?.markets.length > 1 && view.standing.markets.some(({ id }) => id === state.market)))
    changes.market = null;
  if (state.trial?.radio && !view?.radios?.includes(state.trial.radio)) changes.trial = changes.tried = null;
  return changes;
}

async function run() {
  if (isRunning) return;
  isRunning = true;
  try {
    for (let step; !timer && (step = next());) await step();
  } finally {
    isRunning = false;
  }
}

export const isPreviewStale = () => have.preview !== `${asked} ${state.market}`;

// A project on disk is read again whenever one of its files is saved.
export async function follow() {
  if (isOnDisk() && !showsBatch() && !state.busy && !document.hidden) {
    const { view } = state;
    const { current } = await ask("current", { version: view?.version });
    if (current === false && view === state.view && !state.busy) refresh();
  }
  setTimeout(follow, FOLLOW_MS);
}

onUpdate(run);
