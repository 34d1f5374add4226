// Step 3: what the sheets do not say about the device, and the form of the report.
import { h } from "../core/dom.js";
import { set, setting, type } from "../core/edits.js";
import { button, icon, iconButton } from "../core/parts.js";
import { state } from "../core/state.js";
import { choice, fieldId, fields, more, optional, part, quantity, text, tick, today } from "./fields.js";
import { layouts } from "./layouts.js";
import { markets, sellsIn } from "./markets.js";
import { radios } from "./radios.js";

function use() {
  const own = state.known.distances ?? [];
  const hint = own.length
    ? `The sheet gives ${own.slice(0, 4).join(", ")}. This is only for rows that give none.`
    : "From the antenna to a person";
  return part(
    "Use",
    fields(
      quantity("distance", "Distance", ["cm", "mm", "m"], { placeholder: own.length ? null : "20 (assumed)", hint }),
      choice("exposure", "Who is exposed", [
        ["general", "The general public"],
        ["occupational", "Trained workers only"],
      ]),
    ),
    more(
      "Figures for rows that give none",
      fields(
        quantity("gain", "Antenna gain", ["dBi", "dBd"]),
        quantity("frequency", "Frequency", ["MHz", "GHz", "kHz"], { hint: "One, or a range such as 2402-2480" }),
        quantity("duty", "Duty cycle", ["%"], { placeholder: "100 (assumed)" }),
        quantity("diameter", "Dish diameter", ["m", "cm"]),
      ),
      tick("max_gain_table", "Find the highest permitted antenna gain", "For a module that is sold without an antenna"),
    ),
    more(
      "Special cases",
      h(
        "div.fields",
        tick("device.fixed", "Fixed installation"),
        tick("device.licensed", "Licensed service"),
        tick("extremity", "Worn on a limb only"),
        tick("device.implant", "Medical implant"),
        tick("ground_reflection", "Ground reflection"),
        tick("estimated_sar", "Estimate SAR for sums"),
        tick("low_frequency_factor", "Low-frequency factor"),
      ),
      fields(
        choice("gain_policy", "Gain from an antenna table", [
          ["band-max", "The highest in the band"],
          ["neighbours", "The higher neighbour"],
          ["interpolate", "Interpolated"],
        ]),
        choice("mimo", "MIMO signals", [
          ["correlated", "Correlated"],
          ["uncorrelated", "Uncorrelated"],
          ["cdd", "Cyclic delay diversity"],
          ["streams", "Spatial streams"],
        ]),
        optional("spatial_streams", "Spatial streams", "number"),
        quantity("antenna_spacing", "Antenna spacing", ["cm", "mm"]),
        sellsIn("ised") &&
          choice("rss_102_issue", "RSS-102 edition", [
            [6, "Issue 6"],
            [5, "Issue 5"],
          ]),
      ),
    ),
  );
}

const identity = () =>
  part(
    "Identity",
    fields(
      text("device.name", "Product name"),
      text("device.model", "Model"),
      text("device.applicant", "Applicant"),
      sellsIn("fcc") && text("device.fcc_id", "FCC ID"),
      sellsIn("ised") && [text("device.ic_number", "IC number"), text("device.hvin", "HVIN")],
    ),
    more(
      "More details",
      fields(
        text("device.description", "Description", { wide: true }),
        text("device.applicant_address", "Applicant's address", { wide: true }),
        text("device.manufacturer", "Manufacturer"),
        text("device.antenna_type", "Antenna type"),
        sellsIn("ised") && [text("device.pmn", "PMN"), text("device.fvin", "FVIN")],
      ),
    ),
  );

function revisions() {
  const list = setting("revisions") ?? [];
  const cell = (at, key, label, kind) =>
    h("input", {
      type: kind,
      "aria-label": `${label} of revision ${at + 1}`,
      placeholder: label,
      value: list[at][key] ?? "",
      oninput: ({ target }) =>
        type("revisions", list.with(at, { ...list[at], [key]: target.value || (key === "change" ? " " : null) })),
    });
  const number = String(list.at(-1)?.number ?? "0").replace(/\d+$|[A-Y]$/, (last) =>
    isNaN(last) ? String.fromCharCode(last.charCodeAt() + 1) : Number(last) + 1,
  );
  const add = () =>
    set("revisions", [...list, { number, date: today(), change: list.length ? "Revised" : "First issue" }]);
  return h(
    "div.stack",
    h("h3", "Revisions"),
    list.map((_, at) =>
      h(
        "div.revision",
        cell(at, "number", "Number"),
        cell(at, "date", "Date", "date"),
        cell(at, "change", "Change"),
        iconButton("fail", `Remove revision ${at + 1}`, () => set("revisions", list.toSpliced(at, 1))),
      ),
    ),
    h("div", button([icon("plus"), "Add a revision"], add, { id: fieldId("revisions") })),
  );
}

const report = () =>
  part(
    "Report",
    fields(text("report.number", "Report number"), optional("report.date", "Date", "date")),
    !state.known.host_keys && revisions(),
    layouts(),
    more(
      "Page and numbering",
      fields(
        text("report.title", "Title", { wide: true }),
        choice("report.paper", "Paper", [
          ["A4", "A4"],
          ["Letter", "Letter"],
        ]),
        choice("report.tune_up_tables", "Tune-up tables", [
          ["body", "Printed"],
          ["annex", "In an annex"],
          ["omit", "Left out"],
        ]),
        optional("report.chapter", "Chapter number", "number"),
        optional("report.appendix", "Appendix letter", "text"),
        optional("report.first_page", "First page number", "number"),
        optional("report.total_pages", "Pages in the whole report", "number"),
        tick("report.figures", "Charts"),
        tick("report.headroom", "Print the headroom"),
        tick("report.draft", "Mark as DRAFT"),
        tick("report.pdf_a", "PDF/A"),
      ),
    ),
  );

export const deviceStep = () =>
  h(
    "section.pane.scrolls",
    { key: "device", "aria-label": "Device" },
    h("div.column", markets(), use(), radios(), identity(), report()),
  );
