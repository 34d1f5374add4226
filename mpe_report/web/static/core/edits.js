// The user's choices, as changes to the project's settings, and the way back from each.
import { refresh } from "./refresh.js";
import { state, update } from "./state.js";

const TYPING_MS = 350;
const past = [];
const future = [];
let typedIn = null;

const pathOf = (key) => (Array.isArray(key) ? key : key.split("."));
const snapshot = () => ({ files: state.files, edits: state.edits, member: state.member, session: state.session });
export const edits = () => state.edits[state.member] ?? [];
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

// What the page has set, or else what the project, its sheets or the lab say.
export function setting(key) {
  const path = pathOf(key);
  const own = edits().find((edit) => String(edit.path) === String(path));
  const within = (settings) => path.reduce((table, name) => table?.[name], settings);
  if (own && (own.value !== null || state.busy || !state.view?.settings)) return own.value;
  return (
    within(state.view?.settings) ??
    within(state.view?.stated) ??
    (state.view?.settings ? null : within(state.known.settings))
  );
}

// One step to undo. Typing on in the same field stays within that step.
export function commit(changes, field = null) {
  if (!field || field !== typedIn) past.push(snapshot());
  typedIn = field;
  future.length = 0;
  update({ lit: [], ...changes });
  refresh(field ? TYPING_MS : 0);
}

export function withSettings(pairs) {
  const changed = pairs.map(([key, value]) => ({ path: pathOf(key), value }));
  const others = edits().filter((edit) => !changed.some(({ path }) => String(path) === String(edit.path)));
  return { ...state.edits, [state.member]: [...others, ...changed] };
}

export const set = (key, value) => commit({ edits: withSettings([[key, value]]) });
export const type = (key, value) => commit({ edits: withSettings([[key, value]]) }, String(key));

function travel(from, to) {
  if (!from.length) return;
  to.push(snapshot());
  typedIn = null;
  update(from.pop());
  refresh();
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

export function markSaved(changes) {
  past.length = future.length = 0;
  update({ ...changes, edits: { ...state.edits, [state.member]: [] } });
  refresh();
}
