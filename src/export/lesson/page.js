"use strict";
const lesson = JSON.parse(document.getElementById("lesson").textContent);
const { steps, runs, reels } = lesson;
const part = (id) => document.getElementById(id);
const noted = steps.flatMap((step, index) => (step.note === undefined ? [] : [index]));
const questionCount = steps.filter((step) => step.question).length;
/** For each question that has been answered, by its step's index: whether rightly. */
const answers = new Map();
/** In pixels. Under the least, the screen scrolls. */
const FONT = { least: 10, readable: 11, most: 22 };
let here = 0;
let reel = reels[0];

/** Turns each reel's changes into whole screens, which share the rows that did not change. */
for (const each of reels) {
  let rows = Array.from({ length: each.rows }, () => []);
  each.screens = each.frames.map((changes) => {
    rows = rows.slice();
    for (const [y, head, tail, ...middle] of changes) {
      rows[y] = [...rows[y].slice(0, head), ...middle, ...rows[y].slice(rows[y].length - tail)];
    }
    return rows;
  });
}

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

function cells(text, count) {
  const span = element("span", text);
  span.style.width = count + "ch";
  return span;
}

function drawRun(number) {
  const [classes, text, count] = runs[number];
  const isOneSign = [...text].length !== count;
  const run = cells(isOneSign ? text : "", count);
  run.className = classes;
  if (!isOneSign) {
    run.append(...text.match(/[ -~]+|./gsu).map((piece) => cells(piece, [...piece].length)));
  }
  return run;
}

function drawScreen(frame) {
  const row = (numbers) => {
    const line = element("div", "");
    line.append(...numbers.map(drawRun));
    return line;
  };
  part("screen").replaceChildren(...reel.screens[frame].map(row));
}

/** Takes the widest reel that can be read in the room, and the largest type that fits. */
function fit() {
  const screen = part("screen");
  const probe = cells("", 100);
  screen.style.fontSize = "100px";
  screen.replaceChildren(probe);
  const advance = probe.getBoundingClientRect().width / 10000;
  const across = (each) => (document.documentElement.clientWidth - 14) / (each.columns * advance);
  reel = reels.find((each) => across(each) >= FONT.readable) ?? reels[reels.length - 1];
  const down = Math.max(13, (innerHeight - 190) / (reel.rows * 1.17));
  screen.style.fontSize = Math.max(FONT.least, Math.min(across(reel), down, FONT.most)) + "px";
}

/** Writes a sentence whose code is between backticks. */
function say(target, sentence) {
  target.replaceChildren(...sentence.split("`").map((piece, index) => (index % 2 ? element("code", piece) : piece)));
}

const address = (step) => "#step-" + step.at.join("-");
const openQuestion = () => (answers.has(here) ? undefined : steps[here].question);
const earlierNote = () => noted.filter((index) => index < here).pop();
const laterNote = () => noted.find((index) => index > here);

function show() {
  const step = steps[here];
  const question = openQuestion();
  drawScreen((question ?? step).frame);
  part("gap").hidden = !step.gap;
  part("note").hidden = step.note === undefined;
  part("note-number").textContent = `◆ ${noted.indexOf(here) + 1}/${noted.length}`;
  part("note-text").textContent = step.note ?? "";
  part("question").hidden = !question;
  say(part("prompt"), question?.prompt ?? "");
  part("slider").value = here;
  part("link").href = address(step);
  part("link").textContent = "step " + step.at[0].toLocaleString("en");
  part("slider").setAttribute("aria-valuetext", part("link").textContent);
  part("first").disabled = part("back").disabled = here === 0;
  part("last").disabled = part("forward").disabled = here === steps.length - 1;
  part("earlier-note").disabled = earlierNote() === undefined;
  part("later-note").disabled = laterNote() === undefined;
}

function go(index) {
  if (index === undefined || index < 0 || index >= steps.length) return;
  here = index;
  part("feedback").hidden = true;
  part("guess").value = "";
  part("said").scrollTop = 0;
  show();
  // On a phone the keyboard would cover the question, and a slider that loses the focus stops.
  if (openQuestion() && matchMedia("(pointer: coarse)").matches === false && document.activeElement !== part("slider")) {
    part("guess").focus();
  }
  try {
    history.replaceState(null, "", address(steps[here]));
  } catch {
    // Some browsers refuse this in a frame, or many times a second; the link below the slider still works.
  }
}

function answer(guess) {
  const question = openQuestion();
  const squeezed = (text) => text.replace(/\s/g, "").replace(/−/g, "-").toLowerCase();
  const agrees = (value) => squeezed(value) === squeezed(guess);
  const isRight = agrees(question.answer);
  const other = question.others.find(([value]) => agrees(value));
  answers.set(here, isRight);
  let words = `✗ It is ${question.answer}, not ${guess}.`;
  if (isRight) words = `✓ Right: ${question.answer}.`;
  else if (guess === "") words = `It is ${question.answer}.`;
  else if (other) words = `✗ It is ${question.answer}. ${guess} is what ${other[1]} gives.`;
  if (questionCount > 1 && answers.size === questionCount) {
    words += ` Score: ${[...answers.values()].filter(Boolean).length} of ${questionCount}.`;
  }
  part("guess").blur();
  go(question.then);
  const className = guess === "" ? "" : isRight ? "right" : "wrong";
  Object.assign(part("feedback"), { textContent: words, className, hidden: false });
}

/** The step that the address names, or else the nearest one before it that the page has. */
function addressed() {
  const exact = steps.findIndex((step) => address(step) === location.hash);
  const number = /^#step-(\d+)/.exec(location.hash)?.[1];
  if (exact >= 0 || number === undefined) return exact >= 0 ? exact : undefined;
  const later = steps.findIndex((step) => step.at[0] > Number(number));
  return later < 0 ? steps.length - 1 : Math.max(0, later - 1);
}

const moves = {
  first: [["Home", "g"], () => 0],
  "earlier-note": [["[", "PageUp"], earlierNote],
  back: [["ArrowLeft"], () => here - 1],
  forward: [["ArrowRight"], () => here + 1],
  "later-note": [["]", "PageDown"], laterNote],
  last: [["End", "G"], () => steps.length - 1],
};
for (const [id, [, target]] of Object.entries(moves)) {
  part(id).addEventListener("click", () => go(target()));
}
document.addEventListener("keydown", (event) => {
  const move = Object.values(moves).find(([keys]) => keys.includes(event.key));
  const isSign = event.key.length === 1;
  // A list is typed with brackets, which some keyboards make with Ctrl and Alt.
  const isTyping = event.target === part("guess") && (event.target.value !== "" || (isSign && event.key !== "]"));
  const isShortcut = event.metaKey || (isSign ? event.ctrlKey && !event.altKey : event.ctrlKey || event.altKey);
  if (event.key === "Escape") part("guess").blur();
  if (!move || isTyping || isShortcut) return;
  event.preventDefault();
  part("guess").blur();
  go(move[1]());
});
part("question").addEventListener("submit", (event) => {
  event.preventDefault();
  answer(part("guess").value.trim());
});
part("reveal").addEventListener("click", () => answer(""));
part("slider").addEventListener("input", (event) => go(Number(event.target.value)));
addEventListener("hashchange", () => go(addressed()));
addEventListener("resize", () => {
  fit();
  show();
});

part("slider").max = steps.length - 1;
part("omissions").textContent = lesson.omissions.join(" ");
part("earlier-note").hidden = part("later-note").hidden = noted.length === 0;
for (const index of noted) {
  const mark = element("a", steps[index].question ? "?" : "◆");
  Object.assign(mark, { href: address(steps[index]), title: steps[index].note, tabIndex: -1 });
  mark.style.left = (100 * index) / Math.max(1, steps.length - 1) + "%";
  part("marks").append(mark);
}
fit();
go(addressed() ?? lesson.start);
