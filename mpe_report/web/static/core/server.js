// Requests. An answer that could not be given has `cards`, which say why, and `failed`.
import { state } from "./state.js";

const failure = (text, fix) => ({ failed: true, cards: [{ kind: "problem", text, fix, places: [], count: 1 }] });
const uploads = new WeakMap(); // the server's name for each list of files

export async function ask(route, body) {
  try {
    const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(`page/${route}`, body && post);
    if (response.headers.get("content-type") === "application/json") {
      return { ...(await response.json()), failed: !response.ok, forgotten: response.status === 410 };
    }
    if (response.ok) return { blob: await response.blob() };
    return failure("This is a fault of mpe-report.", "Please report it, with what the server's window shows.");
  } catch {
    return failure("The server does not answer.", "Start it again, and reload. Your work is kept in this browser.");
  }
}

// About the current files and choices. The files travel once, or again if the server has lost them.
export async function askAbout(route, more = {}) {
  const { files, edits, member, session } = state;
  const job = { edits: edits[member] ?? [], member, session, ...more };
  if (!files.length) return ask(route, job);
  if (uploads.has(files)) {
    const answer = await ask(route, { ...job, upload: uploads.get(files) });
    if (!answer.forgotten) return answer;
  }
  const sent = await ask("upload", { files: files.map(({ name, data }) => ({ name, data })) });
  if (sent.failed) return sent;
  uploads.set(files, sent.upload);
  return ask(route, { ...job, upload: sent.upload });
}

export function download(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const dataUrl = (blob) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result), onerror: reject });
    reader.readAsDataURL(blob);
  });

export const encoded = async ({ name, file }) => ({ name, data: (await dataUrl(file)).split(",")[1] ?? "" });
