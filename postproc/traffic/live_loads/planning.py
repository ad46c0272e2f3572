"""Checks a `[[live_load]]` against the structure, before meshing."""

from typing import Any

import numpy as np
import shapely

from ....core import InputError
from ....geometry.deck_edges import sideways_warning
from ....geometry.roadway import plan_of, roadway_plates
from ...stage.interface import Setup
from ..plan_grid import PlanBox
from .effects import effect_names
from .records import PlannedLiveLoad
from .tables import LiveLoad

# mm of a carriageway's or a rail's width that may be off the roadway through rounding.
_WIDTH_TOLERANCE = 1


def plan_live_load(load: LiveLoad, setup: Setup) -> PlannedLiveLoad:
    """Find a live load's roadway, load model and effects. A carriageway or a track off the roadway is refused."""
    structure = setup.structure
    plates = roadway_plates(structure, load.plates)
    outline = plan_of(structure, plates)
    start_x, low_y, end_x, high_y = np.round(outline.bounds, 1)
    extent = PlanBox(start_x, end_x, low_y, high_y)
    model = load.load_model(extent, structure.surfacing)

    for strip_low, strip_high in load.strips(extent):
        strip = shapely.box(start_x, strip_low, end_x, strip_high)
        if _width_of(outline.intersection(strip)) < strip_high - strip_low - _WIDTH_TOLERANCE:
            raise InputError(
                f"the strip from y = {strip_low:g} to {strip_high:g} mm is not all on the level plates that carry the "
                f"load, which lie between y = {low_y:g} and {high_y:g} mm",
                load.strips_key,
            )

    off_the_deck = sideways_warning(structure, plates, load.wheel_lines(extent))
    return PlannedLiveLoad(
        table=load, model=model, roadway=plates, effects=effect_names(load.effects, setup), off_the_deck=off_the_deck
    )


def _width_of(shape: Any) -> float:
    """The width in mm that a shapely shape takes up. As an outline may be skew, a y counts if it is on it anywhere."""
    rectangles = []
    for piece in shapely.get_parts(shape):
        if piece.area:
            _, low_y, _, high_y = piece.bounds
            # It runs from x = 0 to 1, so that its area is its width.
            rectangles.append(shapely.box(0, low_y, 1, high_y))
    return shapely.union_all(rectangles).area
