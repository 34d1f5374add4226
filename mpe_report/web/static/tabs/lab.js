// The lab's profile: entered once, and printed on every exhibit.
import { h } from "../core/dom.js";
import { button, chooser, closeDialog, dialog, icon, iconButton } from "../core/parts.js";
import { refresh } from "../core/refresh.js";
import { ask, download, encoded } from "../core/server.js";
import { state, tell, update } from "../core/state.js";
import { plainCards } from "../rail/cards.js";
import { more, today } from "../steps/fields.js";

const ROLES = ["Prepared by", "Reviewed by", "Approved by"];
const PICTURES = ".png,.jpg,.jpeg,.svg";
let problems = [];

export const loadLab = async () => update({ lab: await ask("lab") });
const form = () => state.labForm ?? state.lab.form;
const change = (changes) => update({ labForm: { ...form(), ...changes } });
const source = (picture) =>
  picture.data
    ? `data:image/${/svg$/i.test(picture.name) ? "svg+xml" : "png"};base64,${picture.data}`
    : state.lab.pictures[picture];

export async function openLab() {
  await loadLab();
  problems = [];
  update(state.lab.failed ? { notice: { cards: state.lab.cards } } : { dialog: labDialog });
}

export const takeLogo = async ([file]) => state.dialog === labDialog && file && change({ logo: await encoded(file) });

async function save(event) {
  event.preventDefault();
  const answer = await ask("lab/save", form());
  problems = answer.cards ?? [];
  if (answer.failed) return update();
  await loadLab();
  close();
  tell("The lab profile is saved, and goes on every exhibit from now on.");
  refresh();
}

function close() {
  update({ labForm: null });
  closeDialog();
}

const input = (label, value, take, props) =>
  h(
    "label.field",
    { class: props?.wide && "wide" },
    label,
    h("input", { value: value ?? "", oninput: ({ target }) => take(target.value), ...props, wide: null }),
  );
const own = (key, label, props) => input(label, form()[key], (value) => change({ [key]: value }), props);

const picture = (name, value, take) =>
  h(
    "div.picture",
    value && h("img", { src: source(value), alt: `The ${name}` }),
    chooser(value ? "Change" : `Choose a ${name}`, async ([file]) => file && take(await encoded(file)), {
      accept: PICTURES,
    }),
    value && button("Remove", () => take(""), { class: "quiet", "aria-label": `Remove the ${name}` }),
  );

function signatory(person, at, all) {
  const edit = (key) => (value) => change({ signatories: all.with(at, { ...person, [key]: value }) });
  return h(
    "div.signatory",
    { role: "group", "aria-label": `Signatory ${at + 1}` },
    input("Role", person.role, edit("role"), { required: true }),
    input("Name", person.name, edit("name"), { required: true }),
    input("Title", person.title, edit("title")),
    picture("signature", person.signature, edit("signature")),
    iconButton("fail", `Remove signatory ${at + 1}`, () => change({ signatories: all.toSpliced(at, 1) })),
  );
}

function checkedBy(rule) {
  const { checked } = form();
  const record = (by) =>
    change({
      checked: [...checked.filter((each) => each.rule !== rule), ...(by.trim() ? [{ rule, by, date: today() }] : [])],
    });
  return input(`${rule}: checked by`, checked.find((each) => each.rule === rule)?.by, record);
}

async function forgetAnswer(question) {
  problems = (await ask("lab/answer", { question })).cards ?? [];
  await loadLab();
  refresh();
}

const keptAnswer = ([id, answer]) =>
  h(
    "div.heading",
    { key: id },
    state.answered[`${id} ${answer}`]?.join(" ") ?? `${id.replaceAll("-", " ")}: ${answer}`,
    button("Forget", () => forgetAnswer(id)),
  );

function labDialog() {
  const { name, accreditation, address, logo, accent, signatories } = form();
  const add = () => {
    change({
      signatories: [...signatories, { role: ROLES[signatories.length] ?? "", name: "", title: "", signature: "" }],
    });
    // Once it is drawn, its name is the next thing to type.
    queueMicrotask(() => [...document.querySelectorAll(".signatory")].at(-1).querySelectorAll("input")[1].focus());
  };
  return dialog(
    { "aria-label": "Lab profile", class: "broad" },
    h(
      "form.stack",
      { onsubmit: save },
      h("h2", "Lab profile"),
      state.view?.has_own_lab &&
        h("p.aside", "The open project brings a lab profile of its own. To use this one, remove that from its files."),
      h(
        "div.letterhead",
        { style: `--lab: ${accent}`, "aria-hidden": true },
        logo && h("img", { src: source(logo), alt: "" }),
        h("div", h("b", name || "Your laboratory"), h("p.hint", [address, accreditation].filter(Boolean).join(" · "))),
      ),
      h(
        "div.fields",
        own("name", "Name of the lab", { autofocus: true }),
        own("accreditation", "Accreditation"),
        own("address", "Address", { wide: true }),
        h(
          "div.field",
          "Logo",
          picture("logo", logo, (chosen) => change({ logo: chosen })),
        ),
        own("accent", "Colour", { type: "color" }),
      ),
      h("h3", "Signatories"),
      signatories.map(signatory),
      h("div", button([icon("plus"), "Add a signatory"], add)),
      more(
        "Header, footer and disclaimer",
        h(
          "div.fields",
          own("header", "Header"),
          own("footer", "Footer"),
          own("disclaimer", "Disclaimer", { wide: true }),
        ),
      ),
      more(
        "Canadian tables checked against the standard",
        h(
          "p.hint",
          "Compare the tables that the program uses with your own copy of RSS-102, and record who did. ",
          button("Download the tables", downloadTables, { class: "link" }),
        ),
        h("div.fields", ["RSS-102 Issue 6", "RSS-102 Issue 5"].map(checkedBy)),
      ),
      Object.keys(state.lab.answers).length > 0 &&
        more("Answers that hold for every file", Object.entries(state.lab.answers).map(keptAnswer)),
      problems.length > 0 && h("div", { role: "alert" }, plainCards(problems)),
      h(
        "div.actions.pinned",
        h("span.hint.fills.path", `Kept in ${state.lab.path}`),
        button("Cancel", close),
        h("button.primary", "Save profile"),
      ),
    ),
  );
}

async function downloadTables() {
  const answer = await ask("validation");
  if (answer.blob) download(answer.blob, "validation.pdf");
  problems = answer.cards ?? [];
  update();
}
