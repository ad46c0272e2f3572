"""`kind = "edge"`: the peak stress along a free edge, and where it lies."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints, as_point, point_as_text
from ...geometry import Refinement, Structure
from ...geometry.meshing.sizing import ROW_ELEMENTS
from ...geometry.plates.lines import JOINED, Run, distances_to, nearest_points
from ...geometry.plates.surfaces import Surface, free_edges_of
from ...geometry.regions import in_box, plates_named
from ..stage.blocks import Picture
from ..stage.interface import Analysis
from ..stress.plates_at_point import plates_around
from .edge_gauge import gauge_along_edge
from .pictures import draw_edge
from .results import edge_columns
from .tables import Measurement, Probe, Target

_ELEMENTS_PER_RADIUS = 12
_FEWEST_ELEMENTS_ON_AN_EDGE = 24
# In plate thicknesses. A point that lies further than this inside the plate gets a warning.
_FURTHEST_FROM_THE_EDGE = 3
# So many points along the edge are tried, to see whether the probe's box holds any of it.
_TRIAL_POINT_COUNT = 2000
# The mesh is refined up to so many elements outside the probe's box.
_ELEMENTS_BEYOND_THE_BOX = 4


class EdgeProbe(Probe):
    """The stress along a free edge, such as that of a hole or a cut-out, and its peak."""

    shared_keys = ("plate", "box")
    stress_type = "edge"

    def locate(self, structure: Structure) -> Target:
        """Find the stretch of free edge that is nearest to `at`, from corner to corner."""
        plates = structure.surfaces
        allowed = plates_named(plates, [self.plate] if self.plate else None, "plate")
        around = self._plates_around(plates, allowed)
        names = {plates[index].name for index in around}
        parts = [index for index in allowed if plates[index].name in names]
        segments, plate_of_segment = free_edges_of(plates, parts)
        if not len(segments):
            raise InputError(f"plate '{min(names)}' has no free edge", "plate" if self.plate else "at")

        gaps = distances_to(segments, self.point)
        nearest = int(np.argmax(gaps <= gaps.min() + JOINED / 10))  # the first of those that are equally near
        nearest_plate = int(plate_of_segment[nearest])
        run = Run.through(segments, segments[nearest].mean(axis=0))
        warnings = _warnings_if_another_edge_is_as_near(run, segments, gaps)
        # The point may lie within a hole or a notch, but not far inside the plate.
        thickness = plates[nearest_plate].thickness
        is_in_a_plate = min(float(plates[index].distance(self.point)) for index in around) <= thickness
        if is_in_a_plate and gaps[nearest] > _FURTHEST_FROM_THE_EDGE * thickness:
            warnings.append(f"lies {gaps[nearest]:.4g} mm from the nearest free edge. It reads the edge {_extent(run)}")

        trial_points = run.at(np.linspace(0, run.lengths.sum(), _TRIAL_POINT_COUNT))
        if not in_box(self.box, trial_points, JOINED).any():
            raise InputError(f"contains no part of the edge {_extent(run)}. Move or enlarge the box", "box")

        refinements = self._refinements_along(run, plate_of_segment[run.segment_indices])
        point = _just_inside(segments[nearest], self.point)
        start, end = segments[nearest]
        tangent = (end - start) / np.linalg.norm(end - start)
        return Target(
            probe=self,
            spots={as_point(point): as_point(tangent)},
            # A small box may lie between two refinements.
            plates_read=[refinement.plate for refinement in refinements] or [nearest_plate],
            measure=partial(self._measure, parts, point),
            refinements=refinements,
            warnings=warnings,
        )

    def _plates_around(self, plates: Sequence[Surface], allowed: Sequence[int]) -> list[int]:
        """The point may be a hole's centre, so a plate need only lie around it."""
        around = plates_around(plates, allowed, self.point).tolist()
        if not around:
            message = f"{point_as_text(self.point)} lies outside every plate"
            if self.plate:
                message += f" named '{self.plate}'"
            raise InputError(message, "at" if self.distance is None else "distance")
        return around

    def _refinements_along(self, run: Run, plate_of_segment: Ints) -> list[Refinement]:
        """A row of points along the edge. Each asks for the element size that the curvature there needs."""
        if self.size:
            sizes = np.full(len(run.lengths), self.size)
        else:
            sizes = np.minimum(run.radii() / _ELEMENTS_PER_RADIUS, run.lengths.sum() / _FEWEST_ELEMENTS_ON_AN_EDGE)

        # The points are evenly spaced by the count of elements. Each refines ROW_ELEMENTS elements either way.
        counts_at_vertices = np.r_[0, np.cumsum(run.lengths / sizes)]
        stations_of_vertices = np.r_[0, np.cumsum(run.lengths)]
        element_count = counts_at_vertices[-1]
        point_count = int(np.ceil(element_count / (2 * ROW_ELEMENTS))) + 1
        counts_at_points = np.linspace(0, element_count, point_count)
        points = run.at(np.interp(counts_at_points, counts_at_vertices, stations_of_vertices))
        segment_of_point = np.clip(np.searchsorted(counts_at_vertices, counts_at_points) - 1, 0, len(sizes) - 1)

        is_wanted = in_box(self.box, points, _ELEMENTS_BEYOND_THE_BOX * sizes[segment_of_point, None])
        return [
            Refinement(
                point=as_point(point),
                plate=int(plate_of_segment[segment]),
                size=self.size,
                usual=float(sizes[segment]),
                patch=False,
            )
            for point, segment in zip(points[is_wanted], segment_of_point[is_wanted], strict=True)
        ]

    def _measure(self, parts: Sequence[int], point: Floats, analysis: Analysis) -> Measurement:
        gauge, warnings = gauge_along_edge(self, parts, point, analysis)
        stresses_by_case = gauge.stresses_by_case(analysis.displacements)
        if not stresses_by_case:
            return Measurement(gauge, warnings)
        curves = {f"{case} [MPa]": stresses for case, stresses in stresses_by_case.items()}
        picture = Picture(
            f"Edge {self.name}: the stress along it, and where that is largest.",
            partial(draw_edge, mesh=analysis.mesh, gauge=gauge, curves=curves),
        )
        tables = {f"edge-{self.name}": edge_columns(gauge) | curves}
        return Measurement(gauge, warnings, tables=tables, blocks=[picture])


def _extent(run: Run) -> str:
    start, end = run.ends
    if np.allclose(start, end):
        return f"that forms a loop through {point_as_text(start)}"
    return f"from {point_as_text(start)} to {point_as_text(end)}"


def _warnings_if_another_edge_is_as_near(run: Run, segments: Floats, gaps: Floats) -> list[str]:
    """`run` was picked from `segments` (n, 2, 3), which lie at the distances `gaps` (n,) from the probe's point."""
    nearest_segments = np.flatnonzero(gaps <= gaps.min() + JOINED)
    on_other_edges = np.setdiff1d(nearest_segments, run.segment_indices)
    if not on_other_edges.size:
        return []
    other_middle = segments[on_other_edges[0]].mean(axis=0)
    return [
        f"is equally near to two edges. It reads the edge {_extent(run)}, and not the edge at "
        f"{point_as_text(other_middle)}. Move `at` onto the edge that you mean"
    ]


def _just_inside(segment: Floats, point: Floats) -> Floats:
    """The nearest point of a segment (2, 3), moved a little towards the segment's middle.

    If the nearest point is a corner, the same stretch of edge is then found again on the mesh.
    """
    start, end = segment
    nearest = nearest_points(segment[None], point)[0]
    return 0.999 * nearest + 0.001 * (start + end) / 2
