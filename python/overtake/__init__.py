"""Overtake, a highway path planner. docs/python.md is the manual."""

from ._native import library as _library
from .benching import bench
from .frame import Car, Frame, Option
from .planner import Plan, Planner, Vehicle
from .recording import Recording, read
from .stage import run_stage

__version__: str = _library.overtake_version().decode()
__all__ = [
    "Car", "Frame", "Option", "Plan", "Planner", "Recording", "Vehicle", "bench", "read",
    "run_stage",
]
