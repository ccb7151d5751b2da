#!/usr/bin/env python3
"""Measures whole commands and the real debugger against their targets, and prints Markdown tables.

    cargo build --release && python3 benches/measure.py

It needs Linux, for /proc, and nothing outside Python's standard library. Use a machine that is otherwise idle.
"""

import argparse
import codecs
import fcntl
import json
import math
import os
import platform
import random
import re
import select
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections import namedtuple
from pathlib import Path
from time import perf_counter as now

HERE = Path(__file__).resolve().parent
WORKLOADS = ["fib.rfae", "loop.b", "deep.rfae", "records.b", "dynamic.face"]
COLUMNS, ROWS = 160, 48
PATIENCE = 60  # Seconds after which a wait counts as a hang.

Finished = namedtuple("Finished", "seconds peak output")


class Failed(Exception):
    """A measurement could not be taken."""


class Bench:
    """The binary, the workloads, and a home folder without the user's settings."""

    def __init__(self, binary, workloads, folder):
        self.binary, self.workloads, self.folder = str(binary), workloads, folder
        homes = {name: str(folder) for name in ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"]}
        self.environment = {**os.environ, **homes, "TERM": "xterm-256color", "NO_COLOR": ""}

    def workload(self, name, folder=None):
        """The arguments that run a workload."""
        return [str((folder or self.workloads) / name)] + (["--scope", "dynamic"] if name == "dynamic.face" else [])

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def once(self, *arguments, code=0):
        with tempfile.TemporaryFile() as output:
            start = now()
            child = subprocess.Popen(
                [self.binary, *arguments],
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(child.pid, 0)
            seconds, child.returncode = now() - start, os.waitstatus_to_exitcode(status)
            if child.returncode != code:
                raise Failed(f"`stepscope {' '.join(arguments)}` exited with {child.returncode}")
            output.seek(0)
            # Linux counts this script's own size into a child's peak, so small figures are upper bounds.
            return Finished(seconds, usage.ru_maxrss * 1024, output.read().decode())

    def best(self, *arguments, runs=3, code=0):
        return min(self.once(*arguments, code=code) for _ in range(runs))


class Debugger:
    """The debugger in a pseudo-terminal, with as much of a terminal emulator as reading its screen takes."""

    FRAME_END = re.compile(r"\x1b\[\?25[lh]")  # Every frame ends by hiding or showing the cursor.
    MOVE = re.compile(r"\x1b\[(\d+);(\d+)H")
    OTHER = re.compile(r"\x1b\[[0-9;:?]*[A-GI-Za-z]")
    TITLE = re.compile(r"step ([\d,]+) of ([\d,]+)(\+?)")

    def __init__(self, bench, *arguments):
        self.cells = [[" "] * COLUMNS for _ in range(ROWS)]
        self.decoder, self.pending = codecs.getincrementaldecoder("utf-8")("replace"), ""
        self.terminal, inner = os.openpty()
        fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        self.started = now()
        self.child = subprocess.Popen(
            [bench.binary, *arguments],
            env=bench.environment,
            stdin=inner,
            stdout=inner,
            stderr=inner,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(inner)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.kill()
        self.child.wait()
        os.close(self.terminal)

    def read(self, timeout):
        """Draws the whole frames that arrive, and returns when they did, or None after a silence."""
        if not select.select([self.terminal], [], [], max(timeout, 0))[0]:
            return None
        try:
            data = os.read(self.terminal, 1 << 16)
        except OSError as error:
            raise Failed(f"the debugger ended: {self.pending[-300:]!r}") from error
        arrived = now()
        *frames, self.pending = self.FRAME_END.split(self.pending + self.decoder.decode(data))
        for frame in frames:
            parts = self.MOVE.split(self.OTHER.sub("", frame))
            for row, column, text in zip(parts[1::3], parts[2::3], parts[3::3]):
                self.cells[int(row) - 1][int(column) - 1 : int(column) - 1 + len(text)] = text
        return arrived

    def until(self, is_there):
        """The time at which a frame that passes a test arrived."""
        deadline, arrived = now() + PATIENCE, now()
        while not is_there():
            arrived = self.read(deadline - now())
            if arrived is None or arrived > deadline:
                raise Failed(f"no answer in {PATIENCE} s, at `{' '.join(''.join(self.cells[0]).split())}`")
        return arrived

    def pause(self, seconds):
        deadline = now() + seconds
        while now() < deadline:
            self.read(deadline - now())

    def press(self, keys, is_there):
        """The seconds from the keys to the frame that passes a test."""
        start = now()
        os.write(self.terminal, keys.encode())
        return self.until(is_there) - start

    def shows(self, text):
        return any(text in "".join(row) for row in self.cells)

    def title(self):
        """The position, and the length of the run once it is known."""
        found = self.TITLE.search("".join(self.cells[0]))
        if not found:
            return None, None
        return int(found[1].replace(",", "")), None if found[3] else int(found[2].replace(",", ""))

    def position(self):
        return self.title()[0]

    def is_at_end(self):
        position, last = self.title()
        return last is not None and position == last

    def opened(self):
        return self.until(lambda: self.position() is not None) - self.started

    def step(self, key):
        before = self.position()
        return self.press(key, lambda: self.position() != before)

    def jump(self, step):
        """Times only the Enter."""
        self.press(f":goto {step}", lambda: self.shows(f":goto {step}"))
        return self.press("\r", lambda: self.position() == step)

    def peak(self):
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.child.pid}/status").read_text())[1])

    def cpu(self):
        fields = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def to_end(bench, arguments, runs=3):
    """The seconds, the peak bytes and the steps of a debugger that records a whole run and shows its last step."""

    def once():
        with Debugger(bench, *arguments, "--at", "end") as debugger:
            return debugger.until(debugger.is_at_end) - debugger.started, debugger.peak(), debugger.position()

    return min(once() for _ in range(runs))


def peer(*command):
    done = subprocess.run([str(it) for it in command], capture_output=True, text=True, timeout=PATIENCE)
    if done.returncode != 0:
        raise Failed(f"{command[0]} failed: {done.stderr.strip()[-300:]}")
    return json.loads(done.stdout)


def ms(seconds):
    return f"{seconds * 1000:,.1f} ms" if seconds < 0.1 else f"{seconds * 1000:,.0f} ms"


def mb(size):
    return f"{size / 1e6:,.1f} MB"


def met(*conditions):
    return "yes" if all(conditions) else "**no**"


def p99(samples):
    return sorted(samples)[math.ceil(len(samples) * 0.99) - 1]


def long_sum(bench, terms):
    return bench.write(f"sum{terms}.ae", " + ".join(["1"] * terms))


# A section's docstring is its heading and its target. It yields the head of its table, and then the rows.


def record(bench):
    """Recording against CPython

    At most 3 times the time of CPython with no tracing. `record` keeps only the trace; the debugger keeps the history.
    """
    yield "Workload", "Steps", "CPython", "`record`", "Ratio", "Debugger, to the last step", "Ratio", "Met"
    for name, algorithm, size in [("fib.rfae", "fib", 31), ("loop.b", "loop", 3_000_000)]:
        plain = [peer(sys.executable, HERE / "peers/plain.py", algorithm, size) for _ in range(3)]
        ours = bench.best("record", *bench.workload(name), "-o", str(bench.folder / "run.trace"), "--json")
        if json.loads(ours.output)["value"] != plain[0]["value"]:
            raise Failed(f"{name} and CPython give different results")
        theirs, (kept, _, steps) = min(it["seconds"] for it in plain), to_end(bench, bench.workload(name))
        times = [cell for seconds in (ours.seconds, kept) for cell in (ms(seconds), f"{seconds / theirs:.2f}")]
        yield name, f"{steps:,}", ms(theirs), *times, met(ours.seconds <= 3 * theirs, kept <= 3 * theirs)


def peers(bench):
    """Other steppers

    The peers run smaller sizes. The recorder's step is a line of Python; the others' is a machine transition.
    """
    yield "Stepper", "Algorithm", "Steps", "Steps a second", "Bytes a step"
    for name in WORKLOADS[:2]:
        seconds, peak, steps = to_end(bench, bench.workload(name), runs=1)
        yield "stepscope's debugger", name, f"{steps:,}", f"{steps / seconds:,.0f}", f"{peak / steps:.2f}"
    for algorithm, size in [("fib", 21), ("loop", 50_000)]:
        it = peer(sys.executable, "-B", HERE / "peers/recorder.py", algorithm, size)
        rate, kept = f"{it['steps'] / it['seconds']:,.0f}", f"{it['bytes'] / it['steps']:,.0f}"
        yield "CPython line recorder", f"{algorithm}({size})", f"{it['steps']:,}", rate, kept
    probe = ["racket", "-l", "racket/base", "-l", "redex/reduction-semantics"]
    if not shutil.which("racket") or subprocess.run(probe, capture_output=True).returncode != 0:
        yield "PLT Redex", "skipped: not installed", "", "", ""
        return
    for algorithm, size in [("fib", 16), ("loop", 2000)]:
        it = peer("racket", HERE / "peers/cesk.rkt", algorithm, size)
        rate = f"{it['steps'] / it['seconds']:,.0f}"
        yield "CESK machine in PLT Redex", f"{algorithm}({size})", f"{it['steps']:,}", rate, "keeps none"


def memory(bench):
    """Memory

    The debugger's whole process at its peak, with every step reachable. At most 2 bytes a step for fib and loop.
    """
    yield "Workload", "Steps", "To the last step", "Peak", "Bytes a step", "Met"
    for name in WORKLOADS:
        seconds, peak, steps = to_end(bench, bench.workload(name), runs=1)
        verdict = met(peak <= 2 * steps) if name in WORKLOADS[:2] else ""
        yield name, f"{steps:,}", ms(seconds), mb(peak), f"{peak / steps:.2f}", verdict


def start(bench):
    """Start to first screen

    Under 50 ms, at the median of 9 starts.
    """
    yield "Workload", "Median", "Worst", "Met"
    for name in WORKLOADS + ["race.fun"]:
        times = []
        for _ in range(9):
            with Debugger(bench, *bench.workload(name)) as debugger:
                times.append(debugger.opened())
        yield name, ms(statistics.median(times)), ms(max(times)), met(statistics.median(times) < 0.05)


def keys(bench):
    """Key to drawn frame

    Under 16 ms at the 99th percentile, with all panes open. At each place, 100 steps one way and 100 the other;
    those at the start are made while the run is still being recorded.
    """
    yield "Workload", "Median", "p99 at the start", "p99 in the middle", "p99 at the end", "Worst", "Met"

    def walk(debugger, there, back):
        times = []
        for key in there * 100 + back * 100:
            times.append(debugger.step(key))
            debugger.pause(0.003)
        if debugger.shows(" more: "):
            raise Failed(f"not all panes fit in {COLUMNS}x{ROWS}")
        return times

    for name in WORKLOADS:
        with Debugger(bench, *bench.workload(name)) as debugger:
            debugger.opened()
            first = walk(debugger, "s", "S")
            debugger.press("G", debugger.is_at_end)
            steps, last = debugger.position(), walk(debugger, "S", "s")
            debugger.jump(steps // 2)
            places = [first, walk(debugger, "S", "s"), last]
        every, tails = sum(places, []), [p99(times) for times in places]
        yield name, ms(statistics.median(every)), *map(ms, tails), ms(max(every)), met(max(tails) < 0.016)


def jump(bench):
    """Jump to a recorded step

    Under 30 ms from Enter to the drawn frame, for each of 50 random steps.
    """
    yield "Workload", "Median", "Worst", "Met"
    for name in WORKLOADS:
        with Debugger(bench, *bench.workload(name), "--at", "end") as debugger:
            debugger.until(debugger.is_at_end)
            times = [debugger.jump(step) for step in random.Random(1).sample(range(debugger.position()), 50)]
        yield name, ms(statistics.median(times)), ms(max(times)), met(max(times) < 0.03)


def idle(bench):
    """An idle debugger

    No CPU, once the run is recorded and its heap has been searched.
    """
    yield "Workload", "CPU time in 2 s", "Met"
    for name in ["fib.rfae", "records.b"]:
        with Debugger(bench, *bench.workload(name), "--at", "end") as debugger:
            debugger.until(debugger.is_at_end)
            debugger.jump(debugger.position() // 2)
            debugger.pause(1.5)
            before = debugger.cpu()
            debugger.pause(2)
            used = debugger.cpu() - before
        yield name, ms(used), met(used == 0)


def scaling(bench):
    """Ten times the size

    At most 12 times the time and the memory, for the debugger to reach the last step. Both figures include its start.
    """
    yield "Ten times the", "Program", "Time", "Ratio", "Peak", "Ratio", "Met"
    pairs = []
    for what, name, size in [
        ("steps", "loop.b", 3_000_000),
        ("depth", "deep.rfae", 1_000_000),
        ("depth, by dynamic scope", "dynamic.face", 1_000_000),
        ("heap", "records.b", 200_000),
    ]:
        text, found = re.subn(rf"\b{size}\b", str(size // 10), (bench.workloads / name).read_text())
        if not found:
            raise Failed(f"{name} does not have the size {size}")
        bench.write(name, text)
        pairs.append((what, name, bench.workload(name, bench.folder), bench.workload(name)))
    pairs.append(("source", "a sum of 100,000 terms", [long_sum(bench, 10_000)], [long_sum(bench, 100_000)]))
    for what, name, small, large in pairs:
        (time1, peak1, _), (time10, peak10, _) = to_end(bench, small), to_end(bench, large)
        times = f"{ms(time1)} → {ms(time10)}", f"{time10 / time1:.1f}"
        peaks = f"{mb(peak1)} → {mb(peak10)}", f"{peak10 / peak1:.1f}"
        yield what, name, *times, *peaks, met(time10 <= 12 * time1, peak10 <= 12 * peak1)


def search(bench):
    """A search that finds nothing

    Through all of fib.rfae, with a breakpoint on its function whose condition is never true.
    """
    yield "Measure", "Time", "Target", "Met"
    function, parameter = re.search(r"def (\w+)\((\w+)\)", (bench.workloads / "fib.rfae").read_text()).groups()
    never = f"{function} if {parameter} < 0"
    with Debugger(bench, *bench.workload("fib.rfae"), "--break", never, "--at", "end") as debugger:
        debugger.until(debugger.is_at_end)
        backward = debugger.press("C", lambda: debugger.position() == 0)
        forward = debugger.press("c", debugger.is_at_end)
        yield "forward, `c`", ms(forward), "", ""
        yield "backward, `C`", ms(backward), "at most twice that", met(backward <= 2 * forward)
        for way, edge, is_at_edge, key in [
            ("forward", "g", lambda: debugger.position() == 0, "c"),
            ("backward", "G", debugger.is_at_end, "C"),
        ]:
            times = []
            for attempt in range(5):
                debugger.press(edge, is_at_edge)
                debugger.press(key, lambda: debugger.shows("Searching"))
                debugger.pause(0.013 * (attempt + 1))
                times.append(debugger.press("\x1b", lambda: not debugger.shows("Searching")))
            yield f"Esc stops a {way} search, worst of 5", ms(max(times)), "under 100 ms", met(max(times) < 0.1)


def compare(bench):
    """Comparing two scopes

    The report on fib.rfae takes at most 3 times two runs made one step at a time. `--pass reference` gives such a
    run: in RFAE it means the same as by value, and it turns the fast path off.
    """
    yield "Two runs, one step at a time", "`compare --report`", "Ratio", "Met"
    plain = 2 * bench.best("run", *bench.workload("fib.rfae"), "--pass", "reference", runs=2).seconds
    report = bench.once("compare", *bench.workload("fib.rfae"), "--report").seconds
    yield ms(plain), ms(report), f"{report / plain:.2f}", met(report <= 3 * plain)


def commands(bench):
    """Large numbers, large sources and thread search

    Whole commands, at the best of 2 runs. A peak of about 20 MB or less is this script's own size, and an upper bound.
    """
    yield "Command", "Time", "Peak", "Target", "Met"
    factorial = bench.write("f.fun", "letrec f = proc(n) if zero?(n) then 1 else n * f(n - 1) in f(70000)")
    race = ["explore", *bench.workload("race.fun"), "--report", "--find"]
    entry = 'let step{0} x = match x with CONST n -> n (* {0} *)\nlet test{0} = LET ("a", CONST {0}, ADD (VAR "a", CONST 1))\n'
    homework = bench.write("big.ml", "".join(entry.format(n) for n in range(9000)))
    for name, arguments, is_right, seconds, megabytes in [
        ("`run`, factorial of 70,000", ["run", factorial], lambda it: len(it) == 308_760, 10, 500),
        ("`run`, a sum of 100,000 terms", ["run", long_sum(bench, 100_000)], lambda it: it == "100000", 5, 500),
        ("`run`, one of 9,000 terms in 1 MB of OCaml", ["run", homework, "--term", "9000"], lambda it: it == "9000", 1, 500),
        ("`explore race.fun --find 100`", [*race, "100"], lambda it: "100" in it, 0.2, 1000),
        ("`explore race.fun --find 500`", [*race, "500"], lambda it: "500" in it, 5, 1000),
    ]:
        done = bench.best(*arguments, runs=2)
        if not is_right(done.output.strip()):
            raise Failed(f"{name} gave a wrong result")
        verdict = met(done.seconds < seconds, done.peak < megabytes * 1e6)
        yield name, ms(done.seconds), mb(done.peak), f"under {seconds} s and {megabytes:,} MB", verdict


def endless(bench):
    """Proving a run endless

    Under 100 ms for the whole command, at the best of 3 runs.
    """
    yield "Program", "Time", "Met"
    for language, program in [
        ("fae", "(x => x(x))(x => x(x))"),
        ("rfae", "def f(n) = 1 + f(n); f(0)"),
        ("rfae", "def f(n) = f((n + 1) % 5); f(0)"),
        ("mfae", "var f = 0; f = n => f(n); f(0)"),
        ("b", "let x := 0 in while true do x := 1 - x"),
        ("fae", "val spin = n => spin(n); spin(0)"),
    ]:
        done = bench.best("compare", "--lang", language, "-e", program, "--report")
        if "Never ends" not in done.output:
            raise Failed(f"`{program}` was not proved endless")
        yield f"`{program}`, under both scopes", ms(done.seconds), met(done.seconds < 0.1)


def rules(bench):
    """Rules files

    Whole commands, at the best of 2 runs. Each search but the last must find a program.
    """
    yield "Command", "Time", "Target", "Met"

    def rewrite(equation):
        return ["counterexample", "--rules", bench.write(f"{len(equation)}.rules", f"language R extends bmfae\nrewrite {equation}")]

    def modes(language, first, second):
        return ["counterexample", "--lang", language, "--lane", first, "--lane", second, "--values"]

    every_rule = bench.write("all.rules", bench.once("rules", "rfae").output)
    fibonacci = ["run", "--rules", every_rule, "-e", "def f(n) = if (n < 2) n else f(n - 1) + f(n - 2); f(25)"]
    nested = ["run", "--rules", "sample:pairs", "-e", "(" * 999 + "(1, 2).left" + ")" * 999]
    for name, arguments, answer, seconds in [
        ("Fibonacci of 25, with every rule of RFAE from a file", fibonacci, "75025", 3),
        ("1,000 nested brackets, where `(e, e)` starts alike", nested, "1", 1),
        ("a counterexample, static against dynamic scope", modes("face", "scope=static", "scope=dynamic"), "A c", 3),
        ("by value against by reference", modes("mfae", "pass=value", "pass=reference"), "A c", 3),
        ("by name against by need", modes("mfae", "pass=name", "pass=need"), "A c", 3),
        ("`e1.set(e2); e1.get ~> e1.set(e2)`", rewrite("e1.set(e2); e1.get ~> e1.set(e2)"), "A c", 3),
        ("`Box(e1).set(e2) ~> e1; e2`: none among 100,000", rewrite("Box(e1).set(e2) ~> e1; e2"), "No c", 3),
    ]:
        done = bench.best(*arguments, runs=2)
        if not done.output.startswith(answer):
            raise Failed(f"{name} gave a wrong result")
        yield name, ms(done.seconds), f"under {seconds} s", met(done.seconds < seconds)


def typed(bench):
    """Typed languages

    Whole commands, at the best of 2 runs.
    """
    yield "Command", "Time", "Target", "Met"

    def doubling(language, first, step):
        lines = [f"val p0 = {first};", *(f"val p{n + 1} = {step.replace('P', f'p{n}')};" for n in range(40)), "p40"]
        return ["types", "--json", bench.write(f"doubling.{language}", "\n".join(lines))]

    forgetful = "language R extends tfae\nG |- e1 : t1   G |- e2 : t2\n--- t-Val\nG |- val x = e1; e2 : t2"
    unsound, limit = ["counterexample", "--unsound"], '{"status":"limit"'
    for name, arguments, answer, seconds in [
        ("`--unsound`, where τ-Val does not extend Γ", [*unsound, "--rules", bench.write("v.rules", forgetful)], "A c", 3),
        ("where function types are covariant", [*unsound, "--rules", "sample:covariant"], "A c", 3),
        ("in STFAE itself: none among 100,000", [*unsound, "--lang", "stfae"], "No c", None),
        ("a type that doubles 40 times, to the size limit: records", doubling("stfae", "0", "{l = P, r = P}"), limit, 1),
        ("by instantiation", doubling("ptfae", "forall[A] (a: A) => a", "forall[A] P[A => A]"), limit, 1),
        ("by inference", doubling("tifae", "x => k => k(x)(x)", "y => P(P(y))"), limit, 1),
    ]:
        done = bench.best(*arguments, runs=2, code=3 if answer == limit else 0)
        if not done.output.startswith(answer):
            raise Failed(f"{name} gave a wrong result")
        yield name, ms(done.seconds), f"under {seconds} s" if seconds else "", met(done.seconds < seconds) if seconds else ""


def proofs(bench):
    """Hoare proofs

    Under 1 s for the whole command, at the best of 2 runs.
    """
    yield "Triple", "Verdict", "Time", "Met"
    power = (
        "{n >= 0} r = 1; b = a; e = n; while e > 0 invariant {e >= 0 and r * b ^ e == a ^ n}"
        " if even?(e) then (b = b * b; e = e / 2) else (r = r * b; e = e - 1) {r == a ^ n}"
    )
    for name, text, verdict in [
        ("a power by squaring", power, "proved"),
        ("one that needs induction", "{n >= 0} skip {2 ^ n > n}", "unknown"),
        ("40 `if`s in a row", "{} " + "if a > b then a = a - b else b = b + 1; " * 40 + "skip {a * a >= 0}", "unknown"),
    ]:
        done = bench.best("prove", "--json", "-e", text, runs=2)
        if f'"verdict":"{verdict}","witness"' not in done.output:
            raise Failed(f"{name} gave a wrong result")
        yield name, verdict, ms(done.seconds), met(done.seconds < 1)


TABLES = [record, peers, memory, start, keys, jump, idle, scaling, search, compare, commands, endless, rules, typed, proofs]
SECTIONS = {it.__name__: it for it in TABLES}


def report(section, bench):
    """Prints a section's table as it is measured, and returns whether all of it could be."""
    heading, target = section.__doc__.split("\n\n")
    print(f"\n## {heading}\n\n{' '.join(target.split())}\n")
    try:
        for index, row in enumerate(section(bench)):
            print(f"| {' | '.join(row)} |" + ("\n" + "|---" * len(row) + "|" if index == 0 else ""), flush=True)
    except (Failed, OSError, subprocess.TimeoutExpired) as failure:
        print(f"\n**Failed:** {failure}", flush=True)
        return False
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    release = HERE.parent / "target/release/stepscope"
    parser.add_argument("--binary", type=Path, default=release, metavar="PATH", help="default: the release build")
    parser.add_argument(
        "--workloads", type=Path, default=HERE / "workloads", metavar="DIR", help="a folder with the same file names"
    )
    parser.add_argument(
        "--only", action="append", choices=SECTIONS, metavar="SECTION", help=f"repeatable: {', '.join(SECTIONS)}"
    )
    options = parser.parse_args()
    if not options.binary.is_file():
        parser.error(f"there is no {options.binary}; run `cargo build --release`, or give --binary")
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    cores, load, began = len(os.sched_getaffinity(0)), os.getloadavg()[0], time.monotonic()
    print(f"{model[1] if model else platform.machine()}, {cores} cores, load {load:.1f}; ", end="")
    print(f"{platform.python_implementation()} {platform.python_version()}; a terminal of {COLUMNS}x{ROWS}.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.binary.resolve(), options.workloads.resolve(), Path(folder))
        whole = [report(SECTIONS[name], bench) for name in options.only or SECTIONS]
    print(f"\nMeasured in {time.monotonic() - began:.0f} s.")
    return 0 if all(whole) else 1


if __name__ == "__main__":
    sys.exit(main())
