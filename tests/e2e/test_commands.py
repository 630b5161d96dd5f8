"""Help, errors and exit codes, and what `up` and `drive` promise."""

import os
import re
import signal
import time

import pytest
from harness import (
    BUILD, OVERTAKE, ROOT, STAGES, Process, Stack, commands, free_port, overtake, overtake_json,
    refusal, run, wait_for,
)


@pytest.mark.quick
def test_everything_has_help():
    assert len(commands()) >= 16
    for name in commands():
        assert overtake(name, "--help").stdout.startswith(f"Usage: overtake {name}")
    for name in ("bridge", *STAGES):
        assert "--port" in run(BUILD / f"bin/overtake-{name}", "--help").stdout
    for script in (ROOT / "scripts").iterdir():
        if os.access(script, os.X_OK) and script.is_file() and not script.suffix:
            assert run(script, "--help").stdout.startswith("Usage: ")


@pytest.mark.parametrize(
    "words, cause",
    [
        ("driev", "did you mean 'drive'"),
        ("drive --sed 3", "--sed"),
        ("drive --seed x", "--seed takes a whole number"),
        ("drive --lag 4-2", "--lag takes"),
        ("drive --map nowhere.csv", "nowhere.csv: cannot open"),
        ("drive --lanes 9", "from 1 to 8"),
        ("drive --scenario stoped-car", "did you mean 'stopped-car'"),
        ("up --behaviour best", "default, lane-speed, widest-gap"),
        ("up --without bridge", "choose from: prediction"),
        ("bench --preset best", "default, lane-speed"),
        ("bench --shard 3/2", "--shard takes"),
        ("sim --url http://127.0.0.1", "ws://"),
        ("sim --wait 0.1 --url ws://127.0.0.1:{port}", "overtake up"),
        ("status --port {port}", "overtake up"),
        ("restart behaviour --port {port}", "overtake up"),
        ("up --bus tcp://0.0.0.0:{port}", "overtake keys"),
    ],
)
def test_an_error_names_its_cause(words, cause):
    assert cause in refusal(*words.format(port=free_port()).split())


@pytest.mark.quick
def test_an_incident_exits_1_and_says_where(tmp_path):
    wall = tmp_path / "wall.ini"
    wall.write_text(
        "[scenario]\nseconds=3\nspeed_mph=49\n[car wall]\nlane=all\nahead=12\nspeed_mph=0\n"
    )
    assert re.search(
        r"collision at 0\.\d s.*ran into", overtake("drive", "--scenario", wall, code=1).stdout
    )


def is_running(pid):
    try:
        return open(f"/proc/{pid}/stat").read().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_up_leaves_nothing_behind(number):
    with Stack() as stack:
        children = stack.children()
        assert set(children) == {"bridge", *STAGES}
        assert stack.stop(number) == (-number if number == signal.SIGKILL else 0)
        wait_for(lambda: not any(map(is_running, children.values())))


def test_stacks_run_side_by_side(stack):
    with Stack("--preset", "widest-gap") as other:
        peaks = [
            overtake_json("sim", "--url", each.url, "--laps", 0.04, "--cars", 0)["peak_speed_mph"]
            for each in (stack, other)
        ]
    assert peaks == [pytest.approx(50, abs=0.2), pytest.approx(46, abs=0.2)]


def test_a_stalled_stage_does_not_change_the_result():
    flags = ("--laps", 0.06, "--seed", 3)
    calm = overtake_json("drive", *flags)
    with Process(OVERTAKE, "drive", "--json", *flags) as busy:
        while busy.popen.poll() is None:
            for pid in Stack.children(busy).values():
                run("sh", "-c", f"kill -STOP {pid}; sleep 0.1; kill -CONT {pid}", code=None)
            time.sleep(0.5)
        assert f'"distance":{calm["distance"]!r}' in busy.output()
        assert f'"rms_jerk":{calm["rms_jerk"]!r}' in busy.output()
    assert overtake_json("drive", "--laps", 0.06, "--seed", 4)["distance"] != calm["distance"]


def test_the_map_may_come_from_the_environment(udacity):
    assert overtake_json("map", env={"OVERTAKE_MAP": str(udacity)})["waypoints"] == 181


def test_the_map_script_keeps_only_the_right_file(udacity, tmp_path, needs):
    needs.program("curl")
    script, saved = ROOT / "scripts/get-udacity-map", tmp_path / "new folder/map.csv"
    wrong = {"OVERTAKE_MAP_URL": (ROOT / "data/loop.csv").as_uri()}
    assert "wrong hash" in run(script, saved, env=wrong, code=2).stderr
    assert not list(saved.parent.iterdir())
    run(script, saved, env={"OVERTAKE_MAP_URL": udacity.as_uri()})
    assert saved.read_bytes() == udacity.read_bytes()
    saved.write_text("mine")
    assert "exists" in run(script, saved, env=wrong, code=2).stderr and saved.read_text() == "mine"
