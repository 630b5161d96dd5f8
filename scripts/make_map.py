#!/usr/bin/env python3
"""Prints the default map, data/loop.csv: a 7 km loop with bends both ways."""

import bisect
import itertools
import math
import random

Point = tuple[float, float]

LENGTH = 7000.0
# The loop's radius swells and shrinks by these waves: (waves in a turn, size, phase).
WAVES = [
    (2, 0.16, 0.6),
    (3, 0.13, 2.1),
    (5, 0.05, 2.8),
    (8, 0.019, 4.0),
    (13, 0.015, 6.1),
    (19, 0.01, 1.3),
]
# Keeps every coordinate over 1000 m, where the simulator's rounding is coarsest.
CENTRE = (2600.0, 2600.0)
SHORTEST_CHORD, LONGEST_CHORD = 15.5, 89.0
# How far a chord may cut inside the curve, about as in Udacity's map.
SAGITTA = 1.15
SAMPLES = 70000


def outline() -> tuple[list[Point], list[float]]:
    """Closely spaced points round the loop, and the distance to each."""
    points = []
    for i in range(SAMPLES + 1):
        angle = 2 * math.pi * i / SAMPLES
        radius = 1 + sum(size * math.cos(count * angle + phase) for count, size, phase in WAVES)
        points.append((radius * math.cos(angle), radius * math.sin(angle)))
    steps = [math.dist(a, b) for a, b in zip(points, points[1:])]
    scale = LENGTH / sum(steps)
    distances = [0.0, *itertools.accumulate(step * scale for step in steps)]
    return [(CENTRE[0] + x * scale, CENTRE[1] + y * scale) for x, y in points], distances


def heading(a: Point, b: Point) -> float:
    return math.atan2(b[1] - a[1], b[0] - a[0])


def waypoints() -> list[Point]:
    """Unevenly spaced points of the outline, closer together in the bends."""
    points, distances = outline()

    def at(s: float) -> Point:
        return points[bisect.bisect_left(distances, s % LENGTH)]

    def sagitta(s: float, chord: float) -> float:
        turn = heading(at(s + chord / 2), at(s + chord)) - heading(at(s), at(s + chord / 2))
        return abs(math.sin(turn)) * chord / 4

    chance = random.Random(7)
    places = [0.0]
    while LENGTH - places[-1] > 3 * SHORTEST_CHORD:
        chord = SHORTEST_CHORD + (LONGEST_CHORD - SHORTEST_CHORD) * chance.random() ** 1.6
        chord = min(chord, LENGTH - places[-1] - SHORTEST_CHORD)
        while chord > SHORTEST_CHORD + 1 and sagitta(places[-1], chord) > SAGITTA:
            chord -= 1
        places.append(places[-1] + chord)
    return [(round(x, 3), round(y, 3)) for x, y in map(at, places)]


def main() -> None:
    points = waypoints()
    s = 0.0
    for i, point in enumerate(points):
        after = points[(i + 1) % len(points)]
        into, out = heading(points[i - 1], point), heading(point, after)
        along = math.atan2(math.sin(into) + math.sin(out), math.cos(into) + math.cos(out))
        print(f"{point[0]:.3f} {point[1]:.3f} {s:.3f} {math.sin(along):.7f} {-math.cos(along):.7f}")
        s += math.dist(point, after)


if __name__ == "__main__":
    main()
