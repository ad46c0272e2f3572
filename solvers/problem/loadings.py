"""A study's load cases and combinations as nodal forces."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry.beams import NO_MEMBERS
from ...geometry.plates.lines import NO_LINES
from ...geometry.regions import Region, Selection
from ...geometry.roadway import Roadway
from ...geometry.skeleton import DEAD, Skeleton
from .. import System
from ..analyses.dead_load import dead_load
from ..analyses.submodel import SubModel
from ..loads.forces import Loading, Spread, loading_from_above, loading_in, superposed
from ..loads.tables import Load
from .placed import Placed


def loadings_of(
    placed: Placed,
    system: System,
    submodel: SubModel | None,
    joints: Mapping[str, int],
    skeleton: Skeleton | None,
) -> tuple[dict[str, Loading], list[Ints]]:
    """By case and combination, and the nodes that take point loads."""
    mesh, members = system.mesh, system.members
    # A sub-model's border is in the mesh twice, and must be loaded once.
    twins = len(submodel.coarse.mesh.nodes) + np.flatnonzero(submodel.driven) if submodel else []
    parts: dict[str, list[Loading]] = {case: [] for case in placed.cases}
    lone = []
    if skeleton:
        parts[DEAD].append(dead_load(system, skeleton.parts.strain))
    for item in placed.loads:
        if item.members and skeleton:
            parts[item.load.case] += item.members.loadings(item.load, skeleton, mesh)
            continue
        if item.pin:
            parts[item.load.case].append(item.pin.loading(mesh))
            continue
        if item.roadway:
            parts[item.load.case].append(loading_from_above(Roadway.of(mesh, item.roadway, members), item.load))
            continue
        chosen = (
            item.region.select_all(mesh, members) if item.region else Selection.of_node(joints[item.load.link or ""])
        )
        chosen = replace(
            chosen,
            edges=chosen.edges[~np.isin(chosen.edges, twins).all(axis=1)],
            nodes=np.setdiff1d(chosen.nodes, twins),
        )
        parts[item.load.case].append(loading_in(mesh, members, item.load, chosen))
        if submodel and item.region and item.load.temperature:
            parts[item.load.case].append(_own_heat(submodel, item.load, item.region, chosen))
        lone += [chosen.nodes] * chosen.is_points
    for end in placed.conditions.ends:
        place, node = placed.whole.ends[end.name], np.array([joints[end.name]])
        for case, forces in end.forces.items():
            values: Floats = place.outward * end.to_global(place.axis) @ forces.values()
            parts[case].append(Loading(Spread(node, values[None], mesh.nodes[node])))
    loadings = {case: superposed(found) for case, found in parts.items()}
    for combination in placed.conditions.combinations:
        loadings[combination.name] = superposed(
            [loadings[case] for case in combination.factors], [*combination.factors.values()]
        )
    return loadings, lone


def _own_heat(submodel: SubModel, load: Load, region: Region, chosen: Selection) -> Loading:
    """What turns the fine model's thermal forces, as they reach the coarse one, into the coarse elements' own.

    Thermal forces are large and nearly cancel, so each mesh must get exactly those of its own elements.
    """
    coarse, shown = submodel.coarse.mesh, submodel.system.mesh
    heat, none = Load.model_construct(case=load.case, temperature=load.temperature), np.empty(0, int)
    names = {shown.parts[index].name for index in region.faces}
    inside = tuple(index for index, part in enumerate(coarse.parts) if index >= submodel.shared and part.name in names)
    own = replace(region, faces=inside, lines=NO_LINES, spans={}).select(coarse)
    fine = replace(chosen, elements=chosen.elements[shown.part[chosen.elements] >= submodel.shared], members=none)
    passed = loading_in(shown, NO_MEMBERS, heat, fine).forces.total(len(shown.nodes))[len(coarse.nodes) :]
    forces = loading_in(coarse, NO_MEMBERS, heat, own).forces.total(len(coarse.nodes))
    forces -= (passed.ravel() @ submodel.interpolation).reshape(-1, 6)
    nodes = np.flatnonzero(forces.any(axis=1))
    return Loading(Spread(nodes, forces[nodes], coarse.nodes[nodes]))
