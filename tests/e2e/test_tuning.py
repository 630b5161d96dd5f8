"""The tuning numbers, and the exam that judges them."""

import json
import shutil
import sys

import pytest
from harness import BUILD, ROOT, Stack, overtake, overtake_json, refusal, run

FOLLOWING = ("--scenario", "all-stopped", "--place", "start")


def values(*flags):
    return {row["name"]: row["value"] for row in overtake_json("settings", *flags)}


def test_each_number_has_a_range_and_a_reason():
    rows = [row for row in overtake_json("settings") if row["table"] != "general"]
    assert {row["table"] for row in rows} == {"safety", "prediction", "behaviour", "trajectory"}
    assert len({row["name"] for row in rows}) == len(rows) <= 60
    assert all(row["low"] <= row["default"] <= row["high"] and row["reason"] for row in rows)


def test_the_list_is_a_settings_file_and_set_wins_over_it(tmp_path):
    saved = tmp_path / "mine.ini"
    saved.write_text(overtake("settings", "--set", "discount=0.9", "--lanes", 4).stdout)
    assert values("--settings", saved) == {**values(), "discount": 0.9, "lanes": 4}
    again = values("--settings", saved, "--set", "discount=0.8", "--set=time_gap=2")
    assert again["discount"] == 0.8 and again["time_gap"] == 2


@pytest.mark.parametrize(
    "text, cause",
    [("discont=1", "did you mean 'discount'"), ("discount=2", "from 0.5 to 1"),
     ("discount", "NAME=VALUE"), ("discount=nan", "plain number")],
)
def test_a_bad_assignment_is_named(text, cause):
    assert cause in refusal("settings", "--set", text)


def test_numbers_reach_the_stages_and_the_recording(tmp_path):
    flags = ("--set", "standing_gap=12", "--set", "change_cost=7", *FOLLOWING)
    file = tmp_path / "drive.mcap"
    card = overtake_json("drive", *flags, "--record", file)
    assert card["distance"] != overtake_json("drive", *FOLLOWING)["distance"]
    (total,) = overtake_json("bench", "--seeds", 1, *flags)["totals"]
    assert total["speed_mph"]["mean"] == pytest.approx(card["mean_speed_mph"])
    assert "Another version" not in overtake("replay", file, "--check").stdout
    assert "differ" in overtake("replay", file, "--check", "--set", "standing_gap=6", code=1).stdout


def test_the_config_carries_them():
    with Stack("--set", "discount=0.9") as stack:
        config = stack.listen().next("config")
    assert config["settings"]["tuning"]["discount"] == 0.9
    assert config["release"] == overtake("--version").stdout.split()[1]


def test_a_check_says_that_another_version_recorded_it():
    said = overtake("replay", ROOT / "tests/fixtures/format-1.mcap", "--check", code=1).stdout
    assert "Another version recorded this: 1.0.0" in said and "of 20 frames differ" in said


def test_the_exams_seeds_follow_the_planners_code_and_nothing_else(tmp_path):
    def first_seed():
        return int(run(sys.executable, tmp_path / "scripts/exam.py", "--print-seed").stdout)

    for folder in "scripts", "prediction", "behaviour", "trajectory", "common", "bridge":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    seeds = [first_seed()]
    for name, text in [
        ("trajectory/default/cost.c", "\n// a comment\n"),
        ("behaviour/classics/lane_cost.c", "int more;"),
        ("trajectory/default/cost.c", "int more;"),
        ("common/tuning/safety_tuning.h", "int more;"),
    ]:
        with open(tmp_path / name, "a") as file:
            file.write(text)
        seeds.append(first_seed())
    assert seeds[0] == seeds[1] == seeds[2] and len(set(seeds)) == 3 and min(seeds) >= 1_000_000


def test_a_shard_of_the_exam(tmp_path):
    flags = ("--part", "scenarios-our-map", "--shard", "2/3000", "--out", tmp_path)
    exam = (sys.executable, ROOT / "scripts/exam.py")
    first = int(run(*exam, "--print-seed").stdout)
    run(*exam, *flags, env={"OVERTAKE_BUILD": str(BUILD)})
    (saved,) = tmp_path.iterdir()
    cards = [json.loads(line)["card"] for line in saved.read_text().splitlines()[1:]]
    assert [card["seed"] for card in cards] == [first + 1] * 3
