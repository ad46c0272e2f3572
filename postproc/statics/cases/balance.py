"""The totals of each static case, and the check that its reactions balance its load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....core import AnalysisError
from ....core.arrays import Floats
from ....solvers.assembly import tension_matrix
from ....solvers.loads.forces import imbalance, resultant
from ...stage.interface import Analysis

# The share of the load that the reactions may leave unbalanced before a warning, and before the run is refused.
_DOUBTFUL_IMBALANCE = 1e-5
_WRONG_IMBALANCE = 1e-3


@dataclass(frozen=True, eq=False)
class CaseTotals:
    """What one static case comes to."""

    case: str
    has_load: bool
    load: Floats  # (6,), the resultant in N and N mm
    reaction: Floats  # (6,), likewise
    imbalance: float  # a share of the load
    largest_displacement: float  # mm
    largest_at: Floats  # (3,), the node that has it

    @property
    def imbalance_in_words(self) -> str:
        return f"in case '{self.case}' the reactions leave {self.imbalance:.1e} of the load unbalanced"


def case_totals(analysis: Analysis) -> Iterator[CaseTotals]:
    """Raises AnalysisError for a case whose reactions do not balance its load."""
    mesh = analysis.mesh
    geometric_stiffness = tension_matrix(analysis.system)
    for case, reactions in zip(analysis.cases, analysis.response.reactions, strict=True):
        displacements = analysis.displacements[case]
        applied = analysis.loadings[case].forces.total(len(mesh.nodes))
        # The forces of a whole bridge's dead-load tensions balance only on the displaced structure.
        geometric_forces = (geometric_stiffness @ displacements.ravel()).reshape(-1, 6)
        distances = np.linalg.norm(displacements[:, :3], axis=1)
        totals = CaseTotals(
            case=case,
            has_load=bool(applied.any()),
            load=resultant(mesh, applied),
            reaction=resultant(mesh, reactions),
            imbalance=imbalance(mesh, applied, reactions - geometric_forces),
            largest_displacement=distances.max(),
            largest_at=mesh.nodes[distances.argmax()],
        )
        if not totals.imbalance < _WRONG_IMBALANCE:
            raise AnalysisError(
                f"{totals.imbalance_in_words}. Look for very soft springs, or for plates with extreme sizes"
            )
        yield totals


def balance_warnings(all_totals: Sequence[CaseTotals], study_cases: Sequence[str]) -> Iterator[str]:
    """Only the study's own cases must have a load. One that a stage has made may well be empty."""
    for totals in all_totals:
        if totals.imbalance > _DOUBTFUL_IMBALANCE:
            yield totals.imbalance_in_words
        if totals.case in study_cases and not totals.has_load:
            yield f"case '{totals.case}' has no load"
