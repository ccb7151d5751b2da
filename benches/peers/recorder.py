"""Time travel by snapshots: at each line, keep the locals of every frame. `recorder.py fib 22`.

Prints the steps (lines), the seconds and the bytes kept, as JSON.
"""

import json
import sys
import time
import tracemalloc

from plain import ALGORITHMS


def record(algorithm, size):
    history, outside = [], sys._getframe()

    def trace(frame, event, _):
        if event == "line":
            stack = []
            while frame is not outside:
                stack.append((frame.f_lineno, dict(frame.f_locals)))
                frame = frame.f_back
            history.append(stack)
        return trace

    sys.settrace(trace)
    algorithm(size)
    sys.settrace(None)
    return history


if __name__ == "__main__":
    algorithm, size = ALGORITHMS[sys.argv[1]], int(sys.argv[2])
    start = time.perf_counter()
    history = record(algorithm, size)
    seconds = time.perf_counter() - start
    # Counting allocations slows them, so it gets a run of its own.
    tracemalloc.start()
    history = record(algorithm, size)
    print(json.dumps({"steps": len(history), "seconds": seconds, "bytes": tracemalloc.get_traced_memory()[0]}))
