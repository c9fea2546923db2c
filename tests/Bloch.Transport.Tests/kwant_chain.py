"""Reads block-tridiagonal chains as JSON, and prints the transmission of each at energy 0, from Kwant."""

import json
import sys

import kwant
import numpy as np


def matrix(block):
    return np.array(block) @ [1, 1j]


def transmission(chain):
    onsite = [matrix(block) for block in chain["onsite"]]
    sites = [kwant.lattice.chain(norbs=len(block))(i) for i, block in enumerate(onsite)]
    device = kwant.Builder()
    for site, block in zip(sites, onsite):
        device[site] = block
    for i, block in enumerate(chain["hopping"]):
        device[sites[i], sites[i + 1]] = matrix(block)
    for outward, end, (within, hopping) in zip((-1, 1), (sites[0], sites[-1]), chain["leads"]):
        lead = kwant.Builder(kwant.TranslationalSymmetry((outward,)))
        lead[end.family(0)] = matrix(within)
        lead[end.family(0), end.family(outward)] = matrix(hopping)
        device.leads.append(kwant.builder.BuilderLead(lead, [end]))
    return kwant.smatrix(device.finalized(), 0, check_hermiticity=False).transmission(1, 0)


print(json.dumps([float(transmission(chain)) for chain in json.load(sys.stdin)]))
