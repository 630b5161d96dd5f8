"""What Python adds: to a bench with a stage of the user's, and to a step of the planner."""

import os
import statistics
import sys
import tempfile
import time

from harness import ROOT, overtake
from telemetries import telemetries

from overtake import Planner, _native

SEEDS = 20


def bench_seconds(*flags):
    start = time.monotonic()
    overtake("bench", "--seeds", SEEDS, *flags, code=None, timeout=3600)
    return time.monotonic() - start


def stage():
    ours = bench_seconds()
    both = bench_seconds("--stage", f"behaviour={sys.executable} {ROOT}/examples/behaviour.py")
    print(f"{SEEDS} seeds with examples/behaviour.py beside ours: {both:.0f} s, which is "
          f"{both / ours:.1f} times ours alone, on {os.cpu_count()} cores")


def step():
    with tempfile.TemporaryDirectory() as folder:
        overtake("drive", "--record", f"{folder}/a.mcap", "--laps", 0.5)
        frames = [frame for frame, _ in telemetries(f"{folder}/a.mcap")]
    native, inside, whole = _native.library.overtake_py_step, [], []

    def timed(*arguments):
        start = time.perf_counter()
        found = native(*arguments)
        inside.append(time.perf_counter() - start)
        return found

    _native.library.overtake_py_step = timed
    planner = Planner()
    for frame in frames:
        start = time.perf_counter()
        planner.step(frame)
        whole.append(time.perf_counter() - start)
    added = statistics.median(total - part for total, part in zip(whole, inside))
    print(f"a step: {1e6 * statistics.median(inside):.0f} µs in C, and {1e6 * added:.0f} in Python")


if __name__ == "__main__":
    step()
    stage()
