// Views describe elements, and `patch` makes the document agree with them while focus and scroll stay where they are.
// Text only ever goes in as text nodes.
const SVG = "http://www.w3.org/2000/svg";
const LIVE = new Set(["value", "checked"]);

// h("button.primary", { onclick }, "Save"). `key` tells siblings apart; `after` is called with the element once drawn.
export function h(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const props = children[0]?.constructor === Object && !children[0].tag ? { ...children.shift() } : {};
  props.key ??= props.id ?? classes[0];
  props.class = [...classes, props.class].filter(Boolean).join(" ") || null;
  return { tag, props, children: flat(children) };
}

const flat = (children) =>
  children
    .flat(Infinity)
    .filter(Boolean)
    .map((child) => (child.tag ? child : String(child)));
const identity = (view) => (view.tag ? `${view.tag} ${view.props.key}` : "text");

export function patch(parent, views) {
  const drawn = [];
  patchChildren(parent, flat([views]), drawn);
  for (const [element, after] of drawn) after(element);
}

function patchChildren(parent, views, drawn) {
  const spare = new Map();
  for (const node of parent.childNodes) spare.set(node.identity, [...(spare.get(node.identity) ?? []), node]);
  const nodes = views.map((view) => spare.get(identity(view))?.shift() ?? created(parent, view));
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  for (const [at, node] of nodes.entries()) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (views[at].tag) patchElement(node, views[at], drawn);
    else if (node.data !== views[at]) node.data = views[at];
  }
}

function created(parent, view) {
  const isDrawing = view.tag === "svg" || parent.namespaceURI === SVG;
  const node = !view.tag
    ? new Text()
    : isDrawing
      ? document.createElementNS(SVG, view.tag)
      : document.createElement(view.tag);
  return Object.assign(node, { identity: identity(view), props: {} });
}

function patchElement(element, view, drawn) {
  if (element.drawnFrom === view) return;
  element.drawnFrom = view;
  const { props, children } = view;
  for (const name of Object.keys({ ...element.props, ...props })) {
    const value = props[name];
    if (name === "key" || name === "after" || LIVE.has(name) || value === element.props[name]) continue;
    // A handler that happened to return false would cancel the event.
    if (name.startsWith("on")) element[name] = value && ((event) => void value(event));
    else if (value == null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
  }
  element.props = props;
  patchChildren(element, children, drawn);
  if ("checked" in props) element.checked = props.checked;
  // What is being typed is never overwritten.
  const isTyped = element === document.activeElement && element.matches("input, textarea");
  if ("value" in props && !isTyped && element.value !== String(props.value)) element.value = props.value;
  if (props.after) drawn.push([element, props.after]);
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const capitalised = (text) => text.replace(/^[a-z](?=[a-z]*[ ,;]|[a-z]*$)/, (first) => first.toUpperCase());
