"""A flag or a variable either takes effect or gets a warning that it does not."""

import re

import pytest
from harness import (
    BUILD, OVERTAKE, ROOT, Process, Stack, free_port, overtake, refusal, scenario,
)

RECORDING = ROOT / "tests/fixtures/format-1.mcap"
SHARDS = " ".join(map(str, ROOT.glob("tests/fixtures/shard-1.0.0-*.jsonl")))
BENCH = "bench --seeds 1 --laps 0.002"


def warned(text):
    return sorted(re.findall(r"warning: (\S+) .*has no effect: \S", text))


@pytest.fixture(scope="module")
def running():
    with Stack() as stack:
        yield stack


@pytest.mark.parametrize(
    "line, unused",
    [
        (BENCH + " --time-gap 2 --cars 3 --traffic-brake 5 --jobs 1 --behaviour lane-cost", ""),
        (BENCH + " --url {url} --preset default --time-gap 2 --lanes 3", "--preset --time-gap"),
        (BENCH + " --url {url} --jobs 2 --settings {settings}", "--jobs comfort_jerk"),
        (BENCH + " --preset lane-speed,widest-gap --time-gap 2", "--time-gap"),
        (BENCH + " --preset lane-speed,default --time-gap 2", ""),
        (BENCH + " --cars 0 --traffic-brake 5 --timeout 9", "--timeout --traffic-brake"),
        (BENCH + " --scenario {brief} --cars 3", "--cars --laps"),
        (BENCH + " --seeds 2", "--seeds"),
        (BENCH + " --preset lane-speed --shield off --set full_brake=9", ""),
        (BENCH + " --url {url} --shield off --set full_brake=9", "--shield full_brake"),
        (BENCH + " --url {url} --set shield=off", "shield"),
        ("OVERTAKE_SHIELD=off sim --url {url} --laps 0.002", "OVERTAKE_SHIELD"),
        ("OVERTAKE_SHIELD=off replay {recording} --check --to 0.2", "OVERTAKE_SHIELD"),
        ("replay {recording} --check --to 0.2 --shield off", "--shield"),
        ("map {map} --shield off", "--shield"),
        ("OVERTAKE_DEADLINE_MS=9 " + BENCH, "OVERTAKE_DEADLINE_MS"),
        ("bench --merge " + SHARDS + " --json --seeds 3 --lanes 2", "--lanes --seeds"),
        ("OVERTAKE_PORT={port} sim --laps 0.002", ""),
        ("sim --url {url} --port 1 --laps 0.002 --comfort-accel 2", "--comfort-accel --port"),
        ("OVERTAKE_PRESET=lane-cost sim --url {url} --laps 0.002", "OVERTAKE_PRESET"),
        ("drive --laps 0.002 --force --private-network", "--force --private-network"),
        ("OVERTAKE_HTTP_PORT=x drive --scenario {brief} --laps 2", "--laps OVERTAKE_HTTP_PORT"),
        ("status --bus ipc://@overtake-{port} --port 1", "--port"),
        ("echo status --count 1 --bus ipc://@overtake-{port} --port 1", "--port"),
        ("OVERTAKE_BUS=ipc://x restart prediction --port {port}", "OVERTAKE_BUS"),
        ("inspect {recording} --map x.csv --topic path --json", "--json --map"),
        ("replay {recording} --check --to 0.2 --speed 2 --port 1", "--port --speed"),
        ("OVERTAKE_PRESET=lane-cost replay {recording} --check --to 0.2", "OVERTAKE_PRESET"),
        ("map {map} --map x.csv --time-gap 2 --lanes 2", "--map --time-gap"),
    ],
)
def test_what_has_no_effect_is_named(line, unused, running, tmp_path):
    (tmp_path / "settings.ini").write_text("comfort_jerk = 2\nlanes = 3\n")
    names = {
        "url": running.url,
        "port": running.port,
        "settings": tmp_path / "settings.ini",
        "brief": scenario(tmp_path, "[scenario]; seconds=1"),
        "recording": RECORDING,
        "map": ROOT / "data/loop.csv",
    }
    words = [word.format(**names) for word in line.split()]
    env = dict([words.pop(0).split("=")]) if "=" in words[0] else {}
    done = overtake(*words, env=env, code=None)
    assert done.returncode < 2 and warned(done.stderr) == unused.split(), done.stderr


def test_a_strategy_for_a_stage_that_is_left_out():
    with Stack("--without", "behaviour", "--behaviour", "lane-cost") as stack:
        assert warned(stack.log()) == ["--behaviour"]


def test_a_stage_with_both_a_strategy_and_a_preset():
    flags = ("--port", free_port(), "--strategy", "default", "--preset", "lane-cost")
    with Process(BUILD / "bin/overtake-behaviour", *flags) as stage:
        stage.wait_to_say("--preset has no effect")


@pytest.mark.parametrize("words, unused", [((), "--map"), ((RECORDING,), "--map --port")])
def test_the_viewer_shows_a_file_or_a_stack(words, unused):
    flags = ("--map", "x.csv", "--port", free_port(), "--http-port", free_port())
    with Process(OVERTAKE, "view", *words, *flags) as viewer:
        viewer.wait_to_say("Watch at")
        assert warned(viewer.log()) == unused.split()


def test_the_stacks_viewer_takes_its_port_from_the_environment():
    port = free_port()
    env = {"OVERTAKE_HTTP_PORT": str(port), "OVERTAKE_MAP": str(ROOT / "data/loop.csv")}
    flags = ("drive", "--view", "--laps", 0.001)
    with Stack("--view", env=env) as stack:
        assert f"http://127.0.0.1:{port}/" in stack.output() and warned(stack.log()) == []
        assert warned(overtake(*flags, env=env).stderr) == ["OVERTAKE_HTTP_PORT"]
        assert "not free" in refusal(*flags, "--http-port", port)


@pytest.mark.parametrize("word", ["0", "false", "No", "OFF", "1", "true", "yes", "on", "y"])
def test_a_switch_reads_yes_and_no_from_its_variable(word, running):
    # A local bus has no use for this switch, so it gets a warning just when it is on.
    done = running.command("status", env={"OVERTAKE_PRIVATE_NETWORK": word})
    off = word in ("0", "false", "No", "OFF")
    assert warned(done.stderr) == ([] if off else ["OVERTAKE_PRIVATE_NETWORK"])
