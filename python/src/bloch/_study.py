"""Runs a study, and reads the tables that it writes."""

import csv
import json
import math
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from bloch._tool import Listener, call

PathName = str | os.PathLike[str]

Table = dict[str, NDArray[Any]]
"""The columns of a table by name. A number that is missing is NaN."""

# These hold texts even where they are empty.
TEXT_COLUMNS = ("warnings", "failure")


@runtime_checkable
class Atoms(Protocol):
    """What this package needs of ASE's ``Atoms``."""

    def get_chemical_formula(self) -> str: ...

    def write(self, filename: str, format: str) -> None: ...


@dataclass(frozen=True)
class Result:
    """What a study has found."""

    tables: dict[str, Table]
    """Each table that it has written, such as "figures", "curves", "bands" and "transmission"."""

    report: Path | None
    """The page with its pictures, if it was given a folder to keep."""

    @property
    def figures(self) -> Table:
        """The figures of merit, with a row for each device."""
        return self.tables["figures"]

    @property
    def curves(self) -> Table:
        """Every bias point that was solved."""
        return self.tables["curves"]


def run(
    study: PathName | Mapping[str, Any],
    out: PathName | None = None,
    *,
    threads: int | None = None,
    progress: Listener | None = None,
) -> Result:
    """Runs a study.

    Args:
        study: A study file, or a dict of its sections. In a dict, paths count from the current folder, and ASE atoms
            may stand in the place of a structure file.
        out: The folder for the tables, the report and the saved work, from which an interrupted study resumes. Without
            one, nothing is kept.
        threads: The most threads to use. The default is one for each processor.
        progress: Is called as the work proceeds. The logger "bloch" is told the same.

    Raises:
        StudyError: A key, a value or a file is wrong.
        BlochError: A calculation was refused, or failed.
    """
    with tempfile.TemporaryDirectory(prefix="bloch-") as scratch:
        folder = Path(scratch if out is None else out).absolute()
        options = ["--out", str(folder)] + ([] if threads is None else ["--threads", str(threads)])
        if isinstance(study, Mapping):
            text = json.dumps(study, allow_nan=False, default=lambda value: _plain(value, Path(scratch)))
            names = call(["run", "-", *options], text, progress)
        else:
            names = call(["run", str(Path(study).resolve(strict=True)), *options], "", progress)

        tables = {name: _read(folder / f"{name}.csv") for name in names}
    return Result(tables, None if out is None else folder / "report.html")


def _plain(value: object, scratch: Path) -> object:
    """A value that JSON cannot hold, as one that it can. Atoms become a file."""
    if isinstance(value, Atoms):
        path = Path(tempfile.mkdtemp(dir=scratch)) / f"{value.get_chemical_formula()}.xyz"
        value.write(str(path), format="extxyz")
        return str(path)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"A study cannot hold a {type(value).__name__}. Give numbers, texts, paths, atoms or lists.")


def _read(path: Path) -> Table:
    with path.open(newline="", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    return {name: _column(name, [row[i] for row in rows]) for i, name in enumerate(header)}


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in TEXT_COLUMNS:
        return np.array(cells)
    try:
        return np.array([float(cell) if cell else math.nan for cell in cells])
    except ValueError:
        return np.array(cells)
