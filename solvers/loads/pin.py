"""A pin that bears on a round hole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from ...core import InputError
from ...core.arrays import Floats, as_point, spell
from ...geometry import Mesh, Plate, Refinement, Structure
from ...geometry.plates.outline import TOLERANCE, Arc
from .forces import Loading, Spread
from .tables import Load

_POINTS, _ELEMENTS_PER_RADIUS = 16, 8


@dataclass(frozen=True, eq=False)
class Pin:
    """The pressure is radial, p0 sqrt(1 - (sin θ / sin α)²) within α of the force: Hertz's half ellipse.

    What the force has across the plate is spread evenly round the hole, so that all of it acts at the centre.
    """

    plate: int
    centre: Floats
    radius: float
    thickness: float
    normal: Floats
    force: Floats
    half: float  # α, in radians

    @classmethod
    def of(cls, load: Load, structure: Structure) -> "Pin":
        assert load.pin is not None
        assert load.force
        centre = np.array(structure.place(load.pin, "pin").origin if isinstance(load.pin, str) else load.pin)
        index, arc = _hole_at(structure.plates, centre)
        plate, force = structure.plates[index], Rotation.from_euler("xyz", load.tilt, degrees=True).apply(load.force)
        pin = cls(index, arc.centre, arc.radius, plate.thickness, plate.axes[2], force, np.radians(load.contact) / 2)
        if np.linalg.norm(pin.bearing) <= np.linalg.norm(force) / 2:
            raise InputError(f"acts more than 60° out of plate '{plate.name}', where a pin cannot bear", "force")
        return pin

    @property
    def bearing(self) -> Floats:
        """The force in the plate's plane."""
        return self.force - self.normal * (self.force @ self.normal)

    @property
    def pressure(self) -> float:
        """p0."""
        return float(2 * np.linalg.norm(self.bearing) / (np.pi * self.thickness * self.radius * np.sin(self.half)))

    @property
    def refinements(self) -> list[Refinement]:
        size = self.radius * np.sin(self.half) / _ELEMENTS_PER_RADIUS
        angles = np.linspace(0, 2 * np.pi, int(np.ceil(np.pi * self.radius / (2 * size))), endpoint=False)
        points = self.centre + self.radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ self._axes
        return [Refinement(as_point(point), self.plate, None, size, patch=False) for point in points]

    @property
    def _axes(self) -> Floats:
        along = self.bearing / np.linalg.norm(self.bearing)
        return np.array([along, np.cross(self.normal, along)])

    def loading(self, mesh: Mesh) -> Loading:
        edges = mesh.edges
        rim = edges.nodes[(edges.count == 1) & (edges.elements @ (mesh.part == self.plate) > 0)]
        rim = rim[(np.linalg.norm(mesh.nodes[rim] - self.centre, axis=2) < self.radius + 0.5).all(axis=1)]
        ends, shares = mesh.nodes[rim], (np.arange(_POINTS) + 0.5) / _POINTS
        shapes, lengths = np.column_stack([1 - shares, shares]), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        radial = (shapes @ ends - self.centre) @ self._axes.T
        radial /= np.linalg.norm(radial, axis=2, keepdims=True)
        ellipse = np.sqrt(np.maximum(1 - (radial[..., 1] / np.sin(self.half)) ** 2, 0)) * (radial[..., 0] > 0)
        # The rim is a polygon, so the size and a slight lean are set to give the force exactly.
        terms = (ellipse * lengths[:, None])[..., None] * np.stack([1 + 0 * ellipse, radial[..., 1]], axis=2)
        factors = np.linalg.solve(np.einsum("epi,epj->ij", radial, terms), self._axes @ self.force)
        forces = shapes.T @ ((terms @ factors)[..., None] * radial) @ self._axes
        forces += (lengths / 2 / lengths.sum())[:, None, None] * (self.force - self.bearing)
        values = np.pad(forces.reshape(-1, 3), ((0, 0), (0, 3)))
        return Loading(Spread(rim.ravel(), values, ends.mean(axis=1).repeat(2, axis=0)))


def _hole_at(plates: Sequence[Plate], centre: Floats) -> tuple[int, Arc]:
    found = []
    for index, plate in enumerate(plates):
        for hole in (hole for hole in plate.holes if all(hole.through)):
            first, *others = (Arc.through(*side) for side in hole.sides())
            whole = abs(plate.distance(hole.trace())).max() < 3 * TOLERANCE
            if whole and all(np.linalg.norm(own.centre - first.centre) < TOLERANCE for own in others):
                found.append((float(np.linalg.norm(first.centre - centre)), index, first))
    gap, index, arc = min(found, key=lambda own: own[0], default=(np.inf, 0, None))
    if arc is None or gap > 1:
        nearest = f"; the nearest is at {spell(arc.centre.round(3))}" if arc else ""
        raise InputError(f"{spell(centre)} is the centre of no round hole in a plate{nearest}", "pin")
    return index, arc
