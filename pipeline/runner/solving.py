"""Solves the static cases: first the study's own, then those that its stages add."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, Ints, Sparse
from ...core.errors import within
from ...core.plugins import using_plugins
from ...core.progress import silent
from ...postproc.stage import AddedCases, Analysis
from ...solvers import Factorised, Loading, Response
from ..study.study import Study
from .order import needed_before, planning_order
from .prepare import Prepared
from .returned import checked_cases, refuse_forces_that_miss_the_submodel
from .stages import run_stages


class OnDemandSolver:
    """Looks for a mechanism and starts the solver when the first right-hand side comes, and only then.

    Args:
        factorise: Starts the solver.
        stack: The solver is stopped when this is closed.

    Attributes:
        used: The solver, or None while nothing has been solved.
    """

    def __init__(self, factorise: Callable[[], AbstractContextManager[Factorised]], stack: ExitStack) -> None:
        self._factorise = factorise
        self._stack = stack
        self.used: Factorised | None = None

    def static(self, loadings: list[Loading], node_count: int) -> Response:
        """The displacements and reactions under each loading, on a mesh with so many nodes."""
        solver = self._started()
        nodal_loads = np.array([loading.forces.total(node_count) for loading in loadings])
        return solver.static(nodal_loads)

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The value of each functional (rows, 6 * nodes) under a unit load on each of `dofs`, as (rows, dofs)."""
        ordinates = self._started().influence(functionals, dofs)
        if not np.isfinite(ordinates).all():
            raise AnalysisError("the solver gave influence ordinates that are not finite")
        return ordinates

    def _started(self) -> Factorised:
        if self.used is None:
            self.used = self._stack.enter_context(self._factorise())
        return self.used


def influence_after_the_run(
    study: Study, factorise: Callable[[], AbstractContextManager[Factorised]]
) -> Callable[[Sparse, Ints], Floats]:
    """An `Analysis.influence` that starts the solver again for each call, so that no factors stay in memory."""

    def influence(functionals: Sparse, dofs: Ints) -> Floats:
        with using_plugins(study.origin.registry), ExitStack() as stack:
            return OnDemandSolver(factorise, stack).influence(functionals, dofs)

    return influence


class Solved(NamedTuple):
    """The analysis with every static case, and by each stage's key the data that the stage is to be run with."""

    analysis: Analysis
    stage_data: dict[str, Any]


def solve_cases(study: Study, prepared: Prepared, unsolved: Analysis, solver: OnDemandSolver) -> Solved:
    """Solve the study's load cases and add up its combinations. Then solve the cases of each stage that adds some."""
    model = unsolved.model
    node_count = len(unsolved.mesh.nodes)
    analysis = unsolved
    if model.loadings:
        load_cases = prepared.placed.cases
        response = solver.static([model.loadings[case] for case in load_cases], node_count)
        with_combinations = response.combined(study.conditions.case_factors(load_cases))
        analysis = _with_cases(analysis, model.loadings, with_combinations)

    stage_data = {key: plan.data for key, plan in prepared.plans.items()}
    for key in planning_order(study):
        if not _adds_cases(study, prepared, key):
            continue
        added = _cases_of_stage(study, prepared, key, stage_data=stage_data, analysis=analysis)
        stage_data[key] = added.data
        if added.loadings:
            response = solver.static(list(added.loadings.values()), node_count)
            analysis = _with_cases(analysis, added.loadings, response)
    return Solved(analysis, stage_data)


def _adds_cases(study: Study, prepared: Prepared, key: str) -> bool:
    """A stage is asked for its cases even if its plan names none, so that a load cannot be lost by that slip."""
    return bool(prepared.plans[key].cases) or hasattr(study.stages[key].stage, "add_cases")


def _with_cases(analysis: Analysis, loadings: Mapping[str, Loading], response: Response) -> Analysis:
    """The analysis with more cases after those that it has. Its displacements cannot be changed by a stage."""
    all_loadings = {**analysis.loadings, **loadings}
    if analysis.cases:
        response = analysis.response.extended(response)
    response.displacements.setflags(write=False)
    displacements = dict(zip(all_loadings, response.displacements, strict=True))
    model = analysis.model.with_point_forces(loadings.values())
    return replace(analysis, model=model, displacements=displacements, loadings=all_loadings, response=response)


def _cases_of_stage(
    study: Study, prepared: Prepared, key: str, *, stage_data: Mapping[str, Any], analysis: Analysis
) -> AddedCases:
    """Have one stage make the load cases that its plan has named.

    The stages that it needs are first run for it, on the cases so far. They run again at the end, on all cases.
    """
    stage = study.stages[key].stage
    earlier_data = {name: stage_data[name] for name in needed_before(key, study)}
    # An earlier stage that adds cases is not run. What its own `add_cases` gave stands for its findings.
    stages_to_run = {name: planned for name, planned in earlier_data.items() if not _adds_cases(study, prepared, name)}
    for name, findings in run_stages(study, stages_to_run, analysis, silent).items():
        earlier_data[name] = findings.data

    add_cases = getattr(stage, "add_cases", None)  # The method is optional.
    if add_cases is None:
        raise AnalysisError(f"the plan of [{key}] names load cases, but the stage has no method add_cases")
    analysis.progress(f"Making the cases of [{key}]", None)
    with within(key):
        returned = add_cases(stage_data[key], replace(analysis, findings=earlier_data))
    added = checked_cases(key, returned, prepared.plans[key])
    # A combination may have a temperature load, and that is meant to act on both meshes.
    if not getattr(stage, "combines_cases", False):
        refuse_forces_that_miss_the_submodel(key, added, analysis)
    return added
