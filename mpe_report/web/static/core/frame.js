// A document shown at the width of its frame. The frame is sandboxed without scripts, so it is only ever shown.
import { h } from "./dom.js";

const EMPTY = URL.createObjectURL(new Blob(["<!DOCTYPE html><title>Empty</title>"], { type: "text/html" }));
const font = (weight, file) =>
  `@font-face { font-family: "Exhibit Sans"; font-weight: ${weight}; src: url("${new URL(`fonts/${file}.ttf`, location)}") }`;
const GUTTER = 40;

function fit(element) {
  const root = element.contentDocument?.documentElement;
  const sheet = root?.querySelector("main");
  if (!sheet || !element.clientWidth) return;
  const zoom = Number(root.style.zoom || 1);
  const wanted = Math.min(1, (zoom * (element.clientWidth - GUTTER)) / sheet.getBoundingClientRect().width);
  // A page that fills any width needs no scaling.
  if (element.isFixed && Math.abs(wanted - zoom) > 0.005) root.style.zoom = wanted;
}

// The content is swapped in place, which keeps the scroll position and does not flash.
function fill(element, { html, style = "", prepare, fixed = true }) {
  const page = element.contentDocument;
  if (page?.URL.split("#")[0] !== EMPTY || page.readyState !== "complete" || element.html === html) return;
  Object.assign(element, { html, isFixed: fixed });
  const parsed = new DOMParser().parseFromString(html, "text/html");
  for (const meta of parsed.querySelectorAll("meta[http-equiv], base")) meta.remove(); // this page's own policy holds
  parsed.head.append(
    Object.assign(parsed.createElement("style"), { textContent: font(400, "Regular") + font(600, "Semibold") + style }),
  );
  parsed.documentElement.style.zoom = page.documentElement.style.zoom;
  const top = element.contentWindow.scrollY;
  page.documentElement.replaceWith(parsed.documentElement);
  // A file dropped on the frame is meant for the page.
  page.ondragover = page.ondrop = (event) => {
    event.preventDefault();
    element.dispatchEvent(
      new DragEvent(event.type, { bubbles: true, cancelable: true, dataTransfer: event.dataTransfer }),
    );
  };
  prepare?.(page);
  fit(element);
  element.contentWindow.scrollTo(0, top);
}

export function frame(title, content) {
  const after = (element) => {
    if (!element.observer) (element.observer = new ResizeObserver(() => fit(element))).observe(element);
    fill(element, content);
  };
  return h("iframe.frame", {
    sandbox: "allow-same-origin",
    src: EMPTY,
    title,
    after,
    onload: ({ target }) => after(target),
  });
}
