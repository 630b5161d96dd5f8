"""Runs SUMO's traffic round our car, for sumo.c, which is on the socket at standard input.

It reads one line of JSON. Then it answers with every car's place and speed, at first and after each
pose of ours. Only the road within WINDOW of our car is filled: a car that leaves at one end comes
back at the other, which keeps the density and makes a lap affordable.
"""

import array
import bisect
import dataclasses
import itertools
import json
import math
import random
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

NOT_INSTALLED = 3
try:
    import libsumo as sumo
except ImportError:
    sys.exit(NOT_INSTALLED)

Point = tuple[float, float]
Pose = tuple[float, float, float]

OURS = "ours"
WINDOW = 250.0
ROOM_AT_START = (-70.0, 20.0)  # our car starts at rest, so nothing may be just behind it
# SUMO gives an edge's lanes one length. On long edges, cars abreast in it would be metres apart.
SHORTEST_EDGE = 25.0
# It searches all of our route at each step, so routes are short, and are renewed on the way.
ROUTE_EDGES = 14
RENEWED_AFTER = 3
POSE = struct.Struct("4d")


@dataclasses.dataclass(frozen=True)
class Density:
    cars_per_km: float  # in each lane
    driver: str  # attributes of SUMO's vType
    seconds_between_stops: float = math.inf  # a car ahead then stops, which starts a wave


DENSITIES = {
    "light": Density(8, 'speedFactor="normc(0.9,0.1,0.7,1.2)"'),
    "dense": Density(22, 'speedFactor="normc(0.9,0.1,0.7,1.2)" lcAssertive="1.2"'),
    "jam": Density(
        36,
        'speedFactor="normc(0.95,0.1,0.7,1.2)" tau="0.9" lcAssertive="2" lcImpatience="0.5" '
        'lcPushy="0.2" lcSpeedGain="3" lcCooperative="0.5"',
        seconds_between_stops=10,
    ),
}


def edge_shapes(waypoints: list[Point], closed: bool) -> list[list[Point]]:
    """Edges join in the middle of chords, so that no car jumps a corner."""
    shapes = [[] if closed else waypoints[:1]]
    chords = itertools.pairwise([waypoints[-1], *waypoints] if closed else waypoints)
    for before, after in chords:
        middle = (before[0] + after[0]) / 2, (before[1] + after[1]) / 2
        if not shapes[-1] or math.dist(shapes[-1][0], middle) > SHORTEST_EDGE:
            shapes[-1].append(middle)
            shapes.append([middle])
        shapes[-1].append(after)
    if closed:
        shapes[-1].extend(shapes.pop(0))
    return shapes


def build_network(
    folder: Path, shapes: list[list[Point]], closed: bool, settings: dict[str, float]
) -> None:
    ends = [shape[0] for shape in shapes] + ([] if closed else shapes[-1][-1:])
    nodes = [f'<node id="{i}" x="{x}" y="{y}" radius="0"/>' for i, (x, y) in enumerate(ends)]
    edges = [
        f'<edge id="{i}" from="{i}" to="{(i + 1) % len(ends)}" numLanes="{settings["lanes"]}" '
        f'speed="{settings["speed_limit"]}" width="{settings["lane_width"]}" '
        f'shape="{" ".join(f"{x},{y}" for x, y in shape)}"/>'
        for i, shape in enumerate(shapes)
    ]
    (folder / "nodes.xml").write_text(f"<nodes>{''.join(nodes)}</nodes>")
    (folder / "edges.xml").write_text(f"<edges>{''.join(edges)}</edges>")
    options = (
        "-n nodes.xml -e edges.xml -o net.xml --offset.disable-normalization --no-turnarounds "
        "--no-internal-links --precision 4 --xml-validation never --no-warnings"
    )
    command = ["netconvert", *options.split()]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def write_types(folder: Path, density: Density, settings: dict[str, float]) -> None:
    """SUMO's driver in our place is its default one, with no dawdling and no rule to keep right."""
    size = f'length="{settings["car_length"]}" width="{settings["car_width"]}" lcKeepRight="0"'
    ours = f'speedFactor="1" speedDev="0" sigma="0" accel="{settings["comfort_accel"]}"'
    (folder / "types.xml").write_text(
        f'<additional><vType id="other" {size} {density.driver}/>'
        f'<vType id="{OURS}" {size} {ours}/></additional>'
    )


def start_sumo(setup: dict[str, Any], shapes: list[list[Point]], density: Density) -> None:
    options = (
        f"--step-length {setup['step']} --seed {setup['seed']} --lateral-resolution 0.8 "
        "--collision.action warn --collision.mingap-factor 0 --time-to-teleport -1 "
        "--no-step-log --no-warnings --xml-validation never --xml-validation.net never"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build_network(folder, shapes, setup["closed"], setup["settings"])
        write_types(folder, density, setup["settings"])
        files = ["-n", str(folder / "net.xml"), "-a", str(folder / "types.xml")]
        sumo.start(["sumo", *files, *options.split()])


class Traffic:
    """Places are metres along SUMO's lanes, from the start of the first edge."""

    def __init__(self, setup: dict[str, Any]) -> None:
        waypoints = [(x, y) for x, y in setup["waypoints"]]
        self.closed = bool(setup["closed"])
        self.sumo_drives = bool(setup["sumo_drives"])
        self.step_time: float = setup["step"]
        self.lanes: int = setup["settings"]["lanes"]
        self.density = DENSITIES[setup["density"]]
        self.chance = random.Random(setup["seed"])
        shapes = edge_shapes(waypoints, self.closed)
        start_sumo(setup, shapes, self.density)

        count = len(shapes)
        lengths = (sumo.lane.getLength(f"{i}_0") for i in range(count))
        *self.starts, self.length = itertools.accumulate(lengths, initial=0.0)
        self.window = min(WINDOW, self.length / 2.5)
        for first in range(count):
            last = first + min(ROUTE_EDGES, count if self.closed else count - first)
            sumo.route.add(str(first), [str(i % count) for i in range(first, last)])
        self.serials = itertools.count()
        self.collisions = 0
        self.touching = False
        self.stops: dict[str, float] = {}  # the time at which each stopped car drives on
        self.names: list[str] = []
        x, y = setup["start"]
        edge, along, _ = sumo.simulation.convertRoad(x, y)
        self.fill(self.starts[int(edge)] + along)

    def add(self, name: str, place: float, lane: int, speed: str) -> None:
        place = place % self.length if self.closed else min(max(place, 0), self.length - 1)
        edge = bisect.bisect(self.starts, place) - 1
        kind = OURS if name == OURS else "other"
        along = f"{place - self.starts[edge]:.2f}"
        sumo.vehicle.add(name, str(edge), kind, "now", str(lane), along, speed)

    def add_other(self, place: float, lane: int, speed: str) -> str:
        name = str(next(self.serials))
        self.add(name, place, lane, speed)
        return name

    def fill(self, start: float) -> None:
        self.add(OURS, start, self.lanes - 2, "0")  # SUMO counts lanes from the right
        spacing = 1000 / self.density.cars_per_km
        slots = int(2 * self.window / spacing)
        for slot, lane in itertools.product(range(slots), range(self.lanes)):
            ahead = self.window - (slot + self.chance.uniform(0.15, 0.85)) * spacing
            if ROOM_AT_START[0] < ahead < ROOM_AT_START[1] or (
                start + ahead < 0 and not self.closed
            ):
                self.names.append("")  # it will come in at an end of the window
            else:
                self.names.append(self.add_other(start + ahead, lane, "max"))
        sumo.simulationStep()

    def place_of(self, name: str) -> float:
        edge = int(sumo.vehicle.getRoadID(name))
        return float(self.starts[edge] + sumo.vehicle.getLanePosition(name))

    def ahead_of(self, ours: float, name: str) -> float:
        ahead = self.place_of(name) - ours
        half: float = self.length / 2
        return (ahead + half) % (2 * half) - half if self.closed else ahead

    def recycle(self, present: set[str]) -> None:
        """Moves cars that have left the window, or found no room to enter, to one of its ends."""
        ours = self.place_of(OURS)
        pending = set(sumo.simulation.getPendingVehicles())
        for i, name in enumerate(self.names):
            ahead = self.ahead_of(ours, name) if name in present else -math.inf
            if abs(ahead) <= self.window:
                continue
            if name in present or name in pending:
                sumo.vehicle.remove(name)
                self.stops.pop(name, None)
            side = -math.copysign(1, ahead) if name in present else self.chance.choice([-1, 1])
            place = ours + side * self.window * self.chance.uniform(0.8, 0.98)
            on_road = self.closed or 0 < place < self.length
            lane = self.chance.randrange(self.lanes)
            self.names[i] = self.add_other(place, lane, "max") if on_road else ""

    def renew_routes(self, present: set[str]) -> None:
        for name in sorted(present):
            if sumo.vehicle.getRouteIndex(name) >= RENEWED_AFTER:
                sumo.vehicle.setRouteID(name, sumo.vehicle.getRoadID(name))

    def disturb(self, present: set[str], now: float) -> None:
        for name in [name for name, until in self.stops.items() if until <= now]:
            del self.stops[name]
            if name in present:
                sumo.vehicle.setSpeed(name, -1)
        if self.chance.random() * self.density.seconds_between_stops < 1:
            ours = self.place_of(OURS)
            ahead = [n for n in self.names if n in present and self.ahead_of(ours, n) > 0]
            if ahead:
                name = self.chance.choice(ahead)
                sumo.vehicle.setSpeed(name, 0)
                self.stops[name] = now + self.chance.uniform(5, 10)

    def step(self, ours: Pose, speed: float) -> None:
        present = set(sumo.vehicle.getIDList())
        now = sumo.simulation.getTime()
        if OURS in present and round(now / self.step_time) % round(1 / self.step_time) == 0:
            self.renew_routes(present)
            self.disturb(present, now)
            self.recycle(present)
        if OURS in present and not self.sumo_drives:
            sumo.vehicle.moveToXY(OURS, "", -1, *ours, 1)
        sumo.simulationStep()
        if OURS in present and not self.sumo_drives:
            sumo.vehicle.setPreviousSpeed(OURS, speed)
        touching = OURS in sumo.simulation.getCollidingVehiclesIDList()
        self.collisions += touching and not self.touching
        self.touching = touching

    def snapshot(self) -> bytes:
        """A car that is not on the road is parked far from it, as in Udacity's simulator."""
        present = set(sumo.vehicle.getIDList())
        values = array.array("d", [self.collisions, len(self.names) + 1])
        for name in [OURS, *self.names]:
            if name in present:
                values.extend((*sumo.vehicle.getPosition(name), sumo.vehicle.getSpeed(name)))
            else:
                values.extend((-20000, -20000, 0))
        return values.tobytes()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the simulator ends us, by closing the socket
    if not shutil.which("netconvert"):
        sys.exit(NOT_INSTALLED)
    with socket.socket(fileno=0) as link, link.makefile("rb") as incoming:
        traffic = Traffic(json.loads(incoming.readline()))
        link.sendall(traffic.snapshot())
        while len(pose := incoming.read(POSE.size)) == POSE.size:
            x, y, angle, speed = POSE.unpack(pose)
            traffic.step((x, y, angle % 360), speed)
            link.sendall(traffic.snapshot())
    sumo.close()


if __name__ == "__main__":
    main()
