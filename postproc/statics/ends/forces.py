"""The forces at each girder end, and their comparison with those that the study expects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats
from ....geometry.structure import COMPONENTS
from ....solvers.constraints.links import End
from ...stage.interface import Analysis

# A reaction that is further than this share from what was expected draws a warning.
_MISMATCH = 0.05


@dataclass(frozen=True, eq=False)
class EndForces:
    """One girder end on the solved model. Forces are in N and N mm, and signed as its table says."""

    table: End
    centroid: Floats  # (3,)
    size: float  # the larger dimension of its section, mm
    displacements: Mapping[str, Floats]  # (6,) by case
    reactions: Mapping[str, Floats]  # (6,) by case; none if the end is not held

    def expected(self, case: str) -> dict[str, float]:
        """Those components of the reaction that the study expects in a case, by name."""
        if case not in self.table.expected:
            return {}
        by_component = {name: getattr(self.table.expected[case], name) for name in COMPONENTS}
        return {name: value for name, value in by_component.items() if value is not None}


def end_forces(end: End, analysis: Analysis) -> EndForces:
    """From the node at the end's centroid, which its section is tied to."""
    node = analysis.model.joints[end.name]
    place = analysis.model.placed.whole.ends[end.name]
    tied_nodes = next(tie.nodes for tie in analysis.system.ties if tie.node == node)
    reactions = {}
    if any(end.held):
        for case, nodal_reactions in zip(analysis.cases, analysis.response.reactions, strict=True):
            reactions[case] = place.outward * nodal_reactions[node] @ end.to_global(place.axis)
    return EndForces(
        table=end,
        centroid=analysis.mesh.nodes[node],
        size=np.ptp(analysis.mesh.nodes[tied_nodes], axis=0).max(),
        displacements={case: displacements[node] for case, displacements in analysis.displacements.items()},
        reactions=reactions,
    )


def mismatch_warnings(end: EndForces) -> Iterator[str]:
    """One for each case in which a reaction is not what the study expects."""
    # Forces and moments are compared on one scale, through half the section's size.
    scale = np.repeat([1.0, 2 / end.size], 3)
    for case, reaction in end.reactions.items():
        if case not in end.table.expected:
            continue
        expected = end.table.expected[case].values()
        is_given = np.isin(COMPONENTS, list(end.expected(case)))
        # A component below a tenth of the largest is measured against that tenth, and not against itself.
        floor = max(abs(reaction * scale).max(), abs(expected * scale).max()) / 10
        allowed = _MISMATCH * np.maximum(abs(expected) * scale, floor)
        wrong = np.flatnonzero(is_given & (abs(reaction - expected) * scale > allowed))
        if len(wrong):
            listed = ", ".join(
                f"{COMPONENTS[index]} is {reaction[index]:.4g} instead of {expected[index]:.4g}" for index in wrong
            )
            yield (
                f"the reaction at end '{end.table.name}' in case '{case}' is not what was expected: {listed} (in N "
                "and N mm)"
            )
