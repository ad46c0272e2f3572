"""`[[live_load]]`: a static traffic load, placed for the largest and the least of each effect."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, Any

import numpy as np
import shapely
from scipy import sparse

from ....core import InputError
from ....core.arrays import Floats, first_largest
from ....core.errors import within
from ....core.table import NamedOnce
from ....geometry.deck_edges import leaving_sideways
from ....geometry.roadway import Roadway, plan_of, roadway_plates
from ....solvers.loads.forces import Loading, on_roadway, superposed
from ...stage.blocks import Block, Chapter, Grid, Picture, Text
from ...stage.interface import AddedCases, Analysis, Findings, Plan, Setup
from ..placement import HORIZONTAL, VERTICAL, GridSurface, Placement
from ..plan_grid import PlanGrid
from .effects import effect_names, effects_in
from .pictures import Drawn, draw_placements
from .records import SENSES, PlacedLiveLoads, PlacedTraffic, PlannedLiveLoad, PlannedLiveLoads, case_name
from .summary import worst_cases
from .tables import LiveLoad, LiveLoadTable

PLACEMENTS_A_PICTURE, MOST_PICTURES = 6, 4


class LiveLoads:
    """LM1, LM2, LM71, SW/0 and SW/2 where they are worst, as load cases."""

    table = Annotated[tuple[LiveLoadTable, ...], NamedOnce]
    after = ("probe", "cut")
    advice_on_combinations = "a live load is combined in an [[envelope]]"

    def plan(self, table: tuple[LiveLoad, ...], setup: Setup) -> Plan:
        planned = {}
        for load in table:
            with within(load.name):
                planned[load.name] = _plan(load, setup)
        cases = {name: load.cases for name, load in planned.items()}
        return Plan(
            PlannedLiveLoads(planned),
            warnings=tuple(
                f"live load '{name}': {load.off_the_deck}" for name, load in planned.items() if load.off_the_deck
            ),
            cases=cases,
            traffic_alone=tuple(case for group in cases.values() for case in group),
        )

    def add_cases(self, data: Mapping[str, PlannedLiveLoad], analysis: Analysis) -> AddedCases:
        placed = {name: dict(zip(own.cases, _place(own, analysis), strict=True)) for name, own in data.items()}
        loadings = {
            case: superposed([loading for part, loading in own.parts.items() if part in VERTICAL])
            for cases in placed.values()
            for case, own in cases.items()
        }
        return AddedCases(loadings, PlacedLiveLoads(placed))

    def run(self, data: Mapping[str, Mapping[str, PlacedTraffic]], analysis: Analysis) -> Findings:
        results: dict[str, Any] = {}
        chapters = []
        for name, cases in data.items():
            rows, placed = [], list(cases.values())
            for case, own in cases.items():
                parts = {part: own.value([part]) for part in own.parts}
                result = {"case": case, "value": own.value(VERTICAL), "unit": own.effect.own_unit}
                result |= {"parts": parts, "positions": own.drawn.ways}
                results.setdefault(name, {}).setdefault(own.effect.name, {})[own.sense] = result
                values = [own.value(VERTICAL), *(own.value([part]) for part in HORIZONTAL)]
                rows.append((case, own.effect.unit, *np.round(np.divide(values, own.effect.scale), 6), own.drawn.words))
            text = (
                "Each case has the vertical load at its characteristic value, with any α and dynamic factor. Braking "
                "and nosing go with it only in an envelope."
            )
            blocks: list[Block] = [
                Text(f"{placed[0].words} {text}"),
                Grid(("Case", "In", "Vertical", "Braking", "Nosing", "Where"), rows),
            ]
            shown = [own.drawn for own in placed if own.value(VERTICAL)][: PLACEMENTS_A_PICTURE * MOST_PICTURES]
            caption = (
                "Influence surfaces, red where load is adverse. The distributed load is hatched; wheels are black."
            )
            blocks += [
                Picture(caption, partial(draw_placements, placements=shown[start : start + PLACEMENTS_A_PICTURE]))
                for start in range(0, len(shown), PLACEMENTS_A_PICTURE)
            ]
            chapters.append(Chapter(f"Live load: {name}", blocks))
        left_out = (item for cases in data.values() for placed in cases.values() for item in placed.not_checked)
        return Findings(
            {"live_loads": results},
            data=data,
            summaries=[worst_cases("live_loads")],
            not_checked=tuple(dict.fromkeys(left_out)),
            chapters=chapters,
        )


def _plan(load: LiveLoad, setup: Setup) -> PlannedLiveLoad:
    roadway = roadway_plates(setup.structure, load.plates)
    plan = plan_of(setup.structure, roadway)
    low, high = np.reshape(plan.bounds, (2, 2)).round(1)
    model = load.load_model(low, high, setup.structure.surfacing)
    for key, strips in load.strips(model).items():
        for start, end in strips:
            covered = plan.intersection(shapely.box(low[0], start, high[0], end))
            # Where the outline is skew, each y must still be on it somewhere.
            widths = shapely.union_all(
                [shapely.box(0, own.bounds[1], 1, own.bounds[3]) for own in shapely.get_parts(covered) if own.area]
            )
            if widths.area < end - start - 1:
                raise InputError(
                    f"y = {start:g} to {end:g} mm is not all on the level plates, which lie between {low[1]:g} and "
                    f"{high[1]:g} mm",
                    key,
                )
    off_the_deck = leaving_sideways(setup.structure, roadway, load.wheel_lines(model))
    return PlannedLiveLoad(load, model, roadway, effect_names(load.effects, setup), off_the_deck)


def _place(planned: PlannedLiveLoad, analysis: Analysis) -> Iterator[PlacedTraffic]:
    effects = effects_in(analysis, planned.effects)
    roadway = Roadway.of(analysis.mesh, planned.roadway, analysis.system.members)
    cuts = [effect.cut[0] for effect in effects if effect.cut]
    grid = PlanGrid.of(roadway, [cut.position for cut in cuts if cut.axis == 0], [effect.x for effect in effects])
    functionals = sparse.vstack([effect.functionals for effect in effects], format="csr")
    solved = roadway.ordinates(analysis.influence, functionals, range(3))
    ends = np.cumsum([effect.functionals.shape[0] for effect in effects])[:-1]
    surfaces = {
        effect.name: effect.on_roadway(roadway, own)
        for effect, own in zip(effects, np.split(solved, ends), strict=True)
    }
    for effect in effects:
        for sense, sign in SENSES.items():
            tried: list[Placement] = [
                planned.model.place(GridSurface(grid, sign * own)) for own in surfaces[effect.name]
            ]
            found = tried[row := first_largest(np.array([own.value() for own in tried]))]
            parts = {part: own for part, own in found.parts.items() if planned.table.horizontal or part in VERTICAL}
            values = {
                part: {name: np.tensordot(ordinates, forces, 3) for name, ordinates in surfaces.items()}
                for part, forces in parts.items()
            }
            title = f"{case_name(planned.table.name, sense, effect.name)}: {sign * found.value() / effect.scale:.5g}"
            loadings = {part: _loading(roadway, forces) for part, forces in parts.items()}
            yield PlacedTraffic(
                effect,
                sense,
                loadings,
                values,
                row,
                Drawn.of(f"{title} {effect.unit}", roadway, found),
                planned.model.words,
                planned.not_checked,
            )


def _loading(roadway: Roadway, forces: Floats) -> Loading:
    element, corner = np.nonzero(forces.any(axis=2))
    return on_roadway(roadway, element, roadway.corners[element, corner], forces[element, corner])
