"""Solves the static cases: first the study's own, then those that its stages add."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, Ints, Sparse
from ...core.errors import within
from ...core.progress import silent
from ...postproc.stage import AddedCases, Analysis
from ...solvers import Factorised, Loading, Response
from ..study.study import Study
from .prepare import Prepared
from .stages import run_stages


class OnDemand:
    """Looks for a mechanism and starts the solver when the first right-hand side comes, and only then."""

    def __init__(self, factorise: Callable[[], AbstractContextManager[Factorised]], stack: ExitStack) -> None:
        self._factorise = factorise
        self._stack = stack
        self.used: Factorised | None = None

    @property
    def factorised(self) -> Factorised:
        if self.used is None:
            self.used = self._stack.enter_context(self._factorise())
        return self.used

    def static(self, loadings: list[Loading], node_count: int) -> Response:
        return self.factorised.static(np.array([loading.forces.total(node_count) for loading in loadings]))

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        ordinates = self.factorised.influence(functionals, dofs)
        if not np.isfinite(ordinates).all():
            raise AnalysisError("the solver gave influence ordinates that are not finite")
        return ordinates


def solve_cases(
    study: Study, prepared: Prepared, unsolved: Analysis, solver: OnDemand
) -> tuple[Analysis, dict[str, Any]]:
    """The analysis with every static case, and the data that each stage is to be run with."""
    model = unsolved.model
    node_count = len(unsolved.mesh.nodes)
    analysis = unsolved
    if model.loadings:
        load_cases = prepared.placed.cases
        response = solver.static([model.loadings[case] for case in load_cases], node_count)
        with_combinations = response.combined(study.conditions.case_factors(load_cases))
        analysis = _with_cases(analysis, model.loadings, with_combinations)

    stage_data = {key: plan.data for key, plan in prepared.plans.items()}
    for key, plan in prepared.plans.items():
        if plan.cases:
            added = _cases_of_stage(study, prepared, key, stage_data, analysis)
            analysis = _with_cases(analysis, added.loadings, solver.static(list(added.loadings.values()), node_count))
            stage_data[key] = added.data
    return analysis, stage_data


def _with_cases(analysis: Analysis, loadings: Mapping[str, Loading], response: Response) -> Analysis:
    all_loadings = {**analysis.loadings, **loadings}
    if analysis.cases:
        response = analysis.response.extended(response)
    response.displacements.setflags(write=False)
    displacements = dict(zip(all_loadings, response.displacements, strict=True))
    return replace(analysis, displacements=displacements, loadings=all_loadings, response=response)


def _cases_of_stage(
    study: Study, prepared: Prepared, key: str, stage_data: Mapping[str, Any], analysis: Analysis
) -> AddedCases:
    """The stages in its `after` are run for it on the cases so far. They run again at the end, on all cases."""
    stage, _ = study.stages[key]
    earlier = {name: data for name, data in stage_data.items() if name in stage.after}
    adding_no_case = {name: data for name, data in earlier.items() if not prepared.plans[name].cases}
    for name, findings in run_stages(study, adding_no_case, analysis, silent).items():
        earlier[name] = findings.data

    add_cases = getattr(stage, "add_cases", None)
    if add_cases is None:
        raise AnalysisError(f"the plan of [{key}] names load cases, but the stage has no method add_cases")
    analysis.progress(f"Making the cases of [{key}]", None)
    with within(key):
        added: AddedCases = add_cases(stage_data[key], replace(analysis, findings=earlier))
    planned = [case for group in prepared.plans[key].cases.values() for case in group]
    if set(added.loadings) != set(planned):
        raise AnalysisError(f"[{key}] has planned the load cases {planned}, but has made {list(added.loadings)}")
    return added
