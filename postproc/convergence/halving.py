"""The choice of meshes: halve the elements, near the probes or everywhere, until every stress has settled."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from ...core import InputError
from .readout import Quantity, Readout, read_out
from .records import STUDY_MESH, Convergence, Level
from .trends import Trend, trends_of

# A mesh of up to so many elements is halved everywhere. That is quicker than finding out where halving matters.
CHEAP_ELEMENT_COUNT = 30_000
# The share of the tolerance that may be left to the elements which are not halved.
FAR_SHARE = 1 / 3
# The smallest reach that is tried, in general element sizes, and the ratio from each reach to the next.
FIRST_REACH = 3.0
REACH_RATIO = 2.0
# A reach is not tried if it gives at least this share of the elements that halving everywhere gives.
WORTHWHILE_SHARE = 0.7
# Two halvings give three meshes, which are the fewest that show an order of convergence.
FEWEST_HALVINGS = 2


class MeshSeries(Protocol):
    """One study, which can be solved on its own mesh and on halvings of that mesh."""

    @property
    def element_size(self) -> float:
        """The general element size of the study's mesh, in mm."""
        ...

    def element_count(self, level: Level) -> int:
        """About how many elements a mesh has. Nothing is solved."""
        ...

    def solve(self, level: Level) -> Mapping[str, Any]:
        """Solve the study on a mesh, and return what results.json would hold."""
        ...


@dataclass(frozen=True)
class _NearField:
    """The part of the mesh that is halved, and what is known of the rest.

    Attributes:
        reach: Its extent from the probes, in mm. None means the whole mesh.
        far_changes: What one halving of the rest adds to each quantity.
        unmeasured_beyond: The distance in mm beyond which `far_changes` could not be measured, if there is one.
    """

    reach: float | None = None
    far_changes: Mapping[Quantity, float] = field(default_factory=dict)
    unmeasured_beyond: float | None = None


def refuse_nothing_to_converge(stage_keys: Collection[str], *, has_refinements: bool, has_cases: bool) -> None:
    """Refuse a study that has no probe, or no load that stresses one.

    Args:
        stage_keys: The top-level keys of the study's stages.
        has_refinements: The study has points around which the mesh is finer.
        has_cases: The study has static load cases.
    """
    if "probe" not in stage_keys or not has_refinements:
        raise InputError(
            "is required, because a convergence run refines the mesh for the probes. Add a [[probe]]", "probe"
        )
    if not has_cases and "traffic" not in stage_keys:
        raise InputError(
            "is required, because there is no stress to converge. Add a [[load]] or a [traffic] table", "load"
        )


def halve_until_settled(meshes: MeshSeries, *, tolerance: float, budget: int, max_halvings: int) -> Convergence:
    """Solve finer and finer meshes, until each probe and SCF is within the tolerance or no finer mesh is allowed.

    Args:
        meshes: The study to solve.
        tolerance: The error that is allowed, as a share of each value.
        budget: The largest number of elements that a mesh may have.
        max_halvings: How often the elements may be halved.
    """
    return _Search(meshes, tolerance, budget).run(max_halvings)


class _Search:
    """It keeps the readout of each mesh, so that none is solved twice."""

    def __init__(self, meshes: MeshSeries, tolerance: float, budget: int) -> None:
        self._meshes = meshes
        self._tolerance = tolerance
        self._budget = budget
        self._readouts: dict[Level, Readout] = {}

    def run(self, max_halvings: int) -> Convergence:
        self._read(STUDY_MESH)
        near_field = _NearField()
        is_reach_chosen = False
        trends: dict[Quantity, Trend] = {}
        halvings_done = 0
        for halvings in range(1, max_halvings + 1):
            if not is_reach_chosen and not self._is_cheap_everywhere(halvings):
                near_field = self._choose_near_field(max(halvings, FEWEST_HALVINGS))
                is_reach_chosen = True
            if not self._is_affordable(Level(halvings, near_field.reach)):
                break
            trends = self._trends(halvings, near_field)
            halvings_done = halvings
            if halvings >= FEWEST_HALVINGS and not any(self._needs_finer_mesh(trend) for trend in trends.values()):
                break
        if not trends:
            raise InputError(
                f"the mesh already has {self._meshes.element_count(STUDY_MESH):,} elements, so the budget of "
                f"{self._budget:,} leaves no room to refine it at the probes. Raise the budget, or start from a "
                "coarser mesh",
                "max_elements",
            )
        return Convergence(
            tolerance=self._tolerance,
            budget=self._budget,
            readouts=self._readouts,
            finest=Level(halvings_done, near_field.reach),
            trends=trends,
            unmeasured_beyond=near_field.unmeasured_beyond,
        )

    def _trends(self, halvings: int, near_field: _NearField) -> dict[Quantity, Trend]:
        halved_levels = [Level(count, near_field.reach) for count in range(1, halvings + 1)]
        readouts = [self._read(level) for level in (STUDY_MESH, *halved_levels)]
        is_far_measured = near_field.unmeasured_beyond is None
        return trends_of(readouts, near_field.far_changes, self._tolerance, is_far_measured)

    def _needs_finer_mesh(self, trend: Trend) -> bool:
        is_within_tolerance = trend.error <= self._tolerance
        return trend.status == "unconverged" and not is_within_tolerance

    def _choose_near_field(self, halvings: int) -> _NearField:
        """Find the least reach at which one halving has nearly all the effect of one halving everywhere.

        Reaches at which the budget allows so many `halvings` are preferred.
        """
        reaches = self._reaches_to_try()
        coarsest = self._read(STUDY_MESH)
        quantities = [quantity for quantity in coarsest.values if quantity not in coarsest.singular]
        affordable_once = [reach for reach in (*reaches, None) if self._is_affordable(Level(1, reach))]
        if not quantities or not affordable_once:
            return _NearField(reaches[0])

        widest_reach = affordable_once[-1]
        widest = self._read(Level(1, widest_reach))
        allowed_share = FAR_SHARE * self._tolerance
        affordable_in_full = [reach for reach in affordable_once if self._is_affordable(Level(halvings, reach))]
        candidates = affordable_in_full or [widest_reach]
        near_field = _NearField()
        for reach in candidates:
            narrower = self._read(Level(1, reach))
            far_changes = {quantity: widest.change_from(narrower, quantity) for quantity in quantities}
            near_field = _NearField(reach, far_changes, unmeasured_beyond=widest_reach)
            if all(abs(change) <= allowed_share * widest.scale(quantity) for quantity, change in far_changes.items()):
                break
        return near_field

    def _reaches_to_try(self) -> list[float]:
        """In mm, the smallest first."""
        worthwhile_count = WORTHWHILE_SHARE * self._meshes.element_count(Level(1, reach=None))
        reaches = [FIRST_REACH * self._meshes.element_size]
        while True:
            next_reach = REACH_RATIO * reaches[-1]
            if self._meshes.element_count(Level(1, next_reach)) >= worthwhile_count:
                return reaches
            reaches.append(next_reach)

    def _is_cheap_everywhere(self, halvings: int) -> bool:
        element_count = self._meshes.element_count(Level(halvings, reach=None))
        return element_count <= min(CHEAP_ELEMENT_COUNT, self._budget)

    def _is_affordable(self, level: Level) -> bool:
        return self._meshes.element_count(level) <= self._budget

    def _read(self, level: Level) -> Readout:
        if level not in self._readouts:
            self._readouts[level] = read_out(self._meshes.solve(level))
        return self._readouts[level]
