"""What is reported of girder ends: each held one's reaction beside the value that the user expects."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ....core.arrays import spell
from ....geometry.structure import COMPONENTS, GirderEnd
from ....solvers import Response
from ....solvers.constraints.links import End
from ....solvers.problem.discretise import Discrete
from ...stage.blocks import Chapter, Grid, Text
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from ...stage.interface import Analysis, Findings
from .summary import summary

# A reaction that is further than this from what was expected draws a warning.
MISMATCH = 0.05


def end_findings(
    ends: Sequence[End], places: Mapping[str, GirderEnd], model: Discrete, cases: Sequence[str], response: Response
) -> Findings:
    results: dict[str, Any] = {}
    rows, warnings, nodes = [], [], model.system.mesh.nodes
    for end in ends:
        node, place = model.joints[end.name], places[end.name]
        tied = next(tie.nodes for tie in model.system.ties if tie.node == node)
        # Forces and moments are compared on one scale, through half the section's size.
        scale = np.repeat([1.0, 2 / np.ptp(nodes[tied], axis=0).max()], 3)
        result = results[end.name] = {"centroid": nodes[node], "displacement": {}, "reaction": {}, "expected": {}}
        for case, moved, reactions in zip(cases, response.displacements, response.reactions, strict=True):
            result["displacement"][case] = moved[node]
            if case in end.forces:
                rows.append((end.name, case, "applied", *in_kilonewtons(end.forces[case].values())))
            if not any(end.held):
                continue
            found = place.outward * reactions[node] @ end.to_global(place.axis)
            result["reaction"][case] = dict(zip(COMPONENTS, found, strict=True))
            rows.append((end.name, case, "reaction", *in_kilonewtons(found)))
            if case not in end.expected:
                continue
            given = np.array([getattr(end.expected[case], name) is not None for name in COMPONENTS])
            expected = end.expected[case].values()
            result["expected"][case] = {
                name: value for name, value, known in zip(COMPONENTS, expected, given, strict=True) if known
            }
            for label, values in (("expected", expected), ("difference", found - expected)):
                rows.append(
                    (
                        "",
                        "",
                        label,
                        *(value if known else "" for value, known in zip(in_kilonewtons(values), given, strict=True)),
                    )
                )
            floor = max(abs(values * scale).max() for values in (found, expected)) / 10
            if len(
                wrong := np.flatnonzero(
                    given & (abs(found - expected) * scale > MISMATCH * np.maximum(abs(expected) * scale, floor))
                )
            ):
                listed = ", ".join(f"{COMPONENTS[i]} is {found[i]:.4g} against {expected[i]:.4g}" for i in wrong)
                warnings.append(
                    f"end '{end.name}', case '{case}': the reaction is not what was expected: {listed} (N, N mm)"
                )
    notes = [
        Text(
            f"End '{end.name}' is tied by a {end.coupling} coupling to its centroid, "
            f"{spell(results[end.name]['centroid'])}. Its axes are {end.axes}-handed"
            + (f", with the sign of {', '.join(end.flip)} reversed." if end.flip else ".")
        )
        for end in ends
    ]
    chapters = [Chapter("Girder ends", [*notes, Grid(("End", "Case", "", *FORCE_HEADINGS), rows)])]
    return Findings({"ends": results}, warnings=tuple(warnings), chapters=chapters) if ends else Findings()


class Ends:
    """The forces and the displacements of each girder end."""

    after = ("pins",)

    def run(self, analysis: Analysis) -> Findings:
        placed = analysis.model.placed
        if not (analysis.cases and placed.conditions.ends):
            return Findings()
        findings = end_findings(
            placed.conditions.ends, placed.whole.ends, analysis.model, analysis.cases, analysis.response
        )
        return replace(findings, summaries=[summary(analysis.study_cases)])
