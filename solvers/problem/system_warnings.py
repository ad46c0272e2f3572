"""Warnings about the way in which the parts of a meshed model are joined."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...core.arrays import point_as_text
from ..loads.loading import Loading
from ..system import System
from .bridge import SHELLS_KEY


def loose_piece_warnings(system: System) -> Iterator[str]:
    """A warning if the model is in several pieces. It names what lies outside the piece with the largest area."""
    piece_count = system.pieces.max() + 1
    if piece_count == 1:
        return
    mesh = system.mesh
    piece_of_element = system.pieces[mesh.corners[:, 0]]
    area_by_piece = np.bincount(piece_of_element, weights=mesh.areas, minlength=1)
    is_loose = system.pieces != area_by_piece.argmax()
    yield f"the model is in {piece_count} pieces: nothing joins {system.names(is_loose)} to the rest"


def heated_tie_warnings(system: System, loadings: Iterable[Loading]) -> Iterator[str]:
    """A warning for each rigid tie that keeps shells from expanding under a change of temperature."""
    mesh = system.mesh
    is_heated = np.zeros(len(mesh.nodes), bool)
    for loading in loadings:
        has_strain = np.broadcast_to(loading.strains, mesh.corners.shape) != 0
        is_heated[mesh.corners[has_strain]] = True
    consequence = "cannot expand, so a temperature load gives false stresses near it"
    for tie in system.ties:
        if not tie.is_rigid or is_heated[tie.nodes].sum() < 2:
            continue
        if tie.key == SHELLS_KEY:
            yield f"{tie.key} is rigid at its ends and {consequence}"
        else:
            yield f'{tie.key} is rigid and {consequence}; use coupling = "distributing"'


def single_node_joint_warnings(system: System) -> Iterator[str]:
    """A warning for each node at which a beam meets the plates without lying along them, and that nothing stiffens."""
    mesh = system.mesh
    members = system.members
    is_end_on_plate = mesh.is_used[members.nodes]
    nodes_on_plates = members.nodes[is_end_on_plate]
    elements_along_plates = members.nodes[is_end_on_plate.all(axis=1)]
    for node in np.setdiff1d(nodes_on_plates, elements_along_plates):
        is_clamped = system.fixed[node].all()
        is_in_rigid_tie = any(node in tie.nodes for tie in system.ties if tie.is_rigid)
        if is_clamped or is_in_rigid_tie:
            continue
        ends_at_node = (members.nodes == node).any(axis=1)
        beam = members.beams[members.beam[ends_at_node][0]]
        yield (
            f"beam '{beam.name}' meets the plates at one node, {point_as_text(mesh.nodes[node])}, so the stiffness "
            "of that joint depends on the mesh; join the beam through a [[link]]"
        )
