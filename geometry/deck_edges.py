"""The sides of a deck in plan, and the straight wheel lines that run over them."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import shapely

from ..core.arrays import Bools, Floats
from .roadway import plan_of, plans_of
from .structure import Structure

# Degrees from x. An edge that lies nearer to x than this is a side of the deck; any other is an end, perhaps skew.
_SIDE = 40.0
# mm. A line that is off the deck for less than this has only met a crack between two plates.
_CRACK = 1.0


def stretches_across(structure: Structure, plates: Sequence[int]) -> list[tuple[float, float]]:
    """The stretches of y that the roadway takes up anywhere along its length, in rising order."""
    spans = np.unique(shapely.bounds(plans_of(structure, plates))[:, 1::2].round(6), axis=0)
    strips = shapely.get_parts(shapely.union_all([shapely.box(0, low, 1, high) for low, high in spans]))
    return sorted((strip.bounds[1], strip.bounds[3]) for strip in strips)


def leaving_sideways(structure: Structure, plates: Sequence[int], wheel_lines: Collection[float]) -> str:
    """Says which of the lines y = `wheel_lines` is off the deck for longest, of those that cross its side; or empty."""
    plan = plan_of(structure, plates)
    start, _, end, _ = plan.bounds
    rings = shapely.get_rings(shapely.get_parts(plan.simplify(_CRACK)))
    corners = [shapely.get_coordinates(ring) for ring in rings]
    edges = np.concatenate([np.stack([points[:-1], points[1:]], axis=1) for points in corners])
    along, across = abs(edges[:, 1] - edges[:, 0]).T
    low, high = np.sort(edges[..., 1], axis=1).T
    # A step in the deck's width, or an opening in it, drops a wheel just as a side does.
    is_side = (across < np.tan(np.radians(_SIDE)) * along) | _is_a_step(plan, edges)

    lengths_off = {}
    for y in wheel_lines:
        if (is_side & (low < y) & (y <= high) & (across > _CRACK)).any():
            on_deck = plan.intersection(shapely.LineString([(start, y), (end, y)])).length
            lengths_off[y] = end - start - on_deck
    if max(lengths_off.values(), default=0.0) <= _CRACK:
        return ""
    y = max(sorted(lengths_off), key=lambda line: lengths_off[line])
    return (
        f"the wheel line y = {y:g} mm leaves the deck sideways, and is off it over "
        f"{lengths_off[y] / (end - start):.0%} of the model's length. Wheels run straight along x, and their load "
        "is dropped there"
    )


def _is_a_step(plan: Any, edges: Floats) -> Bools:
    """For edges (n, 2, 2) of the outline: whether each is square to x, and lies well within the deck's length."""
    start, _, end, _ = plan.bounds
    xs = edges[..., 0]
    is_square = np.ptp(xs, axis=1) <= _CRACK
    margin = 0.05 * (end - start)
    return is_square & (xs.min(axis=1) > start + margin) & (xs.max(axis=1) < end - margin)
