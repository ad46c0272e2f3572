"""Elements painted into pixels with a depth buffer, so that what is nearest shows however the mesh is graded."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints, joined_ranges
from ...geometry.meshing.cells import vector_areas

# The most pixels across a picture.
_WIDTH = 1800
# Pixels. The edges of an element that is smaller than this are drawn fainter.
_FULL_EDGE_SIZE = 14


@dataclass(frozen=True, eq=False)
class Raster:
    """What is seen at each pixel of one view."""

    elements: Ints  # (rows, columns): the element at each pixel, or -1
    edges: Floats  # (rows, columns): 1 on an element's edge, less where elements shrink towards a pixel
    window: tuple[float, float, float, float]  # left, right, bottom, top

    def image(self, colours: Floats, edge_darkness: float) -> Floats:
        """RGBA bytes for the elements' `colours` (elements, 3), with their edges darker by a share."""
        brightness = 1 - edge_darkness * self.edges
        shaded = (255 * colours).astype(np.float32)[self.elements] * brightness[..., None]
        opacity = np.where(self.elements >= 0, 255, 0).astype(np.uint8)
        return np.dstack([shaded.astype(np.uint8), opacity])


def rasterise(corners: Floats) -> Raster:
    """For elements whose `corners` (elements, corners, 3) are given as right, up, and towards the eye."""
    low = corners[..., :2].min(axis=(0, 1))
    extent = corners[..., :2].max(axis=(0, 1)) - low
    pixel_size = max(extent[0], 1.6 * extent[1], 1e-9) / _WIDTH
    width, height = (extent / pixel_size).astype(int) + 1
    points = (corners - np.r_[low, 0]) / pixel_size - 0.5  # in pixels, whose centres are at whole numbers
    normals = vector_areas(points)

    nearest = _nearest_elements(points, normals, width, height)
    is_edge = (nearest != np.roll(nearest, 1, axis=0)) | (nearest != np.roll(nearest, 1, axis=1))
    sizes = np.sqrt(abs(normals[:, 2]))
    edge_strengths = np.clip(sizes / _FULL_EDGE_SIZE, 0.2, 1).astype(np.float32)
    left, bottom = low
    return Raster(
        elements=nearest,
        edges=np.where(is_edge, edge_strengths[nearest], np.float32(0)),
        window=(left, left + width * pixel_size, bottom, bottom + height * pixel_size),
    )


def _nearest_elements(points: Floats, normals: Floats, width: int, height: int) -> Ints:
    """(height, width): of the elements that cover a pixel, the one nearest to the eye, or -1."""
    is_visible = abs(normals[:, 2]) > 1e-6  # an element that is seen edge on covers nothing
    # Each element's plane, as its nearness at the origin and the gradient of that.
    gradients = -normals[:, :2] / np.where(is_visible, normals[:, 2], 1)[:, None]
    at_origin = points[:, 0, 2] - np.sum(gradients * points[:, 0, :2], axis=1)

    # A span is the stretch of one row of pixels that one element covers. It lies between two of the element's edges.
    tops = np.where(is_visible, points[..., 1].max(axis=1), -1)
    span_elements, span_rows = _whole_numbers(points[..., 1].min(axis=1), tops)
    starts = points[span_elements, :, :2]
    ends = np.roll(starts, -1, axis=1)
    is_crossed = (starts[..., 1] <= span_rows[:, None]) != (ends[..., 1] <= span_rows[:, None])
    shares = (span_rows[:, None] - starts[..., 1]) / np.where(is_crossed, ends[..., 1] - starts[..., 1], 1)
    crossings = starts[..., 0] + shares * (ends[..., 0] - starts[..., 0])
    lefts = np.where(is_crossed, crossings, width).min(axis=1)
    rights = np.where(is_crossed, crossings, -1).max(axis=1)

    spans, columns = _whole_numbers(lefts, rights)
    at_first_column = at_origin[span_elements] + gradients[span_elements, 1] * span_rows
    nearness = at_first_column[spans] + gradients[span_elements, 0][spans] * columns
    pixels = (width * span_rows)[spans] + columns
    greatest_nearness = np.full(width * height, -np.inf)
    np.maximum.at(greatest_nearness, pixels, nearness)
    is_in_front = nearness >= greatest_nearness[pixels]
    nearest = np.full(width * height, -1, np.int32)
    nearest[pixels[is_in_front]] = span_elements[spans[is_in_front]]
    return nearest.reshape(height, width)


def _whole_numbers(low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """For every whole number from each `low` up to its `high`: the index of that pair, and the number."""
    first = np.ceil(low).astype(int)
    return joined_ranges(first, np.maximum(np.ceil(high).astype(int) - first, 0))
