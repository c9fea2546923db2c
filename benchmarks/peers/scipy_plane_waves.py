"""Times SciPy on the plane-wave problem that PlaneWaveComparison wrote to a folder: apply|solve FOLDER."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import scipy
from scipy import fft
from scipy.sparse.linalg import LinearOperator, lobpcg

task, folder = sys.argv[1], Path(sys.argv[2])
problem = json.loads((folder / "problem.json").read_text())
grid, bands = problem["Grid"], problem["Bands"]
potential = np.fromfile(folder / "potential").reshape(grid)
x, y, z, kinetic, preconditioner = np.fromfile(folder / "waves").reshape(-1, 5).T.copy()
places = np.ravel_multi_index([axis.astype(int) for axis in (x, y, z)], grid, mode="wrap")
size = len(places)


def apply(block):
    """One wave at a time and in place, so that the grid stays in the cache."""
    rows = np.ascontiguousarray(block.reshape(size, -1).T)
    result = kinetic * rows
    box = np.empty(grid, complex)
    for wave, product in zip(rows, result):
        box.fill(0)
        box.ravel()[places] = wave
        values = fft.ifftn(box, overwrite_x=True)
        values *= potential
        product += fft.fftn(values, overwrite_x=True).ravel()[places]
    return result.T


def precondition(block):
    return preconditioner[:, None] * block.reshape(size, -1)


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


if task == "apply":
    waves = np.exp(1j * np.outer(np.arange(size), np.arange(1, bands + 1))) / np.sqrt(size)
    seconds, products = min((timed(lambda: apply(waves)) for _ in range(2)), key=lambda run: run[0])
    values = np.einsum("ij,ij->j", waves.conj(), products).real
else:
    random = np.random.default_rng(1)
    smooth = (preconditioner / preconditioner.max())[:, None] ** 2
    guess = smooth * (random.standard_normal((size, bands)) + 1j * random.standard_normal((size, bands)))
    h, m = (LinearOperator((size, size), matvec=f, matmat=f, dtype=complex) for f in (apply, precondition))
    seconds, (values, _) = timed(lambda: lobpcg(h, guess, M=m, tol=problem["Tolerance"], maxiter=400, largest=False))
    values = np.sort(values)

print(json.dumps({"version": scipy.__version__, "seconds": seconds, "values": values.tolist()}))
