"""Overtake beside highway-env's own IDM and MOBIL car, at the same limit and on the same seeds."""

import argparse
import collections
import multiprocessing
import statistics
import sys

from highway_env.vehicle.behavior import IDMVehicle
from quick_road import hasten

from overtake._blame import Pose, is_ours
from overtake.highway_env import Agent, make

# The cheapest observation, since neither driver reads one.
CONFIG = {
    "observation": {"type": "AttributesObservation", "attributes": ["time"]},
    "simulation_frequency": 5,
}
ROWS = {
    "density-1": ("highway-v0", {"vehicles_density": 1}),
    "density-2": ("highway-v0", {"vehicles_density": 2}),
    "lorries": ("highway-v0", {"vehicles_density": 1}),
    "merge": ("merge-v0", {}),
    "exit": ("exit-v0", {"duration": 60}),
}
EXIT_END = 500
LANE_WIDTH = 4  # and the middle of the first is at y = 0


def make_lorries(env):
    for vehicle in env.road.vehicles[4::4]:
        vehicle.LENGTH, vehicle.WIDTH = 16.5, 2.55
        vehicle.diagonal = (16.5**2 + 2.55**2) ** 0.5
    # A lorry is longer than the gap that a car was placed with.
    for vehicle in env.road.vehicles[1:]:
        near = [it for it in env.road.vehicles if abs(it.position[0] - vehicle.position[0]) < 20]
        others = [other for other in near if other is not vehicle]
        if any(vehicle._is_colliding(other, 0)[0] for other in others):
            env.road.vehicles.remove(vehicle)


def put_idm_in_the_car(env, row, limit):
    ours = env.vehicle
    car = IDMVehicle(env.road, ours.position, ours.heading, ours.speed, target_speed=limit)
    if row == "exit":
        car.plan_route_to("exit")
    env.road.vehicles[env.road.vehicles.index(ours)] = env.vehicle = car


def extend_trails(env, trails):
    for it in env.road.vehicles + env.road.objects:
        x, y = it.position
        trails[it].append(Pose(x, y, it.heading, it.speed, it.LENGTH, it.WIDTH, y + LANE_WIDTH / 2))


def crash_is_ours(env, trails):
    car = env.vehicle
    others = [other for other in env.road.vehicles + env.road.objects if other is not car]
    other = min(others, key=lambda it: (not it.crashed, abs(it.position - car.position).sum()))
    return is_ours(trails[car], trails[other], 1 / env.config["policy_frequency"], LANE_WIDTH)


def episode(job, quick=True):
    row, driver, seed = job
    name, config = ROWS[row]
    env = make(name, {**CONFIG, **config}).unwrapped
    env.reset(seed=seed)
    if quick and name == "highway-v0":
        hasten(env)
    limit = max(lane.speed_limit for lane in env.road.network.lanes_list())
    if row == "lorries":
        make_lorries(env)
    agent = Agent(env) if driver == "overtake" else put_idm_in_the_car(env, row, limit)
    speeds, trails, done, took_exit = [], collections.defaultdict(list), False, False
    extend_trails(env, trails)
    while not done:
        *_, ended, cut_off, info = env.step(agent.act() if agent else None)
        speeds.append(env.vehicle.speed)
        extend_trails(env, trails)
        took_exit |= bool(info.get("is_success"))
        done = ended or cut_off or (row == "exit" and env.vehicle.position[0] > EXIT_END)
        done |= took_exit or env.time > 120
    crashed = env.vehicle.crashed
    return {
        "seed": seed,
        "speed": statistics.mean(speeds),
        "seconds": env.time,
        "crashed": crashed,
        "ours": crashed and crash_is_ours(env, trails),
        "completed": not crashed and (took_exit if row == "exit" else ended or cut_off),
    }


def main():
    parser = argparse.ArgumentParser(prog="scripts/benchmark highway", description=__doc__)
    parser.add_argument("--first-seed", type=int, default=100_000, help="develop on those below")
    parser.add_argument("--episodes", type=int, default=200)
    parser.add_argument("--row", action="append", choices=ROWS)
    parser.add_argument("--driver", action="append", choices=["overtake", "idm"])
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.episodes)
    print("row        driver    completed  crashes  ours   mean m/s  seconds  crashed seeds")
    with multiprocessing.Pool() as pool:
        for row in arguments.row or ROWS:
            for driver in arguments.driver or ["overtake", "idm"]:
                runs = pool.map(episode, [(row, driver, seed) for seed in seeds], 1)
                total = {key: sum(run[key] for run in runs) for key in runs[0]}
                crashes = [run["seed"] for run in runs if run["crashed"]]
                print(
                    f"{row:10} {driver:9} {total['completed']:5}/{len(runs):<4}{total['crashed']:8}"
                    f"{total['ours']:6}{total['speed'] / len(runs):11.2f}"
                    f"{total['seconds'] / len(runs):9.1f} ", *crashes[:8], flush=True,
                )


if __name__ == "__main__":
    sys.exit(main())
