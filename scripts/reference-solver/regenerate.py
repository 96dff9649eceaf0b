"""Computes the stored reference runs again from their specs.

usage: python3 regenerate.py [--write] [NAME...]   checks the runs whose names hold a NAME, or all; --write replaces them

To add a run, save {"spec": ...} beside the others and write it.
"""
import json
import sys
from pathlib import Path

import numpy as np

from run import record
from space import Json

RUNS = Path(__file__).resolve().parents[2] / "src" / "testing" / "reference" / "runs"
# Relative to the solution's size: far below what the tests ask of the product, and above a change of LAPACK.
AGREEMENT = 1e-12
# The errors are stored with seven digits.
STORED_DIGITS = 1e-5


def agree(stored: Json, fresh: Json) -> bool:
    """A list of errors ends at the rounding floor, so the two may differ in length by what lies below it."""
    if "errors" not in stored or stored["nodes"] != fresh["nodes"]:
        return False
    allowed = AGREEMENT * fresh["scale"]
    length = max(len(stored["errors"]), len(fresh["errors"]))
    errors = [np.pad(run["errors"], (0, length - len(run["errors"]))) for run in (stored, fresh)]
    finals = [list(run["species"].values()) if "species" in run else run["final"] for run in (stored, fresh)]
    return np.allclose(*errors, STORED_DIGITS, allowed) and np.allclose(*finals, AGREEMENT, allowed)


def main(arguments: list[str]) -> int:
    names = [argument for argument in arguments if argument != "--write"]
    paths = [path for path in sorted(RUNS.glob("*.json")) if not names or any(name in path.stem for name in names)]
    if not paths:
        print(f"No reference run has {' or '.join(names)} in its name.", file=sys.stderr)
        return 2
    differing = 0
    for path in paths:
        stored = json.loads(path.read_text(encoding="utf-8"))
        text = record(stored["spec"])
        if "--write" in arguments:
            path.write_text(text, encoding="utf-8")
            outcome = "written"
        else:
            outcome = "agrees" if agree(stored, json.loads(text)) else "DIFFERS"
        differing += outcome == "DIFFERS"
        print(f"{outcome:8}{path.stem}", flush=True)
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
