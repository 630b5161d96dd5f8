"""A prediction stage that reports an empty road."""

import os

import msgpack
import zmq


def main():
    bus = os.environ["OVERTAKE_BUS"]
    topics, inbox = (zmq.Context.instance().socket(kind) for kind in (zmq.SUB, zmq.DEALER))
    topics.connect(bus)
    inbox.connect(bus + ".in")
    for name in ("config", "telemetry"):
        topics.subscribe(name)
    topics.recv_multipart()  # the config, which shows that the subscription has arrived
    hello = msgpack.packb({"version": 1, "stage": "prediction", "strategy": "blind"})
    while True:
        inbox.send_multipart([b"hello", hello])
        if topics.poll(50) and (parts := topics.recv_multipart())[0] == b"telemetry":
            now = msgpack.unpackb(parts[1])
            header = {key: now[key] for key in ("version", "drive", "frame", "tick")}
            inbox.send_multipart([b"prediction", msgpack.packb({**header, "tracks": []})])


if __name__ == "__main__":
    main()
