// What surrounds every view: the tabs, the four steps, saving, and notices.
import { h } from "./core/dom.js";
import { canRedo, canUndo, commit, edits, markSaved, redo, undo } from "./core/edits.js";
import { button, icon, iconButton } from "./core/parts.js";
import { showsPreview } from "./core/refresh.js";
import { askAbout } from "./core/server.js";
import { doing, hasJob, isOnDisk, showsBatch, state, tell, update } from "./core/state.js";
import { plainCards } from "./rail/cards.js";
import { rail } from "./rail/standing.js";
import { sheetPane } from "./sheet/pane.js";
import { deviceStep } from "./steps/device.js";
import { downloadBar, fetchDownload } from "./steps/downloads.js";
import { addFiles } from "./steps/file-set.js";
import { filesStep, welcome } from "./steps/files.js";
import { previewPane } from "./steps/preview.js";
import { auditTab, takeAudited } from "./tabs/audit.js";
import { dashboard } from "./tabs/dashboard.js";
import { compareTab, takeCompared } from "./tabs/compare.js";
import { openLab, takeLogo } from "./tabs/lab.js";
import { memberBar } from "./tabs/member.js";

const STEPS = { files: "Files", reading: "Reading", device: "Device", exhibit: "Exhibit" };
const TABS = {
  exhibit: ["Make an exhibit", exhibitTab, addFiles],
  audit: ["Audit", auditTab, takeAudited],
  compare: ["Compare", compareTab, takeCompared],
};

export const takeDrop = (files, target) => (state.dialog ? takeLogo(files) : TABS[state.tab][2](files, target));

const savesInPlace = () => isOnDisk() || Boolean(state.member);

// Dropped files have no folder that the page could write to, so their project is saved as a download.
export async function save() {
  if (!hasJob() || showsBatch()) return;
  if (!savesInPlace()) return fetchDownload("zip");
  const answer = await doing("Saving…", askAbout("save"));
  if (!answer) return;
  const { name, data, saved } = answer;
  markSaved(data && { files: [...state.files.filter((file) => file.name !== name), { name, data }] });
  tell(saved ? `Saved in ${saved}` : "Saved with the dropped files.");
}

function header() {
  const current = (is) => ({ "aria-current": is ? "page" : null });
  return h(
    "header.top",
    h("h1", icon("brand"), "mpe-report"),
    h(
      "nav.tabs",
      { "aria-label": "Task" },
      Object.entries(TABS).map(([tab, [label]]) => button(label, () => update({ tab }), current(tab === state.tab))),
    ),
    h("span.activity", { role: "status" }, state.doing),
    button(
      [
        h("span.swatch", { style: `background: ${state.lab?.form?.accent ?? "#888"}` }),
        h("span.clipped", state.lab?.form?.name || "Add your lab"),
      ],
      openLab,
      {
        key: "lab",
        class: "quiet lab",
        title: "Lab profile",
        "aria-label": `Lab profile: ${state.lab?.form?.name || "Add your lab"}`,
      },
    ),
  );
}

function stepBar() {
  const isUnsaved = savesInPlace() && edits().length > 0;
  const open = (state.view?.cards ?? []).filter(({ kind }) => kind === "question").length;
  return h(
    "div.step-bar",
    h(
      "nav.steps",
      { "aria-label": "Steps" },
      Object.entries(STEPS).map(([step, label], at) => [
        at > 0 && icon("next"),
        button(
          [
            h("span.ordinal", { "aria-hidden": true }, at + 1),
            label,
            step === "reading" && open > 0 && h("span.count", { title: "Open questions" }, open),
          ],
          () => update({ step, peeking: false }),
          { key: step, "aria-current": step === state.step ? "step" : null },
        ),
      ]),
    ),
    iconButton("undo", "Undo", undo, { disabled: !canUndo() }),
    iconButton("redo", "Redo", redo, { disabled: !canRedo() }),
    isUnsaved &&
      button("Discard changes", () => commit({ edits: { ...state.edits, [state.member]: [] } }), { class: "quiet" }),
    button(savesInPlace() ? "Save" : "Save project", save, { key: "save", class: isUnsaved ? "primary" : null }),
  );
}

function exhibitTab() {
  if (!hasJob()) return welcome();
  if (showsBatch()) return dashboard();
  const pane = {
    files: filesStep,
    reading: sheetPane,
    device: deviceStep,
    exhibit: () => state.peeking && sheetPane(),
  }[state.step]();
  return h(
    "div.job",
    h(
      "div.work",
      state.member && memberBar(),
      stepBar(),
      state.step === "exhibit" && downloadBar(),
      h("div.panes", pane, showsPreview() && previewPane()),
    ),
    rail(),
  );
}

const notice = ({ text, cards }) =>
  h(
    "div.notice",
    { class: cards && "failed" },
    cards ? plainCards(cards) : h("p", text),
    iconButton("fail", "Dismiss", () => update({ notice: null })),
  );

export const shell = () => [
  header(),
  h(
    "main",
    { "aria-busy": state.busy, class: state.dragging && "dragging" },
    TABS[state.tab][1](),
    h("div.notices", { role: "status" }, state.notice && notice(state.notice)),
  ),
  state.dialog?.(),
];
