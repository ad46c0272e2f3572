"""The influence surfaces of a run's probes. Each is solved when it is first needed, with or without `[traffic]`."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ...core import BoxgirderError, InputError
from ...core.arrays import Floats, Ints, Sparse
from ...geometry.roadway import STEEPEST_ROADWAY, Roadway, roadway_plates
from ..stage.interface import Analysis
from ..stress.gauge import Gauge, Gauges
from .crossings import Influence
from .driver import Driver
from .influence import downward_ordinates, meshed_roadway
from .library import built_in
from .named_vehicles import NamedVehicles
from .probe_influence import ProbeInfluence
from .routes import step_of
from .stored_surfaces import PackedSurfaces, packed
from .tables import TrafficTable

# A free edge takes one solution for each of its points. Its surfaces are stored unasked only if the number of those
# solutions, times the model's degrees of freedom, is at most this.
_MOST_UNASKED_WORK = 1e7
_TOO_COSTLY = (
    "it reads so many points along a free edge that the run did not solve them all; give the study a [traffic] table, "
    "or read `result.influence` of this probe before `result.write`"
)
# A solver plug-in that was written only for static cases may raise the second of these.
_FAILURES = (BoxgirderError, NotImplementedError)


class ProbeSurfaces:
    """The influence surfaces of all probes of one run.

    Args:
        analysis: The solved model, with the findings of every stage. Its `influence` must still work after the run.

    Attributes:
        gauges: Each probe's gauge, by its name.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._driver = analysis.find(Driver)
        all_gauges: Sequence[Gauge] = analysis.find(Gauges) or ()
        self.gauges = {gauge.name: gauge for gauge in all_gauges}
        self._solved: dict[str, Influence] = {}
        if self._driver:
            self._solved = {name: self._driver.influence(gauge) for name, gauge in self.gauges.items()}

    def of_probe(self, name: str) -> ProbeInfluence:
        """The surface of one probe. Raises a BoxgirderError if the model has no roadway, or cannot be solved."""
        if name not in self._solved:
            # Factorising takes most of the time, so the probes that cost little are solved too.
            self._solve([name, *self._cheap_names()], self._analysis)
        return ProbeInfluence(self._solved[name], self._vehicles, self._analysis.structure.surfacing)

    def solve_ahead(self, influence: Callable[[Sparse, Ints], Floats]) -> None:
        """Solve the surfaces that will be stored, with the solver of the run while that is still factorised."""
        # A failure must not stop the run. `to_store` meets it again, and keeps its reason.
        with suppress(*_FAILURES):
            self._solve(self._cheap_names(), replace(self._analysis, influence=influence))

    def to_store(self) -> PackedSurfaces:
        """The surfaces as arrays for a folder of results, with the reason for each surface that is left out."""
        cheap_names = self._cheap_names()
        failure = ""
        try:
            self._solve(cheap_names, self._analysis)
        except _FAILURES as error:
            failure = str(error) or "the study's solver gives no influence surfaces"
        reasons = {name: failure or _TOO_COSTLY for name in self.gauges if name not in self._solved}
        return packed(self._solved, reasons, self._vehicles, self._analysis.structure.surfacing)

    def _cheap_names(self) -> list[str]:
        return [name for name, gauge in self.gauges.items() if _is_cheap(gauge)]

    def _solve(self, names: Sequence[str], analysis: Analysis) -> None:
        gauges = [self.gauges[name] for name in dict.fromkeys(names) if name not in self._solved]
        if not gauges:
            return
        functionals = sparse.vstack([gauge.functionals for gauge in gauges], format="csr")
        all_ordinates = downward_ordinates(analysis, self._roadway, functionals)
        row_ends = np.cumsum([gauge.functionals.shape[0] for gauge in gauges])
        step = step_of(TrafficTable.model_construct(), analysis.structure)
        for gauge, ordinates in zip(gauges, np.split(all_ordinates, row_ends[:-1]), strict=True):
            self._solved[gauge.name] = Influence.of(gauge, self._roadway, ordinates, step)

    @cached_property
    def _roadway(self) -> Roadway:
        structure = self._analysis.structure
        try:
            plates = roadway_plates(structure, names=None)
        except InputError as error:
            if structure.skeleton or any(plate.tilt <= STEEPEST_ROADWAY for plate in structure.surfaces):
                raise InputError(f"the model has no clear roadway: {error.message}") from None
            raise InputError(
                f"the model has no roadway, because every plate slopes by more than {STEEPEST_ROADWAY:g} degrees"
            ) from None
        return meshed_roadway(self._analysis, plates)

    @cached_property
    def _vehicles(self) -> NamedVehicles:
        if self._driver:
            fleet = self._driver.plan.fleet
            return NamedVehicles.of(fleet.loads, fleet.table)
        return NamedVehicles.of(built_in(), TrafficTable.model_construct())


def _is_cheap(gauge: Gauge) -> bool:
    row_count, dof_count = gauge.functionals.shape
    return gauge.stations is None or row_count * dof_count <= _MOST_UNASKED_WORK
