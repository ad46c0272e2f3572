"""Puts the fine mesh of a sub-model on its supports, and finds the border at which the whole model drives it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, point_as_text
from ...geometry import Mesh, Plate
from ...geometry.beams import ON_LINE
from ...geometry.regions import Selection
from ..analyses.submodel import SubModel
from ..constraints.supports import SupportOnMesh, refuse_mechanism, supported
from ..loads.spreading import measure_of
from ..system import System
from .placed import Placed
from .supporting import SupportedModel

_NOTHING = Selection(
    elements=np.empty(0, int), edges=np.empty((0, 2), int), nodes=np.empty(0, int), members=np.empty(0, int)
)


def submodel_of(placed: Placed, whole: SupportedModel, fine_mesh: Mesh) -> SubModel:
    """The sub-model that has the fine mesh. It is refused if it takes in a beam or a tie, or if it is a mechanism."""
    _refuse_beams_and_ties_inside(whole.system, placed.outside_plate_count)
    supports = []
    for support in placed.supports:
        selection = support.fine_region.select(fine_mesh) if support.fine_region else _NOTHING
        supports.append(SupportOnMesh(support.support, selection))
    # A support may reach beyond the sub-model. Its springs are shared out over its whole size.
    whole_measures = [float(measure_of(whole.system.mesh, selection).values.sum()) for selection in whole.selections]
    fine_system = supported(fine_mesh, supports, whole_measures).system

    plates_outside = placed.whole.plates[: placed.outside_plate_count]
    is_on_border = _is_on_plates(fine_mesh, plates_outside)
    refuse_mechanism(replace(fine_system, fixed=fine_system.fixed | is_on_border[:, None]))
    return SubModel(whole.system, placed.outside_plate_count, fine_system, is_on_border)


def _refuse_beams_and_ties_inside(whole: System, outside_plate_count: int) -> None:
    mesh = whole.mesh
    nodes_inside = mesh.corners[mesh.part >= outside_plate_count]
    tied_nodes = [tie.nodes for tie in whole.ties]
    beam_and_tied_nodes = np.concatenate([whole.members.nodes.ravel(), *tied_nodes])
    clashing_nodes = np.intersect1d(nodes_inside, beam_and_tied_nodes)
    if len(clashing_nodes):
        point = mesh.nodes[clashing_nodes[0]]
        raise InputError(
            f"takes in a beam, a link or a girder's end at {point_as_text(point)}; a sub-model may contain only "
            "plates, so move or shrink the box",
            "submodel.box",
        )


def _is_on_plates(mesh: Mesh, plates: Sequence[Plate]) -> Bools:
    """Whether each node of the mesh lies on one of the plates, (nodes,)."""
    is_on_plates = np.zeros(len(mesh.nodes), bool)
    for plate in plates:
        # The cheap tests come first, so that the distance is computed for few nodes.
        low, high = plate.bounds
        is_in_bounds = ((mesh.nodes >= low - ON_LINE) & (mesh.nodes <= high + ON_LINE)).all(axis=1)
        if not is_in_bounds.any():
            continue
        is_in_plane = abs(plate.height(mesh.nodes)) <= ON_LINE
        candidates = np.flatnonzero(is_in_bounds & is_in_plane)
        distances = plate.distance(mesh.nodes[candidates])
        is_on_plates[candidates[distances <= ON_LINE]] = True
    return is_on_plates
