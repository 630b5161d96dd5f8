"""Reports, failures and shards."""

import json
import shlex
import signal
from pathlib import Path

import pytest
from harness import OVERTAKE, Process, overtake, overtake_json, refusal, wait_for

SHORT = ("--laps", 0.04, "--seeds", 6, "--preset", "default,widest-gap", "--no-timing")


@pytest.mark.quick
def test_planners_are_compared_on_the_same_seeds():
    ours, theirs = overtake_json("bench", *SHORT)["totals"]
    gain = theirs["speed_mph"]["mean"] - ours["speed_mph"]["mean"]
    assert theirs["speed_gain_mph"]["mean"] == pytest.approx(gain) and gain < -1
    assert "against default on the same seeds" in overtake("bench", *SHORT).stdout


def test_a_failure_comes_with_its_command_and_its_recording(tmp_path):
    wall = tmp_path / "a wall's.ini"
    wall.write_text(
        "[scenario]\nseconds=2\nspeed_mph=49\n[car a]\nlane=all\nahead=9..15\nspeed_mph=0"
    )
    flags = (
        "--scenario",
        wall,
        "--seeds",
        "5-5",
        "--lag",
        3,
        "--record-failures",
        tmp_path / "kept",
    )
    report = overtake_json("bench", *flags, code=1)
    (failure,) = report["failures"]
    assert report["totals"][0]["by_kind"]["collision"] == 1
    again = overtake_json(*shlex.split(failure["repeat"])[1:], code=1)
    assert again["incidents"] == failure["card"]["incidents"]
    (recording,) = (tmp_path / "kept").iterdir()
    assert overtake_json("inspect", recording)["incidents"] == 1


def test_another_planner_is_benched_by_its_url(stack):
    flags = ("--laps", 0.04, "--seeds", 2)
    there = overtake_json("bench", "--url", stack.url, *flags)["totals"][0]
    assert there["speed_mph"] == overtake_json("bench", *flags)["totals"][0]["speed_mph"]


@pytest.fixture
def shards(tmp_path):
    for index in 1, 2, 3:
        overtake("bench", *SHORT, "--shard", f"{index}/3", cwd=tmp_path)
    return sorted(tmp_path.glob("shard-*-of-3.jsonl"))


def test_merged_shards_give_the_unsharded_report(shards):
    for form in (), ("--json",):
        merged = overtake("bench", "--merge", "--no-timing", *form, *reversed(shards)).stdout
        assert merged == overtake("bench", *SHORT, *form).stdout


def test_a_wrong_set_of_shards_is_named(shards, tmp_path):
    first, second, third = shards
    assert "missing shards: 2/3" in refusal("bench", "--merge", first, third)
    assert "1/3 is repeated" in refusal("bench", "--merge", first, *shards)
    other = tmp_path / "other"
    overtake("bench", *SHORT, "--shard", "2/3", "--time-gap", 2, "--out", other)
    assert "other settings" in refusal("bench", "--merge", first, other, third)
    assert "other settings" in refusal("bench", *SHORT, "--shard", "2/3", "--out", other)
    header, *rows = second.read_text().splitlines(keepends=True)
    other.write_text(json.dumps({**json.loads(header), "version": "0.9.0"}) + "\n")
    assert "version 0.9.0" in refusal("bench", "--merge", first, other, third)
    other.write_text(header + rows[0] + rows[1][:50])
    assert "2/3 is unfinished" in refusal("bench", "--merge", first, other, third)


def test_an_interrupted_bench_resumes(tmp_path):
    flags = ("bench", "--laps", 0.04, "--seeds", 12, "--no-timing")
    out = tmp_path / "results"
    with Process(OVERTAKE, *flags, "--jobs", 1, "--out", out) as bench:
        wait_for(lambda: out.exists() and out.read_text().count("\n") >= 3)
        bench.stop(signal.SIGKILL)
    kept = out.read_text()
    out.write_text(kept + '{"index":')
    assert overtake(*flags, "--out", out).stdout == overtake(*flags).stdout
    assert out.read_text().startswith(kept) and out.read_text().count("\n") == 13


def test_a_bench_holds_its_file_and_its_workers_do_not(tmp_path):
    out = tmp_path / "results"
    flags = ("bench", "--laps", 100, "--seeds", 1, "--out", out)
    with Process(OVERTAKE, *flags) as bench:
        children = Path(f"/proc/{bench.popen.pid}/task/{bench.popen.pid}/children")
        wait_for(children.read_text)
        assert "another bench is writing it" in refusal(*flags)
        worker = children.read_text().strip()
        held = [info.read_text() for info in Path(f"/proc/{worker}/fdinfo").iterdir()]
        assert held and not any("lock:" in info for info in held)


def test_a_file_that_is_not_results_is_left_alone(tmp_path):
    (tmp_path / "notes").write_text("mine\n")
    assert "not a file of bench results" in refusal("bench", *SHORT, "--out", tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine\n"
