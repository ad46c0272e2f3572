"""The stress range at every spot of a screening on every route, and the worst of them. Stresses are in MPa."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import Bools, Floats, Sparse, first_largest
from ....core.threads import in_threads
from ....geometry.roadway import Roadway
from ....geometry.skeleton import Skeleton
from ....solvers.analyses.stations import Stations
from ...stage.interface import Analysis
from ..passages import Route
from ..records import TrafficPlan
from .convolution import Convolution
from .spots import Spot

# So many of the worst spans or members are listed.
_MOST_RANKED = 10
# A vehicle crosses the first member's median span in so many steps.
_STEPS_PER_SPAN = 240
# To save memory, influence surfaces are solved in blocks of at most so many rows, and of at most so many numbers.
_MOST_ROWS_AT_ONCE = 256
_MOST_NUMBERS_AT_ONCE = 2**25
_ROWS_PER_THREAD = 16
# Ranges are ranked after rounding to so many decimals, so that symmetric spots come in the same order in every run.
_RANKING_DECIMALS = 4


@dataclass(frozen=True, eq=False)
class SpotRange:
    """The stress range at one spot on one route.

    Attributes:
        member: The name of the spot's member.
        point: Where the spot is, in mm, (3,).
        cable_area: In mm². It is None if the member is not a cable.
    """

    spot: Spot
    member: str
    point: Floats
    cable_area: float | None
    route: Route
    stress_range: float


@dataclass(frozen=True, eq=False)
class ScreenedSpots:
    """The spots of one screening, with their ranges.

    Attributes:
        members: The name of each spot's member.
        points: Where each spot is, in mm, (spots, 3).
        cable_areas: For each spot, the area of its cable in mm², or None if it is not on a cable.
        model_names: For each route, the name of its load model.
        ranges: (routes, spots).
    """

    spots: Sequence[Spot]
    members: Sequence[str]
    points: Floats
    cable_areas: Sequence[float | None]
    routes: Sequence[Route]
    model_names: Sequence[str]
    ranges: Floats

    @cached_property
    def ranges_by_model(self) -> dict[str, Floats]:
        """The largest range at each spot (spots,), by the name of each load model."""
        return {name: self.ranges[self._is_route_of(name)].max(axis=0) for name in dict.fromkeys(self.model_names)}

    @cached_property
    def worst_by_model(self) -> dict[str, SpotRange]:
        """The largest range at any spot, by the name of each load model."""
        worst = {}
        for name, largest_ranges in self.ranges_by_model.items():
            spot_index = first_largest(largest_ranges)
            ranges_of_model = np.where(self._is_route_of(name), self.ranges[:, spot_index], 0.0)
            worst[name] = self._spot_range(spot_index, route_index=first_largest(ranges_of_model))
        return worst

    @cached_property
    def ranked(self) -> list[SpotRange]:
        """The worst spot of each of the worst few spans, with the worst first. A member without spans counts as one."""
        largest_ranges = self.ranges.max(axis=0).round(_RANKING_DECIMALS)
        worst_first = np.argsort(-largest_ranges, kind="stable").tolist()
        # The worst spot of each span comes last, and so it replaces the others.
        spot_index_by_span = {}
        for spot_index in reversed(worst_first):
            spot = self.spots[spot_index]
            spot_index_by_span[spot.line, spot.section.span] = spot_index

        ranked = [
            self._spot_range(spot_index, route_index=first_largest(self.ranges[:, spot_index]))
            for spot_index in spot_index_by_span.values()
        ]
        ranked.sort(key=lambda worst: -round(worst.stress_range, _RANKING_DECIMALS))
        return ranked[:_MOST_RANKED]

    def _is_route_of(self, model_name: str) -> Bools:
        return np.array([name == model_name for name in self.model_names])

    def _spot_range(self, spot_index: int, route_index: int) -> SpotRange:
        return SpotRange(
            spot=self.spots[spot_index],
            member=self.members[spot_index],
            # Adding 0.0 turns -0.0 into 0.0.
            point=self.points[spot_index].round(3) + 0.0,
            cable_area=self.cable_areas[spot_index],
            route=self.routes[route_index],
            stress_range=float(self.ranges[route_index, spot_index]),
        )


class Screener:
    """The study's traffic on a solved whole bridge, ready to be driven over any spots."""

    def __init__(self, traffic: TrafficPlan, skeleton: Skeleton, analysis: Analysis) -> None:
        self._skeleton = skeleton
        self._analysis = analysis
        self._roadway = Roadway.of(analysis.mesh, traffic.roadway, skeleton.members)
        self._routes = [route for routes in traffic.routes.values() for route in routes]
        self._model_names = [model.name for model, routes in traffic.routes.items() for _ in routes]
        median_span = float(np.median(np.diff(skeleton.lines[0].borders)))
        self._convolution = Convolution.of(self._roadway, self._routes, longest_step=median_span / _STEPS_PER_SPAN)

    def screen(self, name: str, spots: Sequence[Spot]) -> ScreenedSpots:
        """The ranges at the spots of the screening that has this name."""
        stations = Stations.at(
            self._skeleton,
            lines=np.array([spot.line for spot in spots]),
            stations=np.array([spot.section.station for spot in spots]),
            after=np.array([spot.section.after for spot in spots]),
        )
        fibre_offsets = []
        cable_areas = []
        for spot, profile in zip(spots, stations.profiles, strict=True):
            # A cable's spot has no fibre, and is read at the centroid.
            fibre_offsets.append(profile.fibres.get(spot.fibre, profile.offset))
            cable_areas.append(None if spot.fibre else profile.section.values().area)
        stresses_per_force = stations.stresses(np.arange(len(spots)), fibre_offsets)
        return ScreenedSpots(
            spots=spots,
            members=[self._skeleton.lines[spot.line].name for spot in spots],
            points=stations.points + fibre_offsets,
            cable_areas=cable_areas,
            routes=self._routes,
            model_names=self._model_names,
            ranges=self._ranges(stresses_per_force @ stations.functionals, progress_label=f"Screening {name}"),
        )

    def _ranges(self, functionals: Sparse, progress_label: str) -> Floats:
        """The range (routes, rows) of each of the functionals (rows, 6 * nodes) on each route."""
        row_count, dof_count = functionals.shape
        roadway_dofs, to_upward_movements = self._roadway.movements(axes=(2,))
        rows_at_once = int(np.clip(_MOST_NUMBERS_AT_ONCE // dof_count, 1, _MOST_ROWS_AT_ONCE))
        ranges = []
        for start in range(0, row_count, rows_at_once):
            self._analysis.progress(progress_label, start / row_count)
            block = functionals[start : start + rows_at_once]
            under_unit_loads = self._analysis.influence(block, np.arange(dof_count))[:, roadway_dofs]
            ordinates = -to_upward_movements @ under_unit_loads.T
            first_rows = range(0, block.shape[0], _ROWS_PER_THREAD)
            ordinates_by_thread = [ordinates[:, first : first + _ROWS_PER_THREAD] for first in first_rows]
            ranges += in_threads(self._convolution.ranges, ordinates_by_thread)
        return np.hstack(ranges)
