"""Tests of the installed wheel. They need no .NET."""

import json
import logging
import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import ase.build
import jsonschema
import numpy as np
import pytest

import bloch

REFERENCE = json.loads((Path(__file__).parents[2] / "tests" / "Shared" / "reference-values.json").read_text())
TOOL = Path(sys.executable).with_name("bloch")

# A transistor that converges in about a second, whose leads are too short.
TINY = {"ribbon": 3, "cutoff_Ry": 8, "cells": 10, "channel_cells": 4, "grid_angstrom": 1.5}


def ribbon():
    """ASE's own armchair ribbon of 7 dimer rows."""
    return ase.build.graphene_nanoribbon(3.5, 1, type="armchair", saturated=True, vacuum=6)


def test_the_small_transistor_carries_the_reference_current():
    point = REFERENCE["transistors"]["small"]["points"][-1]
    result = bloch.transistor(ribbon=7, cells=24, channel_cells=8, gate_V=point["gate_V"], drain_V=0.2)
    assert result.current_uA == pytest.approx([1e6 * point["current_A"]], rel=0.1)


def test_the_bands_of_ase_atoms_are_those_of_the_built_in_ribbon():
    own = bloch.bands(ribbon(), cutoff_Ry=10, k=np.linspace(0, 1, 3))
    built_in = bloch.bands(ribbon=7, cutoff_Ry=10, k=[0])
    assert own.energies_eV.shape == (3, 30 + 8)
    assert (own.k.tolist(), own.kx, own.filled_bands) == ([0, 0.5, 1], None, 30)
    assert own.gap_eV == pytest.approx(built_in.gap_eV, abs=0.01)
    assert own.gap_eV == pytest.approx(own.energies_eV[0, 30] - own.energies_eV[0, 29], abs=1e-3)


def test_graphene_from_ase_has_no_gap_though_its_bands_at_this_wave_vector_have():
    result = bloch.bands(ase.build.graphene(vacuum=6), direction=(1, 0), cutoff_Ry=10, k=[0])
    assert result.gap_eV < 0.02
    assert result.energies_eV[0, result.filled_bands] - result.energies_eV[0, result.filled_bands - 1] > 1


def test_a_metallic_tube_conducts_two_quanta():
    tube = ase.build.nanotube(4, 4, vacuum=6)
    result = bloch.transmission(tube, cutoff_Ry=12, barrier_cells=2, energies_eV=[0.1], fermi_levels_eV=[0.1])
    assert result.transmission == pytest.approx([2], abs=1e-6)
    assert result.thermoelectrics["conductance_uS"] == pytest.approx([2 * 77.48], rel=2e-3)


@pytest.mark.filterwarnings("ignore::bloch.BlochWarning")
def test_the_figures_of_merit_have_names_and_survive_pickling(tmp_path):
    result = bloch.transistor(
        ribbon(), cutoff_Ry=10, grid_angstrom=1.5, gate_length_nm=10, supply_V=0.4, off_current_uA=1e-4, out=tmp_path
    )
    assert 59.5 < result.swing_mV_per_decade < 80
    assert result.on_current_uA == pytest.approx(result.current_uA[result.drain_V == 0.4].max(), rel=1e-3)
    assert pickle.loads(pickle.dumps(result)).figures["dibl_mV_per_V"] == result.dibl_mV_per_V
    assert result.report.is_file()
    with pytest.raises(AttributeError, match="on_current_uA,"):
        _ = result.on_current_uA_per_um


@pytest.mark.skipif(shutil.which("pw.x") is None, reason="Quantum ESPRESSO is not installed.")
def test_the_folder_of_a_run_is_a_material(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "tests/Shared/Espresso/polyacetylene", tmp_path / "chain")
    (tmp_path / "pseudo").symlink_to("/usr/share/espresso/pseudo")
    inputs = folder / "scf.in"
    inputs.write_text(inputs.read_text().replace("C.upf", "C.UPF").replace("H.upf", "H.pz-vbc.UPF"))
    for program, deck in [("pw.x", "scf.in"), ("pp.x", "potential.in")]:
        subprocess.run([program, "-in", deck], cwd=folder, check=True, capture_output=True)
    plain = bloch.bands(folder, k=[1])
    assert bloch.bands(folder, k=[1], scissor_eV=0.5).gap_eV == pytest.approx(plain.gap_eV + 0.5, abs=0.01)


@pytest.mark.skipif(shutil.which("pw.x") is None, reason="Quantum ESPRESSO is not installed.")
def test_a_magnet_comes_by_spin(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "tests/Shared/Espresso/h-fixed", tmp_path / "chain")
    (tmp_path / "pseudo").symlink_to("/usr/share/espresso/pseudo")
    for program, deck in [("pw.x", "scf.in"), ("pp.x", "potential-up.in"), ("pp.x", "potential-down.in")]:
        subprocess.run([program, "-in", deck], cwd=folder, check=True, capture_output=True)

    # The one electron of a cell fills the first band of spin up, and that of spin down lies beyond the gap.
    bands = bloch.bands(folder, k=[0, 1])
    assert (bands.spin.tolist(), bands.k.tolist()) == ([1, 1, 2, 2], [0, 1, 0, 1])
    assert bands.energies_eV[[1, 2], 0] == pytest.approx([bands.valence_edge_eV, bands.conduction_edge_eV], abs=1e-4)
    waves = bloch.transmission(folder, energies_eV=[-bands.gap_eV - 0.1, 0.1])
    assert waves.transmission_up == pytest.approx([1, 0], abs=1e-6)
    assert waves.transmission_down == pytest.approx([0, 1], abs=1e-6)


def test_a_file_and_a_dict_give_the_same_scan_and_no_table_of_an_earlier_study(tmp_path):
    (tmp_path / "study.toml").write_text("[material]\nribbon = [3, 4]\ncutoff_Ry = 8\n[bands]\nk = 0\n")
    (tmp_path / "figures.csv").write_text("left,over\n")
    of_file = bloch.run(tmp_path / "study.toml", tmp_path)
    of_dict = bloch.run({"material": {"ribbon": range(3, 5), "cutoff_Ry": np.float32(8)}, "bands": {"k": 0}})
    assert set(of_file.tables) == {"bands", "material"}
    assert of_dict.tables["material"]["ribbon"].tolist() == [3, 4]
    assert of_file.tables["material"]["gap_eV"] == pytest.approx(of_dict.tables["material"]["gap_eV"])


def test_warnings_point_to_the_callers_line_and_progress_is_told(caplog):
    seen = []
    with caplog.at_level(logging.INFO, "bloch"), pytest.warns(bloch.BlochWarning, match="too short") as caught:
        bloch.transistor(**TINY, gate_V=[0, 0.1], progress=seen.append)
    assert {warning.filename for warning in caught} == {__file__}
    assert (seen[-1].done, seen[-1].total) == (1, 1)
    assert "3-wide armchair ribbon" in caplog.text


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"ribbon": 3, "gate_lenght_nm": 5}, "The nearest is gate_length_nm"),
        ({"ribbon": 3, "gate_length_nm": 5e-9}, "out of range"),
        ({"ribbon": 3, "gate_length_nm": [5, 7]}, "scan with bloch.run"),
        ({"structure": "missing.xyz"}, "no such file"),
    ],
)
def test_bad_input_is_a_value_error(keys, cause):
    with pytest.raises(ValueError, match=cause):
        bloch.transistor(**keys)


def test_a_failure_is_a_runtime_error_and_a_missing_study_an_os_error():
    with pytest.warns(bloch.BlochWarning, match="not converged"), pytest.raises(bloch.BlochError, match="converge"):
        bloch.transistor(**TINY, gate_V=0, max_steps=1)
    with pytest.raises(FileNotFoundError):
        bloch.run("missing.toml")


@pytest.mark.filterwarnings("ignore::bloch.BlochWarning")
def test_ctrl_c_stops_the_tool_and_the_study_resumes(tmp_path):
    def interrupt(_progress):
        if list(tmp_path.glob("saved/*/points/*.h5")):
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(10)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        bloch.transistor(**TINY, gate_V=np.linspace(0, 1, 5001), out=tmp_path, progress=interrupt)
    signal.signal(signal.SIGINT, before)

    # A tool that was still running would hold the folder.
    saved = sorted(tmp_path.glob("saved/*/points/*.h5"))
    assert bloch.transistor(**TINY, gate_V=0, out=tmp_path).gate_V.tolist() == [0]
    assert sorted(tmp_path.glob("saved/*/points/*.h5")) == saved


@pytest.mark.parametrize("page", ["README.md", "docs/how-to/python.md"])
def test_the_examples_of_the_manual_run_without_a_warning(page, tmp_path):
    blocks = (Path(__file__).parents[2] / page).read_text(encoding="utf-8").split("```python")[1:]
    program = "".join(block.split("```")[0] for block in blocks)
    printed = subprocess.check_output([sys.executable, "-W", "error::UserWarning", "-c", program], cwd=tmp_path)
    assert printed
    assert b"nan" not in printed


def test_the_wheel_has_the_command_and_its_schema_judges_studies(tmp_path):
    tomllib = pytest.importorskip("tomllib")
    subprocess.run([TOOL, "new", tmp_path / "study.toml"], check=True)
    study = tomllib.loads((tmp_path / "study.toml").read_text())
    schema = json.loads((tmp_path / "study.schema.json").read_text())
    jsonschema.validate(study, schema)
    jsonschema.validate({"device": {"type": ["n", "p"], "eot_nm": {"from": 1, "to": 2, "step": 1}}}, schema)
    for wrong in [{"eot": 1}, {"eot_nm": "1"}, {"eot_nm": -1}, {"type": "q"}]:
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({"device": wrong}, schema)
