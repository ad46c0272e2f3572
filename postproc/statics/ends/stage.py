"""What is reported of girder ends: each held one's reaction beside the value that the user expects."""

from typing import Any

from ....geometry.structure import COMPONENTS
from ...stage.interface import Analysis, Findings
from .chapter import chapter
from .forces import EndForces, end_forces, mismatch_warnings
from .summary import summary


class Ends:
    """The forces and the displacements of each girder end."""

    after = ("pins",)

    def run(self, analysis: Analysis) -> Findings:
        """There is nothing to report without an `[[end]]` and a load case."""
        tables = analysis.model.placed.conditions.ends
        if not (analysis.cases and tables):
            return Findings()
        ends = [end_forces(table, analysis) for table in tables]
        return Findings(
            results={"ends": {end.table.name: _entry(end) for end in ends}},
            warnings=tuple(warning for end in ends for warning in mismatch_warnings(end)),
            chapters=[chapter(ends)],
            summaries=[summary(analysis.study_cases)],
        )


def _entry(end: EndForces) -> dict[str, Any]:
    return {
        "centroid": end.centroid,
        "displacement": end.displacements,
        "reaction": {case: dict(zip(COMPONENTS, forces, strict=True)) for case, forces in end.reactions.items()},
        "expected": {case: end.expected(case) for case in end.reactions if case in end.table.expected},
    }
