"""Whether a mesh is sound, and how well shaped its elements are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, point_as_text
from ..plates.plate import Plate
from .mesh import Mesh

# An element beyond these limits is reported. A long rectangle does no harm, but a needle or a flat triangle does.
_SMALLEST_GOOD_ANGLE = 5.0  # degrees
_LARGEST_GOOD_ANGLE = 170.0  # degrees
_LARGEST_GOOD_ASPECT = 200.0
# The share of a plate's area by which its mesh may differ if it has arcs. Chords cut off at most 2.6 % of a sector.
_CHORD_AREA_SHARE = 0.03
# mm. The mesh may also differ by a strip of this width along the plate's edges.
_EDGE_STRIP = 0.03


@dataclass(frozen=True)
class Quality:
    """The counts of a mesh's elements, and the worst of their shapes."""

    quadrilaterals: int
    triangles: int
    smallest_angle: float  # degrees
    largest_angle: float  # degrees
    largest_aspect: float  # an element's longest side over its shortest
    warnings: tuple[str, ...]


def refuse_faulty_mesh(mesh: Mesh, plates: Sequence[Plate], free_edge_count: int) -> None:
    """Raise an AnalysisError if an element is inverted, a piece of plate is missing, or a weld has a crack.

    Args:
        mesh: The mesh of the plates, with one part for each.
        plates: The plates.
        free_edge_count: How many element edges should lie on the plates' free edges.
    """
    _refuse_inverted_elements(mesh, plates)
    _refuse_wrong_areas(mesh, plates)
    count_in_mesh = int((mesh.edges.count == 1).sum())
    if count_in_mesh != free_edge_count:
        raise AnalysisError(
            f"the mesh does not conform: it has {count_in_mesh} free element edges where the plates have "
            f"{free_edge_count}; look for corners or edges that nearly coincide"
        )


def _refuse_inverted_elements(mesh: Mesh, plates: Sequence[Plate]) -> None:
    plate_normals = np.array([plate.axes[2] for plate in plates])
    faces_as_its_plate = np.sum(mesh.vector_areas * plate_normals[mesh.part], axis=1) > 0
    is_inverted = ~faces_as_its_plate
    if not is_inverted.any():
        # A corner that points inwards inverts a part of its element.
        is_inverted = np.nanmax(mesh.angles, axis=1) >= 180
    if is_inverted.any():
        place = point_as_text(mesh.centres[is_inverted][0])
        raise AnalysisError(
            f"the mesh of {mesh.names(is_inverted)} has an inverted element at {place}; change mesh.size"
        )


def _refuse_wrong_areas(mesh: Mesh, plates: Sequence[Plate]) -> None:
    meshed_areas = np.bincount(mesh.part, mesh.areas, minlength=len(plates))
    for plate, meshed_area in zip(plates, meshed_areas, strict=True):
        allowed_difference = _EDGE_STRIP * plate.shape.length
        may_have_arcs = bool(plate.holes) or any(plate.outline.through)
        if may_have_arcs:
            allowed_difference += _CHORD_AREA_SHARE * plate.polygon(plate.outline).area
        if abs(meshed_area - plate.shape.area) > allowed_difference:
            raise AnalysisError(
                f"the mesh of plate '{plate.name}' covers {meshed_area:.6g} mm2, but the plate's area is "
                f"{plate.shape.area:.6g} mm2; check its outline, or change mesh.size"
            )


def quality_of(mesh: Mesh) -> Quality:
    """Measure the shapes of a mesh's elements, and warn of those that are badly shaped."""
    smallest_angles = np.nanmin(mesh.angles, axis=1)
    largest_angles = np.nanmax(mesh.angles, axis=1)
    aspects = _aspects(mesh)
    has_poor_angle = (smallest_angles < _SMALLEST_GOOD_ANGLE) | (largest_angles > _LARGEST_GOOD_ANGLE)
    is_poor = has_poor_angle | (aspects > _LARGEST_GOOD_ASPECT)
    warnings = []
    if is_poor.any():
        place = point_as_text(mesh.centres[is_poor][0])
        warnings.append(
            f"{is_poor.sum()} badly shaped elements in {mesh.names(is_poor)}, the first at {place}: "
            "do not read stresses there"
        )
    quad_count = int(mesh.is_quad.sum())
    return Quality(
        quadrilaterals=quad_count,
        triangles=mesh.element_count - quad_count,
        smallest_angle=float(smallest_angles.min()),
        largest_angle=float(largest_angles.max()),
        largest_aspect=float(aspects.max()),
        warnings=tuple(warnings),
    )


def _aspects(mesh: Mesh) -> Floats:
    """Each element's longest side over its shortest. The side to a repeated corner does not count."""
    points = mesh.nodes[mesh.corners]
    side_lengths = np.linalg.norm(np.roll(points, -1, axis=1) - points, axis=2)
    shortest = np.where(side_lengths > 0, side_lengths, np.inf).min(axis=1)
    return side_lengths.max(axis=1) / shortest
