"""A view of a model on a page, with dimension lines, labels, arrows and axes.

Points are in the model's coordinates. Every `offset` is (right, up) in pixels of the page.
"""

from typing import Any

import numpy as np
import shapely
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from paper import BLUE, GREY, INK, RED, STEEL, Coordinates, Paper

from boxgirder.core.arrays import Floats, unit_vectors

# The directions that point to the right and upwards on the page, as rows.
FLAT = np.eye(2)
PLAN = np.array([[1.0, 0, 0], [0, 1, 0]])
SIDE = np.array([[1.0, 0, 0], [0, 0, 1]])
FRONT = np.array([[0.0, 1, 0], [0, 0, 1]])

_HEAD_LENGTH = 8
_CHARACTER_WIDTH = 8.4


def seen_from(azimuth: float, elevation: float) -> Floats:
    """The axes (2, 3) of a view from a direction. The azimuth counts from +x towards +y. Both are in degrees."""
    turn, tilt = np.radians([azimuth, elevation])
    right = [-np.sin(turn), np.cos(turn), 0]
    up = [-np.cos(turn) * np.sin(tilt), -np.sin(turn) * np.sin(tilt), np.cos(tilt)]
    return np.array([right, up])


OBLIQUE = seen_from(-125, 24)


class View:
    """A parallel projection that fits some points into a box (left, bottom, right, top) of the page."""

    def __init__(self, paper: Paper, box: Coordinates, points: Coordinates, axes: Floats = FLAT) -> None:
        self.paper = paper
        self.axes = axes
        projected = np.asarray(points, dtype=float) @ axes.T
        corners = np.reshape(box, (2, 2))
        self.scale = float(np.min(np.ptp(corners, axis=0) / np.maximum(np.ptp(projected, axis=0), 1e-9)))
        middle = (projected.min(axis=0) + projected.max(axis=0)) / 2
        self._origin = corners.mean(axis=0) - self.scale * middle

    @classmethod
    def of_page(cls, paper: Paper) -> "View":
        """The view whose coordinates are the page's pixels."""
        return cls(paper, (0, 0, 1, 1), [(0, 0), (1, 1)])

    def page(self, points: Coordinates) -> Floats:
        """The page's coordinates (..., 2) of points of the model."""
        return self._origin + self.scale * np.asarray(points, dtype=float) @ self.axes.T

    def along(self, direction: Coordinates, pixels: float) -> Floats:
        """The offset that runs so many pixels along a direction of the model."""
        return pixels * unit_vectors(self.axes @ np.asarray(direction, dtype=float))

    def line(self, points: Coordinates, colour: str = INK, width: float = 1.0, dashed: bool = False) -> None:
        """A line through some points."""
        self._stroke(self.page(points), colour, width, dashed)

    def centre_line(self, start: Coordinates, end: Coordinates) -> None:
        """A thin chain line, for a mid-plane or an axis."""
        x, y = self.page([start, end]).T
        self.paper.axes.plot(x, y, color=GREY, linewidth=0.6, linestyle=(0, (9, 2, 1.5, 2)), zorder=4)

    def polygon(self, points: Coordinates, colour: str = STEEL, edge: str = INK) -> None:
        """A filled polygon through some points."""
        self.fill_on_page(shapely.Polygon(self.page(points)), colour, edge)

    def fill(self, shape: Any, colour: str = STEEL, edge: str = INK) -> None:
        """A filled shapely shape, in a view of two coordinates."""
        self.fill_on_page(shapely.transform(shape, self.page), colour, edge)

    def fill_on_page(self, shape: Any, colour: Any, edge: str = INK, width: float = 0.7) -> None:
        """A filled shapely shape that is given in the page's coordinates."""
        rings = []
        for part in shapely.get_parts(shape.simplify(0.05)):
            if part.geom_type == "Polygon" and not part.is_empty:
                polygon = shapely.normalize(part)
                rings += [Path(ring.coords, closed=True) for ring in (polygon.exterior, *polygon.interiors)]
        if rings:
            path = Path.make_compound_path(*rings)
            patch = PathPatch(path, facecolor=colour, edgecolor=edge, linewidth=width, joinstyle="round", clip_on=False)
            self.paper.axes.add_artist(patch)

    def dot(self, point: Coordinates, colour: str = RED, size: float = 5) -> None:
        """A round mark at a point."""
        x, y = self.page(point)
        self.paper.axes.plot(x, y, "o", color=colour, markersize=size, zorder=7)

    def support(self, point: Coordinates) -> None:
        """The triangle of a support, under a point."""
        corners = self.page(point) + np.array([[0, 0], [-7, -13], [7, -13]])
        self.fill_on_page(shapely.Polygon(corners), "white")

    def text(self, point: Coordinates, text: str, offset: Coordinates = (0, 0), colour: str = INK) -> None:
        """A text at or beside a point, with no line to it."""
        self.paper.text(self.page(point) + offset, text, towards=offset, colour=colour)

    def label(self, point: Coordinates, text: str, offset: Coordinates) -> None:
        """A text with a line to the point that it names."""
        self._stroke([self.page(point), self.page(point) + offset], GREY, 0.6)
        self.dot(point, GREY, size=1.8)
        self.text(point, text, offset)

    def mark(self, point: Coordinates, text: str, offset: Coordinates) -> None:
        """A red dot with a label."""
        self.label(point, text, offset)
        self.dot(point)

    def dimension(
        self, start: Coordinates, end: Coordinates, text: str, offset: Coordinates, shift: Coordinates | None = None
    ) -> None:
        """A dimension line between two points, drawn at an offset from them.

        The text runs along the line if there is room. With `shift`, it is level and lies that far from the middle.
        """
        points = self.page([start, end])
        ends = points + offset
        length = np.linalg.norm(ends[1] - ends[0])
        along = (ends[1] - ends[0]) / length
        outward = np.array([-along[1], along[0]])
        outward *= -1 if outward @ offset < 0 else 1
        for point, tip in zip(points, ends, strict=True):
            self._stroke([point, tip + 3 * np.sign(offset) * abs(outward)], BLUE, 0.4)

        # The heads of a short dimension stand outside it, and point inwards.
        is_short = length < 2.5 * _HEAD_LENGTH
        overrun = along * (14 if is_short else 0)
        self._stroke([ends[0] - overrun, ends[1] + overrun], BLUE, 0.7)
        self._head(ends[0], along if is_short else -along, BLUE, 0.85)
        self._head(ends[1], -along if is_short else along, BLUE, 0.85)

        middle = ends.mean(axis=0)
        angle = (np.degrees(np.arctan2(along[1], along[0])) + 89) % 180 - 89
        has_room = length > _CHARACTER_WIDTH * (len(text) - 2) and "\n" not in text
        if shift is not None:
            self.paper.text(middle + shift, text, towards=shift)
        elif has_room:
            self.paper.text(middle + 10 * outward, text, angle=angle)
        else:
            self.paper.text(middle + 4 * outward, text, towards=outward)

    def arrow(
        self, point: Coordinates, offset: Coordinates, text: str = "", colour: str = RED, double: bool = False
    ) -> None:
        """An arrow that leaves a point, with a text at its tip. A moment's vector has a `double` head."""
        tip = self.page(point) + offset
        direction = unit_vectors(np.asarray(offset, dtype=float))
        self._stroke([self.page(point), tip - 5 * direction], colour, 1.3)
        self._head(tip, direction, colour)
        if double:
            self._head(tip - 9 * direction, direction, colour)
        if text:
            self.paper.text(tip + 2 * direction, text, towards=direction, colour=colour)

    def arrow_to(self, point: Coordinates, offset: Coordinates, text: str = "", colour: str = RED) -> None:
        """An arrow that runs along `offset` and ends at a point, with a text at its tail."""
        tail = self.page(point) - offset
        View.of_page(self.paper).arrow(tail, offset, colour=colour)
        if text:
            self.paper.text(tail, text, towards=np.negative(offset), colour=colour)

    def triad(self, at: Coordinates, names: str = "xyz", pixels: float = 32) -> None:
        """The model's axes at a point of the page. An axis that points at the reader is left out."""
        for name, direction in zip(names, self.axes.T, strict=False):
            if np.linalg.norm(direction) > 0.1:
                View.of_page(self.paper).arrow(at, pixels * unit_vectors(direction), name, INK)

    def _stroke(self, page_points: Coordinates, colour: str, width: float, dashed: bool = False) -> None:
        x, y = np.asarray(page_points).T
        style = (0, (4, 2.5)) if dashed else "-"
        self.paper.axes.plot(x, y, color=colour, linewidth=width, linestyle=style, zorder=5, clip_on=False)

    def _head(self, tip: Floats, direction: Floats, colour: str, size: float = 1.2) -> None:
        base = tip - size * _HEAD_LENGTH * direction
        half_width = size * 2.8 * np.array([-direction[1], direction[0]])
        x, y = np.transpose([tip, base + half_width, base - half_width])
        self.paper.axes.fill(x, y, color=colour, linewidth=0, zorder=6, clip_on=False)
