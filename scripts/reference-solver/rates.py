"""Prints sharp rates from the definition: dense eigenvalues of the symbol on a grid of modes and phases.

usage: python3 rates.py > src/testing/reference/refined-rates.json
"""
import json

import numpy as np

from steps import OCP, bdf_weights

STABILITY = {
    "euler": lambda s: 1 / (1 + s),
    "lobatto2": lambda s: 1 / (1 + s + s * s / 2),
    "ocp": lambda s: (1 + OCP[0] * s) / (1 + OCP[1] * s + OCP[2] * s * s),
}
SCHEMES = [
    ("euler", "II", 2, 10, 1, "FCF"),
    ("euler", "I", 1, 16, 4, "FCF"),
    ("euler", "II", 2, 40, 3, "F"),
    ("lobatto2", "II", 2, 40, 3, "F"),
    ("lobatto2", "I", 3, 10, 1, "FCF"),
    ("lobatto2", "II", 4, 20, 2, "FCF"),
    ("lobatto2", "II", 6, 12, 1, "FCF"),
    ("lobatto2", "I", 5, 64, 8, "F"),
    ("ocp", "II", 2, 32, 2, "F"),
    ("ocp", "II", 4, 256, 3, "FCF"),
]


def rate(coarse: str, update: str, order: int, steps: int, parts: int, relaxation: str) -> float:
    first, *others = (float(weight) for weight in bdf_weights(order))
    phases = np.exp(1j * np.r_[0, np.geomspace(1e-5, np.pi, 120)])[:, None, None]
    largest = 0.0
    for z in np.geomspace(1e-3, 1e3, 700) / steps:
        companion = np.eye(order, k=-1)
        companion[0] = -np.array(others) / (first + z)
        fine, predicted = np.linalg.matrix_power(companion, steps), np.zeros((order, order))
        predicted[:, 0] = STABILITY[coarse]((steps - np.arange(order) * (update == "II")) * z / parts) ** parts
        defect = (fine - predicted) @ fine if relaxation == "FCF" else fine - predicted
        symbols = np.linalg.inv(np.eye(order) - phases * predicted) @ defect
        largest = max(largest, abs(np.linalg.eigvals(symbols)).max())
    return float(f"{largest:.4g}")


if __name__ == "__main__":
    keys = ["coarse", "update", "order", "stepsPerWindow", "coarseSteps", "relaxation"]
    print("[\n" + ",\n".join(f"  {json.dumps({**dict(zip(keys, s)), 'rate': rate(*s)})}" for s in SCHEMES) + "\n]")
