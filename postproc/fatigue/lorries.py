"""The least and the greatest stress that road traffic gives a detail, for the check of unlimited life."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...core import Step
from ...core.arrays import Floats, first_largest
from ..codes.eurocode.road_traffic import LANE, notional_lanes
from ..traffic.fleet import Passing
from ..traffic.vehicles import LoadModel, Vehicle
from .probe_sources import Probed
from .stresses import Bound, Spot, Weights

_LEAST, _GREATEST = 0, 1


@dataclass(frozen=True, eq=False)
class Load:
    """Vehicles that count together, and their least and greatest stress."""

    passings: tuple[Passing, ...] = ()
    extremes: Any = (0.0, 0.0)
    steps: tuple[Step, ...] = ()  # where the extremes are not just the sum of the passings'

    def __add__(self, other: "Load") -> "Load":
        return Load(self.passings + other.passings, np.add(self.extremes, other.extremes), self.steps + other.steps)


def alone(spot: Spot, passing: Passing, weights: Weights) -> Load:
    return Load((passing,), spot.effect(passing, weights).extremes)


def extremes_of(loads: Sequence[Load]) -> Floats:
    """(loads, 2)."""
    return np.array([load.extremes for load in loads]).reshape(-1, 2)


def road_loads(spot: Spot, models: Sequence[LoadModel], weights: Weights, lorry_by_lorry: bool) -> Iterator[Load]:
    """Each way in which the models can load the detail.

    The least and the greatest stress may come from different lorries on one line: EN 1991-2, 4.6.3. With
    `lorry_by_lorry` both come from the same one.
    """
    for model in models:
        if model.together:
            yield _on_the_carriageway(spot, model, weights)
            continue
        for way in range(len(spot.fleet.lanes)):
            for line in spot.lines(model, way):
                lorries = [alone(spot, Passing(model, vehicle, way, *line), weights) for vehicle in model.vehicles]
                yield from lorries if lorry_by_lorry else [_envelope(spot, lorries)]


def _envelope(spot: Spot, lorries: Sequence[Load]) -> Load:
    # Of lorries that tie, the one with the larger range is named.
    ranked = sorted(lorries, key=lambda lorry: -round(float(np.ptp(lorry.extremes)), 9))
    lowest = min(ranked, key=lambda lorry: round(lorry.extremes[_LEAST], 9))
    highest = max(ranked, key=lambda lorry: round(lorry.extremes[_GREATEST], 9))
    if lowest is highest:
        return highest
    least, greatest = lowest.extremes[_LEAST], highest.extremes[_GREATEST]
    steps = (
        Step("Greatest stress of any lorry", greatest, "MPa", spot.describe(highest.passings[0])),
        Step("Least stress of any lorry", least, "MPa", spot.describe(lowest.passings[0])),
    )
    return Load(highest.passings + lowest.passings, (least, greatest), steps)


def _on_the_carriageway(spot: Spot, model: LoadModel, weights: Weights) -> Load:
    """A model that loads all lanes at once. FLM1 also takes the rest of the carriageway, where that is known."""
    listed = _in_lanes(spot, model, weights, spare_lanes=0)
    carriageways = spot.fleet.carriageways
    if model.name != "FLM1" or not carriageways:
        return listed

    # A probe has an influence surface to place the load on. Other sources know only lanes.
    by_lane = spot.with_sources(lambda bound: not _has_a_surface(bound))
    widths = [high - low for low, high in carriageways]
    lane_count = sum(notional_lanes(width).lane_count for width in widths)
    spare_lanes = max(lane_count - len(spot.fleet.lanes), 0)
    remaining_width = max(sum(widths) - LANE * (len(spot.fleet.lanes) + spare_lanes), 0.0)
    extremes = np.array(_in_lanes(by_lane, model, weights, spare_lanes).extremes)
    extremes += remaining_width / LANE * _pressure_alone(by_lane, model, weights)
    passing = next(spot.passings(model, 0))
    for bound, side in zip(spot.sources, spot.sides, strict=True):
        if _has_a_surface(bound):
            assert isinstance(bound.stresses, Probed)
            part = bound.source.table.part
            factor = weights[part == "local"] * spot.factor(passing, part) * bound.scfs.get(model.name, bound.scf)
            extremes += factor * bound.stresses.under_flm1(passing, side)

    least = min(extremes[_LEAST], listed.extremes[_LEAST])
    greatest = max(extremes[_GREATEST], listed.extremes[_GREATEST])
    where = "FLM1 on y = " + " and ".join(f"{low:g} to {high:g}" for low, high in carriageways) + " mm"
    steps = (
        Step("Greatest stress, with the whole carriageway loaded", float(greatest), "MPa", where),
        Step("Least stress, with the whole carriageway loaded", float(least), "MPa", where),
    )
    return replace(listed, extremes=(least, greatest), steps=steps)


def _has_a_surface(bound: Bound) -> bool:
    """A probe that the study keeps to some lanes is read in those alone."""
    return isinstance(bound.stresses, Probed) and bool(bound.source.lanes) and bound.source.table.lanes is None


def _pressure_alone(spot: Spot, model: LoadModel, weights: Weights) -> Floats:
    """The global stresses of the worst lane with no tandem in it, which is the model's last vehicle."""
    extremes = extremes_of(_in_any_lane(spot, model, model.vehicles[-1], weights))
    return np.array([extremes[:, _LEAST].min(), extremes[:, _GREATEST].max()])


def _in_any_lane(spot: Spot, model: LoadModel, vehicle: Vehicle, weights: Weights) -> list[Load]:
    """Its global stress alone, on each line of each listed lane."""
    return [
        alone(spot, Passing(model, vehicle, way, *line), (weights[0], 0.0))
        for way in range(len(spot.fleet.lanes))
        for line in spot.lines(model, way)
    ]


def _in_lanes(spot: Spot, model: LoadModel, weights: Weights, spare_lanes: int) -> Load:
    """The lanes are numbered in whatever order is worst, for the least stress and for the greatest.

    A spare lane is one that the study does not list. It has the global stress of the worst one that is listed.
    """
    listed = len(spot.fleet.lanes)
    choices = []
    for rank in range(listed + spare_lanes):
        vehicle = model.vehicles[min(rank, len(model.vehicles) - 1)]
        by_lane = [
            [alone(spot, Passing(model, vehicle, way, *line), weights) for line in spot.lines(model, way)]
            for way in range(listed)
        ]
        choices.append(by_lane + [_in_any_lane(spot, model, vehicle, weights) for _ in range(spare_lanes)])
    extremes, chosen = [], []
    for end, sign in ((_LEAST, -1), (_GREATEST, 1)):
        best = [[max(loads, key=lambda load: sign * load.extremes[end]) for loads in row] for row in choices]
        values = np.array([[load.extremes[end] for load in row] for row in best])
        ranks, ways = linear_sum_assignment(sign * values, maximize=True)
        extremes.append(values[ranks, ways].sum())
        chosen.append(tuple(best[rank][way].passings[0] for rank, way in zip(ranks, ways, strict=True)))
    return Load(chosen[first_largest(np.abs(extremes))], extremes)
