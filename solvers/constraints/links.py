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
    """`[[link]]`: an extra node that is tied to everything in a box, for supports, loads and beams to act on."""

    name: Name
    """The name of the link, by which supports and loads refer to it in their `link`."""
    at: Position
    """The position [x, y, z] of the link's node. A beam that ends at this point is joined to the node."""
    box: Box
    """Two opposite corners [x, y, z] of the box whose contents are tied to the node."""
    plates: Names | None = None
    """The names of the plates or beams in the box that are tied. In a name, `*` stands for any text. Without it,
    everything in the box is tied.
    """
    coupling: Coupling = "rigid"
    """How the node is tied. With "rigid", all the tied nodes move as one body, which also restrains warping, Poisson's
    contraction and thermal expansion there. With "distributing", the node follows their mean motion and adds no
    stiffness.
    """


class SectionForces(Table):
    """An entry of an end's `forces` or `expected`: the section forces of one load case.

    They act on the face that looks along the girder. Any that is left out is zero.
    """

    N: Force | None = None
    """The axial force, which is positive in tension. Without it, the force is zero."""
    Vy: Force | None = None
    """The horizontal shear force, which is positive along the girder's +y on the face that looks along the girder.
    Without it, the force is zero.
    """
    Vz: Force | None = None
    """The vertical shear force, which is positive upwards on the face that looks along the girder. Without it, the
    force is zero.
    """
    Mx: Moment | None = None
    """The torque, which is positive by the right-hand rule about the girder's axis, on the face that looks along the
    girder. Without it, the torque is zero.
    """
    My: Moment | None = None
    """The bending moment about the girder's y axis. A positive moment puts the top in tension (hogging). Without it,
    the moment is zero.
    """
    Mz: Moment | None = None
    """The bending moment about the z axis. A positive moment puts the side at the girder's -y in tension. Without it,
    the moment is zero.
    """

    def values(self) -> Floats:
        """N, Vy and Vz in N, and then Mx, My and Mz in N mm, (6,)."""
        components = (self.N, self.Vy, self.Vz, self.Mx, self.My, self.Mz)
        return np.array([component or 0.0 for component in components])


class Convention(Table):
    """The sign convention of section forces. By default they act on the face that looks along the girder."""

    axes: Literal["right", "left"] = "right"
    """Whether the section forces are in right-handed or left-handed axes. With "left", Vy, Mx and Mz change sign."""
    flip: Annotated[tuple[Component, ...], OneOrMany] = ()
    """The section forces whose signs are reversed, in addition to the effect of `axes`. For example, `["My"]` makes a
    sagging moment positive.
    """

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
    """`[[end]]`: an end of a girder, tied to a node at its centroid, where it is held or takes section forces."""

    name: Name
    """The name of one of the model's ends, such as "start" or "end" of a box girder. An end that no entry names is
    free.
    """
    coupling: Coupling = "rigid"
    """How the node is tied. With "rigid", all the tied nodes move as one body, which also restrains warping, Poisson's
    contraction and thermal expansion there. With "distributing", the node follows their mean motion and adds no
    stiffness.
    """
    forces: dict[Name, SectionForces] = {}
    """The section forces that are applied at this end, by the name of their load case. A name that no load uses makes a
    new load case.
    """
    expected: dict[Name, SectionForces] = {}
    """The section forces that the global model has at this held end, by the name of their load case. They are reported
    beside the reactions, and a difference of more than 5 % draws a warning.
    """

    @model_validator(mode="after")
    def _expects_where_it_is_held(self) -> Self:
        if self.expected and not any(self.held):
            raise InputError(
                "is compared with the reaction, but this end is not held; give the end `fix` or `springs`, or apply "
                "these forces under `forces`",
                "expected",
            )
        return self

    def refuse_held_forces(self, axis: int) -> None:
        """Refuse a force in a direction in which the end is fixed. The girder runs along x (`axis` 0) or y (1)."""
        is_fixed_in_global_axes = np.isin(FREEDOMS, self.fix)
        is_fixed = is_fixed_in_global_axes @ abs(self.to_global(axis)) > 0
        for case, forces in self.forces.items():
            held_components = np.flatnonzero(is_fixed & (forces.values() != 0))
            if len(held_components):
                raise InputError(
                    "would go straight into the support, because the end is fixed in that direction; to compare it "
                    "with the reaction, give it under `expected`",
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
