"""Scatters a plane wave along z from the unit sphere with NGSolve, and prints the far field's sizes with the time.

Usage: ngsolve_waves.py '{"model": …, "wavenumber": …, "angles": […], "threads": …, "repeats": …, "settings": {…}}'
"""

import json
import sys
import time

import ngsolve as ng
import numpy as np
from netgen import occ
from ngsolve.bem import HelmholtzDL, HelmholtzSL

from memory import peak_bytes
from ngsolve_answers import surface_mesh

NORMAL = ng.specialcf.normal(3)


def sphere(size, geometry_order):
    mesh = surface_mesh(occ.Sphere((0, 0, 0), 1), maxh=size, curvaturesafety=0.5)
    mesh.Curve(geometry_order)
    return mesh


def solved(space, matrix, preconditioner, load):
    solution = ng.GridFunction(space)
    inverse = preconditioner.Assemble().mat.Inverse(inverse="sparsecholesky")
    solution.vec.data = ng.solvers.GMRes(matrix, load.Assemble().vec, pre=inverse, reltol=2e-3, maxsteps=400, printrates=False)
    return solution


def towards(k, angles):
    """Each direction, in the xz plane, with exp(−ik d·y)."""
    for angle in angles:
        sin, cos = np.sin(angle), np.cos(angle)
        yield np.array([sin, 0, cos]), ng.exp(-1j * k * (sin * ng.x + cos * ng.z))


def hard_sphere(k, angles, size, order, geometry_order, bonus, fmm, combined):
    """The double-layer equation, and if `combined` Burton and Miller's, which has no spurious resonances."""
    mesh = sphere(size, geometry_order)
    space = ng.Compress(ng.H1(mesh, order=order, complex=True, definedon=mesh.Boundaries(".*")))
    u, v = space.TnT()
    ds, wave = ng.ds(bonus_intorder=bonus), ng.exp(1j * k * ng.z)
    mass = ng.BilinearForm(u * v * ng.ds, symmetric=True)
    matrix = 0.5 * mass.Assemble().mat - (HelmholtzDL(u * ds, k, **fmm) * v * ds).mat
    if combined:
        curls = [ng.Cross(ng.grad(own).Trace(), NORMAL) for own in (u, v)]
        of_curls = (HelmholtzSL(curls[0] * ds, k, **fmm) * curls[1] * ds).mat
        of_normals = (HelmholtzSL(u * NORMAL * ds, k, **fmm) * (v * NORMAL) * ds).mat
        matrix = matrix + (1j / k) * of_curls - (1j * k) * of_normals
        wave = wave * (1 - NORMAL[2])
    pressure = solved(space, matrix, mass, ng.LinearForm(wave * v * ng.ds(bonus_intorder=4)))
    integrands = tuple(ng.CF(tuple(d)) * NORMAL * phase * pressure for d, phase in towards(k, angles))
    far = ng.Integrate(ng.CF(integrands).Compile(), mesh, ng.BND, order=2 * order + 2)
    return [k * abs(value) / (4 * np.pi) for value in far]


def metal_sphere(k, angles, size, order, geometry_order, bonus, fmm):
    """The electric field equation, which is open to spurious resonances."""
    mesh = sphere(size, geometry_order)
    space = ng.HDivSurface(mesh, order=order, complex=True)
    u, v = (own.Trace() for own in space.TnT())
    ds = ng.ds(bonus_intorder=bonus)
    of_currents = (HelmholtzSL(u * ds, k, **fmm) * v * ds).mat
    of_charges = (HelmholtzSL(ng.div(u) * ds, k, **fmm) * ng.div(v) * ds).mat
    local = ng.BilinearForm((u * v - (0.3 + 0.3j) / k**2 * ng.div(u) * ng.div(v)) * ng.ds, symmetric=True)
    load = ng.LinearForm(ng.exp(1j * k * ng.z) * v[0] * ng.ds(bonus_intorder=4))
    current = solved(space, of_currents - (1 / k**2) * of_charges, local, load)
    directions, phases = zip(*towards(k, angles))
    integrands = ng.CF(tuple(current * phase for phase in phases)).Compile()
    sums = np.array(ng.Integrate(integrands, mesh, ng.BND, order=2 * order + 2)).reshape(-1, 3)
    return [np.linalg.norm(np.cross(d, own)) / (4 * np.pi) for d, own in zip(directions, sums)]


MODELS = {"hard-sphere": hard_sphere, "metal-sphere": metal_sphere}

if __name__ == "__main__":
    request = json.loads(sys.argv[1])
    ng.SetNumThreads(request["threads"])
    ng.ngsglobals.msg_level = 0
    times = []
    for _ in range(request["repeats"] + 1):
        start = time.perf_counter()
        with ng.TaskManager():
            far = MODELS[request["model"]](request["wavenumber"], request["angles"], **request["settings"])
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times[1:]), "peakBytes": peak_bytes(), "far": far}))
