"""What is reported of a whole bridge: its dead-load state, and its members' forces."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.skeleton import DEAD, Skeleton
from ....geometry.structure import COMPONENTS
from ....solvers import System
from ....solvers.analyses.stations import Stations, beams_of
from ....solvers.elements.beam import Beams
from ....solvers.loads.forces import Loading
from ....solvers.problem.bridge import Bridge
from ...drawing.bridges import draw_diagrams
from ...stage.blocks import Chapter, Grid, Picture, Text
from ...stage.forces import FORCE_COLUMNS, FORCE_HEADINGS, in_kilonewtons
from ...stage.interface import Analysis, Findings

MOST_PICTURES = 4


def cable_findings(bridge: Bridge, moved: Floats, dead: Loading) -> Findings:
    """In the dead-load case as it is solved: with any cable taken out, or any shells put in."""
    skeleton, tuning, found = bridge.placed, bridge.tuning, {}
    beams, parts = beams_of(skeleton), skeleton.parts
    tensions = beams.section_forces(moved[parts.nodes], dead.beam_strains)[:, 0]
    for index in np.unique(parts.line[skeleton.in_role("cable")]).tolist():
        force, own = float(tensions[parts.line == index].max()), parts.line == index
        found[skeleton.lines[index].name] = {
            "force": force,
            "stress": force / beams.sections[own][0, 0],
            "length": beams.lengths[own].sum(),
        }
    keys = {"force": "N", "stress": "MPa", "length": "mm"}
    if tuning:
        stays = bridge.intact.parts.line[~np.isnan(bridge.intact.parts.target)]
        more = {"target": "N", "untuned": "N", "shortening": "mm"}
        for line, *values in zip(stays, tuning.targets, tuning.untuned, tuning.shortening, strict=True):
            found.get(skeleton.lines[line].name, {}).update(zip(more, values, strict=True))
        keys |= more
    columns = {f"{key} [{unit}]": [own.get(key) for own in found.values()] for key, unit in keys.items()}
    return Findings({"bridge": {"cables": found}}, tables={"cables": {"cable": list(found)} | columns} if found else {})


def member_findings(
    skeleton: Skeleton, displacements: Mapping[str, Floats], loadings: Mapping[str, Loading], shown: Sequence[str]
) -> Findings:
    """Forces at both ends of every element, about its centroid, for the cases `shown`."""
    parts, found = skeleton.parts, {}
    cables, ends = skeleton.in_role("cable"), np.tile(np.eye(2), (len(parts.line), 1))
    stations = Stations(skeleton, np.arange(len(parts.line)).repeat(2), np.where(cables.repeat(2)[:, None], 0.5, ends))
    offsets = beams_of(skeleton).offsets[stations.elements]
    for case in shown:
        forces = (stations.functionals @ displacements[case].ravel()).reshape(-1, 6) - stations.direct(
            loadings[case].forces
        )
        forces[:, 3:] -= np.cross(offsets, forces[:, :3])
        found[case] = (forces.reshape(-1, 2, 3) @ stations.frames.mT).reshape(-1, 6)
        found[case][cables.repeat(2), 1:] = 0.0

    lines, names = parts.line.repeat(2), np.array([line.name for line in skeleton.lines])
    present, starts = np.unique(lines, return_index=True)
    results: dict[str, Any] = {name: {} for name in names[present].tolist()} if shown else {}
    for case, forces in found.items():
        low, high = np.minimum.reduceat(forces, starts), np.maximum.reduceat(forces, starts)
        for name, largest in zip(results, np.where(high >= -low, high, low).tolist(), strict=True):
            results[name][case] = dict(zip(COMPONENTS, largest, strict=True))
    columns = {"member": np.tile(names[lines], len(found)), "case": np.repeat(list(found), len(lines))}
    values = np.hstack([np.tile(stations.points, (len(found), 1)), np.reshape(list(found.values()), (-1, 6))])
    columns |= dict(zip((*(f"{axis} [mm]" for axis in "xyz"), *FORCE_COLUMNS), values.T, strict=True))
    pictures = [
        Picture(
            f"The girders in case {case}.",
            partial(draw_diagrams, skeleton=skeleton, moved=displacements[case], forces=forces),
        )
        for case, forces in list(found.items())[:MOST_PICTURES]
    ]
    chapters = [Chapter("Members", [Text("members.csv has the six forces at both ends of every element."), *pictures])]
    warnings = tuple(_slack(skeleton, displacements, loadings))[:MOST_PICTURES]
    return Findings(
        {"members": results}, (), warnings, {"members": columns} if shown else {}, chapters=chapters * bool(shown)
    )


def _slack(skeleton: Skeleton, displacements: Mapping[str, Floats], loadings: Mapping[str, Loading]) -> Iterator[str]:
    """A case that has no dead load in it is taken on top of that."""
    beams, cables = beams_of(skeleton), skeleton.in_role("cable")

    def tensions(case: str) -> Floats:
        return beams.section_forces(displacements[case][skeleton.parts.nodes], loadings[case].beam_strains)[cables, 0]

    dead = tensions(DEAD)
    for case in displacements if cables.any() else ():
        if (total := tensions(case) + dead * (not loadings[case].dead)).min() < 0:
            name = skeleton.lines[skeleton.parts.line[cables][total.argmin()]].name
            slack = f"{(total < 0).sum()} cables would go slack, '{name}' the most"
            yield f"in case '{case}' {slack}: that is beyond this linear model"


def beam_findings(system: System, displacements: Mapping[str, Floats], loadings: Mapping[str, Loading]) -> Findings:
    """Section forces at the middle of each beam element, in the beam's own axes."""
    members = system.members
    if not members.beams:
        return Findings()
    beams, names = Beams.of(system.mesh, members), [beam.name for beam in members.beams]
    results: dict[str, dict] = {name: {} for name in names}
    found, rows = [], []
    for case, moved in displacements.items():
        found.append(beams.section_forces(moved[members.nodes], loadings[case].beam_strains))
        # From an element's middle to its ends, the shears change the moments.
        rise = np.pad(found[-1][:, [2, 1]] * [1, -1] * beams.lengths[:, None] / 2, ((0, 0), (4, 0)))
        for index, name in enumerate(names):
            own = np.concatenate([(found[-1] + sign * rise)[members.beam == index] for sign in (-1, 1)])
            largest = own[abs(own).argmax(axis=0), np.arange(6)]
            results[name][case] = dict(zip(COMPONENTS, largest, strict=True))
            rows.append((name, case, *in_kilonewtons(largest)))
    middles = np.tile(system.mesh.nodes[members.nodes].mean(axis=1), (len(found), 1))
    table = {
        "beam": np.tile(np.array(names)[members.beam], len(found)),
        "case": np.repeat(list(displacements), len(members.beam)),
    }
    table |= dict(
        zip(
            (*(f"{axis} [mm]" for axis in "xyz"), *FORCE_COLUMNS),
            np.hstack([middles, np.concatenate(found)]).T,
            strict=True,
        )
    )
    chapter = Chapter("Beams: the largest forces", (Grid(("Beam", "Case", *FORCE_HEADINGS), rows),))
    return Findings({"beams": results}, tables={"beams": table}, chapters=[chapter])


class Cables:
    """The force in each cable of a whole bridge under its dead load."""

    after = ("ends",)

    def run(self, analysis: Analysis) -> Findings:
        bridge = analysis.model.bridge
        if not (bridge and analysis.cases):
            return Findings()
        return cable_findings(bridge, analysis.displacements[DEAD], analysis.loadings[DEAD])


class Members:
    """The section forces in beams, and in the members of a whole bridge."""

    after = ("cables",)

    def run(self, analysis: Analysis) -> Findings:
        if not analysis.cases:
            return Findings()
        if analysis.skeleton:
            return member_findings(analysis.skeleton, analysis.displacements, analysis.loadings, analysis.shown_cases)
        return beam_findings(analysis.system, analysis.displacements, analysis.loadings)
