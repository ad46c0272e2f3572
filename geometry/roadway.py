"""What wheels and other loads from above stand on, seen in plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from ..core import InputError
from ..core.arrays import Floats, Ints, Sparse, counted_out, unit
from .beams import NO_MEMBERS, Members
from .meshing.cells import stacked_outlines
from .meshing.mesh import Mesh
from .regions import plates_named
from .skeleton import decks_of
from .structure import Structure

# A roadway may slope by this much, in degrees.
STEEPEST = 15.0
# Among a roadway's plates, this stands for the decks of a whole bridge's beams.
GIRDERS = -1
# mm. On those, a slice may be this long whatever the step.
_SLICE = 100.0
# A chord has two ends, and each lies between two nodes.
NODES_PER_CHORD = 2 * 2
# A panel is a rectangle. For each of its corners, the end of the beam element that carries it.
_PANEL_ENDS = [0, 1, 1, 0]


def roadway_plates(structure: Structure, names: Sequence[str] | None) -> list[int]:
    """Those named, else the model's own, else the level plates that have none above them; and any beams' decks."""
    if not (skeleton := structure.skeleton):
        return _level_plates(structure, names)
    if names and not structure.plates:
        raise InputError("this model has no plates; loads from above stand on its girders' decks", "plates")
    if np.isnan(skeleton.decks).all():
        raise InputError("has nothing to stand on: give a girder its `deck`, the least and greatest y that is loaded")
    return [*(_level_plates(structure, names) if structure.plates else ()), GIRDERS]


def _level_plates(structure: Structure, names: Sequence[str] | None) -> list[int]:
    plates, names = structure.surfaces, names or structure.roadway
    chosen = plates_named(plates, names, "plates")
    level = [index for index in chosen if plates[index].tilt <= STEEPEST]
    if not level or (names and level != chosen):
        raise InputError(f"a load from above needs plates that slope by at most {STEEPEST:g} degrees", "plates")
    plans = np.array([plates[index].plan for index in level])
    first, second = shapely.STRtree(plans).query(plans, "intersects")
    shared = shapely.intersection(plans[first], plans[second])
    overlap = (first != second) & (shapely.area(shared) > 0.1 * shapely.length(shared))
    covered = set()
    for lower, upper, where in zip(
        first[overlap], second[overlap], shapely.point_on_surface(shared[overlap]), strict=True
    ):
        if plates[level[lower]].level(where.x, where.y) < plates[level[upper]].level(where.x, where.y):
            covered.add(level[lower])
    if names and covered:
        raise InputError(f"plate '{plates[min(covered)].name}' lies under another of them", "plates")
    on_top = shapely.union_all([plan for index, plan in zip(level, plans, strict=True) if index not in covered])
    small = shapely.area(plans) < on_top.area / 100
    # A ring or a stiffener that stands out from an end diaphragm has nothing above it, but is no part of the road.
    for lower, upper in shapely.STRtree(plans).query(plans, "dwithin", 1.0).T if not names else ():
        if small[lower] and plates[level[lower]].bounds[1, 2] < plates[level[upper]].bounds[0, 2] - 20:
            covered.add(level[lower])
    for index in sorted(covered.intersection(np.array(level)[~small])):
        if plates[index].plan.difference(on_top).area > 0.6 * plates[index].plan.area:
            raise InputError(
                f"plate '{plates[index].name}' lies partly under another, so it is not clear what loads from above "
                "stand on; make the two flush, or name the plates",
                "plates",
            )
    return [index for index in level if index not in covered]


def plan_of(structure: Structure, plates: Sequence[int]) -> Any:
    """Their outline in plan, as a shapely shape with no cracks between them."""
    return shapely.union_all(shapely.buffer(plans_of(structure, plates), 0.02, join_style="mitre"))


def plans_of(structure: Structure, plates: Sequence[int]) -> Any:
    """An array of shapely shapes."""
    found = [structure.surfaces[index].plan for index in plates if index != GIRDERS]
    if (skeleton := structure.skeleton) and GIRDERS in plates:
        kept = ~np.isnan(skeleton.decks[:, 0]) & ~skeleton.parts.absent
        ends = skeleton.points[skeleton.parts.nodes[kept]]
        ys = ends[:, 0, 1:2] + skeleton.decks[kept, :2]
        found += list(shapely.box(ends[:, 0, 0], ys[:, 0], ends[:, 1, 0], ys[:, 1]))
    return np.array(found)


@dataclass(frozen=True, eq=False)
class Chords:
    """Where some parallel lines pass through elements: k straight pieces."""

    lines: Ints  # (k,)
    elements: Ints  # (k,), of the roadway
    ends: Floats  # (k, 2), rising distances along the line
    corners: Ints  # (k, 2, 2): at each end, the two columns of `Roadway.corners` whose edge is crossed
    shares: Floats  # (k, 2): how far along that edge

    def picked(self, index: Ints) -> "Chords":
        return Chords(*(values[index] for values in vars(self).values()))

    def integrals(self, low: Any, high: Any) -> tuple[Ints, Floats]:
        """The pieces that reach between `low` and `high`, and for each the integral (j, 2, 2) of its `corners`."""
        clipped = np.clip(self.ends, low, high)
        used = np.flatnonzero(clipped[:, 1] > clipped[:, 0])
        clipped, ends, shares = clipped[used], self.ends[used], self.shares[used]
        middle = (clipped.mean(axis=1) - ends[:, 0]) / (ends[:, 1] - ends[:, 0])
        by_end = np.diff(clipped, axis=1) * np.column_stack([1 - middle, middle])
        return used, by_end[..., None] * np.stack([1 - shares, shares], axis=2)


@dataclass(frozen=True, eq=False)
class Roadway:
    """Shell elements, and panels: a beam element's stretch of deck, whose corners its two nodes carry on rigid arms."""

    elements: Ints  # (m,), in the whole mesh; -1 for a panel
    members: Ints  # (m,), a panel's beam element; else -1
    sources: Floats  # (m, 3), as a `Spread` has them
    nodes: Ints  # (n,), in the whole mesh
    arms: Floats  # (n, 3)
    points: Floats  # (n, 2)
    corners: Ints  # (m, width), into `nodes`; a shorter outline repeats its last corner
    _sliced: dict[float, tuple[Floats, "Chords"]] = field(default_factory=dict)

    @classmethod
    def of(cls, mesh: Mesh, plates: Sequence[int], beams: Members = NO_MEMBERS) -> "Roadway":
        elements = np.flatnonzero(np.isin(mesh.part, plates))
        nodes, corners = np.unique(mesh.corners[elements], return_inverse=True)
        decks = decks_of(beams if GIRDERS in plates else NO_MEMBERS)
        members = np.flatnonzero(~np.isnan(decks[:, 0]))
        arms = np.pad(decks[members][:, [0, 2, 0, 2, 1, 2, 1, 2]].reshape(-1, 2), ((len(nodes), 0), (1, 0)))
        panel_nodes = beams.nodes[members][:, _PANEL_ENDS]
        panel_corners = len(nodes) + np.arange(panel_nodes.size).reshape(panel_nodes.shape)
        corners = stacked_outlines([corners.reshape(len(elements), mesh.corners.shape[1]), panel_corners])
        nodes = np.r_[nodes, panel_nodes.ravel()]
        return cls(
            np.pad(elements, (0, len(members)), constant_values=-1),
            np.pad(members, (len(elements), 0), constant_values=-1),
            np.concatenate([mesh.centres[elements], beams.sources(mesh)[members]]),
            nodes,
            arms,
            (mesh.nodes[nodes] + arms)[:, :2].round(6),
            corners,
        )

    def movements(self, axes: Sequence[int]) -> tuple[Ints, Sparse]:
        """Some degrees of freedom, and from those to each point's movement along `axes`: (n * axes, dofs)."""
        rows = np.concatenate(
            [np.tile(np.eye(3), (len(self.arms), 1, 1)), np.cross(np.eye(3), self.arms[:, None]).mT], axis=2
        )
        point, axis, dof = np.nonzero(rows := rows[:, axes])
        dofs, columns = np.unique(6 * self.nodes[point] + dof, return_inverse=True)
        return dofs, sparse.csr_array(
            (rows[point, axis, dof], (len(axes) * point + axis, columns)), (len(rows) * len(axes), len(dofs))
        )

    def ordinates(
        self, influence: Callable[[Sparse, Ints], Floats], functionals: Sparse, axes: Sequence[int] = (2,)
    ) -> Floats:
        """(r, n, axes): each functional under a unit force at each point."""
        dofs, movements = self.movements(axes)
        return (movements @ influence(functionals, dofs).T).T.reshape(functionals.shape[0], -1, len(axes))

    def sliced(self, step: float) -> tuple[Floats, "Chords"]:
        """The borders of slices over its whole length, and the chords through their middles."""
        if step not in self._sliced:
            xs, shells = self.points[:, 0], self.points[self.corners[self.elements >= 0], 0]
            stations = self.slices(shells.min(), shells.max(), step) if shells.size else xs[:0]
            if (self.members >= 0).any():
                coarse = self.slices(xs.min(), xs.max(), max(step, _SLICE))
                stations = np.union1d(
                    stations, coarse[(coarse < shells.min(initial=np.inf)) | (coarse > shells.max(initial=-np.inf))]
                )
            self._sliced[step] = stations, self.across((stations[:-1] + stations[1:]) / 2)
        return self._sliced[step]

    def line(self, y: float, values: Floats, sizes: Floats | None = None) -> tuple[Floats, Floats]:
        """x (k,) and values (r, k) along one y, from those at the corners (r, elements, width).

        An x comes twice where a row jumps by a share of its size worth the name.
        """
        chords = self.along((0.0, y), (1.0, y))
        corners = values[:, chords.elements[:, None, None], chords.corners]
        order = np.argsort(chords.ends.mean(axis=1))
        found = (corners[..., 0] + chords.shares * (corners[..., 1] - corners[..., 0]))[:, order].reshape(
            len(values), -1
        )
        xs, least = chords.ends[order].ravel().round(3), 1e-4 * (abs(found).max(axis=1) if sizes is None else sizes)
        new = np.r_[True, (np.diff(xs) > 0) | (abs(np.diff(found)) > least[:, None]).any(axis=0)]
        return xs[new], found[:, new]

    def sampled(self, y: float, xs: Floats) -> Sparse:
        """(xs, points): from the values at the points to those along one y. Off the roadway they are zero."""
        chords = self.along((0.0, y), (1.0, y))
        chords = chords.picked(np.argsort(chords.ends.mean(axis=1)))
        own = chords.picked(np.searchsorted(chords.ends[1:, 0], xs))
        along = (xs - own.ends[:, 0]) / np.ptp(own.ends, axis=1)
        by_end = np.column_stack([1 - along, along]) * (abs(along - 0.5) < 0.5 + 1e-6)[:, None]
        weights = by_end[..., None] * np.stack([1 - own.shares, own.shares], axis=2)
        return sparse.csr_array(
            (weights.ravel(), self.nodes_of(own).ravel(), NODES_PER_CHORD * np.arange(len(xs) + 1)),
            (len(xs), len(self.nodes)),
        )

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
        element, line = counted_out(first, last - first)
        # A line through a convex element crosses exactly two of its edges.
        before = xs[element] < stations[line, None]
        edge = np.nonzero(before != np.roll(before, -1, axis=1))[1].reshape(-1, 2)
        corners = np.stack([edge, (edge + 1) % self.corners.shape[1]], axis=2)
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
