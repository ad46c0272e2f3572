"""`[[cut]]`: the six section forces across a plane, for the static cases and as influence lines."""

from typing import Annotated

from ....core.errors import within
from ....core.table import NamedOnce
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stage.long_tables import csv_if_long
from .chapter import chapter, force_grid
from .forces import forces_in_members, forces_through_shells, influence_lines
from .planning import input_warnings, plan_cuts
from .records import PlannedCuts, SolvedCuts
from .results import cut_entry, line_columns
from .summary import summaries
from .tables import CutTable


class Cuts:
    """Finds the section forces at a plane, and their influence lines."""

    table = Annotated[tuple[CutTable, ...], NamedOnce]
    after = ()

    def plan(self, table: tuple[CutTable, ...], setup: Setup) -> Plan:
        """The mesh must have edges in each cut's plane, and a member must have a node at each cut's station."""
        cuts = plan_cuts(table, setup)
        return Plan(
            cuts,
            warnings=tuple(input_warnings(table, setup)),
            regions=tuple(cut.region for cut in cuts if cut.region),
            marks=tuple(cut.mark for cut in cuts if cut.mark),
        )

    def run(self, data: PlannedCuts, analysis: Analysis) -> Findings:
        """Later stages find the forces as `SolvedCuts`."""
        in_members = forces_in_members(data, analysis)
        cuts = SolvedCuts()
        lines_by_cut = {}
        for planned in data:
            name = planned.table.name
            with within(name):
                cuts[name] = next(in_members) if planned.mark else forces_through_shells(planned, analysis)
            lines_by_cut[name] = influence_lines(planned, cuts[name], analysis)
        tables = {f"influence-line-{name}": line_columns(lines) for name, lines in lines_by_cut.items() if lines}
        return Findings(
            results={"cuts": {name: cut_entry(cut, lines_by_cut[name]) for name, cut in cuts.items()}},
            warnings=tuple(warning for cut in cuts.values() for warning in cut.warnings),
            tables=tables | csv_if_long("section-forces", force_grid(cuts, analysis.cases)),
            data=cuts,
            chapters=[chapter(cuts, lines_by_cut, analysis.cases)] if cuts else [],
            summaries=summaries(analysis.study_cases),
        )
