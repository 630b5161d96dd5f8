"""The real Dockerfile and compose file, and a bench spread over two containers."""

import json
import os
import re
import signal
import urllib.request
from contextlib import ExitStack

import pytest
from containers import IMAGE, Compose, docker, make_base
from harness import (
    OVERTAKE, ROOT, STAGES, Drive, Listener, Process, free_port, overtake, overtake_json, run,
    wait_for,
)

pytestmark = [pytest.mark.outside, pytest.mark.xdist_group("containers")]
SERVICES = ("bridge", *STAGES)
PROFILES = ("--profile", "sim", "--profile", "record", "--profile", "viewer")


@pytest.fixture(scope="module")
def image(needs):
    needs.program("docker")
    if run("docker", "info", code=None).returncode != 0:
        needs.lacking("a running Docker engine")
    make_base(needs)
    Compose(needs)("build")
    return IMAGE


@pytest.fixture
def compose(image, needs):
    project = Compose(needs, OVERTAKE_PORT=free_port(), OVERTAKE_HTTP_PORT=free_port())
    yield project
    print(project(*PROFILES, "logs"))
    project(*PROFILES, "down", "--remove-orphans")


def test_the_profiles_give_a_judged_recorded_drive_with_docker_alone(compose, tmp_path):
    road = tmp_path / "my road.csv"
    road.write_text("0 0\n1000 0\n2000 0\n")
    compose.variables.update(
        OVERTAKE_MAP=road,
        OVERTAKE_PRESET="widest-gap",
        OVERTAKE_TRAJECTORY="default",
        OVERTAKE_SIM_FLAGS="--laps 0.1 --cars 0",
        OVERTAKE_RECORD_DIR=tmp_path,
        OVERTAKE_USER=f"{os.getuid()}:{os.getgid()}",
    )
    compose(*PROFILES, "up", "-d")
    assert docker("wait", compose.container("sim")) == "0"
    assert "Clean drive" in compose(*PROFILES, "logs", "sim")
    with urllib.request.urlopen(
        f"http://127.0.0.1:{compose.variables['OVERTAKE_HTTP_PORT']}/"
    ) as page:
        assert b"<title>Overtake" in page.read()

    for service in SERVICES:
        assert compose.fact(service, ".State.Health.Status") == "healthy"
        assert compose.fact(service, ".Config.User") == "65534:65534"
        published = docker("port", compose.container(service))
        wanted = f"4567/tcp -> 127.0.0.1:{compose.variables['OVERTAKE_PORT']}"
        assert published == (wanted if service == "bridge" else "")
    compose(*PROFILES, "stop")
    for service in (*SERVICES, "record", "viewer"):  # Docker would have had to kill it for a 137
        assert compose.fact(service, ".State.ExitCode") == "0"
    facts = overtake_json("inspect", tmp_path / "drive.mcap")
    strategies = [stage["strategies"] for stage in facts["stages"]]
    assert strategies == ["constant-velocity", "widest-gap", "default"] and facts["flaws"] == 0
    assert (
        '"closed":false' in overtake("inspect", tmp_path / "drive.mcap", "--topic", "config").stdout
    )


def test_faults_during_a_judged_drive(compose):
    def status():
        return json.loads(
            compose("exec", "-T", "bridge", "overtake", "status", "--json", code=None)
        )

    def is_away():
        news.drain().next("cycle", lambda cycle: not all(cycle["used"]))

    compose("up", "-d")
    network = f"{compose.project}_default"
    address = compose.fact("bridge", f'(index .NetworkSettings.Networks "{network}").IPAddress')
    news = Listener(f"tcp://{address}:5555", "cycle", "status")
    news.next("status", lambda status: status["ready"])
    url = f"ws://127.0.0.1:{compose.variables['OVERTAKE_PORT']}"
    with Drive(url, "--lag", "8-10", "--cars", 0) as drive:
        news.planning()
        for down, up, service in ("kill", "start", "behaviour"), ("stop", "start", "trajectory"):
            compose(down, service)
            is_away()
            compose(up, service)
            news.planning()
        for service in "prediction", "bridge":
            compose("restart", service)
            news.planning()

        os.kill(int(compose.fact("trajectory", ".State.Pid")), signal.SIGKILL)
        wait_for(lambda: compose.fact("trajectory", ".RestartCount") == "1")
        news.planning()

        docker("network", "disconnect", network, compose.container("trajectory"))
        is_away()
        docker("network", "connect", network, compose.container("trajectory"))
        news.planning()

        compose("up", "-d", "behaviour", OVERTAKE_BEHAVIOUR="lane-cost")
        news.next("cycle", lambda cycle: cycle["strategy"][1] == "lane-cost")
        assert status()["stages"][1]["strategy"] == "lane-cost"
        second = compose("run", "-d", "-e", "OVERTAKE_BEHAVIOUR=lane-speed", "behaviour").strip()
        try:
            news.next("cycle", lambda cycle: cycle["strategy"][1] == "lane-speed")
            compose("stop", "behaviour")
            news.planning()
            card = drive.finish()
        finally:
            docker("rm", "--force", second)
    assert card["incidents"] == [] and card["strict_jerk"] < 10 and card["redials"] >= 1


def test_the_image_drives_by_itself(image):
    assert "Clean drive" in docker("run", "--rm", image, "overtake", "drive", "--laps", 0.03)


WORKER = f"""
FROM {IMAGE}
USER root
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends openssh-server perl \\
    && mkdir -p /run/sshd /root/.ssh
CMD echo "$KEY" >/root/.ssh/authorized_keys && exec /usr/sbin/sshd -D
"""


def start_worker(running, key):
    port = free_port()
    flags = (
        "--rm",
        "-d",
        "-p",
        f"127.0.0.1:{port}:22",
        "-e",
        f"KEY={key.with_suffix('.pub').read_text()}",
    )
    container = docker("run", *flags, f"{IMAGE}-worker")
    running.callback(docker, "rm", "--force", container, code=None)
    login = (
        f"ssh -F none -p {port} -i {key} -o BatchMode=yes -o StrictHostKeyChecking=no "
        "-o UserKnownHostsFile=/dev/null -o LogLevel=ERROR root@127.0.0.1"
    )
    wait_for(lambda: run(*login.split(), "true", code=None).returncode == 0)
    return container, login


def test_gnu_parallel_spreads_shards_and_survives_a_stopped_machine(image, needs, tmp_path):
    needs.program("parallel", "ssh", "ssh-keygen")
    docker("build", "--tag", f"{IMAGE}-worker", "-", input=WORKER)
    run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / "key")
    flags = ("--seeds", "8", "--laps", "0.4", "--no-timing")
    with ExitStack() as running:
        (doomed, first), (_, second) = (start_worker(running, tmp_path / "key") for _ in range(2))
        (tmp_path / "hosts").write_text(f"1/{first}\n1/{second}\n")
        script = ROOT / "scripts/bench-on-hosts"
        env = {"PATH": f"{OVERTAKE.parent}:{os.environ['PATH']}", "HOME": str(tmp_path)}
        with Process(script, "hosts", 4, *flags, cwd=tmp_path, env=env) as spread:
            wait_for(lambda: "overtake bench" in docker("top", doomed))
            docker("kill", doomed)
            assert spread.wait(300) == 0
            assert spread.output() == overtake("bench", *flags).stdout
    (log,) = tmp_path.glob("*/joblog")
    assert len(re.findall(r"\t0\t0\t", log.read_text())) == 4
