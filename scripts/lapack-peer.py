"""Case (b) by BDF2 and finite elements, stepped with LAPACK's dpttrs. scripts/lapack-peer.js runs it.

The matrix is factored once, the source is tabulated, and a step is seven in-place BLAS and LAPACK
calls that allocate nothing. It reads a request as JSON and writes the final state and the times.
"""

import json
import sys
from time import perf_counter

import numpy as np
import scipy
from scipy.linalg.blas import daxpy, dcopy, dscal
from scipy.linalg.lapack import dpttrf, dpttrs

request = json.load(sys.stdin)
steps, tau = request["steps"], request["timeStep"]
newer = np.array(request["initial"][1:-1])
older, spare = newer.copy(), newer.copy()
n = len(newer)
h = 1 / (n + 1)

# (3 M + 2 tau K) u_new = M (4 u - u_old + 2 tau f), times 6/h, so that M's rows are (1, 4, 1).
coupling = 12 * tau / h**2
diagonal, below, _ = dpttrf(np.full(n, 12 + 2 * coupling), np.full(n - 1, 3 - coupling))
shape = np.convolve(np.sin(np.pi * h * np.arange(n + 2)), [1, 4, 1], "valid")
t = tau * np.arange(1, steps + 1)
amplitudes = (2 * tau * (np.pi**2 * (np.cos(t) + np.cos(4 * t)) - np.sin(t) - 4 * np.sin(4 * t))).tolist()

started = perf_counter()
for amplitude in amplitudes:
    daxpy(newer, older, n, -4.0)
    dcopy(older, spare)
    dscal(-4.0, older)
    daxpy(spare, older, n - 1, -1.0, 1, 1, 0, 1)
    daxpy(spare, older, n - 1, -1.0, 0, 1, 1, 1)
    daxpy(shape, older, n, amplitude)
    dpttrs(diagonal, below, older, True)
    newer, older = older, newer
stepping = perf_counter() - started

zeros = np.zeros(n)
started = perf_counter()
for _ in range(steps // 8):
    dpttrs(diagonal, below, zeros, True)
solving = 8 * (perf_counter() - started)

answer = {"stepping": 1e3 * stepping, "solving": 1e3 * solving, "scipy": scipy.__version__}
json.dump({**answer, "final": [0, *newer.tolist(), 0]}, sys.stdout)
