"""The openings that a plate across a girder leaves for the stiffeners that pass through it."""

from typing import Any, NamedTuple

import shapely

from ...core import InputError
from ..plates.outline import Outline
from ..sections.cutouts import Cutout
from ..sections.section import CLEARANCE, PlacedStiffener, Section

# A stiffener passes through a plate if more than this share of it lies within the plate's outline.
_LEAST_SHARE = 0.1


class Opening(NamedTuple):
    """The inside of a trough, or a cut-out."""

    stiffener: PlacedStiffener
    outline: Outline  # its points are (y, z, 0)


def polygon_of(outline: Outline) -> Any:
    """An outline of points (y, z, 0) as a shapely polygon in (y, z)."""
    return shapely.Polygon(outline.trace()[:, :2])


def stiffener_openings(section: Section, region: Any, cutout: Cutout) -> list[Opening]:
    """The openings for all stiffeners that pass through a plate. One that runs into anything else is refused.

    Args:
        section: The girder's section at the plate.
        region: What the plate fills, as a shapely shape in (y, z).
        cutout: It is used for the rows of stiffeners that have none of their own.
    """
    openings = []
    for stiffener in section.stiffeners:
        if region.intersection(stiffener.solid).area > _LEAST_SHARE * stiffener.solid.area:
            openings += [Opening(stiffener, outline) for outline in stiffener.openings(cutout)]
    _refuse_collisions(openings, section)
    return openings


def _refuse_collisions(openings: list[Opening], section: Section) -> None:
    """An opening may touch only its own stiffener, that stiffener's other opening, and the wall that it stands on."""
    steel_parts = [*section.stiffeners, *section.skin]
    opening_shapes = [polygon_of(opening.outline) for opening in openings]
    tree = shapely.STRtree(opening_shapes + [part.solid for part in steel_parts])
    # The stiffener or the wall that each shape in the tree belongs to.
    owners = [opening.stiffener for opening in openings] + steel_parts
    for opening, shape in zip(openings, opening_shapes, strict=True):
        stiffener = opening.stiffener
        for index in sorted(tree.query(shape, "dwithin", CLEARANCE)):
            owner = owners[index]
            if owner not in (stiffener, stiffener.host):
                raise InputError(
                    f"the cut-out of '{stiffener.name}' runs into '{owner.name}' or its cut-out; make the cut-out "
                    "smaller, or move the stiffener"
                )
