"""What is reported of the static load cases."""

from collections.abc import Sequence

import numpy as np

from ...core import AnalysisError
from ...core._arrays import Floats, spell
from ...geometry import Mesh
from ...solvers import Response
from ...solvers._loads import imbalance, resultant
from .._report.blocks import Grid, Section
from .._stage import Findings

# Shares of the load that reactions may leave unbalanced: before a warning, and before the run is refused.
DOUBTFUL, WRONG = 1e-5, 1e-3


def static_findings(mesh: Mesh, cases: Sequence[str], loads: Floats, response: Response) -> Findings:
    results, fields, warnings, rows = {}, {}, [], []
    for case, applied, moved, reactions in zip(cases, loads, response.displacements, response.reactions, strict=True):
        error = imbalance(mesh, applied, reactions)
        fault = f"in case '{case}' the reactions leave {error:.1e} of the load unbalanced"
        if not error < WRONG:
            raise AnalysisError(f"{fault}; look for very soft springs or extreme plate sizes")
        if error > DOUBTFUL:
            warnings.append(fault)
        if not applied.any():
            warnings.append(f"case '{case}' has no load")
        lengths = np.linalg.norm(moved[:, :3], axis=1)
        load, reaction = resultant(mesh, applied), resultant(mesh, reactions)
        results[case] = {"load": load, "reaction": reaction, "imbalance": error, "max_displacement": lengths.max()}
        fields |= {f"displacement.{case}": moved[:, :3], f"rotation.{case}": moved[:, 3:]}
        where = spell(mesh.nodes[lengths.argmax()].round())
        rows.append((case, spell(load[:3] / 1000), spell(reaction[:3] / 1000), f"{error:.0e}", lengths.max(), where))
    headings = ("Case", "Load, kN", "Reaction, kN", "Imbalance", "Largest displacement, mm", "at")
    section = Section("Static load cases", (Grid(headings, rows),))
    return Findings({"cases": results}, warnings=tuple(warnings), point_fields=fields, _sections=[section])
