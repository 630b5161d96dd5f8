"""Runs a Python function as a stage: the sockets, the hello and the reconnecting."""

import os
import signal
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgpack
import zmq
import zmq.auth

from ._structs import Message
from .frame import Frame
from .world import World

STAGES = ("prediction", "behaviour", "trajectory")
HELLO_PERIOD = 0.05
WAIT_MS = 10
FAREWELL_MS = 100


def _connect(kind: int, address: str) -> "zmq.Socket[bytes]":
    socket: zmq.Socket[bytes] = zmq.Context.instance().socket(kind)
    socket.linger = 0
    socket.reconnect_ivl = 20
    socket.immediate = kind == zmq.DEALER  # nothing is saved up for a bridge that is away
    socket.tcp_keepalive = socket.tcp_keepalive_idle = socket.tcp_keepalive_intvl = 1
    socket.tcp_keepalive_cnt = 2
    if keys := os.environ.get("OVERTAKE_KEYS"):
        public, secret = zmq.auth.load_certificate(Path(keys, "peers/peer.key_secret"))
        socket.curve_publickey, socket.curve_secretkey = public, secret or b""
        socket.curve_serverkey = zmq.auth.load_certificate(Path(keys, "bridge.key"))[0]
    socket.connect(address)
    return socket


def _plain(value: Any) -> Any:
    """Lets an answer hold generators, and NumPy's numbers and arrays."""
    return value.tolist() if hasattr(value, "tolist") else list(value)


class _Stage:
    def __init__(self, stage: str, function: Callable[[Frame], Any], name: str, bus: str) -> None:
        self.stage, self.function, self.name = stage, function, name
        host, _, port = bus.rpartition(":")
        inbox = f"{host}:{int(port) + 1}" if bus.startswith("tcp:") else f"{bus}.in"
        self.topics, self.inbox = _connect(zmq.SUB, bus), _connect(zmq.DEALER, inbox)
        # The config comes last, so that once it is here the other subscriptions are in place.
        for topic in ([] if stage == "trajectory" else ["telemetry", "prediction"]) + ["config"]:
            self.topics.subscribe(topic)
        self.poller = zmq.Poller()
        self.poller.register(self.topics, zmq.POLLIN)
        self.poller.register(self.inbox, zmq.POLLIN)
        self.latest: dict[bytes, bytes] = {}
        self.world: World | None = None

    def send(self, topic: str, message: Message) -> None:
        body = msgpack.packb({**message, "version": 1}, default=_plain)
        try:
            self.inbox.send_multipart([topic.encode(), body], zmq.NOBLOCK)
        except zmq.Again:
            pass  # the bridge is away

    def say_hello(self, leaving: bool = False) -> None:
        self.send("hello", {"stage": self.stage, "strategy": self.name, "leaving": leaving})

    def receive(self) -> bool:
        """Reads all that has come, so that a stage that fell behind skips to the present. Returns
        whether there is a frame to answer."""
        due = False
        trigger = b"telemetry" if self.stage == "prediction" else b"prediction"
        for socket, _ in self.poller.poll(WAIT_MS):
            while socket.get(zmq.EVENTS) & zmq.POLLIN:
                topic, *parts = socket.recv_multipart()
                if topic == b"request":
                    self.latest.update(zip((b"telemetry", b"prediction", b"behaviour"), parts))
                    due = True
                    continue
                if topic == b"config" and parts[0] != self.latest.get(topic):
                    self.world = World(msgpack.unpackb(parts[0]))
                self.latest[topic] = parts[0]
                due = topic == trigger or (due and topic != b"telemetry")
        return due

    def message(self, topic: bytes, now: Message) -> Message | None:
        body = self.latest.get(topic)
        found: Message = msgpack.unpackb(body) if body else {}
        current = self.stage == "prediction" or found.get("frame") == now["frame"]
        return found if found.get("drive") == now["drive"] and current else None

    def answer(self, world: World) -> None:
        now = msgpack.unpackb(self.latest[b"telemetry"])
        others = self.message(b"prediction", now), self.message(b"behaviour", now)
        if self.stage == "behaviour" and not others[0]:
            return
        found = self.function(Frame(self.stage, world, now, *others))
        if found is None:
            raise TypeError(f"{self.name} returned nothing; docs/python.md says what a stage gives")
        header = {"drive": now["drive"], "frame": now["frame"]}
        if self.stage == "prediction":
            self.send("prediction", {"tracks": found, "tick": now["tick"], **header})
        elif self.stage == "behaviour":
            options = [found] if isinstance(found, dict) else found
            self.send("behaviour", {"options": options, **header})
        else:
            self.send("path", {**found, **header})

    def serve(self, stopping: threading.Event) -> None:
        next_hello = 0.0
        while not stopping.is_set():
            due = self.receive()
            if self.world and time.monotonic() > next_hello:
                self.say_hello()
                next_hello = time.monotonic() + HELLO_PERIOD
            if due and self.world and b"telemetry" in self.latest:
                self.answer(self.world)


def run_stage(
    stage: str, function: Callable[[Frame], Any], name: str | None = None, bus: str | None = None
) -> None:
    """Answers each frame with `function(frame)`, until the process is told to stop.

    For "prediction" it returns tracks, for "behaviour" options with the best first, and for
    "trajectory" a path. `bus` is by default where `--stage`, `swap` or compose says that it is.
    """
    if stage not in STAGES:
        raise ValueError(f"there is no stage {stage!r}; choose from: {', '.join(STAGES)}")
    port = os.environ.get("OVERTAKE_PORT") or 4567
    bus = bus or os.environ.get("OVERTAKE_BUS") or f"ipc://@overtake-{port}"
    running = _Stage(stage, function, name or str(getattr(function, "__name__", "python")), bus)
    stopping = threading.Event()
    numbers = (signal.SIGINT, signal.SIGTERM)
    on_main_thread = threading.current_thread() is threading.main_thread()
    handlers = {n: signal.signal(n, lambda *_: stopping.set()) for n in numbers if on_main_thread}
    try:
        running.serve(stopping)
        running.say_hello(leaving=True)
    finally:
        running.topics.close()
        running.inbox.close(FAREWELL_MS)
        for number, handler in handlers.items():
            signal.signal(number, handler)
