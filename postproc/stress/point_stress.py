"""The normal stress at a point of a solved model. The point probe and plug-ins read it in the same way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core import InputError, suggest
from ...core.arrays import Floats, Point, Sparse, as_point
from ...geometry import Mesh
from ...geometry.meshing.cells import TRIANGLE
from ...geometry.structure import Face
from ..stage.interface import Analysis
from .plates_at_point import choose_plates, gaps_to_plates
from .readings import LEVELS, Reading, readings_at, towards
from .recovery import recover
from .singular import ON_SINGULARITY, crosses_attachment, singularity_near


@dataclass(frozen=True, eq=False)
class StressAtPoint:
    """The stress at one point, on each side of any weld or step in thickness there. Elsewhere there is one side.

    Attributes:
        stresses: By static case, the stress in MPa on each side, (sides,). Thermal strains are included.
        functionals: A sparse array (sides, 6 * nodes). Its product with `displacements.ravel()` is a stress in MPa.
        offsets: The stress in MPa that each static case's thermal strains add to that product, (sides, cases).
        readings: For each side, the point, the face and the elements that are read.
        labels: For each side, its plate and its thickness in words.
        singular: Why the stress has no limit as the mesh is refined, such as "a crossing of welds". The numbers are
            then no result. Otherwise it is empty.
        warnings: Doubts about the stress. Each continues a sentence that begins with a name for the point.
    """

    stresses: Mapping[str, Floats]
    functionals: Sparse
    offsets: Floats
    readings: tuple[Reading, ...]
    labels: tuple[str, ...]
    singular: str
    warnings: tuple[str, ...]


def stress_at(analysis: Analysis, point: Any, direction: Any, face: Face, plate: str | None = None) -> StressAtPoint:
    """The normal stress at a point of the shells, as a point probe reads it. The mesh is not refined for it.

    Args:
        analysis: The solved model, as a stage or a probe is given it.
        point: x, y and z in mm. It must lie within the thickness of a plate.
        direction: Three numbers for the line along which the stress acts. It must lie in that plate.
        face: "top", "mid" or "bottom".
        plate: The name of the plate to read, where several meet.

    Raises:
        InputError: The point is not on the model, or another argument does not fit. Its key is the argument's name.
    """
    point = _three_numbers(point, "point")
    direction = _three_numbers(direction, "direction")
    if not direction.any():
        raise InputError("cannot be zero", "direction")
    if face not in LEVELS:
        raise InputError(f"cannot be {face!r}; {suggest(str(face), LEVELS)}", "face")
    plates = analysis.structure.surfaces
    if not plates or not analysis.mesh.element_count:
        raise InputError("lies on no plate: this analysis has no shells", "point")

    gap_by_plate = gaps_to_plates(plates, point, plate, key="point")
    chosen = choose_plates(plates, gap_by_plate, point=point, direction=as_point(direction), face=face, has_side=False)
    readings = readings_on_plates(analysis.mesh, chosen.point_by_plate, as_point(direction), face)
    stress = stress_of_readings(analysis, readings, warn_across_welds=True)
    return replace(stress, warnings=(*chosen.warnings, *stress.warnings))


def readings_on_plates(mesh: Mesh, point_by_plate: Mapping[int, Point], direction: Point, face: Face) -> list[Reading]:
    """A reading for each side of any weld, on each plate at its point. The plates are given by their indices."""
    readings = []
    for plate_index, point in point_by_plate.items():
        readings += readings_at(mesh, point, direction, face, parts=[plate_index])
    return readings


def stress_of_readings(analysis: Analysis, readings: Sequence[Reading], warn_across_welds: bool) -> StressAtPoint:
    """Recover the stress on the sides of one point, and judge whether it can be trusted.

    Args:
        analysis: The solved model.
        readings: One for each side.
        warn_across_welds: Warn that a stress across a welded attachment is only a nominal one.
    """
    mesh = analysis.mesh
    labels = []
    warnings = []
    singular = ""
    for reading in readings:
        part = mesh.parts[mesh.part[reading.elements[0]]]
        label = f"{part.name} ({part.thickness:g} mm)"
        if len(readings) > 1:
            label += f" towards {towards(reading.side)}"
        labels.append(label)

        singularity = singularity_near(mesh, analysis.singular, reading)
        if singularity and singularity.distance <= ON_SINGULARITY * part.thickness:
            singular = singularity.cause
            warnings.append(
                f"is singular: at {singular}, the stress grows without limit as the mesh is refined. Do not use its "
                "value"
            )
        elif singularity:
            warnings.append(
                f"lies {singularity.distance:.3g} mm from {singularity.cause}, which is within two elements, so its "
                "stress depends on the mesh; give it a smaller `size`"
            )
        if warn_across_welds and crosses_attachment(mesh, reading):
            warnings.append(
                "reads across a welded attachment, where a shell model shows no stress concentration. Treat the "
                "result as a nominal stress, and not as a hot-spot stress"
            )
    if _lie_among_triangles(mesh, readings):
        warnings.append(
            "lies among triangular elements, whose in-plane stress is less accurate. Check it on a finer mesh"
        )

    functionals, offsets = recover(mesh, readings, analysis.strains)
    stresses = {}
    for case_index, (case, displacements) in enumerate(analysis.displacements.items()):
        stresses[case] = functionals @ displacements.ravel() + offsets[:, case_index]
    return StressAtPoint(
        stresses=stresses,
        functionals=functionals,
        offsets=offsets,
        readings=tuple(readings),
        labels=tuple(labels),
        singular=singular,
        warnings=tuple(warnings),
    )


def _lie_among_triangles(mesh: Mesh, readings: Sequence[Reading]) -> bool:
    """Whether most of the elements around the readings are triangles."""
    around = np.concatenate([mesh.neighbours[np.array(reading.elements)].indices for reading in readings])
    return bool(mesh.has_shape(TRIANGLE)[around].mean() > 0.5)


def _three_numbers(given: Any, key: str) -> Floats:
    refusal = InputError("must be three finite numbers", key)
    try:
        numbers = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise refusal from None
    if numbers.shape != (3,) or not np.isfinite(numbers).all():
        raise refusal
    return numbers
