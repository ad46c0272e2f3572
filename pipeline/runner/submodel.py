"""A study's `[submodel]`: the plates outside its box, and the fine ones in it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import point_as_text
from ...core.keys import flattened
from ...geometry import Plate, Refinement, Structure
from ...geometry.meshing.mesher import general_size
from ...geometry.meshing.top_face import with_top_faces
from ...geometry.plates.surfaces import plates_near
from ...geometry.window import split_plates
from ...solvers.analyses.submodel import SubModelTable
from ...solvers.problem.placed import Placed
from ..study.study import Study

# A result should be read at least so many coarse elements away from the sub-model's border.
_CLEAR_ELEMENT_COUNT = 2


class SplitStructure(NamedTuple):
    """A structure whose plates are cut at the sub-model's box. Those outside the box come first.

    Attributes:
        whole: The structure that drives the sub-model.
        shown: The same, but with the sub-model's own plates in the box.
        outside_plate_count: How many plates lie outside the box.
    """

    whole: Structure
    shown: Structure
    outside_plate_count: int


def split_at_submodel(study: Study, table: SubModelTable, structure: Structure) -> SplitStructure:
    """Cut a structure's plates at the sub-model's box. The key of an InputError counts from `[submodel]`."""
    if structure.mesh:
        raise InputError("needs a model made of plates: an imported mesh cannot be made finer")
    low, high = np.sort(np.array(table.box), axis=0)
    if (high - low).min() < table.size:
        raise InputError(
            "must be at least one element wide along each of x, y and z; it may reach beyond the model", "box"
        )

    outside_plates, inside_plates = split_plates(structure.plates, low, high)
    fine_plates = inside_plates
    if table.changes:
        try:
            _, fine_plates = split_plates(_changed_plates(study, table), low, high)
        except InputError as error:
            raise InputError(error.message, f"changes.{error.key.removeprefix('model.')}") from None
    if not inside_plates or not fine_plates:
        raise InputError("must hold a part of the model, but holds none", "box")
    if not outside_plates:
        raise InputError("must hold a part of the model, but holds all of it", "box")
    _refuse_too_many_elements(study, fine_plates, table.size)

    return SplitStructure(
        whole=replace(structure, plates=with_top_faces((*outside_plates, *inside_plates))),
        shown=replace(structure, plates=with_top_faces((*outside_plates, *fine_plates))),
        outside_plate_count=len(outside_plates),
    )


def border_warnings(study: Study, placed: Placed, refinements: Sequence[Refinement]) -> Iterator[str]:
    """A warning for each refined point in the sub-model that lies near its border.

    At its border a sub-model is no better than the coarse model, and it has that model's kinks as well.
    """
    if not study.conditions.submodel:
        return
    outside_plates = placed.whole.plates[: placed.outside_plate_count]
    clearance = _CLEAR_ELEMENT_COUNT * general_size(placed.whole.plates, study.mesh)
    points_inside = [refinement.point for refinement in refinements if refinement.plate >= placed.outside_plate_count]
    for point in points_inside:
        near_indices = plates_near(outside_plates, point, point, clearance)
        distances = [float(outside_plates[index].distance(point)) for index in near_indices]
        gap = min(distances, default=clearance)
        if gap < clearance:
            yield (
                f"{point_as_text(point)} lies {gap:.3g} mm from the sub-model's border; enlarge the box, so that two "
                "coarse elements lie between the point and the border"
            )


def _changed_plates(study: Study, table: SubModelTable) -> Sequence[Plate]:
    """All plates of the model, built with the sub-model's changes."""
    changes = {f"model.{key}": value for key, value in flattened(table.changes)}
    return study.changed(changes).model.build().plates


def _refuse_too_many_elements(study: Study, fine_plates: Sequence[Plate], element_size: float) -> None:
    settings = study.mesh.model_copy(update={"size": element_size})
    try:
        general_size(fine_plates, settings)  # refuses a size that would give too many elements
    except InputError as error:
        raise InputError(error.message, "size") from None
