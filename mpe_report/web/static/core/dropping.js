// Files and folders dropped anywhere on the window.
import { state, update } from "./state.js";

async function filesIn(entry) {
  if (/^\.(?!mpe-report$)/.test(entry.name)) return [];
  if (entry.isFile) return [{ name: entry.fullPath.slice(1), file: await new Promise(entry.file.bind(entry)) }];
  const reader = entry.createReader();
  const found = [];
  // A folder is listed in portions, until one is empty.
  for (let portion; (portion = await new Promise(reader.readEntries.bind(reader))).length;) {
    for (const each of portion) found.push(...(await filesIn(each)));
  }
  return found;
}

export function acceptDrops(take) {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (!state.dragging) update({ dragging: true });
  });
  addEventListener("dragleave", (event) => event.relatedTarget || update({ dragging: false }));
  addEventListener("drop", async (event) => {
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    if (!items.length) return;
    event.preventDefault();
    update({ dragging: false });
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesIn(entry) : { name: item.getAsFile().name, file: item.getAsFile() };
    });
    take((await Promise.all(found)).flat(), event.target);
  });
}
