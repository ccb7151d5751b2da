#!/usr/bin/env python3
"""Measures whole commands and the real debugger against their targets, and prints the table of docs/performance.md.

    cargo build --release && python3 benches/measure.py

It needs Linux, for /proc, and nothing outside Python's standard library. Use a machine that is otherwise idle.
"""

import argparse
import json
import math
import os
import platform
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.dont_write_bytecode = True
from harness import COLUMNS, PATIENCE, ROWS, Bench, Debugger, Failed  # noqa: E402

HERE = Path(__file__).resolve().parent
# Those that have a peer in peers/plain.py, and those that the debugger is timed on.
RACED = ["loop.b", "fib.rfae", "jensen.fun", "records.b", "tree.fun", "sort.fun", "collatz.bc", "swap.b"]
WORKLOADS = ["fib.rfae", "loop.b", "deep.rfae", "records.b", "dynamic.face"]
ROUNDS = 7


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


def p99(samples):
    return sorted(samples)[math.ceil(len(samples) * 0.99) - 1]


def long_sum(bench, terms):
    return bench.write(f"sum{terms}.ae", " + ".join(["1"] * terms))


def span(times):
    return f"{ms(min(times))} to {ms(max(times))}"


def in_turn(*timers, rounds=ROUNDS):
    """The best seconds of each. They take turns, so that a slow spell of the machine falls on all alike."""
    return [min(times) for times in zip(*([timer() for timer in timers] for _ in range(rounds)))]


def cpython(name):
    return peer(sys.executable, HERE / "peers/plain.py", Path(name).stem)


def fib_run(bench):
    return bench.once("run", *bench.workload("fib.rfae")).seconds


def answered(bench, name, arguments, answer, code=0):
    """The seconds of a command whose output must start with an answer."""
    done = bench.best(*arguments, runs=2, code=code)
    if not done.output.startswith(answer):
        raise Failed(f"{name} gave a wrong result")
    return done.seconds


# A section yields rows: what is measured, its figure, its target, and whether that is met.


def run(bench):
    ratios = []
    for name in RACED:
        result = json.loads(bench.once("run", *bench.workload(name), "--json").output)
        if cpython(name)["value"] not in [result["value"], *result["output"]]:
            raise Failed(f"{name} and CPython give different results")
        ours, theirs = in_turn(lambda: bench.once("run", *bench.workload(name)).seconds, lambda: cpython(name)["seconds"])
        ratios.append(ours / theirs)
        figure = f"{ms(ours)} against {ms(theirs)}: {ours / theirs:.2f}"
        yield f"`run` {name}, {result['steps'] / 1e6:.0f} million steps, against CPython", figure, "3", ours <= 3 * theirs
    mean = statistics.geometric_mean(ratios)
    yield "Their geometric mean", f"{mean:.2f}", "1.5", mean <= 1.5


def record(bench):
    for name in WORKLOADS[:2]:
        trace = ["record", *bench.workload(name), "-o", str(bench.folder / "run.trace")]
        written, kept, theirs = in_turn(
            lambda: bench.once(*trace).seconds,
            lambda: to_end(bench, bench.workload(name), runs=1)[0],
            lambda: cpython(name)["seconds"],
        )
        figure = f"{written / theirs:.2f}; {ms(kept)}: {kept / theirs:.2f}"
        yield f"{name} against CPython: `record`; the debugger, to the last step", figure, "3", max(written, kept) <= 3 * theirs


def memory(bench):
    for name in WORKLOADS + ["sort.fun"]:
        _, peak, steps = to_end(bench, bench.workload(name), runs=1)
        target = ("2 bytes a step", peak <= 2 * steps) if name in WORKLOADS[:2] else ("", None)
        yield f"The debugger's peak on {name}", f"{mb(peak)}, {peak / steps:.2f} bytes a step", *target


def peers(bench):
    sizes = [("fib", 21), ("loop", 50_000)]
    runs = [peer(sys.executable, "-B", HERE / "peers/recorder.py", *size) for size in sizes]
    figure = "; ".join(f"{it['steps'] / it['seconds']:,.0f} lines a second, {it['bytes'] / it['steps']:,.0f} bytes each" for it in runs)
    yield "A line recorder in CPython: fib(21); loop(50000)", figure, "", None
    probe = ["racket", "-l", "racket/base", "-l", "redex/reduction-semantics"]
    if shutil.which("racket") and subprocess.run(probe, capture_output=True).returncode == 0:
        runs = [peer("racket", HERE / "peers/cesk.rkt", *size) for size in [("fib", 16), ("loop", 2000)]]
        figure = "; ".join(f"{it['steps'] / it['seconds']:,.0f}" for it in runs) + " steps a second"
        yield "A CESK machine in PLT Redex, with no history: fib(16); loop(2000)", figure, "", None


def start(bench):
    def opening(name):
        with Debugger(bench, *bench.workload(name)) as debugger:
            return debugger.opened()

    medians = [statistics.median(opening(name) for _ in range(9)) for name in WORKLOADS + ["race.fun"]]
    yield "Start to first screen, median of 9", span(medians), "50 ms", max(medians) < 0.05


def keys(bench):
    def walk(debugger, there, back):
        times = []
        for key in there * 100 + back * 100:
            times.append(debugger.step(key))
            debugger.pause(0.003)
        if not (debugger.shows("5 Heap") and debugger.shows("6 Derivation")):
            raise Failed(f"the heap and the derivation do not fit in {COLUMNS}x{ROWS}")
        return times

    tails = []
    for name in WORKLOADS:
        with Debugger(bench, *bench.workload(name)) as debugger:
            debugger.opened()
            debugger.press("91", lambda: True)
            first = walk(debugger, "s", "S")
            debugger.press("G", debugger.is_at_end)
            steps, last = debugger.position(), walk(debugger, "S", "s")
            debugger.jump(steps // 2)
            tails += [p99(times) for times in [first, walk(debugger, "S", "s"), last]]
    yield "Key to drawn frame, 99th percentile", span(tails), "16 ms", max(tails) < 0.016


def jump(bench):
    worst = []
    for name in WORKLOADS:
        with Debugger(bench, *bench.workload(name), "--at", "end") as debugger:
            debugger.until(debugger.is_at_end)
            worst.append(max(debugger.jump(step) for step in random.Random(1).sample(range(debugger.position()), 50)))
    yield "Jump to a recorded step, worst of 50", span(worst), "30 ms", max(worst) < 0.03


def idle(bench):
    used = 0
    for name in ["fib.rfae", "records.b"]:
        with Debugger(bench, *bench.workload(name), "--at", "end") as debugger:
            debugger.until(debugger.is_at_end)
            debugger.jump(debugger.position() // 2)
            debugger.pause(1.5)
            before = debugger.cpu()
            debugger.pause(2)
            used += debugger.cpu() - before
    yield "An idle debugger's CPU time in 2 s", ms(used), "none", used == 0


def scaling(bench):
    pairs = [([long_sum(bench, 10_000)], [long_sum(bench, 100_000)])]
    for name, size in [("loop.b", 3_000_000), ("deep.rfae", 1_000_000), ("dynamic.face", 1_000_000), ("records.b", 200_000)]:
        text, found = re.subn(rf"\b{size}\b", str(size // 10), (bench.workloads / name).read_text())
        if not found:
            raise Failed(f"{name} does not have the size {size}")
        bench.write(name, text)
        pairs.append((bench.workload(name, bench.folder), bench.workload(name)))
    runs = [(to_end(bench, small), to_end(bench, large)) for small, large in pairs]
    slower, larger = (max(large[figure] / small[figure] for small, large in runs) for figure in (0, 1))
    figure = f"{slower:.1f} times the time, {larger:.1f} times the memory"
    yield "Ten times the steps, depth, heap or source, at worst", figure, "12 times", max(slower, larger) <= 12


def search(bench):
    function, parameter = re.search(r"def (\w+)\((\w+)\)", (bench.workloads / "fib.rfae").read_text()).groups()

    def both_ways(debugger):
        debugger.until(debugger.is_at_end)
        backward = lambda: debugger.press("C", lambda: debugger.position() == 0)  # noqa: E731
        return in_turn(backward, lambda: debugger.press("c", debugger.is_at_end), lambda: fib_run(bench), rounds=3)

    never = f"{function} if {parameter} < 0"
    with Debugger(bench, *bench.workload("fib.rfae"), "--break", never, "--at", "end") as debugger:
        backward, forward, one = both_ways(debugger)
        figure = f"{ms(forward)}, {forward / one:.1f} runs; {backward / one:.1f} runs"
        yield "A search of fib.rfae for a condition that is never true; backward", figure, "6 runs", max(forward, backward) <= 6 * one
        times = []
        for edge, is_at_edge, key in [("g", lambda: debugger.position() == 0, "c"), ("G", debugger.is_at_end, "C")] * 5:
            debugger.press(edge, is_at_edge)
            debugger.press(key, lambda: debugger.shows("Searching"))
            debugger.pause(0.007 * len(times))
            times.append(debugger.press("\x1b", lambda: not debugger.shows("Searching")))
        yield "Esc stops that search, worst of 10", ms(max(times)), "100 ms", max(times) < 0.1
    unused = bench.write("unused.rfae", "val unused = n =>\nn * n;\n" + (bench.workloads / "fib.rfae").read_text())
    with Debugger(bench, unused, "--break", "2", "--break", "Mul", "--at", "end") as debugger:
        backward, forward, one = both_ways(debugger)
        slowest = max(backward, forward)
        yield "A search of it for a line and a rule that it never gets to", ms(slowest), "no replay", slowest < one / 4


def compare(bench):
    report, one = in_turn(
        lambda: bench.once("compare", *bench.workload("fib.rfae"), "--report").seconds, lambda: fib_run(bench), rounds=5
    )
    yield "`compare --report` of fib.rfae under two scopes", f"{ms(report)}, {report / one:.1f} runs", "6 runs", report <= 6 * one


def explore(bench):
    def beside(depth):
        text = f"letrec flag = 0, sum = proc(n) if zero?(n) then flag else n + sum(n - 1) in {{ spawn set flag = 1 ; sum({depth}) }}"
        return answered(bench, "a deep recursion", ["explore", "--report", "--lang", "fun", "-e", text], "2 outcomes")

    small, large = in_turn(lambda: beside(2_000), lambda: beside(20_000), rounds=3)
    figure = f"{ms(small)} → {ms(large)}, {large / small:.1f} times"
    yield "`explore` of a recursion beside a thread, 2,000 → 20,000 deep", figure, "12 times", large <= 12 * small
    for value, seconds in [("100", 0.2), ("500", 5)]:
        done = bench.best("explore", *bench.workload("race.fun"), "--report", "--find", value, runs=2)
        if value not in done.output:
            raise Failed(f"`explore` did not find {value}")
        yield f"`explore race.fun --find {value}`", ms(done.seconds), f"{seconds} s", done.seconds < seconds and done.peak < 1e9


def commands(bench):
    factorial = bench.write("f.fun", "letrec f = proc(n) if zero?(n) then 1 else n * f(n - 1) in f(70000)")
    entry = 'let step{0} x = match x with CONST n -> n (* {0} *)\nlet test{0} = LET ("a", CONST {0}, ADD (VAR "a", CONST 1))\n'
    homework = bench.write("big.ml", "".join(entry.format(n) for n in range(9000)))
    for name, arguments, is_right, seconds in [
        ("the factorial of 70,000", [factorial], lambda it: len(it) == 308_760, 10),
        ("a sum of 100,000 terms", [long_sum(bench, 100_000)], lambda it: it == "100000", 5),
        ("one of 9,000 terms in 1 MB of OCaml", [homework, "--term", "9000"], lambda it: it == "9000", 1),
    ]:
        done = bench.best("run", *arguments, runs=2)
        if not is_right(done.output.strip()):
            raise Failed(f"{name} gave a wrong result")
        figure = f"{ms(done.seconds)}, {mb(done.peak)}"
        yield f"`run` {name}", figure, f"{seconds} s, 500 MB", done.seconds < seconds and done.peak < 500e6


def endless(bench):
    times = []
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
        times.append(done.seconds)
    yield "Proving six programs endless, under both scopes", span(times), "100 ms", max(times) < 0.1


def rules(bench):
    def rewrite(equation):
        return ["counterexample", "--rules", bench.write(f"{len(equation)}.rules", f"language R extends bmfae\nrewrite {equation}")]

    def modes(language, first, second):
        return ["counterexample", "--lang", language, "--lane", first, "--lane", second, "--values"]

    every_rule = bench.write("all.rules", bench.once("rules", "rfae").output)
    fibonacci = ["run", "--rules", every_rule, "-e", "def f(n) = if (n < 2) n else f(n - 1) + f(n - 2); f(25)"]
    nested = ["run", "--rules", "sample:pairs", "-e", "(" * 999 + "(1, 2).left" + ")" * 999]
    searches = [
        modes("face", "scope=static", "scope=dynamic"),
        modes("mfae", "pass=value", "pass=reference"),
        modes("mfae", "pass=name", "pass=need"),
        rewrite("e1.set(e2); e1.get ~> e1.set(e2)"),
    ]
    times = [answered(bench, "a search", arguments, "A c") for arguments in searches]
    yield "Finding a counterexample, in four questions", span(times), "3 s", max(times) < 3
    for name, arguments, answer, seconds in [
        ("Finding none among 100,000 programs", rewrite("Box(e1).set(e2) ~> e1; e2"), "No c", 3),
        ("Fibonacci of 25, with every rule of RFAE from a file", fibonacci, "75025", 3),
        ("1,000 nested brackets, where a file's `(e, e)` starts alike", nested, "1", 1),
    ]:
        taken = answered(bench, name, arguments, answer)
        yield name, ms(taken), f"{seconds} s", taken < seconds


def typed(bench):
    def doubling(language, first, step):
        lines = [f"val p0 = {first};", *(f"val p{n + 1} = {step.replace('P', f'p{n}')};" for n in range(40)), "p40"]
        return ["types", "--json", bench.write(f"doubling.{language}", "\n".join(lines))]

    forgetful = "language R extends tfae\nG |- e1 : t1   G |- e2 : t2\n--- t-Val\nG |- val x = e1; e2 : t2"
    unsound = ["counterexample", "--unsound"]
    files = [bench.write("v.rules", forgetful), "sample:covariant"]
    times = [answered(bench, file, [*unsound, "--rules", file], "A c") for file in files]
    yield "`--unsound`, on two unsound rules", span(times), "3 s", max(times) < 3
    yield "`--unsound` on STFAE: none among 100,000", ms(answered(bench, "STFAE", [*unsound, "--lang", "stfae"], "No c")), "", None
    programs = [
        doubling("stfae", "0", "{l = P, r = P}"),
        doubling("ptfae", "forall[A] (a: A) => a", "forall[A] P[A => A]"),
        doubling("tifae", "x => k => k(x)(x)", "y => P(P(y))"),
    ]
    times = [answered(bench, "a large type", arguments, '{"status":"limit"', code=3) for arguments in programs]
    yield "A type that doubles 40 times, to the size limit, in three ways", span(times), "1 s", max(times) < 1


def definitions(bench):
    def steps(count):
        return ["run", "--lang", "l1", "-e", f"⟨while !i >= 1 do (t := !t + !i; i := !i + -1), {{i ↦ {count}, t ↦ 0}}⟩"]

    def depth(count):
        return ["run", "--lang", "while-big", "-e", f"while x <= {count} do x := x + 1"]

    def words(count):
        return ["run", bench.write(f"long{count}.l1", "skip; " * (count // 2) + "0")]

    def own(name, lines, program):
        return ["run", "--json", "--rules", bench.write(name, "\n".join(["language Own", *lines])), "-e", program]

    taken = answered(bench, "a loop of L1", steps(50_000), "⟨skip, {i ↦ 0, t ↦ 1250025000}⟩")
    yield "650,000 small steps of a loop in L1", ms(taken), "2 s", taken < 2
    taken = answered(bench, "a long program", words(10_000), "⟨0")
    yield "Reading and running 10,000 words of L1", ms(taken), "1 s", taken < 1
    ratios = [bench.best(*make(100_000)).seconds / bench.best(*make(10_000)).seconds for make in [steps, depth, words]]
    figure = ", ".join(f"{it:.1f}" for it in ratios) + " times"
    yield "Ten times a definition's steps, depth and program", figure, "12 times", max(ratios) <= 12
    lax = bench.write("lax.rules", "language Lax extends STLC\nT-App: Γ ⊢ t₁ t₂ : T′   if Γ ⊢ t₁ : T → T′   and Γ ⊢ t₂ : T₂")
    taken = answered(bench, "an unsound definition", ["counterexample", "--unsound", "--rules", lax], "A c")
    yield "`--unsound` on a definition that does not check an argument", ms(taken), "3 s", taken < 3
    taken = answered(bench, "L3", ["counterexample", "--unsound", "--lang", "l3"], "No c")
    yield "`--unsound` on L3: none among 100,000", ms(taken), "", None
    runaways = [
        (own("a.rules", ["e ::= a | e e", "step e → e′", "final e"], "a " * 10_000), 2),
        (own("b.rules", ["n : integer", "judgment n ⇓ n′   finds n′", "up: n ⇓ n′   if n + 1 ⇓ n′"], "0 ⇓ ?"), 3),
        (own("c.rules", ["e ::= a | [e, e]", "step e → e′", "twice: e → [e, e]"], "a"), 3),
    ]
    ended = [bench.once(*arguments, code=code) for arguments, code in runaways]
    figure = "; ".join(f"{ms(it.seconds)}, {mb(it.peak)}" for it in ended)
    is_met = all(it.seconds < 10 and it.peak < 2 << 30 for it in ended)
    yield "An ambiguous grammar, an endless search and an exploding term, to their limits", figure, "10 s, 2 GiB", is_met


def work(bench):
    def outline(depth, indent):
        """The lines of a typing of sums that are nested so deep, and its term."""
        if depth == 0:
            return [f"{indent}∅ ⊢ 1 : int"], "1"
        lines, term = outline(depth - 1, indent + "  ")
        whole = f"({term} + {term})"
        return [f"{indent}∅ ⊢ {whole} : int", *lines, *lines], whole

    trees = [line for _ in range(80) for line in outline(6, "")[0]]
    taken = answered(bench, "a long derivation", ["check", "--lang", "l1", bench.write("long.work", "\n".join(trees))], "right")
    yield f"`check` of {len(trees):,} inferences", ms(taken), "1 s", taken < 1
    files = [bench.write(f"student{number}.work", "\n".join(outline(4, "")[0])) for number in range(200)]
    taken = bench.best("check", "--lang", "l1", *files).seconds
    yield "`check` of 200 files, of 31 inferences each", ms(taken), "2 s", taken < 2

    def sums(depth, first, indent):
        """The same for a run of FACE in which no two sums are alike, and its value."""
        if depth == 0:
            return [f"{indent}σ0 ⊢ {first} ⇒ {first}"], str(first), first
        left, right = sums(depth - 1, first, indent + "  "), sums(depth - 1, first + 2 ** (depth - 1), indent + "  ")
        whole, value = f"({left[1]} + {right[1]})", left[2] + right[2]
        return [f"{indent}σ0 ⊢ {whole} ⇒ {value}", *left[0], *right[0]], whole, value

    legend = "\nwhere σ0 = [f ↦ ⟨λx.x, ∅⟩]"
    trees = [line for number in range(80) for line in sums(6, 64 * number, "")[0]]
    taken = answered(bench, "a long run", ["check", bench.write("run.work", "\n".join(trees) + legend)], "right")
    yield f"`check` of {len(trees):,} inferences in FACE, which is guessed", ms(taken), "1 s", taken < 1
    works = ["\n".join(sums(4, number, "")[0]).replace(f"⇒ {number}\n", "⇒ 999\n") + legend for number in range(200)]
    taken = bench.best("check", *[bench.write(f"student{n}.work", it) for n, it in enumerate(works)], code=1).seconds
    yield "`check` of 200 such files, of 31 inferences each and all wrong", ms(taken), "2 s", taken < 2


def proofs(bench):
    times = []
    power = (
        "{n >= 0} r = 1; b = a; e = n; while e > 0 invariant {e >= 0 and r * b ^ e == a ^ n}"
        " if even?(e) then (b = b * b; e = e / 2) else (r = r * b; e = e - 1) {r == a ^ n}"
    )
    for name, text, verdict in [
        ("a power by squaring", power, "proved"),
        ("one that needs induction", "{n >= 0} skip {2 ^ n > n}", "unknown"),
        ("40 `if`s in a row", "{} " + "if a > b then a = a - b else b = b + 1; " * 40 + "skip {a * a >= 0}", "unknown"),
    ]:
        done = bench.best("prove", "--json", "-e", text, runs=2, code=0 if verdict == "proved" else 3)
        if f'"verdict":"{verdict}","witness"' not in done.output:
            raise Failed(f"{name} gave a wrong result")
        times.append(done.seconds)
    yield "`prove`, on three hard triples", span(times), "1 s", max(times) < 1


ALL = [run, record, search, compare, explore, memory, start, keys, jump, idle, scaling]
ALL += [commands, endless, rules, definitions, typed, work, proofs, peers]
SECTIONS = {it.__name__: it for it in ALL}


def report(section, bench):
    """Prints a section's rows as they are measured, and returns whether all could be."""
    try:
        for measure, figure, target, is_met in section(bench):
            print(f"| {measure} | {figure} | {target}{' **(missed)**' if is_met is False else ''} |", flush=True)
    except (Failed, OSError, subprocess.TimeoutExpired) as failure:
        print(f"| **{section.__name__} failed** | {failure} | |", flush=True)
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
    print("\n| Measure | Figure | At most |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.binary.resolve(), options.workloads.resolve(), Path(folder))
        whole = [report(SECTIONS[name], bench) for name in options.only or SECTIONS]
    print(f"\nMeasured in {time.monotonic() - began:.0f} s.")
    return 0 if all(whole) else 1


if __name__ == "__main__":
    sys.exit(main())
