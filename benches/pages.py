#!/usr/bin/env python3
"""Measures how long `replay --html` takes and how large its pages are, for the table of docs/performance.md.

    cargo build --release && python3 benches/pages.py
"""

import json
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "stepscope"
ROUNDS = 3

# Each of these has more rule steps than a page holds.
LONG_RUNS = {
    "a loop": ("imp", "n = 900; s = 0; while n >= 1 do { s = s + n; n = n - 1 }"),
    "a deep recursion": ("rfae", "def f(n) = if (n < 1) 0 else 1 + f(n - 1); f(3000)"),
    "a growing list": (
        "b",
        "let h := unit in let i := 0 in while i < 400 do (h := {v := i, next := h}; i := i + 1; write i)",
    ),
    "KFAE": ("kfae", "val two = f => x => f(f(x)); two(two)(two(two))(n => 1 + {vcc k; k(n)})(0)"),
    "lambda": ("lambda", "(λf.f (f (f (λx.x)))) (λg.λx." + "g (" * 16 + "x" + ")" * 16 + ") 1"),
    "L1": ("l1", "⟨while !l >= 1 do (s := !s + !l; l := !l + -1), {l ↦ 400, s ↦ 0}⟩"),
}


def stepscope(*words: str | Path) -> str:
    return subprocess.run([BINARY, *words], check=True, capture_output=True, text=True).stdout


def report(name: str, folder: Path, *recording: str | Path) -> None:
    """Prints the steps and the size of a run's page, and the best of its times."""
    trace, page = folder / "run.trace", folder / "run.html"
    stepscope("record", *recording, "-o", trace)
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        steps = json.loads(stepscope("replay", trace, "--html", page, "--json"))["steps"]
        times.append(time.perf_counter() - start)
    print(f"{name}: {steps:,} steps, {page.stat().st_size / 1000:,.0f} KB, {min(times):.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for program in sorted((ROOT / "tests" / "classroom").iterdir()):
            report(program.name, Path(folder), program)
        for name, (language, text) in LONG_RUNS.items():
            report(name, Path(folder), "--lang", language, "-e", text)


if __name__ == "__main__":
    main()
