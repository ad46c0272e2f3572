"""`[[live_load]]`: a static traffic load, placed for the largest and the least of each effect."""

from typing import Annotated

from ....core.errors import within
from ....core.table import NamedOnce
from ....solvers.loads.loading import superposed
from ...stage.interface import AddedCases, Analysis, Findings, Plan, Setup
from ..placement import VERTICAL
from .chapter import live_load_chapter
from .placing import place_live_load
from .planning import plan_live_load
from .records import PlacedLiveLoads, PlannedLiveLoads
from .results import live_load_entry
from .summary import worst_cases
from .tables import LiveLoad, LiveLoadTable


class LiveLoads:
    """Places LM1, LM2, LM71, SW/0 or SW/2 where it is worst, and makes a load case of each position."""

    table = Annotated[tuple[LiveLoadTable, ...], NamedOnce]
    after = ("probe", "cut")
    advice_on_combinations = "a live load is combined in an [[envelope]]"

    def plan(self, table: tuple[LiveLoad, ...], setup: Setup) -> Plan:
        """Check each live load, and name the load cases that it will become."""
        planned_loads = PlannedLiveLoads()
        warnings = []
        for load in table:
            with within(load.name):
                planned = plan_live_load(load, setup)
            planned_loads[load.name] = planned
            if planned.off_the_deck:
                warnings.append(f"live load '{load.name}': {planned.off_the_deck}")
        cases_by_load = {name: planned.cases for name, planned in planned_loads.items()}
        all_cases = tuple(case for cases in cases_by_load.values() for case in cases)
        return Plan(planned_loads, warnings=tuple(warnings), cases=cases_by_load, traffic_alone=all_cases)

    def add_cases(self, data: PlannedLiveLoads, analysis: Analysis) -> AddedCases:
        """Place each live load. A load case has only the vertical parts of its placement."""
        placed_loads = PlacedLiveLoads()
        loadings = {}
        for name, planned in data.items():
            placed_loads[name] = place_live_load(planned, analysis)
            for case, placed in placed_loads[name].items():
                loadings[case] = superposed([loading for part, loading in placed.parts.items() if part in VERTICAL])
        return AddedCases(loadings, placed_loads)

    def run(self, data: PlacedLiveLoads, analysis: Analysis) -> Findings:
        """Report where each live load was placed, and what it gives there."""
        not_checked = []
        for placed_by_case in data.values():
            for placed in placed_by_case.values():
                not_checked += placed.not_checked
        return Findings(
            results={"live_loads": {name: live_load_entry(placed_by_case) for name, placed_by_case in data.items()}},
            data=data,
            summaries=[worst_cases("live_loads")],
            not_checked=tuple(dict.fromkeys(not_checked)),
            chapters=[live_load_chapter(name, placed_by_case) for name, placed_by_case in data.items()],
        )
