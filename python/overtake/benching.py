"""`overtake bench`, as a table."""

import io
import re
import shutil
import subprocess
import warnings
from collections.abc import Mapping
from typing import Any

from ._extras import require
from ._native import SETTING_NAMES
from .world import FilePath

NO_COMMAND = (
    "overtake.bench() runs the `overtake` command, which is not on the PATH. In a checkout of "
    "Overtake, run scripts/bootstrap and add build/bin to the PATH, or pass its path as `command`. "
    "docs/install.md has other ways."
)


def _is_many(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)


def _listed(value: Any) -> str:
    return ",".join(map(str, value)) if _is_many(value) else str(value)


def _switch(value: Any) -> str:
    return value if isinstance(value, str) else {0: "off", 1: "on"}.get(value, str(value))


def _words(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if name == "shield" and value is not None:
        return ["--shield=" + ",".join(map(_switch, value if _is_many(value) else [value]))]
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if name == "stage" and isinstance(value, Mapping):
        return [f"--stage={stage}={command}" for stage, command in value.items()]
    if name == "vary" and isinstance(value, Mapping):
        return [f"--vary={key}={_listed(values)}" for key, values in value.items()]
    if name in ("seeds", "seed") and _is_many(value):
        if len(value) == 0:
            raise ValueError("there are no seeds")
        unbroken = isinstance(value, range) and value.step == 1
        return [f"--seed={value[0]}-{value[-1]}" if unbroken else f"--seed={_listed(value)}"]
    text = _listed(value)
    return [f"--set={name}={text}" if name in SETTING_NAMES else f"{flag}={text}"]


def bench(command: FilePath = "overtake", **options: Any) -> Any:
    """Runs the bench, and returns a DataFrame with a row for each run.

    The keywords are its flags and the settings, as in `bench(seeds=20, time_gap=[0.7, 1.5])`.
    `seeds` is a count, or the seeds themselves as a list or a range. `stage` is a dict from stages
    to commands, and `vary` one such as {"lorry.ahead": [30, 50]}. `shield` is True, False or a
    list. A setting that is given a list gets a column. An error raises RuntimeError; a run that is
    not clean is only a row.
    """
    pandas = require("pandas", "pandas")
    program = shutil.which(command)
    if not program:
        raise FileNotFoundError(NO_COMMAND)
    words = [word for name, value in options.items() for word in _words(name, value)]
    done = subprocess.run([program, "bench", "--csv", *words], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr.strip() or f"{program} exited with {done.returncode}")
    for warning in re.findall(r": warning: (.*)", done.stderr):
        warnings.warn(warning, stacklevel=2)
    table = pandas.read_csv(io.StringIO(done.stdout)).astype({"clean": bool})
    for name in options.keys() & set(SETTING_NAMES):
        values = table["planner"].str.extract(rf" {name}=(\S+)", expand=False)
        if values.notna().all():
            is_on = values.str.lower().isin(["on", "yes", "true", "1"])
            table[name] = is_on if name == "shield" else values.astype(float)
    return table
