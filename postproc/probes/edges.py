"""`kind = "edge"`: the peak stress along a free edge, and where it lies."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core import InputError
from ...core.arrays import Bools, Floats, Point, as_point, spell
from ...geometry import Refinement, Structure
from ...geometry.meshing.sizing import ROW_ELEMENTS
from ...geometry.plates.lines import JOINED, Run, distances_to, nearest_points
from ...geometry.plates.plate import free_edges_of, plates_near
from ...geometry.regions import in_box, plates_named
from ...geometry.structure import Face
from ...solvers.analyses.singular import CORNER_CAUSE
from ..stage.blocks import Block, Picture
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import LEVELS, Reading
from .free_edge import FreeEdge
from .pictures import draw_edge
from .tables import Found, Probe

_ELEMENTS_PER_RADIUS = 12
_FEWEST_ON_AN_EDGE = 24
_COARSE = 12.0  # degrees


@dataclass(frozen=True, eq=False)
class EdgeTarget:
    probe: Probe
    parts: Sequence[int]
    point: Floats  # on the edge, nearest to `at`
    tangent: Floats
    refinements: Sequence[Refinement]
    warnings: Sequence[str]

    @property
    def spots(self) -> dict[Point, Point]:
        return {as_point(self.point): as_point(self.tangent)}

    @property
    def plates_read(self) -> Sequence[int]:
        return [own.plate for own in self.refinements]

    def on_mesh(self, analysis: Analysis) -> Found:
        probe, mesh = self.probe, analysis.mesh
        edge = FreeEdge.through(mesh, self.parts, self.point)
        middles, boxed = edge.run.segments.mean(axis=1), in_box(probe.box, edge.run.segments.mean(axis=1), JOINED)
        singular, clear = _singularities(edge, boxed, analysis)
        if not len(kept := np.flatnonzero(boxed & clear)):
            raise InputError(
                "leaves no part of the edge that is a thickness clear of its welds and supports",
                "box" if probe.box else "at",
            )
        faces: tuple[Face, ...] = (probe.face,) if probe.face else ("top", "bottom")
        found = [edge.stresses(mesh, LEVELS[face], [*analysis.loadings.values()]) for face in faces]
        inward = mesh.centres[edge.elements] - middles
        readings = tuple(
            Reading(
                as_point(middles[i]),
                as_point(edge.run.tangents[i]),
                face,
                (int(edge.elements[i]),),
                as_point(inward[i]),
            )
            for face in faces
            for i in kept
        )
        name = mesh.parts[mesh.part[edge.elements[kept[0]]]].name
        gauge = Gauge(
            probe.name,
            readings,
            tuple(f"{name}, {reading.face} face, at {spell(np.round(reading.point, 1))}" for reading in readings),
            sparse.vstack([functionals[kept] for functionals, _ in found], format="csr"),
            np.concatenate([offsets[kept] for _, offsets in found]),
            singular,
            probe.compression,
            stations=np.tile(edge.run.stations[kept], len(faces)),
            doubts=() if singular else tuple(_doubt(i, boxed, clear, middles[i]) for _ in faces for i in kept.tolist()),
        )
        warnings = [
            f"is singular: its edge runs into {singular}, where the stress has no limit, so it is no result"
        ] * bool(singular)
        if np.isin(edge.nodes[kept], np.flatnonzero(analysis.system.fixed[:, :3].any(axis=1))).all():
            warnings.append("lies on a supported edge, where the stress is not along the edge alone")
        if (turn := np.degrees((edge.run.lengths / edge.run.radii())[kept].max())) > _COARSE:
            warnings.append(f"has an edge that turns by up to {turn:.0f}° an element, which is too coarse for its peak")
        curves = {
            f"{case} [MPa]": gauge.static(index, moved)
            for index, (case, moved) in enumerate(analysis.displacements.items())
        }
        blocks: list[Block] = []
        if curves:
            caption = f"Edge {probe.name}: the stress along it, and where that is largest."
            blocks.append(Picture(caption, partial(draw_edge, mesh=mesh, gauge=gauge, curves=curves)))
        return Found(
            gauge,
            warnings,
            tables={f"edge-{probe.name}": edge_columns(gauge) | curves} if curves else {},
            blocks=blocks,
        )


def edge_columns(gauge: Gauge) -> dict[str, Floats]:
    assert gauge.stations is not None
    places = np.transpose([reading.point for reading in gauge.readings])
    faces = np.array([reading.face for reading in gauge.readings])
    return {"face": faces, "along [mm]": gauge.stations} | dict(
        zip(("x [mm]", "y [mm]", "z [mm]"), places, strict=True)
    )


def locate_edge(probe: Probe, structure: Structure) -> EdgeTarget:
    plates, at = structure.surfaces, probe.point
    allowed = plates_named(plates, [probe.plate] if probe.plate else None, "plate")
    # The point may be a hole's centre, so the plate is the nearest of those that lie around it.
    around = np.intersect1d(allowed, plates_near(plates, at, at, [plate.thickness for plate in plates])).tolist()
    if not (names := {plates[index].name for index in around}):
        raise InputError(
            f"{spell(at)} lies on or in no plate" + f" named '{probe.plate}'" * bool(probe.plate),
            "at" if probe.distance is None else "distance",
        )
    parts = [index for index in allowed if plates[index].name in names]
    segments, owners = free_edges_of(plates, parts)
    if not len(segments):
        raise InputError(f"plate '{min(names)}' has no free edge", "plate" if probe.plate else "at")
    gaps = distances_to(segments, at)
    nearest = int(np.argmax(gaps <= gaps.min() + JOINED / 10))
    run = Run.through(segments, segments[nearest].mean(axis=0))
    warnings = []
    if (rivals := np.setdiff1d(np.flatnonzero(gaps <= gaps.min() + JOINED), run.taken)).size:
        warnings.append(
            f"is as near to the edge at {spell(segments[rivals[0]].mean(axis=0))} as to the one that is read, from "
            f"{spell(run.ends[0])} to {spell(run.ends[1])}; move `at` onto the one that is meant"
        )
    # The point may lie within a hole or a notch, but not far inside the plate.
    owner = plates[owners[nearest]]
    if (
        gaps[nearest] > 3 * owner.thickness
        and min(float(plates[index].distance(at)) for index in around) <= owner.thickness
    ):
        warnings.append(
            f"lies {gaps[nearest]:.4g} mm from the nearest free edge, and reads that from {spell(run.ends[0])} "
            f"to {spell(run.ends[1])}"
        )
    if not in_box(probe.box, run.at(np.linspace(0, run.lengths.sum(), 2000)), JOINED).any():
        raise InputError(f"holds nothing of the edge from {spell(run.ends[0])} to {spell(run.ends[1])}", "box")

    # A row of points, each asking for the size that its curvature needs.
    sizes = np.minimum(run.radii() / _ELEMENTS_PER_RADIUS, run.lengths.sum() / _FEWEST_ON_AN_EDGE)
    sizes = np.full(len(sizes), probe.size) if probe.size else sizes
    counted = np.r_[0, np.cumsum(run.lengths / sizes)]
    places = np.linspace(0, counted[-1], int(np.ceil(counted[-1] / (2 * ROW_ELEMENTS))) + 1)
    points = run.at(np.interp(places, counted, np.r_[0, np.cumsum(run.lengths)]))
    holders = np.clip(np.searchsorted(counted, places) - 1, 0, len(sizes) - 1)
    refinements = [
        Refinement(as_point(point), int(owners[run.taken[index]]), probe.size, float(sizes[index]), patch=False)
        for point, index, inside in zip(
            points, holders, in_box(probe.box, points, 4 * sizes[holders, None]), strict=True
        )
        if inside
    ]
    # Just inside the segment, so that the mesh finds the same stretch where the point is a corner.
    start, end = segments[nearest]
    point = 0.999 * nearest_points(segments[nearest][None], at)[0] + 0.001 * (start + end) / 2
    return EdgeTarget(probe, parts, point, (end - start) / np.linalg.norm(end - start), refinements, warnings)


def _doubt(index: int, boxed: Bools, clear: Bools, point: Floats) -> str:
    """Of a peak that lies at the end of what is read."""
    beside, rises = slice(max(index - 1, 0), index + 2), "has no peak on its edge: the stress rises towards"
    if not boxed[beside].all():
        return f"{rises} the border of its `box`, at {spell(point.round(1))}"
    return (
        f"{rises} a weld, support or point load, and is read one thickness short of it, at {spell(point.round(1))}; "
        "check a weld there with a hot spot"
    ) * (not clear[beside].all())


def _singularities(edge: FreeEdge, boxed: Bools, analysis: Analysis) -> tuple[str, Bools]:
    """The cause, if the edge has a sharp notch of its own; and which sides are clear of all other singular points.

    Those others are weld toes, supports and point loads, which are no part of a free edge's stress.
    """
    mesh = analysis.mesh
    welded = mesh.edges.nodes[mesh.is_weld]
    corners = np.setdiff1d(np.intersect1d(analysis.singular[CORNER_CAUSE], edge.nodes[boxed]), welded)
    others = np.intersect1d(np.setdiff1d(np.concatenate(list(analysis.singular.values())), corners), edge.nodes)
    gaps = KDTree(mesh.nodes[others]).query(edge.run.segments.mean(axis=1))[0]
    return "a re-entrant corner" * bool(len(corners)), gaps > np.maximum(
        mesh.thickness[edge.elements], edge.run.lengths
    )
