"""Times Bempp-cl's dense single layer on the mesh in a folder, and writes some of its rows there."""

import json
import sys
import time
from pathlib import Path

import bempp_cl.api as bempp
import numpy as np

folder = Path(sys.argv[1])
request = json.loads((folder / "request.json").read_text())
grid = bempp.Grid(np.array(request["points"]).T, np.array(request["triangles"], dtype="uint32").T)
constants = bempp.function_space(grid, "DP", 0)


def assemble(trial, test, device):
    operator = bempp.operators.boundary.laplace.single_layer(
        trial, test, test, assembler="dense", device_interface=device, precision="double"
    )
    return operator.weak_form().to_dense()


seconds = {}
for device in ["opencl", "numba"]:
    try:
        small = bempp.function_space(bempp.shapes.regular_sphere(2), "DP", 0)
        assemble(small, small, device)
    except Exception as error:
        print(f"Bempp-cl's {device} back end does not run: {error}", file=sys.stderr)
        continue
    times = []
    for _ in range(request["repeats"]):
        start = time.perf_counter()
        matrix = assemble(constants, constants, device)
        times.append(time.perf_counter() - start)
    seconds[device] = min(times)
    if seconds[device] == min(seconds.values()):
        matrix[request["rows"]].tofile(folder / "rows.bin")

# The reference for both: the same rows by Bempp-cl's own rules, at high order.
bempp.GLOBAL_PARAMETERS.quadrature.regular = 16
bempp.GLOBAL_PARAMETERS.quadrature.singular = 14
few = bempp.function_space(grid, "DP", 0, support_elements=np.array(request["rows"], dtype="uint32"))
np.ascontiguousarray(assemble(constants, few, "numba")).tofile(folder / "reference.bin")
(folder / "seconds.json").write_text(json.dumps(seconds))
