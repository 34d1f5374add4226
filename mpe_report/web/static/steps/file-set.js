// Adding and removing dropped files. A file of the same name, but for a version in it, takes the old one's place.
import { commit, setting, withSettings } from "../core/edits.js";
import { ask, encoded } from "../core/server.js";
import { doing, isOnDisk, state, tell, update } from "../core/state.js";

const PASTED = "pasted.txt";
const MOST_BYTES = 50e6;
const VERSION = /[ _.-]*(\(\d+\)|(?<![a-z])(v(er(sion)?)?[ .]?\d[\d.]*|rev[ .]?([a-z]|\d[\d.]*)))(?=\.\w+$)/i;
const unversioned = (name) => baseName(name).replace(VERSION, "").toLowerCase();
export const baseName = (name) => name.split("/").pop();
export const isProject = ({ name }) => baseName(name).toLowerCase() === "exhibit.toml";
export const isTable = ({ name }) => state.start.suffixes.some((suffix) => name.toLowerCase().endsWith(suffix));

export async function addFiles(chosen) {
  const wanted = chosen.filter(({ name }) => !/(^|\/)(\.(?!mpe-report\/)|~\$)/.test(name));
  if (wanted.reduce((sum, { file }) => sum + file.size, 0) > MOST_BYTES)
    return tell("That is over 50 MB. Drop only the files that are needed.");
  const files = [];
  for (const file of await Promise.all(wanted.map(encoded))) {
    const answer = /^[^/]*\.zip$/i.test(file.name) ? await doing("Unpacking…", ask("unpack", file)) : { files: [file] };
    if (!answer) return;
    files.push(...answer.files);
  }
  if (files.length) add(files);
}

export const addPasted = async (text) => add([await encoded({ name: PASTED, file: new Blob([text]) })]);

export const forget = () =>
  update({
    view: null,
    known: {},
    sheets: [],
    lit: [],
    trial: null,
    tried: null,
    preview: null,
    sheet: "",
    peeking: false,
  });

export function startWith(files) {
  forget();
  const parked = isOnDisk() ? state.edits : state.parked;
  commit({
    files,
    parked,
    edits: files.length ? {} : parked,
    member: "",
    session: crypto.randomUUID(),
    step: files.length ? "reading" : "files",
  });
}

function add(files) {
  if (!state.files.length || files.some(isProject)) return startWith(files);
  const folder = state.view?.folder ?? state.files.find(isProject)?.name.split("/").slice(0, -1) ?? [];
  const olderCopy = ({ name }) => {
    const alike = state.files.filter((old) => old.name === name || baseName(old.name) === name);
    const isAlone = files.filter((other) => unversioned(other.name) === unversioned(name)).length === 1;
    const versions = state.files.filter((old) => isAlone && unversioned(old.name) === unversioned(name));
    const found = alike.length ? alike : versions;
    return found.length === 1 ? found[0].name : null;
  };
  const placed = files.map((file) => ({ ...file, name: olderCopy(file) ?? [...folder, file.name].join("/") }));
  const all = new Map([...state.files, ...placed].map((file) => [file.name, file]));
  const listed = listedTables();
  const more = files
    .filter((file) => isTable(file) && !olderCopy(file) && !listed?.includes(file.name))
    .map(({ name }) => name);
  const replaced = files.filter(olderCopy).map((file) => `${baseName(olderCopy(file))} with ${file.name}`);
  if (replaced.length) tell(`Replaced ${replaced.join("; ")}, under the old name. Undo takes that back.`);
  commit({
    files: [...all.values()],
    edits: listed && more.length ? withSettings([["tables", [...listed, ...more]]]) : state.edits,
  });
}

// Only a dropped project lists its tables; without one, every table counts.
const listedTables = () => (state.files.some(isProject) && !state.member ? setting("tables") : null);

export function removeFile(name) {
  const files = state.files.filter((file) => file.name !== name);
  if (!files.length) return startWith([]);
  const isOther = (each) => baseName(each ?? "") !== baseName(name);
  const without = (key, list, nameOf) =>
    list?.some((each) => !isOther(nameOf(each))) ? [[key, list.filter((each) => isOther(nameOf(each)))]] : [];
  const changes = [
    ...without("tables", listedTables(), (each) => each),
    ...without("read", setting("read"), (pin) => pin.file),
  ];
  commit({ files, edits: withSettings(changes) });
}
