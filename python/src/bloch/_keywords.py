"""Sorts keywords into the sections of a study, by the tool's own schema."""

import json
import subprocess
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from bloch._study import Atoms, PathName
from bloch._tool import PROGRAM, StudyError

Material = Atoms | PathName | None
"""ASE atoms, a structure file, or the folder of a pw.x run. It is None if a keyword, such as ribbon, names them."""


def study_of(material: Material, keywords: Mapping[str, Any], task: str) -> dict[str, dict[str, Any]]:
    """The study of one calculation. A keyword that is no key goes into the task's section, for the tool to refuse."""
    study: dict[str, dict[str, Any]] = {"material": {}}
    if material is not None:
        is_run = not isinstance(material, Atoms) and Path(material).is_dir()
        study["material"]["espresso" if is_run else "structure"] = material

    for name, value in keywords.items():
        if value is None:
            continue
        section, depth = _keys().get(name, (task, _depth(value)))
        if _depth(value) > depth:
            raise StudyError(f"{name} has several values, which makes a scan. Give one, or scan with bloch.run.")
        study.setdefault(section, {})[name] = value
    return study


@cache
def _keys() -> dict[str, tuple[str, int]]:
    """The section of each key, and how many lists deep its value is when it is not scanned."""
    schema = json.loads(subprocess.run([PROGRAM, "schema"], check=True, capture_output=True).stdout)
    return {
        name: (section, max(map(_depth_of_form, key["anyOf"])) - 1)
        for section, table in schema["properties"].items()
        for name, key in table["properties"].items()
    }


def _depth_of_form(form: Mapping[str, Any]) -> int:
    return 1 + _depth_of_form(form["items"]) if "items" in form else 0


def _depth(value: object) -> int:
    """How many lists deep a value is. A mapping is a range of numbers."""
    if isinstance(value, np.ndarray):
        return value.ndim
    if isinstance(value, list | tuple):
        return 1 + max(map(_depth, value), default=0)
    return 1 if isinstance(value, Mapping | range) else 0
