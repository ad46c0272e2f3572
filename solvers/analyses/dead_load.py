"""The dead-load state of a whole bridge: the tensions that it is linearised about, with its stays tuned."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Bools, Floats, point_as_text
from ...geometry import Mesh
from ...geometry.regions import Selection
from ...geometry.skeleton import DEAD, Skeleton
from ..constraints.supports import refuse_mechanism
from ..elements.beam import Beams
from ..loads.forces import loading_in
from ..loads.loading import Loading, superposed
from ..loads.tables import Load
from ..loads.temperature import strained
from ..sparse.solver import SparseSolver
from ..system import Factorised, System

# The state has settled when no tension changes by more than this share of the largest one, or of the bridge's weight.
_SETTLED_SHARE = 1e-7
_MOST_ROUNDS = 30
# The share by which a stay may miss its target.
_MOST_MISSED = 1e-4
# Singular values of the stays' influence matrix count as zero below this share of the largest.
_LEAST_SINGULAR_VALUE = 1e-10
# mm under about 1 N. What moves further is held by rounding alone.
_LOOSE_DISPLACEMENT = 100.0
# A lever of 1000 mm makes moments comparable with forces, and rotations with translations.
_LEVERS = np.repeat([1, 1000], 3)


@dataclass(frozen=True, eq=False)
class Tuning:
    """How the stays were tuned. Each array has one value for each stay."""

    targets: Floats  # N, the force that it is tuned to
    untuned: Floats  # N, its force under the dead load if no stay is shortened
    shortening: Floats  # mm
    rise: Floats  # mm, of its lower end, once all are tuned


class _StayInfluence(NamedTuple):
    """Both arrays are (stays, 1 + stays). Column 0 is for the dead load, and the others for shortening each by 1 mm."""

    forces: Floats  # N, in each stay
    rises: Floats  # mm, of each stay's lower end


def dead_load(system: System, strains: Floats) -> Loading:
    """The weight of the whole model, with the free strains (beam elements,) that are locked into it."""
    mesh = system.mesh
    members = system.members
    all_shells = np.arange(mesh.element_count)
    all_beams = np.arange(len(members.beam))
    no_nodes = np.empty(0, int)
    everything = Selection(all_shells, members.nodes, no_nodes, all_beams)
    weight = loading_in(mesh, members, Load.model_construct(case=DEAD, self_weight=1.0), everything)
    locked_in = strained(mesh, members, strains)
    return replace(superposed([weight, locked_in]), dead=1.0)


def dead_load_state(skeleton: Skeleton) -> tuple[Skeleton, Tuning | None]:
    """The skeleton with its tensions and free strains under the dead load, and the tuning of its stays if it has any.

    The geometric stiffness depends on the tensions, and the tensions depend on it. So the analysis is repeated until
    they agree. Raises AnalysisError if the bridge cannot stand, or its stays cannot be tuned.
    """
    is_stay = ~np.isnan(skeleton.elements.target)
    refuse_mechanism(_system_of(skeleton))
    for round_index in range(_MOST_ROUNDS):
        system = _system_of(skeleton)
        elements = skeleton.elements
        strains = elements.strain
        tuning = None
        with _factorised(system) as factorised:
            if round_index == 0:
                _refuse_loose_part(skeleton, factorised)
            if is_stay.any():
                strains, tuning = _tune_stays(skeleton, system, factorised, is_stay)
            tensions = _tensions(system, factorised, dead_load(system, strains))

        largest_change = abs(tensions - elements.tension).max()
        largest_force = max(abs(tensions).max(), skeleton.weights.sum())
        if largest_change <= _SETTLED_SHARE * largest_force:
            return replace(skeleton, elements=replace(elements, strain=strains)), tuning
        skeleton = replace(skeleton, elements=replace(elements, tension=tensions))
    raise AnalysisError("the dead-load state does not converge; the bridge is close to buckling under its own weight")


def _system_of(skeleton: Skeleton) -> System:
    return System(Mesh.bare(skeleton.points), skeleton.fixed, skeleton.springs, skeleton.members)


@contextmanager
def _factorised(system: System) -> Iterator[Factorised]:
    """Factorise the stiffness, and say what it means for a bridge if that fails. Later errors pass unchanged."""
    with ExitStack() as stack:
        try:
            factorised = stack.enter_context(SparseSolver().factorise(system))
        except AnalysisError as error:
            raise AnalysisError(
                "the bridge cannot stand under its dead load: a tower or the deck buckles, or the joints and "
                "bearings leave a mechanism"
            ) from error
        yield factorised


def _tensions(system: System, factorised: Factorised, loading: Loading) -> Floats:
    """The axial force in each beam element under a loading, in N."""
    loads = loading.forces.total(len(system.mesh.nodes))
    (displacements,) = factorised.static(loads[None]).displacements
    beams = Beams.of(system.mesh, system.members)
    section_forces = beams.section_forces(displacements[system.members.nodes], loading.beam_strains)
    return section_forces[:, 0]


def _tune_stays(skeleton: Skeleton, system: System, factorised: Factorised, is_stay: Bools) -> tuple[Floats, Tuning]:
    """The free strain of every element once the stays are shortened to meet their targets, and how they were tuned.

    The shortenings f follow from their influence matrix M: M f = target - untuned. See Duval 2017, section 3.2.2.
    """
    beams = Beams.of(system.mesh, system.members)
    stays = skeleton.elements.picked(is_stay)
    strains = np.where(is_stay, 0.0, skeleton.elements.strain)
    influence = _stay_influence(system, factorised, is_stay, dead_load(system, strains))

    # A stay that is to keep the deck level asks for no rise of its lower end, instead of for a force. The stay's axial
    # stiffness turns that rise into a force, so that all equations have one unit.
    axial_stiffness = beams.stiffnesses[is_stay, :1]
    equations = np.where(stays.levelled[:, None], axial_stiffness * influence.rises, influence.forces)
    wanted = np.where(stays.levelled, 0.0, stays.target)
    shortening, *_ = np.linalg.lstsq(equations[:, 1:], wanted - equations[:, 0], rcond=_LEAST_SINGULAR_VALUE)

    case_factors = np.r_[1, shortening]
    tuned_forces = influence.forces @ case_factors
    missed_shares = abs(equations @ case_factors - wanted) / stays.target
    names = [skeleton.lines[line].name for line in stays.line]
    _refuse_failed_tuning(names, missed_shares, tuned_forces)

    strains[is_stay] = -shortening / beams.lengths[is_stay]
    tuning = Tuning(
        targets=np.where(stays.levelled, tuned_forces, wanted),
        untuned=influence.forces[:, 0],
        shortening=shortening,
        rise=influence.rises @ case_factors,
    )
    return strains, tuning


def _stay_influence(system: System, factorised: Factorised, is_stay: Bools, untuned_load: Loading) -> _StayInfluence:
    beams = Beams.of(system.mesh, system.members)
    stay_nodes = system.members.nodes[is_stay]
    axial_stiffness = beams.stiffnesses[is_stay, 0]
    # These rows give each stay's elongation from the displacements.
    elongation_rows = beams.functionals(stay_nodes, beams.deformations[is_stay, :1], system.fixed.size)

    dead_loads = untuned_load.forces.total(len(system.fixed)).reshape(1, -1)
    shortening_loads = -axial_stiffness[:, None] * elongation_rows.toarray()
    loads = np.concatenate([dead_loads, shortening_loads])
    displacements = factorised.static(loads.reshape(len(loads), -1, 6)).displacements

    elongations = elongation_rows @ displacements.reshape(len(loads), -1).T
    forces = axial_stiffness[:, None] * elongations
    # The stay that is shortened also has the force that stretches it back to its old length.
    forces[:, 1:] += np.diag(axial_stiffness)
    lower_ends = stay_nodes[:, 0]
    return _StayInfluence(forces=forces, rises=displacements[:, lower_ends, 2].T)


def _refuse_failed_tuning(names: list[str], missed_shares: Floats, tuned_forces: Floats) -> None:
    if missed_shares.max() > _MOST_MISSED:
        name = names[missed_shares.argmax()]
        raise AnalysisError(
            f"the stays cannot be tuned: equilibrium alone fixes the force of '{name}', so it cannot be given another"
        )
    if tuned_forces.min() <= 0:
        name = names[tuned_forces.argmin()]
        raise AnalysisError(
            f"the stays cannot keep the deck level: '{name}' would have to push; give its fan a `force`"
        )


def _refuse_loose_part(skeleton: Skeleton, factorised: Factorised) -> None:
    """Joints can leave a mechanism within a piece that is held as a whole. Small random loads show it."""
    loads = np.random.default_rng(0).standard_normal(skeleton.fixed.shape) * _LEVERS
    (displacements,) = factorised.static(loads[None] / len(loads)).displacements
    movements = np.nan_to_num(abs(displacements) * _LEVERS, nan=np.inf)
    if movements.max() < _LOOSE_DISPLACEMENT:
        return
    loosest_node = int(movements.max(axis=1).argmax())
    is_at_node = (skeleton.elements.nodes == loosest_node).any(axis=1)
    line = skeleton.lines[skeleton.elements.line[is_at_node][0]]
    point = skeleton.points[loosest_node]
    raise AnalysisError(
        f"mechanism: '{line.name}' is free to move at {point_as_text(point)}; look at its joints and bearings"
    )
