"""From a prepared study to a system of equations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Ints, spell
from ...core.progress import Progress
from ...geometry import Mesh, Plate
from ...geometry.beams import ON_LINE, divide_beams
from ...geometry.regions import Region, Selection
from ...geometry.skeleton import Mark
from ...geometry.structure import Restraint
from .. import Factorised, Solver, System
from ..analyses.singular import singular_nodes
from ..analyses.submodel import SubModel
from ..constraints.links import centroid_of, end_section, tie_to
from ..constraints.reactions import Holding
from ..constraints.supports import holding_of, refuse_mechanism, supported
from ..loads.forces import Loading, measure_of, section_in
from .bridge import SHELLS, Bridge
from .loadings import loadings_of
from .placed import Placed
from .support_names import support_names


@dataclass(frozen=True, eq=False)
class Meshed:
    """The shell meshes of a structure, and what its beams and members must follow when they are divided."""

    whole: Mesh
    fine: Mesh | None  # of a sub-model
    size: float  # the general element size, mm
    regions: Sequence[Region]
    marks: Sequence[Mark]


@dataclass(frozen=True, eq=False)
class Discrete:
    """A system of equations with its load cases."""

    placed: Placed
    element_size: float  # the general one, mm
    whole: System
    submodel: SubModel | None
    joints: Mapping[str, int]  # the node of each link and end
    loadings: Mapping[str, Loading]  # by case, then by combination
    point_forces: Ints
    warnings: tuple[str, ...]
    bridge: Bridge | None
    single_cases: Sequence[str]  # those of `loadings` that are no combination
    holdings: Sequence[Holding]  # every support, held end and bearing

    @property
    def system(self) -> System:
        """What results are read on."""
        return self.submodel.system if self.submodel else self.whole

    @classmethod
    def without_mesh(cls, placed: Placed) -> "Discrete":
        """For a study that has no model, or reads only its parameters."""
        return cls(
            placed=placed,
            element_size=0.0,
            whole=System(Mesh.bare(), fixed=np.empty((0, 6), bool), springs=np.empty((0, 6))),
            submodel=None,
            joints={},
            loadings={},
            point_forces=np.empty(0, int),
            warnings=(),
            bridge=None,
            single_cases=(),
            holdings=(),
        )

    @cached_property
    def singular(self) -> dict[str, Ints]:
        return singular_nodes(self.system, self.point_forces)

    def factorise(self, solver: Solver, progress: Progress) -> AbstractContextManager[Factorised]:
        refuse_mechanism(self.whole)
        return self.submodel.factorise(solver, progress) if self.submodel else solver.factorise(self.whole, progress)


def discretise(placed: Placed, meshes: Meshed) -> Discrete:
    """Put the beams, links, supports and loads on the meshes."""
    mesh = meshes.whole
    sections = [end_section(mesh, placed.whole.ends[end.name]) for end in placed.conditions.ends]
    points = [*(link.at for link in placed.conditions.links), *(centroid_of(mesh, section) for section in sections)]
    joints = {
        item.name: len(mesh.nodes) + index
        for index, item in enumerate((*placed.conditions.links, *placed.conditions.ends))
    }
    marks = np.concatenate([np.empty((0, 3)), *(span for region in meshes.regions for span in region.spans.values())])
    mesh, members = divide_beams(
        mesh.with_nodes(np.reshape(points, (-1, 3))),
        placed.conditions.beams,
        meshes.size,
        np.array([*joints.values()]),
        marks,
    )

    ties = [
        tie_to(joints[end.name], section, end.coupling, f"end.{end.name}")
        for end, section in zip(placed.conditions.ends, sections, strict=True)
    ]
    bridge = Bridge.beside(mesh, placed.whole, meshes.marks) if placed.whole.skeleton else None
    if bridge:
        mesh, members, ties = bridge.mesh, bridge.placed.members, list(bridge.ties)
    for link, region in zip(placed.conditions.links, placed.links, strict=True):
        chosen = region.select_all(mesh, members)
        chosen = replace(chosen, nodes=chosen.nodes[chosen.nodes != joints[link.name]])
        if not len(chosen.nodes):
            raise InputError("selects nothing but the link's own node", f"link.{link.name}.box")
        ties.append(
            tie_to(joints[link.name], section_in(mesh, chosen), link.coupling, f"link.{link.name}", chosen.nodes)
        )
    supports = [
        (
            held.support,
            held.region.select_all(mesh, members)
            if held.region
            else Selection.of_node(joints[held.support.link or ""]),
        )
        for held in placed.supports
    ]
    ends = [(end, Selection.of_node(joints[end.name])) for end in placed.conditions.ends]
    whole, warnings = supported(mesh, supports + ends, typed=len(placed.conditions.supports))
    whole = replace(whole, members=members, ties=tuple(ties))
    holdings = list(_holdings(placed, mesh, supports + ends))
    if bridge:
        holdings += bridge.holdings()
        fixed = whole.fixed | bridge.placed.fixed
        whole = replace(whole, fixed=fixed, springs=(whole.springs + bridge.placed.springs) * ~fixed)
    if whole.pieces.max() > 0:
        loose = whole.pieces != np.bincount(whole.pieces[mesh.corners[:, 0]], mesh.areas, 1).argmax()
        warnings.append(
            f"the model is in {whole.pieces.max() + 1} pieces: nothing joins {whole.names(loose)} to the rest"
        )
    lone = [selection.nodes for _, selection in supports if selection.is_points]
    lone += [tie.nodes for tie in ties if len(tie.nodes) == 1]
    # Where a beam stops on a plate, or passes through one, it loads a single node.
    lying = members.nodes[mesh.is_used[members.nodes].all(axis=1)]
    lone.append(np.setdiff1d(members.nodes, np.flatnonzero(np.bincount(lying.ravel()) > 1)))

    submodel = None
    if meshes.fine:
        submodel = _submodel(placed, whole, meshes.fine, [selection for _, selection in supports])
        fine_points = [held.fine.select(meshes.fine) for held in placed.supports if held.fine]
        lone += [len(mesh.nodes) + selection.nodes for selection in fine_points if selection.is_points]
    loadings, loaded = loadings_of(
        placed, submodel.system if submodel else whole, submodel, joints, bridge and bridge.placed
    )
    warnings += _doubts(submodel.system if submodel else whole, loadings)
    return Discrete(
        placed=placed,
        element_size=meshes.size,
        whole=whole,
        submodel=submodel,
        joints=joints,
        loadings=loadings,
        point_forces=np.concatenate([*lone, *loaded]),
        warnings=tuple(warnings),
        bridge=bridge,
        single_cases=placed.cases,
        holdings=holdings,
    )


def _holdings(placed: Placed, mesh: Mesh, restraints: Sequence[tuple[Restraint, Selection]]) -> Iterator[Holding]:
    """`restraints` are the study's supports, then the model's, then the ends."""
    names = support_names(placed.conditions, placed.whole)
    of_the_model = range(len(placed.conditions.supports), len(placed.supports))
    for index, (name, (restraint, selection)) in enumerate(zip(names, restraints, strict=True)):
        if any(restraint.held) and len(selection.nodes):
            # A model's own supports, and an end that is held in every way, stand for the rest of the structure.
            is_cut_off = index in of_the_model or (index >= len(placed.supports) and all(restraint.held))
            yield holding_of(mesh, restraint, selection, name=name, may_lift=not is_cut_off)


def _submodel(placed: Placed, whole: System, mesh: Mesh, selections: Sequence[Selection]) -> SubModel:
    coarse = whole.mesh
    inside = coarse.corners[coarse.part >= placed.shared]
    if len(
        taken := np.intersect1d(
            inside, np.concatenate([whole.members.nodes.ravel(), *(tie.nodes for tie in whole.ties)])
        )
    ):
        raise InputError(
            f"takes in a beam, a link or a girder's end at {spell(coarse.nodes[taken[0]])}; keep it clear of those",
            "submodel.box",
        )
    none = Selection(*(np.empty(shape, int) for shape in (0, (0, 2), 0, 0)))
    supports = [(held.support, held.fine.select(mesh) if held.fine else none) for held in placed.supports]
    measures = [float(measure_of(coarse, selection).values.sum()) for selection in selections]
    fine = supported(mesh, supports, measures)[0]
    driven = _on_plates(mesh, placed.whole.plates[: placed.shared])
    refuse_mechanism(replace(fine, fixed=fine.fixed | driven[:, None]))
    return SubModel(whole, placed.shared, fine, driven)


def _on_plates(mesh: Mesh, plates: Sequence[Plate]) -> Bools:
    found = np.zeros(len(mesh.nodes), bool)
    for plate in plates:
        near = ((mesh.nodes >= plate.bounds[0] - ON_LINE) & (mesh.nodes <= plate.bounds[1] + ON_LINE)).all(axis=1)
        near = np.flatnonzero(near & (abs(plate.height(mesh.nodes)) <= ON_LINE)) if near.any() else np.empty(0, int)
        found[near[plate.distance(mesh.nodes[near]) <= ON_LINE]] = True
    return found


def _doubts(system: System, loadings: Mapping[str, Loading]) -> Iterator[str]:
    mesh, members = system.mesh, system.members
    warm = np.zeros(len(mesh.nodes), bool)
    for loading in loadings.values():
        warm[mesh.corners[np.broadcast_to(loading.strains, mesh.corners.shape) != 0]] = True
    for tie in system.ties:
        if tie.rigid and warm[tie.nodes].sum() > 1:
            advice = '; use coupling = "distributing"' * (tie.key != SHELLS)
            rigid = f"{tie.key} is rigid{' at its ends' * (not advice)}"
            yield f"{rigid} and cannot expand, so temperature gives false stress near it{advice}"
    on_plate = mesh.is_used[members.nodes]
    for node in np.setdiff1d(members.nodes[on_plate], members.nodes[on_plate.all(axis=1)]):
        if not system.fixed[node].all() and not any(node in tie.nodes for tie in system.ties if tie.rigid):
            beam = members.beams[members.beam[(members.nodes == node).any(axis=1)][0]]
            yield (
                f"beam '{beam.name}' meets the plates at one node, {spell(mesh.nodes[node])}: how stiffly depends on "
                "the mesh; join it through a [[link]]"
            )
