"""The dead-load state of a whole bridge: the tensions that it is linearised about, with its stays tuned."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Bools, Floats, spell
from ...geometry import Mesh
from ...geometry.regions import Selection
from ...geometry.skeleton import DEAD, Skeleton
from ..constraints.supports import refuse_mechanism
from ..elements.beam import Beams
from ..loads.forces import Loading, loading_in, strained, superposed
from ..loads.tables import Load
from ..sparse.solver import SparseSolver
from ..system import Factorised, System

# Of the largest tension, the change at which the state has settled; and the share by which a stay may miss its target.
_SETTLED, _MISSED, _MOST_ROUNDS = 1e-7, 1e-4, 30
# mm under 1 N. What moves further is held by rounding alone.
_LOOSE = 100.0


@dataclass(frozen=True, eq=False)
class Tuning:
    """By stay."""

    targets: Floats
    untuned: Floats  # its force under the dead load, with no shortening of any
    shortening: Floats
    rise: Floats  # of its lower end, once all are tuned


def dead_load(system: System, strains: Floats) -> Loading:
    """The weight of all that there is, with the free strains that are locked in."""
    mesh, members = system.mesh, system.members
    everything = Selection(np.arange(mesh.element_count), members.nodes, np.empty(0, int), np.arange(len(members.beam)))
    weight = loading_in(mesh, members, Load.model_construct(case=DEAD, self_weight=1.0), everything)
    return replace(superposed([weight, strained(mesh, members, strains)]), dead=1.0)


def system_of(skeleton: Skeleton, mesh: Mesh | None = None) -> System:
    """`mesh` has the skeleton's points as its nodes."""
    return System(mesh or Mesh.bare(skeleton.points), skeleton.fixed, skeleton.springs, skeleton.members)


def settled(skeleton: Skeleton) -> tuple[Skeleton, Tuning | None]:
    """The geometric stiffness depends on the tensions, and they on it, so the two are repeated until they agree."""
    stays = ~np.isnan(skeleton.parts.target)
    refuse_mechanism(system_of(skeleton))
    for count in range(_MOST_ROUNDS):
        system, parts = system_of(skeleton), skeleton.parts
        with _standing(system) as factorised:
            if not count:
                _refuse_loose(skeleton, factorised)
            strains, tuning = _tuned(skeleton, system, factorised, stays) if stays.any() else (parts.strain, None)
            tensions = _tensions(system, factorised, [dead_load(system, strains)])[0]
        if abs(tensions - parts.tension).max() <= _SETTLED * max(abs(tensions).max(), skeleton.weights.sum()):
            return replace(skeleton, parts=replace(parts, strain=strains)), tuning
        skeleton = replace(skeleton, parts=replace(parts, tension=tensions))
    raise AnalysisError("the dead-load state does not settle; the bridge is close to buckling")


@contextmanager
def _standing(system: System) -> Iterator[Factorised]:
    with ExitStack() as stack:
        try:
            factorised = stack.enter_context(SparseSolver().factorise(system))
        except AnalysisError as error:
            raise AnalysisError(
                "the bridge cannot stand under its dead load: a tower or the deck buckles, or the joints and "
                "bearings leave a mechanism"
            ) from error
        yield factorised


def _tensions(system: System, factorised: Factorised, loadings: list[Loading]) -> Floats:
    beams, count = Beams.of(system.mesh, system.members), len(system.mesh.nodes)
    moved = factorised.static(np.array([own.forces.total(count) for own in loadings])).displacements
    return np.array(
        [
            beams.section_forces(at[system.members.nodes], own.beam_strains)[:, 0]
            for at, own in zip(moved, loadings, strict=True)
        ]
    )


def _tuned(skeleton: Skeleton, system: System, factorised: Factorised, stays: Bools) -> tuple[Floats, Tuning]:
    """By the influence matrix M of the stays' shortenings f: M f = target - untuned. Duval 2017, section 3.2.2.

    A stay that is to keep the deck level has the row of its lower end's rise in the place of its force's.
    """
    beams, parts, index = Beams.of(system.mesh, system.members), skeleton.parts.picked(stays), np.flatnonzero(stays)
    others, stiffness = skeleton.parts.strain * ~stays, beams.stiffnesses[stays, 0]
    stretch = beams.functionals(parts.nodes, beams.deformations[index, :1], system.fixed.size)
    loads = np.concatenate(
        [
            dead_load(system, others).forces.total(len(system.fixed)).reshape(1, -1),
            -stiffness[:, None] * stretch.toarray(),
        ]
    )
    moved = factorised.static(loads.reshape(len(loads), -1, 6)).displacements
    forces, rises = stiffness[:, None] * (stretch @ moved.reshape(len(loads), -1).T), moved[:, parts.nodes[:, 0], 2].T
    forces[:, 1:] += np.diag(stiffness)
    rows = np.where(parts.levelled[:, None], stiffness[:, None] * rises, forces)
    wanted = parts.target * ~parts.levelled
    shortening = np.linalg.lstsq(rows[:, 1:], wanted - rows[:, 0], rcond=1e-10)[0]
    names, reached = [skeleton.lines[line].name for line in parts.line], forces @ np.r_[1, shortening]
    if (missed := abs(rows @ np.r_[1, shortening] - wanted) / parts.target).max() > _MISSED:
        raise AnalysisError(f"the stays cannot be tuned: statics alone gives the force of '{names[missed.argmax()]}'")
    if reached.min() <= 0:
        raise AnalysisError(
            f"the stays cannot keep the deck level: '{names[reached.argmin()]}' would have to push; give its fan a "
            "`force`"
        )
    others[stays] = -shortening / beams.lengths[stays]
    return others, Tuning(
        np.where(parts.levelled, reached, wanted), forces[:, 0], shortening, rises @ np.r_[1, shortening]
    )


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
