"""A study's `[submodel]`: the plates outside its box, and the fine ones in it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...core import InputError
from ...core.arrays import spell
from ...core.keys import flattened
from ...geometry import Refinement, Structure
from ...geometry.meshing.mesher import general_size
from ...geometry.plates.plate import plates_near
from ...geometry.window import split_plates
from ..study.study import Study


def with_submodel(study: Study, whole: Structure) -> tuple[Structure, Structure, int]:
    table = study.conditions.submodel
    assert table
    if whole.mesh:
        raise InputError("needs a model made of plates: an imported mesh cannot be made finer")
    low, high = np.sort(np.array(table.box), axis=0)
    if (high - low).min() < table.size:
        raise InputError("must be at least one element wide each way; it may reach beyond the model", "box")
    outside, inside = split_plates(whole.plates, low, high)
    fine = inside
    if table.changes:
        try:
            changed = study.changed({f"model.{key}": value for key, value in flattened(table.changes)})
            fine = split_plates(changed.model.build().plates, low, high)[1]
        except InputError as error:
            raise InputError(error.message, f"changes.{error.key.removeprefix('model.')}") from None
    if not inside or not fine or not outside:
        raise InputError(
            "must hold a part of the model, but holds " + ("all of it" if inside and fine else "none"), "box"
        )
    try:
        general_size(fine, study.mesh.model_copy(update={"size": table.size}))
    except InputError as error:
        raise InputError(error.message, "size") from None
    return replace(whole, plates=(*outside, *inside)), replace(whole, plates=(*outside, *fine)), len(outside)


def near_the_border(study: Study, whole: Structure, shared: int, points: Sequence[Refinement]) -> Iterator[str]:
    """At its border a sub-model is no better than the coarse model, and has that model's kinks as well."""
    for point in (item.point for item in points if study.conditions.submodel and item.plate >= shared):
        reach = 2 * general_size(whole.plates, study.mesh)
        near = (whole.plates[index] for index in plates_near(whole.plates[:shared], point, point, reach))
        if (gap := min((float(plate.distance(point)) for plate in near), default=reach)) < reach:
            yield f"{spell(point)} lies {gap:.3g} mm from the sub-model's border; keep two coarse elements between them"
