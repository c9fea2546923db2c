"""Runs the tool, and turns what it says into Python's progress, warnings and errors."""

import inspect
import json
import logging
import os
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = Path(__file__).parent / "_runtime" / ("Bloch.Cli.exe" if sys.platform == "win32" else "Bloch.Cli")

# The tool's exit codes.
BAD_INPUT = 2
CANCELLED = 130

log = logging.getLogger("bloch")


class BlochError(RuntimeError):
    """A calculation was refused, or failed."""


class StudyError(ValueError):
    """A key, a value or a file is wrong. The message gives the cause and the cure."""


class BlochWarning(UserWarning):
    """A result may be unreliable, or is missing for a physical reason."""


@dataclass(frozen=True)
class Progress:
    """How far a study has come."""

    message: str
    """What is being done."""

    done: int
    """The calculations that have ended."""

    total: int
    """How many there are; 0 until that is known."""


Listener = Callable[[Progress], object]


def call(arguments: Sequence[str], standard_input: str, progress: Listener | None) -> list[str]:
    """Runs a command of the tool, and returns the names of its tables. Whatever interrupts this stops the tool too."""
    with subprocess.Popen(
        [PROGRAM, *arguments, "--json"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdin is not None and process.stdout is not None
        try:
            process.stdin.write(standard_input)
            process.stdin.close()
            said = _follow(process.stdout, progress)
        except BaseException:
            # The tool ends its work at the next check, and leaves every file whole.
            process.terminate()
            process.stdout.read()
            raise

    for doubt in said["warning"]:
        warnings.warn(doubt, BlochWarning, stacklevel=_frames_to_caller())
    if process.returncode == CANCELLED:
        raise KeyboardInterrupt
    if process.returncode != 0:
        kind = StudyError if process.returncode == BAD_INPUT else BlochError
        silence = f"The tool ended with the code {process.returncode}. Check that there is enough memory."
        raise kind("\n".join(said["error"]) or silence)
    return said["table"]


def main() -> None:
    """The command ``bloch``. It becomes the tool, so that signals and MPI reach that."""
    if sys.platform == "win32":
        sys.exit(subprocess.call([PROGRAM, *sys.argv[1:]]))
    os.execv(PROGRAM, [str(PROGRAM), *sys.argv[1:]])


def _follow(lines: Iterable[str], progress: Listener | None) -> dict[str, list[str]]:
    """Passes the notes and the progress on as they come, and returns the other messages by their kind."""
    said: dict[str, list[str]] = {"warning": [], "error": [], "table": []}
    for line in lines:
        # The runtime reports a crash in plain text.
        is_crash = not line.startswith("{")
        event: dict[str, Any] = {"kind": "error", "message": line.rstrip()} if is_crash else json.loads(line)
        if event["kind"] == "progress":
            log.debug("%s", event["message"])
            if progress is not None:
                progress(Progress(event["message"], event["done"], event["total"]))
        elif event["kind"] == "note":
            log.info("%s", event["message"])
        else:
            said[event["kind"]].append(event["message"])
    return said


def _frames_to_caller() -> int:
    """The stack level at which a warning of the calling function points to the user's own line."""
    files = [Path(frame.filename) for frame in inspect.stack(context=0)]
    return next(level for level, file in enumerate(files) if file.parent != Path(__file__).parent)
