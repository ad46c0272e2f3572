"""Meshes laid out by formula, and a direct way to solve them, for tests that need no mesher."""

import numpy as np

from boxgirder.geometry import Material, Mesh
from boxgirder.geometry.meshing.mesh import Part
from boxgirder.solvers.elements.batches import element_batches
from boxgirder.solvers.sparse.solver import SparseSolver
from boxgirder.solvers.system import System

DOF = {name: index for index, name in enumerate(["ux", "uy", "uz", "rx", "ry", "rz"])}


def grid_mesh(surface, nu, nv, thickness, modulus=210000.0, ratio=0.3, triangles=0.0, jitter=0.0, seed=0):
    """`surface(u, v)` over the unit square, with a share of its cells split into triangles; also u and v by node."""
    rng = np.random.default_rng(seed)
    u, v = (a.ravel() for a in np.meshgrid(np.linspace(0, 1, nu + 1), np.linspace(0, 1, nv + 1), indexing="ij"))
    inside = (u > 0) & (u < 1) & (v > 0) & (v < 1)
    u = u + inside * rng.uniform(-jitter, jitter, len(u)) / nu
    v = v + inside * rng.uniform(-jitter, jitter, len(u)) / nv
    first = (np.arange(nu)[:, None] * (nv + 1) + np.arange(nv)).ravel()
    quads = first[:, None] + [0, nv + 1, nv + 2, 1]
    split = rng.random(len(quads)) < triangles
    corners = np.vstack([quads[~split], quads[split][:, [0, 1, 2, 2]], quads[split][:, [0, 2, 3, 3]]])
    part = Part("shell", thickness, Material(youngs_modulus=modulus, poisson_ratio=ratio))
    nodes = np.column_stack(np.broadcast_arrays(*surface(u, v))).astype(float)
    return Mesh(nodes, corners, np.zeros(len(corners), int), (part,)), u, v


def held(mesh, *supports):
    """The system with each (nodes, "ux uy ...") fixed."""
    fixed = np.zeros((len(mesh.nodes), 6), bool)
    for nodes, names in supports:
        for name in names.split():
            fixed[nodes, DOF[name]] = True
    return System(mesh, fixed, np.zeros(fixed.shape))


def solve(system, loads, solver=None):
    with (solver or SparseSolver()).factorise(system) as factorised:
        return factorised.static(loads[None]).displacements[0]


def nodal_areas(mesh):
    areas = np.zeros(len(mesh.nodes))
    for batch in element_batches(mesh):
        np.add.at(areas, batch.nodes, batch.formulation().nodal_areas())
    return areas


def line_shares(points):
    """Each node's share of a load spread evenly along the polyline through `points`."""
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return (np.r_[lengths, 0] + np.r_[0, lengths]) / (2 * lengths.sum())
