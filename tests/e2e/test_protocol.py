"""The bridge, as seen by websocket-client, which is not our code."""

import json
import math
import os
import socket
import struct
import threading
from contextlib import closing, suppress

import pytest
import websocket
from harness import PATIENCE, Stack, overtake_json, refusal, resident_megabytes, wait_for

MANUAL = '42["manual",{}]'
AT_REST = dict(
    x=100,
    y=-6,
    yaw=0,
    speed=0,
    s=100,
    d=6,
    previous_path_x=[],
    previous_path_y=[],
    end_path_s=0,
    end_path_d=0,
    sensor_fusion=[],
)


def frame(**changes):
    fields = {key: value for key, value in {**AT_REST, **changes}.items() if value is not None}
    return "42" + json.dumps(["telemetry", fields], separators=(",", ":"))


def dial(stack, host="127.0.0.1", **options):
    url = f"ws://{host}:{stack.port}/socket.io/?EIO=4&transport=websocket"
    options = options or {"suppress_origin": True}
    return closing(websocket.create_connection(url, timeout=PATIENCE, **options))


def ask(link, text):
    """The ping that follows shows that there was exactly one answer."""
    link.send(text)
    link.send("2")
    reply = link.recv()
    assert link.recv() == "3"
    return reply


def path_of(reply):
    event, data = json.loads(reply[2:])
    assert event == "control"
    return list(zip(data["next_x"], data["next_y"], strict=True))


def assert_drivable(path, x, y):
    steps = list(map(math.dist, [(x, y), *path], path))
    assert len(path) >= 50 and 0.3 < sum(steps)
    assert max(steps) / 0.02 < 50 * 0.44704
    speeds = [sum(steps[i : i + 10]) / 0.2 for i in range(1, len(steps) - 10, 10)]
    assert max(abs(a - b) / 0.2 for a, b in zip(speeds, speeds[1:])) < 10


@pytest.fixture(scope="module")
def straight_map(tmp_path_factory):
    path = tmp_path_factory.mktemp("map") / "straight.csv"
    path.write_text("0 0\n1000 0\n2000 0\n")
    return path


@pytest.fixture
def straight(straight_map):
    with Stack("--map", straight_map) as stack:
        yield stack


def assert_drives(link):
    assert_drivable(path_of(ask(link, frame())), 100, -6)


@pytest.mark.parametrize("name", ["start", "moving", "parked"])
def test_real_frames_get_drivable_paths(name, needs, udacity):
    lines = needs.data(f"telemetry/{name}.txt").read_text().split()
    with Stack("--map", udacity) as stack, dial(stack) as link:
        for line in (line for line in lines if line != "2"):
            seen = json.loads(line[2:])[1]
            path = path_of(ask(link, line))
            assert_drivable(path, seen["x"], seen["y"])
            if name == "moving":  # what the car may have driven meanwhile comes back unchanged
                assert path[:13] == list(zip(seen["previous_path_x"], seen["previous_path_y"]))[:13]
        assert "rejected" not in stack.log()


@pytest.mark.quick
def test_null_frames_pings_and_goodbyes(straight):
    with dial(straight) as link:
        assert ask(link, '42["telemetry",null]') == MANUAL  # and no open packet came before it
        link.send("41")
        link.send("1")
    with dial(straight) as link:
        assert_drives(link)


BROKEN = [
    (frame(yaw=None), "yaw: missing"),
    (frame(sensor_fusion=[[1, 2, 3]]), "row 0"),
    (frame(x="NaN"), "x: not a number"),
    (frame().replace('"y":-6', '"y":1e999'), "out of range"),
    (frame(previous_path_x=[1, 2], previous_path_y=[1]), "differ in length"),
    (frame()[:-9], "not JSON"),
    (frame() + "junk", "not JSON"),
    ("hello", "42["),
    ("", "42["),
    ('42["other",{}]', "'other'"),
    ("42" + "[" * 100000, "nested"),
    (frame(sensor_fusion=[[0] * 7] * 257), "limit of 256"),
    (frame(previous_path_x=[0] * 5001), "limit of 5000"),
    (frame(note="x" * 2**20), "limit of 1048576"),
]


@pytest.mark.parametrize("text, cause", BROKEN, ids=[cause for _, cause in BROKEN])
def test_a_broken_frame_gets_manual_and_a_log_line(straight, text, cause):
    with dial(straight) as link:
        assert ask(link, text) == MANUAL
        assert cause in straight.log()
        assert_drives(link)


def test_odd_frames_that_are_still_good(straight):
    car = [3, 150, -2, 10, 0, 150, 2]
    with dial(straight) as link:
        for text in frame(sensor_fusion=[car, car]), frame().replace(':0,"s"', ':2.995219E-06,"s"'):
            assert_drivable(path_of(ask(link, text)), 100, -6)


def test_binary_and_fragmented_frames(straight):
    with dial(straight) as link:
        link.send_binary(b"\xff\x00")
        assert link.recv() == MANUAL
        link.send_frame(websocket.ABNF.create_frame(frame()[:20], websocket.ABNF.OPCODE_TEXT, 0))
        link.send_frame(websocket.ABNF.create_frame(frame()[20:], websocket.ABNF.OPCODE_CONT, 1))
        assert_drivable(path_of(link.recv()), 100, -6)


def test_a_decimal_comma_is_named_once(straight):
    with dial(straight) as link:
        for _ in range(20):
            assert ask(link, frame().replace('"x":100', '"x":909,48')) == MANUAL
    assert straight.log().count("decimal comma") == 1 and "LC_ALL=C" in straight.log()


def test_another_road_is_named_once_and_not_driven(stack):
    with dial(stack) as link:
        for _ in range(20):
            assert ask(link, frame(x=909.48, y=1128.67, s=124.8336, d=6.164833)) == MANUAL
    assert stack.log().count("another road") == 1 and "get-udacity-map" in stack.log()


def test_repeated_faults_do_not_flood_the_log(straight):
    with dial(straight) as link:
        for _ in range(300):
            ask(link, "junk")
    assert 0 < straight.log().count("\n") < 20
    wait_for(lambda: straight.status()["bad_frames"] == 300)


def test_an_endless_frame_is_not_kept(straight):
    bridge = straight.children()["bridge"]
    before = resident_megabytes(bridge, "VmHWM")
    with dial(straight) as link:
        link.sock.sendall(b"\x81\xff" + struct.pack(">Q", 100 << 20) + bytes(4))
        for _ in range(100):
            link.sock.sendall(b"4" * 2**20)
        assert link.recv() == MANUAL
    assert resident_megabytes(bridge, "VmHWM") < before + 20


def test_dropped_connections_leave_nothing_behind(straight):
    descriptors = f"/proc/{straight.children()['bridge']}/fd"
    with dial(straight) as link:
        assert_drives(link)
        before = len(os.listdir(descriptors))
    for _ in range(30):
        socket.create_connection(("127.0.0.1", straight.port)).close()
        with dial(straight) as link:
            link.sock.sendall(b"\x81\xfe\x10\x00" + bytes(4) + b'42["tele')
            link.shutdown()
    wait_for(lambda: len(os.listdir(descriptors)) < before)
    with dial(straight) as link:
        assert_drives(link)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_both_names_of_the_loopback_connect(straight, host):
    with dial(straight, host) as link:
        assert_drives(link)


def test_only_the_loopback_is_bound(straight):
    rows = [
        row.split()
        for name in ("tcp", "tcp6")
        if os.path.exists(f"/proc/net/{name}")
        for row in open(f"/proc/net/{name}")
    ]
    hosts = {row[1][:-5] for row in rows if row[1].endswith(f":{straight.port:04X}")}
    assert "0100007F" in hosts and hosts <= {"0100007F", "0" * 24 + "01000000"}


@pytest.mark.parametrize("origin", ["https://example.com", "http://localhost.example.com", "null"])
def test_a_foreign_page_cannot_connect(straight, origin):
    with pytest.raises((websocket.WebSocketException, ConnectionError)):
        dial(straight, origin=origin)
    straight.wait_to_say("foreign Origin")


def test_a_second_simulator_is_refused_until_the_first_is_dead(straight):
    def second_drives():
        with suppress(ConnectionError), dial(straight) as second:
            second.send(frame())
            return second.recv().startswith('42["control"')

    def keep_driving():
        while not done.wait(0.05):
            ask(first, frame())

    done = threading.Event()
    with dial(straight) as first:
        assert_drives(first)
        driver = threading.Thread(target=keep_driving)
        driver.start()
        try:
            assert "another simulator is driving" in refusal("sim", "--url", straight.url)
        finally:
            done.set()
            driver.join()
        wait_for(second_drives)
    assert "takes over" in straight.log()


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        message = refusal("up", "--port", taken.getsockname()[1])
    assert "in use" in message and "--port" in message


def test_each_connection_is_a_new_drive(stack):
    cards = [overtake_json("sim", "--url", stack.url, "--laps", 0.03) for _ in range(2)]
    assert cards[0]["distance"] == cards[1]["distance"] > 200
