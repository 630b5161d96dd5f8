"""Kills, freezes and swaps parts of a stack at random, under a judged drive in real time."""

import argparse
import random
import signal
import statistics
import sys
import time
from collections import defaultdict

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


def soak(faults, seed, *sim_flags):
    """Returns the scorecard, and the times that recovery took, by kind of fault."""
    chance = random.Random(seed)
    recoveries = defaultdict(list)
    with Stack(deadline_ms=30, cwd=ROOT) as stack:
        cycles = stack.listen("cycle")
        with Drive(stack.url, "--seed", seed, *sim_flags) as drive:
            cycles.next("cycle", lambda cycle: cycle["frame"] > 30)
            for _ in range(faults):
                kind = chance.choice(["kill", "freeze", "swap"])
                target = chance.choice(["bridge", *STAGES])
                if kind == "swap":
                    swap(stack, chance)
                    recoveries[kind].append(0)
                else:
                    number = signal.SIGKILL if kind == "kill" else signal.SIGSTOP
                    name = f"{kind} {'the bridge' if target == 'bridge' else 'a stage'}"
                    recoveries[name].append(strike(stack, cycles, target, number))
                time.sleep(chance.uniform(0.5, 1.5))
            return drive.finish(), recoveries


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    card, recoveries = soak(arguments.faults, arguments.seed)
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
