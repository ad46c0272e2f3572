"""The standard shell problems. Each returns our value over the published one, for n elements a side.

Scordelis-Lo, the twisted beam and the hemisphere are from MacNeal and Harder (1985), the pinched cylinder from
Belytschko et al. (1985), LE1 and LE5 from NAFEMS, the hook from Knight (1997), the plate from Roark. All are quoted
second-hand, from verification manuals that cite those.
"""

import numpy as np
from grids import grid_mesh, held, line_shares, nodal_areas, solve

from boxgirder.postproc.stress.readings import readings_at
from boxgirder.postproc.stress.recovery import stress_functionals

ALL = "ux uy uz rx ry rz"


def no_loads(mesh):
    return np.zeros((len(mesh.nodes), 6))


def stress_at(mesh, displacements, point, direction, face):
    (reading,) = readings_at(mesh, point, direction, face)
    return (stress_functionals(mesh, [reading]) @ displacements.ravel())[0]


def scordelis_lo(n, **options):
    def roof(u, v):
        return 25 * u, 25 * np.sin(np.radians(40) * v), 25 * np.cos(np.radians(40) * v)

    mesh, u, v = grid_mesh(roof, n, n, 0.25, 4.32e8, 0.0, **options)
    loads = no_loads(mesh)
    loads[:, 2] = -90 * nodal_areas(mesh)
    system = held(mesh, (u == 0, "uy uz"), (u == 1, "ux ry rz"), (v == 0, "uy rx rz"))
    return -solve(system, loads)[(u == 1) & (v == 1), 2][0] / 0.3024


def twisted_beam(n, direction, published, **options):
    def strip(u, v):
        return 12 * u, 1.1 * (v - 0.5) * np.cos(np.pi / 2 * u), 1.1 * (v - 0.5) * np.sin(np.pi / 2 * u)

    mesh, u, _ = grid_mesh(strip, 3 * n, n // 2, 0.32, 29e6, 0.22, **options)
    loads = no_loads(mesh)
    loads[u == 1, direction] = line_shares(mesh.nodes[u == 1])
    return np.sum(solve(held(mesh, (u == 0, ALL)), loads) * loads) / published


def twisted_in_plane(n, **options):
    return twisted_beam(n, 2, 5.424e-3, **options)


def twisted_out_of_plane(n, **options):
    return twisted_beam(n, 1, 1.754e-3, **options)


def pinched_cylinder(n, **options):
    def cylinder(u, v):
        return 300 * u, 300 * np.sin(np.pi / 2 * v), 300 * np.cos(np.pi / 2 * v)

    mesh, u, v = grid_mesh(cylinder, n, n, 3.0, 3e6, 0.3, **options)
    loads = no_loads(mesh)
    loads[(u == 1) & (v == 0), 2] = -0.25
    system = held(mesh, (u == 0, "uy uz rx"), (u == 1, "ux ry rz"), (v == 0, "uy rx rz"), (v == 1, "uz rx ry"))
    return -solve(system, loads)[(u == 1) & (v == 0), 2][0] / 1.82488e-5


def hemisphere(n, **options):
    def sphere(u, v):
        longitude, latitude = np.pi / 2 * u, np.radians(72) * v
        return (
            10 * np.cos(latitude) * np.cos(longitude),
            10 * np.cos(latitude) * np.sin(longitude),
            10 * np.sin(latitude),
        )

    mesh, u, v = grid_mesh(sphere, n, n, 0.04, 6.825e7, 0.3, **options)
    loads = no_loads(mesh)
    loads[(u == 0) & (v == 0), 0], loads[(u == 1) & (v == 0), 1] = 1.0, -1.0
    system = held(mesh, (u == 0, "uy rx rz"), (u == 1, "ux ry rz"), ((u == 0) & (v == 1), "uz"))
    return solve(system, loads)[(u == 0) & (v == 0), 0][0] / 0.0940


def raasch_hook(n, **options):
    first, second = 14 * np.radians(60), 46 * np.radians(150)

    def hook(u, v):
        # A sixth of the elements lie on the small arc, so that a row of nodes lies where the curvature turns.
        s = np.interp(u, [0, 1 / 6, 1], [0, first, first + second])
        small, large = np.minimum(s, first) / 14, np.radians(60) - np.maximum(s - first, 0) / 46
        x = 14 * np.sin(small) + 46 * (np.sin(np.radians(60)) - np.sin(large))
        return x, 14 * (1 - np.cos(small)) + 46 * (np.cos(large) - 0.5), 20 * v

    mesh, u, _ = grid_mesh(hook, 6 * n, n, 2.0, 3300.0, 0.35, **options)
    loads = no_loads(mesh)
    loads[u == 1, 2] = line_shares(mesh.nodes[u == 1])
    return np.sum(solve(held(mesh, (u == 0, ALL)), loads) * loads) / 5.022


def nafems_le1(n, **options):
    def annulus(u, v):
        angle, out = np.pi / 2 * v**1.5, u**1.5
        return (2000 + 1250 * out) * np.cos(angle), (1000 + 1750 * out) * np.sin(angle), 0

    mesh, u, v = grid_mesh(annulus, n, 2 * n, 100.0, **options)
    loads, outer = no_loads(mesh), np.flatnonzero(u == 1)
    forces = 10 * 100 * np.cross(np.diff(mesh.nodes[outer], axis=0), [0, 0, 1])
    loads[outer[:-1], :3] += forces / 2
    loads[outer[1:], :3] += forces / 2
    system = held(mesh, (v == 0, "uy rz"), (v == 1, "ux rz"), (u >= 0, "uz rx ry"))
    return stress_at(mesh, solve(system, loads), (2000, 0, 0), (0, 1, 0), "mid") / 92.7


def nafems_le5(n, **options):
    def z_section(u, v):
        return (
            10000 * u,
            np.interp(v, [0, 0.25, 0.75, 1], [-1000, -1000, 1000, 1000]),
            np.interp(v, [0, 0.25, 0.75, 1], [-1000, 0, 0, 1000]),
        )

    mesh, u, v = grid_mesh(z_section, 2 * n, n, 100.0, **options)
    loads = no_loads(mesh)
    for flange, sign in (((u == 1) & (v <= 0.25), -1), ((u == 1) & (v >= 0.75), 1)):
        loads[flange, 2] = sign * 0.6e6 * line_shares(mesh.nodes[flange])
    displacements = solve(held(mesh, (u == 0, "ux uy uz")), loads)
    return stress_at(mesh, displacements, (2500, 1000, 1000), (1, 0, 0), "mid") / -108


def square_plate(n, thickness=2.0, **options):
    """Deflection and stress at the centre, as multiples of q b^4 / (E t^3) and q b^2 / t^2."""
    mesh, u, v = grid_mesh(lambda u, v: (1000 * u, 1000 * v, 0), n, n, thickness, **options)
    loads = no_loads(mesh)
    loads[:, 2] = -nodal_areas(mesh)
    system = held(mesh, ((u == 0) | (u == 1), "uz rx"), ((v == 0) | (v == 1), "uz ry"), (u >= 0, "ux uy rz"))
    displacements = solve(system, loads)
    stress = stress_at(mesh, displacements, (500, 500, 0), (1, 0, 0), "bottom")
    return -displacements[:, 2].min() * 210000 * thickness**3 / 1e12, stress * thickness**2 / 1e6


def plate_deflection(n, **options):
    return square_plate(n, **options)[0] / 0.0444


def plate_stress(n, **options):
    return square_plate(n, **options)[1] / 0.2874
