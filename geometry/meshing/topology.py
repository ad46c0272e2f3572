"""Plates cut against each other by OpenCASCADE into faces that share their edges."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, spell, unit
from ..plates.outline import TOLERANCE, Arc, Outline
from ..plates.plate import Plate

# mm. Rows of nodes across a rectangle that would be closer than this are one.
SAME_STATION = 0.1
# Degrees by which a parallelogram may lean and still be meshed as a rectangle is.
LEAN = 25


@dataclass(frozen=True, eq=False)
class Edge:
    tag: int
    vertices: tuple[int, int]
    ends: Floats  # (2, 3)
    arc: Arc | None
    parameters: tuple[float, float]  # OpenCASCADE's, at the ends

    @cached_property
    def length(self) -> float:
        return self.arc.radius * self.arc.angle if self.arc else float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @cached_property
    def direction(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    def at(self, shares: Floats) -> Floats:
        """Points (n, 3) at shares (n,) of the length."""
        return self.arc.at(shares) if self.arc else self.ends[0] + shares[:, None] * (self.ends[1] - self.ends[0])


@dataclass(frozen=True, eq=False)
class Rectangle:
    """A rectangular face, or a slightly leaning one, with any lines inside it parallel to its sides."""

    origin: Floats  # a corner
    axes: Floats  # (2, 3), along the sides from that corner
    extent: Floats  # (2,)
    edges: tuple[tuple[Edge, ...], tuple[Edge, ...]]  # those along each axis

    def at(self, flat: Floats) -> Floats:
        return self.origin + flat @ self.axes

    def flat(self, points: Floats) -> Floats:
        return (points - self.origin) @ self._inverse

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.pinv(self.axes)


@dataclass(frozen=True, eq=False)
class CadFace:
    tag: int
    plate: int
    boundary: tuple[Edge, ...]
    inner_edges: tuple[Edge, ...]  # welds and marks that end inside the face
    inner_vertices: tuple[int, ...]
    inner_points: Floats  # (n, 3), where those are

    @property
    def edges(self) -> tuple[Edge, ...]:
        return self.boundary + self.inner_edges

    @cached_property
    def rectangle(self) -> Rectangle | None:
        if any(edge.arc or edge.length < 3 * SAME_STATION for edge in self.edges):
            return None
        first, *others = (edge.direction for edge in sorted(self.boundary, key=lambda edge: -edge.length))
        second = next((other for other in others if abs(other @ first) < np.sin(np.radians(LEAN))), None)
        if second is None:
            return None
        ends, axes = np.array([edge.ends for edge in self.edges]), np.array([first, second])
        flat = (ends - ends[0, 0]) @ np.linalg.pinv(axes)
        low, high = flat.min(axis=(0, 1)), flat.max(axis=(0, 1))
        along = (abs(flat[:, 1] - flat[:, 0]) < TOLERANCE)[:, ::-1]
        middles = flat[: len(self.boundary)].mean(axis=1)
        on_frame = (np.minimum(middles - low, high - middles) < TOLERANCE).any(axis=1)
        if not (along.sum(axis=1) == 1).all() or not on_frame.all():
            return None
        edges = [tuple(edge for edge, chosen in zip(self.edges, column, strict=True) if chosen) for column in along.T]
        return Rectangle(ends[0, 0] + low @ axes, axes, high - low, (edges[0], edges[1]))


@dataclass(frozen=True, eq=False)
class Topology:
    faces: tuple[CadFace, ...]

    @cached_property
    def edges(self) -> dict[int, Edge]:
        return {edge.tag: edge for face in self.faces for edge in face.edges}

    @cached_property
    def free_edges(self) -> list[tuple[Edge, CadFace]]:
        uses = Counter(edge.tag for face in self.faces for edge in face.edges)
        return [(edge, face) for face in self.faces for edge in face.boundary if uses[edge.tag] == 1]


def add_plates(gmsh: Any, plates: Sequence[Plate]) -> dict[int, int]:
    """Make the plates' surfaces. Returns the plate of each surface's tag."""
    occ = gmsh.model.occ
    # Wider than the distance at which nodes are merged later, so that no edge is left too short to mesh.
    gmsh.option.setNumber("Geometry.ToleranceBoolean", 3 * TOLERANCE)
    owners = {}
    for index, plate in enumerate(plates):
        surfaces = [(2, _add_surface(occ, plate, plate.outline))]
        if plate.holes:
            surfaces, _ = occ.cut(surfaces, [(2, _add_surface(occ, plate, hole)) for hole in plate.holes])
        owners |= {tag: index for _, tag in surfaces}
    return owners


def _add_surface(occ: Any, plate: Plate, outline: Outline) -> int:
    outline = outline.moved(lambda point: point - plate.height(point) * plate.axes[2])
    corners = [occ.addPoint(*corner) for corner in outline.corners]
    curves = []
    for start, middle, end in zip(corners, outline.through, corners[1:] + corners[:1], strict=True):
        if middle is None:
            curves.append(occ.addLine(start, end))
        else:
            guide = occ.addPoint(*middle)
            curves.append(occ.addCircleArc(start, guide, end, center=False))
    return occ.addPlaneSurface([occ.addCurveLoop(curves)])


def fragment(gmsh: Any, plates: Sequence[Plate], owners: dict[int, int], marks: Floats) -> Topology:
    """Join the surfaces, and imprint on them `marks` (n, 2, 3): lines, or points where both ends are the same."""
    occ = gmsh.model.occ
    tools = [
        (0, occ.addPoint(*start))
        if np.linalg.norm(end - start) < 4 * TOLERANCE
        else (1, occ.addLine(occ.addPoint(*start), occ.addPoint(*end)))
        for start, end in marks
    ]
    if len(owners) + len(tools) > 1:
        # Only the output map tells which plate a new face came from.
        _, pieces = occ.fragment([(2, tag) for tag in owners], tools)
        claims = [(tag, plate) for plate, found in zip(owners.values(), pieces, strict=False) for _, tag in found]
        owners = {}
        for tag, plate in claims:
            if owners.setdefault(tag, plate) != plate:
                raise InputError(
                    f"plates '{plates[owners[tag]].name}' and '{plates[plate].name}' overlap in one plane near "
                    f"{spell(occ.getCenterOfMass(2, tag))}; make them meet edge to edge"
                )
    occ.synchronize()
    return _read(gmsh.model, owners)


def _read(model: Any, owners: dict[int, int]) -> Topology:
    edges: dict[int, Edge] = {}

    def edge(tag: int) -> Edge:
        if tag not in edges:
            (low,), (high,) = model.getParametrizationBounds(1, tag)
            start, middle, end = model.getValue(1, tag, [low, (low + high) / 2, high]).reshape(3, 3)
            vertices = model.getAdjacencies(1, tag)[1].tolist()
            vertices.sort(key=lambda vertex: np.linalg.norm(model.getValue(0, vertex, []) - start))
            ends = np.array([model.getValue(0, vertex, []) for vertex in vertices])
            straight = np.linalg.norm(middle - (start + end) / 2) < TOLERANCE / 10
            arc = None if straight else Arc.through(start, middle, end)
            edges[tag] = Edge(tag, (vertices[0], vertices[1]), ends, arc, (low, high))
        return edges[tag]

    faces = []
    for tag, plate in owners.items():
        inner = model.mesh.getEmbedded(2, tag)
        inner_edges = [found for dimension, found in inner if dimension == 1]
        inner_vertices = tuple(found for dimension, found in inner if dimension == 0)
        boundary = [found for found in model.getAdjacencies(2, tag)[1].tolist() if found not in inner_edges]
        points = np.array([model.getValue(0, vertex, []) for vertex in inner_vertices]).reshape(-1, 3)
        faces.append(
            CadFace(tag, plate, tuple(map(edge, boundary)), tuple(map(edge, inner_edges)), inner_vertices, points)
        )
    return Topology(tuple(faces))


def refuse_near_misses(plates: Sequence[Plate], topology: Topology) -> None:
    """A free edge that runs inside another plate's thickness was meant to be welded to it."""
    if not topology.free_edges:
        return
    samples = np.array([edge.at(np.linspace(0.1, 0.9, 5)) for edge, _ in topology.free_edges])
    lengths = np.array([edge.length for edge, _ in topology.free_edges])
    owners = np.array([face.plate for _, face in topology.free_edges])
    for index, other in enumerate(plates):
        reach = other.thickness / 2 + TOLERANCE
        boxed = ((samples >= other.bounds[0] - reach) & (samples <= other.bounds[1] + reach)).all(axis=(1, 2))
        for found in np.flatnonzero(boxed & (owners != index) & (lengths > 2 * other.thickness)):
            gaps = other.distance(samples[found])
            if gaps.max() <= reach:
                raise InputError(
                    f"plate '{plates[owners[found]].name}' stops {gaps.max():.3g} mm short of plate '{other.name}' at "
                    f"{spell(samples[found, 2])}, or runs that far past it; plates are welded where their mid-surfaces "
                    "meet"
                )
