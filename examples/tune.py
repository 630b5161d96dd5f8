#!/usr/bin/env python3
"""Tunes three settings with Optuna, and then checks the winner on seeds that it has not seen."""

import argparse
import statistics

import optuna

import overtake

RANGES = {"time_gap": (0.5, 1.5), "change_cost": (2.0, 20.0), "comfort_brake": (2.0, 5.0)}
COST_OF_AN_INCIDENT = 20  # mph

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--trials", type=int, default=20)
parser.add_argument("--seeds", type=int, default=20)
parser.add_argument("--laps", type=float, default=1)
arguments = parser.parse_args()


def score(settings: dict[str, float], first_seed: int) -> list[float]:
    seeds = range(first_seed, first_seed + arguments.seeds)
    runs = overtake.bench("overtake", seeds=seeds, laps=arguments.laps, **settings)
    return list(runs.mean_speed_mph - COST_OF_AN_INCIDENT * ~runs.clean)


def objective(trial: optuna.Trial) -> float:
    settings = {name: trial.suggest_float(name, *ends, step=0.05) for name, ends in RANGES.items()}
    return statistics.mean(score(settings, 1))


study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=1))
study.optimize(objective, n_trials=arguments.trials)
print(f"Best: {study.best_params}, which scored {study.best_value:.2f} on the seeds that chose it")

unseen = arguments.seeds + 1
gains = [tuned - ours for tuned, ours in zip(score(study.best_params, unseen), score({}, unseen))]
mean, margin = statistics.mean(gains), 2 * statistics.stdev(gains) / len(gains) ** 0.5
print(f"On other seeds it gains {mean:+.2f} ± {margin:.2f} over the defaults")
