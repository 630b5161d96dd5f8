"""Maps, settings and scenarios, as people save and type them."""

import math

import pytest
from harness import ROOT, capped, overtake, overtake_json, refusal

pytestmark = pytest.mark.quick

ROWS = [line.split() for line in (ROOT / "data/loop.csv").read_text().splitlines()]


def table(rows=ROWS, between=" ", end="\n"):
    return "".join(between.join(map(str, row)) + end for row in rows)


def saved(folder, content, name="file.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


SAME_ROAD = {
    "tabs": table(between="\t"),
    "commas": table(between=", "),
    "semicolons": table(between=";").replace(".", ","),
    "crlf": table(end="\r\n"),
    "cr": table(end="\r"),
    "bom": "\ufeff" + table(),
    "utf-16": table(between="\t", end="\r\n").encode("utf-16"),
    "utf-16 without bom": table().encode("utf-16-le"),
    "header": "X,Y,S,DX,DY\n" + table(between=","),
    "reordered": "dy,dx,s,y,x\n" + table([row[::-1] for row in ROWS], ","),
    "title and comments": "My ring road\n\n# made today\n" + table(end="\n\n") + "# the end",
    "latin-1 title": ("Périphérique\n" + table()).encode("latin-1"),
    "empty cells": table(between=",") + ",,,,\n",
    "quoted": table([[f'"{cell}"' for cell in row] for row in ROWS], ","),
    "one quoted column": table([[f'"{" ".join(row)}",,'] for row in ROWS]),
    "exponents": table([[f"{float(cell):.12E}" for cell in row] for row in ROWS]),
    "closed by hand": table(ROWS + ROWS[:1]),
    "only x and y": table([row[:2] for row in ROWS]),
}


@pytest.mark.parametrize("form", SAME_ROAD)
def test_a_map_in_another_form_is_the_same_road(form, tmp_path):
    done = overtake("map", saved(tmp_path, SAME_ROAD[form]), "--json")
    assert done.stdout == overtake("map", "--json").stdout and done.stderr == ""


def changed(line, column, cell):
    rows = [list(row) for row in ROWS]
    rows[line - 1][column] = cell
    return table(rows)


WRONG_MAPS = {
    "line 7: '12o.5' is not a number": changed(7, 0, "12o.5"),
    "line 9: 'nan' is not a number": changed(9, 1, "nan"),
    "line 3: '#REF!' is a spreadsheet's error": changed(3, 0, "#REF!"),
    "line 1: '#N/A'": changed(1, 0, "#N/A"),
    "line 5: it has 4 cells": changed(5, 2, ""),
    "the road turns by": changed(30, 0, "-9000"),
    "no waypoints": "# nothing\n",
    "line 1: it has 10 columns": table(between=",").replace(".", ","),
    "not a text file": b"PK\x03\x04\x00\x00\x08\x00\x01\x02\x03\x00\x00\x00",
    "metres": "8.1 47.1\n8.2 47.1\n8.3 47.2\n",
}


@pytest.mark.parametrize("cause", WRONG_MAPS)
def test_a_wrong_map_is_refused_with_its_cause(cause, tmp_path):
    message = refusal("map", saved(tmp_path, WRONG_MAPS[cause]))
    assert "file.csv" in message and cause in message


@pytest.mark.parametrize("column, warning", [(2, "s is"), (3, "dx dy")])
def test_a_column_that_disagrees_gets_a_warning(column, warning, tmp_path):
    done = overtake("map", saved(tmp_path, changed(12, column, "5.5")))
    assert f"line 12: warning: {warning}" in done.stderr
    assert done.stdout == overtake("map").stdout


def ring(spacing, radius=200, east=0, north=0):
    count = round(2 * math.pi * abs(radius) / spacing)
    angles = (2 * math.pi * i / count for i in range(count))
    points = ((east + abs(radius) * math.cos(a), north + radius * math.sin(a)) for a in angles)
    return table((f"{x:.3f}", f"{y:.3f}") for x, y in points)


ROADS = {
    "clockwise": (lambda: ring(20, -200), "clockwise"),
    "every 3 cm": (lambda: ring(0.03), "anticlockwise"),
    "utm": (lambda: ring(20, east=465000, north=5247000), "anticlockwise"),
    "tight": (lambda: ring(5, 45), "anticlockwise"),
    "open": (lambda: table(row[:2] for row in ROWS[:25]), "open"),
}


@pytest.mark.parametrize("name", ROADS)
def test_other_roads_are_driven(name, tmp_path):
    make, direction = ROADS[name]
    road = saved(tmp_path, make())
    assert overtake_json("map", road)["direction"] == direction
    card = overtake_json("drive", "--map", road, "--laps", 0.11, "--lag", 10, "--cars", 0)
    assert card["strict_jerk"] < 10 and card["distance"] > 600


def test_files_past_the_limits_are_refused_quickly(tmp_path):
    rows = saved(tmp_path, "".join(f"{i} 0\n" for i in range(1_000_001)))
    assert "limit of 1000000 rows" in refusal("map", rows, preexec_fn=capped)
    words = saved(tmp_path, "not a map at all\n" * 1_000_000)
    assert "limit of 10000 lines" in refusal("map", words, preexec_fn=capped)
    assert "limit of 64 MB" in refusal("map", "/dev/zero", preexec_fn=capped)
    assert "limit of 1 MB" in refusal("map", "--settings", "/dev/zero", preexec_fn=capped)
    assert "limit of 1 MB" in refusal("drive", "--scenario", "/dev/zero", preexec_fn=capped)


@pytest.mark.parametrize(
    "content",
    [
        "[road]\nspeed_limit_mph = 40.5\n",
        "\ufeffSpeed_Limit_MPH: 40,5 ; slower\r\n",
        '  speed-limit-mph = "40.5"  # slower',
        "[road]\r\nspeed_limit_mph=40.5\r\n".encode("utf-16"),
    ],
)
def test_settings_are_read(content, tmp_path):
    flags = ("map", "--settings", saved(tmp_path, content, "my.ini"))
    assert overtake_json(*flags)["cruise_mph"] == pytest.approx(40.4, abs=0.1)
    assert overtake_json(*flags, "--speed-limit-mph", 60)["cruise_mph"] > 59


def test_the_documented_settings_are_the_defaults(tmp_path):
    def config(*flags):
        overtake("drive", "--laps", 0.001, "--record", tmp_path / "r", "--force", *flags)
        return overtake("inspect", tmp_path / "r", "--topic", "config").stdout

    assert config() == config("--settings", ROOT / "data/settings.ini")


@pytest.mark.parametrize(
    "content, cause",
    [
        (
            "lanes = 3\ntime_gpa = 1",
            "line 2: there is no setting 'time_gpa'; did you mean 'time_gap'",
        ),
        ("lanes = 2.5", "line 1: lanes must be a whole number from 1 to 8"),
        ("lanes = 3\nlanes = 4", "given twice"),
        ("lanes", "line 1: expected `key = value`"),
        ("speed_limit_mph = 80 km/h", "plain number"),
    ],
)
def test_wrong_settings_are_named(content, cause, tmp_path):
    message = refusal("map", "--settings", saved(tmp_path, content, "my.ini"))
    assert "my.ini" in message and cause in message


def test_a_scenario_saved_on_windows_is_the_same(tmp_path):
    text = (ROOT / "data/scenarios/cut-in-near.ini").read_text()
    copy = saved(tmp_path, text.replace("\n", "\r\n").encode("utf-16"), "cut-in-near.ini")
    flags = ("bench", "--seeds", 1, "--no-timing", "--scenario")
    assert overtake(*flags, copy).stdout == overtake(*flags, "cut-in-near").stdout


@pytest.mark.parametrize(
    "content, cause",
    [
        ("[scenario]\nsecnds = 5", "line 2: there is no key 'secnds'; did you mean 'seconds'"),
        ("[scenario]\nseconds = 9..5", "LOW..HIGH"),
        ("[scenario]\nversion = 2", "upgrade"),
        ("[scenario]\nseconds = 5\n[car a]\nlane = 1", "[car a] needs"),
        ("[scenario]\nseconds = 5\nlane = 4", "lanes 0 to 2"),
        ("[scenario]\nseconds = 5\n[event e]\ncars = b\nat = 1\nlane = 0", "no [car b]"),
    ],
)
def test_a_wrong_scenario_is_named(content, cause, tmp_path):
    assert cause in refusal("drive", "--scenario", saved(tmp_path, content, "my.ini"))
