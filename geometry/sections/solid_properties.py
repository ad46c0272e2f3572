"""The properties of a cross-section's steel as it is, with no overlap counted twice."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Solid:
    area: float
    centroid: Floats  # (2,)
    spread: Floats  # (2, 2): the integrals of y², y z and z² about it

    @classmethod
    def of(cls, shape: Any) -> "Solid":
        """Of a shapely shape, by Green's theorem."""
        centroid, spread = shapely.get_coordinates(shape.centroid)[0], np.zeros((2, 2))
        for polygon in map(shapely.geometry.polygon.orient, shapely.get_parts(shape)):
            for ring in (polygon.exterior, *polygon.interiors):
                points = shapely.get_coordinates(ring) - centroid
                a, b = points[:-1], points[1:]
                twice = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
                spread += sum(own.T * twice @ own for own in (a, b, a + b)) / 24
        return cls(shape.area, centroid, spread)

    @classmethod
    def stacked(cls, *rectangles: tuple[float, float]) -> "Solid":
        """Each width and depth, one on another from z = 0."""
        tops = np.cumsum([depth for _, depth in rectangles])
        return cls.of(
            shapely.union_all(
                [
                    shapely.box(-width / 2, top - depth, width / 2, top)
                    for (width, depth), top in zip(rectangles, tops, strict=True)
                ]
            )
        )

    def stresses(self, points: Floats) -> Floats:
        """(points, 3): under a unit of N, My and Mz."""
        y, z = ((points - self.centroid) @ np.linalg.inv(self.spread)).T
        return np.column_stack([np.full(len(points), 1 / self.area), z, -y])
