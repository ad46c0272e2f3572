"""From a prepared study to a system of equations."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Ints
from ...core.progress import Progress
from ...geometry import Mesh
from ..analyses.singular import singular_nodes
from ..analyses.submodel import SubModel
from ..constraints.reactions import Holding
from ..constraints.supports import refuse_mechanism
from ..loads.loading import Loading
from ..system import Factorised, Solver, System
from .bridge import Bridge
from .fine_model import submodel_of
from .joining import Meshed, join
from .loadings import LoadedModel, loadings_of
from .placed import Placed
from .supporting import put_on_supports
from .system_warnings import heated_tie_warnings, loose_piece_warnings, single_node_joint_warnings


@dataclass(frozen=True, eq=False)
class Discrete:
    """A system of equations with its load cases.

    Attributes:
        placed: The structure, supports, links and loads that it was made from.
        element_size: The general element size in mm.
        whole: The whole model, on the coarse mesh if there is a sub-model.
        submodel: The fine model that `whole` drives, if the study has one.
        joints: The node of each link and girder end, by its name.
        loadings: The loading of each load case, and then of each combination.
        point_force_nodes: The nodes at which a load or a support puts a force on a single node.
        beam_joint_nodes: The nodes at which a beam does so.
        link_joint_nodes: The nodes at which a link does so.
        warnings: Doubts about the supports and the joints.
        bridge: The members of a whole bridge, if the model is one.
        single_cases: The names in `loadings` that are load cases, and not combinations.
        holdings: What every support, held end and bearing holds.
    """

    placed: Placed
    element_size: float
    whole: System
    submodel: SubModel | None
    joints: Mapping[str, int]
    loadings: Mapping[str, Loading]
    point_force_nodes: Ints
    beam_joint_nodes: Ints
    link_joint_nodes: Ints
    warnings: tuple[str, ...]
    bridge: Bridge | None
    single_cases: Sequence[str]
    holdings: Sequence[Holding]

    @property
    def system(self) -> System:
        """The system that results are read on. It includes the fine mesh of any sub-model."""
        return self.submodel.system if self.submodel else self.whole

    @classmethod
    def without_mesh(cls, placed: Placed) -> "Discrete":
        """An empty system, for a study that has no model or reads only its parameters."""
        return cls(
            placed=placed,
            element_size=0.0,
            whole=System(Mesh.bare(), fixed=np.empty((0, 6), bool), springs=np.empty((0, 6))),
            submodel=None,
            joints={},
            loadings={},
            point_force_nodes=np.empty(0, int),
            beam_joint_nodes=np.empty(0, int),
            link_joint_nodes=np.empty(0, int),
            warnings=(),
            bridge=None,
            single_cases=(),
            holdings=(),
        )

    @cached_property
    def singular(self) -> dict[str, Ints]:
        """The nodes at which the stress has no limit as the mesh is refined, by cause."""
        return singular_nodes(
            self.system, self.point_force_nodes, beam_joints=self.beam_joint_nodes, link_joints=self.link_joint_nodes
        )

    def with_point_forces(self, loadings: Iterable[Loading]) -> "Discrete":
        """The same system, whose singular nodes include the point loads of some more load cases."""
        more_nodes = [node for loading in loadings for node in loading.point_load_nodes]
        if not more_nodes:
            return self
        return replace(self, point_force_nodes=np.union1d(self.point_force_nodes, more_nodes))

    def factorise(self, solver: Solver, progress: Progress) -> AbstractContextManager[Factorised]:
        """Make the system ready to be solved. Raises an AnalysisError if it is a mechanism."""
        refuse_mechanism(self.whole)
        if self.submodel:
            return self.submodel.factorise(solver, progress)
        return solver.factorise(self.whole, progress)


def discretise(placed: Placed, meshes: Meshed) -> Discrete:
    """Put the beams, links, supports and loads on the meshes."""
    joined = join(placed, meshes)
    whole = put_on_supports(placed, joined)
    submodel = submodel_of(placed, whole, meshes.fine) if meshes.fine else None
    system = submodel.system if submodel else whole.system
    skeleton = joined.bridge.placed if joined.bridge else None
    loadings = loadings_of(placed, LoadedModel(system, submodel, joined.joints, skeleton))

    point_force_nodes = [selection.nodes for selection in whole.selections if selection.is_points]
    if meshes.fine:
        point_force_nodes += _fine_point_supports(placed, meshes.fine, first_fine_node=len(joined.mesh.nodes))
    point_force_nodes += loadings.point_load_nodes

    warnings = list(whole.warnings)
    warnings += loose_piece_warnings(whole.system)
    warnings += heated_tie_warnings(system, loadings.by_case.values())
    warnings += single_node_joint_warnings(system)
    return Discrete(
        placed=placed,
        element_size=meshes.size,
        whole=whole.system,
        submodel=submodel,
        joints=joined.joints,
        loadings=loadings.by_case,
        point_force_nodes=np.concatenate([np.empty(0, int), *point_force_nodes]),
        beam_joint_nodes=_beam_joint_nodes(whole.system),
        link_joint_nodes=np.array([tie.nodes[0] for tie in whole.system.ties if len(tie.nodes) == 1], int),
        warnings=tuple(warnings),
        bridge=joined.bridge,
        single_cases=placed.cases,
        holdings=whole.holdings,
    )


def _beam_joint_nodes(system: System) -> Ints:
    """The nodes at which a beam puts its whole force on one point."""
    # A beam loads a single node where it stops on a plate or passes through one. It does not where it lies along one.
    beam_nodes = system.members.nodes
    elements_along_plates = beam_nodes[system.mesh.is_used[beam_nodes].all(axis=1)]
    nodes_between_two_of_those = np.flatnonzero(np.bincount(elements_along_plates.ravel()) > 1)
    return np.setdiff1d(beam_nodes, nodes_between_two_of_those)


def _fine_point_supports(placed: Placed, fine_mesh: Mesh, first_fine_node: int) -> list[Ints]:
    """The sub-model's point supports. In the system that is read, its nodes are numbered after the coarse ones."""
    selections = [support.fine_region.select(fine_mesh) for support in placed.supports if support.fine_region]
    return [first_fine_node + selection.nodes for selection in selections if selection.is_points]
