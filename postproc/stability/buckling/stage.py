"""`[buckling]`: the lowest buckling factors and modes of the whole model."""

from dataclasses import replace

from ...dynamics.modes import mode_findings, too_coarse
from ...stage.blocks import Text
from ...stage.interface import Analysis, Findings, Plan, Setup
from .modes import buckling_modes
from .records import BucklingFactors
from .summary import SUMMARY
from .tables import BucklingTable


class Bucklings:
    """Finds the linear buckling factors and their modes."""

    table = BucklingTable
    after = ("live_load", "envelope")

    def plan(self, table: BucklingTable, setup: Setup) -> Plan:
        """The plan is the table, with every one of its cases named."""
        setup.refuse_submodel()
        cases = setup.cases_named(table.cases)
        return Plan(table.model_copy(update={"cases": cases}))

    def run(self, data: BucklingTable, analysis: Analysis) -> Findings:
        """Find the modes of each case."""
        modes_by_case = {}
        warnings = []
        for case in data.cases:
            modes = buckling_modes(analysis, case, data.modes)
            modes_by_case[case] = modes
            if len(modes.values) < data.modes:
                warnings.append(f"case '{case}' has {len(modes.values) or 'no'} buckling modes on this mesh")
            warnings += too_coarse(analysis.system.mesh, modes, f"case '{case}' buckles")

        findings = mode_findings(
            key="buckling",
            text=_introduction(analysis),
            modes_by_case=modes_by_case,
            heading="Factor",
            analysis=analysis,
            warnings=warnings,
        )
        factors = BucklingFactors({case: modes.values for case, modes in modes_by_case.items()})
        return replace(findings, data=factors, summaries=[SUMMARY])


def _introduction(analysis: Analysis) -> Text:
    text = (
        "The factor on the whole case at which the perfect, elastic model buckles. It is not a resistance: "
        "imperfections and yield lower the resistance, and a plate can carry more load after it buckles."
    )
    if analysis.skeleton:
        text += " The case is added to the dead-load state, which is not multiplied by the factor."
    return Text(text)
