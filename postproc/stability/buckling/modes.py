"""The buckling modes of one load case."""

from ....core.arrays import Floats
from ....geometry.girders.transverse import is_steel
from ....solvers.analyses.eigen import Buckling, Modes
from ....solvers.elements.beam import Beams
from ...stage.interface import Analysis
from ...stress.fields import point_stresses


def buckling_modes(analysis: Analysis, case: str, count: int) -> Modes:
    system, moved, loading = analysis.system, analysis.displacements[case], analysis.loadings[case]
    problem = Buckling(
        point_stresses(system.mesh, [moved], [loading.strains]).membrane[0] * is_steel(system.mesh)[:, None, None],
        Beams.of(system.mesh, system.members).section_forces(moved[system.members.nodes], loading.beam_strains)[:, 0],
    )
    return analysis.solver.modes(system, problem, count)


class BucklingFactors(dict[str, Floats]):
    """The lowest buckling factors of each load case."""
