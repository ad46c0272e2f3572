"""Influence lines along the ways of a whole bridge. A way is a lane or a track."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...geometry.roadway import Roadway
from .lines import without_jumps
from .passages import Route
from .records import TrafficPlan


class WayLines(NamedTuple):
    """The influence lines along one way: the rising x in mm (xs,), and the effects (rows, xs) of a unit axle."""

    xs: Floats
    ordinates: Floats


def lines_along_ways(plan: TrafficPlan, roadway: Roadway, ordinates: Floats) -> dict[str, WayLines]:
    """The influence lines by the name of each way, from influence surfaces whose `ordinates` are (rows, points).

    The lines have the unit of the surfaces. The axle has the wheel lines of the first vehicle on that way.
    """
    lines_by_way = {}
    for model, routes in plan.routes.items():
        kind_of_way = "track" if model.use == "rail" else "lane"
        for route in routes:
            name = f"{kind_of_way} at y = {route.offset:g}"
            if name not in lines_by_way:
                lines_by_way[name] = _mean_of_wheel_lines(route, roadway, ordinates)
    return lines_by_way


def _mean_of_wheel_lines(route: Route, roadway: Roadway, ordinates: Floats) -> WayLines:
    corner_ordinates = ordinates[:, roadway.corners]
    wheel_lines = []
    for y in route.wheel_lines:
        line_xs, line_ordinates = roadway.values_along(y, corner_ordinates)
        wheel_lines.append(WayLines(without_jumps(line_xs), line_ordinates))

    xs = np.unique(np.concatenate([line.xs for line in wheel_lines]))
    at_common_xs = []
    for line in wheel_lines:
        at_common_xs.append([np.interp(xs, line.xs, row, left=0, right=0) for row in line.ordinates])
    return WayLines(xs, np.mean(at_common_xs, axis=0))
