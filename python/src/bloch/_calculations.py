"""Single calculations on one material, with their results by name."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bloch._keywords import Material, study_of
from bloch._study import PathName, Table, run
from bloch._tool import Listener

Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Bands:
    """The bands of a wire or a sheet. Energies count from the vacuum level."""

    k: Numbers
    """Each wave vector along the wire, in units of π/period."""

    kx: Numbers | None
    """For a sheet, the component of each across it, in units of π/width."""

    spin: Numbers | None
    """For a magnet, which has each wave vector once for each spin: 1 for up, and 2 for down."""

    energies_eV: Numbers
    """In the Bloch basis, with a row for each wave vector: every filled band, and eight more."""

    plane_wave_eV: Numbers
    """The same in plane waves, without any scissor shift."""

    gap_eV: float
    valence_edge_eV: float
    conduction_edge_eV: float
    filled_bands: int


@dataclass(frozen=True)
class Transmission:
    """The fluxes per spin, for a sheet per nm of width. Energies count from the source's conduction edge."""

    energies_eV: Numbers
    transmission: Numbers
    reflection: Numbers
    modes: Numbers
    gap_eV: float

    transmission_up: Numbers | None
    """For a magnet, that of spin up alone. ``transmission`` is the mean of the two spins'."""

    transmission_down: Numbers | None

    bound_levels_eV: Numbers
    """The levels that defects bind."""

    thermoelectrics: Table
    """The conductance, the Seebeck coefficient and the thermal conductance at any ``fermi_levels_eV``."""


@dataclass(frozen=True)
class Transistor:
    """A transistor's points and figures of merit. Each column of either is an attribute too.

    The names of a sheet's currents end in ``uA_per_um``, and those of a wire's in ``uA``.
    """

    curves: Table
    """Every point that was solved, by drain voltage and then by gate voltage: ``gate_V``, ``current_uA`` and so on."""

    figures: dict[str, float]
    """``on_current_uA``, ``swing_mV_per_decade`` and the others, if a supply voltage was given."""

    gap_eV: float
    report: Path | None

    def __getattr__(self, name: str) -> Any:
        # A copy that is being made has no fields yet.
        named = {**vars(self).get("curves", {}), **vars(self).get("figures", {})}
        if name not in named:
            raise AttributeError(f"This transistor has no {name}. It has {', '.join(named)}.")
        return named[name]


def bands(
    material: Material = None,
    *,
    out: PathName | None = None,
    threads: int | None = None,
    progress: Listener | None = None,
    **keys: Any,
) -> Bands:
    """The bands of ASE atoms, a structure file or the folder of a pw.x run. A sheet needs its ``direction``.

    The keywords are keys of a study, such as ``k`` and ``cutoff_Ry``. The other arguments are those of `run`.
    """
    study = {"bands": {}, **study_of(material, keys, "bands")}
    tables = run(study, out, threads=threads, progress=progress).tables
    rows = tables["bands"]
    edges = tables["material"]
    count = int(rows["band"].max())
    return Bands(
        k=rows["k"][::count],
        kx=rows["kx"][::count] if "kx" in rows else None,
        spin=rows["spin"][::count] if "spin" in rows else None,
        energies_eV=rows["bloch_eV"].reshape(-1, count),
        plane_wave_eV=rows["plane_wave_eV"].reshape(-1, count),
        gap_eV=float(edges["gap_eV"][0]),
        valence_edge_eV=float(edges["valence_edge_eV"][0]),
        conduction_edge_eV=float(edges["conduction_edge_eV"][0]),
        filled_bands=int(edges["filled_bands"][0]),
    )


def transmission(
    material: Material = None,
    *,
    out: PathName | None = None,
    threads: int | None = None,
    progress: Listener | None = None,
    **keys: Any,
) -> Transmission:
    """The transmission of ASE atoms, a structure file or the folder of a pw.x run.

    The keywords are keys of a study, such as ``energies_eV`` and ``barrier_eV``. Give atoms that have defects or a
    junction as ``stretch``. The other arguments are those of `run`.
    """
    study = {"transmission": {}, **study_of(material, keys, "transmission")}
    tables = run(study, out, threads=threads, progress=progress).tables
    rows = tables["transmission"]
    return Transmission(
        energies_eV=rows["energy_eV"],
        transmission=rows["transmission"],
        reflection=rows["reflection"],
        modes=rows["modes"],
        gap_eV=float(tables["material"]["gap_eV"][0]),
        transmission_up=rows.get("transmission_up"),
        transmission_down=rows.get("transmission_down"),
        bound_levels_eV=tables["levels"]["energy_eV"] if "levels" in tables else np.empty(0),
        thermoelectrics=tables.get("thermoelectrics", {}),
    )


def transistor(
    material: Material = None,
    *,
    out: PathName | None = None,
    threads: int | None = None,
    progress: Listener | None = None,
    **keys: Any,
) -> Transistor:
    """A transistor of ASE atoms, a structure file or the folder of a pw.x run.

    The keywords are keys of a study. ``gate_length_nm`` and its fellows lay the device out. ``gate_V`` and ``drain_V``
    ask for curves, and ``supply_V`` with an off-current asks for the figures of merit. The other arguments are those of
    `run`.
    """
    study = study_of(material, keys, "device")
    if "figures" not in study:
        study.setdefault("curves", {})
    result = run(study, out, threads=threads, progress=progress)
    figures = result.tables.get("figures", {})
    return Transistor(
        curves=result.curves,
        figures={name: float(column[0]) for name, column in figures.items() if column.dtype == np.float64},
        gap_eV=float(result.tables["material"]["gap_eV"][0]),
        report=result.report,
    )
