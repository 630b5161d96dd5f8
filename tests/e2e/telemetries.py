"""What crossed the wire in a recorded drive."""

import json

import msgpack
from mcap.reader import make_reader


def telemetries(path):
    """Each frame's telemetry, with the control that answered it."""
    with open(path, "rb") as file:
        found = make_reader(file).iter_messages(["frame", "reply"], log_time_order=False)
        texts = [msgpack.unpackb(message.data)["text"] for *_, message in found]
    events = [json.loads(text[2:]) for text in texts if text.startswith("42")]
    pairs = zip(events, events[1:])
    return [(asked[1], told[1]) for asked, told in pairs if told[0] == "control" and asked[1]]
