"""A trajectory stage that misbehaves in the way named. Each bad path swerves off the road."""

import os
import sys
import time

import msgpack
import zmq


def answer(how, telemetry):
    xs, ys = telemetry["plan"]["x"], telemetry["plan"]["y"]
    xs, ys = xs + [xs[-1]] * 20, ys + [ys[-1] + (i + 1) * 3.0 for i in range(20)]
    path = {"version": 1, "drive": telemetry["drive"], "frame": telemetry["frame"], "lane": 1}
    if how == "nan":
        ys[-1] = float("nan")
    if how == "stale":
        path["frame"] -= 1
    if how == "slow":
        time.sleep(0.15)
    return b"\xc1junk" if how == "junk" else msgpack.packb({**path, "x": xs, "y": ys})


def main(how):
    inbox = zmq.Context.instance().socket(zmq.DEALER)
    inbox.connect(os.environ["OVERTAKE_BUS"] + ".in")
    hello = msgpack.packb({"version": 1, "stage": "trajectory", "strategy": how})
    while True:
        inbox.send_multipart([b"hello", hello])
        if inbox.poll(50):
            telemetry = msgpack.unpackb(inbox.recv_multipart()[1])
            inbox.send_multipart([b"path", answer(how, telemetry)])


if __name__ == "__main__":
    main(sys.argv[1])
