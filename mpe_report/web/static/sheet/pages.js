// A PDF as its own pages, with the same marks as the grid laid over them.
import { h } from "../core/dom.js";
import { askAbout, dataUrl } from "../core/server.js";
import { state, update } from "../core/state.js";
import { headingsOf } from "./geometry.js";
import { chip, chipText, familyOf, openColumnMenu } from "./meanings.js";
import { openRangeMenu } from "./pins.js";
import { areaOn, around, holds } from "./places.js";

const pictures = new WeakMap(); // by sheet, then by page
let dragged = null;
let shown = null;

const boxAround = (cells) =>
  [0, 1, 2, 3].map((side) => Math[side < 2 ? "min" : "max"](...cells.map(({ box }) => box[side])));
const placed = ([left, top, right, bottom]) =>
  `left:${100 * left}%;top:${100 * top}%;width:${100 * (right - left)}%;height:${100 * (bottom - top)}%`;

async function fetchPicture(sheet, page) {
  const { blob } = await askAbout("picture", { file: sheet.file, page });
  if (blob) pictures.get(sheet).set(page, await dataUrl(blob.slice(0, blob.size, "image/png")));
  update();
}

function pageView(sheet, page, cells, tables, headings, marks) {
  const within = (area) => cells.filter(({ top, left }) => holds(area, top, left));
  const layer = (style, areas) =>
    areas
      .filter(Boolean)
      .map(within)
      .filter(({ length }) => length)
      .map((own) => h(`div.${style}`, { style: placed(boxAround(own)) }));
  const pointed = (event) => {
    const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
    const [x, y] = [(event.clientX - left) / width, (event.clientY - top) / height];
    return cells.find(({ box }) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3]);
  };
  const onpointerdown = (event) => (dragged = !event.button && pointed(event) ? [pointed(event)] : null);
  const onpointermove = (event) =>
    event.buttons && dragged && pointed(event) && ((dragged[1] = pointed(event)), update());
  const onpointerup = (event) => {
    if (dragged?.[1] && dragged[0] !== dragged[1])
      openRangeMenu(sheet, around(dragged), { left: event.clientX, bottom: event.clientY });
    else dragged = null;
  };
  const after = (element) => {
    if (element.observer) return;
    element.observer = new IntersectionObserver((seen) => {
      if (!seen.some(({ isIntersecting }) => isIntersecting)) return;
      element.observer.disconnect();
      if (!pictures.get(sheet).has(page)) fetchPicture(sheet, page);
    });
    element.observer.observe(element);
  };
  const heading = (each) => {
    const cell = cells.find((own) => holds(own, each.row, each.at)) ?? cells.find((own) => own === each.cell);
    if (!cell) return null;
    const below = within({ ...each.strip, top: each.row + 1 });
    const [left, , right] = each.isRow || !below.length ? cell.box : boxAround(below);
    return h(
      "button.page-heading",
      {
        type: "button",
        class: each.isRow && "beside",
        style: placed([left, cell.box[1], right, cell.box[3]]),
        title: chipText(each.column),
        "aria-label": `${each.column.heading}: ${chipText(each.column)}`,
        onclick: ({ currentTarget }) => openColumnMenu(sheet, each, currentTarget.getBoundingClientRect()),
      },
      chip({ ...each.column, unit: "" }),
    );
  };
  const source = pictures.get(sheet).get(page);
  return h(
    "div.paper",
    { key: `${state.view?.sheets_version} ${sheet.file} ${page}`, after, onpointerdown, onpointermove, onpointerup },
    source ? h("img", { src: source, alt: `Page ${page} of ${sheet.file}`, draggable: "false" }) : h("div.unloaded"),
    h(
      "div.marks",
      { "aria-hidden": true },
      headings.map(({ column, strip }) => layer(`strip.${familyOf(column)}`, [strip])),
      layer("doubted", marks.doubted),
      layer("lit", marks.lit),
      layer("kept", marks.kept ?? []),
      tables.map(({ origin }) => layer("outline", [areaOn(sheet, origin.cell)])),
      dragged?.[1] && layer("selection", [around(dragged)]),
    ),
    headings.map(heading),
  );
}

export function pagesView(sheet, allTables, marks) {
  if (!pictures.has(sheet)) pictures.set(sheet, new Map());
  if (!state.dialog && dragged?.isSettled) dragged = null;
  if (state.dialog && dragged) dragged.isSettled = true;
  const cells = sheet.cells.filter(({ box }) => box);
  // A report has many tables that are none of ours; marking them would hide the few that count.
  const tables = allTables.filter(({ kind }) => kind !== "left aside" || !state.view.standing);
  const headings = headingsOf(sheet, tables);
  const after = (element) => {
    if (element.isShown && shown === state.lit) return;
    [element.isShown, shown] = [true, state.lit];
    const target =
      element.querySelector(".lit") ?? element.querySelector(".doubted") ?? element.querySelector(".strip.power");
    if (target)
      element.scrollTop +=
        target.getBoundingClientRect().top - element.getBoundingClientRect().top - element.clientHeight / 3;
  };
  return h(
    "div.papers",
    { key: sheet.file, tabindex: 0, role: "group", "aria-label": `Pages of ${sheet.file}`, after },
    [...Map.groupBy(cells, ({ page }) => page)].map(([page, own]) =>
      pageView(sheet, page, own, tables, headings, marks),
    ),
  );
}
