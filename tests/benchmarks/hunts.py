"""What `overtake hunt` finds, and for how much CPU."""

import argparse
import collections
import resource
import tempfile

from harness import PRESETS, overtake_json


def hunt(*flags):
    """Gives the findings, and the CPU seconds that they took, shrinking included."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        report = overtake_json("hunt", "--out", folder, *flags, code=None, timeout=None)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return report["findings"], after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def episodes(findings, start):
    return sum(it["episodes"] for it in findings if it["kind"].startswith(start))


def main():
    parser = argparse.ArgumentParser(prog="scripts/benchmark hunt", description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1_000_000, help="develop on those below")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--episodes", type=int, default=4000, help="for each seed")
    arguments = parser.parse_args()
    print("preset          seed     CPU s  collisions  with a braking leader  stalls  kinds")
    kinds = collections.Counter()
    runs = [(preset, arguments.first_seed, 300) for preset in PRESETS[1:]]
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    runs += [("default", seed, arguments.episodes) for seed in seeds]
    for preset, seed, count in runs:
        findings, seconds = hunt("--preset", preset, "--seed", seed, "--episodes", count)
        stalls = episodes(findings, "stalled")
        print(
            f"{preset:15} {seed:<8} {seconds:5.1f} {episodes(findings, '') - stalls:11} "
            f"{episodes(findings, 'front-braked'):22} {stalls:7} {len(findings):6}", flush=True,
        )
        kinds.update({it["kind"]: it["episodes"] for it in findings if preset == "default"})
    print(f"\nThe default planner, in {arguments.seeds * arguments.episodes} episodes:")
    for kind, count in kinds.most_common():
        print(f"{count:6}  {kind}")


if __name__ == "__main__":
    main()
