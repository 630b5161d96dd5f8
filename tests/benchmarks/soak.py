"""Kills, freezes and swaps parts of a stack at random, under a judged drive in real time."""

import argparse
import os
import random
import signal
import statistics
import sys
import time
from collections import defaultdict
from functools import partial

from conftest import Needs
from containers import Compose, build_image, docker
from harness import PRESETS, ROOT, STAGES, Drive, Stack, wait_for


def strike(stack, cycles, target, number):
    """Returns the seconds until every stage answers again."""
    old = wait_for(lambda: stack.children().get(target))
    began = time.monotonic()
    stack.signal(target, number)
    wait_for(lambda: stack.children().get(target, old) != old)
    cycles.planning()
    return time.monotonic() - began


def swap(stack, chance):
    choices = [("swap", "behaviour", name) for name in PRESETS]
    choices += [("swap", "prediction", name) for name in ("default", "constant-velocity")]
    choices += [("restart", stage) for stage in STAGES]
    stack.command(*chance.choice(choices))


def kind_of(target):
    return "the bridge" if target == "bridge" else "a stage"


def native_fault(stack, cycles, chance):
    """Returns the fault's name, and the time that recovery took."""
    kind = chance.choice(["kill", "freeze", "swap"])
    target = chance.choice(["bridge", *STAGES])
    if kind == "swap":
        swap(stack, chance)
        return kind, 0
    number = signal.SIGKILL if kind == "kill" else signal.SIGSTOP
    return f"{kind} {kind_of(target)}", strike(stack, cycles, target, number)


def strike_in_container(compose, target, number):
    """Returns when the fault began, once a new process has taken over."""
    old = wait_for(lambda: compose.pid(target))
    began = time.monotonic()
    os.kill(old, number)
    wait_for(lambda: compose.pid(target) not in (old, None))
    return began


def compose_fault(compose, cycles, chance):
    """As `native_fault`. The times include those of Docker's own commands."""
    kind = chance.choice(["kill", "freeze", "restart", "swap"])
    target = "behaviour" if kind == "swap" else chance.choice(["bridge", *STAGES])
    container = compose.container(target)
    began = time.monotonic()
    if kind == "swap":
        compose("up", "-d", "--force-recreate", target, OVERTAKE_BEHAVIOUR=chance.choice(PRESETS))
    elif kind == "restart":
        docker("restart", container)
    elif kind == "freeze" and target != "bridge":  # nothing watches over a frozen stage
        docker("pause", container)
        time.sleep(1)
        docker("unpause", container)
    else:
        number = signal.SIGKILL if kind == "kill" else signal.SIGSTOP
        began = strike_in_container(compose, target, number)
    cycles.planning()
    return f"{kind} {kind_of(target)}", time.monotonic() - began


def drive_through(fault, url, cycles, faults, seed, *sim_flags):
    """Returns the scorecard, and the times that recovery took, by kind of fault."""
    chance = random.Random(seed)
    recoveries = defaultdict(list)
    with Drive(url, "--seed", seed, *sim_flags) as drive:
        cycles.next("cycle", lambda cycle: cycle["frame"] > 30)
        for _ in range(faults):
            name, seconds = fault(cycles, chance)
            recoveries[name].append(seconds)
            time.sleep(chance.uniform(0.5, 1.5))
        return drive.finish(), recoveries


def soak(*plan):
    with Stack(deadline_ms=30, cwd=ROOT) as stack:
        return drive_through(partial(native_fault, stack), stack.url, stack.listen("cycle"), *plan)


def soak_under_compose(*plan):
    build_image(Needs())
    with Compose(Needs()) as compose:
        compose("up", "-d")
        return drive_through(partial(compose_fault, compose), compose.url, compose.listen(), *plan)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--compose", action="store_true", help="in containers; needs root")
    arguments = parser.parse_args()
    if arguments.compose and os.geteuid() != 0:
        parser.error("--compose needs root, to kill processes in its containers")
    run_soak = soak_under_compose if arguments.compose else soak
    card, recoveries = run_soak(arguments.faults, arguments.seed)
    for name, times in sorted(recoveries.items()):
        back = f"back in {statistics.median(times):.2f} s, at worst {max(times):.2f}"
        print(f"{name:18} {len(times):3}  {back if max(times) else ''}")
    print(
        f"{card['time']:.0f} s at {card['mean_speed_mph']:.1f} mph; strict jerk "
        f"{card['strict_jerk']:.1f}; {card['incident_count']} incidents, "
        f"{card['our_incident_count']} of our making"
    )
    for incident in card["incidents"]:
        print(incident)
    sys.exit(card["our_incident_count"] > 0)


if __name__ == "__main__":
    main()
