"""The workloads in CPython, with no tracing: `plain.py fib`, or `plain.py fib 21` for another size.

Each is the same algorithm as the file of its name, inside a function, with loops for tail calls. Prints the result and
the seconds that the algorithm took, without the interpreter's start, as JSON.
"""

import json
import sys
import time


def fib(n=31):
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def loop(bound=3_000_000):
    count = 0
    total = 0
    while count < bound:
        total = total + count
        count = count + 1
    return total


def jensen(bound=1_000_000):
    """A variable by reference is a list of one item, and an argument by name is a function."""

    def series(index, bound, term):
        total = 0
        while index[0] < bound:
            total = total + term()
            index[0] = index[0] + 1
        return total

    i = [0]
    return series(i, bound, lambda: i[0] * i[0])


def records(length=200_000):
    head = None
    count = 0
    total = 0
    while count < length:
        head = {"item": count, "next": head}
        count = count + 1
    while head is not None:
        total = total + head["item"]
        head = head["next"]
    return total


class Leaf:
    def total(self):
        return 0

    def insert(self, key):
        return Node(key)


class Node(Leaf):
    def __init__(self, key):
        self.key = key
        self.left = Leaf()
        self.right = Leaf()

    def total(self):
        return self.key + self.left.total() + self.right.total()

    def insert(self, key):
        if key < self.key:
            self.left = self.left.insert(key)
        else:
            self.right = self.right.insert(key)
        return self


def tree(keys=40_000):
    root = Leaf()
    seed = 1
    for _ in range(keys):
        root = root.insert(seed)
        seed = (seed * 75 + 74) % 65537
    return root.total()


def sort(length=40_000):
    """A list is None, or a pair of its head and its tail."""

    def onto(xs, rest):
        while xs is not None:
            rest = (xs[0], rest)
            xs = xs[1]
        return rest

    def merge(xs, ys):
        merged = None
        while xs is not None and ys is not None:
            if xs[0] <= ys[0]:
                merged = (xs[0], merged)
                xs = xs[1]
            else:
                merged = (ys[0], merged)
                ys = ys[1]
        return onto(merged, ys if xs is None else xs)

    def ordered(xs):
        if xs is None or xs[1] is None:
            return xs
        a = b = None
        while xs is not None:
            a, b = b, (xs[0], a)
            xs = xs[1]
        return merge(ordered(a), ordered(b))

    numbers = None
    seed = 1
    for _ in range(length):
        numbers = (seed, numbers)
        seed = (seed * 75 + 74) % 65537
    numbers = ordered(numbers)
    rank = 1
    total = 0
    while numbers is not None:
        total = total + rank * numbers[0]
        rank = rank + 1
        numbers = numbers[1]
    return total


def collatz(bound=20_000):
    def length(n):
        steps = 0
        while n != 1:
            if n % 2 == 0:
                n = n // 2
            else:
                n = 3 * n + 1
            steps += 1
        return steps

    total = 0
    for start in range(1, bound):
        total += length(start)
    return total


def swap(calls=1_000_001):
    """A variable by reference is a list of one item."""

    def exchange(x, y):
        kept = x[0]
        x[0] = y[0]
        y[0] = kept

    a = [1]
    b = [2]
    count = 0
    while count < calls:
        exchange(a, b)
        count = count + 1
    return a[0]


ALGORITHMS = {it.__name__: it for it in [fib, loop, jensen, records, tree, sort, collatz, swap]}

if __name__ == "__main__":
    algorithm, sizes = ALGORITHMS[sys.argv[1]], map(int, sys.argv[2:])
    start = time.perf_counter()
    value = algorithm(*sizes)
    print(json.dumps({"value": str(value), "seconds": time.perf_counter() - start}))
