"""The fib and loop workloads in CPython, with no tracing: `plain.py fib 31`, `plain.py loop 3000000`.

Prints the result and the seconds that the algorithm took, without the interpreter's start, as JSON.
"""

import json
import sys
import time


def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def loop(bound):
    count = 0
    total = 0
    while count < bound:
        total = total + count
        count = count + 1
    return total


ALGORITHMS = {"fib": fib, "loop": loop}

if __name__ == "__main__":
    algorithm, size = ALGORITHMS[sys.argv[1]], int(sys.argv[2])
    start = time.perf_counter()
    value = algorithm(size)
    print(json.dumps({"value": str(value), "seconds": time.perf_counter() - start}))
