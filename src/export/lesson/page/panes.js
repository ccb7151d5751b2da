// Shows the panes of a step, with a column for each lane, and the buttons that choose among them.

import { CodeView, textOf } from "./code.js";
import { itemsOf } from "./data.js";
import { bringIntoView, element, itemElement, part, picture } from "./elements.js";

/** @typedef {{ label: string, cell: import("./data.js").Cell }} LaneCell */

/** A program of more lines gets the whole height of the screen. */
const SHORT_PROGRAM = 10;
/** A pane of fewer pixels gets the narrow picture of the heap. */
const NARROW_PANE = 500;

/** What one lane has in one pane. */
class Column {
  constructor() {
    this.heading = element("h3", "");
    this.body = element("div", "body");
    this.body.tabIndex = 0;
    this.body.setAttribute("role", "group");
    this.root = element("div", "column", this.heading, this.body);
    /** @type {CodeView | undefined} */
    this.code = undefined;
    /** What was drawn last. If the next step has the same, it stays as the reader has scrolled and opened it. */
    this.drawn = "";
    /** Scrolls to what matters most at this step. */
    this.followRun = () => {};
  }

  /**
   * @param {LaneCell} lane
   * @param {boolean} isVeiled
   */
  show({ label, cell: whole }, isVeiled) {
    const isNarrow = whole.narrow !== undefined && this.body.offsetWidth < NARROW_PANE;
    const cell = isNarrow ? { ...whole, list: whole.narrow ?? whole.list } : whole;
    this.heading.textContent = label;
    this.heading.hidden = label === "";
    this.body.setAttribute("aria-label", isVeiled ? "Hidden" : `${cell.title} ${label}`);
    const wanted = isVeiled ? "veil" : JSON.stringify(cell);
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    if (isVeiled) this.body.replaceChildren(element("p", "dim", "Hidden until you answer."));
    else if (cell.marks) this.showCode(cell, cell.marks);
    else this.showItems(cell);
    this.followRun();
  }

  /**
   * @param {import("./data.js").Cell} cell
   * @param {import("./data.js").Mark[]} marks
   */
  showCode(cell, marks) {
    if (this.code?.list !== cell.list) this.code = new CodeView(cell);
    if (!this.code.root.isConnected) this.body.replaceChildren(this.code.root);
    const line = this.code.mark(marks);
    this.followRun = () => bringIntoView(this.body, line, false);
  }

  /** @param {import("./data.js").Cell} cell */
  showItems(cell) {
    const items = itemsOf(cell);
    const markup = items.flatMap((item) => ("markup" in item ? item.markup : []));
    const rows = markup.length > 0 ? [picture(markup)] : items.map(itemElement);
    for (const index of cell.differing ?? []) {
      rows[index].classList.add("unlike");
      rows[index].prepend(element("span", "differs sign", "≠"));
    }
    rows[cell.selected ?? -1]?.classList.add("selected");
    this.body.replaceChildren(...rows);
    const inPicture = this.body.querySelector("svg .selected") ?? this.body.querySelector("svg .changed");
    const inTree = this.body.querySelector(".judgment.current, .judgment.stuck");
    const isDrawn = (inPicture ?? inTree) !== null;
    this.followRun = () => bringIntoView(this.body, inPicture ?? inTree ?? rows[cell.anchor ?? -1], isDrawn);
  }
}

/**
 * Lanes that run one text share a column. Where they are at different places in it, each mark names its lanes.
 * @param {LaneCell[]} lanes
 * @returns {LaneCell[]}
 */
function sharingCode(lanes) {
  const first = lanes[0].cell;
  if (lanes.length === 1 || lanes.some(({ cell }) => !cell.marks || textOf(cell) !== textOf(first))) return lanes;
  const placeOf = (/** @type {LaneCell} */ lane) => JSON.stringify(lane.cell.marks?.[0]);
  const areTogether = lanes.every((lane) => placeOf(lane) === placeOf(lanes[0]));
  const marks = lanes.flatMap(({ label, cell }) =>
    (cell.marks ?? []).map((mark, index) => (areTogether || index > 0 ? mark : { ...mark, tag: label })),
  );
  return [{ label: "", cell: { ...first, marks } }];
}

/**
 * @param {Column} column
 * @returns {HTMLElement}
 */
function copyButton(column) {
  const button = element("button", "copy", "Copy");
  button.addEventListener("click", async () => {
    const code = /** @type {CodeView} */ (column.code);
    try {
      await navigator.clipboard.writeText(code.text);
      button.textContent = "Copied";
    } catch {
      // A page that is served without TLS has no clipboard, but the reader can copy what is selected.
      getSelection()?.selectAllChildren(code.root);
      button.textContent = "Selected; now copy it";
    }
  });
  button.addEventListener("blur", () => (button.textContent = "Copy"));
  return button;
}

class Pane {
  /**
   * @param {import("./data.js").PaneEntry} entry
   * @param {() => void} toggle
   */
  constructor(entry, toggle) {
    this.entry = entry;
    this.heading = element("h2", "");
    this.lanes = element("div", "columns");
    this.root = element("section", `pane pane-${entry.name}`, this.heading, this.lanes);
    this.button = element("button", "", entry.title);
    this.button.addEventListener("click", toggle);
    /** @type {Column[]} */
    this.columns = [];
  }

  /**
   * @param {LaneCell[]} all
   * @param {boolean} isVeiled
   */
  show(all, isVeiled) {
    const lanes = sharingCode(all);
    const isCode = lanes[0].cell.marks !== undefined;
    const hasOneTitle = lanes.every(({ cell }) => cell.title === lanes[0].cell.title);
    this.heading.textContent = hasOneTitle && (isCode || !isVeiled) ? lanes[0].cell.title : this.entry.title;
    if (this.columns.length !== lanes.length) {
      this.columns = lanes.map(() => new Column());
      for (const column of isCode ? this.columns : []) column.root.append(copyButton(column));
      this.lanes.replaceChildren(...this.columns.map((column) => column.root));
    }
    lanes.forEach((lane, index) => this.columns[index].show(lane, isVeiled && !isCode));
  }
}

/** All the panes of one track. */
export class Panes {
  /**
   * @param {import("./data.js").Track} track
   * @param {(name: string) => void} toggle
   */
  constructor(track, toggle) {
    this.track = track;
    this.panes = track.panes.map((entry) => new Pane(entry, () => toggle(entry.name)));
    const slotOf = (/** @type {Pane} */ { entry }) => (entry.name === "code" ? "code" : entry.wide ? "wide" : "narrow");
    for (const slot of ["code", "narrow", "wide"]) {
      part(`${slot}-slot`).replaceChildren(...this.panes.filter((pane) => slotOf(pane) === slot).map((pane) => pane.root));
    }
    part("chooser").replaceChildren(element("span", "", "Show"), ...this.panes.map((pane) => pane.button));
    document.body.classList.toggle("compared", track.lanes.length > 1);
    document.body.classList.toggle("crowded", track.lanes.length > 2);
    part("panes").classList.toggle("sequence", track.panes.some((entry) => entry.name === "steps"));
    this.measureCode();
  }

  /** The layout goes by the program, and never by the step, so that no border moves. */
  measureCode() {
    const index = this.track.panes.findIndex((entry) => entry.name === "code");
    const cells = this.track.steps[0].lanes.map((lane) => lane.cells[index]).filter((cell) => cell?.marks);
    const texts = [...new Set(cells.map(textOf))].map((text) => text.split("\n"));
    const widths = texts.map((lines) => lines.reduce((most, line) => Math.max(most, line.length), 0) + 10);
    part("panes").style.setProperty("--code-width", `${widths.reduce((sum, width) => sum + width, 0) || 70}ch`);
    part("panes").style.setProperty("--code-lines", String(texts[0]?.length ?? 0));
    part("panes").classList.toggle("long", texts.some((lines) => lines.length > SHORT_PROGRAM));
  }

  followRun() {
    for (const column of this.panes.flatMap((pane) => pane.columns)) column.followRun();
  }

  /**
   * @param {import("./data.js").Step} step
   * @param {Set<string>} inView
   * @param {import("./data.js").Question | undefined} question The one that waits for its answer.
   */
  show(step, inView, question) {
    for (const pane of this.panes) {
      pane.root.hidden = !inView.has(pane.entry.name);
      pane.button.setAttribute("aria-pressed", String(!pane.root.hidden));
    }
    for (const slot of ["code", "narrow", "wide"]) {
      const isEmpty = part(`${slot}-slot`).querySelector(".pane:not([hidden])") === null;
      part(`${slot}-slot`).hidden = isEmpty;
      part("panes").classList.toggle(`without-${slot}`, isEmpty);
    }
    part("panes").classList.toggle("alone", inView.size === 1);
    for (const [index, pane] of this.panes.entries()) {
      const cellOf = (/** @type {number} */ lane) => {
        const cell = step.lanes[lane].cells[index];
        if (!question || !cell.marks || pane.entry.name !== "code") return cell;
        return { ...cell, marks: question.about && lane === question.lane ? [question.about] : [] };
      };
      const lanes = this.track.lanes.map((label, lane) => ({ label, cell: cellOf(lane) }));
      if (!pane.root.hidden) pane.show(lanes, question?.veils ?? false);
    }
  }
}
