"""Overtake beside commonroad-reactive-planner, on the same files and by the same checker. That
planner is given the recorded future of the traffic, and Overtake is not."""

import argparse
import logging
import statistics
import tempfile
import time
import warnings
from pathlib import Path

from commonroad.common.file_reader import CommonRoadFileReader
from commonroad_dc.feasibility.solution_checker import valid_solution
from commonroad_rp.reactive_planner import ReactivePlanner
from commonroad_rp.utility import evaluation, utils_coordinate_system
from commonroad_rp.utility.config import ReactivePlannerConfiguration

from overtake.commonroad.goal import last_step
from overtake.commonroad.solving import solve

HORIZON = 20  # steps, as in its own example configurations


def forgive(system):
    """The planner expects None for a sample that is off its coordinate system, and drops the
    sample. commonroad-clcs raises an error instead, which would end many of its drives."""
    convert = system.convert_to_cartesian_coords

    def or_none(s, d):
        try:
            return convert(s, d)
        except Exception:  # its errors have no base class of their own
            return None

    system.convert_to_cartesian_coords = or_none


def start(scenario, problem):
    config = ReactivePlannerConfiguration()
    config.planning.dt, config.planning.time_steps_computation = scenario.dt, HORIZON
    config.planning.planning_horizon = scenario.dt * HORIZON
    config.sampling.t_min = max(0.2, 2 * scenario.dt)
    config.debug.multiproc = False  # one core each
    config.update(scenario, problem)
    planner = ReactivePlanner(config)
    route = utils_coordinate_system.create_initial_ref_path(scenario.lanelet_network, problem)
    system = utils_coordinate_system.create_coordinate_system(route)
    forgive(system)
    planner.set_reference_path(coordinate_system=system)
    planner.record_state_and_input(planner.x_0)
    return planner


def drive(planner, steps, cycles):
    for step in range(steps):
        if planner.goal_reached():
            return
        index = step % planner.config.planning.replanning_frequency + 1
        if index == 1:
            began = time.perf_counter()
            planner.set_desired_velocity(current_speed=planner.x_0.velocity)
            best = planner.plan()
            cycles.append(time.perf_counter() - began)
        if not best:
            return
        planner.record_state_and_input(best[0].state_list[index])
        planner.reset(
            initial_state_cart=planner.record_state_list[-1],
            initial_state_curv=(best[-2][index], best[-1][index]),
            collision_checker=planner.collision_checker,
            coordinate_system=planner.coordinate_system,
        )


def reactive(path, cycles):
    scenario, problems = CommonRoadFileReader(str(path)).open()
    (problem,) = problems.planning_problem_dict.values()
    try:
        planner = start(scenario, problem)
        drive(planner, last_step(problem) - problem.initial_state.time_step, cycles)
        config = planner.config
        driven = evaluation.create_full_solution_trajectory(config, planner.record_state_list)
        solution = evaluation.create_planning_problem_solution(config, driven, scenario, problem)
        return "solved" if valid_solution(scenario, problems, solution)[0] else "infeasible"
    except Exception as error:  # the checker gives its verdicts this way too
        return type(error).__name__


def main():
    parser = argparse.ArgumentParser(prog="scripts/benchmark reactive", description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    warnings.simplefilter("ignore")
    logging.disable()
    ours, theirs, our_cycles, their_cycles = [], [], [], []
    for path in parser.parse_args().files:
        with tempfile.TemporaryDirectory() as folder:
            outcome = solve(path, Path(folder), {})
        ours.append(outcome.verdict)
        our_cycles += outcome.cycles
        theirs.append(reactive(path, their_cycles))
        print(f"{path.stem:24} overtake: {ours[-1]:9} reactive: {theirs[-1]}", flush=True)
    rows = ("overtake", ours, our_cycles), ("reactive", theirs, their_cycles)
    for name, verdicts, cycles in rows:
        median = 1000 * statistics.median(cycles)
        solved = verdicts.count("solved")
        print(f"{name}: {solved} of {len(verdicts)} solved; a cycle's median is {median:.2f} ms")


if __name__ == "__main__":
    main()
