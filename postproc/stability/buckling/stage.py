"""`[buckling]`: the lowest buckling factors and modes of the whole model."""

from dataclasses import replace

from ...dynamics.modes import mode_findings, too_coarse
from ...stage.blocks import Text
from ...stage.interface import Analysis, Findings, Plan, Setup
from .modes import BucklingFactors, buckling_modes
from .summary import SUMMARY
from .tables import BucklingTable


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
        findings = mode_findings("buckling", Text(text), found, "Factor", analysis, warnings)
        factors = BucklingFactors({case: modes.values for case, modes in found.items()})
        return replace(findings, data=factors, summaries=[SUMMARY])
