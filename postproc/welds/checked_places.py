"""The weld lines of a scan, for the report's first page and its 3D view."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...core import Check, Step
from ...core.arrays import Ints, point_as_text
from ..codes.sources import with_sources
from ..stage.places import WELDS_AND_POINTS, CheckedPlace
from .code_sources import screening_sources
from .places import Place, place_at
from .refined_study import direct_detail_name, shear_detail_name
from .refinement import SecondRun
from .scan import Scan, ScanPoint
from .scanning import PlannedScan
from .verdict import STRESS_IN_WORDS


def checked_places(
    scan: Scan,
    places: Sequence[Place],
    second_run: SecondRun,
    screening_checks: Sequence[Check],
    *,
    planned: PlannedScan,
) -> list[CheckedPlace]:
    """Each line with its worst point, each check of the second run, and the check of the worst unrefined point.

    `places` has the worst place of each line, with the worst line first.
    """
    toes = scan.toes
    by_line = np.argsort(toes.line, kind="stable")
    lines, starts = np.unique(toes.line[by_line], return_index=True)
    toes_by_line = dict(zip(lines, np.split(by_line, starts[1:]), strict=True))

    checked = []
    for rank, (point, place) in enumerate(zip(scan.worst_points, places, strict=True), start=1):
        working = partial(_working_with_sources, scan, point, rank, planned)
        line = CheckedPlace(check=working, is_screening=place.is_screening)
        checked.append(_with_line(line, scan, toes_by_line[toes.line[point.toe]]))

    # A refined check is listed along its whole line, and the line is coloured by it at the refined point.
    for rank, point in enumerate(scan.worst_points[: len(second_run.places)], start=1):
        line_toes = toes_by_line[toes.line[point.toe]]
        for refined in second_run.checked_places:
            check = refined.working()
            if check.name.startswith((f"{direct_detail_name(rank)}:", f"{shear_detail_name(rank)}:")):
                utilisations = np.where(
                    line_toes == point.toe, check.utilisation, scan.utilisation[line_toes].max(axis=1)
                )
                checked.append(replace(_with_line(refined, scan, line_toes), segment_utilisations=utilisations))

    unrefined = scan.worst_point_not_refined(len(second_run.places))
    if unrefined is not None:
        (check,) = screening_checks
        worst = place_at(scan, unrefined)
        place = CheckedPlace(check=check, point=worst.point, is_screening=worst.is_screening)
        checked.append(_with_line(place, scan, np.array([unrefined.toe])))
    return checked


def _with_line(place: CheckedPlace, scan: Scan, toes: Ints) -> CheckedPlace:
    """The place with the edges of the mesh that some toes lie on."""
    return replace(
        place,
        segments=scan.mesh.nodes[scan.toes.nodes[toes]],
        segment_utilisations=scan.utilisation[toes].max(axis=1),
        field=WELDS_AND_POINTS,
    )


def _working_with_sources(scan: Scan, point: ScanPoint, rank: int, planned: PlannedScan) -> Check:
    check = _working(place_at(scan, point), rank, scan)
    return with_sources(check, screening_sources(scan, point, planned.table, planned.traffic.fleet))


def _working(place: Place, rank: int, scan: Scan) -> Check:
    """What the scan has found at the worst point of one line. `rank` is its row in weld-lines.csv."""
    joint = f"{place.plate} at {place.welded_to}" if place.welded_to else place.plate
    where = f"for {STRESS_IN_WORDS[place.stress]}, on the {place.face} face at {point_as_text(place.point.round())}"
    passage = (
        f"{place.vehicle} at y = {place.offset:g} mm, heading {place.direction}, with its front axle at "
        f"x = {place.min_at:g} and {place.max_at:g} mm"
    )
    steps = [
        Step("Category", place.category, "MPa", where),
        Step("Largest range", place.stress_range, "MPa", passage),
        Step("Damage", place.damage, "", f"in {scan.design_life:g} years"),
        Step("Utilisation", place.utilisation, "", "the largest of all fatigue checks, on the scan's own mesh"),
    ]
    notes = []
    if place.is_screening:
        notes.append("the mesh is too coarse here for a hot-spot stress, so this is a screening and no verification")
    name = f"line {rank} of the scan, {place.kind}: {joint}"
    return Check(name, scan.code.clauses.standard, place.utilisation, tuple(steps), tuple(notes))
