// Keeps the reader's place, and moves it by the buttons, the slider, the keys and the browser's history.

import { lesson } from "./data.js";
import { element, part } from "./elements.js";
import { Panes } from "./panes.js";
import { addressOf, addressed, differencesAround, inTrack, noteAt, notesAround, stepAt } from "./places.js";
import { giveUp, ifOpen, judge, pose } from "./question.js";
import { tell } from "./story.js";

/** Browsers limit how often an address may change, so it follows a step only after so many milliseconds. */
const ADDRESS_DELAY = 150;

const slider = /** @type {HTMLInputElement} */ (part("slider"));
const trackChoice = /** @type {HTMLSelectElement} */ (part("track"));
/** The panes that the reader has chosen, for each track. */
const chosenPanes = lesson.tracks.map((track) => new Set(track.usual));

let here = lesson.start;
/** @type {Panes | undefined} */
let panes;
/** The panes in view: those of a slide, or else the reader's. */
let inView = chosenPanes[here.track];
let addressTimer = 0;
let isSliding = false;

/**
 * Each button that moves, with its keys and where it leads. Only a jump is kept in the browser's history.
 * @type {{ id: string, keys: string[], isJump: boolean, target: () => import("./data.js").Place | undefined }[]}
 */
const MOVES = [
  { id: "previous", keys: ["ArrowLeft"], isJump: false, target: () => inTrack(here, here.index - 1) },
  { id: "next", keys: ["ArrowRight"], isJump: false, target: () => inTrack(here, here.index + 1) },
  { id: "first", keys: ["Home", "g"], isJump: true, target: () => elsewhere(0) },
  { id: "last", keys: ["End", "G"], isJump: true, target: () => elsewhere(Number(slider.max)) },
  { id: "earlier-note", keys: ["[", "PageUp"], isJump: true, target: () => notesAround(here).earlier },
  { id: "later-note", keys: ["]", "PageDown"], isJump: true, target: () => notesAround(here).later },
  { id: "earlier-difference", keys: ["D"], isJump: true, target: () => differencesAround(here).earlier },
  { id: "later-difference", keys: ["d"], isJump: true, target: () => differencesAround(here).later },
];

/**
 * @param {number} index
 * @returns {import("./data.js").Place | undefined}
 */
function elsewhere(index) {
  return index === here.index ? undefined : inTrack(here, index);
}

/** @returns {import("./data.js").Question | undefined} */
function openQuestion() {
  return ifOpen(lesson.notes[noteAt(here)]?.question);
}

/**
 * @param {string} kind
 * @param {string} sign
 * @param {number} index
 * @returns {HTMLElement}
 */
function timelineMark(kind, sign, index) {
  const mark = element("span", kind, sign);
  mark.style.left = `${(100 * index) / Math.max(1, Number(slider.max))}%`;
  return mark;
}

/** Sets up all that is the same at each step of a track. */
function openTrack() {
  const track = lesson.tracks[here.track];
  panes = new Panes(track, togglePane);
  trackChoice.value = String(here.track);
  slider.max = String(track.steps.length - 1);
  part("details").textContent = track.details.join(" · ");
  part("omissions").textContent = track.omissions.join(" ");
  const differences = track.steps.flatMap((step, index) => (step.difference ? timelineMark("differs", "≠", index) : []));
  const notes = lesson.notes.filter(({ place }) => place.track === here.track);
  const noteMarks = notes.map(({ place, question }) => timelineMark("noted", question ? "?" : "◆", place.index));
  part("marks").replaceChildren(...differences, ...noteMarks);
  part("earlier-difference").hidden = part("later-difference").hidden = differences.length === 0;
}

/** Draws the panes again after their sizes have changed. */
function layOut() {
  panes?.show(stepAt(here), inView, openQuestion());
  panes?.followRun();
}

/** @param {string} name */
function togglePane(name) {
  if (!inView.delete(name)) inView.add(name);
  layOut();
  // On a narrow screen the new pane may be far down the page.
  if (inView.has(name)) document.querySelector(`.pane-${name}`)?.scrollIntoView({ block: "nearest" });
}

/**
 * @param {import("./data.js").Place} place
 * @param {string} notice
 */
function show(place, notice = "") {
  here = place;
  const track = lesson.tracks[here.track];
  const note = lesson.notes[noteAt(here)];
  if (panes?.track !== track) openTrack();
  // A question shows the lines that it is about, whatever else its slide has.
  const ofQuestion = note?.question ? [...(note.panes ?? chosenPanes[here.track]), "code"] : note?.panes;
  inView = ofQuestion ? new Set(ofQuestion) : chosenPanes[here.track];
  tell(here, notice);
  pose(note?.question);
  panes?.show(stepAt(here), inView, openQuestion());
  const total = track.length === null ? "" : ` of ${track.length.toLocaleString("en")}`;
  const position = `Step ${stepAt(here).lanes[0].step.toLocaleString("en")}${total}`;
  part("link").textContent = position;
  part("link").setAttribute("href", addressOf(here));
  slider.value = String(here.index);
  slider.setAttribute("aria-valuetext", position);
  // A button that is disabled outright would drop the keyboard's focus.
  for (const { id, target } of MOVES) part(id).setAttribute("aria-disabled", String(!target()));
}

function writeAddress() {
  clearTimeout(addressTimer);
  history.replaceState(here, "", addressOf(here));
}

/**
 * @param {import("./data.js").Place | undefined} place
 * @param {boolean} isJump
 */
function go(place, isJump) {
  if (!place) return;
  if (isJump) {
    writeAddress();
    history.pushState(place, "", addressOf(place));
  }
  show(place);
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_DELAY);
}

function followAddress() {
  clearTimeout(addressTimer);
  const named = addressed(location.hash);
  // Two notes may have one address, and the history tells them apart.
  const remembered = history.state && inTrack({ track: named?.place.track ?? 0, index: 0 }, history.state.index);
  if (remembered && addressOf(remembered) === location.hash) show(remembered);
  else show(named?.place ?? lesson.start, named?.notice);
}

/** @param {(question: import("./data.js").Question) => void} respond */
function answer(respond) {
  const question = openQuestion();
  if (!question) return;
  respond(question);
  if (openQuestion()) return;
  show(here);
  part("next").focus({ preventScroll: true });
}

/**
 * Whether what has the focus has a use of its own for a key.
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function isTaken({ target, key }) {
  if (target instanceof HTMLSelectElement) return true;
  if (target instanceof HTMLInputElement && target !== slider) {
    // An empty box has no use for the arrows, nor can an answer start with a closing bracket.
    return target.value !== "" || (key.length === 1 && key !== "]");
  }
  if (!(target instanceof HTMLElement) || !target.classList.contains("body") || key.length === 1) return false;
  return key.startsWith("Arrow") ? target.scrollWidth > target.clientWidth : target.scrollHeight > target.clientHeight;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  // Some keyboards make a bracket with Ctrl and Alt together.
  const isShortcut = event.metaKey || event.ctrlKey !== event.altKey;
  const move = MOVES.find(({ keys }) => keys.includes(event.key));
  if (event.key === "Escape" && event.target instanceof HTMLElement) {
    event.target.blur();
  } else if (event.key === "Enter" && event.target === document.body && openQuestion()) {
    event.preventDefault();
    part("guess").focus();
  } else if (move && !isShortcut && !isTaken(event)) {
    event.preventDefault();
    part("guess").blur();
    go(move.target(), move.isJump);
  }
}

for (const { id, isJump, target } of MOVES) {
  part(id).addEventListener("click", () => go(target(), isJump));
}
slider.addEventListener("input", () => {
  // One drag is one jump.
  go(inTrack(here, Number(slider.value)), !isSliding);
  isSliding = true;
});
slider.addEventListener("change", () => (isSliding = false));
trackChoice.addEventListener("change", () => go({ track: Number(trackChoice.value), index: 0 }, true));
part("question").addEventListener("submit", (event) => {
  event.preventDefault();
  answer(judge);
});
part("reveal").addEventListener("click", () => answer(giveUp));
document.addEventListener("keydown", onKey);
addEventListener("resize", () => panes?.show(stepAt(here), inView, openQuestion()));
addEventListener("popstate", followAddress);

part("title").textContent = lesson.title;
part("earlier-note").hidden = part("later-note").hidden = lesson.notes.length === 0;
part("track-choice").hidden = lesson.tracks.length === 1;
for (const [index, { lanes, details }] of lesson.tracks.entries()) {
  trackChoice.add(new Option(lanes.length > 1 ? lanes.join(" | ") : details.join(", "), String(index)));
}
document.body.classList.add("ready");
followAddress();
