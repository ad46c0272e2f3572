"""`[design]`: the partial factors and yield strengths of the ultimate-limit-state checks."""

from dataclasses import replace

from ...codes.eurocode.strengths import PRESETS, Basis
from ...stage.interface import Analysis, Findings, Plan, Setup
from .tables import Design


class Designs:
    """Sets the partial factors and yield strengths for the ultimate limit state."""

    table = Design
    after = ()
    needs_model = False

    def plan(self, table: Design, setup: Setup) -> Plan:
        """The preset's basis, with each value that the table gives in place of the preset's."""
        given = table.model_dump(exclude={"preset"}, exclude_none=True)
        return Plan(replace(PRESETS[table.preset], **given))

    def run(self, data: Basis, analysis: Analysis) -> Findings:
        """Record the two main partial factors in the results."""
        return Findings({"design": {"gamma_m0": data.gamma_m0, "gamma_m1": data.gamma_m1}})
