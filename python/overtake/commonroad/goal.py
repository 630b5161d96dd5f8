"""Turns a planning problem's goal into a road file's."""

from collections.abc import Iterator
from typing import Any

from .._native import MPH
from .road import Highway

END_ROOM = 6.0  # that is kept from the end of the lanelets


def _shapes(state: Any) -> list[Any]:
    position = getattr(state, "position", None)
    return [] if position is None else list(getattr(position, "shapes", [position]))


def goal_point(problem: Any) -> Any:
    shapes = _shapes(problem.goal.state_list[0])
    return shapes[0].shapely_object.representative_point().coords[0] if shapes else None


def _area(road: Highway, shapes: list[Any]) -> tuple[list[int], float, float]:
    """Its lanes, counted from the line, and its extent along the road."""
    places = [road.locate(at) for it in shapes for at in it.shapely_object.exterior.coords]
    numbers = range(road.first, road.first + road.count)
    if not places:
        return list(numbers), 0, road.end - END_ROOM
    along, across = zip(*places)
    lanes = [number for number in numbers if min(across) < road.centre(number) < max(across)]
    middle = float(min(across) + max(across)) / 2
    nearest = min(numbers, key=lambda it: abs(road.centre(it) - middle))
    start = min(along)
    return lanes or [nearest], start, max(min(max(along), road.end - END_ROOM), start)


def goal_sentences(road: Highway, problem: Any, dt: float) -> Iterator[str]:
    """Of a goal's alternatives, takes the one that needs the fewest lane changes."""
    choices = [(_area(road, _shapes(state)), state) for state in problem.goal.state_list]
    changes = [min(abs(lane - road.start_number) for lane in area[0]) for area, _ in choices]
    (lanes, start, end), state = choices[changes.index(min(changes))]
    yield (
        f"goal lanes {lanes[0] - road.first} to {lanes[-1] - road.first} "
        f"from {road.along_edge(start):.2f} to {road.along_edge(end):.2f}"
    )
    steps = [it - problem.initial_state.time_step for it in state.time_step]
    earliest, latest = max(steps[0] - 0.5, 0) * dt, (steps[1] + 0.5) * dt
    yield f"arrive between {earliest:.3f} and {latest:.3f} seconds"
    if speeds := getattr(state, "velocity", None):
        least = max(speeds.start, 0) / MPH
        yield f"arrive between {least:.2f} and {max(speeds.end / MPH, least + 0.1):.2f} mph"


def least_speed(problem: Any) -> float:
    windows = [getattr(state, "velocity", None) for state in problem.goal.state_list]
    return float(min(it.start if it else 0 for it in windows))


def last_step(problem: Any) -> int:
    return int(max(state.time_step.end for state in problem.goal.state_list))
