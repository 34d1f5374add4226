// The parts of CSS for paged media that browsers lack, so that one stylesheet serves both engines.
//
// `open` lays a document out without its running elements, and with a blank slot for each page reference.
// Once that is printed and the pages are known, `overlay` sets out what was left off, on sheets to lay over them.
() => {
  document.write(`<!DOCTYPE html><meta http-equiv="Content-Security-Policy"
    content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:">`);
  document.close();

  const SLOT = "https://slot.invalid/"; // a link, because the PDF then says where it stands
  const MARGIN_BOX = /^(top|bottom)-(left|center|right)$/;
  const REFERENCE = /"([^"]*)"|'([^']*)'|(leader)\([^)]*\)|(target-counter)\(\s*attr\(href[^)]*\)\s*,\s*page\s*\)|\S/g;
  // The browser drops a declaration that it does not know, but keeps a custom property.
  const RESPELT = [
    [/position\s*:\s*running\(\s*([\w-]+)\s*\)/g, "--running: $1"],
    [/content\s*:\s*element\(\s*([\w-]+)\s*\)/g, 'content: "" / "$1"'], // margin boxes keep none, so as alt text
    [/content\s*:([^;}]*target-counter\()/g, "--reference:$1"],
    [/bookmark-level\s*:/g, "--bookmark-level:"],
    [/counter-reset\s*:\s*page\s+(\d+)/g, "counter-increment: page $1"], // a reset would hold for that page alone
  ];
  const LACKING = /(?<=content\s*:[^;}]*)\b(?:string|target-\w+|element|leader)\(|float\s*:\s*footnote/g;
  const OF_TEXT = /^(--running|font.*|line-height|color|text-align)$/;
  const ELSEWHERE = /@import[^;]*|url\(\s*(?!["'\s]*(?:data:|#))[^)]*\)/g;
  const BEFORE = `@property --bookmark-level { syntax: "*"; inherits: false }
    @page { size: A4; margin: 75px } @media screen { html { display: none !important } }
    ${[1, 2, 3, 4, 5, 6].map((level) => `h${level} { --bookmark-level: ${level} }`).join(" ")}`;

  let running, slots, pageRules, lacking, text;

  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const own = (rule, name) => rule.style.getPropertyValue(name).trim();
  const elementName = (box) => own(box, "content").match(/^"" \/ "(.+)"$/)?.[1];
  const whereSet = (rules, name) => rules.filter((rule) => own(rule, name));

  function made(tag, css, ...children) {
    const element = document.createElement(tag);
    element.style.cssText = css;
    element.append(...children);
    return element;
  }

  function* printRules(list) {
    for (const rule of list) {
      if (rule.style) yield rule;
      else if (rule.cssRules && !/^screen/.test(rule.conditionText)) yield* printRules(rule.cssRules);
    }
  }

  const rulesInForce = () => [...document.styleSheets].flatMap((sheet) => [...printRules(sheet.cssRules)]);

  function outsideAddresses(parsed) {
    const named = all("[src], [srcset], object, link, image, use", parsed)
      .flatMap((each) => ["src", "srcset", "data", "href", "xlink:href"].flatMap((at) => each.getAttribute(at) ?? []));
    const css = all("style, [style]", parsed).map((each) => each.getAttribute("style") ?? each.textContent);
    return [...named.filter((address) => !/^\s*(data:|#)/.test(address)), ...(css.join("\n").match(ELSEWHERE) ?? [])];
  }

  // A margin box can hold plain text by itself, and what is left for the overlay is then the same for a whole batch.
  function setAsText(element, name, rules) {
    const declared = rules.filter((rule) => rule instanceof CSSStyleRule && element.matches(rule.selectorText));
    const isPlain = [element, ...declared].every((each) => [...each.style].every((property) => OF_TEXT.test(property)));
    if (!isPlain || all(":not(br)", element).length) return false;
    for (const lineBreak of all("br", element)) lineBreak.replaceWith("\0");
    const lines = element.textContent.split("\0").map((line) => line.replace(/[ \t\r\n]+/g, " ").trim());
    const content = `"${lines.map(CSS.escape).join("\\A ")}"`;
    const { font, color, textAlign } = getComputedStyle(element);
    for (const box of pageRules.flatMap((rule) => [...rule.cssRules]).filter((each) => elementName(each) === name)) {
      Object.assign(box.style, { content, font, color, whiteSpace: "pre-line" });
      if (textAlign !== "start") box.style.textAlign = textAlign;
    }
    return true;
  }

  function takeRunning(rules) {
    for (const rule of whereSet(rules, "--running")) {
      const name = own(rule, "--running");
      for (const element of all(rule.selectorText)) {
        if ((running.get(name) ?? element) !== element) lacking.push("a header that changes from page to page");
        running.set(name, element);
      }
    }
    for (const rule of pageRules) {
      const filled = [...rule.cssRules].filter(elementName);
      if (filled.some((box) => !MARGIN_BOX.test(box.name) || !["", ":first"].includes(rule.selectorText))) {
        lacking.push(`element() in a corner, at the side or under "@page ${rule.selectorText}"`);
      }
    }
    for (const [name, element] of running) {
      if (setAsText(element, name, rules)) running.delete(name);
      element.remove();
    }
  }

  function addSlot(link, value) {
    const slot = { target: link.getAttribute("href").slice(1), words: [], leader: false };
    for (const [token, double, single, leader, counter] of value.matchAll(REFERENCE)) {
      if (leader) slot.leader = true;
      else if (counter) slot.words.push(null);
      else if ((double ?? single) === undefined) return lacking.push(`content: ${value}`);
      else slot.words.push(double ?? single);
    }
    const { font, color } = getComputedStyle(link, "::after");
    slot.look = `font: ${font}; color: ${color}; white-space: pre`;
    const room = made("span", "visibility: hidden", slot.words.map((word) => word ?? "000").join(""));
    const blank = made("a", `${slot.look}; display: inline-block; flex: 1`, room);
    blank.href = SLOT + (slots.push(slot) - 1);
    if (slot.leader) {
      link.style.cssText += "; display: flex; align-items: flex-end";
      link.append(made("span", "", ...link.childNodes));
    }
    link.append(blank);
  }

  function addSlots(rules) {
    const values = new Map();
    for (const rule of whereSet(rules, "--reference")) {
      if (!rule.selectorText.endsWith("::after")) lacking.push("target-counter() outside ::after");
      for (const link of all(rule.selectorText.replaceAll("::after", ""))) values.set(link, own(rule, "--reference"));
    }
    for (const [link, value] of values) if (link.matches("[href^='#']")) addSlot(link, value);
  }

  function bookmarks(rules) {
    const selectors = whereSet(rules, "--bookmark-level").map((rule) => rule.selectorText);
    return all(selectors.join()).flatMap((heading, at) => {
      const level = Number(getComputedStyle(heading).getPropertyValue("--bookmark-level"));
      if (!level) return [];
      // The PDF says where an element stands only if something links to it.
      const link = document.head.appendChild(document.createElement("a"));
      link.href = `#${(heading.id ||= `heading-${at}`)}`;
      return [{ level, target: heading.id, title: heading.textContent.replace(/\s+/g, " ").trim() }];
    });
  }

  function marginBoxes(isFirst) {
    const page = made("div", "");
    const boxes = new Map();
    for (const selector of isFirst ? ["", ":first"] : [""]) {
      for (const rule of pageRules.filter((each) => each.selectorText === selector)) {
        page.style.cssText += rule.style.cssText;
        for (const box of rule.cssRules) boxes.set(box.name, (boxes.get(box.name) ?? "") + box.style.cssText);
      }
    }
    return [...boxes].flatMap(([name, css]) => {
      const [, edge, side] = name.match(MARGIN_BOX) ?? [];
      const box = made("div", `width: 100%; text-align: ${side}; vertical-align: middle; ${css}`);
      const element = running.get(elementName(box));
      if (!edge || !element) return [];
      // The box's own borders and background are on the page already.
      box.style.cssText += `position: absolute; inset: 0; content: normal; border-color: transparent; background: none;
        align-content: unsafe ${{ top: "start", bottom: "end" }[box.style.verticalAlign] ?? "center"};
        ${side === "left" ? "" : "margin-left: auto;"} ${side === "right" ? "" : "margin-right: auto"}`;
      box.append(element.cloneNode(true));
      const across = `left: ${page.style.marginLeft}; right: ${page.style.marginRight}`;
      return [made("div", `position: absolute; ${across}; ${edge}: 0; height: ${own(page, `margin-${edge}`)}`, box)];
    });
  }

  function filledSlot({ slot, page, left, top, width, height }) {
    const { look, leader, words } = slots[slot];
    const dots = made("span", leader ? "flex: 1; margin: 0 .25em; border-bottom: 1px dotted" : "");
    const place = `left: ${left}pt; top: ${top}pt; width: ${width}pt; height: ${height}pt`;
    const number = made("span", "", words.map((word) => word ?? page).join(""));
    return made("div", `${look}; position: absolute; ${place}; display: flex; align-items: baseline`, dots, number);
  }

  // Returns the pictures that could not be read.
  async function loadAll() {
    await Promise.allSettled([...document.fonts].map((face) => face.load()));
    const images = [...document.images];
    const outcomes = await Promise.allSettled(images.map((image) => image.decode()));
    return images.filter((_, at) => outcomes[at].status === "rejected");
  }

  return {
    async addFont({ family, weight, style, data }) {
      const bytes = Uint8Array.fromBase64?.(data) ?? Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0));
      const face = new FontFace(family, bytes, { weight, style });
      document.fonts.add(face);
      return face.load().then(() => true, () => false);
    },

    async open(html) {
      const parsed = new DOMParser().parseFromString(html, "text/html"); // inert: nothing in it runs or loads
      for (const element of all("script, base, meta[http-equiv]", parsed)) element.remove();
      const unreachable = outsideAddresses(parsed).map((address) => `it refers to ${address}`);
      if (unreachable.length) return { missing: unreachable, lacking: [] };
      [running, slots, lacking] = [new Map(), [], []];
      for (const style of all("style", parsed)) {
        const css = style.textContent.replace(/\/\*.*?\*\//gs, "");
        style.textContent = RESPELT.reduce((respelt, [pattern, other]) => respelt.replace(pattern, other), css);
        lacking.push(...(style.textContent.match(LACKING) ?? []).map((found) => found.replace(/\($/, "()")));
      }
      parsed.head.prepend(made("style", "", BEFORE));
      document.documentElement.replaceWith(parsed.documentElement);
      text = document.body.textContent;
      const broken = await loadAll();
      const rules = rulesInForce();
      pageRules = rules.filter((rule) => rule instanceof CSSPageRule);
      takeRunning(rules);
      const headings = bookmarks(rules);
      addSlots(rules);
      const ofFirst = pageRules.filter((rule) => rule.selectorText === ":first");
      const starts = ofFirst.map((rule) => own(rule, "counter-increment"));
      return {
        missing: broken.map((image) => `the picture ${image.alt || image.className} is unreadable`),
        lacking,
        bookmarks: headings,
        targets: slots.map((slot) => slot.target),
        firstPage: Number(starts.join().match(/.*page (\d+)/)?.[1] ?? 1),
        hasRunning: running.size > 0,
        firstDiffers: ofFirst.some((rule) => rule.cssRules.length || rule.style.cssText.includes("margin")),
        title: document.title,
        meta: Object.fromEntries(all("meta[name]").map((meta) => [meta.name, meta.content])),
        language: document.documentElement.lang,
      };
    },

    async overlay(sheets) {
      const [width, height] = ["width", "height"].map((side) => Math.max(...sheets.map((sheet) => sheet[side])));
      const pages = sheets.map((sheet) =>
        made(
          "div",
          `contain: strict; break-before: page; width: ${sheet.width}pt; height: ${sheet.height}pt`,
          ...marginBoxes(sheet.is_first),
          ...sheet.numbers.map(filledSlot),
        ),
      );
      const main = document.querySelector("main") ?? made("main", "");
      const bare = `@page { size: ${width + 2}pt ${height + 2}pt; margin: 0 }
        html, body, main { margin: 0 !important; padding: 0 !important; background: none !important }`;
      const rules = rulesInForce().filter((rule) => !(rule instanceof CSSPageRule));
      main.replaceChildren(...pages);
      document.body.replaceChildren(main);
      // Only what bears on the sheets, so that two exhibits with the same sheets give the same text.
      const bearing = rules.filter(
        ({ selectorText = "*" }) => selectorText.includes("::") || document.querySelector(selectorText),
      );
      document.head.replaceChildren(made("style", "", BEFORE, ...bearing.map((rule) => rule.cssText), bare));
      await loadAll();
      return document.documentElement.outerHTML;
    },

    // The characters of the last document that are drawn as one that no font can have.
    undrawable(family) {
      const pen = document.createElement("canvas").getContext("2d");
      pen.font = `100px "${family}"`;
      const outline = (character) => {
        const { width, actualBoundingBoxRight, actualBoundingBoxAscent } = pen.measureText(character);
        return `${width} ${actualBoundingBoxRight} ${actualBoundingBoxAscent}`;
      };
      return [...new Set(text)].filter((each) => each > "~" && outline(each) === outline("\u{10FFFE}"));
    },
  };
}
