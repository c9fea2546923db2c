"""Times Kwant on a block-tridiagonal chain: transmission and scattering states at some energies.

The file holds doubles: nodes, size, the number of energies, the energies, then the blocks S0, S1, H(i, i) for every
node and H(i, i + 1) for every cell. Kwant has no overlap matrix, so it gets H - E M at energy 0. Building its system
is not timed. The second argument is the number of runs. A third asks for dense blocks of that size: remote bands are
added and the basis is rotated, which leaves the transmission as it is.
"""
import json
import sys
import time

import kwant
import kwant.solvers.mumps as solver
import numpy as np

numbers = np.fromfile(sys.argv[1])
nodes, size, count = map(int, numbers[:3])
energies = numbers[3:3 + count]
blocks = numbers[3 + count:].reshape(-1, size, size)
if len(sys.argv) > 3:
    extra, size = int(sys.argv[3]) - size, int(sys.argv[3])
    blocks = np.pad(blocks, ((0, 0), (0, extra), (0, extra)))
    remote = np.arange(size - extra, size)
    blocks[0, remote, remote] = 1
    blocks[2:2 + nodes, remote, remote] = 10 + remote
    blocks[2 + nodes:, remote, remote] = 2
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(size, size)))[0]
    blocks = rotation.T @ blocks @ rotation
s0, s1, onsite, hopping = blocks[0], blocks[1], blocks[2:2 + nodes], blocks[2 + nodes:]


def system(energy):
    site = kwant.lattice.chain(norbs=size)
    device = kwant.Builder()
    for i in range(nodes):
        device[site(i)] = onsite[i] - energy * s0
    for i in range(nodes - 1):
        device[site(i), site(i + 1)] = hopping[i] - energy * s1
    for direction, end in ((-1, 0), (1, -1)):
        lead = kwant.Builder(kwant.TranslationalSymmetry((direction,)))
        lead[site(0)] = onsite[end] - energy * s0
        lead[site(0), site(1)] = hopping[end] - energy * s1
        device.attach_lead(lead)
    return device.finalized()


def solve(device):
    """One factorisation gives the source's states; their flux into the last node is the transmission."""
    waves = solver.wave_function(device, 0, check_hermiticity=False)(0)
    last = device.hamiltonian(nodes - 2, nodes - 1)
    return sum(-2 * (w[-2 * size:-size].conj() @ last @ w[-size:]).imag for w in waves)


seconds, transmissions = 0.0, []
for energy in energies:
    device, times = system(energy), []
    for _ in range(int(sys.argv[2])):
        start = time.perf_counter()
        transmission = solve(device)
        times.append(time.perf_counter() - start)
    seconds += min(times)
    transmissions.append(float(transmission))
print(json.dumps({"version": kwant.__version__, "seconds": seconds / count, "transmissions": transmissions}))
