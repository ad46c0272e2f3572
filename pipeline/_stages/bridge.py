"""What is reported of a whole bridge: its dead-load state, and its members' forces."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core._arrays import Floats
from ...geometry._skeleton import DEAD, ROLES, Skeleton
from ...geometry._structure import COMPONENTS
from ...solvers._forces import Loading
from ...solvers._stations import Stations, beams_of
from .._bridge import Bridge
from .._report.blocks import Block, Chapter, Grid, Picture, Text
from .._report.bridge_pictures import draw_bridge, draw_diagrams, draw_stays
from .._stage import Findings
from .statics import FORCE_COLUMNS

MOST_PICTURES = 4
# Of the deck's length.
FAR_FROM_LEVEL = 500


def bridge_findings(bridge: Bridge) -> Findings:
    intact = bridge.intact
    weights = {role: float(intact.weights[intact.in_role(role)].sum()) for role in ROLES if intact.in_role(role).any()}
    results: dict[str, Any] = {"weight": weights, **intact.facts}
    rows = [(f"Weight of the {role}s, MN", value / 1e6) for role, value in weights.items()]
    rows += [
        (f"Horizontal tension of '{name}', MN", value / 1e6)
        for name, value in intact.facts.get("horizontal_tension", {}).items()
    ]
    text = (
        "Beams and cables, linearised about the dead-load state with the geometric stiffness of its axial forces. "
        f"Case '{DEAD}' is that state; every other case is what its load adds."
    )
    caption = "The members, with supports as triangles; any shells are blue, and what is taken out is dashed."
    blocks: list[Block] = [
        Text(text),
        Picture(caption, partial(draw_bridge, skeleton=intact)),
        Grid(("Dead load", ""), rows),
    ]
    warnings = []
    if tuning := bridge.tuning:
        stays = ~np.isnan(intact.parts.target)
        names = [intact.lines[line].name for line in intact.parts.line[stays]]
        xs, forces = intact.points[intact.parts.nodes[stays, 0], 0], intact.parts.tension[stays]
        draw = partial(
            draw_stays,
            xs=xs,
            forces={"Untuned": tuning.untuned, "Target": tuning.targets, "Reached": forces},
        )
        blocks.append(Picture("The stays' forces under the dead load.", draw))
        if abs(tuning.rise[worst := abs(tuning.rise).argmax()]) > np.ptp(intact.extent(0)) / FAR_FROM_LEVEL:
            warnings.append(
                f"the stays' forces do not balance the dead load: the deck moves by {tuning.rise[worst]:.0f} mm at "
                f"'{names[worst]}', and its dead-load moments are as far out; leave `force` out to keep it level"
            )
    return Findings({"bridge": results}, warnings=tuple(warnings), _chapters=[Chapter("The whole bridge", blocks)])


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
        {"members": results}, (), warnings, {"members": columns} if shown else {}, _chapters=chapters * bool(shown)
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
