"""Asks the simulator's judge whose making a collision is, for the outside benchmarks."""

import math
from collections.abc import Sequence
from ctypes import Array, c_double
from typing import NamedTuple

from ._native import library

MEMORY = 5.0  # seconds, beyond which the judge does not look back


class Pose(NamedTuple):
    x: float  # of the box's centre
    y: float
    heading: float
    speed: float
    length: float
    width: float
    d: float  # the lines between lanes are at multiples of their width


def _pack(poses: Sequence[Pose]) -> "Array[c_double]":
    """As the Pose of tools/judge/trail.h."""
    numbers: list[float] = []
    for x, y, heading, speed, length, width, d in poses:
        cos, sin = math.cos(heading), math.sin(heading)
        numbers += [x, y, cos, sin, length / 2, length / 2, width / 2, speed * cos, speed * sin, d]
    return (c_double * len(numbers))(*numbers)


def is_ours(ours: Sequence[Pose], its: Sequence[Pose], step: float, lane_width: float) -> bool:
    """Both end at the collision, and have a pose every `step` seconds before it."""
    its = [its[0]] * (len(ours) - len(its)) + list(its[-len(ours):])
    return bool(library.overtake_py_is_ours(_pack(ours), _pack(its), len(ours), step, lane_width))
