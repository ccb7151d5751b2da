// Unpacks the lesson that the page holds. The types are those of ../data.rs, which explains their fields.

/** @typedef {[classes: string, text: string][]} Pieces */
/** @typedef {{ pieces: Pieces, aside?: string, whole?: Pieces }} RowItem */
/** @typedef {{ judgment: string, rule: string, class: string, above: number[] }} InferenceItem */
/** @typedef {RowItem | InferenceItem | { markup: string }} Item */
/** @typedef {{ kind: string, line: number, from: number, to: number, last_line: number, tag?: string }} Mark */
/**
 * @typedef {object} Cell
 * @property {string} title
 * @property {number} list
 * @property {number} [narrow]
 * @property {number} [anchor]
 * @property {number} [selected]
 * @property {number[]} [differing]
 * @property {Mark[]} [marks]
 */
/** @typedef {{ step: number, sentence: string, cells: Cell[] }} LaneStep */
/** @typedef {{ lanes: LaneStep[], gap?: boolean, difference?: string }} Step */
/** @typedef {{ name: string, title: string, wide: boolean }} PaneEntry */
/**
 * @typedef {object} Track
 * @property {string[]} details
 * @property {string[]} lanes
 * @property {PaneEntry[]} panes
 * @property {string[]} usual
 * @property {number | null} length
 * @property {Step[]} steps
 * @property {string[]} omissions
 * @property {string | null} verdict
 */
/** @typedef {{ track: number, index: number }} Place */
/**
 * @typedef {object} Question
 * @property {string} prompt
 * @property {number} lane
 * @property {Mark | null} about
 * @property {string} answer
 * @property {string[]} spellings
 * @property {boolean} veils
 * @property {[mode: string, spellings: string[]][]} others
 */
/** @typedef {{ text: string, place: Place, panes: string[] | null, question: Question | null }} Note */
/**
 * @typedef {object} Lesson
 * @property {string} title
 * @property {Track[]} tracks
 * @property {Note[]} notes
 * @property {Place} start
 * @property {Item[]} items
 * @property {number[][]} lists
 */

/** @returns {Promise<Lesson>} */
async function unpack() {
  const packed = atob(document.getElementById("lesson")?.textContent ?? "");
  const bytes = Uint8Array.from(packed, (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

export const lesson = await unpack();

/**
 * Each list in full. The lesson has only what each changes of an earlier one.
 * @type {number[][]}
 */
const wholeLists = [];
for (const [base, head, tail, ...middle] of lesson.lists) {
  const earlier = wholeLists[base] ?? [];
  wholeLists.push(earlier.slice(0, head).concat(middle, earlier.slice(earlier.length - tail)));
}

/**
 * @param {Cell} cell
 * @returns {Item[]}
 */
export function itemsOf(cell) {
  return wholeLists[cell.list].map((id) => lesson.items[id]);
}
