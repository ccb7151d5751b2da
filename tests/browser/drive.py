#!/usr/bin/env python3
"""Drives the pages of `replay --html` in headless Chromium, with keys and clicks, at a desktop's and a phone's width.

Usage: drive.py BINARY [FOLDER]. With a folder, the pages and their screenshots are left there.
It needs selenium, and chromium and chromedriver on the PATH, and is no part of `cargo test`.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

DESKTOP, PHONE = (1280, 800), (375, 667)
HOSTILE = "</script><img src=x onerror=document.title=1><!-- &amp; `a` 한글"
PAGES = {
    "notes": ["sample:chain", "--note", "9:The first node.", "--note", "end@heap,zoom:The whole list. " + "More. " * 90],
    "questions": ["sample:scope", "--ask", "17:Which rate is this?", "--ask", "18:And the product?"],
    "lanes": ["sample:scope", "--vary", "scope", "--note", "18:They part here."],
    "programs": ["sample:factorial", "sample:tail-call", "--note", "30:Both are on their way."],
    "long": ["-e", "def f(n) = if (n < 1) 0 else 1 + f(n - 1); f(3000)", "--note", "20000:Halfway down."],
    "hostile": ["--lang", "face", "-e", f"// {HOSTILE}\n1 + 2", "--note", f"1:{HOSTILE}"],
}


def start_browser(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    quiet = "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
    flags = ["headless", f"user-data-dir={profile}", "disable-dev-shm-usage", "host-resolver-rules=MAP * ~NOTFOUND"]
    # Chromium does not start as root with its sandbox.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in flags + quiet.split() + ["no-sandbox"] * is_root:
        options.add_argument(f"--{flag}")
    options.ignore_local_proxy_environment_variables()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Pages(unittest.TestCase):
    def open(self, name, size=DESKTOP, scheme="light", step=""):
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1 + (size == PHONE), "mobile": size == PHONE}
        browser.get("about:blank")
        browser.get_log("performance")
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
        browser.get((folder / f"{name}.html").as_uri() + step)

    def tearDown(self):
        self.assertEqual(browser.get_log("browser"), [])
        events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
        asked = [it["params"]["request"]["url"] for it in events if it["method"] == "Network.requestWillBeSent"]
        self.assertEqual([url for url in asked if not url.startswith("data:") and not url.endswith(".html")], [])

    def part(self, name):
        return browser.find_element(By.ID, name)

    def screen(self):
        return browser.execute_script("return [...document.querySelectorAll('#screen div')].map(it => it.textContent).join('\\n')")

    def press(self, *keys):
        ActionChains(browser).send_keys(*keys).perform()

    def assert_at(self, step):
        self.assertEqual(self.part("link").text, f"step {step:,}")
        self.assertIn(f"step {step:,} of", self.screen())
        self.assertIn(f"#step-{step}", browser.current_url)

    def test_keys_buttons_and_slider(self):
        for size in DESKTOP, PHONE:
            self.open("notes", size)
            self.assert_at(9)
            self.assertEqual(self.part("note").text, "◆ 1/2 The first node.")
            at_note = self.screen()
            self.press(Keys.RIGHT)
            stepped = self.screen()
            self.assertNotEqual(stepped, at_note)
            self.assertFalse(self.part("note").is_displayed())
            self.press(Keys.LEFT)
            self.assertEqual(self.screen(), at_note)
            self.part("forward").click()
            self.assertEqual(self.screen(), stepped)
            self.press("]")
            self.assertIn("Heap", self.screen())
            self.assertNotIn("Code", self.screen())
            self.assertFalse(self.part("later-note").is_enabled())
            self.part("earlier-note").click()
            self.assertEqual(self.screen(), at_note)
            self.press(Keys.HOME)
            self.assert_at(0)
            self.part("slider").click()
            middle, last = (int(self.part("slider").get_attribute(it)) for it in ["value", "max"])
            self.assertAlmostEqual(middle, last / 2, delta=1)
            self.press(Keys.RIGHT)
            self.assertEqual(int(self.part("slider").get_attribute("value")), middle + 1)
            browser.find_element(By.CSS_SELECTOR, "#marks a").click()
            self.assert_at(9)

    def test_a_link_opens_its_step(self):
        self.open("notes")
        self.press(Keys.RIGHT * 5)
        link, screen = self.part("link").get_attribute("href"), self.screen()
        self.open("notes", step=link[link.index("#") :])
        self.assertEqual(self.screen(), screen)

    def test_questions(self):
        for size in DESKTOP, PHONE:
            self.open("questions", size)
            self.assertEqual(self.part("prompt").text, "What is rate on line 3?")
            self.assertNotIn("↦", self.screen())
            browser.save_screenshot(str(folder / f"asking-{size[0]}.png"))
            self.part("guess").send_keys("50", Keys.ENTER)
            self.assertEqual(self.part("feedback").text, "✗ It is 2. 50 is what dynamic scope gives.")
            self.part("guess").send_keys(" 6")
            self.part("check").click()
            self.assertEqual(self.part("feedback").text, "✓ Right: 6. Score: 1 of 2.")
            self.press(Keys.LEFT, Keys.LEFT)
            self.assertIn("rate ↦ 2", self.screen())

    def test_comparisons(self):
        for size in DESKTOP, PHONE:
            self.open("lanes", size)
            self.assertRegex(self.screen(), r"static 6\s+dynamic 150")
            self.open("programs", size)
            self.assertEqual(self.screen().count("Code"), 2)

    def test_a_long_run_says_what_is_left_out(self):
        self.open("long", step="#step-19990")
        self.assertIn("leaves out", self.part("omissions").text)
        self.press("]")
        self.assert_at(20000)
        self.press(Keys.END)
        self.assertTrue(self.part("gap").is_displayed())

    def test_text_stays_text(self):
        self.open("hostile")
        self.assertEqual(self.part("note-text").text, HOSTILE)
        self.assertIn("</script><img src=x", self.screen())
        self.assertEqual((browser.title, browser.find_elements(By.TAG_NAME, "img")), ("program", []))

    def test_every_page_fits_in_light_and_dark(self):
        measure = """
            const right = (it) => Math.round(it.lastChild.getBoundingClientRect().right);
            const page = document.documentElement, screen = document.getElementById('screen');
            const edges = [...screen.children].map(right);
            return [page.scrollWidth - page.clientWidth, Math.max(...edges) - Math.min(...edges), Math.max(...edges),
                parseFloat(screen.style.fontSize), getComputedStyle(document.body).backgroundColor];"""
        for name in PAGES:
            for size in DESKTOP, PHONE:
                papers = set()
                for scheme in "light", "dark":
                    self.open(name, size, scheme)
                    self.part("later-note").click()
                    overflow, raggedness, right, font, paper = browser.execute_script(measure)
                    self.assertTrue(overflow == 0 and raggedness <= 2 and right <= size[0] and font >= 10, name)
                    papers.add(paper)
                    browser.save_screenshot(str(folder / f"{name}-{size[0]}-{scheme}.png"))
                self.assertEqual(len(papers), 2)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        binary, folder = Path(sys.argv[1]).resolve(), Path((sys.argv[2:] or [scratch])[0]).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for name, arguments in PAGES.items():
            trace = Path(scratch) / f"{name}.trace"
            for command in ["record", *arguments, "-o", trace], ["replay", trace, "--html", folder / f"{name}.html"]:
                subprocess.run([binary, *command], check=True, stdout=subprocess.DEVNULL)
        with start_browser(Path(scratch) / "profile") as browser:
            passed = unittest.main(argv=sys.argv[:1], exit=False).result.wasSuccessful()
    sys.exit(not passed)
