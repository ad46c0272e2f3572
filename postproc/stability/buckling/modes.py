"""The buckling modes of one load case."""

import numpy as np

from ....geometry.girders.transverse import is_steel
from ....solvers.analyses.eigen import Buckling, Modes
from ....solvers.elements.beam import Beams
from ...stage.interface import Analysis
from ...stress.fields import point_stresses


def buckling_modes(analysis: Analysis, case: str, count: int) -> Modes:
    """The lowest `count` buckling factors and modes of the whole model under a case. There may be fewer."""
    system = analysis.system
    displacements = analysis.displacements[case]
    loading = analysis.loadings[case]

    membrane = point_stresses(system.mesh, [displacements], [loading.strains]).membrane[0]
    # The strip that stands for a hinge must not buckle by itself.
    membrane = np.where(is_steel(system.mesh)[:, None, None], membrane, 0.0)

    beams = Beams.of(system.mesh, system.members)
    section_forces = beams.section_forces(displacements[system.members.nodes], loading.beam_strains)
    axial_forces = section_forces[:, 0]
    return analysis.solver.modes(system, Buckling(stresses=membrane, tensions=axial_forces), count)
