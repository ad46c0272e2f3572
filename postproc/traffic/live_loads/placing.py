"""Places a live load on the solved model, for the largest and the least value of each of its effects."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from ....core.arrays import Floats, first_largest
from ....geometry.roadway import Roadway
from ....solvers.loads.from_above import on_roadway
from ....solvers.loads.loading import Loading
from ...stage.interface import Analysis
from ..influence import meshed_roadway
from ..placement import VERTICAL, GridSurface
from ..plan_grid import PlanGrid
from .effects import DesignEffect, effects_in
from .pictures import PlacementSketch
from .records import SENSES, PlacedTraffic, PlannedLiveLoad, case_name


def place_live_load(planned: PlannedLiveLoad, analysis: Analysis) -> dict[str, PlacedTraffic]:
    """The worst placement for each effect and sense, by the name of the load case that it becomes."""
    effects = effects_in(analysis, planned.effects)
    roadway = meshed_roadway(analysis, planned.roadway)
    placer = _Placer(planned, roadway, _grid_for(effects, roadway), _surfaces_of(effects, roadway, analysis))
    placed_by_case = {}
    for effect in effects:
        for sense in SENSES:
            placed_by_case[case_name(planned.table.name, sense, effect.name)] = placer.worst(effect, sense)
    return placed_by_case


def _grid_for(effects: Sequence[DesignEffect], roadway: Roadway) -> PlanGrid:
    """The influence surface of a section force may jump at its cut. So a cut at right angles to x gets a border."""
    cuts = [effect.cut_sum.cut for effect in effects if effect.cut_sum]
    cut_xs = [cut.position for cut in cuts if cut.axis == 0]
    return PlanGrid.of(roadway, jumps=cut_xs, foci=[effect.x for effect in effects])


def _surfaces_of(effects: Sequence[DesignEffect], roadway: Roadway, analysis: Analysis) -> dict[str, Floats]:
    """The ordinates (rows, elements, corners, 3) under 1 N along x, y and z, by the name of each effect."""
    functionals = sparse.vstack([effect.functionals for effect in effects], format="csr")
    all_ordinates = roadway.ordinates(analysis.influence, functionals, axes=range(3))
    row_ends = np.cumsum([effect.functionals.shape[0] for effect in effects])
    surfaces = {}
    for effect, ordinates in zip(effects, np.split(all_ordinates, row_ends[:-1]), strict=True):
        surfaces[effect.name] = effect.on_roadway(roadway, ordinates)
    return surfaces


class _Placer:
    """One live load, with the influence surfaces of all its effects."""

    def __init__(
        self, planned: PlannedLiveLoad, roadway: Roadway, grid: PlanGrid, surfaces: Mapping[str, Floats]
    ) -> None:
        self._planned = planned
        self._roadway = roadway
        self._grid = grid
        self._surfaces = surfaces

    def worst(self, effect: DesignEffect, sense: str) -> PlacedTraffic:
        """The load is placed for each row of the effect. The row that gets most from the vertical load governs."""
        planned = self._planned
        sign = SENSES[sense]
        placements = [
            planned.model.place(GridSurface(self._grid, sign * ordinates)) for ordinates in self._surfaces[effect.name]
        ]
        row = first_largest(np.array([placement.value() for placement in placements]))
        placement = placements[row]

        forces_by_part = placement.parts
        if not planned.table.horizontal:
            forces_by_part = {part: forces for part, forces in forces_by_part.items() if part in VERTICAL}
        shown_value = sign * placement.value() / effect.scale
        title = f"{case_name(planned.table.name, sense, effect.name)}: {shown_value:.5g} {effect.unit}"
        return PlacedTraffic(
            effect=effect,
            sense=sense,
            parts={part: self._loading(forces) for part, forces in forces_by_part.items()},
            values={part: self._values_of_all_effects(forces) for part, forces in forces_by_part.items()},
            row=row,
            ways=placement.ways,
            sketch=PlacementSketch.of(title, self._roadway, placement),
            model_description=planned.model.description,
            not_checked=planned.not_checked,
        )

    def _values_of_all_effects(self, forces: Floats) -> dict[str, Floats]:
        """Each effect's value (rows,) under forces (elements, corners, 3)."""
        return {name: np.tensordot(ordinates, forces, 3) for name, ordinates in self._surfaces.items()}

    def _loading(self, forces: Floats) -> Loading:
        """The loads on the mesh, from forces (elements, corners, 3) on the roadway."""
        elements, corners = np.nonzero(forces.any(axis=2))
        points = self._roadway.corners[elements, corners]
        return on_roadway(self._roadway, elements, points, forces[elements, corners])
