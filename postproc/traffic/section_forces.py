"""The section forces at the cuts of a whole bridge, while traffic crosses it. They are in N and N mm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ..statics.cuts.records import CutForces
from .driver import Driver
from .influence import downward_ordinates
from .passages import Route, extremes_with_pressure, passages, thinned
from .surfaces import Surfaces
from .way_lines import WayLines, lines_along_ways


@dataclass(frozen=True, eq=False)
class ForceHistories:
    """The six section forces of one cut under one load model.

    Attributes:
        ranges: The largest range of each force in any single passage, (6,).
        greatest: The greatest value of each force in any passage, (6,).
        least: Likewise the least.
        routes: That of each passage.
        positions: The rising x in mm of the front axle, (positions,).
        histories: The six forces of each passage in turn, (6 * routes, positions).
    """

    ranges: Floats
    greatest: Floats
    least: Floats
    routes: Sequence[Route]
    positions: Floats
    histories: Floats


@dataclass(frozen=True, eq=False)
class CutUnderTraffic:
    """One cut under all the traffic.

    Attributes:
        x: Where the cut lies, in mm.
        lines: The influence lines of its six forces, per N of an axle, by the name of each lane or track.
        by_model: Its forces, by the name of each load model.
    """

    name: str
    x: float
    lines: Mapping[str, WayLines]
    by_model: Mapping[str, ForceHistories]


def cut_under_traffic(name: str, cut: CutForces, driver: Driver) -> CutUnderTraffic:
    """Drive every load model over the influence surfaces of a cut's six forces."""
    roadway = driver.roadway
    ordinates = downward_ordinates(driver.analysis, roadway, cut.functionals)
    # A load on an element next to the cut reaches the nodes without crossing the cut. This is put right on the decks
    # of beams: only they have points of their own, and only they stand on beams.
    is_beam_deck = roadway.members >= 0
    from_vertical_loads = cut.standing_on(roadway)[..., 2]
    ordinates[:, roadway.corners[is_beam_deck]] += from_vertical_loads[:, is_beam_deck]

    surfaces = Surfaces(roadway, ordinates, driver.plan.step)
    return CutUnderTraffic(
        name=name,
        x=cut.about[0],
        lines=lines_along_ways(driver.plan, roadway, ordinates),
        by_model={model.name: _force_histories(surfaces, routes) for model, routes in driver.plan.routes.items()},
    )


def _force_histories(surfaces: Surfaces, routes: Sequence[Route]) -> ForceHistories:
    route_passages = passages(surfaces, routes)
    extremes = [
        extremes_with_pressure(surfaces, passage.route, passage.effects, surfaces.ordinates)
        for passage in route_passages
    ]
    least, greatest = np.stack(extremes, axis=1)
    # A passage towards -x is turned round, so that all have the same rising positions.
    histories = np.concatenate([passage.effects[:, :: passage.route.heading] for passage in route_passages])
    kept = thinned(histories)
    return ForceHistories(
        ranges=(greatest - least).max(axis=0),
        greatest=greatest.max(axis=0),
        least=least.min(axis=0),
        routes=routes,
        positions=np.sort(route_passages[0].positions)[kept],
        histories=histories[:, kept],
    )
