"""Integrates the line presets with SciPy's LSODA, through odeint, its thinnest wrapper. scripts/lsoda-peer.js runs it.

A line of input either sets up a preset, and is answered with the ways to run it, or names a way and a tolerance,
and is answered with the final state and the cost. Setting up is not timed.
"""

import json
import sys
import warnings
from time import perf_counter, process_time

import numpy as np
import scipy
from lsoda_line import Array, System
from lsoda_presets import PRESETS
from scipy.integrate import odeint

# A run that fails at a loose tolerance is reported in its answer.
warnings.simplefilter("ignore")


def ways_to_run(system: System, end: float) -> dict[str, dict]:
    """The arguments of odeint for each way that may be the quickest."""
    ways = {}
    if system.jacobian:
        ways["exact Jacobian"] = {"t": [0, end], "Dfun": system.jacobian}
    if not system.is_linear:
        ways["differences"] = {"t": [0, end]}
    if system.corners:
        # odeint passes one critical time for each output time.
        times = np.array([0, *(t for t in system.corners if 0 < t < end), end], float)
        ways["critical times"] = {"t": times, "tcrit": times[1:], "Dfun": system.jacobian}
    return ways


def integrate(system: System, way: dict, allowed: Array) -> dict:
    """The tolerance is absolute, as the race's measure of error is."""
    wall, cpu = perf_counter(), process_time()
    states, counts = odeint(
        system.rates, system.start, ml=system.width, mu=system.width, rtol=0, atol=allowed, mxstep=10**7, full_output=True, **way
    )
    times = {"wall": 1e3 * (perf_counter() - wall), "cpu": 1e3 * (process_time() - cpu)}
    has_ended = "successful" in counts["message"] and np.isfinite(states[-1]).all()
    profiles = [profile.tolist() for profile in system.profiles(states[-1], way["t"][-1])]
    return {"times": times, "steps": int(counts["nst"][-1]), "profiles": profiles if has_ended else None}


for line in sys.stdin:
    request = json.loads(line)
    if "preset" in request:
        problem = request["problem"]
        system = PRESETS[request["preset"]](np.array(request["x"], float), **problem.get("parameters", {}), **problem.get("tables", {}))
        ways, ranges = ways_to_run(system, problem["endTime"]), np.resize(request["ranges"], len(system.start))
        answer = {"ways": list(ways), "scipy": scipy.__version__}
    else:
        answer = integrate(system, ways[request["way"]], request["tolerance"] * ranges)
    print(json.dumps(answer), flush=True)
