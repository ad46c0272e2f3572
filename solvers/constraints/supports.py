"""Supports put on a mesh, and the check that they leave no mechanism."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core import AnalysisError, InputError
from ...core.arrays import Bools, Floats, Ints
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from ...geometry.regions import Selection
from ...geometry.structure import FREEDOMS, Restraint
from ..loads.spreading import measure_of
from ..system import System
from .free_motions import free_motions
from .reactions import Holding

# An element faces along an axis if that component of its unit normal is larger than this.
_FACING = 0.999


class SupportOnMesh(NamedTuple):
    """A support or a girder's end, with the part of the mesh that it holds."""

    restraint: Restraint
    selection: Selection


class Supported(NamedTuple):
    """A mesh on its supports, and any doubts about those supports."""

    system: System
    warnings: list[str]


def supported(
    mesh: Mesh,
    supports: Sequence[tuple[Restraint, Selection]],
    whole_measures: Sequence[float] | None = None,
    study_support_count: int | None = None,
) -> Supported:
    """Put supports on a mesh.

    Args:
        mesh: The mesh to hold.
        supports: Each support with the part of the mesh that it holds.
        whole_measures: For a mesh that has only a part of some supports: the whole area or length of each support.
        study_support_count: How many of the supports, from the first, are the study's. The others are a model's own.
            They hold rotations on purpose, so they get no warning for it. With None, all are the study's.
    """
    fixed = np.zeros((len(mesh.nodes), 6), bool)
    springs = np.zeros((len(mesh.nodes), 6))
    warnings = []
    for index, (support, selection) in enumerate(supports):
        if not len(selection.nodes):
            continue
        whole_measure = whole_measures[index] if whole_measures else None
        holding = holding_of(mesh, support, selection, whole_measure=whole_measure)
        fixed[holding.nodes] |= holding.fixed
        springs[holding.nodes] += holding.springs

        for axis, elements in _drilling_left_free(mesh, support, selection):
            warnings.append(
                f"{FREEDOMS[3 + axis]} is not held over the face of {mesh.names(elements)}: it is the rotation of "
                "the plate in its own plane, and holding it would stiffen the plate"
            )
        _refuse_rotation_springs_on_a_section(mesh.nodes[selection.nodes], support, index)
        is_of_the_study = study_support_count is None or index < study_support_count
        if is_of_the_study and not len(selection.elements):
            warnings += _warnings_of_free_section(mesh.nodes[selection.nodes], support, index)
    return Supported(System(mesh, fixed, np.where(fixed, 0.0, springs)), warnings)


def holding_of(
    mesh: Mesh,
    support: Restraint,
    selection: Selection,
    *,
    name: str = "",
    may_lift: bool = False,
    whole_measure: float | None = None,
) -> Holding:
    """What one support fixes at each node, and its springs, which are shared out by area or by length.

    Args:
        mesh: The whole mesh.
        support: The degrees of freedom to fix, and the total stiffness of the springs.
        selection: The part of the mesh that it holds.
        name: The support's name in the results.
        may_lift: Whether the support could be a bearing.
        whole_measure: The support's whole area in mm² or length in mm, if this mesh has only a part of it.
    """
    fixed = np.zeros((len(mesh.nodes), 6), bool)
    fixed[np.ix_(selection.nodes, np.isin(FREEDOMS, support.fix))] = True
    for axis, elements in _drilling_left_free(mesh, support, selection):
        fixed[mesh.corners[elements], 3 + axis] = False

    nodal_measures = measure_of(mesh, selection).total(len(mesh.nodes))
    measure = nodal_measures.sum()
    springs = nodal_measures * _spring_stiffnesses(support) / (whole_measure or measure)
    centre = nodal_measures[:, 0] @ mesh.nodes / measure
    nodes = np.flatnonzero(fixed.any(axis=1) | springs.any(axis=1))
    return Holding(
        name=name,
        nodes=nodes,
        fixed=fixed[nodes],
        springs=springs[nodes],
        centre=centre.round(6) + 0.0,  # Adding 0.0 turns -0.0 into 0.0.
        may_lift=may_lift,
    )


def refuse_mechanism(system: System) -> None:
    """Raise an AnalysisError if a part of the system can move without any strain.

    The elements have no spurious modes, so a mechanism can only be a rigid motion of a whole connected piece.
    """
    is_held = system.fixed | (system.springs > 0)
    for piece in range(system.pieces.max() + 1):
        is_in_piece = system.pieces == piece
        motions = free_motions(system.mesh.nodes[is_in_piece], is_held[is_in_piece])
        if motions:
            message = f"mechanism: {system.names(is_in_piece)} can {' and '.join(motions)}"
            if not is_in_piece.all():
                message += "; nothing joins that part to the other plates"
            raise AnalysisError(f"{message}; add a support")


def _spring_stiffnesses(support: Restraint) -> list[float]:
    """One for each of the six degrees of freedom, in N/mm and N mm/rad."""
    stiffness_by_freedom = dict(support.springs)
    return [stiffness_by_freedom[freedom] or 0.0 for freedom in FREEDOMS]


def _drilling_left_free(mesh: Mesh, support: Restraint, selection: Selection) -> Iterator[tuple[int, Ints]]:
    """Each axis about which some elements stay free to rotate although the support fixes it, with those elements.

    If a face may move in its plane, then holding the rotation about its normal would stiffen the membrane.
    """
    for axis in range(3):
        is_facing = abs(mesh.normals[selection.elements, axis]) > _FACING
        fixes_rotation = FREEDOMS[3 + axis] in support.fix
        translations_in_plane = {FREEDOMS[(axis + 1) % 3], FREEDOMS[(axis + 2) % 3]}
        may_move_in_plane = not translations_in_plane.issubset(support.fix)
        if is_facing.any() and fixes_rotation and may_move_in_plane:
            yield axis, selection.elements[is_facing]


def _translations_by_rotation(points: Floats, axis: int) -> Bools:
    """Whether a rotation about an axis moves the points against each other along x, y and z, (3,).

    It moves them in no direction if they lie on one hinge line along that axis.
    """
    displacements = np.cross(np.eye(3)[axis], points)
    return np.ptp(displacements, axis=0) > 3 * TOLERANCE


def _refuse_rotation_springs_on_a_section(points: Floats, support: Restraint, index: int) -> None:
    """A section rotates by the translations of its nodes. Springs on their own rotations would not hold it."""
    rotation_springs = _spring_stiffnesses(support)[3:]
    for axis, rotation in enumerate(FREEDOMS[3:]):
        if rotation_springs[axis] and _translations_by_rotation(points, axis).any():
            raise InputError(
                f"needs a point or a line along {'xyz'[axis]}, because it acts on the rotations of single nodes; to "
                "restrain a whole section, put the spring on a [[link]]",
                f"support.{index}.springs.{rotation}",
            )


def _warnings_of_free_section(points: Floats, support: Restraint, index: int) -> Iterator[str]:
    """One for each rotation that is fixed at the nodes, while the section as a whole can still make it."""
    is_translation_fixed = np.isin(FREEDOMS[:3], support.fix)
    for axis, rotation in enumerate(FREEDOMS[3:]):
        is_moved = _translations_by_rotation(points, axis)
        section_can_rotate = is_moved.any() and not is_translation_fixed[is_moved].any()
        if rotation in support.fix and section_can_rotate:
            yield (
                f"support {index} holds {rotation} at each node, but the section as a whole can still rotate, "
                "because its nodes can translate: to hold the section's rotation, hold a [[link]]"
            )
