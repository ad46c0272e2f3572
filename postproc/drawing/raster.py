"""Elements painted into pixels with a depth buffer, so that what is nearest shows however the mesh is graded."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints, counted_out
from ...geometry.meshing.cells import vector_areas

WIDTH = 1800


@dataclass(frozen=True, eq=False)
class Raster:
    owner: Ints  # (rows, columns): the element seen at each pixel, or -1
    edges: Floats  # (rows, columns): 1 on an element's edge, less where elements shrink towards a pixel
    window: tuple[float, float, float, float]  # left, right, bottom, top

    def image(self, colours: Floats, ink: float) -> Floats:
        """RGBA bytes for `colours` (m, 3), with the edges darker by the share `ink`."""
        shaded = (255 * colours).astype(np.float32)[self.owner] * (1 - ink * self.edges)[..., None]
        return np.dstack([shaded.astype(np.uint8), 255 * (self.owner >= 0).astype(np.uint8)])


def rasterise(corners: Floats) -> Raster:
    """For elements (m, corners, 3) given as right, up, and towards the eye."""
    low, high = corners[..., :2].min(axis=(0, 1)), corners[..., :2].max(axis=(0, 1))
    pixel = max((high - low)[0], 1.6 * (high - low)[1], 1e-9) / WIDTH
    width, height = ((high - low) / pixel).astype(int) + 1
    points = (corners - np.r_[low, 0]) / pixel - 0.5
    normals = vector_areas(points)
    seen = abs(normals[:, 2]) > 1e-6
    slopes = -normals[:, :2] / np.where(seen, normals[:, 2], 1)[:, None]
    levels = points[:, 0, 2] - np.sum(slopes * points[:, 0, :2], axis=1)

    # Each row of pixels crosses an element between two of its edges.
    element, row = _runs(points[..., 1].min(axis=1), np.where(seen, points[..., 1].max(axis=1), -1))
    start, end = points[element, :, :2], np.roll(points, -1, axis=1)[element, :, :2]
    crossed = (start[..., 1] <= row[:, None]) != (end[..., 1] <= row[:, None])
    shares = (row[:, None] - start[..., 1]) / np.where(crossed, end[..., 1] - start[..., 1], 1)
    xs = start[..., 0] + shares * (end[..., 0] - start[..., 0])
    run, column = _runs(np.where(crossed, xs, width).min(axis=1), np.where(crossed, xs, -1).max(axis=1))
    near = (levels[element] + slopes[element, 1] * row)[run] + slopes[element, 0][run] * column
    places = (width * row)[run] + column

    depth, owner = np.full(width * height, -np.inf), np.full(width * height, -1, np.int32)
    np.maximum.at(depth, places, near)
    front = near >= depth[places]
    owner[places[front]] = element[run[front]]
    owner = owner.reshape(height, width)
    edge = (owner != np.roll(owner, 1, axis=0)) | (owner != np.roll(owner, 1, axis=1))
    strength = np.clip(np.sqrt(abs(normals[:, 2])) / 14, 0.2, 1).astype(np.float32)
    return Raster(owner, edge * strength[owner], (low[0], low[0] + width * pixel, low[1], low[1] + height * pixel))


def _runs(low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """Every whole number from each `low` up to its `high`, with the index of that pair."""
    first = np.ceil(low).astype(int)
    return counted_out(first, np.maximum(np.ceil(high).astype(int) - first, 0))
