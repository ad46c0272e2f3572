"""What is reported of the static load cases."""

from typing import Any

from ...stage.fields import FieldStyle
from ...stage.interface import Analysis, Findings
from ...stage.long_tables import csv_if_long
from .balance import CaseTotals, balance_warnings, case_totals
from .chapter import case_grid, chapter
from .summary import summary


class Cases:
    """The load, the reaction and the displacements of each static case."""

    after = ("sections",)

    def run(self, analysis: Analysis) -> Findings:
        """The displacements and the rotations of every case become fields."""
        if not analysis.cases:
            return Findings()
        all_totals = list(case_totals(analysis))
        fields = {}
        styles = {}
        for case, displacements in analysis.displacements.items():
            fields[f"displacement.{case}"] = displacements[:, :3]
            fields[f"rotation.{case}"] = displacements[:, 3:]
            styles[f"displacement.{case}"] = FieldStyle(
                unit="mm", case=case, gives_way=case not in analysis.shown_cases
            )
            styles[f"rotation.{case}"] = FieldStyle(in_view=False)
        return Findings(
            results={"cases": {totals.case: _entry(totals) for totals in all_totals}},
            warnings=tuple(balance_warnings(all_totals, analysis.study_cases)),
            tables=csv_if_long("load-cases", case_grid(all_totals)),
            point_fields=fields,
            field_styles=styles,
            chapters=[chapter(all_totals, analysis.study_cases)],
            summaries=[summary(analysis.study_cases)],
        )


def _entry(totals: CaseTotals) -> dict[str, Any]:
    return {
        "load": totals.load,
        "reaction": totals.reaction,
        "imbalance": totals.imbalance,
        "max_displacement": totals.largest_displacement,
    }
