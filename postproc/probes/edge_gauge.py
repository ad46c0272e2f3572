"""An edge probe on the mesh. It has a reading at the middle of each element side along the edge, on each face."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, as_point, point_as_text
from ...geometry import Mesh
from ...geometry.plates.lines import JOINED
from ...geometry.regions import in_box
from ...geometry.structure import Face
from ...solvers.analyses.singular import CORNER_CAUSE
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import LEVELS, Reading
from ..stress.recovery import LinearStresses, stacked
from .free_edge import FreeEdge
from .tables import Probe

# Degrees. An edge that turns by more than this along one element is too coarse for its peak stress.
_LARGEST_TURN = 12.0


class EdgeGauge(NamedTuple):
    """An edge's gauge, and warnings that each continue a sentence that begins "probe 'NAME' "."""

    gauge: Gauge
    warnings: list[str]


def gauge_along_edge(probe: Probe, parts: Sequence[int], point: Floats, analysis: Analysis) -> EdgeGauge:
    """Read the part of a free edge that is in the probe's box, and is clear of welds, supports and point loads.

    Args:
        probe: The `[[probe]]` table.
        parts: The indices of the plates that the edge belongs to.
        point: A point of the edge in mm, (3,).
        analysis: The solved model.
    """
    mesh = analysis.mesh
    edge = FreeEdge.through(mesh, parts, point)
    is_in_box = in_box(probe.box, edge.middles, JOINED)
    notch_nodes = _sharp_notches(edge, is_in_box, analysis)
    is_clear = _is_clear_of_singular_points(edge, notch_nodes, analysis)
    read_sides = np.flatnonzero(is_in_box & is_clear)
    if not len(read_sides):
        raise InputError(
            "leaves no part of the edge to read, because all of it lies within one plate thickness of a weld or a "
            "support",
            "box" if probe.box else "at",
        )

    faces: tuple[Face, ...] = (probe.face,) if probe.face else ("top", "bottom")
    readings = []
    stresses_by_face = []
    for face in faces:
        readings += _readings(mesh, edge, read_sides, face)
        functionals, offsets = edge.stresses(mesh, LEVELS[face], list(analysis.loadings.values()))
        stresses_by_face.append(LinearStresses(functionals[read_sides], offsets[read_sides]))
    stresses = stacked(stresses_by_face)

    singular = "a re-entrant corner" if len(notch_nodes) else ""
    doubts = []
    if not singular:
        doubts = [_doubt_if_peak(side, is_in_box, is_clear, edge.middles[side]) for side in read_sides.tolist()]
    plate_name = mesh.parts[mesh.part[edge.elements[read_sides[0]]]].name
    labels = [
        f"{plate_name}, {reading.face} face, at {point_as_text(np.round(reading.point, 1))}" for reading in readings
    ]
    gauge = Gauge(
        name=probe.name,
        readings=tuple(readings),
        labels=tuple(labels),
        functionals=stresses.functionals,
        offsets=stresses.offsets,
        singular=singular,
        stations=np.tile(edge.run.stations[read_sides], len(faces)),
        doubts=tuple(doubts) * len(faces),
    )
    return EdgeGauge(gauge, _warnings(edge, read_sides, singular, analysis))


def _readings(mesh: Mesh, edge: FreeEdge, sides: Ints, face: Face) -> list[Reading]:
    inward = mesh.centres[edge.elements] - edge.middles
    return [
        Reading(
            point=as_point(edge.middles[side]),
            direction=as_point(edge.run.tangents[side]),
            face=face,
            elements=(int(edge.elements[side]),),
            side=as_point(inward[side]),
        )
        for side in sides
    ]


def _sharp_notches(edge: FreeEdge, is_in_box: Bools, analysis: Analysis) -> Ints:
    """The nodes in the box at which the edge itself has a re-entrant corner. A corner at a weld is not one of them."""
    mesh = analysis.mesh
    corner_nodes = np.intersect1d(analysis.singular[CORNER_CAUSE], edge.nodes[is_in_box])
    welded_nodes = mesh.edges.nodes[mesh.is_weld]
    return np.setdiff1d(corner_nodes, welded_nodes)


def _is_clear_of_singular_points(edge: FreeEdge, notch_nodes: Ints, analysis: Analysis) -> Bools:
    """For each side, whether it is clear of the singular points on the edge, other than the edge's own notches.

    Those points are weld toes, supports and point loads, which are no part of a free edge's stress.
    """
    mesh = analysis.mesh
    singular_nodes = np.concatenate(list(analysis.singular.values()))
    nodes_to_avoid = np.intersect1d(np.setdiff1d(singular_nodes, notch_nodes), edge.nodes)
    gaps, _ = KDTree(mesh.nodes[nodes_to_avoid]).query(edge.middles)
    return gaps > np.maximum(mesh.thickness[edge.elements], edge.run.lengths)


def _doubt_if_peak(side: int, is_in_box: Bools, is_clear: Bools, middle: Floats) -> str:
    """The warning that is due if the largest stress is on this side. There is one if the next side is not read."""
    with_neighbours = slice(max(side - 1, 0), side + 2)
    opening = "has no peak on its edge: the stress rises towards"
    if not is_in_box[with_neighbours].all():
        return (
            f"{opening} the border of its `box`, at {point_as_text(middle.round(1))}. The peak may lie outside the box"
        )
    if not is_clear[with_neighbours].all():
        return (
            f"{opening} a weld, a support or a point load. It is read one plate thickness before that place, at "
            f"{point_as_text(middle.round(1))}. If there is a weld, check it with a hot-spot probe"
        )
    return ""


def _warnings(edge: FreeEdge, read_sides: Ints, singular: str, analysis: Analysis) -> list[str]:
    warnings = []
    if singular:
        warnings.append(
            f"is singular: its edge runs into {singular}, where the stress grows without limit as the mesh is "
            "refined. Do not use its value"
        )

    held_nodes = np.flatnonzero(analysis.system.fixed[:, :3].any(axis=1))
    if np.isin(edge.nodes[read_sides], held_nodes).all():
        warnings.append("lies on a supported edge, where the stress does not act only along the edge")

    turns = edge.run.lengths / edge.run.radii()
    largest_turn = np.degrees(turns[read_sides].max())
    if largest_turn > _LARGEST_TURN:
        warnings.append(
            f"has an edge that turns by up to {largest_turn:.0f}° from one element to the next, so the mesh is too "
            "coarse to find its peak"
        )
    return warnings
