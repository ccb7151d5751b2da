// Asks the questions of the notes, judges the answers, and keeps the score.

import { lesson } from "./data.js";
import { part, worded } from "./elements.js";

/** @typedef {import("./data.js").Question} AskedQuestion */

/**
 * The questions that have been answered or shown, each with what was said then.
 * @type {Map<AskedQuestion, string>}
 */
const settled = new Map();
/**
 * The questions that have had a wrong answer, or were given up.
 * @type {Set<AskedQuestion>}
 */
const missed = new Set();
const allQuestions = lesson.notes.flatMap((note) => note.question ?? []);
const guessBox = /** @type {HTMLInputElement} */ (part("guess"));

/**
 * The spellings of an answer have been made like this too, in view/notation/answer.rs.
 * @param {string} text
 * @returns {string}
 */
function squeezed(text) {
  return text.replace(/\s/g, "").toLowerCase().replaceAll("−", "-");
}

/**
 * @param {AskedQuestion | null | undefined} question
 * @returns {AskedQuestion | undefined} The same question, if it still waits for its answer.
 */
export function ifOpen(question) {
  return question && !settled.has(question) ? question : undefined;
}

/** @param {string} verdict */
function pronounce(verdict) {
  part("verdict").textContent = verdict;
  part("verdict").className = verdict.startsWith("✓") ? "success" : verdict.startsWith("✗") ? "error" : "";
}

/**
 * Shows a step's question with an empty box, or the verdict that it has had.
 * @param {AskedQuestion | null | undefined} question
 */
export function pose(question) {
  part("question").hidden = !question;
  part("question").classList.toggle("settled", !ifOpen(question));
  part("prompt").replaceChildren(...worded(question?.prompt ?? ""));
  guessBox.value = "";
  pronounce((question && settled.get(question)) ?? "");
}

/**
 * @param {AskedQuestion} question
 * @param {string} verdict
 */
function settle(question, verdict) {
  const isLast = settled.size + 1 === allQuestions.length && allQuestions.length > 1;
  const score = ` Score: ${allQuestions.length - missed.size} of ${allQuestions.length} at the first try.`;
  settled.set(question, isLast ? verdict + score : verdict);
}

/**
 * Judges what is in the box. An empty box is no answer, and a wrong one can be tried again.
 * @param {AskedQuestion} question
 */
export function judge(question) {
  const guess = squeezed(guessBox.value);
  if (question.spellings.includes(guess)) {
    settle(question, `✓ Right: ${question.answer}.`);
  } else if (guess !== "") {
    const modes = question.others.filter(([, spellings]) => spellings.includes(guess)).map(([mode]) => mode);
    const hint = modes.length > 0 ? ` That is what ${modes.join(" or ")} gives.` : "";
    missed.add(question);
    pronounce(`✗ It is not ${guessBox.value.trim()}.${hint} Try again.`);
    guessBox.select();
  }
}

/** @param {AskedQuestion} question */
export function giveUp(question) {
  missed.add(question);
  settle(question, `It is ${question.answer}.`);
}

/**
 * Whether a text has the answer to a question that is still to come.
 * @param {string} text
 * @param {import("./data.js").Place} here
 * @returns {boolean}
 */
export function givesAway(text, here) {
  const ahead = lesson.notes.filter(({ place }) => place.track === here.track && place.index >= here.index);
  const answers = ahead.flatMap((note) => ifOpen(note.question)?.answer ?? []);
  const words = (/** @type {string} */ phrase) => ` ${phrase.split(/[^\p{L}\p{N}]+/u).filter(Boolean).join(" ")} `;
  return answers.some((answer) => words(text).includes(words(answer)));
}
