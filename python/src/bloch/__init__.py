"""Atomistic quantum transport: from atoms or a Quantum ESPRESSO run to the figures of a transistor.

Every function writes a study, runs the tool ``bloch`` on it, and reads its tables. The keywords are the keys of a study
file, and the name of every number ends in its unit.
"""

from importlib.metadata import version

from bloch._calculations import Bands, Transistor, Transmission, bands, transistor, transmission
from bloch._study import Result, Table, run
from bloch._tool import BlochError, BlochWarning, Progress, StudyError

__version__ = version("bloch-transport")

__all__ = [
    "Bands",
    "BlochError",
    "BlochWarning",
    "Progress",
    "Result",
    "StudyError",
    "Table",
    "Transistor",
    "Transmission",
    "bands",
    "run",
    "transistor",
    "transmission",
]
