"""Builds the product's models, and draws their plates, sections and members in a view."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.colors import to_rgb
from paper import GREY, INK, STEEL, Coordinates
from view import View

from boxgirder.core.arrays import Floats, unit_vectors
from boxgirder.geometry import Place, Plate, Structure
from boxgirder.geometry.sections.section import Wall
from boxgirder.geometry.skeleton import Skeleton
from boxgirder.pipeline import Study

# Pixels. Shapes are snapped to this grid, so that cutting one by another is robust.
_GRID = 1e-3
# Pixels. Slivers and cracks of up to twice this width are only rounding, and are not drawn.
_HAIR = 0.12
# Pixels. It is more than any page is wide.
_FAR = 1e4
_LINE_WIDTH_BY_ROLE = {"girder": 2.6, "cross girder": 0.8, "tower": 2.2, "cable": 0.7}


class Built(NamedTuple):
    """A study's `[model]` table, and what it builds."""

    model: Any
    structure: Structure


class _Projected(NamedTuple):
    """A plate on the page. Its nearness to the reader at the page's point p is `nearness` · (px, py, 1)."""

    plate: Plate
    shape: Any
    nearness: Floats


def bundled(name: str, changes: Mapping[str, Any] | None = None) -> Built:
    """The model of a bundled study, with changes to the keys of `[model]`."""
    table = Study.load(name).data["model"]
    study = Study({"model": table}).changed({f"model.{key}": value for key, value in (changes or {}).items()})
    return Built(study.model, study.model.build())


def build(**keys: Any) -> Built:
    """The model that has these keys in its `[model]` table."""
    model = Study({"model": keys}).model
    return Built(model, model.build())


def rectangle(name: str, low: Sequence[float], high: Sequence[float], thickness: float = 10) -> dict[str, Any]:
    """The `[[model.plate]]` table of a rectangle between two opposite corners, which share one coordinate."""
    axis = int(np.flatnonzero(np.subtract(high, low))[0])
    is_axis = np.arange(3) == axis
    corners = [low, np.where(is_axis, high, low), high, np.where(is_axis, low, high)]
    return {"name": name, "corners": np.array(corners, dtype=float).tolist(), "thickness": thickness}


def named(structure: Structure, name: str) -> Plate:
    """The first plate with that name."""
    return next(plate for plate in structure.plates if plate.name == name)


def points_of(plates: Iterable[Plate]) -> Floats:
    """The points (n, 3) of the plates' outlines."""
    return np.concatenate([plate.points for plate in plates])


def point_of(place: Place) -> Floats:
    """The point (3,) of a named place, at its default distance."""
    return np.add(place.origin, [place.distance, 0, 0])


def face_on(plate: Plate, axes: Floats) -> Any:
    """A plate with its holes, as a shapely shape in the two coordinates that the rows of `axes` pick."""
    return shapely.transform(plate.shape, lambda flat: plate.lift(flat) @ axes.T)


def steel_of(walls: Sequence[Wall]) -> Any:
    """Walls of a section with their thickness, as one shapely shape in (y, z) with closed corners."""
    pieces = [wall.solid for wall in walls]
    for first, second in combinations(walls, 2):
        for point in (first.start, first.end):
            if np.allclose(point, second.start) or np.allclose(point, second.end):
                corner = shapely.Point(point).buffer(max(first.thickness, second.thickness))
                pieces.append(corner & _longer(first) & _longer(second))
    return shapely.union_all(pieces).buffer(0.01, join_style="mitre")


def _longer(wall: Wall) -> Any:
    """A wall's rectangle, run on well beyond both its ends."""
    run = wall.end - wall.start
    return shapely.LineString([wall.start - 9 * run, wall.end + 9 * run]).buffer(wall.thickness / 2)


def box_corners(low: Coordinates, high: Coordinates) -> Floats:
    """The corners (8, 3) of a box. Two of them share an edge if their indices differ in one bit."""
    bits = (np.arange(8)[:, None] >> np.arange(3)) & 1
    return np.where(bits, high, low)


def draw_box(view: View, low: Coordinates, high: Coordinates, colour: str) -> None:
    """The edges of a box, dashed."""
    corners = box_corners(low, high)
    for index in range(8):
        for bit in (1, 2, 4):
            if not index & bit:
                view.line(corners[[index, index | bit]], colour, width=0.8, dashed=True)


def draw_members(view: View, skeleton: Skeleton) -> None:
    """The beams and cables of a whole bridge, without those that shells replace."""
    elements = skeleton.elements
    for index, line in enumerate(skeleton.lines):
        nodes = elements.nodes[(elements.line == index) & ~elements.absent]
        # A row of NaN breaks the line between two elements that do not follow each other.
        ends = skeleton.points[nodes]
        breaks = np.flatnonzero(nodes[1:, 0] != nodes[:-1, 1]) + 1
        points = np.insert(ends.reshape(-1, 3), 2 * breaks, np.nan, axis=0)
        if len(points):
            view.line(points, GREY if line.role == "cable" else INK, _LINE_WIDTH_BY_ROLE[line.role])


def draw_plates(
    view: View, plates: Iterable[Plate], colour_of: Callable[[Plate], str] = lambda _: STEEL, width: float = 0.5
) -> None:
    """The mid-surfaces of plates, shaded, without the parts that other plates hide."""
    towards_reader = np.cross(*view.axes)
    light = unit_vectors(towards_reader + 0.5 * view.axes[0] + np.array([0, 0, 1.0]))
    projected = [_project(view, plate) for plate in plates if abs(plate.axes[2] @ towards_reader) > 1e-3]
    # Large plates come first, because they soon hide all of a plate that cannot be seen.
    projected.sort(key=lambda one: -round(one.shape.area, 3))
    tree = shapely.STRtree([one.shape for one in projected])
    for one in projected:
        visible = one.shape
        for index in np.sort(tree.query(one.shape)):
            other = projected[index]
            if other is not one and other.shape.intersects(visible):
                in_front = _where_positive(other.nearness - one.nearness)
                hiding = _polygons(shapely.intersection(other.shape, in_front, grid_size=_GRID))
                visible = _polygons(shapely.difference(visible, hiding, grid_size=_GRID))
            if visible.is_empty:
                break
        brightness = 0.8 + 0.24 * abs(one.plate.axes[2] @ light)
        colour = np.minimum(brightness * np.array(to_rgb(colour_of(one.plate))), 1)
        for distance in (_HAIR, -2 * _HAIR, _HAIR):
            visible = visible.buffer(distance, join_style="mitre")
        view.fill_on_page(visible, colour, width=width)


def _project(view: View, plate: Plate) -> _Projected:
    shape = shapely.transform(plate.shape, lambda flat: view.page(plate.lift(flat))).simplify(0.02)
    three_points = plate.lift(1000 * np.array([[0, 0], [1, 0], [0, 1]]))
    on_page = np.column_stack([view.page(three_points), np.ones(3)])
    nearness = np.linalg.solve(on_page, view.scale * three_points @ np.cross(*view.axes))
    return _Projected(plate, _polygons(shapely.set_precision(shapely.make_valid(shape), _GRID)), nearness)


def _where_positive(coefficients: Floats) -> Any:
    """The part of the page on which a px + b py + c is positive, as a shapely polygon."""
    slope = np.linalg.norm(coefficients[:2])
    if abs(coefficients[2]) >= slope * _FAR / 2 or slope < 1e-9:
        return shapely.box(-_FAR, -_FAR, _FAR, _FAR) if coefficients[2] > 1e-4 else shapely.Polygon()
    uphill = coefficients[:2] / slope
    level = np.array([-uphill[1], uphill[0]])
    border = -coefficients[2] / slope * uphill
    return shapely.Polygon(border + _FAR * np.array([-level, level, level + uphill, uphill - level]))


def _polygons(shape: Any) -> Any:
    """A shapely shape without its lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and not part.is_empty])
