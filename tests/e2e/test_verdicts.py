"""A drive is clean only if it was finished, by the planner under test, on a fair course."""

import json
import re
import signal
import sys
from pathlib import Path

import pytest
from creeping_planner import Planner
from harness import (
    BUILD, OVERTAKE, ROOT, STAGES, Process, Stack, free_port, overtake, overtake_json, refusal,
    scenario, wait_for,
)

ROGUE = Path(__file__).with_name("rogue_stage.py")
NULL_IN_PATH = '42["control",{"next_x":[1,null],"next_y":[1,2]}]'
WALL = "[scenario]; seconds=2; speed_mph=49; [car wall]; lane=all; ahead=9..15; speed_mph=0"


@pytest.fixture
def straight(tmp_path):
    (tmp_path / "straight.csv").write_text("".join(f"{x} 0\n" for x in range(0, 1201, 50)))
    return ("--map", tmp_path / "straight.csv")


@pytest.fixture
def creep(straight, tmp_path):
    """A drive of 20 frames."""
    return (*straight, "--lag", 3, "--scenario", scenario(tmp_path, "[scenario]; seconds=1.2"))


def test_a_path_may_begin_at_the_cars_own_position(creep):
    with Planner() as planner:
        card = overtake_json("sim", "--port", planner.port, *creep)
    assert (card["verdict"], card["finished"], card["why"]) == ("clean", True, "")
    assert card["peak_accel"] < 5.1  # to 1 m/s in 0.2 s
    assert card["stages"] == [] and card["frames"] == 20


@pytest.mark.parametrize("at", [1, 10, 20])
@pytest.mark.parametrize(
    "fault, cause",
    [
        ("exit", "went away"),
        ("close", "closed the connection"),
        ("hang", "answered no frame|unanswered"),
        ("hello", "It sent 'hello'|unanswered"),
        ("42junk", "broken reply"),
        (NULL_IN_PATH, "broken reply"),
        ('42["manual",{}]', "only `manual`"),
    ],
)
def test_a_drive_that_the_planner_does_not_finish_is_never_clean(fault, cause, at, creep):
    # Only the faults that leave a frame unanswered need the timeout to be short.
    timeout = 60 if fault.startswith("42") else 1
    with Planner(fault, at) as planner:
        done = overtake("sim", "--url", planner.url, "--timeout", timeout, "--json", *creep, code=2)
    card = json.loads(done.stdout)
    assert (card["clean"], card["finished"], card["verdict"]) == (False, False, "unfinished")
    assert re.search(cause, card["why"]) and card["why"] in done.stderr
    assert card["incidents"] == []


def test_the_clock_does_not_finish_a_drive_for_a_planner_that_hangs(creep):
    with Planner("hang", 5) as planner:
        done = overtake("sim", "--url", planner.url, "--realtime", "--timeout", 2, *creep, code=2)
    assert done.stdout.startswith("Unfinished drive") and "Clean" not in done.stdout


def test_a_socket_io_server_that_waits_for_its_handshake_is_named(creep):
    with Planner("close", greeting='0{"sid":"x"}') as planner:
        said = refusal("sim", "--url", planner.url, "--timeout", 1, *creep)
    assert "opened as a Socket.IO server" in said and "python-socketio 5" in said


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_drive_that_a_signal_ends_is_unfinished(number, straight):
    with Planner() as planner:
        flags = ("--url", planner.url, "--realtime", "--cars", 0, "--json", *straight)
        with Process(OVERTAKE, "sim", *flags) as drive:
            wait_for(lambda: planner.frames > 3)
            assert drive.stop(number) == 2
    card = json.loads(drive.output())
    assert (card["clean"], card["verdict"], card["incidents"]) == (False, "unfinished", [])


def test_the_bench_reports_what_was_driven_before_the_planner_exited(creep):
    with Planner(drives=1) as planner:
        report = overtake_json("bench", "--url", planner.url, "--seeds", 3, *creep, code=2)
    assert (report["totals"][0]["runs"], report["totals"][0]["clean"]) == (1, 1)
    assert (report["finished"], report["runs_not_driven"]) == (False, 2)
    assert "--seed 2" in report["why"] and "no planner" in report["why"]


def test_a_run_that_broke_off_is_reported_but_not_saved(creep, tmp_path):
    out = tmp_path / "out"
    with Planner(NULL_IN_PATH, at=30) as planner:
        flags = ("bench", "--url", planner.url, "--seeds", 3, "--out", out, *creep)
        text = overtake(*flags, code=2).stdout
        assert " 1/2 " in text and "unfinished: the planner sent a broken reply" in text
        assert "1 of 3 runs were not driven" in text
        planner.fault = None
        assert " 3/3 " in overtake(*flags).stdout


def test_a_bench_that_a_signal_ends_reports_what_it_has(tmp_path):
    out = tmp_path / "out"
    flags = ("--laps", 0.04, "--seeds", 100000, "--jobs", 1, "--out", out, "--json")
    with Process(OVERTAKE, "bench", *flags) as bench:
        wait_for(lambda: out.exists() and out.read_text().count("\n") >= 2)
        assert bench.stop() == 2
    report = json.loads(bench.output())
    assert report["totals"][0]["runs"] == out.read_text().count("\n") - 1
    assert report["totals"][0]["runs"] + report["runs_not_driven"] == 100000


def test_the_fallback_does_not_pass_for_a_broken_stage(tmp_path):
    brief = ("--scenario", scenario(tmp_path, "[scenario]; seconds=1; speed_mph=40"))
    with Stack("--without", "trajectory", "--record", tmp_path / "drive.mcap") as stack:
        bus = {"OVERTAKE_BUS": f"ipc://@overtake-{stack.port}"}
        with Process(sys.executable, ROGUE, "nan", env=bus):
            wait_for(lambda: stack.status()["ready"])
            card = overtake_json("sim", "--url", stack.url, *brief, code=1)
            report = overtake_json("bench", "--url", stack.url, "--seeds", 2, *brief, code=1)
            text = overtake("bench", "--url", stack.url, "--seeds", 1, *brief, code=1).stdout
    assert (card["verdict"], card["finished"], card["incidents"]) == ("fallback", True, [])
    assert "trajectory (nan) drove only 0 of" in card["why"] and "trajectory (nan)" in text
    assert [stage["driven"] for stage in card["stages"]] == [card["frames"], card["frames"], 0]
    (total,) = report["totals"]
    assert (total["clean"], total["fallback_runs"], total["stages"][2]["driven"]) == (0, 2, 0)
    facts = overtake_json("inspect", tmp_path / "drive.mcap")
    assert facts["fallback_drove"] and facts["stages"][2]["driven"] == 0
    assert facts["unjudged_frames"] == 3  # where each later drive begins


def test_drive_waits_for_the_users_stage():
    port = free_port()
    flags = ("--without", "behaviour", "--port", port, "--laps", 0.01, "--json")
    with Process(OVERTAKE, "drive", *flags) as drive:
        drive.wait_to_say("waiting for a behaviour stage")
        assert overtake_json("status", "--port", port, code=1)["frames"] == 0
        bus = {"OVERTAKE_BUS": re.search(r"OVERTAKE_BUS=(\S+)", drive.log())[1]}
        with Process(BUILD / "bin/overtake-behaviour", "--strategy", "lane-cost", env=bus):
            assert drive.wait() == 0
    card = json.loads(drive.output())
    assert [stage["name"] for stage in card["stages"]] == list(STAGES)
    assert card["stages"][1]["strategies"] == "lane-cost"
    assert card["stages"][1]["driven"] == card["frames"]


def test_a_stage_that_misses_every_deadline_ends_the_drive():
    with Stack("--without", "trajectory", deadline_ms=1100) as stack:
        bus = {"OVERTAKE_BUS": f"ipc://@overtake-{stack.port}"}
        with Process(sys.executable, ROGUE, "stale", env=bus):
            wait_for(lambda: stack.status()["ready"])
            said = refusal("sim", "--url", stack.url, "--timeout", 3)
    assert "the trajectory stage has missed every deadline" in said


def test_speed_over_clean_runs_leaves_out_the_crashes(tmp_path):
    wall = scenario(tmp_path, WALL)
    (tmp_path / "open.ini").write_text("[scenario]\nseconds=2\nspeed_mph=20\n")
    flags = ("bench", "--seeds", 2, "--scenario", f"{tmp_path / 'open.ini'},{wall}")
    report = overtake_json(*flags, code=1)
    (clean, crashed), (total,) = report["rows"], report["totals"]
    assert total["clean_speed_mph"] == clean["speed_mph"] != total["speed_mph"]
    assert crashed["clean_speed_mph"] == {"mean": None, "margin": None}
    both = f"{total['speed_mph']['mean']:.2f} \\S+ +{clean['speed_mph']['mean']:.2f} "
    assert re.search(both, overtake(*flags, code=1).stdout)


def test_shards_of_the_first_release_still_merge():
    shards = sorted(ROOT.glob("tests/fixtures/shard-1.0.0-*.jsonl"))
    report = overtake_json("bench", "--merge", *shards, code=1)
    (total,) = report["totals"]
    assert (total["runs"], total["clean"], total["unfinished_runs"]) == (4, 2, 0)
    assert total["clean_speed_mph"]["mean"] == pytest.approx(42.42, abs=0.005)
    assert [each["card"]["verdict"] for each in report["failures"]] == ["incident"] * 2


@pytest.mark.parametrize("limit", [30, 35, 75])
@pytest.mark.parametrize("name", ["stopped-car", "cut-in-near", "stop-while-changing"])
def test_a_built_in_scenario_is_fitted_to_the_limit(name, limit):
    report = overtake_json("bench", "--seeds", 1, "--scenario", name, "--speed-limit-mph", limit)
    assert report["totals"][0]["speed_mph"]["mean"] > limit / 2


@pytest.mark.parametrize("limit, named, leader", [(35, 50, 28), (75, 50, 60), (75, None, 40)])
def test_the_other_cars_are_fitted_too(limit, named, leader, tmp_path):
    written_for = f"speed_limit_mph={named}; " if named else ""
    text = f"[scenario]; {written_for}seconds=1; speed_mph=40; [car a]; lane=0; ahead=50; "
    flags = ("--scenario", scenario(tmp_path, text + "speed_mph=40"), "--speed-limit-mph", limit)
    overtake("drive", *flags, "--record", tmp_path / "drive.mcap")
    lines = overtake("inspect", tmp_path / "drive.mcap", "--topic", "telemetry").stdout
    first = json.loads(lines.splitlines()[0])
    (car,) = first["cars"]
    assert abs(complex(car["vx"], car["vy"])) / 0.44704 == pytest.approx(leader, abs=0.01)
    assert first["speed"] / 0.44704 == pytest.approx(leader, abs=0.01)


@pytest.mark.parametrize(
    "keys, limit, warns",
    [
        ("speed_mph=49", 35, True),
        ("speed_mph=20; final_speed_mph=48", 35, True),
        ("speed_mph=60", 50, True),
        ("speed_mph=50; final_speed_mph=50", 50, False),
    ],
)
def test_a_scenario_never_asks_our_car_to_break_the_limit(keys, limit, warns, tmp_path):
    own = scenario(tmp_path, f"[scenario]; seconds=12; start=1000; {keys}")
    done = overtake("bench", "--seeds", 1, "--scenario", own, "--speed-limit-mph", limit)
    assert ("is scaled" in done.stderr) == warns


def test_the_roads_end_excuses_the_final_speed_and_a_jam_does_not(straight, tmp_path):
    head = "[scenario]; seconds=40; speed_mph=45; final_speed_mph=48; "
    flags = ("bench", "--seeds", 1, *straight, "--scenario")
    overtake(*flags, scenario(tmp_path, head + "start=900"))
    jam = scenario(tmp_path, head + "[car jam]; lane=all; ahead=150; speed_mph=0")
    assert "back to only 0 mph, not 48" in overtake(*flags, jam, code=1).stdout
    assert "past the end" in refusal(*flags, scenario(tmp_path, head + "start=1300"))


def test_a_car_that_does_not_yield_queues_at_the_roads_end(straight, tmp_path):
    text = "[scenario]; seconds=40; start=950; speed_mph=45; [car wall]; lane=all; ahead=-30; "
    own = scenario(tmp_path, text + "speed_mph=55; yields=no")
    assert overtake_json("bench", "--seeds", 1, *straight, "--scenario", own)["failures"] == []


def test_a_car_that_starts_on_top_of_ours_is_not_our_fault(tmp_path):
    own = scenario(tmp_path, "[scenario]; seconds=1; [car a]; lane=1; ahead=4; speed_mph=0")
    (total,) = overtake_json("bench", "--seeds", 1, "--scenario", own, code=1)["totals"]
    assert (total["incidents"], total["our_incidents"]) == (1, 0)


CRASHING_STAGE = """
import os, sys
sys.path.insert(0, {folder!r})
import rogue_stage
answer = rogue_stage.answer
rogue_stage.answer = lambda how, seen: {end} if seen["frame"] == 20 else answer(how, seen)
rogue_stage.main("junk")
"""


@pytest.mark.parametrize(
    "end, fate", [("os._exit(3)", "exited with code 3"), ("os._exit(0)", "exited with code 0")]
)
def test_a_stage_that_crashes_ends_a_drive_as_it_does_a_bench(end, fate, tmp_path):
    stage = tmp_path / "stage.py"
    stage.write_text(CRASHING_STAGE.format(folder=str(ROOT / "tests/e2e"), end=end))
    flags = "--seed", 1, "--laps", 0.2, "--stage", f"trajectory={sys.executable} {stage}"
    card = overtake_json("drive", *flags, code=2)
    (run,) = overtake_json("bench", *flags, code=2)["failures"]
    assert card["verdict"] == run["card"]["verdict"] == "unfinished"
    assert card["why"] == run["card"]["why"] == f"your trajectory stage {fate}"


@pytest.mark.unsanitized
def test_a_stage_that_answers_within_a_millisecond_is_asked_every_frame():
    stage = f"trajectory={sys.executable} {ROOT / 'tests/e2e/rogue_stage.py'} junk"
    flags = "--stage", stage, "--cars", 0, "--laps", 0.15, "--seeds", 12, "--timeout", 20
    assert overtake_json("bench", *flags, code=1)["finished"]
