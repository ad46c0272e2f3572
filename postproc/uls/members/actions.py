"""What the solved model gives a single check in one load case."""

from dataclasses import dataclass

import numpy as np

from ....solvers.elements.beam import Beams
from ...stage.interface import Analysis
from ...statics.cuts.records import SolvedCuts
from ...stress.gauge import Gauges
from ...stress.readings import displacement_at


@dataclass(frozen=True)
class CutResultants:
    """The forces on a cut about its centroid, in N and N mm.

    The shear and the moment are the sizes of their resultants, since a web may slope.
    """

    axial: float  # tension is positive
    shear: float
    moment: float


def cut_resultants(cut: str, case: str, analysis: Analysis) -> CutResultants:
    """Those of the `[[cut]]` with this name."""
    axial, vy, vz, _, my, mz = analysis.require(SolvedCuts)[cut].about_centroid(case)
    return CutResultants(axial, shear=np.hypot(vy, vz), moment=np.hypot(my, mz))


def least_axial_force(beam: str, case: str, analysis: Analysis) -> float:
    """The least axial force in N along the `[[beam]]` with this name. Tension is positive."""
    members = analysis.system.members
    displacements = analysis.displacements[case][members.nodes]
    free_strains = analysis.loadings[case].beam_strains
    section_forces = Beams.of(analysis.mesh, members).section_forces(displacements, free_strains)
    beam_names = [table.name for table in members.beams]
    is_in_beam = members.beam == beam_names.index(beam)
    axial_forces = section_forces[is_in_beam, 0]
    return axial_forces.min()


def vertical_deflection(probe: str, case: str, analysis: Analysis) -> float:
    """The displacement uz in mm at the `[[probe]]` with this name."""
    gauge = next(gauge for gauge in analysis.require(Gauges) if gauge.name == probe)
    displacement = displacement_at(analysis.mesh, gauge.readings[0], analysis.displacements[case])
    return displacement[2]
