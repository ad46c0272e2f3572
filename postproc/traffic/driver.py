"""Drives a fleet over the gauges of a solved model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from ...geometry.roadway import Roadway
from ..stage.interface import Analysis
from ..stress.gauge import Gauge, Gauges
from .crossings import Crossings, Influence
from .influence import downward_ordinates
from .plan_grid import PlanGrid
from .records import TrafficPlan
from .vehicles import LoadModel


class DrivesTraffic:
    """The base of a stage that drives the traffic over the model itself, so that `[traffic]` needs no probe."""


@dataclass(frozen=True, eq=False)
class Driver:
    """The traffic on the solved model. It solves each gauge's influence surfaces once, and keeps them."""

    plan: TrafficPlan
    roadway: Roadway
    analysis: Analysis
    _influences: dict[Gauge, Influence] = field(default_factory=dict)
    _crossings: dict[Gauge, dict[LoadModel, Crossings]] = field(default_factory=dict)

    @cached_property
    def grid(self) -> PlanGrid:
        """The roadway in small rectangles, for placing a static load. On a long bridge it is finest at the probes."""
        gauges: Sequence[Gauge] = self.analysis.find(Gauges) or ()
        probe_xs = [gauge.readings[0].point[0] for gauge in gauges]
        return PlanGrid.of(self.roadway, foci=probe_xs)

    def solve(self, gauges: Sequence[Gauge]) -> None:
        """Solve the influence surfaces of several gauges together, which is faster than one by one."""
        functionals = sparse.vstack([gauge.functionals for gauge in gauges], format="csr")
        all_ordinates = downward_ordinates(self.analysis, self.roadway, functionals)
        row_ends = np.cumsum([gauge.functionals.shape[0] for gauge in gauges])
        for gauge, ordinates in zip(gauges, np.split(all_ordinates, row_ends[:-1]), strict=True):
            self._influences[gauge] = Influence.of(gauge, self.roadway, ordinates, self.plan.step)

    def influence(self, gauge: Gauge) -> Influence:
        """The influence surfaces of a gauge."""
        if gauge not in self._influences:
            self.solve([gauge])
        return self._influences[gauge]

    def crossings_over(self, gauge: Gauge) -> Mapping[LoadModel, Crossings]:
        """The passages over a gauge along all the plan's routes, by load model."""
        if gauge not in self._crossings:
            influence = self.influence(gauge)
            self._crossings[gauge] = {model: influence.crossings(routes) for model, routes in self.plan.routes.items()}
        return self._crossings[gauge]
