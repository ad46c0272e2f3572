"""The chain from a study to its result: prepare, mesh, solve, then each stage in turn."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, Ints, Sparse
from ...core.errors import within
from ...core.plugins import using_plugins
from ...core.progress import Progress, silent
from ...core.reads import changed_files
from ...geometry.meshing.mesher import check_joints
from ...postproc.stage import Analysis, Findings
from ...solvers import Response, System
from ...solvers.problem.discretise import Discrete
from ..cache.solver import Admit, CachedSolver
from ..cache.store import CacheChoice, Store
from ..results.arrays import FreshArrays
from ..results.result import Result, refuse_conflicts_of_a_run
from ..results.run_record import RunRecord
from ..study.input_files import input_files, reading
from ..study.study import Study
from .memory import refuse_too_large, refuse_too_long
from .meshes import discretised, make_meshes
from .prepare import Prepared, prepare
from .solving import OnDemandSolver, influence_after_the_run, solve_cases
from .stages import run_outputs, run_stages

StudySource: TypeAlias = Study | str | PathLike[str]

_NOTHING_SOLVED = "nothing was solved: the study has no load, and no traffic on a probe"
_ONLY_SURFACES = "the probes have no stresses, because the study has no load and no traffic on them"


@dataclass(frozen=True)
class Means:
    """What a run has besides its study.

    Attributes:
        store: The cache of meshes and solutions.
        progress: It is called with the step in hand, and its finished share or None.
        admit: It is entered before the equations are factorised. A sweep uses it to make a run wait for memory.
        stores_surfaces: The result will be written, so the probes' influence surfaces are solved during the run.
    """

    store: Store
    progress: Progress = silent
    admit: Admit = nullcontext
    stores_surfaces: bool = False


class _Analysed(NamedTuple):
    """The system that results are read on, and everything that the run has found, in the order of the report."""

    system: System
    findings: list[Findings]
    arrays: FreshArrays | None = None


def validate(study: StudySource) -> list[str]:
    """Check all that can be checked without a mesh.

    Args:
        study: A study, a study file, or the name of a bundled study.

    Returns:
        The warnings about the input.

    Raises:
        InputError: For the first bad value, with its dotted key.

    Example:
        ```python
        for warning in validate("box-girder"):
            print(warning)
        ```
    """
    with working_on(study) as loaded:
        if _reads_a_mesh(loaded):
            refuse_too_long(loaded)
        prepared = prepare(loaded)
        if prepared.placed.whole.plates:
            check_joints(prepared.placed.whole.plates)
        if _needs_mesh(loaded, prepared):
            refuse_too_large(loaded, prepared.placed)
    return list(prepared.warnings)


def run(
    study: StudySource,
    out: str | PathLike[str] | None = None,
    *,
    solver: str | None = None,
    report: bool = True,
    cache: CacheChoice = True,
    progress: Progress | None = None,
) -> Result:
    """Mesh a study, solve it, and make its checks.

    Args:
        study: A study, a study file, or the name of a bundled study.
        out: The folder to write the outputs to. Nothing is written without it.
        solver: The name of a solver to use in place of the study's.
        report: False leaves out the report and its pictures.
        cache: False to reuse and keep nothing, or a folder to use instead of the usual one.
        progress: It is called with the step in hand, and its finished share or None.

    Returns:
        The result, in mm, N and MPa. A check that is not met raises no error, so read `passed` and `not_checked`.

    Raises:
        InputError: If the study is bad, or if an output would overwrite a file that no run wrote.
        AnalysisError: If the model cannot be solved.

    Example:
        ```python
        result = run("box-girder", "girder-results")
        print(result.probes["bottom plate"].stress["ULS"])
        ```
    """
    with working_on(study) as loaded:
        refuse_conflicts_of_a_run(loaded, out, report)
        means = Means(Store(cache), progress or silent, stores_surfaces=out is not None)
        result = analyse(loaded.with_solver(solver), means)
    if out is not None:
        result.write(out, report=report, progress=progress)
    return result


def mesh(
    study: StudySource,
    out: str | PathLike[str] | None = None,
    *,
    cache: CacheChoice = True,
    progress: Progress | None = None,
) -> Result:
    """Mesh a study without solving it.

    Args:
        study: A study, a study file, or the name of a bundled study.
        out: The folder to write the mesh and its drawings to. Nothing is written without it.
        cache: False to reuse and keep nothing, or a folder to use instead of the usual one.
        progress: It is called with the step in hand, and its finished share or None.

    Returns:
        A result that has the mesh, but no load case and no probe.

    Example:
        ```python
        nodes = mesh("box-girder").mesh.nodes  # (nodes, 3), in mm
        ```
    """
    with working_on(study) as loaded:
        refuse_conflicts_of_a_run(loaded, out, report=True)
        loaded.refuse_without_model()
        means = Means(Store(cache), progress or silent)
        result = analyse(loaded, means, solve=False)
    if out is not None:
        result.write(out, progress=progress)
    return result


@contextmanager
def working_on(study: StudySource) -> Iterator[Study]:
    """Load a study if need be. Inside the `with` block its plug-ins are in force, and errors name its file."""
    loaded = study if isinstance(study, Study) else Study.load(study)
    with within(source=loaded.origin.source), using_plugins(loaded.origin.registry):
        try:
            yield loaded
        except MemoryError as error:
            raise AnalysisError("out of memory; raise mesh.size, or model less of the structure") from error


def analyse(study: Study, means: Means, solve: bool = True) -> Result:
    """Run a study, or only mesh it. Nothing is written."""
    with reading(study) as reads, using_plugins(study.origin.registry):
        if solve and _reads_a_mesh(study):
            refuse_too_long(study)
        prepared = prepare(study)
        if solve and not _needs_mesh(study, prepared):
            system, findings, arrays = _without_mesh(study, prepared, means)
        else:
            system, findings, arrays = _with_mesh(study, prepared, means, solve)
    warnings = [
        f"{file} changed during the run, so these results may be for its old or its new contents; run again"
        for file in changed_files(input_files(reads))
    ]
    if warnings:
        findings.append(Findings(warnings=tuple(warnings)))
    return Result(study, system, findings, reads, arrays)


def _with_mesh(study: Study, prepared: Prepared, means: Means, solve: bool) -> _Analysed:
    record = RunRecord(means.store)
    if solve:
        refuse_too_large(study, prepared.placed)
    meshes = make_meshes(study, prepared, means.store, means.progress)
    record.note_meshing(meshes.seconds)
    if solve:
        refuse_too_large(study, prepared.placed, meshes.node_count)
    with record.assembling():
        model = discretised(prepared, meshes)

    findings = [Findings(warnings=(*prepared.warnings, *model.warnings, *meshes.warnings))]
    cached_solver = CachedSolver(study.solver, means.store, means.admit)
    with ExitStack() as stack, record.running_stages():
        solver = OnDemandSolver(lambda: model.factorise(cached_solver, means.progress), stack)
        unsolved = _unsolved(study, prepared, model, solver=cached_solver, means=means)
        analysis = replace(unsolved, influence=solver.influence)
        stage_data = {}
        if solve:
            analysis, stage_data = solve_cases(study, prepared, analysis, solver)
        findings += run_outputs(study, analysis)
        findings_by_stage = run_stages(study, stage_data, analysis, means.progress)
        findings += findings_by_stage.values()

        finished = replace(
            analysis,
            findings={key: of_stage.data for key, of_stage in findings_by_stage.items()},
            influence=influence_after_the_run(study, lambda: model.factorise(cached_solver, silent)),
        )
        arrays = FreshArrays(finished, findings)
        if solve and not (solver.used or cached_solver.has_found_modes):
            findings.append(Findings(warnings=(_ONLY_SURFACES if arrays.has_probes else _NOTHING_SOLVED,)))
        if means.stores_surfaces:
            arrays.solve_surfaces(solver.influence)
    findings.append(record.findings(solver.used))
    return _Analysed(model.system, findings, arrays)


def _without_mesh(study: Study, prepared: Prepared, means: Means) -> _Analysed:
    record = RunRecord(means.store)
    model = Discrete.without_mesh(prepared.placed)
    cached_solver = CachedSolver(study.solver, means.store, means.admit)
    analysis = _unsolved(study, prepared, model, solver=cached_solver, means=means)
    stage_data = {key: plan.data for key, plan in prepared.plans.items()}
    findings = [Findings(warnings=prepared.warnings)]
    with record.running_stages():
        findings += run_outputs(study, analysis)
        findings += run_stages(study, stage_data, analysis, means.progress).values()
    findings.append(record.findings(solver=None))
    return _Analysed(model.system, findings)


def _unsolved(study: Study, prepared: Prepared, model: Discrete, *, solver: CachedSolver, means: Means) -> Analysis:
    """An analysis that has no load case yet, and in which nothing has any influence."""

    def no_influence(functionals: Sparse, dofs: Ints) -> Floats:
        return np.zeros((functionals.shape[0], len(dofs)))

    def run_again(kept: Sequence[str], changes: Mapping[str, Any]) -> Result:
        return analyse(study.reduced_to(kept, changes), replace(means, stores_surfaces=False))

    return Analysis(
        mesh=model.system.mesh,
        displacements={},
        influence=no_influence,
        findings={},
        model=model,
        solver=solver,
        loadings={},
        response=Response.to_no_case(len(model.system.mesh.nodes)),
        run_again=run_again,
        shown_cases=prepared.shown_cases,
        traffic_alone=tuple(case for plan in prepared.plans.values() for case in plan.traffic_alone),
        progress=means.progress,
    )


def _needs_mesh(study: Study, prepared: Prepared) -> bool:
    """A model is meshed, unless it is there only for checks that read its parameters."""
    if not study.has_model:
        return False
    plans = prepared.plans.values()
    has_cases = bool(prepared.placed.cases) or any(plan.cases for plan in plans)
    is_read_for_parameters = any(plan.meshless for plan in plans)
    return _reads_a_mesh(study) or has_cases or not is_read_for_parameters


def _reads_a_mesh(study: Study) -> bool:
    """Whether the study has a load, or a stage that needs a model. Every stage does, unless it says otherwise."""
    if study.conditions.loads:
        return True
    return any(getattr(entry.stage, "needs_model", True) for entry in study.stages.values())
