"""The `[[link]]` and `[[end]]` tables, and the ties that they make on a mesh."""

from collections.abc import Collection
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
from ...geometry.structure import COMPONENTS, FREEDOMS, Component, GirderEnd, Restraint
from ..loads.forces import Spread, section_along
from .ties import Tie

Coupling: TypeAlias = Literal["rigid", "distributing"]


class Link(Table):
    """A node of its own at `at`, tied to what lies in a box. Supports, loads and beams reach it."""

    name: Name
    at: Position
    box: Box
    plates: Names | None = None
    coupling: Coupling = "rigid"


class SectionForces(Table):
    N: Force | None = None
    Vy: Force | None = None
    Vz: Force | None = None
    Mx: Moment | None = None
    My: Moment | None = None
    Mz: Moment | None = None

    def values(self) -> Floats:
        return np.array([getattr(self, name) or 0.0 for name in COMPONENTS])


class Convention(Table):
    """How a user's section forces are signed. Ours act on the face that looks along the girder, right-handed."""

    axes: Literal["right", "left"] = "right"
    flip: Annotated[tuple[Component, ...], OneOrMany] = ()

    def to_global(self, axis: int) -> Floats:
        """(6, 6) from the user's six section forces to global ones, for a girder along x (0) or y (1). Orthogonal."""
        # Left-handed axes are the mirror image: y runs the other way, and moments follow the left hand.
        signs = np.where(np.isin(COMPONENTS, self.flip), -1, 1) * ([1, -1, 1, -1, 1, -1] if self.axes == "left" else 1)
        turn = np.eye(3) if axis == 0 else np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
        return np.kron(np.eye(2), turn) * signs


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
        for case, forces in self.forces.items():
            fixed = np.isin(FREEDOMS, self.fix) @ abs(self.to_global(axis))
            if len(lost := np.flatnonzero(fixed * forces.values())):
                raise InputError(
                    "would go straight into the support; give it under `expected`",
                    f"forces.{case}.{COMPONENTS[lost[0]]}",
                )


def edges_in_plane(mesh: Mesh, axis: int, position: float, elements: Ints) -> Ints:
    """Indices of the edges of some elements that lie in a plane across an axis."""
    in_plane = (abs(mesh.nodes[:, axis] - position) <= 3 * TOLERANCE)[mesh.edges.nodes].all(axis=1)
    return np.flatnonzero(in_plane & (mesh.edges.elements @ np.isin(np.arange(mesh.element_count), elements) > 0))


def end_section(mesh: Mesh, end: GirderEnd) -> Spread:
    elements = _elements_of(mesh, end.plates)
    return section_along(mesh, edges_in_plane(mesh, end.axis, end.position, elements), elements)


def centroid_of(mesh: Mesh, section: Spread) -> Floats:
    return (section.values[:, 0] @ mesh.nodes[section.nodes] / section.values[:, 0].sum()).round(6) + 0.0


def tie_to(node: int, section: Spread, coupling: Coupling, key: str, more: Ints | None = None) -> Tie:
    """A rigid link also takes in the nodes `more`."""
    nodes, index = np.unique(section.nodes, return_inverse=True)
    weights, inertias = (np.bincount(index, column) for column in section.values.T)
    if coupling == "rigid" and more is not None:
        nodes = np.union1d(nodes, more)
    return Tie(node, nodes, coupling == "rigid", weights, inertias, key)


def _elements_of(mesh: Mesh, names: Collection[str]) -> Ints:
    wanted = set(names)
    return np.flatnonzero(np.array([part.name in wanted for part in mesh.parts])[mesh.part])
