"""The properties of a cross-section's steel as it is, with no overlap counted twice."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...core.arrays import Floats


@dataclass(frozen=True, eq=False)
class SolidProperties:
    """The area, the centroid and the second moments of area of a plane shape."""

    area: float  # mm²
    centroid: Floats  # (y, z) in mm
    second_moments: Floats  # (2, 2) in mm⁴: the integrals [[y², y z], [y z, z²]] over the area, about the centroid

    @classmethod
    def of(cls, shape: Any) -> "SolidProperties":
        """The properties of a shapely shape in (y, z), which may have holes and several parts."""
        centroid = shapely.get_coordinates(shape.centroid)[0]
        second_moments = np.zeros((2, 2))
        for part in shapely.get_parts(shape):
            # The outer ring then runs anticlockwise and the holes clockwise, so the holes count as negative.
            polygon = shapely.geometry.polygon.orient(part)
            for ring in (polygon.exterior, *polygon.interiors):
                second_moments += _second_moments_within(shapely.get_coordinates(ring) - centroid)
        return cls(shape.area, centroid, second_moments)

    @classmethod
    def stacked(cls, *rectangles: tuple[float, float]) -> "SolidProperties":
        """The properties of rectangles that are centred on y = 0, and stand one on another from z = 0.

        Args:
            rectangles: The width and the depth of each, in mm.
        """
        tops = np.cumsum([depth for _, depth in rectangles])
        boxes = [
            shapely.box(-width / 2, top - depth, width / 2, top)
            for (width, depth), top in zip(rectangles, tops, strict=True)
        ]
        return cls.of(shapely.union_all(boxes))

    def stresses(self, points: Floats) -> Floats:
        """The normal stresses (n, 3) in MPa under N = 1 N, My = 1 Nmm and Mz = 1 Nmm.

        Args:
            points: (n, 2), the (y, z) of each point in mm.
        """
        y_over_inertia, z_over_inertia = ((points - self.centroid) @ np.linalg.inv(self.second_moments)).T
        axial = np.full(len(points), 1 / self.area)
        return np.column_stack([axial, z_over_inertia, -y_over_inertia])


def _second_moments_within(ring: Floats) -> Floats:
    """By Green's theorem: the sum over the triangles that the sides of a closed ring (n, 2) make with the origin."""
    starts = ring[:-1]
    ends = ring[1:]
    doubled_areas = starts[:, 0] * ends[:, 1] - starts[:, 1] * ends[:, 0]
    terms = [(points.T * doubled_areas) @ points for points in (starts, ends, starts + ends)]
    return np.asarray(sum(terms)) / 24
