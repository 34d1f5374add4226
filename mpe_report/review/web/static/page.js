// The page keeps the files and choices; the server keeps nothing and does all the arithmetic.
const $ = (id) => document.getElementById(id);
const VERDICTS = { pass: "Pass", fail: "Fail", "evaluation-required": "Evaluation required" };
const PASTED = "pasted.txt";
const SILENT = { problems: [{ place: "", message: "The server does not answer.", fix: "Start mpe-report serve again." }] };

const start = await (await fetch("/api/start")).json();
const state = { files: new Map(), settings: {}, answer: {}, asked: 0, timer: 0, drafts: {}, redline: "" };

// Text only ever goes in as text nodes.
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function encoded(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",").pop());
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });
}

async function ask(path, body, asBlob = false) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(body) });
    return asBlob && response.ok ? { blob: await response.blob() } : await response.json();
  } catch {
    return SILENT;
  }
}

const question = () => ({ files: [...state.files].map(([name, data]) => ({ name, data })), settings: state.settings });

// The frames are sandboxed without scripts, so a draft is only ever shown.
function showPage(frame, html) {
  frame.hidden = !html;
  if (!html) return;
  const top = frame.contentWindow?.scrollY ?? 0;
  URL.revokeObjectURL(frame.src);
  frame.onload = () => frame.contentWindow.scrollTo(0, top);
  frame.src = URL.createObjectURL(new Blob([html], { type: "text/html;charset=utf-8" }));
}

function save(blob, name) {
  const link = make("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function showProblems(list, problems = []) {
  list.replaceChildren(...problems.map((each) => make("li", {}, make("b", {}, each.place), `${each.message}\nFix: ${each.fix}`)));
}

// Redrawing a list must not take the keyboard's place away.
function redraw(container, children) {
  const focused = container.contains(document.activeElement) ? document.activeElement.id : "";
  container.replaceChildren(...children);
  if (focused) $(focused)?.focus();
}

function columnChoice(column, id) {
  const read = `${column.meaning} ${column.unit}`.trim();
  const options = start.meanings.includes(read) ? start.meanings : [read, ...start.meanings];
  const select = make("select", { id }, ...options.map((value) => new Option(value.replaceAll("_", " ") || "not known", value)));
  select.value = read;
  select.onchange = () => change(`columns.${column.key}`, select.value);
  return make("label", { className: column.meaning ? "" : "unknown" }, `${column.place}: ${column.heading || "(no heading)"}`, select);
}

function showReading(tables = [], open) {
  $("reading").hidden = !tables.length;
  $("reading").open ||= open || tables.some((table) => table.columns.some((column) => !column.meaning));
  redraw($("tables"), tables.flatMap((table, t) => [
    make("h3", {}, table.name),
    ...table.columns.map((column, c) => columnChoice(column, `column-${t}-${c}`)),
  ]));
}

const groups = () => state.settings.simultaneous ?? state.answer.settings?.simultaneous ?? [state.answer.radios ?? []];

function showGroups() {
  const { radios } = state.answer;
  if (!radios) return;
  // A radio that is named but gone stays in view, so that it can be unticked.
  const names = [...new Set([...radios, ...groups().flat()])];
  $("together").hidden = names.length < 2;
  redraw($("groups"), groups().map((group, g) => make("div", { role: "group", ariaLabel: `Group ${g + 1}` }, ...names.map((radio, r) => {
    const box = make("input", { type: "checkbox", id: `group-${g}-${r}`, checked: group.includes(radio) });
    box.onchange = () => {
      const members = groups()[g].filter((name) => name !== radio).concat(box.checked ? [radio] : []);
      change("simultaneous", groups().with(g, members));
    };
    return make("label", {}, box, ` ${radio}`);
  }))));
}

function showSettings(settings) {
  for (const field of $("inputs").querySelectorAll("[name]")) {
    const value = field.name.split(".").reduce((table, key) => table?.[key], settings);
    if (field === document.activeElement) continue;
    if (field.type === "checkbox") field.checked = Array.isArray(value) ? value.includes(field.value) : value;
    else field.value = value ?? (field.options?.[0].value || "");
  }
}

function show() {
  const { verdict, problems, settings, margins = [], findings = [], html, redline } = state.answer;
  $("verdict").textContent = VERDICTS[verdict] ?? (problems?.length ? "The input needs mending" : "Add a table to begin.");
  $("verdict").className = verdict ?? (problems?.length ? "unusable" : "");
  showProblems($("problems"), problems);
  showReading(state.answer.tables, problems?.length > 0);
  showGroups();
  if (settings) showSettings(settings);
  $("standing").hidden = !verdict;
  $("margins").replaceChildren(...margins.map((row) => make("tr", {}, ...row.map((text) => make("td", {}, text)))));
  $("findings").replaceChildren(...findings.map((each) => make("li", { className: each.severity }, make("b", {}, `${each.severity} `), each.text)));
  if (!findings.length) $("findings").append(make("li", {}, "No findings."));
  $("marking").hidden = !redline;
  // The page lists the findings itself.
  showPage($("preview"), redline && $("marked").checked ? redline : html?.replace('<aside class="findings">', "<aside hidden>"));
  for (const button of $("downloads").children) button.disabled = !verdict;
}

async function refresh(asked) {
  const answer = state.files.size || start.followed ? await ask("/api/preview", question()) : {};
  if (asked !== state.asked) return;
  state.answer = answer;
  $("activity").textContent = "";
  show();
}

function refreshSoon(delay = 0) {
  $("activity").textContent = "Working…";
  clearTimeout(state.timer);
  state.timer = setTimeout(refresh, delay, ++state.asked);
}

function change(name, value, delay) {
  const [, key, inner] = name.match(/^([^.]+)\.?(.*)$/);
  state.settings[key] = inner ? { ...state.settings[key], [inner]: value } : value;
  refreshSoon(delay);
}

function filesChanged() {
  $("following").hidden = !start.followed || state.files.size > 0;
  $("files").replaceChildren(...[...state.files.keys()].map((name) => {
    const remove = make("button", { type: "button", ariaLabel: `Remove ${name}` }, "Remove");
    remove.onclick = () => {
      state.files.delete(name);
      if (name === PASTED) $("pasted").value = "";
      delete state.settings.columns;
      filesChanged();
      $("choose").focus();
    };
    return make("li", {}, name, remove);
  }));
  refreshSoon();
}

function acceptFiles(input, take) {
  const zone = input.closest(".drop");
  input.onchange = () => take([...input.files]);
  zone.ondragover = () => zone.classList.add("over");
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    take([...input.files]);
  };
}

async function compareDrafts(side, files) {
  // Two files dropped at once are taken in the order they were saved.
  const sides = files.length > 1 ? ["old", "new"] : [side];
  files.sort((a, b) => a.lastModified - b.lastModified);
  for (const [at, name] of sides.entries()) {
    if (files[at]) state.drafts[name] = { name: files[at].name, data: await encoded(files[at]) };
  }
  if (!state.drafts.old || !state.drafts.new) return;
  const answer = await ask("/api/redline", { files: [state.drafts.old, state.drafts.new] });
  state.redline = answer.html;
  $("save-redline").disabled = !answer.html;
  showProblems($("compare-problems"), answer.problems);
  showPage($("redline"), answer.html);
}

async function download(kind) {
  $("activity").textContent = "Preparing the download…";
  const { blob, problems } = await ask(`/api/download/${kind}`, question(), true);
  $("activity").textContent = "";
  showProblems($("problems"), problems);
  if (blob) save(blob, `${state.answer.settings.device.model.replace(/[^\p{L}\p{N}_-]+/gu, "-") || "exhibit"}.${kind}`);
}

async function follow(known) {
  const { version } = await fetch("/api/version").then((response) => response.json()).catch(() => ({}));
  if (version !== known && !state.files.size) refreshSoon();
  setTimeout(follow, 700, version);
}

for (const task of ["exhibit", "compare"]) {
  $(`show-${task}`).onclick = () => {
    for (const each of ["exhibit", "compare"]) {
      $(each).hidden = each !== task;
      $(`show-${each}`).ariaPressed = each === task;
    }
  };
}
for (const [method, title] of Object.entries(start.methods)) {
  $("methods").append(make("label", {}, make("input", { type: "checkbox", name: "methods", value: method }), ` ${title}`));
}
for (const [label, { name, data }] of Object.entries(start.examples)) {
  const onclick = () => {
    Object.assign(state, { files: new Map([[name, data]]), settings: {} });
    filesChanged();
  };
  $("examples").append(make("button", { type: "button", onclick }, label));
}
$("inputs").layout.append(...start.layouts.map((layout) => new Option(layout)));
$("inputs").onsubmit = window.ondragover = window.ondrop = (event) => event.preventDefault();
$("inputs").oninput = ({ target }) => {
  if (target.name === "methods") change("methods", new FormData($("inputs")).getAll("methods"));
  else if (target.name === "max_gain_table") change(target.name, target.checked);
  // An emptied text is empty; an emptied quantity or date is not given.
  else if (target.name) change(target.name, target.value || (target.name.includes(".") && target.type === "text" ? "" : null), 300);
};
$("pasted").oninput = async () => {
  state.files.set(PASTED, await encoded(new Blob([$("pasted").value])));
  if (!$("pasted").value.trim()) state.files.delete(PASTED);
  filesChanged();
};
$("add-group").onclick = () => change("simultaneous", [...groups(), []]);
$("marked").onchange = show;
$("save-redline").onclick = () => save(new Blob([state.redline], { type: "text/html" }), "redline.html");
for (const button of $("downloads").children) button.onclick = () => download(button.dataset.kind);
acceptFiles($("choose"), async (files) => {
  for (const file of files) state.files.set(file.name, await encoded(file));
  $("choose").value = "";
  filesChanged();
});
for (const side of ["old", "new"]) acceptFiles($(side), (files) => compareDrafts(side, files));
if (start.followed) {
  $("following").textContent = `Following ${start.followed}: save in Excel and the preview updates. Your files are never changed.`;
  $("following").hidden = false;
  follow();
}
document.body.dataset.ready = "";
