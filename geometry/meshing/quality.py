"""Whether a mesh is sound, and how well shaped its elements are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, spell
from ..plates.plate import Plate
from .mesh import Mesh

# Beyond these an element is reported. A long rectangle does no harm; a needle or a flat triangle does.
SHARPEST, WIDEST, LONGEST = 5.0, 170.0, 200.0


@dataclass(frozen=True)
class Quality:
    quadrilaterals: int
    triangles: int
    smallest_angle: float  # degrees
    largest_angle: float
    largest_aspect: float  # longest side over shortest
    warnings: tuple[str, ...]


def refuse_faulty_mesh(mesh: Mesh, plates: Sequence[Plate], free_edges: int) -> None:
    """Hold the mesh to the geometry: nothing inverted, nothing missing, and no crack along a weld."""
    facing = np.sum(mesh.vector_areas * np.array([plate.axes[2] for plate in plates])[mesh.part], axis=1)
    if (inverted := ~(facing > 0)).any() or (inverted := np.nanmax(mesh.angles, axis=1) >= 180).any():
        where = spell(mesh.centres[inverted][0])
        raise AnalysisError(f"the mesh of {mesh.names(inverted)} has an inverted element at {where}; change mesh.size")
    areas = np.bincount(mesh.part, mesh.areas, minlength=len(plates))
    for plate, area in zip(plates, areas, strict=True):
        # Chords cut off at most 2.6 % of a sector.
        allowed = 0.03 * plate.polygon(plate.outline).area if plate.holes or any(plate.outline.through) else 0
        if abs(area - plate.shape.area) > allowed + 0.03 * plate.shape.length:
            raise AnalysisError(f"the mesh of plate '{plate.name}' covers {area:.6g} of its {plate.shape.area:.6g} mm2")
    if (found := int((mesh.edges.count == 1).sum())) != free_edges:
        raise AnalysisError(
            f"the mesh does not conform: it has {found} free element edges where the plates have {free_edges}; "
            "look for corners or edges that nearly coincide"
        )


def quality_of(mesh: Mesh) -> Quality:
    smallest, largest, aspects = np.nanmin(mesh.angles, axis=1), np.nanmax(mesh.angles, axis=1), _aspects(mesh)
    warnings = []
    if (poor := (smallest < SHARPEST) | (largest > WIDEST) | (aspects > LONGEST)).any():
        warnings.append(
            f"{poor.sum()} badly shaped elements in {mesh.names(poor)}, the first at {spell(mesh.centres[poor][0])}: "
            "do not read stresses there"
        )
    quads = int(mesh.is_quad.sum())
    extremes = float(smallest.min()), float(largest.max()), float(aspects.max())
    return Quality(quads, mesh.element_count - quads, *extremes, tuple(warnings))


def _aspects(mesh: Mesh) -> Floats:
    points = mesh.nodes[mesh.corners]
    sides = np.linalg.norm(np.roll(points, -1, axis=1) - points, axis=2)
    return sides.max(axis=1) / np.where(sides > 0, sides, np.inf).min(axis=1)
