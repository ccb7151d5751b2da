// Finds the places that a reader can go to, and the address of each.

import { lesson } from "./data.js";

/** @typedef {import("./data.js").Place} Spot */

/**
 * @param {Spot} place
 * @returns {import("./data.js").Step}
 */
export function stepAt({ track, index }) {
  return lesson.tracks[track].steps[index];
}

/**
 * @param {Spot} place
 * @returns {number} The index of the note there, or -1.
 */
export function noteAt({ track, index }) {
  return lesson.notes.findIndex(({ place }) => place.track === track && place.index === index);
}

/**
 * @param {Spot} place
 * @param {number} index
 * @returns {Spot | undefined} Another step of the same track, if it has one of that index.
 */
export function inTrack({ track }, index) {
  return lesson.tracks[track].steps[index] ? { track, index } : undefined;
}

/**
 * The notes keep their order, whichever track each is in.
 * @param {Spot} here
 * @returns {{ earlier: Spot | undefined, later: Spot | undefined }}
 */
export function notesAround(here) {
  const placeOf = (/** @type {number} */ note) => lesson.notes[note]?.place;
  const own = noteAt(here);
  if (own >= 0) return { earlier: placeOf(own - 1), later: placeOf(own + 1) };
  const passed = lesson.notes.findLastIndex(({ place }) => place.track === here.track && place.index < here.index);
  if (passed >= 0) return { earlier: placeOf(passed), later: placeOf(passed + 1) };
  const coming = Math.max(0, lesson.notes.findIndex(({ place }) => place.track === here.track));
  return { earlier: placeOf(coming - 1), later: placeOf(coming) };
}

/**
 * @param {Spot} here
 * @returns {{ earlier: Spot | undefined, later: Spot | undefined }}
 */
export function differencesAround(here) {
  const { steps } = lesson.tracks[here.track];
  return {
    earlier: inTrack(here, steps.findLastIndex((step, index) => index < here.index && step.difference)),
    later: inTrack(here, steps.findIndex((step, index) => index > here.index && step.difference)),
  };
}

/**
 * `#step-18` has a number for each lane. Any track but the first is named before it, as in `#runs-2-step-18-18`.
 * @param {Spot} place
 * @returns {string}
 */
export function addressOf(place) {
  const track = place.track > 0 ? `runs-${place.track + 1}-` : "";
  return `#${track}step-${stepAt(place).lanes.map((lane) => lane.step).join("-")}`;
}

/**
 * The place that an address names. If the page does not have it, this is the nearest one before it, with a notice.
 * @param {string} address
 * @returns {{ place: Spot, notice: string } | undefined}
 */
export function addressed(address) {
  const match = /^#(?:runs-(\d+)-)?step-(\d+)/.exec(address);
  const track = Number(match?.[1] ?? 1) - 1;
  if (!match || !lesson.tracks[track]) return undefined;
  const { steps, length } = lesson.tracks[track];
  const wanted = Number(match[2]);
  const exact = steps.findIndex((_, index) => addressOf({ track, index }) === address);
  const index = exact >= 0 ? exact : steps.findIndex((step) => step.lanes[0].step === wanted);
  if (index >= 0) return { place: { track, index }, notice: "" };
  const nearest = Math.max(0, steps.findLastIndex((step) => step.lanes[0].step < wanted));
  const number = wanted.toLocaleString("en");
  const why = wanted > (length ?? Infinity) ? `There is no step ${number}.` : `Step ${number} is left out of this page.`;
  return { place: { track, index: nearest }, notice: `${why} This is step ${steps[nearest].lanes[0].step.toLocaleString("en")}.` };
}
