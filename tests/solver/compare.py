#!/usr/bin/env python3
"""Gives the conditions of generated triples to z3, and fails if it contradicts a verdict of `stepscope prove`.

Usage: compare.py BINARY [TRIPLES]. It needs z3 on the PATH, and is no part of `cargo test`.
"""

import collections
import json
import random
import subprocess
import sys

# In a template, each of these signs stands for one of its choices. The first three of each end the expansion.
GRAMMAR = {
    "@": ["x", "y", "z"],
    "~": ["0", "1", "2", "3", "5"],
    "#": ["@", "@", "~", "(# + #)", "(# - #)", "(~ * #)", "(@ * @)", "(# / ~)", "(@ / @)", "(# % ~)", "@!", "(2 ^ @)", "gcd(@, #)"],
    "?": ["# < #", "# == #", "@ >= ~", "# != #", "(? or ?)", "(? => ?)", "not (?)", "((exists k) @ == ~ * k)",
          "((forall k) 0 <= k and k < @ => k < #)"],
    "$": ["@", "@", "~", "($ + $)", "($ - $)", "(~ * $)", "($ / ~)", "(@ / @)"],
    "&": ["@ = $", "@ = $", "skip", "(& ; &)", "if $ < $ then & else &", "while @ < $ invariant {?} &", "(& ; {?} &)"],
}
TRIPLES = [
    "{? and ? and ?} & {? or ?}",
    "{@ >= ~ and @ < @} & {@ >= 0 or @ < $}",
    "{n >= ~} i = 0; t = 0; while i < n invariant {i <= n and t == i * (i + ~) / 2} (i = i + 1; t = t + i) {2 * t >= n}",
    "{n >= 0} i = ~; t = 1; while i < n invariant {i >= 0 and t == i!} (i = i + 1; t = t * i) {t >= ~}",
    "{n >= 0} e = n; t = 1; while e > ~ invariant {e >= 0 and t * x ^ e == x ^ n} (t = t * x; e = e - 1) {t == x ^ n}",
    "{x >= 0 and y > ~} q = 0; r = x; while r >= y invariant {x == q * y + r and r >= 0 and y > ~} (r = r - y; q = q + 1) {q == x / y}",
]


def expand(template, depth, rng):
    def piece(sign):
        if sign not in GRAMMAR:
            return sign
        choices = GRAMMAR[sign] if depth > 0 or sign in "@~" else GRAMMAR[sign][:3]
        return expand(rng.choice(choices), depth - 1, rng)

    return "".join(map(piece, template))


def main(binary, triples="400"):
    tally, contradictions = collections.Counter(), 0
    for seed in range(int(triples)):
        rng = random.Random(seed)
        text = expand(TRIPLES[seed % 2 if seed % 4 else rng.randrange(len(TRIPLES))], 2, rng)
        prove = [binary, "prove", "-e", text]
        conditions = json.loads(subprocess.run([*prove, "--json"], capture_output=True, check=True).stdout)["conditions"]
        queries = subprocess.run([*prove, "--format", "smtlib"], capture_output=True, check=True, text=True).stdout
        solved = subprocess.run(["z3", "-in", "-t:300", "-T:5"], input=queries, capture_output=True, text=True)
        answers = solved.stdout.splitlines()
        if any("error" in answer for answer in answers):
            sys.exit(f"z3 refuses the conditions of {text}: {answers}")
        for condition, answer in zip(conditions, answers + ["timeout"] * len(conditions)):
            pair = (condition["verdict"], answer if answer in ("sat", "unsat") else "no answer")
            tally[pair] += 1
            if pair in [("proved", "sat"), ("refuted", "unsat")]:
                contradictions += 1
                print(f"{pair}: {condition['formula']}")
    for (verdict, answer), count in sorted(tally.items()):
        print(f"{count:5} {verdict}, and z3 says {answer}")
    return 1 if contradictions else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
