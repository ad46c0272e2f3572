"""What the Eurocodes ask of a cross-section, and this stage leaves out."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....core import NotChecked
from ....core.arrays import Floats
from ....core.words import some_names
from ..design.left_out import of_left_out_cases
from .force_rows import ForceRows, FromCuts
from .planned_check import PlannedCheck

_OF_ANY_SECTION = (
    NotChecked(
        "distortion",
        "The section check assumes that the cross-section keeps its shape. To include distortion, use [plate_check] "
        "on a shell model under the same torque or eccentric load.",
    ),
    NotChecked(
        "warping", "The section check does not include the normal stress from restrained warping (EN 1993-1-1, 6.2.7)."
    ),
    NotChecked(
        "patch loading",
        "The section check does not include a transverse force on the edge of a web (EN 1993-1-5, section 6).",
    ),
    NotChecked(
        "transverse stiffeners",
        "The section check assumes that the diaphragms and transverse stiffeners are rigid. It checks neither their "
        "strength nor their stiffness (EN 1993-1-5, section 9).",
    ),
    NotChecked(
        "flange-induced buckling",
        "The section check does not check the webs for flange-induced buckling (EN 1993-1-5, section 8).",
    ),
    NotChecked(
        "welds and splices",
        "The section check covers plates only. Check the connections with [[fillet_weld]] and [[bolted_splice]].",
    ),
)
_OF_LIMIT_STRESSES = (
    NotChecked("shear and torsion", "The method of limit stresses checks normal stresses only."),
    NotChecked("shear lag", "The method of limit stresses uses the gross section, with no reduction for shear lag."),
    NotChecked(
        "member buckling",
        "The method of limit stresses does not check the buckling of the whole member. The given forces must include "
        "the second-order effects.",
    ),
)


class _Source(NamedTuple):
    """Where rows of forces come from. Several checks may share one sheet of one file."""

    name: Path | str  # the file, or the name of the check that they are typed into
    sheet: str | None


def not_checked_in(planned_checks: Sequence[PlannedCheck]) -> Iterator[NotChecked]:
    """All that a study's section checks leave out. It is complete only after they have been run."""
    if planned_checks:
        yield from _OF_ANY_SECTION
    for sentence in uncovered_stations(planned_checks):
        yield NotChecked("stations of the girder", f"{sentence}.")
    for planned in planned_checks:
        yield from _not_checked_in_one(planned)


def _not_checked_in_one(planned: PlannedCheck) -> Iterator[NotChecked]:
    subject = f"Section check '{planned.table.name}'"
    if isinstance(planned.forces, FromCuts):
        yield from of_left_out_cases(subject, planned.forces.left_out_cases)
    for start, end in planned.girder.weaker:
        yield NotChecked(
            "stations of the girder", f"{subject} leaves out the weaker zone from x = {start:g} to {end:g} mm."
        )
    if planned.table.method == "limit_stress":
        yield from _OF_LIMIT_STRESSES
    for verifier in planned.verifiers:
        section = verifier.section.layout.section
        if section.cells.is_empty:
            yield NotChecked("lateral torsional buckling", f"{subject} has an open section, but assumes χLT = 1.")
        if section.stiffeners and planned.table.wheel_moments is None:
            yield NotChecked(
                "stiffeners under wheels",
                f"{subject} does not include the bending of the stiffeners under wheel loads. Give `wheel_moments`.",
            )
        if verifier.outstands:
            plates = some_names(verifier.outstands)
            yield NotChecked(
                "shear buckling of outstands",
                f"{subject} does not check shear buckling in the parts of {plates} that have a free edge.",
            )


def uncovered_stations(planned_checks: Sequence[PlannedCheck]) -> Iterator[str]:
    """A sentence for each table of forces that has stations outside the `between` of every check that reads it."""
    uncovered_by_source: dict[_Source, Floats] = {}
    for planned in planned_checks:
        if isinstance(planned.forces, ForceRows):
            table = planned.table
            source = _Source(table.forces.file or table.name, table.forces.sheet)
            so_far = uncovered_by_source.get(source, planned.forces.stations)
            covered = planned.covered_rows(planned.forces).stations
            uncovered_by_source[source] = np.setdiff1d(so_far, covered)
    for source, stations in uncovered_by_source.items():
        if len(stations):
            extent = f"from x = {stations.min():g} to {stations.max():g} mm"
            yield (
                f"{len(stations)} stations of '{source.name}', {extent}, are in no section check's `between`, so they "
                "are not checked"
            )
