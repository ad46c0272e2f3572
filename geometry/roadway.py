"""What wheels and other loads from above stand on, seen in plan. Lengths are in mm."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from ..core import InputError
from ..core.arrays import Floats, Ints, Sparse, joined_ranges, unit_vectors
from .beams import NO_MEMBERS, Members
from .meshing.cells import stacked_outlines
from .meshing.mesh import Mesh
from .overlaps import covered_plates, uppermost_plates
from .profiles import decks_of
from .regions import plates_named
from .skeleton import Skeleton
from .structure import Structure

# Degrees. A roadway may slope by this much.
STEEPEST_ROADWAY = 15.0
# Among the indices of a roadway's plates, this stands for the decks of a whole bridge's beams.
GIRDERS = -1
# A chord has two ends, and each lies between two nodes.
NODES_PER_CHORD = 2 * 2
# mm. On the decks of beams, a slice may be this long however short a step is asked for.
_BEAM_SLICE = 100.0
# A panel is a rectangle. For each of its corners: the end of the beam element that carries it, and whether it lies
# at the deck's least y (0) or at its greatest (1).
_PANEL_ENDS = [0, 1, 1, 0]
_PANEL_SIDES = [0, 0, 1, 1]
# mm. Each plate grows by this much in plan, which closes the cracks between plates.
_PLAN_MARGIN = 0.02
# mm. A line is moved this far to one side, so that it does not run exactly along element edges.
_LINE_SHIFT = 1e-4
# A line of values has a jump where they change, at one x, by more than this share of their size.
_LEAST_JUMP = 1e-4


def roadway_plates(structure: Structure, names: Sequence[str] | None) -> list[int]:
    """The indices of the plates that loads from above stand on. For a whole bridge, `GIRDERS` follows them.

    They are the plates with the given names, or else those that the model names as its roadway, or else the level
    plates that have none above them.

    Raises:
        InputError: If there is nothing to stand on, or it is not clear what.
    """
    skeleton = structure.skeleton
    if not skeleton:
        return _level_plates(structure, names)
    if names and not structure.plates:
        raise InputError(
            "this model has no plates; remove this key, because loads from above stand on the decks of its girders",
            "plates",
        )
    if np.isnan(skeleton.decks).all():
        raise InputError(
            "the load has nothing to stand on: give a girder its `deck`, which is the least and the greatest y that "
            "can be loaded"
        )
    if not structure.plates:
        return [GIRDERS]
    return [*_level_plates(structure, names), GIRDERS]


def _level_plates(structure: Structure, names: Sequence[str] | None) -> list[int]:
    plates = structure.surfaces
    names = names or structure.roadway
    chosen_indices = plates_named(plates, names, "plates")
    level_indices = [index for index in chosen_indices if plates[index].tilt <= STEEPEST_ROADWAY]
    if not level_indices or (names and level_indices != chosen_indices):
        raise InputError(f"a load from above needs plates that slope by at most {STEEPEST_ROADWAY:g} degrees", "plates")
    level_plates = [plates[index] for index in level_indices]
    if not names:
        return [level_indices[position] for position in uppermost_plates(level_plates)]
    covered = covered_plates(level_plates)
    if covered:
        raise InputError(
            f"plate '{level_plates[min(covered)].name}' lies under another of the named plates; name only the plates "
            "that the load stands on",
            "plates",
        )
    return level_indices


def plan_of(structure: Structure, plates: Sequence[int]) -> Any:
    """The plates with those indices seen from above, as one shapely shape with no cracks between them."""
    return shapely.union_all(shapely.buffer(plans_of(structure, plates), _PLAN_MARGIN, join_style="mitre"))


def plans_of(structure: Structure, plates: Sequence[int]) -> Any:
    """The plates with those indices seen from above, as an array of shapely shapes.

    For `GIRDERS`, it has a rectangle for each beam element that has a deck.
    """
    plans = [structure.surfaces[index].plan for index in plates if index != GIRDERS]
    if structure.skeleton and GIRDERS in plates:
        plans += _deck_plans(structure.skeleton)
    return np.array(plans)


def _deck_plans(skeleton: Skeleton) -> list[Any]:
    has_deck = ~np.isnan(skeleton.decks[:, 0]) & ~skeleton.elements.absent
    starts, ends = np.moveaxis(skeleton.points[skeleton.elements.nodes[has_deck]], 1, 0)
    least_offsets, greatest_offsets, _ = skeleton.decks[has_deck].T
    line_ys = starts[:, 1]
    return list(shapely.box(starts[:, 0], line_ys + least_offsets, ends[:, 0], line_ys + greatest_offsets))


@dataclass(frozen=True, eq=False)
class Chords:
    """The straight pieces in which some parallel lines pass through a roadway's elements.

    Attributes:
        lines: (k,), the index of each chord's line.
        elements: (k,), the index of its element among those of the roadway.
        ends: (k, 2), the rising distances along the line at which it enters and leaves the element.
        corners: (k, 2, 2), for each end the two columns of `Roadway.corners` between which lies the crossed edge.
        shares: (k, 2), for each end how far along that edge it lies, from 0 to 1.
    """

    lines: Ints
    elements: Ints
    ends: Floats
    corners: Ints
    shares: Floats

    def picked(self, index: Ints) -> "Chords":
        """The chords with those indices."""
        return Chords(
            lines=self.lines[index],
            elements=self.elements[index],
            ends=self.ends[index],
            corners=self.corners[index],
            shares=self.shares[index],
        )

    def integrals(self, low: Any, high: Any) -> tuple[Ints, Floats]:
        """Integrate along the chords between two distances. Each is one number, or one for each chord (k, 1).

        Returns:
            The indices (j,) of the chords that reach between `low` and `high`. Then the weights (j, 2, 2), in mm,
            that give the integral along each from the values at its `corners`.
        """
        clipped_ends = np.clip(self.ends, low, high)
        reached = np.flatnonzero(clipped_ends[:, 1] > clipped_ends[:, 0])
        clipped_ends = clipped_ends[reached]
        starts, ends = self.ends[reached].T
        # The value is linear along a chord, so its integral is the length times the value at the middle.
        middle_shares = (clipped_ends.mean(axis=1) - starts) / (ends - starts)
        end_weights = np.diff(clipped_ends, axis=1) * _linear_weights(middle_shares)
        return reached, end_weights[..., None] * _linear_weights(self.shares[reached])


def _linear_weights(shares: Floats) -> Floats:
    """The weights (..., 2) of the start and the end of a line, at shares (...) of its length."""
    return np.stack([1 - shares, shares], axis=-1)


@dataclass(frozen=True, eq=False)
class Roadway:
    """The elements that loads from above stand on: shell elements first, and then panels.

    A panel is the stretch of deck on one beam element. The beam element's two nodes carry its corners on rigid arms.

    Attributes:
        elements: (m,), each shell element's number in the whole mesh, and -1 for a panel.
        members: (m,), each panel's beam element, and -1 for a shell element.
        sources: (m, 3), the point that each element's loads are said to come from. A section cut tells by it on
            which side they stand.
        nodes: (n,), the node of the whole mesh that carries each point.
        arms: (n, 3), from that node to the point. It is zero on shell elements.
        points: (n, 2), the x and y of each point.
        corners: (m, width), each element's outline as indices of points. A shorter outline repeats its last corner.
    """

    elements: Ints
    members: Ints
    sources: Floats
    nodes: Ints
    arms: Floats
    points: Floats
    corners: Ints
    _slices_by_step: dict[float, tuple[Floats, Chords]] = field(default_factory=dict)

    @classmethod
    def of(cls, mesh: Mesh, plates: Sequence[int], beams: Members = NO_MEMBERS) -> "Roadway":
        """The roadway on the mesh's parts with the indices `plates`, and on the beams' decks if `GIRDERS` is one."""
        shells = np.flatnonzero(np.isin(mesh.part, plates))
        shell_nodes, shell_corners = np.unique(mesh.corners[shells], return_inverse=True)
        shell_corners = shell_corners.reshape(len(shells), mesh.corners.shape[1])

        # A deck is its least y, its greatest y and its z, all from the beam's line.
        decks = decks_of(beams if GIRDERS in plates else NO_MEMBERS)
        members = np.flatnonzero(~np.isnan(decks[:, 0]))
        panel_nodes = beams.nodes[members][:, _PANEL_ENDS]
        panel_corners = len(shell_nodes) + np.arange(panel_nodes.size).reshape(panel_nodes.shape)
        panel_arms = np.zeros((*panel_nodes.shape, 3))
        panel_arms[..., 1] = decks[members][:, _PANEL_SIDES]
        panel_arms[..., 2] = decks[members, 2:]

        nodes = np.r_[shell_nodes, panel_nodes.ravel()]
        arms = np.concatenate([np.zeros((len(shell_nodes), 3)), panel_arms.reshape(-1, 3)])
        return cls(
            elements=np.r_[shells, np.full(len(members), -1)],
            members=np.r_[np.full(len(shells), -1), members],
            sources=np.concatenate([mesh.centres[shells], beams.load_sources(mesh)[members]]),
            nodes=nodes,
            arms=arms,
            points=(mesh.nodes[nodes] + arms)[:, :2].round(6),
            corners=stacked_outlines([shell_corners, panel_corners]),
        )

    def movements(self, axes: Sequence[int]) -> tuple[Ints, Sparse]:
        """How the points move along some axes, where 0 is x, 1 is y and 2 is z.

        Returns:
            The degrees of freedom that move them, and the matrix (points * axes, dofs) from those to the movements.
        """
        # A point moves by u + θ × arm, where u is its node's translation and θ is that node's rotation.
        from_translations = np.tile(np.eye(3), (len(self.arms), 1, 1))
        from_rotations = np.cross(np.eye(3), self.arms[:, None]).mT
        factors = np.concatenate([from_translations, from_rotations], axis=2)[:, axes]
        point, axis_index, dof_in_node = np.nonzero(factors)
        rows = len(axes) * point + axis_index
        dofs, columns = np.unique(6 * self.nodes[point] + dof_in_node, return_inverse=True)
        shape = (len(factors) * len(axes), len(dofs))
        return dofs, sparse.csr_array((factors[point, axis_index, dof_in_node], (rows, columns)), shape)

    def ordinates(
        self, influence: Callable[[Sparse, Ints], Floats], functionals: Sparse, axes: Sequence[int] = (2,)
    ) -> Floats:
        """The value (r, points, axes) of each functional under a unit force at each point, along each of the axes.

        Args:
            influence: Gives the values (r, dofs) of functionals under a unit load at each of some degrees of freedom.
            functionals: r rows of weights on the displacements.
            axes: The directions of the force, where 0 is x, 1 is y and 2 is z.
        """
        dofs, movements = self.movements(axes)
        ordinates = (movements @ influence(functionals, dofs).T).T
        return ordinates.reshape(functionals.shape[0], -1, len(axes))

    def stations_between(self, low: float, high: float, step: float) -> Floats:
        """Rising stations along x from `low` to `high`, at most `step` apart, with one at every point between."""
        xs = self.points[:, 0]
        slice_count = int(np.ceil((high - low) / step))
        even_stations = np.linspace(low, high, slice_count + 1)
        point_stations = xs[(xs > low) & (xs < high)]
        return np.unique(np.concatenate([point_stations, even_stations]).round(6))

    def sliced(self, step: float) -> tuple[Floats, Chords]:
        """Cut the whole roadway across x, into slices that are at most `step` long on its shell elements.

        Returns:
            The rising x of the slices' borders, and the chords of the lines through the slices' middles.
        """
        if step not in self._slices_by_step:
            borders = self._slice_borders(step)
            middles = (borders[:-1] + borders[1:]) / 2
            self._slices_by_step[step] = (borders, self.across(middles))
        return self._slices_by_step[step]

    def _slice_borders(self, step: float) -> Floats:
        xs = self.points[:, 0]
        shell_xs = xs[self.corners[self.elements >= 0]]
        shell_start = shell_xs.min(initial=np.inf)
        shell_end = shell_xs.max(initial=-np.inf)
        shell_borders = self.stations_between(shell_start, shell_end, step) if shell_xs.size else np.empty(0)
        has_panels = (self.members >= 0).any()
        if not has_panels:
            return shell_borders
        panel_borders = self.stations_between(xs.min(), xs.max(), max(step, _BEAM_SLICE))
        is_beyond_shells = (panel_borders < shell_start) | (panel_borders > shell_end)
        return np.union1d(shell_borders, panel_borders[is_beyond_shells])

    def values_along(self, y: float, values: Floats, sizes: Floats | None = None) -> tuple[Floats, Floats]:
        """Interpolate rows of values along the line at one y.

        Args:
            y: Where the line lies.
            values: (r, elements, width), at the elements' corners.
            sizes: (r,), the size that a jump in each row is compared with. If it is not given, it is the row's
                largest magnitude on the line.

        Returns:
            The rising x (k,) at which the line crosses element edges, and the values (r, k) there. An x comes twice
            where any row has a jump that is not negligible.
        """
        chords = self._chords_along_x(y)
        at_corners = values[:, chords.elements[:, None, None], chords.corners]
        at_chord_ends = at_corners[..., 0] + chords.shares * (at_corners[..., 1] - at_corners[..., 0])
        on_line = at_chord_ends.reshape(len(values), -1)
        xs = chords.ends.ravel().round(3)

        if sizes is None:
            sizes = np.asarray(abs(on_line).max(axis=1))
        has_jump = (abs(np.diff(on_line)) > _LEAST_JUMP * sizes[:, None]).any(axis=0)
        is_kept = np.r_[True, (np.diff(xs) > 0) | has_jump]
        return xs[is_kept], on_line[:, is_kept]

    def interpolation_along(self, y: float, xs: Floats) -> Sparse:
        """The matrix (xs, points) from the values at the points to those at one y. They are zero off the roadway."""
        chords = self._chords_along_x(y)
        # Each x gets the last chord that starts before it, or else the first chord.
        chords = chords.picked(np.searchsorted(chords.ends[1:, 0], xs))
        shares = (xs - chords.ends[:, 0]) / np.ptp(chords.ends, axis=1)
        is_on_chord = abs(shares - 0.5) < 0.5 + 1e-6
        end_weights = np.where(is_on_chord[:, None], _linear_weights(shares), 0.0)
        weights = end_weights[..., None] * _linear_weights(chords.shares)
        row_starts = NODES_PER_CHORD * np.arange(len(xs) + 1)
        shape = (len(xs), len(self.nodes))
        return sparse.csr_array((weights.ravel(), self.nodes_of(chords).ravel(), row_starts), shape)

    def nodes_of(self, chords: Chords) -> Ints:
        """For each end of each chord (k, 2, 2), the two points that it lies between, as indices into `nodes`."""
        return self.corners[chords.elements[:, None, None], chords.corners]

    def across(self, xs: Floats) -> Chords:
        """The chords of the lines across the roadway at the rising `xs`. The distance along such a line is y."""
        return self._chords(self.points, xs)

    def along(self, start: Any, end: Any) -> Chords:
        """The chords of the endless line through two points (2,) in plan. Distances count from `start`."""
        direction = unit_vectors(np.subtract(end, start))
        to_the_right = [direction[1], -direction[0]]
        points = (self.points - start) @ np.array([to_the_right, direction]).T
        # A line on the roadway's very edge has elements on one side only. So the side with more roadway is taken.
        on_the_right = self._chords(points, np.array([_LINE_SHIFT]))
        on_the_left = self._chords(points, np.array([-_LINE_SHIFT]))
        return max(on_the_right, on_the_left, key=lambda chords: np.ptp(chords.ends, axis=1).sum())

    def _chords_along_x(self, y: float) -> Chords:
        """The chords of the line at one y, in the order of rising x."""
        chords = self.along((0.0, y), (1.0, y))
        return chords.picked(np.argsort(chords.ends.mean(axis=1)))

    def _chords(self, points: Floats, stations: Floats) -> Chords:
        """The chords of the lines x = station, for rising stations. `points` (n, 2) may be given in turned axes."""
        corner_xs = points[self.corners, 0]
        first_line = np.searchsorted(stations, corner_xs.min(axis=1), side="right")
        stop_line = np.searchsorted(stations, corner_xs.max(axis=1), side="right")
        elements, lines = joined_ranges(first_line, stop_line - first_line)
        chord_xs = stations[lines, None]

        # A line through a convex element crosses exactly two of its edges.
        is_before_line = corner_xs[elements] < chord_xs
        _, crossed_edges = np.nonzero(is_before_line != np.roll(is_before_line, -1, axis=1))
        crossed_edges = crossed_edges.reshape(-1, 2)
        width = self.corners.shape[1]
        corners = np.stack([crossed_edges, (crossed_edges + 1) % width], axis=2)
        edge_starts, edge_ends = np.moveaxis(points[self.corners[elements[:, None, None], corners]], 2, 0)
        shares = (chord_xs - edge_starts[..., 0]) / (edge_ends[..., 0] - edge_starts[..., 0])
        ends = edge_starts[..., 1] + shares * (edge_ends[..., 1] - edge_starts[..., 1])

        is_falling = ends[:, 0] > ends[:, 1]
        for by_end in (ends, corners, shares):
            by_end[is_falling] = by_end[is_falling, ::-1]
        return Chords(lines=lines, elements=elements, ends=ends, corners=corners, shares=shares)
