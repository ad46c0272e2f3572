"""The sides of a deck in plan, and the straight wheel lines that run over them."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import shapely

from ..core.arrays import Bools, Floats
from .roadway import plan_of, plans_of
from .structure import Structure

# Degrees from x. An edge that lies nearer to x than this is a side of the deck. Any other is an end, perhaps skew.
_LARGEST_SIDE_ANGLE = 40.0
# mm. A line that is off the deck for less than this has only met a crack between two plates.
_CRACK_WIDTH = 1.0
# An edge across the deck is one of its ends if it lies within this share of the deck's length from either end.
_END_ZONE = 0.05


def stretches_across(structure: Structure, plates: Sequence[int]) -> list[tuple[float, float]]:
    """The stretches of y, in mm and in rising order, that the roadway takes up anywhere along its length.

    `plates` are the indices of the roadway's plates.
    """
    _, least_ys, _, greatest_ys = shapely.bounds(plans_of(structure, plates)).T
    y_ranges = np.unique(np.column_stack([least_ys, greatest_ys]).round(6), axis=0)
    # Ranges that touch or overlap are joined, as rectangles of unit length.
    rectangles = [shapely.box(0, low, 1, high) for low, high in y_ranges]
    stretches = []
    for strip in shapely.get_parts(shapely.union_all(rectangles)):
        _, low, _, high = strip.bounds
        stretches.append((low, high))
    return sorted(stretches)


def sideways_warning(structure: Structure, plates: Sequence[int], wheel_lines: Collection[float]) -> str:
    """A warning if a wheel line crosses a side of the deck, or "" if none does.

    The warning names the line that is off the deck for the longest distance.

    Args:
        structure: The model.
        plates: The indices of the roadway's plates.
        wheel_lines: The y of each line, in mm. The lines run along x.
    """
    plan = plan_of(structure, plates)
    start_x, _, end_x, _ = plan.bounds
    deck_length = end_x - start_x
    least_ys, greatest_ys = np.sort(_sides_that_can_be_crossed(plan)[..., 1], axis=1).T

    length_off_by_line = {}
    for y in wheel_lines:
        crosses_a_side = ((least_ys < y) & (y <= greatest_ys)).any()
        if crosses_a_side:
            length_on_deck = plan.intersection(shapely.LineString([(start_x, y), (end_x, y)])).length
            length_off_by_line[y] = deck_length - length_on_deck
    longest_off = max(length_off_by_line.values(), default=0.0)
    if longest_off <= _CRACK_WIDTH:
        return ""
    y = min(line for line, length_off in length_off_by_line.items() if length_off == longest_off)
    return (
        f"the wheel line y = {y:g} mm leaves the deck sideways, and is off it over {longest_off / deck_length:.0%} "
        "of the model's length. Wheels run straight along x, and a wheel that is off the deck applies no load"
    )


def _sides_that_can_be_crossed(plan: Any) -> Floats:
    """The edges (n, 2, 2) of a shapely plan that are not ends of the deck, and do not run exactly along x."""
    rings = shapely.get_rings(shapely.get_parts(plan.simplify(_CRACK_WIDTH)))
    corners_by_ring = [shapely.get_coordinates(ring) for ring in rings]
    edges = np.concatenate([np.stack([corners[:-1], corners[1:]], axis=1) for corners in corners_by_ring])
    x_extents, y_extents = abs(edges[:, 1] - edges[:, 0]).T
    is_side = y_extents < np.tan(np.radians(_LARGEST_SIDE_ANGLE)) * x_extents
    # A step in the deck's width, or an opening in it, drops a wheel just as a side does.
    drops_wheels = is_side | _is_step(plan, edges)
    return edges[drops_wheels & (y_extents > _CRACK_WIDTH)]


def _is_step(plan: Any, edges: Floats) -> Bools:
    """For edges (n, 2, 2) of a plan, whether each is at right angles to x and lies well within the deck's length."""
    start_x, _, end_x, _ = plan.bounds
    end_zone_length = _END_ZONE * (end_x - start_x)
    xs = edges[..., 0]
    is_across = np.ptp(xs, axis=1) <= _CRACK_WIDTH
    is_clear_of_ends = (xs.min(axis=1) > start_x + end_zone_length) & (xs.max(axis=1) < end_x - end_zone_length)
    return is_across & is_clear_of_ends
