"""Measures time and memory. Ratios are taken within one run, since machines are noisy."""

import argparse
import json
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from browsing import Page, Viewer, open_chromium
from harness import (
    BUILD, OVERTAKE, STAGES, Process, Stack, overtake, overtake_json, resident_megabytes, run,
)

# Painted frames a second, over five seconds.
FRAME_RATE = """
const done = arguments[0], began = performance.now();
let frames = 0;
(function count() {
  performance.now() - began < 5000 ? (frames++, requestAnimationFrame(count)) : done(frames / 5);
})();
"""


def latency(road):
    """Frame to reply, through our stages and through stages that do no work, by turns."""
    with ExitStack() as running:
        real = running.enter_context(Stack(*road))
        idle = running.enter_context(Stack(*road, "--without", ",".join(STAGES)))
        for stage in STAGES:
            running.enter_context(Process(BUILD / "tests/idle_stage", stage, "--port", idle.port))
        idle.listen("status").next("status", lambda status: status["ready"])
        replies = {"real": [], "idle": []}
        for seed in range(1, 3):
            for name, stack in ("real", real), ("idle", idle):
                card = overtake_json("sim", "--url", stack.url, "--seed", seed, *road, code=None)
                replies[name].append(card["reply_ms"])
        assert idle.status()["fallbacks"] == 0
    median = {name: statistics.median(r["median"] for r in rows) for name, rows in replies.items()}
    print(
        f"reply: median {median['real']:.2f} ms, idle {median['idle']:.2f} ms, ratio "
        f"{median['real'] / median['idle']:.2f}; worst p99 "
        f"{max(reply['p99'] for reply in replies['real']):.2f} ms"
    )


def client(road):
    """Frame to reply for our client, and for one that writes as Udacity's does."""
    with Stack(*road) as stack:
        for flags in (), ("--real-client",):
            card = overtake_json("sim", "--url", stack.url, "--laps", 0.2, *flags, *road, code=None)
            name, reply = flags[0] if flags else "ours", card["reply_ms"]
            print(f"{name}: median {reply['median']:.2f} ms, p99 {reply['p99']:.2f}")


def compute(road):
    """The three stages' time for a frame, with 12 cars and with 120."""
    medians = {}
    for cars in 12, 120:
        flags = ("--cars", cars, "--seeds", 2, "--laps", 0.5, "--jobs", 1)
        cycle = overtake_json("bench", *flags, *road, code=None)["totals"][0]["cycle_ms"]
        medians[cars] = cycle["median"]
        print(f"{cars} cars: median {cycle['median'] * 1000:.0f} us, p99 {cycle['p99'] * 1000:.0f}")
    print(f"ratio {medians[120] / medians[12]:.1f}")


def memory(road):
    """Each process's resident memory, over one drive of 100 laps."""
    with Stack(*road) as stack:
        pids = {**stack.children(), "up": stack.popen.pid}
        with Process(
            OVERTAKE, "sim", "--url", stack.url, "--laps", 100, "--lag", "20-24", "--json", *road
        ) as sim:
            stack.listen("cycle").next("cycle", lambda cycle: cycle["frame"] > 5000)
            first = {name: resident_megabytes(pid) for name, pid in pids.items()}
            sim.wait(None)
            card = json.loads(sim.output())
        for name, pid in pids.items():
            print(
                f"{name}: {first[name]:.1f} MB after a lap, {resident_megabytes(pid):.1f} at last"
            )
        print(f"{card['distance'] / 1609.344:.0f} miles, incidents: {card['incidents']}")


def timed(*words):
    """Seconds, and the most megabytes resident."""
    began = time.monotonic()
    done = run("/usr/bin/time", "--format=%M", OVERTAKE, *words)
    return time.monotonic() - began, int(done.stderr.split()[-1]) / 1024


def recording(road):
    """Size, checking speed, seeking and memory, for a lap and for an hour."""
    with tempfile.TemporaryDirectory() as folder:
        for laps, lag in (1, "2-4"), (11.5, "5-13"):
            path = Path(folder, f"{laps}.mcap")
            overtake("drive", "--laps", laps, "--lag", lag, "--record", path, *road, code=None)
            facts = overtake_json("inspect", path)
            took, megabytes = timed("replay", path, "--check")
            starts = [facts["duration"] * tenth / 10 for tenth in range(10)]
            seeks = [
                timed("inspect", path, "--csv", "--from", at, "--to", at + 0.1) for at in starts
            ]
            print(
                f"{facts['duration']:.0f} s: {facts['megabytes']:.1f} MB, {facts['lost_messages']} "
                f"lost; --check {facts['duration'] / took:.0f} times real time in {megabytes:.1f} "
                f"MB; opening and seeking {max(seeks)[0]:.3f} s at worst"
            )


def jump(page, seconds):
    """How long the page takes to show that moment."""
    began = time.monotonic()
    page.run(f"location.hash = 't={seconds}.5'")
    page.shows("clock", f"{seconds // 60}:{seconds % 60:02}.")
    return time.monotonic() - began


def viewer(road):
    """Playing an hour's recording in headless Chromium, and jumping about in it."""
    from selenium import webdriver

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hour.mcap")
        overtake("drive", "--laps", 11.5, "--lag", "5-13", "--record", path, *road, code=None)
        with Viewer(path) as server, open_chromium(webdriver) as driver:
            driver.set_window_size(1280, 800)
            driver.get(server.url)
            page = Page(driver)
            page.shows("state", "Recording")
            jumps = [jump(page, 330 * tenth + 15) for tenth in (9, 1, 7, 3, 5, 0, 8, 2, 6, 4)]
            page.press(" ")
            page.shows("play", "Pause")
            print(
                f"{driver.execute_async_script(FRAME_RATE):.0f} frames a second; a jump takes "
                f"{max(jumps):.2f} s at worst; the server holds "
                f"{resident_megabytes(server.popen.pid):.1f} MB"
            )


def main():
    every = latency, client, compute, memory, recording, viewer
    measures = {each.__name__: each for each in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", nargs="+", choices=measures)
    parser.add_argument("--map")
    arguments = parser.parse_args()
    for name in arguments.measure:
        measures[name](("--map", arguments.map) if arguments.map else ())


if __name__ == "__main__":
    main()
