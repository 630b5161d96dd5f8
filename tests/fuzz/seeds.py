"""Writes the fuzzers' first inputs, from the project's own files, into the folder named."""

import io
import sys
from pathlib import Path

import msgpack
from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer

ROOT = Path(__file__).resolve().parents[2]
TOPICS = "config telemetry prediction behaviour path cycle frame reply status lost hello".split()


def recorded():
    with open(ROOT / "tests/fixtures/format-1.mcap", "rb") as file:
        entries = [(channel, message) for _, channel, message in make_reader(file).iter_messages()]
    # A short piece of the road is much quicker to build.
    config = msgpack.unpackb(entries[0][1].data)
    config["map"].update({key: config["map"][key][:7] for key in ("x", "y", "dx", "dy")})
    config["map"]["closed"] = False
    entries[0][1].data = msgpack.packb(config)
    return entries


def small_recording(entries, **options):
    """Without CRCs, so that a changed byte gets past the first check."""
    out = io.BytesIO()
    writer = Writer(out, enable_crcs=False, **options)
    writer.start()
    ids = {}
    for channel, message in entries:
        if channel.topic not in ids:
            ids[channel.topic] = writer.register_channel(
                channel.topic, "msgpack", 0, channel.metadata
            )
        writer.add_message(ids[channel.topic], message.log_time, message.data, message.log_time)
    writer.finish()
    return out.getvalue()


def seeds():
    entries = recorded()
    last = {channel.topic: message.data for channel, message in entries}
    frames = [msgpack.unpackb(m.data)["text"] for channel, m in entries if channel.topic == "frame"]
    rows = (ROOT / "data/loop.csv").read_text().splitlines()[:6]
    table = "x;y;s;dx;dy\r\n" + "\r\n".join(rows).replace(".", ",").replace(" ", ";")
    shot = [entry for entry in entries if entry[0].topic not in ("frame", "reply", "status")][:12]
    return {
        "frames": [*frames[:2], "\n".join(frames[:3]), frames[-1], "2", '42["telemetry",null]'],
        "messages": [bytes([TOPICS.index(topic)]) + data for topic, data in last.items()],
        "maps": [
            "\n".join(rows), table, table.encode("utf-16"), '# title\n"0","0"\n"2e2","5"',
            '<?xml?><gpx><trk><trkpt lat="1" lon="2"/><trkpt lon="2.01" lat="1"/></trk></gpx>',
            '{"coordinates": [[[2, 1], [2.01, 1, 0]], [[2.01, 1], [2.02, 1]]]}',
        ],
        "roads": [path.read_text() for path in sorted(ROOT.glob("data/roads/*.road"))],
        "settings": [(ROOT / "data/settings.ini").read_text()],
        "scenarios": [path.read_text() for path in sorted(ROOT.glob("data/scenarios/*.ini"))],
        "recordings": [
            small_recording(shot, compression=CompressionType.NONE),
            small_recording(shot, compression=CompressionType.ZSTD),
            small_recording(shot, use_chunking=False),
        ],
    }


if __name__ == "__main__":
    for target, inputs in seeds().items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for index, data in enumerate(inputs):
            (folder / f"seed-{index}").write_bytes(data.encode() if isinstance(data, str) else data)
