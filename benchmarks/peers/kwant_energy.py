"""Times Kwant on a block-tridiagonal chain: transmission and scattering states at some energies.

The file holds doubles: nodes, the number of energies, the energies, the size of each node, then H and M within every
node and from each to the next. Kwant has no overlap matrix, so it gets H - E M at energy 0. Building its system is
not timed. The second argument is the number of runs. A third asks for dense blocks of that size: remote bands are added
and the basis is rotated, which leaves the transmission as it is.
"""

import json
import sys
import time

import kwant
import kwant.solvers.mumps as solver
import numpy as np

numbers = np.fromfile(sys.argv[1])
nodes, count = map(int, numbers[:2])
energies, sizes, rest = np.split(numbers[2:], [count, count + nodes])
sizes = [int(size) for size in sizes]
shapes = [(2, size, size) for size in sizes] + [(2, a, b) for a, b in zip(sizes, sizes[1:])]
blocks = [part.reshape(shape) for part, shape in zip(np.split(rest, np.cumsum([np.prod(s) for s in shapes])), shapes)]
if len(sys.argv) > 3:
    size = int(sys.argv[3])
    remote = np.arange(sizes[0], size)
    blocks = np.pad(np.array(blocks), ((0, 0), (0, 0), (0, len(remote)), (0, len(remote))))
    blocks[:nodes, 1, remote, remote] = 1
    blocks[:nodes, 0, remote, remote] = 10 + remote
    blocks[nodes:, 0, remote, remote] = 2
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(size, size)))[0]
    blocks, sizes = rotation.T @ blocks @ rotation, [size] * nodes
onsite, hopping = blocks[:nodes], blocks[nodes:]


def system(energy):
    families = {size: kwant.lattice.chain(name=str(size), norbs=size) for size in sizes}
    sites = [families[size](i) for i, size in enumerate(sizes)]
    device = kwant.Builder()
    for site, (h, m) in zip(sites, onsite):
        device[site] = h - energy * m
    for left, right, (h, m) in zip(sites, sites[1:], hopping):
        device[left, right] = h - energy * m
    for direction, end in ((-1, 0), (1, -1)):
        lead, site = kwant.Builder(kwant.TranslationalSymmetry((direction,))), families[sizes[end]]
        lead[site(0)] = onsite[end][0] - energy * onsite[end][1]
        lead[site(0), site(1)] = hopping[end][0] - energy * hopping[end][1]
        device.attach_lead(lead)
    return device.finalized(), sites


def solve(device, sites):
    """One factorisation gives the source's states; their flux into the last node is the transmission."""
    waves = solver.wave_function(device, 0, check_hermiticity=False)(0)
    before, last = (device.id_by_site[site] for site in sites[-2:])
    starts = np.cumsum([0] + [site.family.norbs for site in device.sites])
    hop = device.hamiltonian(before, last)
    return sum(
        -2 * (w[starts[before] : starts[before + 1]].conj() @ hop @ w[starts[last] : starts[last + 1]]).imag
        for w in waves
    )


seconds, transmissions = 0.0, []
for energy in energies:
    device, times = system(energy), []
    for _ in range(int(sys.argv[2])):
        start = time.perf_counter()
        transmission = solve(*device)
        times.append(time.perf_counter() - start)
    seconds += min(times)
    transmissions.append(float(transmission))
print(json.dumps({"version": kwant.__version__, "seconds": seconds / count, "transmissions": transmissions}))
