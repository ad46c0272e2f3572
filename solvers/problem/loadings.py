"""A study's load cases and combinations as nodal forces."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.beams import NO_MEMBERS
from ...geometry.plates.lines import NO_LINES
from ...geometry.regions import Region, Selection
from ...geometry.roadway import Roadway
from ...geometry.skeleton import DEAD, Skeleton
from ..analyses.dead_load import dead_load
from ..analyses.submodel import SubModel
from ..loads.forces import loading_in
from ..loads.from_above import loading_from_above
from ..loads.loading import Loading, Spread, superposed
from ..loads.tables import Load
from ..system import System
from .placed import Placed
from .placing import PlacedLoad


@dataclass(frozen=True, eq=False)
class LoadedModel:
    """What the loads are put on.

    Attributes:
        system: The system that results are read on. It includes the fine mesh of any sub-model.
        submodel: That sub-model, or None.
        joints: The node of each link and girder end, by its name.
        skeleton: The members of a whole bridge, or None.
    """

    system: System
    submodel: SubModel | None
    joints: Mapping[str, int]
    skeleton: Skeleton | None


class Loadings(NamedTuple):
    """The loading of each load case and then of each combination, and the nodes of each point load."""

    by_case: dict[str, Loading]
    point_load_nodes: list[Ints]


class _Applied(NamedTuple):
    """The loadings that add up to one `[[load]]`, and its nodes if it is a point load on shells or links."""

    loadings: list[Loading]
    point_load_nodes: Ints | None = None


def loadings_of(placed: Placed, model: LoadedModel) -> Loadings:
    """Add up each case from a bridge's dead load, the `[[load]]` tables and the forces on girder ends."""
    terms_by_case: dict[str, list[Loading]] = {case: [] for case in placed.cases}
    point_load_nodes = []
    if model.skeleton:
        terms_by_case[DEAD].append(dead_load(model.system, model.skeleton.elements.strain))
    for placed_load in placed.loads:
        applied = _apply(placed_load, model)
        terms_by_case[placed_load.load.case] += applied.loadings
        if applied.point_load_nodes is not None:
            point_load_nodes.append(applied.point_load_nodes)
    for case, loading in _loadings_of_ends(placed, model):
        terms_by_case[case].append(loading)

    loading_by_case = {case: superposed(terms) for case, terms in terms_by_case.items()}
    for combination in placed.conditions.combinations:
        terms = [loading_by_case[case] for case in combination.factors]
        loading_by_case[combination.name] = superposed(terms, list(combination.factors.values()))
    return Loadings(loading_by_case, point_load_nodes)


def _apply(placed_load: PlacedLoad, model: LoadedModel) -> _Applied:
    load = placed_load.load
    mesh = model.system.mesh
    members = model.system.members
    if placed_load.members and model.skeleton:
        return _Applied(placed_load.members.loadings(load, model.skeleton, mesh))
    if placed_load.pin:
        return _Applied([placed_load.pin.loading(mesh)])
    if placed_load.roadway:
        roadway = Roadway.of(mesh, placed_load.roadway, members)
        return _Applied([loading_from_above(roadway, load)])

    selection = _selection_of(placed_load, model)
    loadings = [loading_in(mesh, members, load, selection)]
    if model.submodel and placed_load.region and load.temperature:
        loadings.append(_thermal_correction(model.submodel, load, placed_load.region, selection))
    return _Applied(loadings, point_load_nodes=selection.nodes if selection.is_points else None)


def _selection_of(placed_load: PlacedLoad, model: LoadedModel) -> Selection:
    """What a load on a region or on a link picks on the mesh."""
    if placed_load.region:
        selection = placed_load.region.select_all(model.system.mesh, model.system.members)
    else:
        link_name = placed_load.load.link
        assert link_name is not None
        selection = Selection.of_node(model.joints[link_name])
    if model.submodel:
        return _without_fine_border(selection, model.submodel)
    return selection


def _without_fine_border(selection: Selection, submodel: SubModel) -> Selection:
    """A sub-model's border is in the mesh twice, as coarse nodes and as fine ones. It must be loaded only once."""
    fine_border_nodes = len(submodel.coarse.mesh.nodes) + np.flatnonzero(submodel.is_on_border)
    is_edge_on_border = np.isin(selection.edges, fine_border_nodes).all(axis=1)
    return replace(
        selection, edges=selection.edges[~is_edge_on_border], nodes=np.setdiff1d(selection.nodes, fine_border_nodes)
    )


def _loadings_of_ends(placed: Placed, model: LoadedModel) -> Iterator[tuple[str, Loading]]:
    """The section forces that act on the girder ends, each with the name of its case."""
    for end in placed.conditions.ends:
        girder_end = placed.whole.ends[end.name]
        nodes = np.array([model.joints[end.name]])
        # Section forces act on the face that looks along the girder, so they change sign at the girder's start.
        transformation = girder_end.outward * end.to_global(girder_end.axis)
        for case, section_forces in end.forces.items():
            forces: Floats = transformation @ section_forces.values()
            yield case, Loading(Spread(nodes, forces[None], model.system.mesh.nodes[nodes]))


def _thermal_correction(submodel: SubModel, load: Load, region: Region, selection: Selection) -> Loading:
    """The forces that give the coarse elements in the sub-model's box their own thermal forces.

    The fine elements' forces are passed on to the coarse mesh. But thermal forces are large and nearly cancel, so each
    mesh must get exactly those of its own elements. The correction is the difference between the two.
    """
    coarse_mesh = submodel.coarse.mesh
    shown_mesh = submodel.system.mesh
    heated_names = {shown_mesh.parts[index].name for index in region.faces}
    heated_coarse_parts = []
    for index, part in enumerate(coarse_mesh.parts):
        is_in_box = index >= submodel.outer_part_count
        if is_in_box and part.name in heated_names:
            heated_coarse_parts.append(index)
    coarse_region = replace(region, faces=tuple(heated_coarse_parts), lines=NO_LINES, spans={})
    coarse_forces = _thermal_forces(coarse_mesh, load, coarse_region.select(coarse_mesh))

    is_fine = shown_mesh.part[selection.elements] >= submodel.outer_part_count
    fine_selection = replace(selection, elements=selection.elements[is_fine], members=np.empty(0, int))
    fine_forces = _thermal_forces(shown_mesh, load, fine_selection)[len(coarse_mesh.nodes) :]
    passed_on = (fine_forces.ravel() @ submodel.interpolation).reshape(-1, 6)

    correction = coarse_forces - passed_on
    nodes = np.flatnonzero(correction.any(axis=1))
    return Loading(Spread(nodes, correction[nodes], coarse_mesh.nodes[nodes]))


def _thermal_forces(mesh: Mesh, load: Load, selection: Selection) -> Floats:
    """The nodal forces (nodes, 6) that the load's temperature alone gives on the selected shell elements."""
    temperature_alone = Load.model_construct(case=load.case, temperature=load.temperature)
    loading = loading_in(mesh, NO_MEMBERS, temperature_alone, selection)
    return loading.forces.total(len(mesh.nodes))
