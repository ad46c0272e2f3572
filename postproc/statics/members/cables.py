"""The forces in a whole bridge's cables."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats
from ....geometry.skeleton import DEAD, Skeleton
from ....solvers.analyses.stations import beams_of
from ....solvers.elements.beam import Beams
from ....solvers.problem.bridge import Bridge
from ...stage.interface import Analysis

# The most cases that draw a warning of slack cables.
_MOST_WARNINGS = 4


@dataclass(frozen=True)
class CableForce:
    """One cable under the dead load."""

    force: float  # N, the largest along it
    stress: float  # MPa
    length: float  # mm


@dataclass(frozen=True)
class StayTuning:
    """How a stay was brought to its force."""

    target: float  # N
    untuned: float  # N, the force that it would have without any shortening
    shortening: float  # mm


def dead_load_cables(bridge: Bridge, analysis: Analysis) -> dict[str, CableForce]:
    """By name, in the dead-load case as it is solved: with any cable taken out, and any shells put in."""
    skeleton = bridge.placed
    beams = beams_of(skeleton)
    tensions = _axial_forces(skeleton, beams, analysis, DEAD)
    cables = {}
    for line in np.unique(skeleton.elements.line[skeleton.in_role("cable")]).tolist():
        in_cable = skeleton.elements.line == line
        force = float(tensions[in_cable].max())
        area = beams.sections[in_cable][0, 0]
        cables[skeleton.lines[line].name] = CableForce(force, force / area, beams.lengths[in_cable].sum())
    return cables


def stay_tunings(bridge: Bridge) -> dict[str, StayTuning]:
    """By the name of each stay that has been tuned."""
    tuning = bridge.tuning
    if not tuning:
        return {}
    elements = bridge.intact.elements
    stay_lines = elements.line[~np.isnan(elements.target)]
    return {
        bridge.placed.lines[line].name: StayTuning(target, untuned, shortening)
        for line, target, untuned, shortening in zip(
            stay_lines, tuning.targets, tuning.untuned, tuning.shortening, strict=True
        )
    }


def slack_warnings(skeleton: Skeleton, analysis: Analysis) -> list[str]:
    """For the first cases in which a cable would be in compression. One without the dead load is added to that."""
    is_cable = skeleton.in_role("cable")
    if not is_cable.any():
        return []
    beams = beams_of(skeleton)
    under_dead_load = _axial_forces(skeleton, beams, analysis, DEAD)[is_cable]
    warnings = []
    for case in analysis.cases:
        tensions = _axial_forces(skeleton, beams, analysis, case)[is_cable]
        if not analysis.loadings[case].dead:
            tensions = tensions + under_dead_load
        if tensions.min() < 0:
            worst = skeleton.lines[skeleton.elements.line[is_cable][tensions.argmin()]]
            warnings.append(
                f"in case '{case}', {(tensions < 0).sum()} cables would go slack, and '{worst.name}' is the worst. "
                "This linear model lets a cable carry compression, so the results of that case are not valid"
            )
    return warnings[:_MOST_WARNINGS]


def _axial_forces(skeleton: Skeleton, beams: Beams, analysis: Analysis, case: str) -> Floats:
    at_element_ends = analysis.displacements[case][skeleton.elements.nodes]
    return beams.section_forces(at_element_ends, analysis.loadings[case].beam_strains)[:, 0]
