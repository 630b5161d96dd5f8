#!/usr/bin/python3
"""A behaviour stage: takes whichever lane nearby has the most room ahead. See docs/stages.md."""

import math
import os
import signal
import sys
import time
from collections.abc import Iterator
from typing import Any

import msgpack
import zmq

Message = dict[str, Any]


def options(config: Message, length: float, now: Message, seen: Message) -> Iterator[Message]:
    settings, ours = config["settings"], now["plan"]["lane"]
    settled = abs(now["d"] / settings["lane_width"] - 0.5 - ours) < 0.1
    for lane in range(settings["lanes"]):
        if lane == ours or (settled and abs(lane - ours) == 1):
            cars = [car for car in seen["tracks"] if car["d"] // settings["lane_width"] == lane]
            room = min([100, *((car["s"] - now["s"]) % length for car in cars)])
            cost = -room + (0 if lane == ours else 20)  # a change must gain 20 m
            speed = settings["speed_limit"]  # trajectory keeps the distance
            yield {"lane": lane, "speed": speed, "cost": cost, "reason": f"{room:.0f} m are free"}


def main() -> None:
    bus = os.environ.get("OVERTAKE_BUS", "ipc://@overtake-4567")
    host, _, port = bus.rpartition(":")
    topics, inbox = (zmq.Context.instance().socket(kind) for kind in (zmq.SUB, zmq.DEALER))
    inbox.immediate = inbox.linger = 1
    topics.reconnect_ivl = inbox.reconnect_ivl = 20
    topics.connect(bus)
    inbox.connect(f"{host}:{int(port) + 1}" if bus.startswith("tcp:") else bus + ".in")
    for name in ("telemetry", "prediction", "config"):
        topics.subscribe(name)

    def send(topic: bytes, **fields: Any) -> None:
        if inbox.poll(0, zmq.POLLOUT):  # the bridge may be away
            inbox.send_multipart([topic, msgpack.packb({"version": 1, **fields})])

    latest: dict[bytes, Message] = {}
    length = next_hello = 0.0
    while True:
        if length and time.monotonic() > next_hello:
            send(b"hello", stage="behaviour", strategy="python-example")
            next_hello = time.monotonic() + 0.05
        if not topics.poll(20):
            continue
        topic, body, *_ = topics.recv_multipart()
        message = latest[topic] = msgpack.unpackb(body)
        if topic == b"config":
            points = list(zip(message["map"]["x"], message["map"]["y"]))
            length = sum(map(math.dist, points, points[1:] + points[:1]))
        elif topic == b"prediction" and length and b"telemetry" in latest:
            found = options(latest[b"config"], length, latest[b"telemetry"], message)
            ranked = sorted(found, key=lambda option: float(option["cost"]))
            send(b"behaviour", drive=message["drive"], frame=message["frame"], options=ranked)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # ignored otherwise, in a container
    main()
