"""What wheels and other loads from above stand on, seen in plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..core import InputError
from ..core._arrays import Floats, Ints, unit
from ._mesh import Mesh
from ._regions import plates_named
from ._structure import Structure

# A roadway may slope by this much, in degrees.
STEEPEST = 15.0


def roadway_plates(structure: Structure, names: Sequence[str] | None) -> list[int]:
    """Those named, else the model's own, else the level plates that have none above them."""
    plates, names = structure._surfaces, names or structure.roadway
    chosen = plates_named(plates, names, "plates")
    level = [index for index in chosen if plates[index]._tilt <= STEEPEST]
    if not level or (names and level != chosen):
        raise InputError(f"a load from above needs plates that slope by at most {STEEPEST:g} degrees", "plates")
    plans = np.array([plates[index]._plan for index in level])
    first, second = shapely.STRtree(plans).query(plans, "intersects")
    shared = shapely.intersection(plans[first], plans[second])
    overlap = (first != second) & (shapely.area(shared) > 0.1 * shapely.length(shared))
    covered = set()
    for lower, upper, where in zip(
        first[overlap], second[overlap], shapely.point_on_surface(shared[overlap]), strict=True
    ):
        if plates[level[lower]]._level(where.x, where.y) < plates[level[upper]]._level(where.x, where.y):
            covered.add(level[lower])
    if names and covered:
        raise InputError(f"plate '{plates[min(covered)].name}' lies under another of them", "plates")
    on_top = shapely.union_all([plan for index, plan in zip(level, plans, strict=True) if index not in covered])
    small = shapely.area(plans) < on_top.area / 100
    # A ring or a stiffener that stands out from an end diaphragm has nothing above it, but is no part of the road.
    for lower, upper in shapely.STRtree(plans).query(plans, "dwithin", 1.0).T if not names else ():
        if small[lower] and plates[level[lower]]._bounds[1, 2] < plates[level[upper]]._bounds[0, 2] - 20:
            covered.add(level[lower])
    for index in sorted(covered.intersection(np.array(level)[~small])):
        if plates[index]._plan.difference(on_top).area > 0.6 * plates[index]._plan.area:
            raise InputError(
                f"plate '{plates[index].name}' lies partly under another, so it is not clear what loads from "
                "above stand "
                "on; make the two flush, or name the plates",
                "plates",
            )
    return [index for index in level if index not in covered]


def plan_of(structure: Structure, plates: Sequence[int]) -> Any:
    """Their outline in plan, as a shapely shape with no cracks between them."""
    return shapely.union_all([structure._surfaces[index]._plan.buffer(0.02, join_style="mitre") for index in plates])


@dataclass(frozen=True, eq=False)
class Chords:
    """Where some parallel lines pass through elements: k straight pieces."""

    lines: Ints  # (k,)
    elements: Ints  # (k,), of the roadway
    ends: Floats  # (k, 2), rising distances along the line
    corners: Ints  # (k, 2, 2): at each end, the two corners (0 to 3) of the element's edge that is crossed
    shares: Floats  # (k, 2): how far along that edge

    def integrals(self, low: float, high: float) -> tuple[Ints, Floats]:
        """The pieces that reach between `low` and `high`, and for each the integral (j, 2, 2) of its `corners`."""
        clipped = np.clip(self.ends, low, high)
        used = np.flatnonzero(clipped[:, 1] > clipped[:, 0])
        clipped, ends, shares = clipped[used], self.ends[used], self.shares[used]
        middle = (clipped.mean(axis=1) - ends[:, 0]) / (ends[:, 1] - ends[:, 0])
        by_end = np.diff(clipped, axis=1) * np.column_stack([1 - middle, middle])
        return used, by_end[..., None] * np.stack([1 - shares, shares], axis=2)


@dataclass(frozen=True, eq=False)
class Roadway:
    elements: Ints  # (m,), in the whole mesh
    nodes: Ints  # (n,), in the whole mesh
    points: Floats  # (n, 2)
    corners: Ints  # (m, 4), into `nodes`

    @classmethod
    def of(cls, mesh: Mesh, plates: Sequence[int]) -> "Roadway":
        elements = np.flatnonzero(np.isin(mesh.part, plates))
        nodes, corners = np.unique(mesh.corners[elements], return_inverse=True)
        return cls(elements, nodes, mesh.nodes[nodes, :2].round(6), corners.reshape(-1, 4))

    def nodes_of(self, chords: Chords) -> Ints:
        """(k, 2, 2), into `nodes`."""
        return self.corners[chords.elements[:, None, None], chords.corners]

    def across(self, xs: Floats) -> Chords:
        """Of the lines at rising `xs`. Distances are y."""
        return self._chords(self.points, xs)

    def along(self, start: Any, end: Any) -> Chords:
        """Of the line through two points. Distances count from `start`."""
        direction = unit(np.subtract(end, start))
        points = (self.points - start) @ np.array([[direction[1], -direction[0]], direction]).T
        # A line on the roadway's very edge has elements on one side only.
        return max(
            (self._chords(points, np.array([shift])) for shift in (1e-4, -1e-4)),
            key=lambda found: np.ptp(found.ends, axis=1).sum(),
        )

    def _chords(self, points: Floats, stations: Floats) -> Chords:
        xs = points[self.corners, 0]
        first, last = np.searchsorted(stations, [xs.min(axis=1), xs.max(axis=1)], side="right")
        element = np.repeat(np.arange(len(xs)), last - first)
        line = np.arange(len(element)) + np.repeat(last - np.cumsum(last - first), last - first)

        # A line through a convex element crosses exactly two of its edges.
        before = xs[element] < stations[line, None]
        edge = np.nonzero(before != np.roll(before, -1, axis=1))[1].reshape(-1, 2)
        corners = np.stack([edge, (edge + 1) % 4], axis=2)
        start, end = np.moveaxis(points[self.corners[element[:, None, None], corners]], 2, 0)
        shares = (stations[line, None] - start[..., 0]) / (end[..., 0] - start[..., 0])
        ends = start[..., 1] + shares * (end[..., 1] - start[..., 1])
        flip = ends[:, 0] > ends[:, 1]
        for array in (ends, corners, shares):
            array[flip] = array[flip, ::-1]
        return Chords(line, element, ends, corners, shares)

    def slices(self, low: float, high: float, step: float) -> Floats:
        """Stations from `low` to `high` along x, at most `step` apart, with one at every node between."""
        xs = self.points[:, 0]
        even = np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)
        return np.unique(np.concatenate([xs[(xs > low) & (xs < high)], even]).round(6))
