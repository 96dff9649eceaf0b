"""The peer's problems by central differences, integrated by SciPy's LSODA. scripts/lsoda-peer.js runs it.

LSODA gets every help: odeint, its thinnest wrapper, an exact banded Jacobian, and rates that allocate little.
Each line of input names a problem and a tolerance, and is answered with the final state and the cost.
"""

import json
import sys
from math import cos, pi, sin
from time import perf_counter

import numpy as np
import scipy
from scipy.integrate import odeint


def second_differences(coupling: float, size: int) -> tuple:
    """The stencil, and its matrix in LSODA's banded form."""
    stencil = coupling * np.array([1.0, -2.0, 1.0])
    return stencil, np.repeat(stencil[:, None], size, 1)


def rod(elements: int) -> tuple:
    coupling = 0.01 * elements**2
    stencil, bands = second_differences(coupling, elements + 1)
    bands[0, 1] = bands[2, -2] = 2 * coupling

    def rates(u, t):
        out = np.correlate(u, stencil, "same")
        out[0] += coupling * u[1] + 2 * elements * (sin(3000 * t + 400 * t * t) + sin(1777 * t))
        out[-1] += coupling * u[-2]
        return out

    return rates, lambda u, t: bands, np.zeros(elements + 1), 2, lambda u: u


def case_b(elements: int) -> tuple:
    """The source has the mesh's eigenvalue in place of pi^2, so that LSODA is charged no error in space."""
    decay = (2 * elements * sin(pi / (2 * elements))) ** 2
    stencil, bands = second_differences(elements**2, elements - 1)
    shape = np.sin(pi * np.arange(1, elements) / elements)

    def rates(u, t):
        return np.correlate(u, stencil, "same") + (decay * (cos(t) + cos(4 * t)) - sin(t) - 4 * sin(4 * t)) * shape

    return rates, lambda u, t: bands, 2 * shape, 2, lambda u: np.r_[0, u, 0]


def brusselator(elements: int) -> tuple:
    """The two species alternate, so that the Jacobian has two bands on each side."""
    coupling = 0.02 * elements**2
    stencil = coupling * np.array([1.0, 0, -2.0, 0, 1.0])
    start = np.c_[1 + np.sin(2 * pi * np.arange(1, elements) / elements), np.full(elements - 1, 3.0)].ravel()
    constant = np.tile([1.0, 0], elements - 1)
    constant[[0, 1, -2, -1]] += coupling * np.array([1, 3, 1, 3])

    def rates(y, t):
        out, u = np.correlate(y, stencil, "same") + constant, y[::2]
        converted = u * (u * y[1::2] - 3)
        out[::2] += converted - u
        out[1::2] -= converted
        return out

    def jacobian(y, t):
        bands, u = np.repeat(stencil[:, None], len(y), 1), y[::2]
        by_u, by_v = 2 * u * y[1::2] - 3, u * u
        bands[2, ::2] += by_u - 1
        bands[2, 1::2] -= by_v
        bands[1, 1::2], bands[3, ::2] = by_v, -by_u
        return bands

    return rates, jacobian, start, 6, lambda y: np.r_[1, y[::2], 1, 3, y[1::2], 3]


for line in sys.stdin:
    request = json.loads(line)
    started = perf_counter()
    rates, jacobian, start, end, listed = {"rod": rod, "case-b": case_b, "brusselator": brusselator}[request["problem"]](request["elements"])
    width, tolerance = len(jacobian(start, 0)) // 2, request["tolerance"]
    states, counts = odeint(
        rates, start, [0, end], Dfun=jacobian, ml=width, mu=width, rtol=tolerance, atol=tolerance * request["size"],
        mxstep=10**8, full_output=True,
    )
    answer = {"milliseconds": 1e3 * (perf_counter() - started), "steps": int(counts["nst"][-1]), "scipy": scipy.__version__}
    print(json.dumps({**answer, "final": listed(states[-1]).tolist()}), flush=True)
