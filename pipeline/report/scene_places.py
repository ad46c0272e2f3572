"""The checked places of the 3D view: the panels, welds and points that can be clicked, each with its working."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core import Check, Step
from ...core.arrays import Floats, Ints
from ...postproc.stage import CheckedPlace
from ...postproc.stage.numbers import in_readable_unit, readable, shown, shown_utilisation


def place_entries(
    places: Sequence[CheckedPlace], place_by_rank: Mapping[int, CheckedPlace], middle: Floats
) -> list[dict[str, Any]]:
    """An entry for each place, as the view's script takes it. Coordinates are counted from the `middle` (3,)."""
    rank_by_check = {id(place.check): rank for rank, place in place_by_rank.items()}
    return [_entry(place, rank_by_check.get(id(place.check)), middle) for place in places]


def _entry(place: CheckedPlace, rank: int | None, middle: Floats) -> dict[str, Any]:
    """A check of the verdict has its `rank`, which leads to its working in the page. Any other brings its working."""
    check = place.working()
    utilisation = float(check.utilisation)
    entry: dict[str, Any] = {
        "name": readable(check.name),
        "utilisation": _finite(utilisation),
        "shownUtilisation": shown_utilisation(utilisation),
        "isMet": check.passed,
        "isScreening": place.is_screening,
        "rank": rank,
        "point": None if place.point is None else (np.asarray(place.point) - middle).round(1).tolist(),
        "station": None if place.station is None else float(place.station - middle[0]),
        "elementRuns": _runs(np.asarray(place.elements)),
        "segments": (np.asarray(place.segments) - middle).round(1).reshape(-1, 6).tolist(),
    }
    if place.segment_utilisations is None:
        entry["segmentUtilisations"] = [entry["utilisation"] for _ in entry["segments"]]
    else:
        # They are rounded up, so that a piece that fails never seems to pass.
        entry["segmentUtilisations"] = _finite(np.ceil(1000 * np.asarray(place.segment_utilisations)) / 1000)
    if rank is None:
        entry["working"] = _working(check)
    return entry


def _finite(utilisations: Any) -> Any:
    """JSON has no infinity. A utilisation that is no finite number becomes a very large one."""
    return np.nan_to_num(utilisations, nan=1e9, posinf=1e9).tolist()


def _runs(elements: Ints) -> list[list[int]]:
    """The first and the last element of each run of elements that follow each other."""
    if not len(elements):
        return []
    rising = np.unique(elements)
    breaks = np.flatnonzero(np.diff(rising) > 1)
    return np.column_stack([rising[np.r_[0, breaks + 1]], rising[np.r_[breaks, -1]]]).tolist()


def _working(check: Check) -> dict[str, Any]:
    return {"clause": check.clause, "steps": [step_cells(step) for step in check.steps], "notes": list(check.notes)}


def step_cells(step: Step) -> tuple[str, str, str, str]:
    """The label, the formula, the value and the unit of one line of working, as the report shows them."""
    if isinstance(step.value, str):
        return step.label, readable(step.formula), step.value, step.unit
    value, unit = in_readable_unit(step.value, step.unit)
    return step.label, readable(step.formula), shown(value), unit
