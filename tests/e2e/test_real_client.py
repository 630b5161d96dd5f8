"""What Udacity's own client does: the latch, writing in pieces, and redialling at once."""

import base64
import hashlib
import json
import signal
import socket
import threading
import time
from contextlib import suppress

import pytest
import websocket
from harness import OVERTAKE, Process, Stack, free_port, overtake_json, refusal, wait_for
from test_protocol import MANUAL, ask, dial, frame, path_of

NULL = '42["telemetry",null]'
ELSEWHERE = frame(x=909.48, y=1128.67, s=124.8336, d=6.164833)


@pytest.fixture
def road(tmp_path):
    (tmp_path / "road.csv").write_text("0 0\n1000 0\n2000 0\n")
    return "--map", tmp_path / "road.csv"


def real_client(port, *flags):
    url = f"ws://127.0.0.1:{port}"
    return Process(OVERTAKE, "sim", "--url", url, "--real-client", "--json", *flags)


def test_a_latched_simulator_is_released_and_told_of_the_wrong_map(stack):
    with dial(stack) as link:
        assert ask(link, ELSEWHERE) == ask(link, NULL) == MANUAL
        assert path_of(wait_for(lambda: (reply := ask(link, NULL)) != MANUAL and reply)) == []
        assert ask(link, ELSEWHERE) == MANUAL
        wait_for(lambda: "another road" in stack.status()["problem"])
    assert stack.log().count("another road") == 1


@pytest.mark.parametrize("on_our_road", [True, False])
def test_null_frames_never_stop_a_car_that_has_a_path(on_our_road, road):
    rolling = dict(speed=22, previous_path_x=[100.2, 100.4], previous_path_y=[-6, -6])
    with Stack(*road) as stack, dial(stack) as link:
        assert ask(link, NULL) == MANUAL
        ask(link, frame() if on_our_road else frame(s=900, **rolling))
        for _ in range(30):
            time.sleep(0.02)
            assert ask(link, NULL) == MANUAL


def test_a_lap_after_a_start_on_the_wrong_map(road):
    port = free_port()
    with real_client(port, *road, "--wait", 60, "--laps", 0.05) as simulator:
        with Stack(port=port) as wrong:
            wrong.wait_to_say("another road")
        with Stack(*road, port=port):
            assert simulator.wait() == 0
    assert json.loads(simulator.output())["distance"] > 340


def test_our_simulator_has_the_latch():
    """Against a planner that only ever answers `manual`."""
    frames = []

    def serve():
        with server.accept()[0] as peer, suppress(ConnectionError, IndexError):
            accept_websocket(peer)
            while (text := read_message(peer)[0]) != "41":
                frames.append(text)
                peer.sendall(bytes([0x81, len(MANUAL)]) + MANUAL.encode())

    with socket.create_server(("127.0.0.1", 0)) as server:
        planner = threading.Thread(target=serve)
        planner.start()
        message = refusal("sim", "--url", f"ws://127.0.0.1:{server.getsockname()[1]}")
        planner.join()
    assert "sensor_fusion" in frames[0] and set(frames[1:]) == {NULL} and "only null" in message


def accept_websocket(peer):
    lines = peer.recv(4096).decode().split("\r\n")
    key = next(line.split()[1] for line in lines if line.lower().startswith("sec-websocket-key"))
    digest = hashlib.sha1((key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11").encode()).digest()
    peer.sendall(
        b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        b"Sec-WebSocket-Accept: " + base64.b64encode(digest) + b"\r\n\r\n"
    )


def read_message(peer):
    """Gives the text, and the sizes of its pieces."""
    reader = websocket.frame_buffer(lambda size: peer.recv(size) or [][0], True)
    pieces = [reader.recv_frame()]
    while not pieces[-1].fin:
        pieces.append(reader.recv_frame())
    return b"".join(piece.data for piece in pieces).decode(), [len(piece.data) for piece in pieces]


def test_the_real_client_writes_in_pieces():
    with socket.create_server(("127.0.0.1", 0)) as server:
        with real_client(server.getsockname()[1], "--cars", 60), server.accept()[0] as peer:
            accept_websocket(peer)
            text, sizes = read_message(peer)
    assert len(json.loads(text[2:])[1]["sensor_fusion"]) == 60
    assert len(sizes) > 2 and set(sizes[:-1]) == {1016}


def test_a_sender_that_stalls_within_its_frames_is_prompted(road):
    def send_in_two(pause):
        link.send_frame(websocket.ABNF.create_frame(frame()[:20], websocket.ABNF.OPCODE_TEXT, 0))
        pause()
        link.send_frame(websocket.ABNF.create_frame(frame()[20:], websocket.ABNF.OPCODE_CONT, 1))
        assert path_of(link.recv())

    def await_pong():
        assert link.recv_frame().opcode == websocket.ABNF.OPCODE_PONG

    with Stack(*road) as stack, dial(stack) as link:
        link.sock.settimeout(60)
        for _ in range(6):
            send_in_two(lambda: time.sleep(0.2))
        send_in_two(await_pong)


def test_a_refused_simulator_costs_little_and_drives_when_its_turn_comes(stack):
    with real_client(stack.port, "--realtime", "--laps", 100) as first:
        wait_for(lambda: stack.status()["frames"] > 0)
        with real_client(stack.port, "--laps", 0.02) as second:
            stack.wait_to_say("refused a second")
            began = time.monotonic()
            for _ in range(3):
                with dial(stack) as third:
                    assert third.recv() == ""
            assert time.monotonic() - began > 1.4  # so it cannot redial more than twice a second
            assert stack.log().count("refused") == 1
            first.stop(signal.SIGKILL)
            assert second.wait() == 0


@pytest.mark.parametrize("flags, least, most", [((), 150, 150), (("--reply-points", 80), 80, 80),
                                                (("--reply-points", "all"), 400, 1100)])
def test_the_length_of_a_reply(flags, least, most, road):
    with Stack(*road, *flags) as stack, dial(stack) as link:
        path = path_of(ask(link, frame(speed=45)))
    assert least <= len(path) <= most and (path[-1] == path[-2]) == ("all" in flags)


def test_the_length_of_a_reply_does_not_change_the_drive():
    cards = [overtake_json("drive", "--laps", 0.1, "--reply-points", n) for n in (50, "all")]
    assert cards[0]["distance"] == cards[1]["distance"] and cards[0]["time"] == cards[1]["time"]
    assert "from 50 to 5000" in refusal("up", "--port", free_port(), "--reply-points", 3)


def test_a_car_that_ran_out_of_points_starts_again_from_rest(road):
    with Stack(*road) as stack, dial(stack) as link:
        x, y = path_of(ask(link, frame(speed=45)))[-2]
        path = path_of(ask(link, frame(x=x, y=y, s=x)))
    assert path[10][0] - x < 0.1


def test_one_stray_frame_is_only_a_bad_frame(road):
    with Stack(*road) as stack, dial(stack) as link:
        path_of(ask(link, frame()))
        assert ask(link, frame(s=900)) == MANUAL
        path_of(ask(link, frame()))
        assert "do not fit" in stack.log() and "not driven" not in stack.log()
        for _ in range(20):
            ask(link, frame(s=900))
        assert stack.log().count("not driven") == 1


def test_only_our_simulator_is_told_who_drove(road):
    ours = dict(suppress_origin=True, header=["User-Agent: overtake-sim"])
    with Stack(*road, "--without", "behaviour") as stack:
        with dial(stack) as link:
            assert set(json.loads(ask(link, frame())[2:])[1]) == {"next_x", "next_y"}
        wait_for(lambda: not stack.status()["connected"])
        with dial(stack, **ours) as link:
            stages = json.loads(ask(link, frame())[2:])[1]["stages"]
    assert stages == [["default", True], ["", False], ["default", True]]


def test_the_host_may_be_localhost():
    assert overtake_json("drive", "--host", "localhost", "--laps", 0.01)["clean"]
