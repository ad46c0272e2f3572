"""Supports put on a mesh, and the check that they leave no mechanism."""

from collections.abc import Sequence

import numpy as np

from ..core import AnalysisError
from ..core._arrays import Bools, Floats, spell, unit
from ..geometry import Mesh, Support
from ..geometry._outline import TOLERANCE
from ..geometry._regions import Selection
from ..geometry._structure import FREEDOMS
from ._loads import even_shares
from ._system import System


def supported(mesh: Mesh, supports: Sequence[tuple[Support, Selection]]) -> tuple[System, list[str]]:
    """The system, and warnings."""
    fixed, springs = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6))
    warnings = []
    for support, selection in supports:
        held = np.zeros(fixed.shape, bool)
        held[np.ix_(selection.nodes, np.isin(FREEDOMS, support.fix))] = True
        # Over a face that may move in its plane, holding the rotation about its normal would stiffen the membrane.
        for axis in range(3):
            flat = selection.elements[abs(mesh._normals[selection.elements, axis]) > 0.999]
            in_plane = {FREEDOMS[(axis + 1) % 3], FREEDOMS[(axis + 2) % 3]}
            if len(flat) and FREEDOMS[3 + axis] in support.fix and not in_plane <= set(support.fix):
                held[mesh.corners[flat], 3 + axis] = False
                warnings.append(
                    f"{FREEDOMS[3 + axis]} is not held over the face of {mesh._names(flat)}: it is the plate's own "
                    "turning in its plane, and holding it would stiffen the plate"
                )
        fixed |= held
        if any(stiffnesses := [getattr(support.springs, name) or 0.0 for name in FREEDOMS]):
            springs += np.outer(even_shares(mesh, selection), stiffnesses)
    return System(mesh, fixed, np.where(fixed, 0.0, springs)), warnings


def refuse_mechanism(system: System) -> None:
    """The element has no spurious mode, so a mechanism can only be a rigid motion of a whole connected piece."""
    mesh = system.mesh
    held = system.fixed | (system.springs > 0)
    for piece in range(mesh._pieces.max() + 1):
        nodes = mesh._pieces == piece
        if free := _free_motions(mesh.nodes[nodes], held[nodes]):
            elements = nodes[mesh.corners[:, 0]]
            alone = "; nothing joins that to the other plates" if not nodes.all() else ""
            raise AnalysisError(f"mechanism: {mesh._names(elements)} can {' and '.join(free)}{alone}; add a support")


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
