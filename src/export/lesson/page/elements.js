// Makes the elements of rows, trees and pictures. Users' text is only ever set as text.

import { lesson } from "./data.js";

/** In a narrow pane, a longer remark than this goes under its row. */
const SHORT_ASIDE = 10;

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

/**
 * A sentence, whose code is between backticks.
 * @param {string} sentence
 * @returns {(Node | string)[]}
 */
export function worded(sentence) {
  return sentence.split("`").map((piece, index) => (index % 2 ? element("code", "", piece) : piece));
}

/**
 * @param {import("./data.js").Pieces} pieces
 * @returns {DocumentFragment}
 */
export function spans(pieces) {
  const fragment = new DocumentFragment();
  for (const [classes, text] of pieces) {
    const own = classes === "" && /^ {2,}$/.test(text) ? "gap" : classes;
    fragment.append(own ? element("span", own, text) : text);
  }
  return fragment;
}

/**
 * Makes a line that wraps go on a little further in than it starts.
 * @param {HTMLElement} line
 */
export function hang(line) {
  const margin = /^[ ▶▾▸✓○✗↯]*/.exec(line.textContent ?? "")?.[0] ?? "";
  line.style.setProperty("--hang", `${margin.length + 2}ch`);
}

/**
 * The button that swaps a cut row for the whole of it.
 * @param {HTMLElement} text
 * @param {import("./data.js").Pieces} cut
 * @param {import("./data.js").Pieces} whole
 * @returns {HTMLElement}
 */
function opener(text, cut, whole) {
  const button = element("button", "more", "more");
  button.setAttribute("aria-expanded", "false");
  button.addEventListener("click", () => {
    const opens = button.getAttribute("aria-expanded") === "false";
    button.setAttribute("aria-expanded", String(opens));
    button.textContent = opens ? "less" : "more";
    text.replaceChildren(spans(opens ? whole : cut));
  });
  return button;
}

/**
 * @param {import("./data.js").RowItem} item
 * @returns {HTMLElement}
 */
function rowElement({ pieces, aside, whole }) {
  const text = element("span", "text", spans(pieces));
  const row = element("div", "row", text);
  hang(text);
  if (whole) row.append(opener(text, pieces, whole));
  if (aside) row.append(element("span", aside.startsWith("line ") ? "aside place" : "aside", aside));
  row.classList.toggle("remarked", (aside?.length ?? 0) > SHORT_ASIDE);
  return row;
}

/**
 * @param {import("./data.js").InferenceItem} item
 * @returns {HTMLElement}
 */
function inferenceElement(item) {
  const above = element("div", "above", ...item.above.map((id) => itemElement(lesson.items[id])));
  const judgment = element("div", `judgment ${item.class}`, item.judgment);
  return element("div", "inference", above, judgment, element("div", "rule label", item.rule));
}

/**
 * @param {import("./data.js").Item} item
 * @returns {HTMLElement}
 */
export function itemElement(item) {
  if ("judgment" in item) return inferenceElement(item);
  return rowElement("pieces" in item ? item : { pieces: [] });
}

/**
 * A picture shrinks to fit its pane, but only as far as it can still be read.
 * @param {string[]} lines
 * @returns {Element}
 */
export function picture(lines) {
  const svg = new DOMParser().parseFromString(lines.join(""), "image/svg+xml").documentElement;
  const width = Number(svg.getAttribute("width"));
  svg.setAttribute("style", `width: clamp(${width * 0.75}px, 100%, ${width}px)`);
  return svg;
}

/**
 * Scrolls a pane, and not the page, until something in it is in view. If it is in view already, nothing moves.
 * @param {HTMLElement} pane
 * @param {Element | null | undefined} target
 * @param {boolean} isSideways Whether it is brought into view from the left or the right too.
 */
export function bringIntoView(pane, target, isSideways) {
  if (!target) return;
  const room = pane.getBoundingClientRect();
  const box = target.getBoundingClientRect();
  if (box.top < room.top || box.bottom > room.top + pane.clientHeight) {
    pane.scrollTop += box.top - room.top - Math.max(0, pane.clientHeight - box.height) / 2;
  }
  if (isSideways && (box.left < room.left || box.right > room.left + pane.clientWidth)) {
    pane.scrollLeft += box.left - room.left - Math.max(0, pane.clientWidth - box.width) / 2;
  }
}
