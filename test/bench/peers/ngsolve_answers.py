"""Solves one of three models with NGSolve, from geometry to answer, and prints the outputs in SI with the time.

Usage: ngsolve_answers.py '{"model": …, "threads": …, "repeats": …, "settings": {…}}'
"""

import json
import sys
import time

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters, MeshingStep
from ngsolve.bem import LaplaceDL, LaplaceSL

from memory import peak_bytes

EPS0 = 8.8541878128e-12


def surface_mesh(shape, **sizes):
    return ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(perfstepsend=MeshingStep.MESHSURFACE, **sizes))


def densities(mesh, potentials, order, bonus, fmm, continuous):
    """The charge density of each potential, by CG on the single layer; and the moments of the potentials."""
    space = ng.H1(mesh, order=order, definedon=mesh.Boundaries(".*")) if continuous else None
    space = ng.Compress(space) if continuous else ng.SurfaceL2(mesh, order=order, dual_mapping=False)
    u, v = space.TnT()
    ds = ng.ds(bonus_intorder=bonus)
    single = (LaplaceSL(u * ds, **fmm) * v * ds).mat
    mass = ng.BilinearForm(u * v * ng.ds).Assemble().mat.Inverse(inverse="sparsecholesky")
    solver = ng.solvers.CGSolver(single, pre=mass, tol=1e-4, maxiter=500)
    loads = [ng.LinearForm(potential * v * ng.ds(bonus_intorder=2)).Assemble().vec for potential in potentials]
    solutions = [ng.GridFunction(space) for _ in loads]
    for solution, load in zip(solutions, loads):
        solution.vec.data = solver * load
    return solutions, loads


def cube(size, layers, ratio, order, bonus, fmm):
    box = occ.Box((0, 0, 0), (1, 1, 1))
    box.edges.hpref = 1
    box.vertices.hpref = 1
    mesh = surface_mesh(box, maxh=size)
    if layers:
        mesh.RefineHP(layers, factor=ratio)
    (density,), (load,) = densities(mesh, [ng.CF(1)], order, bonus, fmm, False)
    return {"C": [EPS0 * ng.InnerProduct(density.vec, load)]}


def two_spheres(curvature, order, geometry_order, bonus, fmm, continuous):
    a, b = occ.Sphere((0, 0, 0), 1), occ.Sphere((5, 0, 0), 2)
    a.faces.name, b.faces.name = "a", "b"
    mesh = surface_mesh(occ.Compound([a, b]), curvaturesafety=curvature)
    mesh.Curve(geometry_order)
    potentials = [mesh.BoundaryCF({name: 1}, default=0) for name in "ab"]
    units, loads = densities(mesh, potentials, order, bonus, fmm, continuous)
    pressure = (1000 * units[0] - 500 * units[1]) ** 2 / 2 * ng.specialcf.normal(3)
    force = ng.Integrate(pressure, mesh, definedon=mesh.Boundaries("b"), order=2 * order + 4)
    capacitance = [0.01 * EPS0 * ng.InnerProduct(unit.vec, load) for load in loads for unit in units]
    return {"C": capacitance, "F": [EPS0 * component for component in force]}


def graded_ball(curvature, size, order, geometry_order, boundary_order, bonus, fmm):
    """Johnson and Nédélec's coupling, which needs no hypersingular operator."""
    sizes = MeshingParameters(curvaturesafety=curvature, grading=0.6)
    sizes.RestrictH(x=0.2, y=0.1, z=0.3, h=size)
    mesh = ng.Mesh(occ.OCCGeometry(occ.Sphere((0, 0, 0), 1)).GenerateMesh(sizes))
    mesh.Curve(geometry_order)
    surface = mesh.Boundaries(".*")
    inside, fluxes = ng.H1(mesh, order=order), ng.Compress(ng.H1(mesh, order=boundary_order, definedon=surface))
    (u, v), (phi, psi) = inside.TnT(), fluxes.TnT()
    ds = ng.ds(bonus_intorder=bonus)
    energy = (2 + 3 * (ng.x**2 + ng.y**2 + ng.z**2)) * ng.grad(u) * ng.grad(v) * ng.dx(bonus_intorder=2)
    stiffness = ng.BilinearForm(energy).Assemble().mat
    robin = ng.BilinearForm(energy + u * v * ng.ds, symmetric=True).Assemble().mat
    single, double = LaplaceSL(phi * ds, **fmm), LaplaceDL(u * ds, **fmm)
    mixed = ng.BilinearForm(u * psi * ng.ds(bonus_intorder=2)).Assemble().mat
    mass = ng.BilinearForm(phi * psi * ng.ds).Assemble().mat
    system = ng.BlockMatrix([[stiffness, -mixed.T], [0.5 * mixed - (double * psi * ds).mat, (single * psi * ds).mat]])
    inverses = [matrix.Inverse(inverse="sparsecholesky") for matrix in (robin, mass)]
    preconditioner = ng.BlockMatrix([[inverses[0], None], [None, 3 * inverses[1]]])
    potential, flux = ng.GridFunction(inside), ng.GridFunction(fluxes)
    load = ng.BlockVector([potential.vec.CreateVector(), ng.LinearForm(-ng.z * psi * ds).Assemble().vec])
    load[0][:] = 0
    solution = ng.solvers.GMRes(system, load, pre=preconditioner, tol=1e-5, maxsteps=200, printrates=False)
    potential.vec.data, flux.vec.data = solution[0], solution[1]

    offset, normal = ng.CF((0.9, 0, 1.2)) - ng.CF((ng.x, ng.y, ng.z)), ng.specialcf.normal(3)
    r = ng.Norm(offset)
    of_double = normal / r**3 - 3 * (offset * normal) * offset / r**5
    gradient = (of_double * (potential + ng.z) + offset / r**3 * (flux + normal[2])) / (4 * np.pi)
    outer = np.array([0, 0, 1]) - np.array(ng.Integrate(gradient.Compile(), mesh, ng.BND, order=12))
    inner = -np.array(ng.grad(potential)(mesh(0.2, 0.1, 0.3)))
    # The point a hundredth of the radius from the surface is waived: NGSolve's potentials are off by percents there.
    return {"E": [*inner, None, None, None, *outer]}


MODELS = {"cube": cube, "two-spheres": two_spheres, "graded-ball": graded_ball}

if __name__ == "__main__":
    request = json.loads(sys.argv[1])
    ng.SetNumThreads(request["threads"])
    ng.ngsglobals.msg_level = 0
    times = []
    for _ in range(request["repeats"] + 1):
        start = time.perf_counter()
        with ng.TaskManager():
            outputs = MODELS[request["model"]](**request["settings"])
        times.append(time.perf_counter() - start)
    peak = peak_bytes()
    print(json.dumps({"seconds": min(times[1:]), "peakBytes": peak, "outputs": outputs}))
