"""Warnings about supports and loads that can be given before meshing."""

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats, point_as_text
from ...geometry import Mesh, Structure
from ...geometry.beams import ON_LINE
from ...geometry.meshing.top_face import side_change_among_elements, side_change_among_plates
from ...geometry.regions import Region
from ...geometry.slips import metres_warnings
from .placing import PlacedLoad, PlacedSupport


def support_warnings(index: int, placed: PlacedSupport) -> Iterator[str]:
    """A warning if the support with this index seems to be meant as a pin, but clamps the plate."""
    fixes_all_rotations = {"rx", "ry", "rz"}.issubset(placed.support.fix)
    if placed.region and placed.region.strip_width and not fixes_all_rotations:
        yield (
            f"support {index} holds a strip of plate {placed.region.strip_width:.3g} mm wide, which clamps it; for a "
            "pinned support, narrow the box to a line"
        )


def load_warnings(index: int, placed: PlacedLoad, whole: Structure, shown: Structure) -> Iterator[str]:
    """The signs that a load does not act as its author meant.

    Args:
        index: The load's position among the study's loads.
        placed: The load, and where it acts.
        whole: The whole model.
        shown: The same, but with the plates of any sub-model.
    """
    load = placed.load
    for key, outline in (("patch", load.patch), ("line", load.line)):
        if outline:
            for warning in metres_warnings(key, outline, whole):
                yield f"load {index} {warning}"
    if placed.region is None:
        return
    has_a_total = load.force or load.moment
    if whole.mesh and load.box and not has_a_total and _cuts_through_elements(placed.region, whole.mesh):
        yield (
            f"the box of load {index} cuts through elements, and loads only the elements that lie wholly in it; to "
            "load parts of elements, use a patch or a line"
        )
    side_change = _side_change(placed.region, shown) if load.pressure else None
    if side_change:
        plates, point = side_change
        yield (
            f"the pressure of load {index} changes side at {point_as_text(point)}, because the top face of {plates} "
            "changes side there; to push on one side throughout, give each part its own load and sign"
        )


def _side_change(region: Region, structure: Structure) -> tuple[str, Floats] | None:
    """Where the top face changes side among a region's faces: the plates as words, and a point."""
    if structure.mesh:
        return side_change_among_elements(structure.mesh, region.select(structure.mesh).elements)
    return side_change_among_plates([structure.plates[index] for index in region.faces])


def _cuts_through_elements(region: Region, mesh: Mesh) -> bool:
    """Whether a box on an imported mesh holds a part of some element, but not all of it."""
    corner_points = mesh.nodes[mesh.corners[np.isin(mesh.part, region.plates)]]
    element_lows = corner_points.min(axis=1)
    element_highs = corner_points.max(axis=1)
    overlaps = np.minimum(element_highs, region.high) - np.maximum(element_lows, region.low)
    touches_box = (overlaps > -ON_LINE).all(axis=1)
    # An overlap that is no longer than the plates are thick is only a margin round an edge or a point.
    margin = max(part.thickness for part in mesh.parts)
    is_cut_along_axis = (overlaps > margin) & (overlaps < element_highs - element_lows - ON_LINE)
    return bool((touches_box & is_cut_along_axis.any(axis=1)).any())
