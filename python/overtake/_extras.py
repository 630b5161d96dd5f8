"""Imports what only an extra installs."""

import importlib
from typing import Any


def require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = f"this needs {module}: pip install 'overtake-planner[{extra}]'"
        raise ImportError(f"{advice} ({error})") from error
