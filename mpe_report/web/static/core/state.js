// Everything that the page knows. Views read it; `update` changes it and draws again.
import { keep, recall } from "./storage.js";

// These outlive a reload. Each is replaced, never changed in place.
const lasting = {
  files: [], // dropped: { name, data }
  edits: {}, // unsaved choices, by member
  parked: {}, // those for what is followed, while dropped files are open
  session: "",
  member: "", // the exhibit of a batch that is open
  tab: "exhibit",
  step: "files",
  sheet: "",
  answered: {}, // the words of each question that was answered here, and of its answer
  marked: false,
  audited: [],
  compared: [null, null],
  labForm: null,
};

export const state = {
  ...lasting,
  start: null,
  lab: null,
  view: null, // the server's account of the exhibit
  known: {}, // the same, with what a failed reading could not tell filled in from the last good one
  sheets: [],
  preview: null,
  market: null,
  trial: null,
  tried: null,
  lit: [],
  peeking: false,
  dialog: null,
  notice: null,
  busy: false,
  doing: "",
  dragging: false,
};

const written = {};
const listeners = [];
let isDue = false;
let canKeep = false;

const scope = () => state.start.followed?.path ?? "";
export const hasJob = () => state.files.length > 0 || Boolean(state.start.followed);
export const showsBatch = () => Boolean(state.view?.is_batch) && !state.member;
export const isOnDisk = () => !state.files.length && Boolean(state.start.followed);
export const isWide = () => innerWidth >= 1600;
export const onUpdate = (listener) => listeners.push(listener);

export async function restore() {
  if (state.start.followed) state.step = "exhibit";
  try {
    Object.assign(state, await recall(scope()));
    canKeep = true;
  } catch {
    state.notice = { text: "This browser keeps nothing for the page, so a reload would lose your work." };
  }
}

export function update(changes = {}) {
  Object.assign(state, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    const changed = Object.keys(lasting).filter((key) => written[key] !== state[key]);
    if (canKeep && changed.length)
      keep(scope(), Object.fromEntries(changed.map((key) => [key, (written[key] = state[key])])));
    for (const listener of listeners) listener();
  });
}

export function tell(text) {
  const notice = { text };
  update({ notice });
  setTimeout(() => state.notice === notice && update({ notice: null }), 6000);
}

// Says what is going on meanwhile. Gives the answer, or shows why there is none and gives null.
export async function doing(what, request) {
  update({ doing: what, notice: null });
  const answer = await request;
  update({ doing: "", notice: answer.failed ? { cards: answer.cards } : null });
  return answer.failed ? null : answer;
}
