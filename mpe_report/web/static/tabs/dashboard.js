// A tree or a host list: what changed, what fails, and building or reissuing it.
import { counted, h } from "../core/dom.js";
import { blank, button, chooser, icon, segments } from "../core/parts.js";
import { refresh } from "../core/refresh.js";
import { askAbout, download } from "../core/server.js";
import { doing, isOnDisk, showsBatch, state, update } from "../core/state.js";
import { plainCards } from "../rail/cards.js";
import { check } from "../steps/fields.js";
import { addFiles, baseName, startWith } from "../steps/file-set.js";
import { hasChanged, openMember, rowView } from "./member.js";
import { openReissue } from "./reissue.js";

const POLL_MS = 600;
const PAGE_ROWS = 200;
const FILTERS = {
  all: ["All", () => true],
  failing: ["Not passing", (row) => row.verdict !== "pass"],
  changed: ["Changed", (row) => hasChanged(row)],
};
const board = { of: null, data: {}, isAsking: false, filter: "all", search: "", most: PAGE_ROWS, options: {} };
const change = (changes) => (Object.assign(board, changes), update());

async function poll() {
  const of = state.files;
  board.isAsking = true;
  const answer = await askAbout("batch", { round: board.of === of ? board.data.round : -1 });
  const data =
    board.of === of && !answer.failed && !board.data.failed && !board.data.proposed
      ? { ...board.data, ...answer }
      : answer;
  if (JSON.stringify(data) !== JSON.stringify(board.data) || board.of !== of) change({ of, data });
  setTimeout(() => (showsBatch() && state.tab === "exhibit" ? poll() : (board.isAsking = false)), POLL_MS);
}

export async function startWork(route, request) {
  if (await doing("", askAbout(route, request)))
    change({ data: { ...board.data, round: -1, progress: ["Starting", 0, 0] } });
}

function table(rows) {
  const prefix = rows.every(({ name }) => name.startsWith(rows[0].name.replace(/[^/]*$/, "")))
    ? rows[0].name.replace(/[^/]*$/, "")
    : "";
  const shown = rows
    .filter(FILTERS[board.filter][1])
    .filter(({ name }) => name.slice(prefix.length).toLowerCase().includes(board.search.toLowerCase()));
  return [
    h(
      "table.board",
      h(
        "thead",
        h(
          "tr",
          ["Exhibit", "Verdict", "Worst ratio", "Margin (dB)", "Changes and remarks", "Revision", "Files"].map(
            (text, at) => h("th", { scope: "col", class: [3, 5].includes(at) && "figure" }, text),
          ),
        ),
      ),
      h(
        "tbody",
        shown.slice(0, board.most).map((row) => rowView(row, prefix)),
      ),
    ),
    !shown.length && h("p.hint", "No exhibit fits that."),
    shown.length > board.most &&
      h(
        "div",
        button(`Show ${Math.min(PAGE_ROWS, shown.length - board.most)} more`, () =>
          change({ most: board.most + PAGE_ROWS }),
        ),
      ),
  ];
}

function tiles(rows) {
  const count = (test) => rows.filter(test).length;
  const newly = count((row) => row.newly_fails);
  return h(
    "ul.tiles",
    [
      ["pass", count(({ verdict }) => verdict === "pass"), "pass"],
      ["fail", count(({ verdict }) => verdict === "fail"), newly ? `fail, ${newly} of them newly` : "fail"],
      [
        "evaluation-required",
        count(({ verdict }) => verdict === "evaluation-required"),
        "need evaluation or an answer",
      ],
      ["problem", count(({ verdict }) => !verdict), "cannot be read"],
      ["neutral", count(({ is_built, verdict }) => verdict && !is_built), "to be built"],
    ]
      .filter(([style, number]) => number || ["pass", "fail"].includes(style))
      .map(([style, number, text]) =>
        h("li", { class: number ? style : "neutral" }, h("b", String(number)), " ", text),
      ),
  );
}

function commands({ rows = [], progress, formats = [], per_market }) {
  const { word = formats.includes("docx"), perMarket = per_market } = board.options;
  const choose = (choice) => change({ options: { ...board.options, ...choice } });
  const build = () =>
    startWork("batch/build", {
      formats: [...formats.filter((each) => each !== "docx"), ...(word ? ["docx"] : [])],
      per_market: perMarket,
    });
  const wasBuilt = rows.some((row) => row.was_built);
  const needsIssue = rows.some((row) => row.was_built && (row.unrevised || (!row.is_built && hasChanged(row))));
  const disabled = Boolean(progress) || !rows.length;
  const fetchAll = async () => {
    const answer = await doing("Packing…", askAbout("batch/archive"));
    if (answer) download(answer.blob, "batch.zip");
  };
  return h(
    "div.actions",
    check("Word too", word, (on) => choose({ word: on })),
    check("A file for each market", Boolean(perMarket), (on) => choose({ perMarket: on })),
    button(wasBuilt ? "Rebuild" : "Build all", build, {
      disabled,
      class: !needsIssue && rows.some((row) => !row.is_built) && "primary",
      title: "Build what is out of date, under the same revision",
    }),
    button("Reissue…", openReissue, {
      disabled: disabled || !wasBuilt,
      class: needsIssue && "primary",
      title: "Give each changed exhibit its next revision, and build it",
    }),
    !isOnDisk() && button([icon("download"), "Download all"], fetchAll, { disabled: disabled || !wasBuilt }),
  );
}

function asides({ lacks_lab, has_options, cards = [] }) {
  const unsaved = Object.keys(state.edits).filter((member) => member && state.edits[member].length);
  return [
    cards.length > 0 && plainCards(cards),
    unsaved.map((member) =>
      h(
        "p.aside",
        `Your changes to ${baseName(member)} are not saved, so they do not count here. `,
        button("Open it", () => openMember(member, "device"), { class: "link" }),
      ),
    ),
    lacks_lab &&
      h(
        "p.aside",
        "These exhibits have no lab profile. ",
        button("Save a copy of yours in their folder", () => startWork("batch/lab"), { class: "link" }),
      ),
    has_options &&
      h(
        "p.aside",
        "These were last built with settings given outside their projects. Those hold here too, but not in an exhibit that you open.",
      ),
  ];
}

const proposal = ({ hosts, tables }) =>
  blank(
    "This is a list of host products",
    h("p", `Each row of ${hosts} can be an exhibit, with the module's powers from ${tables.join(", ")}.`),
    h(
      "div",
      button("Save that as a project", async () => (await doing("Saving…", askAbout("save"))) && refresh(), {
        class: "primary",
      }),
    ),
  );

export function dashboard() {
  if (!board.isAsking) poll();
  const data =
    board.of === state.files || (board.data.rows?.length && state.session === board.session) ? board.data : {};
  board.session = state.session;
  if (data.proposed) return proposal(data.proposed);
  const { rows = [], progress, headroom = [], passed_over: passedOver = [] } = data;
  const [what, done, total] = progress ?? (data.round || data.failed ? [] : ["Checking"]);
  return h(
    "div.dashboard",
    { key: "dashboard" },
    h(
      "div.column",
      h(
        "div.heading",
        h(
          "div.fills",
          h(
            "h2",
            isOnDisk() ? state.start.followed.name : "Dropped batch",
            rows.length > 0 && ` · ${counted(rows.length, "exhibit")}`,
          ),
          h(
            "p.hint.path",
            isOnDisk()
              ? data.out && `Built into ${data.out}`
              : [
                  "Drop a newer copy of a file to see what it changes. Download all to keep what is built. ",
                  button("Close this batch", () => startWith([]), { class: "link" }),
                ],
          ),
        ),
        commands(data),
      ),
      h(
        "div.progress",
        { role: "status" },
        what && [
          h("span", total ? `${what}: ${done} of ${total}` : `${what}…`),
          h("progress", {
            key: Boolean(total),
            "aria-label": what,
            max: total || null,
            ...(total ? { value: done } : {}),
          }),
        ],
      ),
      asides(data),
      rows.length > 0 && [
        h(
          "div.heading",
          tiles(rows),
          h(
            "div.stack.headroom",
            headroom.map((line) => h("p", line.replace(/: [^:]*\/([^/]*)$/, ": $1"))),
          ),
        ),
        h(
          "div.heading",
          segments(
            "Show",
            Object.entries(FILTERS).map(([id, [name, test]]) => [id, `${name} ${rows.filter(test).length}`]),
            board.filter,
            (filter) => change({ filter }),
          ),
          h("span.fills"),
          rows.every(({ project }) => project && project === rows[0].project) &&
            button("Settings for all hosts", () => openMember(rows[0].name, "device")),
          !isOnDisk() && chooser("Add or replace a file", addFiles, { multiple: true }),
          h("input", {
            type: "search",
            "aria-label": "Find an exhibit",
            placeholder: "Find an exhibit",
            value: board.search,
            oninput: ({ target }) => change({ search: target.value }),
          }),
        ),
        table(rows),
      ],
      passedOver.length > 0 &&
        h(
          "details",
          h("summary", `${counted(passedOver.length, "file")} passed over`),
          h(
            "ul",
            passedOver.map((line) => h("li.hint", line)),
          ),
        ),
    ),
  );
}
