"""The `[[link]]` and `[[end]]` tables, and the signs of section forces."""

from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import model_validator

from ...core import InputError, Table
from ...core.arrays import Floats, Ints
from ...core.table import Name, Names, OneOrMany
from ...core.units import Force, Moment, Position
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from ...geometry.regions import Box
from ...geometry.structure import COMPONENTS, FREEDOMS, Component, Restraint

Coupling: TypeAlias = Literal["rigid", "distributing"]

# Left-handed axes are the mirror image: y runs the other way, and moments follow the left hand.
_SIGNS_IN_LEFT_HANDED_AXES = np.array([1, -1, 1, -1, 1, -1])
_QUARTER_TURN_ABOUT_Z = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])


class Link(Table):
    """A node of its own at `at`, tied to what lies in a box. Supports, loads and beams can act on that node."""

    name: Name
    at: Position
    box: Box
    plates: Names | None = None
    coupling: Coupling = "rigid"


class SectionForces(Table):
    """The forces and moments on a cross-section. Any that is left out is zero."""

    N: Force | None = None
    Vy: Force | None = None
    Vz: Force | None = None
    Mx: Moment | None = None
    My: Moment | None = None
    Mz: Moment | None = None

    def values(self) -> Floats:
        """N, Vy and Vz in N, and then Mx, My and Mz in N mm, (6,)."""
        components = (self.N, self.Vy, self.Vz, self.Mx, self.My, self.Mz)
        return np.array([component or 0.0 for component in components])


class Convention(Table):
    """How a user's section forces are signed. Ours act on the face that looks along the girder, right-handed."""

    axes: Literal["right", "left"] = "right"
    flip: Annotated[tuple[Component, ...], OneOrMany] = ()

    def to_global(self, axis: int) -> Floats:
        """The transformation (6, 6) from the user's section forces to global axes. Its transpose is its inverse.

        Args:
            axis: 0 for a girder along x, and 1 for a girder along y.
        """
        signs = np.where(np.isin(COMPONENTS, self.flip), -1, 1)
        if self.axes == "left":
            signs = signs * _SIGNS_IN_LEFT_HANDED_AXES
        rotation = np.eye(3) if axis == 0 else _QUARTER_TURN_ABOUT_Z
        for_forces_and_moments = np.kron(np.eye(2), rotation)
        return for_forces_and_moments * signs


class End(Convention, Restraint):
    """An `[[end]]`: one of a girder's ends, tied to a node at its centroid. `fix` and `springs` are in global axes."""

    name: Name
    coupling: Coupling = "rigid"
    forces: dict[Name, SectionForces] = {}
    expected: dict[Name, SectionForces] = {}

    @model_validator(mode="after")
    def _expects_where_it_is_held(self) -> Self:
        if self.expected and not any(self.held):
            raise InputError("is compared with the reaction, but this end is not held", "expected")
        return self

    def refuse_held_forces(self, axis: int) -> None:
        """Refuse a force in a direction in which the end is fixed. The girder runs along x (`axis` 0) or y (1)."""
        is_fixed_in_global_axes = np.isin(FREEDOMS, self.fix)
        is_fixed = is_fixed_in_global_axes @ abs(self.to_global(axis)) > 0
        for case, forces in self.forces.items():
            held_components = np.flatnonzero(is_fixed & (forces.values() != 0))
            if len(held_components):
                raise InputError(
                    "would go straight into the support; give it under `expected`",
                    f"forces.{case}.{COMPONENTS[held_components[0]]}",
                )


def edges_in_plane(mesh: Mesh, axis: int, position: float, elements: Ints) -> Ints:
    """The indices in `mesh.edges` of those edges of some elements that lie in a plane.

    Args:
        mesh: The whole mesh.
        axis: The plane is at right angles to x (0), y (1) or z (2).
        position: Its coordinate on that axis, in mm.
        elements: The elements whose edges count.
    """
    is_node_in_plane = abs(mesh.nodes[:, axis] - position) <= 3 * TOLERANCE
    is_edge_in_plane = is_node_in_plane[mesh.edges.nodes].all(axis=1)
    is_counted = np.isin(np.arange(mesh.element_count), elements)
    borders_counted_element = mesh.edges.elements @ is_counted > 0
    return np.flatnonzero(is_edge_in_plane & borders_counted_element)
