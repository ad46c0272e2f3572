"""The dead-load state of a whole bridge: the tensions that it is linearised about, with its stays tuned."""

from dataclasses import dataclass, replace

import numpy as np

from ..core import AnalysisError
from ..core._arrays import Bools, Floats, spell
from ..geometry import Mesh
from ..geometry._regions import Selection
from ..geometry._skeleton import DEAD, Skeleton
from ._beam import Beams
from ._forces import Loading, loading_in, strained, superposed
from ._loads import Load
from ._sparse import SparseSolver
from ._supports import refuse_mechanism
from ._system import Factorised, System

# Of the largest tension, the change at which the state has settled; and the share by which a stay may miss its target.
_SETTLED, _MISSED, _MOST_ROUNDS = 1e-7, 1e-4, 30
# mm under 1 N. What moves further is held by rounding alone.
_LOOSE = 100.0


@dataclass(frozen=True, eq=False)
class Tuning:
    """By stay."""

    untuned: Floats  # its force under the dead load, with no shortening of any
    shortening: Floats
    matrix: Floats  # the force in each (row) for 1 mm of shortening of each (column)


def dead_load(system: System, strains: Floats) -> Loading:
    """The weight of all that there is, with the free strains that are locked in."""
    mesh, members = system.mesh, system._members
    everything = Selection(np.arange(len(mesh.corners)), members.nodes, np.empty(0, int), np.arange(len(members.beam)))
    weight = loading_in(mesh, members, Load.model_construct(case=DEAD, self_weight=1.0), everything)
    return replace(superposed([weight, strained(mesh, members, strains)]), dead=1.0)


def system_of(skeleton: Skeleton, mesh: Mesh | None = None) -> System:
    """`mesh` has the skeleton's points as its nodes."""
    return System(mesh or Mesh._bare(skeleton.points), skeleton.fixed, skeleton.springs, skeleton.members)


def settled(skeleton: Skeleton) -> tuple[Skeleton, Tuning | None]:
    """The geometric stiffness depends on the tensions, and they on it, so the two are repeated until they agree."""
    stays = ~np.isnan(skeleton.parts.target)
    refuse_mechanism(system_of(skeleton))
    for count in range(_MOST_ROUNDS):
        system, parts = system_of(skeleton), skeleton.parts
        try:
            with SparseSolver().factorise(system) as factorised:
                if not count:
                    _refuse_loose(skeleton, factorised)
                strains, tuning = _tuned(skeleton, system, factorised, stays) if stays.any() else (parts.strain, None)
                tensions = _tensions(system, factorised, [dead_load(system, strains)])[0]
        except AnalysisError as error:
            if str(error).startswith(("mechanism", "the stays")):
                raise
            raise AnalysisError(
                "the bridge cannot stand under its dead load: a tower or the deck buckles, or the joints and "
                "bearings leave a mechanism"
            ) from error
        if abs(tensions - parts.tension).max() <= _SETTLED * max(abs(tensions).max(), skeleton.weights.sum()):
            return replace(skeleton, parts=replace(parts, strain=strains)), tuning
        skeleton = replace(skeleton, parts=replace(parts, tension=tensions))
    raise AnalysisError("the dead-load state does not settle; the bridge is close to buckling")


def _tensions(system: System, factorised: Factorised, loadings: list[Loading]) -> Floats:
    beams, count = Beams.of(system.mesh, system._members), len(system.mesh.nodes)
    moved = factorised.static(np.array([own.forces.total(count) for own in loadings])).displacements
    return np.array(
        [
            beams.section_forces(at[system._members.nodes], own.beam_strains)[:, 0]
            for at, own in zip(moved, loadings, strict=True)
        ]
    )


def _tuned(skeleton: Skeleton, system: System, factorised: Factorised, stays: Bools) -> tuple[Floats, Tuning]:
    """By the influence matrix M of the stays' shortenings f: M f = target - untuned. Duval 2017, section 3.2.2."""
    beams, index, targets = Beams.of(system.mesh, system._members), np.flatnonzero(stays), skeleton.parts.target[stays]
    others, stiffness = skeleton.parts.strain * ~stays, beams.stiffnesses[stays, 0]
    untuned = _tensions(system, factorised, [dead_load(system, others)])[0, stays]
    stretch = beams.functionals(system._members.nodes[index], beams.deformations[index, :1], system.fixed.size)
    dofs = np.unique(stretch.indices)
    matrix = np.diag(stiffness) - np.outer(stiffness, stiffness) * (
        stretch[:, dofs] @ factorised.influence(stretch, dofs).T
    )
    shortening = np.linalg.lstsq(matrix, targets - untuned, rcond=1e-10)[0]
    if (missed := abs((untuned + matrix @ shortening) / targets - 1)).max() > _MISSED:
        name = skeleton.lines[skeleton.parts.line[index[missed.argmax()]]].name
        raise AnalysisError(f"the stays cannot be tuned: statics alone gives the force of '{name}'")
    others[stays] = -shortening / beams.lengths[stays]
    return others, Tuning(untuned, shortening, matrix)


def _refuse_loose(skeleton: Skeleton, factorised: Factorised) -> None:
    """Joints can leave a mechanism within a piece that is held as a whole."""
    loads = np.random.default_rng(0).standard_normal(skeleton.fixed.shape) * np.repeat([1, 1000], 3)
    moved = abs(factorised.static(loads[None] / len(loads)).displacements[0]) * np.repeat([1, 1000], 3)
    if not moved.max() < _LOOSE:
        node = int(np.nan_to_num(moved, nan=np.inf).max(axis=1).argmax())
        name = skeleton.lines[skeleton.parts.line[(skeleton.parts.nodes == node).any(axis=1)][0]].name
        raise AnalysisError(
            f"mechanism: '{name}' is free to move at {spell(skeleton.points[node])}; look at its joints and bearings"
        )
