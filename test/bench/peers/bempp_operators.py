"""Times one of Bempp-cl's dense operators on the mesh in a folder, and prints the time with some of its rows.

Usage: bempp_operators.py FOLDER '{"operator": "V", "rows": […], "wavenumber": 0 for Laplace, "repeats": …}'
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
boundary, wavenumber = bempp.operators.boundary, request["wavenumber"]
scalar = boundary.helmholtz if wavenumber else boundary.laplace
operator, test_kind, trial_kind = {
    "V": (scalar.single_layer, ("DP", 0), ("DP", 0)),
    "K": (scalar.double_layer, ("DP", 0), ("P", 1)),
    "W": (scalar.hypersingular, ("P", 1), ("P", 1)),
    "E": (boundary.maxwell.electric_field, ("SNC", 0), ("RWG", 0)),
}[request["operator"]]
settings = {"assembler": "dense", "precision": "double", **({"wavenumber": wavenumber} if wavenumber else {})}


def assemble(on, device, **test_support):
    test, trial = bempp.function_space(on, *test_kind, **test_support), bempp.function_space(on, *trial_kind)
    start = time.perf_counter()
    matrix = operator(trial, trial, test, device_interface=device, **settings).weak_form().to_dense()
    return time.perf_counter() - start, matrix, test, trial


def unknowns(space, kind, wanted):
    """Bempp-cl's unknowns for these of Outfield's, and their signs."""
    if kind[0] == "DP":
        places = [(element, 0) for element in wanted]
    elif kind[0] == "P":
        corners = {triangles[element, k]: (element, k) for element in space.support_elements for k in range(3)}
        places = [corners[point] for point in wanted]
    else:
        # Bempp-cl's edges 0, 1 and 2 face the corners 2, 1 and 0.
        places = [(element, 2 - corner) for element, corner in (mesh["edges"][edge] for edge in wanted)]
    return [space.local2global[place] for place in places], np.array([space.local_multipliers[place] for place in places], float)


def wanted_rows(seconds, matrix, test, trial):
    """A complex row has its real parts first."""
    (own, own_signs), (columns, signs) = unknowns(test, test_kind, rows), unknowns(trial, trial_kind, range(matrix.shape[1]))
    entries = matrix[own][:, columns] * np.outer(own_signs, signs)
    return seconds, np.hstack([entries.real, entries.imag]) if wavenumber else entries


def fastest_run():
    """OpenCL is about twice as fast as Numba, which is taken only where there is no driver."""
    for device in ["opencl", "numba"]:
        try:
            assemble(bempp.shapes.regular_sphere(2), device)
        except Exception as error:
            print(f"Bempp-cl's {device} back end does not run: {error}", file=sys.stderr)
            continue
        runs = (wanted_rows(*assemble(grid, device)) for _ in range(request["repeats"]))
        return device, *min(runs, key=lambda run: run[0])


device, seconds, entries = fastest_run()
peak = peak_bytes()

# The reference for both programs: the same rows by Bempp-cl's own rules, at high order.
bempp.GLOBAL_PARAMETERS.quadrature.regular = 10
bempp.GLOBAL_PARAMETERS.quadrature.singular = 9
if test_kind[0] == "DP":
    support = {"support_elements": np.array(rows, dtype="uint32")}
else:
    points = rows if test_kind[0] == "P" else [triangles[element, (corner + 1) % 3] for element, corner in (mesh["edges"][row] for row in rows)]
    around = np.flatnonzero(np.isin(triangles, points).any(axis=1)).astype("uint32")
    support = {"support_elements": around, "include_boundary_dofs": True, "truncate_at_segment_edge": True}
_, reference = wanted_rows(*assemble(grid, device, **support))
numbers = {"entries": entries.ravel().tolist(), "reference": np.ravel(reference).tolist()}
print(json.dumps({"device": device, "seconds": seconds, "peakBytes": peak, **numbers}))
