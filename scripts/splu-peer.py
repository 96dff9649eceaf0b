"""The heat equation on a square by BDF2, stepped with SciPy's sparse LU. scripts/splu-peer.js runs it.

The matrix is factored once, outside the timing, in the ordering that gives a symmetric matrix the least fill.
It reads a request as JSON and writes the final state and the time.
"""

import json
import sys
from time import perf_counter

import numpy as np
import scipy
from scipy import sparse
from scipy.sparse.linalg import splu

request = json.load(sys.stdin)
n = request["elements"] - 1
newer = np.reshape(request["initial"], (n + 2, n + 2))[1:-1, 1:-1].ravel()
older = newer.copy()

second = request["stiffness"] * sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n))
matrix = 3 * sparse.identity(n * n) + 2 * sparse.kronsum(second, second)
factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})

started = perf_counter()
for _ in range(request["steps"]):
    newer, older = factors.solve(4 * newer - older), newer
stepping = perf_counter() - started

final = np.pad(newer.reshape(n, n), 1).ravel().tolist()
json.dump({"stepping": 1e3 * stepping, "scipy": scipy.__version__, "final": final}, sys.stdout)
