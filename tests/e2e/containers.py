"""Docker without a registry: the base image is made with debootstrap."""

import os
import tempfile
from pathlib import Path

from harness import ROOT, run

BASE = "overtake-test-base"
IMAGE = "overtake-test"
# Debian's slim image saves time and space in the same ways.
LIKE_SLIM = {
    "etc/dpkg/dpkg.cfg.d/slim": "force-unsafe-io\n"
    + "".join(f"path-exclude /usr/share/{name}/*\n" for name in ("doc", "man", "info", "locale"))
    + "path-exclude /usr/share/cmake-*/Help/*\n",
    "etc/apt/apt.conf.d/slim": 'Acquire::Languages "none";\n',
}


def docker(*words, **options):
    return run("docker", *words, **options).stdout.strip()


def make_base(needs):
    if docker("images", "--quiet", BASE):
        return
    needs.program("debootstrap")
    if os.geteuid() != 0:
        needs.lacking(f"root for debootstrap, or a Debian image tagged {BASE}")
    with tempfile.TemporaryDirectory() as folder:
        for name, text in LIKE_SLIM.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(text)
        run("debootstrap", "--variant=minbase", "bookworm", folder)
        for package in Path(folder).glob("var/cache/apt/archives/*.deb"):
            package.unlink()
        Path(folder).chmod(0o755)
        run("sh", "-c", f'tar -C "$0" -c . | docker import - {BASE}', folder)


class Compose:
    """The real compose file, as a project of its own."""

    def __init__(self, needs, **variables):
        plugin = run("docker", "compose", "version", code=None).returncode == 0
        if not plugin:
            needs.program("docker-compose")
        self.words = ["docker", "compose"] if plugin else ["docker-compose"]
        self.project = f"overtake-test-{os.getpid()}"
        self.variables = {"OVERTAKE_BASE": BASE, "OVERTAKE_IMAGE": IMAGE, **variables}

    def __call__(self, *words, code=0, **variables):
        env = {key: str(value) for key, value in {**self.variables, **variables}.items()}
        return run(*self.words, "-p", self.project, *words, cwd=ROOT, env=env, code=code).stdout

    def container(self, service):
        labels = (
            f"com.docker.compose.project={self.project}",
            f"com.docker.compose.service={service}",
        )
        return docker("ps", "-aq", *(f"--filter=label={label}" for label in labels))

    def fact(self, service, template):
        return docker("inspect", "--format", "{{" + template + "}}", self.container(service))
