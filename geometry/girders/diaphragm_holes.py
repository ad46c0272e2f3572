"""The holes in a diaphragm, and the rings that stiffen their edges."""

import math
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from ...core import InputError
from ...core.public_table import PublicTable
from ...core.units import Pair, Size
from ..plates.outline import Arc, Outline
from .diaphragm_layout import StandingStrip

# Degrees. A ring is made of flat strips, and each of them turns through this angle at most.
_RING_ANGLE = 22.5


class Ring(PublicTable):
    """A hole's `ring`: a flat bar that is welded round the edge of a hole in a diaphragm."""

    width: Size
    """The whole width of the ring, at right angles to the diaphragm. Half of it stands out on each side."""
    thickness: Size
    """The thickness of the ring. Its mid-surface lies on the edge of the hole."""

    def strips(self, name: str, edge: Outline) -> list[StandingStrip]:
        """One strip on each straight side of a hole's edge, whose points are (y, z, 0)."""
        return [
            StandingStrip(
                name=name,
                start=start[:2],
                end=end[:2],
                back=-self.width / 2,
                front=self.width / 2,
                thickness=self.thickness,
            )
            for start, _, end in edge.sides()
        ]


class Hole(PublicTable):
    """An entry of a diaphragm's `holes`: a round hole, or a manhole with rounded corners."""

    centre: Pair | None = None
    """The centre [y, z] of the hole, in the section's coordinates. Without it, the hole lies at the centroid of the
    diaphragm.
    """
    radius: Size | None = None
    """The radius of a round hole, or the corner radius of a hole with `width` and `height`. Without it, that corner
    radius is half the smaller of the width and the height.
    """
    width: Size | None = None
    """The size of the hole along y. Give it with `height`, or leave out both for a round hole."""
    height: Size | None = None
    """The size of the hole along z. Give it with `width`, or leave out both for a round hole."""
    ring: Ring | None = None
    """The flat bar that stiffens the edge of the hole. Without it, the edge is free."""

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if bool(self.width) != bool(self.height) or not (self.radius or self.width):
            raise InputError("give a radius, or a width and a height", "radius")
        if self.width and self.height and self.radius and 2 * self.radius > min(self.width, self.height):
            raise InputError("must be at most half the hole's width and height", "radius")
        return self

    def edge(self, centre: Any) -> Outline:
        """The hole's edge round a centre (y, z), with points (y, z, 0). With a ring, it follows the ring's strips."""
        centre_in_space = np.r_[centre, 0]
        if self.width and self.height:
            signs = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
            corners = signs * [self.width / 2, self.height / 2, 0] + centre_in_space
            radius = self.radius or min(self.width, self.height) / 2
            outline = Outline.polygon(corners, [radius, radius, radius, radius])
        else:
            outline = Outline.circle(centre_in_space, self.radius or 0, (0, 0, 1))
        return _with_chords(outline) if self.ring else outline


def _with_chords(outline: Outline) -> Outline:
    """The outline with straight chords in place of its arcs."""
    corners = []
    for start, middle, end in outline.sides():
        if middle is None:
            corners.append(start)
        else:
            arc = Arc.through(start, middle, end)
            chord_count = math.ceil(math.degrees(arc.angle) / _RING_ANGLE - 1e-6)
            corners.extend(arc.at(np.arange(chord_count) / chord_count))
    return Outline.polygon(corners)
