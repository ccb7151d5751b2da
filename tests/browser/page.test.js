// Reads the lesson page as a student would, in each browser and on each screen.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, beforeEach, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Reader, SCREENS, launch, pageBy, pageOf } from "./harness.js";

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const QUEUE = beside("programs/queue.b");
const HOSTILE = "</script><img src=x onerror=document.title=1><!-- &amp; `a` 한글 😀";
const LONG_LIST = Array.from({ length: 60 }, (_, index) => 1000 + index).join(", ");

const slides = pageOf(
  "slides",
  QUEUE,
  ...["--note", "30:The first cell."],
  ...["--note", "120@derivation,paper:The tree so far."],
  ...["--note", "200@derivation,unfolded,zoom:Every judgment."],
  ...["--note", `end@heap,zoom:All ten. ${"And more is said. ".repeat(40)}`],
);
const questions = pageOf("questions", "sample:scope", "--ask", "17:Which rate is this?", "--ask", "18:And the product?");
const comparedQuestion = pageOf("compared", "sample:scope", "--vary", "scope", "--ask", "18:Now multiply.");
const listQuestion = pageOf("list", "--lang", "fun", "-e", "let xs = list(125, 30, 250) in xs", "--ask", "8:What is it?");
const fourLanes = pageOf("four", "sample:passing", "--vary", "pass");
const twoPrograms = pageOf("two", "sample:factorial", "sample:tail-call", "--note", "30:Both are on their way.");
const long = pageOf("long", "-e", "def f(n) = if (n < 1) 0 else f(n - 1); f(1500)", "--note", "20000:Far down.");
const longValue = pageOf("value", "--lang", "fun", "-e", `let xs = list(${LONG_LIST}) in car(xs)`, "--note", "end:Done.");
const hostile = pageOf("hostile", "--lang", "face", "-e", `// ${HOSTILE}\n/* 😀 */ 1 + 2`, "--note", `1:${HOSTILE}`);
const sequence = pageOf("sequence", "--lang", "l1", "-e", "⟨l := !l + 4; !l, {l ↦ 3}⟩", "--note", "2:Two steps on.");
const typing = pageBy("typing", "types", "sample:twice");
const ownLanes = pageBy("own-lanes", "replay", beside("../traces/own-lanes.trace"));

for (const browserName of ["chromium", "firefox"]) {
  for (const [screenName, screen] of Object.entries(SCREENS)) {
    describe(`${browserName}, ${screenName}`, () => {
      let browser;
      let reader;
      // Each browser is tried in both themes.
      const isDark = (screenName === "phone") === (browserName === "chromium");
      before(async () => (browser = await launch(browserName, { isDark })));
      after(() => browser.close());
      beforeEach(async () => (reader = await Reader.of(browser, screen)));
      afterEach(async () => {
        await reader.page.close();
        assert.deepEqual(reader.complaints, []);
      });

      test("every slide can be read whole", async () => {
        await reader.open(slides);
        const ground = await reader.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
        assert.equal(Number(/\d+/.exec(ground)) < 128, isDark);
        for (const number of [1, 2, 3, 4]) {
          assert.match(await reader.text("#note"), new RegExp(`Note ${number} of 4`));
          await reader.photograph(`slide-${number}-${browserName}-${screenName}`);
          assert.deepEqual(await reader.unreadable(), []);
          assert.deepEqual(await reader.seriousFaults(), []);
          if (number < 4) await reader.click("#later-note");
        }
        assert.equal(await reader.count(".pane"), 1);
        const labels = await reader.page.$$eval("svg text", (all) => all.map((it) => it.textContent.trim()));
        for (let record = 1; record <= 10; record++) assert.ok(labels.includes(`#${record}`), `#${record} in ${labels}`);
      });

      test("any pane opens at a step without a note", async () => {
        await reader.open(slides, "#step-150");
        assert.equal(await reader.text("#note"), "");
        for (const title of ["Heap", "Derivation", "On paper", "Store", "Calls"]) await reader.showPane(title);
        assert.ok((await reader.count(".pane-heap svg polyline")) > 0);
        assert.match(await reader.text(".pane-derivation"), /⊢.*⇒/);
        const bar = await reader.page.$eval(".pane-paper .judgment.current", (it) => getComputedStyle(it).borderTopStyle);
        assert.equal(bar, "solid");
        assert.deepEqual(await reader.unreadable(), []);
        await reader.click("#next");
        assert.equal(await reader.count(".pane-paper"), 1);
        await reader.click("#chooser button");
        assert.equal(await reader.count(".pane-code"), 0);
      });

      test("the program is copied as its text", async () => {
        await reader.open(slides);
        const program = readFileSync(QUEUE, "utf8").trimEnd();
        const selected = await reader.page.evaluate(() => {
          getSelection().selectAllChildren(document.querySelector(".source"));
          return getSelection().toString();
        });
        assert.equal(selected.trimEnd(), program);
        await reader.click(".pane-code .copy");
        await reader.page.waitForFunction(() => document.querySelector(".copy").textContent === "Copied");
        await reader.page.evaluate(() => document.body.appendChild(document.createElement("textarea")).focus());
        await reader.page.keyboard.down("Control");
        await reader.press("v");
        await reader.page.keyboard.up("Control");
        assert.equal((await reader.page.$eval("textarea", (it) => it.value)).trimEnd(), program);
      });

      test("a wrong answer can be tried again, and an empty one does nothing", async () => {
        await reader.open(questions);
        assert.equal(await reader.text("#prompt"), "What is rate on line 3?");
        assert.equal(await reader.text(".pane-code .control"), "rate");
        assert.doesNotMatch(await reader.text("main"), /↦/);
        assert.deepEqual(await reader.seriousFaults(), []);
        await reader.click("#check");
        assert.equal(await reader.text("#verdict"), "");
        await reader.page.type("#guess", "50\n");
        assert.equal(await reader.text("#verdict"), "✗ It is not 50. That is what dynamic scope gives. Try again.");
        assert.doesNotMatch(await reader.text("main"), /↦/);
        await reader.photograph(`question-${browserName}-${screenName}`);
        await reader.page.keyboard.type(" 2\n");
        assert.equal(await reader.text("#verdict"), "✓ Right: 2.");
        assert.match(await reader.text("main"), /rate ↦ 2/);
        await reader.click("#next");
        await reader.page.type("#guess", "6\n");
        assert.equal(await reader.text("#verdict"), "✓ Right: 6. Score: 1 of 2 at the first try.");
      });

      test("the keyboard alone will do", async () => {
        await reader.open(questions, "#step-0");
        await reader.press("]");
        assert.equal(await reader.step(), 17);
        await reader.press("Enter", "ArrowLeft");
        assert.ok((await reader.step()) < 17, "an empty box lets the arrows through");
        await reader.press("]");
        await reader.tabTo("#guess");
        await reader.press("9", "ArrowLeft", "[");
        assert.equal(await reader.step(), 17);
        await reader.press("Escape", "]");
        assert.equal(await reader.step(), 18);
        await reader.tabTo("#reveal");
        await reader.press("Enter");
        assert.equal(await reader.text("#verdict"), "It is 6.");
        await reader.tabTo("#chooser button[aria-pressed=false]");
        const panes = await reader.count(".pane");
        await reader.press(" ");
        assert.equal(await reader.count(".pane"), panes + 1);
        await reader.tabTo(".pane-code .body");
        await reader.press("Escape", "Home");
        assert.equal(await reader.step(), 0);
      });

      test("four lanes are followed to their differences", async () => {
        await reader.open(fourLanes);
        assert.equal(await reader.count(".pane-environment h3"), 4);
        assert.equal(await reader.count(".pane-code .source"), 1);
        const marks = await reader.count("#marks .differs");
        assert.ok(marks > 1);
        const steps = [];
        while (steps.length < marks) {
          await reader.click("#later-difference");
          assert.match(await reader.text("#difference"), /call by/i);
          steps.push(await reader.page.$eval("#link", (it) => it.hash));
        }
        assert.equal(new Set(steps).size, marks);
        await reader.photograph(`lanes-${browserName}-${screenName}`);
        assert.deepEqual(await reader.unreadable(), []);
        assert.deepEqual(await reader.seriousFaults(), []);
        await reader.page.evaluate(() => history.back());
        await reader.page.waitForFunction((hash) => document.getElementById("link").hash === hash, {}, steps.at(-2));
      });

      if (screenName === "phone") {
        test("each control has room for a finger", async () => {
          await reader.open(questions);
          assert.match(await reader.text("#about"), /Next and Previous/);
          const small = await reader.page.$$eval("nav button, #chooser button, input, summary, #question button", (all) =>
            all.filter((it) => it.checkVisibility() && Math.min(it.offsetWidth, it.offsetHeight) < 40).map((it) => it.outerHTML),
          );
          assert.deepEqual(small, []);
        });
      }
      if (screenName !== "desktop") return;

      test("an answer may be in the language's spelling or the screen's, and is not in the source", async () => {
        assert.doesNotMatch(readFileSync(listQuestion, "utf8"), /125, ?30/);
        for (const spelling of ["list(125, 30, 250)", "[125,30,250]", "cons(125, cons(30, cons(250, emptyList)))"]) {
          await reader.open(listQuestion);
          await reader.page.type("#guess", `${spelling}\n`);
          assert.equal(await reader.text("#verdict"), "✓ Right: [125, 30, 250].");
        }
      });

      test("a question names its lane, and nothing before it gives the answer", async () => {
        await reader.open(comparedQuestion);
        assert.match(await reader.text("#prompt"), /\(static scope\)\?$/);
        while ((await reader.step()) > 0) {
          assert.doesNotMatch((await reader.text("#story")) + (await reader.text("header")).replace(/Step \d+/, ""), /\b(6|150)\b/);
          await reader.press("ArrowLeft");
        }
      });

      test("a slide comes with its own lanes", async () => {
        await reader.open(ownLanes);
        const lanes = [];
        for (const number of [1, 2, 3]) {
          assert.match(await reader.text("#note"), new RegExp(`Note ${number} of 3`));
          lanes.push(await reader.count(".pane-environment .column"));
          await reader.press("]");
        }
        assert.deepEqual(lanes, [1, 2, 1]);
      });

      test("a link opens its step, or says that it is left out", async () => {
        await reader.open(long, "#step-20000");
        assert.deepEqual([await reader.step(), await reader.text("#notice")], [20000, ""]);
        await reader.open(long, "#step-9000");
        assert.match(await reader.text("#notice"), /^Step 9,000 is left out of this page\. This is step/);
        await reader.press("End");
        assert.equal(await reader.text("#notice"), "The steps before this one are left out.");
      });

      test("a long value opens", async () => {
        await reader.open(longValue);
        assert.ok(!(await reader.text(".pane-environment")).includes(LONG_LIST));
        await reader.click(".pane-environment .more");
        assert.ok((await reader.text(".pane-environment")).includes(LONG_LIST));
      });

      test("text stays text", async () => {
        await reader.open(hostile);
        assert.equal(await reader.text("#note-text"), HOSTILE);
        assert.ok((await reader.text(".source")).includes(HOSTILE));
        assert.equal(await reader.text(".source .control"), "1");
        assert.deepEqual([await reader.page.title(), await reader.count("img")], ["program", 0]);
      });

      test("two programs, a sequence and a typing have their panes", async () => {
        await reader.open(twoPrograms);
        assert.equal(await reader.count(".source"), 2);
        await reader.open(sequence);
        assert.equal(await reader.count(".pane-steps .row"), 3);
        const redex = await reader.page.$$eval(".pane-code .control", (all) => all.map((it) => it.textContent).join(""));
        assert.equal(redex, "l := 7");
        assert.ok((await reader.count(".pane-derivation .inference")) > 1);
        assert.deepEqual(await reader.seriousFaults(), []);
        await reader.open(typing);
        await reader.press("End");
        await reader.showPane("On paper");
        assert.match(await reader.text(".pane-paper"), /⊢.* : /);
        assert.deepEqual(await reader.seriousFaults(), []);
      });
    });
  }
}
