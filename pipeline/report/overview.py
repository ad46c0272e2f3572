"""The picture on the first page of a report: the structure, with the places of the governing checks marked."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ...core import Check
from ...core.arrays import Floats
from ...postproc.drawing.overview import Mark, draw_overview
from ...postproc.stage import CheckedPlace, FieldStyle, Picture
from ...postproc.stage.numbers import point_in_words, shown
from ...solvers import System
from .outline import FIRST_PAGE_CHECKS, by_utilisation


def places_by_rank(checks: Sequence[Check], places: Sequence[CheckedPlace]) -> dict[int, CheckedPlace]:
    """The place of each check that has one, by the check's number in the report. The governing check comes first."""
    place_by_id = {id(place.check): place for place in places}
    ranked = enumerate(by_utilisation(checks), start=1)
    return {rank: place_by_id[id(check)] for rank, check in ranked if id(check) in place_by_id}


def overview_picture(
    system: System,
    place_by_rank: Mapping[int, CheckedPlace],
    *,
    has_checks: bool,
    cell_fields: Mapping[str, Floats],
    styles: Mapping[str, FieldStyle],
) -> Picture | None:
    """A study with no mesh gets the picture of its governing place, if that has one."""
    governing = place_by_rank.get(1)
    if not len(system.mesh.nodes):
        return governing.picture if governing else None

    marks = [
        Mark(rank, _point_or_none(place), place.station, is_met=place.working().passed)
        for rank, place in place_by_rank.items()
        if rank <= FIRST_PAGE_CHECKS and (place.point is not None or place.station is not None)
    ]
    field_name = place_by_rank[marks[0].number].field if marks else ""
    is_utilisation = field_name in cell_fields and styles.get(field_name, FieldStyle()).is_utilisation
    utilisations = cell_fields[field_name] if is_utilisation else None

    caption = _caption(marks, has_checks)
    if utilisations is not None:
        caption += " Grey plates have no utilisation."
    return Picture(caption, partial(draw_overview, system=system, marks=marks, utilisations=utilisations))


def _point_or_none(place: CheckedPlace) -> Floats | None:
    return None if place.point is None else np.asarray(place.point, float)


def _caption(marks: Sequence[Mark], has_checks: bool) -> str:
    if not has_checks:
        return "The model."
    if not marks:
        return "The model. The governing checks have no single place in it."
    first = marks[0]
    sentences = ["The numbers are those of the checks, and the marks show through the plates."]
    if first.number != 1:
        sentences.append("Check 1 has no single place in the model.")
    if first.point is None:
        sentences.append(f"Check {first.number} is of the cross-section at x = {shown(first.station)} mm.")
    else:
        sentences.append(f"Check {first.number} is at {point_in_words(first.point)}.")
    return " ".join(sentences)
