// Starts the page: what was here before the reload, then the keys and drops that work everywhere.
import { patch } from "./core/dom.js";
import { acceptDrops } from "./core/dropping.js";
import { redo, undo } from "./core/edits.js";
import { follow, refresh } from "./core/refresh.js";
import { ask } from "./core/server.js";
import { onUpdate, restore, state, update } from "./core/state.js";
import { addPasted } from "./steps/file-set.js";
import { save, shell, takeDrop } from "./shell.js";
import { loadLab } from "./tabs/lab.js";

state.start = await ask("start");
await Promise.all([restore(), loadLab(), document.fonts.load("14px Page")]);
onUpdate(() => patch(document.getElementById("page"), shell()));
acceptDrops(takeDrop);

const isTyping = ({ target }) => target.matches("textarea, input:not([type=checkbox], [type=radio], [type=file])");
addEventListener("keydown", (event) => {
  const command =
    (event.ctrlKey || event.metaKey) && !state.dialog && state.tab === "exhibit" && event.key.toLowerCase();
  const action = command === "s" ? save : !isTyping(event) && { z: event.shiftKey ? redo : undo, y: redo }[command];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (state.tab === "exhibit" && state.step === "files" && !state.dialog && !isTyping(event) && text) addPasted(text);
});
addEventListener("resize", () => update());

refresh();
if (state.start.followed) follow();
document.body.dataset.ready = "";
