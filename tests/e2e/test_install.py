"""Installs outside the checkout, and drives from another folder with the build tree gone."""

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
    clone = folder / "a clone"
    run("git", "clone", (folder / "origin").as_uri(), clone)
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


def test_the_package_names_its_libraries(installed):
    depends = run("dpkg-deb", "--field", installed["package"], "Depends").stdout
    for library in "zmq", "czmq", "msgpack", "websockets", "cjson", "inih", "zstd":
        assert f"lib{library}" in depends
