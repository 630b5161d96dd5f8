#!/usr/bin/env python3
"""Plots a recording: our speed, and our place on the road among the cars that were near."""

import argparse

from matplotlib.figure import Figure

import overtake

NEAR = 30  # metres

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("recording")
parser.add_argument("picture", help="such as drive.png")
arguments = parser.parse_args()

drive = overtake.read(arguments.recording)
frames = drive.frames
cars = drive.cars.merge(frames, on=["drive", "frame"], suffixes=("", "_ours"))
near = cars[(cars.x - cars.x_ours) ** 2 + (cars.y - cars.y_ours) ** 2 < NEAR**2]

figure = Figure(figsize=(10, 5), layout="constrained")
speed, place = figure.subplots(2, sharex=True)
speed.plot(frames.time, frames.speed_mph)
speed.set_ylabel("mph")
place.plot(near.time, near.d, ".", color="lightgrey", label=f"cars within {NEAR} m")
place.plot(frames.time, frames.d, label="our car")
place.set(xlabel="seconds", ylabel="m from the left edge")
place.invert_yaxis()
place.legend()
figure.savefig(arguments.picture)
