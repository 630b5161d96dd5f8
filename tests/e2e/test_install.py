"""Installs outside the checkout, and drives from another folder with the build tree gone."""

import re
import shutil

import pytest
from harness import ROOT, overtake, run

pytestmark = [pytest.mark.outside, pytest.mark.xdist_group("install")]


@pytest.fixture(scope="module")
def installed(needs, tmp_path_factory):
    needs.program("git", "dpkg-deb", "dpkg-shlibdeps", "file")
    folder = tmp_path_factory.mktemp("install")
    # A repository of the files as they stand, so that what is not yet committed is tested too.
    git = ("git", "--git-dir", folder / "origin", "--work-tree", ROOT)
    run(*git, "init")
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "All")
    # Git for Windows would give it CRLF line endings, but for .gitattributes.
    clone = folder / "a clone"
    run("git", "clone", "-c", "core.autocrlf=true", (folder / "origin").as_uri(), clone)
    flags = {"OVERTAKE_CMAKE_FLAGS": "-DOVERTAKE_TESTS=OFF -DCMAKE_BUILD_TYPE=None"}
    assert "Clean drive" in run(clone / "scripts/demo", "--laps", 0.02, env=flags).stdout
    run("cmake", "--install", clone / "build", "--prefix", folder / "cmake")
    run("cpack", "-B", folder, cwd=clone / "build")
    shutil.rmtree(clone)
    (package,) = folder.glob("overtake_*.deb")
    run("dpkg-deb", "--extract", package, folder / "deb")
    return {"cmake": folder / "cmake", "deb": folder / "deb/usr", "package": package}


@pytest.mark.parametrize("how", ["cmake", "deb"])
def test_it_drives_from_anywhere(installed, how, tmp_path, needs):
    needs.program("man")
    (tmp_path / "link").symlink_to(installed[how] / "bin/overtake")
    assert run(tmp_path / "link", "--version").stdout == overtake("--version").stdout
    done = run(tmp_path / "link", "drive", "--scenario", "stopped-car", cwd=tmp_path)
    assert "Clean drive" in done.stdout
    manual = run("man", "--warnings", "-M", installed[how] / "share/man", "overtake")
    assert "highway path planner" in manual.stdout and "warning" not in manual.stderr


@pytest.mark.parametrize("how", ["cmake", "deb"])
@pytest.mark.parametrize("finder", ["pkg-config", "find_package"])
def test_the_example_builds_against_the_installed_library(installed, how, finder, tmp_path):
    prefix = installed[how]
    examples = prefix / "share/overtake/examples"
    (library,) = prefix.glob("lib*/**/libovertake.so.1")
    if finder == "pkg-config":
        env = {"PKG_CONFIG_PATH": library.parent / "pkgconfig"}
        flags = run("pkg-config", "--cflags", "--libs", "overtake", env=env).stdout.split()
        run("cc", "-std=c99", examples / "pass.c", *flags, "-lm", "-o", tmp_path / "pass")
    else:
        run("cmake", "-G", "Ninja", "-S", examples, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
        run("cmake", "--build", tmp_path)
    done = run(tmp_path / "pass", env={"LD_LIBRARY_PATH": library.parent})
    assert re.search(r"We end \d+ m ahead", done.stdout)


def test_the_package_names_its_libraries(installed):
    depends = run("dpkg-deb", "--field", installed["package"], "Depends").stdout
    for library in "zmq", "czmq", "msgpack", "websockets", "cjson", "inih", "zstd":
        assert f"lib{library}" in depends


@pytest.mark.parametrize(
    "command", ["bootstrap", "demo", "test", "lint", "fuzz 1", "benchmark soak"]
)
def test_on_macos_the_scripts_say_to_use_docker(command, tmp_path):
    (tmp_path / "macos").write_text("uname() { echo Darwin; }\nenable -n mapfile readarray\n")
    script, *words = command.split()
    done = run(ROOT / "scripts" / script, *words, env={"BASH_ENV": tmp_path / "macos"}, code=2)
    assert "this is Darwin; use Docker" in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_library_that_is_too_old_is_named(tmp_path):
    (tmp_path / "libwebsockets.pc").write_text("Name: lws\nDescription: old\nVersion: 3.2.1\n")
    env = {"PKG_CONFIG_PATH": tmp_path}
    done = run("cmake", "-G", "Ninja", "-S", ROOT, "-B", tmp_path / "build", env=env, code=1)
    assert "libwebsockets 3.2.1 is too old: Overtake needs 4.0" in done.stderr


def test_windows_users_are_sent_to_the_same_map_as_the_script():
    script = (ROOT / "scripts/get-udacity-map").read_text()
    commit, url = re.search(r"commit=(\w+)\nurl=.*:-(.*)}", script).groups()
    assert url.replace("$commit", commit) in (ROOT / "docs/install.md").read_text()
