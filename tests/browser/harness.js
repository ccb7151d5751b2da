// Makes pages with the binary that STEPSCOPE names, and opens them in the system's Chromium and Firefox.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const binary = resolve(process.env.STEPSCOPE ?? "target/debug/stepscope");
const folder = mkdtempSync(join(tmpdir(), "stepscope-pages-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** At 200%, a window of 1280 by 800 pixels lays a page out in half as many. */
export const SCREENS = {
  desktop: { width: 1280, height: 800, deviceScaleFactor: 1 },
  phone: { width: 375, height: 667, deviceScaleFactor: 2 },
  zoomed: { width: 640, height: 400, deviceScaleFactor: 2 },
};

export function stepscope(...words) {
  return execFileSync(binary, words, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

/** Runs a command with `--html`, and returns the page's path. */
export function pageBy(name, ...command) {
  const path = join(folder, `${name}.html`);
  stepscope(...command, "--html", path);
  return path;
}

/** Records a trace with these arguments, and returns the path of its page. */
export function pageOf(name, ...recording) {
  const trace = join(folder, `${name}.trace`);
  stepscope("record", ...recording, "-o", trace);
  return pageBy(name, "replay", trace);
}

function onPath(...names) {
  const paths = process.env.PATH.split(delimiter).flatMap((place) => names.map((name) => join(place, name)));
  return paths.find(existsSync) ?? assert.fail(`install ${names[0]}, and put it on the PATH`);
}

export function launch(browser, { isDark = false } = {}) {
  if (browser === "firefox") {
    const extraPrefsFirefox = { "layout.css.prefers-color-scheme.content-override": isDark ? 0 : 1 };
    return puppeteer.launch({ browser, executablePath: onPath("firefox-esr", "firefox"), extraPrefsFirefox });
  }
  const args = ["--disable-gpu", "--disable-quic", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"];
  // Chromium does not start as root with its sandbox.
  if (process.getuid?.() === 0) args.push("--no-sandbox");
  if (isDark) args.push("--blink-settings=preferredColorScheme=0");
  return puppeteer.launch({ executablePath: onPath("chromium"), args });
}

/** One tab, with what a reader can do in it. */
export class Reader {
  static async of(browser, screen) {
    const reader = new Reader();
    reader.page = await browser.newPage();
    reader.complaints = [];
    reader.page.on("pageerror", (error) => reader.complaints.push(error.message));
    reader.page.on("console", (message) => message.type() === "error" && reader.complaints.push(message.text()));
    reader.page.on("request", (request) => {
      if (!/^(data:|about:|file:.*\.html(#|$))/.test(request.url())) reader.complaints.push(`asked for ${request.url()}`);
    });
    await reader.page.setViewport(screen);
    return reader;
  }

  async open(path, address = "") {
    await this.page.goto("about:blank");
    await this.page.goto(pathToFileURL(path).href + address);
    await this.page.waitForSelector("body.ready");
  }

  /** What can be seen of an element; nothing if it is hidden. */
  text(selector) {
    return this.page.$eval(selector, (it) => (it.checkVisibility() ? it.innerText : ""));
  }

  count(selector) {
    return this.page.$$eval(selector, (all) => all.filter((it) => it.checkVisibility()).length);
  }

  async step() {
    return Number(/Step ([\d,]+)/.exec(await this.text("#link"))[1].replaceAll(",", ""));
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Clicks where the element is, so one that is covered is not reached. */
  async click(selector) {
    await this.page.$eval(selector, (it) => it.scrollIntoView({ block: "center" }));
    await this.page.click(selector);
  }

  /** Brings a pane into view by its button. */
  async showPane(title) {
    const buttons = await this.page.$$eval("#chooser button", (all) => all.map((it) => [it.textContent, it.ariaPressed]));
    const index = buttons.findIndex(([text]) => text === title);
    assert.ok(index >= 0, `there is no button for ${title}`);
    if (buttons[index][1] === "false") await this.click(`#chooser button:nth-of-type(${index + 1})`);
  }

  /** Presses Tab until an element has the focus. */
  async tabTo(selector) {
    for (let presses = 0; presses < 60; presses++) {
      if (await this.page.evaluate((wanted) => document.activeElement.matches(wanted), selector)) return;
      await this.press("Tab");
    }
    assert.fail(`Tab does not reach ${selector}`);
  }

  /** The texts that no scrolling brings into view, or that something covers then. */
  unreadable() {
    return this.page.evaluate(() => {
      const isHit = (it, inline) => {
        it.scrollIntoView({ block: "center", inline });
        const box = it.getBoundingClientRect();
        const x = inline === "start" ? box.left + 1 : box.right - 1;
        const hit = document.elementFromPoint(x, box.top + box.height / 2);
        return hit !== null && (it.contains(hit) || (it.ownerSVGElement?.contains(hit) ?? false));
      };
      const texts = document.querySelectorAll("#note, #sentences p, .line, .row .text, .judgment, svg text");
      const shown = [...texts].filter((it) => it.checkVisibility() && it.textContent.trim() !== "");
      const lost = shown.filter((it) => !isHit(it, "start") || !isHit(it, "end")).map((it) => it.textContent);
      // A script can scroll what a reader cannot.
      const isClipped = (it) => /hidden|clip/.test(getComputedStyle(it).overflow) && it.scrollHeight > it.clientHeight;
      lost.push(...[...document.querySelectorAll("main div, main section")].filter(isClipped).map((it) => it.className));
      const root = document.documentElement;
      return root.scrollWidth > root.clientWidth ? [...lost, "the page is wider than the screen"] : lost;
    });
  }

  /** What axe-core finds serious or critical. */
  async seriousFaults() {
    await this.page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
    const found = await this.page.evaluate(async () => {
      const { violations } = await globalThis.axe.run();
      return violations.map(({ impact, id, nodes }) => [impact, `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`]);
    });
    return found.filter(([impact]) => ["serious", "critical"].includes(impact)).map(([, fault]) => fault);
  }

  /** Leaves a picture in the folder that SCREENSHOTS names, if it names one. */
  async photograph(name) {
    if (!process.env.SCREENSHOTS) return;
    mkdirSync(process.env.SCREENSHOTS, { recursive: true });
    await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
  }
}
