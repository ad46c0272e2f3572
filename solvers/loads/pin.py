"""A pin that bears on a round hole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from ...core import InputError
from ...core.arrays import Floats, Ints, as_point, point_as_text
from ...geometry import Mesh, Plate, Refinement, Structure
from ...geometry.plates.outline import TOLERANCE, Arc
from .loading import Loading, Spread, with_zero_moments
from .tables import Load

# The pressure is integrated at so many points along each edge of the hole.
_POINTS_PER_EDGE = 16
# So many elements span half the width of the contact, r sin α.
_ELEMENTS_PER_HALF_WIDTH = 8
# The points that ask for those elements lie so many elements apart round the hole.
_ELEMENTS_BETWEEN_REFINEMENTS = 4
# mm. A node lies on the hole if it is less than this outside the hole's circle.
_ON_THE_RIM = 0.5
# mm. The point that a study gives for a pin may miss the hole's centre by this much.
_AT_THE_CENTRE = 1.0


class _RoundHole(NamedTuple):
    plate_index: int
    arc: Arc  # one of its sides, which has the centre and the radius of all


@dataclass(frozen=True, eq=False)
class Pin:
    """A pin that presses on its hole with Hertz's half ellipse.

    The pressure is radial. At an angle θ from the force it is p0 √(1 - (sin θ / sin α)²), and beyond α it is zero.
    The part of the force that acts across the plate is spread evenly round the hole, so that it acts at the centre.

    Attributes:
        plate: The index of the plate that has the hole.
        centre: The hole's centre, (3,) in mm.
        radius: The hole's radius in mm.
        thickness: The plate's thickness in mm.
        normal: The plate's unit normal, (3,).
        force: The force of the pin on the plate, (3,) in N.
        half_angle: α, which is half the arc of contact, in radians.
    """

    plate: int
    centre: Floats
    radius: float
    thickness: float
    normal: Floats
    force: Floats
    half_angle: float

    @classmethod
    def of(cls, load: Load, structure: Structure) -> "Pin":
        """The pin of a `[[load]]`. It is refused if there is no round hole, or if it acts far out of the plate."""
        assert load.pin is not None
        assert load.force
        point = structure.place(load.pin, "pin").origin if isinstance(load.pin, str) else load.pin
        hole = _hole_at(structure.plates, np.array(point))
        plate = structure.plates[hole.plate_index]
        tilt = Rotation.from_euler("xyz", load.tilt, degrees=True)
        pin = cls(
            plate=hole.plate_index,
            centre=hole.arc.centre,
            radius=hole.arc.radius,
            thickness=plate.thickness,
            normal=plate.axes[2],
            force=tilt.apply(load.force),
            half_angle=np.radians(load.contact) / 2,
        )
        if np.linalg.norm(pin.bearing) <= np.linalg.norm(pin.force) / 2:
            raise InputError(f"acts more than 60° out of plate '{plate.name}', where a pin cannot bear", "force")
        return pin

    @property
    def bearing(self) -> Floats:
        """The part of the force that lies in the plate's plane, (3,) in N."""
        return self.force - self.normal * (self.force @ self.normal)

    @property
    def pressure(self) -> float:
        """The peak pressure p0 = 2 F / (π t r sin α) in MPa, where F is the force in the plate's plane."""
        bearing_force = np.linalg.norm(self.bearing)
        return float(2 * bearing_force / (np.pi * self.thickness * self.radius * np.sin(self.half_angle)))

    @property
    def refinements(self) -> list[Refinement]:
        """Points all round the hole, which ask for elements that are small enough to follow the pressure."""
        element_size = self.radius * np.sin(self.half_angle) / _ELEMENTS_PER_HALF_WIDTH
        spacing = _ELEMENTS_BETWEEN_REFINEMENTS * element_size
        point_count = int(np.ceil(2 * np.pi * self.radius / spacing))
        angles = np.linspace(0, 2 * np.pi, point_count, endpoint=False)
        directions = np.column_stack([np.cos(angles), np.sin(angles)])
        points = self.centre + self.radius * directions @ self._axes
        return [Refinement(as_point(point), self.plate, size=None, usual=element_size, patch=False) for point in points]

    def loading(self, mesh: Mesh) -> Loading:
        """The pin's forces on the nodes round the hole."""
        rim = self._rim_edges(mesh)
        ends = mesh.nodes[rim]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        forces = self._bearing_forces(ends, lengths)

        force_across_plate = self.force - self.bearing
        end_shares = lengths / 2 / lengths.sum()
        forces += end_shares[:, None, None] * force_across_plate
        sources = ends.mean(axis=1).repeat(2, axis=0)
        return Loading(Spread(rim.ravel(), with_zero_moments(forces.reshape(-1, 3)), sources))

    @property
    def _axes(self) -> Floats:
        """Two unit vectors (2, 3) in the plate's plane: along the force, and at right angles to it."""
        along = self.bearing / np.linalg.norm(self.bearing)
        return np.array([along, np.cross(self.normal, along)])

    def _rim_edges(self, mesh: Mesh) -> Ints:
        """The nodes (edges, 2) of the plate's free edges that lie on the hole."""
        is_free = mesh.edges.count == 1
        is_on_plate = mesh.edges.elements @ (mesh.part == self.plate) > 0
        free_edges = mesh.edges.nodes[is_free & is_on_plate]
        distances = np.linalg.norm(mesh.nodes[free_edges] - self.centre, axis=2)
        return free_edges[(distances < self.radius + _ON_THE_RIM).all(axis=1)]

    def _bearing_forces(self, ends: Floats, lengths: Floats) -> Floats:
        """The forces (edges, 2, 3) that the pressure gives at the `ends` (edges, 2, 3) of the hole's edges."""
        shares = (np.arange(_POINTS_PER_EDGE) + 0.5) / _POINTS_PER_EDGE
        shape_functions = np.column_stack([1 - shares, shares])
        points = shape_functions @ ends
        # The radial direction at each point is (cos θ, sin θ): (edges, points, 2).
        directions = (points - self.centre) @ self._axes.T
        directions /= np.linalg.norm(directions, axis=2, keepdims=True)
        cosines = directions[..., 0]
        sines = directions[..., 1]
        ellipse = np.sqrt(np.maximum(1 - (sines / np.sin(self.half_angle)) ** 2, 0))
        half_ellipse = np.where(cosines > 0, ellipse, 0.0)

        # The rim is a polygon, so the half ellipse alone would not give the force exactly. A small second pattern,
        # which leans to one side, is added. The two factors are set so that both components of the force are exact.
        symmetric_pattern = half_ellipse * lengths[:, None]
        patterns = np.stack([symmetric_pattern, symmetric_pattern * sines], axis=2)
        resultants = np.einsum("epi,epj->ij", directions, patterns)
        factors = np.linalg.solve(resultants, self._axes @ self.force)
        point_forces = (patterns @ factors)[..., None] * directions
        return shape_functions.T @ point_forces @ self._axes


def _hole_at(plates: Sequence[Plate], centre: Floats) -> _RoundHole:
    def distance_to(hole: _RoundHole) -> float:
        return float(np.linalg.norm(hole.arc.centre - centre))

    nearest = min(_round_holes(plates), key=distance_to, default=None)
    message = f"{point_as_text(centre)} is the centre of no round hole in a plate"
    if nearest is None:
        raise InputError(message, "pin")
    if distance_to(nearest) > _AT_THE_CENTRE:
        raise InputError(f"{message}; the nearest is at {point_as_text(nearest.arc.centre.round(3))}", "pin")
    return nearest


def _round_holes(plates: Sequence[Plate]) -> Iterator[_RoundHole]:
    """The holes that are full circles, and have plate all round them."""
    for plate_index, plate in enumerate(plates):
        for hole in plate.holes:
            has_only_arcs = all(hole.through)
            if not has_only_arcs:
                continue
            first_arc, *other_arcs = [Arc.through(*side) for side in hole.sides()]
            has_plate_all_round = abs(plate.distance(hole.trace())).max() < 3 * TOLERANCE
            has_one_centre = all(np.linalg.norm(arc.centre - first_arc.centre) < TOLERANCE for arc in other_arcs)
            if has_plate_all_round and has_one_centre:
                yield _RoundHole(plate_index, first_arc)
