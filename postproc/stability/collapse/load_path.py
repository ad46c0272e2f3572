"""Runs a collapse analysis: raises the load on the imperfect, plastic model until it falls or a limit is reached."""

import numpy as np

from ....core import AnalysisError, InputError
from ....core.arrays import Bools, Floats
from ....solvers import System
from ....solvers.analyses.collapse import LoadPath, State, Stops, follow_path, plastic_model
from ...stage.interface import Analysis
from ...stress.fields import element_stresses, von_mises
from ..buckling.modes import buckling_modes
from .imperfections import first_missed_mode, imperfection_shapes
from .records import CollapseRun, PlannedCollapse

# So many buckling modes are watched, and one more for each imperfection.
_WATCHED_MODES = 6
# The first yield is taken to come when only this share of the elements is still elastic, because the peaks at
# singular points say nothing of where the plates yield.
_YIELD_QUANTILE = 0.99
# A link's node may lie this share of the model's size from the centroid of what it ties.
_LONGEST_ARM = 0.01
_WORDS_BY_ENDING = {
    "strain limit": "the plastic strain passed max_strain",
    "factor limit": "the load factor reached max_factor",
    "step limit": "max_steps were taken",
    "interrupted": "it was interrupted",
}


def run_collapse(planned: PlannedCollapse, analysis: Analysis) -> CollapseRun:
    """Follow the load path of the planned case. A case or a model that cannot be followed raises an InputError."""
    case = planned.table.case
    loading = analysis.loadings[case]
    if np.any(loading.strains) or np.any(loading.beam_strains):
        raise InputError(f"'{case}' includes a temperature load, which a collapse analysis cannot apply", "case")
    first_yield = _first_yield_factor(planned, analysis)
    _refuse_links_with_arms(analysis.system)

    shapes = imperfection_shapes(planned, analysis)
    imperfection = sum(shapes, np.zeros(analysis.mesh.nodes.shape))
    modes = buckling_modes(analysis, case, _WATCHED_MODES + len(shapes))
    path = _follow_path(planned, analysis, imperfection, first_yield)

    factors, works, largest_displacements, plastic_strains, iterations = np.transpose(path.rows)
    linear = analysis.displacements[case]
    largest_linear = np.linalg.norm(linear[:, :3], axis=1).max()
    return CollapseRun(
        imperfection=imperfection,
        factors=factors,
        mean_displacements=works * largest_linear / np.vdot(path.loads, linear),
        largest_displacements=largest_displacements,
        plastic_strains=plastic_strains,
        iterations=iterations,
        largest=path.best,
        last=path.last,
        ending=path.ending,
        ending_in_words=_ending_in_words(path),
        missed_mode=first_missed_mode(planned.table.imperfection, shapes, modes, path.best),
    )


def _first_yield_factor(planned: PlannedCollapse, analysis: Analysis) -> float:
    """The load factor at which the linear model begins to yield. It sets the size of the first steps."""
    mesh = analysis.mesh
    case = planned.table.case
    stresses_by_face = element_stresses(mesh, [analysis.displacements[case]], [0.0])[0]
    fy = np.array([steel.fy for steel in planned.steels])[mesh.part]
    utilisations = von_mises(stresses_by_face).max(axis=0) / fy
    if not utilisations.any():
        raise InputError(f"'{case}' stresses no plate, so nothing can collapse. Check the loads of that case", "case")
    return 1 / (np.quantile(utilisations, _YIELD_QUANTILE) or utilisations.max())


def _refuse_links_with_arms(system: System) -> None:
    """A link turns its arm only in linear theory, so a force at the end of one would lose its second-order moment."""
    points = system.mesh.nodes
    for tie in system.ties:
        centroid = np.average(points[tie.nodes], axis=0, weights=tie.weights)
        arm = float(np.linalg.norm(points[tie.node] - centroid))
        if arm > _LONGEST_ARM * np.ptp(points, axis=0).max():
            raise InputError(
                f"cannot follow the large rotations of {tie.key}, whose node lies {arm:.0f} mm from the nodes that it "
                "ties. Model that lever arm with plates"
            )


def _follow_path(planned: PlannedCollapse, analysis: Analysis, imperfection: Floats, first_yield: float) -> LoadPath:
    table = planned.table
    mesh = analysis.mesh
    loads = analysis.loadings[table.case].forces.total(len(mesh.nodes))
    linear = analysis.displacements[table.case]
    work_to_first_yield = first_yield**2 * float(np.vdot(loads, linear))

    moving_alike = []
    for straight, region in zip(table.straight, planned.straight_regions, strict=True):
        axis = "xyz".index(straight.along)
        moving_alike.append((region.select(mesh).nodes, axis))

    unloaded = State(factor=0.0, displacements=np.zeros(linear.shape), plastic_strains=np.zeros(mesh.element_count))
    path = LoadPath(loads, best=unloaded, last=unloaded)
    path.add(unloaded)
    stops = Stops(drop=table.drop, strain=table.max_strain, factor=table.max_factor or np.inf, steps=table.max_steps)

    analysis.progress("Building the plastic model", None)
    with plastic_model(
        analysis.system,
        planned.steels,
        imperfection=imperfection,
        together=moving_alike,
        loads=loads,
        work=work_to_first_yield,
    ) as step:
        follow_path(
            step,
            path,
            elastic=first_yield * linear,
            free=_free_translations(analysis),
            stops=stops,
            progress=analysis.progress,
        )
    if len(path.rows) == 1 and path.reason:
        raise AnalysisError(f"the collapse analysis could not start: {path.reason}")
    return path


def _free_translations(analysis: Analysis) -> Bools:
    """(nodes, 6): the degrees of freedom that may lead a step. Of a rigid link, only its own node may."""
    system = analysis.system
    is_translation = np.arange(6) < 3
    is_free = ~system.fixed & is_translation & analysis.mesh.is_used[:, None]
    for tie in system.ties:
        if tie.is_rigid:
            is_free[tie.nodes] = False
            is_free[tie.node] = ~system.fixed[tie.node] & is_translation
    return is_free


def _ending_in_words(path: LoadPath) -> str:
    words = _WORDS_BY_ENDING.get(path.ending, path.reason)
    if path.last.factor < path.best.factor:
        fall = 1 - path.last.factor / path.best.factor
        words += f" when the load had fallen by {100 * fall:.2g} %, which is less than `drop`"
    return words
