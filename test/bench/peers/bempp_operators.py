"""Times one of Bempp-cl's dense Laplace operators on the mesh in a folder, and prints the time with some of its rows.

Usage: bempp_operators.py FOLDER '{"operator": "V", "rows": […], "repeats": …}'
"""

import json
import os
import sys
import time
from pathlib import Path

import bempp_cl.api as bempp
import numpy as np

from memory import peak_bytes

os.environ.setdefault("PYOPENCL_BUILD_OPTIONS", "-w")
mesh = json.loads((Path(sys.argv[1]) / "mesh.json").read_text())
request = json.loads(sys.argv[2])
triangles, rows = np.array(mesh["triangles"], dtype="uint32"), request["rows"]
grid = bempp.Grid(np.array(mesh["points"]).T, triangles.T)
laplace = bempp.operators.boundary.laplace
operator, test_kind, trial_kind = {
    "V": (laplace.single_layer, ("DP", 0), ("DP", 0)),
    "K": (laplace.double_layer, ("DP", 0), ("P", 1)),
    "W": (laplace.hypersingular, ("P", 1), ("P", 1)),
}[request["operator"]]


def assemble(on, device, **test_support):
    test, trial = bempp.function_space(on, *test_kind, **test_support), bempp.function_space(on, *trial_kind)
    start = time.perf_counter()
    matrix = operator(trial, test, test, assembler="dense", device_interface=device, precision="double").weak_form().to_dense()
    return time.perf_counter() - start, matrix, test


def fastest_run():
    """OpenCL is about twice as fast as Numba, which is taken only where there is no driver."""
    for device in ["opencl", "numba"]:
        try:
            assemble(bempp.shapes.regular_sphere(2), device)
        except Exception as error:
            print(f"Bempp-cl's {device} back end does not run: {error}", file=sys.stderr)
            continue
        runs = ((seconds, matrix[rows]) for seconds, matrix, _ in (assemble(grid, device) for _ in range(request["repeats"])))
        return device, *min(runs, key=lambda run: run[0])


device, seconds, entries = fastest_run()
peak = peak_bytes()

# The reference for both programs: the same rows by Bempp-cl's own rules, at high order.
bempp.GLOBAL_PARAMETERS.quadrature.regular = 10
bempp.GLOBAL_PARAMETERS.quadrature.singular = 9
if test_kind[0] == "DP":
    reference = assemble(grid, device, support_elements=np.array(rows, dtype="uint32"))[1]
else:
    support = np.flatnonzero(np.isin(triangles, rows).any(axis=1)).astype("uint32")
    _, matrix, few = assemble(grid, device, support_elements=support, include_boundary_dofs=True, truncate_at_segment_edge=True)
    dof_of = {triangles[element, k]: few.local2global[element, k] for element in support for k in range(3)}
    reference = matrix[[dof_of[row] for row in rows]]
numbers = {"entries": entries.ravel().tolist(), "reference": np.ravel(reference).tolist()}
print(json.dumps({"device": device, "seconds": seconds, "peakBytes": peak, **numbers}))
