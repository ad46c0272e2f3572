"""What is reported of the static load cases."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ....core import AnalysisError
from ....core.arrays import spell
from ....solvers import Response, System
from ....solvers.assembly import tension_matrix
from ....solvers.loads.forces import Loading, imbalance, resultant
from ...stage.blocks import Chapter, Grid
from ...stage.fields import FieldStyle
from ...stage.interface import Analysis, Findings
from .summary import summary

# Shares of the load that reactions may leave unbalanced: before a warning, and before the run is refused.
DOUBTFUL, WRONG = 1e-5, 1e-3


def static_findings(
    system: System, loadings: Mapping[str, Loading], response: Response, typed: Collection[str]
) -> Findings:
    """`typed` are the study's own cases. One that a stage has made may well be empty."""
    results, fields, styles, warnings, rows = {}, {}, {}, [], []
    mesh, turning = system.mesh, tension_matrix(system)
    for case, moved, reactions in zip(loadings, response.displacements, response.reactions, strict=True):
        applied = loadings[case].forces.total(len(mesh.nodes))
        error = imbalance(mesh, applied, reactions - (turning @ moved.ravel()).reshape(-1, 6))
        fault = f"in case '{case}' the reactions leave {error:.1e} of the load unbalanced"
        if not error < WRONG:
            raise AnalysisError(f"{fault}; look for very soft springs or extreme plate sizes")
        if error > DOUBTFUL:
            warnings.append(fault)
        if case in typed and not applied.any():
            warnings.append(f"case '{case}' has no load")
        lengths = np.linalg.norm(moved[:, :3], axis=1)
        load, reaction = resultant(mesh, applied), resultant(mesh, reactions)
        results[case] = {"load": load, "reaction": reaction, "imbalance": error, "max_displacement": lengths.max()}
        fields |= {f"displacement.{case}": moved[:, :3], f"rotation.{case}": moved[:, 3:]}
        styles |= {f"displacement.{case}": FieldStyle(unit="mm"), f"rotation.{case}": FieldStyle(in_view=False)}
        where = spell(mesh.nodes[lengths.argmax()].round())
        rows.append((case, spell(load[:3] / 1000), spell(reaction[:3] / 1000), f"{error:.0e}", lengths.max(), where))
    headings = ("Case", "Load, kN", "Reaction, kN", "Imbalance", "Largest displacement, mm", "at")
    chapter = Chapter("Static load cases", (Grid(headings, rows),))
    return Findings(
        {"cases": results}, warnings=tuple(warnings), point_fields=fields, field_styles=styles, chapters=[chapter]
    )


class Cases:
    """The load, the reaction and the displacements of each static case."""

    after = ("sections",)

    def run(self, analysis: Analysis) -> Findings:
        if not analysis.cases:
            return Findings()
        findings = static_findings(analysis.system, analysis.loadings, analysis.response, analysis.study_cases)
        return replace(findings, summaries=[summary(analysis.study_cases)])
