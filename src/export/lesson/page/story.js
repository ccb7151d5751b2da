// Says what there is to say at a step: its note, what each lane has done, and how the lanes differ.

import { lesson } from "./data.js";
import { element, part, worded } from "./elements.js";
import { noteAt, stepAt } from "./places.js";
import { givesAway, ifOpen } from "./question.js";

/**
 * Lanes that did the same share a line.
 * @param {string[]} labels
 * @param {import("./data.js").Step} step
 * @returns {HTMLElement[]}
 */
function sentencesOf(labels, step) {
  const distinct = [...new Set(step.lanes.map((lane) => lane.sentence))];
  return distinct.map((sentence) => {
    const own = labels.filter((_, lane) => step.lanes[lane].sentence === sentence);
    const label = distinct.length > 1 ? [element("b", "", `${own.join(", ")}: `)] : [];
    return element("p", "", ...label, ...worded(sentence));
  });
}

/**
 * @param {import("./data.js").Place} here
 * @returns {string} How the lanes differ there, or at the end how they compare.
 */
function comparisonAt(here) {
  const { steps, verdict } = lesson.tracks[here.track];
  const { difference } = steps[here.index];
  if (verdict && here.index === steps.length - 1) return verdict;
  if (!difference) return "";
  return givesAway(difference, here) ? "≠ The runs differ here." : `≠ ${difference}`;
}

/**
 * @param {import("./data.js").Place} here
 * @param {string} notice
 */
export function tell(here, notice) {
  const step = stepAt(here);
  const number = noteAt(here);
  const note = lesson.notes[number];
  const question = ifOpen(note?.question);
  const isSilent = question !== undefined && (question.veils || step.lanes.length > 1);
  const comparison = isSilent ? "" : comparisonAt(here);
  part("notice").textContent = notice || (step.gap ? "The steps before this one are left out." : "");
  part("notice").hidden = part("notice").textContent === "";
  part("note").hidden = !note;
  part("note-number").textContent = `Note ${number + 1} of ${lesson.notes.length}`;
  part("note-text").textContent = note?.text ?? "";
  part("sentences").replaceChildren(...(isSilent ? [] : sentencesOf(lesson.tracks[here.track].lanes, step)));
  part("difference").replaceChildren(...worded(comparison));
  part("difference").hidden = comparison === "";
  part("story").scrollTop = 0;
}
