"""The cantilever on which `doctor` holds each solver to beam theory.

It is a flat strip along x. One end is clamped. The other end is pulled along x and along z by the same force.
"""

from typing import NamedTuple

import numpy as np

from ...core import AnalysisError
from ...core.progress import silent
from ...geometry import Material, Mesh
from ...geometry.meshing.mesh import Part
from ...solvers import Solver, System

_LENGTH = 1000.0  # mm
_WIDTH = 100.0  # mm
_THICKNESS = 10.0  # mm
_YOUNGS_MODULUS = 210_000.0  # MPa
_TIP_FORCE = 100.0  # N
_ELEMENT_COUNT = 20
# The deviation from beam theory that is allowed. With n four-node shells, the elements' own is about 1 / (4 n²).
_ALLOWED_DEVIATION = 0.005

# The nodes are numbered in pairs across the strip, from the clamped end to the tip.
_CLAMPED_NODES = slice(0, 2)
_TIP_NODES = slice(-2, None)
# Positions among the six degrees of freedom of a node.
_UX = 0
_UZ = 2
_RY = 4


class WrongAnswerError(AnalysisError):
    """A solver runs, and its answer is not that of beam theory."""


class Trial(NamedTuple):
    """How a solver describes itself, and in words how near it comes to beam theory."""

    solver_description: str
    accuracy: str


def solve_cantilever(solver: Solver) -> Trial:
    """Solve the cantilever. Raises WrongAnswerError if its deflection, extension or clamping moment is wrong."""
    system = _cantilever()
    loads = np.zeros((1, *system.fixed.shape))  # (cases, nodes, 6)
    loads[0, _TIP_NODES, [_UX, _UZ]] = _TIP_FORCE / 2
    with solver.factorise(system, silent) as factorised:
        response = factorised.static(loads)
        description = factorised.description
    tip_displacements = response.displacements[0, -1]
    deflection = tip_displacements[_UZ]
    extension = tip_displacements[_UX]
    clamping_moment = response.reactions[0, _CLAMPED_NODES, _RY].sum()

    inertia = _WIDTH * _THICKNESS**3 / 12
    exact_deflection = _TIP_FORCE * _LENGTH**3 / (3 * _YOUNGS_MODULUS * inertia)
    exact_extension = _TIP_FORCE * _LENGTH / (_YOUNGS_MODULUS * _WIDTH * _THICKNESS)
    _require_agreement("deflection", deflection, exact_deflection, "mm")
    _require_agreement("extension", extension, exact_extension, "mm")
    _require_agreement("clamping moment", clamping_moment, _TIP_FORCE * _LENGTH, "N mm")
    accuracy = f"a cantilever deflects {deflection:.2f} mm, against {exact_deflection:.2f} by beam theory"
    return Trial(description, accuracy)


def _require_agreement(quantity: str, solved: float, exact: float, unit: str) -> None:
    if not np.isclose(solved, exact, rtol=_ALLOWED_DEVIATION, atol=0):
        raise WrongAnswerError(
            f"gives a cantilever's {quantity} as {solved:.4g} {unit}, where beam theory has {exact:.4g}; "
            "do not use it, and install it again"
        )


def _cantilever() -> System:
    """One row of elements. It is made without the mesher, so that a solver can be tried where gmsh is missing."""
    stations = np.linspace(0, _LENGTH, _ELEMENT_COUNT + 1)
    x, y = np.meshgrid(stations, [0, _WIDTH], indexing="ij")
    nodes = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    first_nodes = 2 * np.arange(_ELEMENT_COUNT)
    corners = first_nodes[:, None] + np.array([0, 2, 3, 1])
    # With a Poisson's ratio of zero, a strip bends exactly as a beam does.
    strip = Part("strip", _THICKNESS, Material(youngs_modulus=_YOUNGS_MODULUS, poisson_ratio=0))
    mesh = Mesh(nodes, corners, np.zeros(_ELEMENT_COUNT, int), (strip,))
    fixed = np.zeros((len(nodes), 6), bool)
    fixed[_CLAMPED_NODES] = True
    return System(mesh, fixed, np.zeros(fixed.shape))
