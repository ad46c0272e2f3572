"""Where the nodes lie along every edge, so that rectangles can be meshed as regular grids."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from .sizing import SAME_SIZE, SizeField
from .topology import SAME_STATION, CadFace, Edge, Topology

# Away from a curved edge the size may grow this many times faster than away from a probe.
ARC_GROWTH = 2.0
# On a face that is not regular, a segment may be this many times as long as the one next to it.
STEP = 3.0


@dataclass(frozen=True, eq=False)
class Grids:
    shares: dict[int, Floats]  # by edge tag: the share of its length at each node, from 0 to 1
    lines: dict[tuple[int, int], Floats]  # by a regular face's tag and axis: its grid's coordinates


def is_regular(face: CadFace, field: SizeField) -> bool:
    """Whether a face is a rectangle that one grid serves: of one size throughout, or a narrow strip."""
    rectangle = face.rectangle
    if rectangle is None:
        return False
    least = float(field.least(rectangle.origin, rectangle.axes, np.zeros(2), rectangle.extent))
    if least == field.size or rectangle.extent.min() <= 3 * least:
        return True
    lattice = np.stack(np.meshgrid(*np.linspace(0, rectangle.extent, 5).T), axis=-1).reshape(-1, 2)
    return bool(field.at(rectangle.at(lattice)).max() <= SAME_SIZE * least)


def without_misfits(topology: Topology, faces: Sequence[CadFace]) -> list[CadFace]:
    """Those of the faces that can share stations.

    Round a loop of leaning faces the stations may come back shifted. The face that closes such a loop is left to gmsh.
    """
    misfits = {
        face
        for spans, frames in _families(topology, faces)
        for face, axis, start, sign in frames
        if face.rectangle
        for edge in face.rectangle.edges[axis]
        if abs(start + sign * face.rectangle.flat(edge.ends)[:, axis] - spans[edge.tag]).max() > SAME_STATION / 2
    }
    return without_misfits(topology, [face for face in faces if face not in misfits]) if misfits else list(faces)


def lay_grids(topology: Topology, regular: Sequence[CadFace], field: SizeField, arc_angle: float) -> Grids:
    """Edges that face each other across the `regular` faces form a family, which shares one row of stations."""
    fields = defaultdict(lambda: [field])
    for face in topology.faces:
        if arcs := _arc_field(face, field, arc_angle):
            for edge in face.edges:
                fields[edge.tag].append(arcs)

    shares, lines = {}, {}
    for spans, frames in _families(topology, regular):
        edges = [topology.edges[tag] for tag in spans]
        fixed = list(spans.values())
        for face, axis, start, sign in frames:
            assert face.rectangle
            # An inner line's position across the face is a station too.
            inner = np.concatenate([face.inner_points, *(edge.ends for edge in face.inner_edges)])
            fixed.append(start + sign * face.rectangle.flat(inner)[:, axis])
        demands = [_demand(edge, spans[edge.tag], fields[edge.tag]) for edge in edges]
        stations = _stations(_distinct(np.concatenate(fixed)), [demand for demand in demands if demand], field.size)
        for tag, (start, end) in spans.items():
            shares[tag] = _between(stations, start, end)
        for face, axis, start, sign in frames:
            assert face.rectangle
            extent = face.rectangle.extent[axis]
            lines[face.tag, axis] = extent * _between(stations, start, start + sign * extent)
    taken = {edge.tag for face in regular for edge in face.edges}
    others = sorted(set(topology.faces) - set(regular), key=lambda face: face.tag)
    _grade(shares, others, taken, field.size)
    _make_even(shares, others, taken)
    return Grids(shares, lines)


# A face, one of its axes, the station of its origin, and whether stations rise (1) or fall (-1) along that axis.
_Frame = tuple[CadFace, int, float, float]


def _families(topology: Topology, regular: Sequence[CadFace]) -> Iterator[tuple[dict[int, Floats], list[_Frame]]]:
    """For each family, the stations of its edges' ends, and its faces.

    Stations are handed on from face to face. Measured along one direction for all, they would drift apart where the
    rectangles are not quite true.
    """
    beside = defaultdict(list)
    for face in regular:
        assert face.rectangle
        for axis, edges in enumerate(face.rectangle.edges):
            for edge in edges:
                beside[edge.tag].append((face, axis))
    seen: set[int | tuple[int, int]] = set()
    for first in topology.edges.values():
        if first.tag in seen:
            continue
        spans, frames, waiting = {first.tag: np.array([0.0, first.length])}, [], [first]
        for edge in waiting:
            for face, axis in (item for item in beside[edge.tag] if (item[0].tag, item[1]) not in seen):
                rectangle = face.rectangle
                own = rectangle.flat(edge.ends)[:, axis]
                sign = float(np.sign(np.diff(own) * np.diff(spans[edge.tag]))[0])
                start = float(np.mean(spans[edge.tag] - sign * own))
                seen.add((face.tag, axis))
                frames.append((face, axis, start, sign))
                for other in (other for other in rectangle.edges[axis] if other.tag not in spans):
                    spans[other.tag] = start + sign * rectangle.flat(other.ends)[:, axis]
                    waiting.append(other)
        seen |= set(spans)
        yield spans, frames


def _between(stations: Floats, start: float, end: float) -> Floats:
    inside = stations[(stations > min(start, end) + SAME_STATION) & (stations < max(start, end) - SAME_STATION)]
    return np.r_[0.0, np.sort((inside - start) / (end - start)), 1.0]


def _grade(shares: dict[int, Floats], faces: Sequence[CadFace], taken: set[int], size: float) -> None:
    """Beside a face's short segments, divide its other edges more finely, or gmsh fills the step with needles."""
    demands = defaultdict(list)
    for face in faces:
        points = np.concatenate([edge.at((shares[edge.tag][:-1] + shares[edge.tag][1:]) / 2) for edge in face.edges])
        lengths = np.concatenate([np.diff(shares[edge.tag]) * edge.length for edge in face.edges])
        sizes = np.maximum(STEP * lengths, size / 50)
        if (short := sizes < size / SAME_SIZE).any():
            near = SizeField(size, 1.0, points[short], sizes[short], np.zeros(short.sum()))
            for edge in (edge for edge in face.edges if edge.tag not in taken):
                own = shares[edge.tag]
                if (
                    near.at(edge.at(np.r_[own, (own[:-1] + own[1:]) / 2])).min()
                    < np.diff(own).max() * edge.length / SAME_SIZE
                ):
                    demands[edge].append(_demand(edge, np.array([0.0, edge.length]), [near]))
    for edge, found in demands.items():
        own = shares[edge.tag] * edge.length
        present = np.repeat(own, 2)[1:-1], np.repeat(np.diff(own), 2)
        shares[edge.tag] = _stations(own[[0, -1]], [present, *filter(None, found)], size) / edge.length


def _make_even(shares: dict[int, Floats], others: Sequence[CadFace], taken: set[int]) -> None:
    """Add nodes until each other face has an even number on its boundary: only then can gmsh fill it with quads.

    A node on an edge flips all its faces at once, so this is a linear system modulo 2, held as the bits of integers.
    """
    flips: dict[int, int] = defaultdict(int)
    odd = 0
    for bit, face in enumerate(others):
        odd |= sum(len(shares[edge.tag]) - 1 for edge in face.boundary) % 2 << bit
        for edge in face.boundary:
            if edge.tag not in taken:
                flips[edge.tag] |= 1 << bit
    basis: dict[int, tuple[int, frozenset[int]]] = {}
    for tag in sorted(flips, key=lambda tag: -len(shares[tag])):
        faces, edges = flips[tag], frozenset([tag])
        while faces.bit_length() in basis:
            other_faces, other_edges = basis[faces.bit_length()]
            faces, edges = faces ^ other_faces, edges ^ other_edges
        if faces:
            basis[faces.bit_length()] = faces, edges
    chosen: frozenset[int] = frozenset()
    while odd:
        faces, edges = basis.get(odd.bit_length(), (1 << odd.bit_length() - 1, frozenset()))
        odd, chosen = odd ^ faces, chosen ^ edges
    for tag in chosen:
        count = len(shares[tag])
        shares[tag] = np.interp(np.linspace(0, 1, count + 1), np.linspace(0, 1, count), shares[tag])


def _arc_field(face: CadFace, field: SizeField, arc_angle: float) -> SizeField | None:
    """The sizes that a face's curved edges ask for on that face."""
    arcs = [edge.arc for edge in face.edges if edge.arc]
    if not arcs:
        return None
    step = np.radians(arc_angle)
    counts = [int(np.ceil(arc.angle / step)) + 1 for arc in arcs]
    points = np.concatenate([arc.at(np.linspace(0, 1, count)) for arc, count in zip(arcs, counts, strict=True)])
    sizes = np.repeat([arc.radius * step for arc in arcs], counts)
    # A wider ceiling than the mesh's own, so that no size that an arc needs is rounded up to the ceiling.
    return SizeField(field.size * SAME_SIZE, field.growth * ARC_GROWTH, points, sizes, sizes / 2)


def _demand(edge: Edge, span: Floats, fields: list[SizeField]) -> tuple[Floats, Floats] | None:
    """Rising stations along an edge and the size wanted at each; None where the general size will do."""
    if edge.arc:
        least = min(float(field.sizes.min(initial=field.size)) for field in fields)
    else:
        line = edge.ends[0], edge.direction[None], np.zeros(1), np.array([edge.length])
        least = min(float(field.least(*line)) for field in fields)
    if least >= fields[0].size:
        return None
    shares = np.linspace(0, 1, int(np.clip(2 * edge.length / least, 3, 20000)))
    sizes = np.min([field.at(edge.at(shares)) for field in fields], axis=0)
    stations = span[0] + shares * (span[1] - span[0])
    return (stations, sizes) if span[0] < span[1] else (stations[::-1], sizes[::-1])


def _stations(fixed: Floats, demands: list[tuple[Floats, Floats]], size: float) -> Floats:
    """The fixed stations, and between each two the fewest more that meet the demands."""
    samples = np.unique(np.concatenate([fixed, *(stations for stations, _ in demands)]))
    middles = (samples[:-1] + samples[1:]) / 2
    sizes = np.full(len(middles), size)
    for stations, wanted in demands:
        sizes = np.minimum(sizes, np.interp(middles, stations, wanted, left=size, right=size))
    elements = np.r_[0.0, np.cumsum(np.diff(samples) / sizes)]
    marks = np.interp(fixed, samples, elements)
    counts = np.maximum(np.ceil(np.diff(marks) * (1 - 1e-3)), 1).astype(int)
    steps = np.interp(np.arange(counts.sum() + 1), np.r_[0, np.cumsum(counts)], marks)
    return np.interp(steps, elements, samples)


def _distinct(values: Floats) -> Floats:
    values = np.sort(values)
    return np.unique(
        np.r_[
            values[np.r_[True, np.diff(values) > SAME_STATION]], values[-1:] if np.ptp(values) <= SAME_STATION else []
        ]
    )
