"""Supports put on a mesh, and the check that they leave no mechanism."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...core import AnalysisError, InputError
from ...core.arrays import Bools, Floats, Ints, spell, unit
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from ...geometry.regions import Selection
from ...geometry.structure import FREEDOMS, Restraint
from ..loads.forces import measure_of
from ..system import System
from .reactions import Holding


def supported(
    mesh: Mesh,
    supports: Sequence[tuple[Restraint, Selection]],
    measures: Sequence[float] | None = None,
    typed: int | None = None,
) -> tuple[System, list[str]]:
    """The system, and warnings. `measures` are the whole sizes of supports of which this mesh has only a part.

    Those beyond the first `typed` are a model's own, and hold rotations on purpose.
    """
    fixed, springs = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6))
    warnings = []
    for index, (support, selection) in enumerate(supports):
        if not len(selection.nodes):
            continue
        holding = holding_of(mesh, support, selection, whole_measure=measures[index] if measures else None)
        fixed[holding.nodes] |= holding.fixed
        springs[holding.nodes] += holding.springs
        for axis, elements in _turning_in_plane(mesh, support, selection):
            warnings.append(
                f"{FREEDOMS[3 + axis]} is not held over the face of {mesh.names(elements)}: it is the plate's own "
                "turning in its plane, and holding it would stiffen the plate"
            )
        doubts = _check_rotations(mesh, support, selection, index)
        if typed is None or index < typed:
            warnings += doubts
    return System(mesh, fixed, np.where(fixed, 0.0, springs)), warnings


def holding_of(
    mesh: Mesh,
    support: Restraint,
    selection: Selection,
    *,
    name: str = "",
    may_lift: bool = False,
    whole_measure: float | None = None,
) -> Holding:
    """What a support holds. Its springs are spread by area or length, of which it has `whole_measure` in all."""
    fixed = np.zeros((len(mesh.nodes), 6), bool)
    fixed[np.ix_(selection.nodes, np.isin(FREEDOMS, support.fix))] = True
    for axis, elements in _turning_in_plane(mesh, support, selection):
        fixed[mesh.corners[elements], 3 + axis] = False
    measure = measure_of(mesh, selection).total(len(mesh.nodes))
    stiffnesses = [getattr(support.springs, freedom) or 0.0 for freedom in FREEDOMS]
    springs = measure * stiffnesses / (whole_measure or measure.sum())
    centre = (measure[:, 0] @ mesh.nodes / measure.sum()).round(6) + 0.0
    nodes = np.flatnonzero(fixed.any(axis=1) | springs.any(axis=1))
    return Holding(name=name, nodes=nodes, fixed=fixed[nodes], springs=springs[nodes], centre=centre, may_lift=may_lift)


def _turning_in_plane(mesh: Mesh, support: Restraint, selection: Selection) -> Iterator[tuple[int, Ints]]:
    """The axes about which some elements are left free to turn, although the support names that rotation.

    Over a face that may move in its plane, holding the rotation about its normal would stiffen the membrane.
    """
    for axis in range(3):
        flat = selection.elements[abs(mesh.normals[selection.elements, axis]) > 0.999]
        in_plane = {FREEDOMS[(axis + 1) % 3], FREEDOMS[(axis + 2) % 3]}
        if len(flat) and FREEDOMS[3 + axis] in support.fix and not in_plane <= set(support.fix):
            yield axis, flat


def _check_rotations(mesh: Mesh, support: Restraint, selection: Selection, index: int) -> list[str]:
    """A section turns by its nodes' translations. Their own rotations hold it only along a hinge line."""
    points, warnings = mesh.nodes[selection.nodes], []
    translations = np.isin(FREEDOMS[:3], support.fix)
    for axis, name in enumerate(FREEDOMS[3:]):
        moved = np.ptp(np.cross(np.eye(3)[axis], points), axis=0) > 3 * TOLERANCE
        if moved.any() and getattr(support.springs, name):
            raise InputError(
                f"needs a point or a line along {'xyz'[axis]}; to restrain a whole section, put the spring on a "
                "[[link]]",
                f"support.{index}.springs.{name}",
            )
        if moved.any() and name in support.fix and not (moved & translations).any() and not len(selection.elements):
            warnings.append(
                f"support {index} holds {name} at each node, but not the translations by which the section turns: "
                "to hold the section's rotation, hold a [[link]]"
            )
    return warnings


def refuse_mechanism(system: System) -> None:
    """The element has no spurious mode, so a mechanism can only be a rigid motion of a whole connected piece."""
    mesh = system.mesh
    held = system.fixed | (system.springs > 0)
    for piece in range(system.pieces.max() + 1):
        nodes = system.pieces == piece
        if free := _free_motions(mesh.nodes[nodes], held[nodes]):
            alone = "; nothing joins that to the other plates" if not nodes.all() else ""
            raise AnalysisError(f"mechanism: {system.names(nodes)} can {' and '.join(free)}{alone}; add a support")


def _free_motions(points: Floats, held: Bools) -> list[str]:
    motions = []
    if sliding := [axis for axis in range(3) if not held[:, axis].any()]:
        motions.append("move freely along " + ", ".join(f"{'xyz'[axis]} ({FREEDOMS[axis]})" for axis in sliding))

    # What a unit rotation does at each held freedom, less the translation that best undoes it.
    size = float(np.linalg.norm(np.ptp(points, axis=0)))
    rows = [np.zeros((3, 3)), size * np.eye(3)[held[:, 3:].any(axis=0)]]
    for axis in set(range(3)) - set(sliding):
        arms = np.cross(points[held[:, axis]], np.eye(3)[axis])
        rows.append(arms - arms.mean(axis=0))
    restraint = np.concatenate(rows)
    axes = np.linalg.svd(restraint, full_matrices=False)[2]
    axes = axes[abs(restraint @ axes.T).max(axis=0) < 3 * TOLERANCE]
    named = [axis for axis in range(3) if np.linalg.norm(axes[:, axis]) > 0.9999]
    turns = [f"{'xyz'[axis]} ({FREEDOMS[3 + axis]})" for axis in named]
    if len(axes) > len(named):
        axes[:, named] = 0.0
        turns.append(spell(unit(axes[np.linalg.norm(axes, axis=1).argmax()])))
    if turns:
        motions.append("rotate freely about " + ", ".join(turns))
    return motions
