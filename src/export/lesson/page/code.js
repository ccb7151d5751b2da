// Shows a program's text. It is put in its pane once, and a step draws again only the lines that it marks.

import { itemsOf } from "./data.js";
import { element, hang, spans } from "./elements.js";

/** @typedef {import("./data.js").Cell} CodeCell */
/** @typedef {import("./data.js").Mark} CodeMark */
/** @typedef {import("./data.js").Pieces} CodeLine */

/**
 * @param {CodeCell} cell
 * @returns {CodeLine[]}
 */
function linesOf(cell) {
  return itemsOf(cell).map((item) => ("pieces" in item ? item.pieces : []));
}

/**
 * @param {CodeCell} cell
 * @returns {string}
 */
export function textOf(cell) {
  return linesOf(cell)
    .map((line) => line.map(([, text]) => text).join(""))
    .join("\n");
}

/**
 * The pieces of a line, cut where a mark starts and where it ends.
 * @param {CodeLine} pieces
 * @param {CodeMark} mark
 * @returns {CodeLine}
 */
function withMark(pieces, { kind, from, to }) {
  /** @type {CodeLine} */
  const cut = [];
  let column = 0;
  for (const [classes, text] of pieces) {
    const start = Math.max(0, from - column);
    const end = Math.max(0, to - column);
    cut.push([classes, text.slice(0, start)], [`${classes} ${kind}`, text.slice(start, end)], [classes, text.slice(end)]);
    column += text.length;
  }
  return cut.filter(([, text]) => text !== "");
}

/** A program's text in one pane. Line numbers and tags come from the style sheet, so they are never copied. */
export class CodeView {
  /** @param {CodeCell} cell */
  constructor(cell) {
    this.list = cell.list;
    this.lines = linesOf(cell);
    this.text = textOf(cell);
    this.root = element("div", "source");
    this.root.style.setProperty("--digits", `${String(this.lines.length).length}ch`);
    /** @type {Set<number>} */
    this.markedLines = new Set();
    this.rows = this.lines.map((_, index) => this.root.appendChild(this.drawLine(index, [])));
  }

  /**
   * @param {number} index
   * @param {CodeMark[]} marks
   * @returns {HTMLElement}
   */
  drawLine(index, marks) {
    const own = marks.filter((mark) => mark.line === index);
    const pieces = own.reduce(withMark, this.lines[index]);
    const line = element("div", "line", pieces.length > 0 ? spans(pieces) : element("br", ""));
    line.dataset.number = String(index + 1);
    hang(line);
    const tags = own.flatMap((mark) => mark.tag ?? []);
    if (tags.length > 0) line.dataset.tag = `◂ ${tags.join(", ")}`;
    const isInControl = (/** @type {CodeMark} */ mark) => ["control", "stuck"].includes(mark.kind);
    line.classList.toggle("here", own.some(isInControl));
    line.classList.toggle("within", marks.some((mark) => isInControl(mark) && mark.line < index && index <= mark.last_line));
    return line;
  }

  /**
   * @param {CodeMark[]} marks
   * @returns {HTMLElement | undefined} The line of the first mark.
   */
  mark(marks) {
    const earlier = this.markedLines;
    this.markedLines = new Set();
    for (const mark of marks) {
      for (let index = mark.line; index <= mark.last_line && index < this.lines.length; index++) this.markedLines.add(index);
    }
    for (const index of new Set([...earlier, ...this.markedLines])) {
      const line = this.drawLine(index, marks);
      this.rows[index].replaceWith(line);
      this.rows[index] = line;
    }
    return this.rows[marks[0]?.line];
  }
}
