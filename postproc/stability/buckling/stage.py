"""`[buckling]`: the lowest buckling factors and modes of the whole model."""

from ....core import Table
from ....core.table import Names
from ....geometry.girders.transverse import is_steel
from ....solvers.analyses.eigen import Buckling, Modes
from ....solvers.elements.beam import Beams
from ...dynamics.modes import ModeCount, mode_findings, too_coarse
from ...stage.blocks import Text
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stress.fields import point_stresses


class BucklingTable(Table):
    cases: Names = ()
    modes: ModeCount = 3


class Bucklings:
    """Linear buckling factors and modes."""

    table = BucklingTable
    after = ("live_load", "envelope")

    def plan(self, table: BucklingTable, setup: Setup) -> Plan:
        setup.refuse_submodel()
        return Plan(table.model_copy(update={"cases": setup.cases_named(table.cases)}))

    def run(self, data: BucklingTable, analysis: Analysis) -> Findings:
        system, found, warnings = analysis.system, {}, []
        for case in data.cases:
            modes = found[case] = buckling_modes(analysis, case, data.modes)
            if len(modes.values) < data.modes:
                warnings.append(f"case '{case}' has {len(modes.values) or 'no'} buckling modes on this mesh")
            warnings += too_coarse(system.mesh, modes, f"case '{case}' buckles")
        text = (
            "The factor on the whole case at which the perfect, elastic model buckles. It is no resistance: "
            "imperfections and yield lower it, and a plate can carry more."
        )
        text += " The case comes on top of the dead-load state, which takes no factor." * bool(analysis.skeleton)
        return mode_findings("buckling", Text(text), found, "Factor", analysis, warnings)


def buckling_modes(analysis: Analysis, case: str, count: int) -> Modes:
    system, moved, loading = analysis.system, analysis.displacements[case], analysis.loadings[case]
    problem = Buckling(
        point_stresses(system.mesh, [moved], [loading.strains]).membrane[0] * is_steel(system.mesh)[:, None, None],
        Beams.of(system.mesh, system.members).section_forces(moved[system.members.nodes], loading.beam_strains)[:, 0],
    )
    return analysis.solver.modes(system, problem, count)
