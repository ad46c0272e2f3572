"""The chain from a study to its result: prepare, mesh, solve, then each stage in turn."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from os import PathLike
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, Ints, Sparse
from ...core.errors import within
from ...core.progress import Progress, silent
from ...core.reads import changed_files
from ...core.stopwatch import Stopwatch
from ...geometry import Mesh
from ...geometry.meshing.mesher import check_joints
from ...geometry.skeleton import DEAD
from ...postproc.model.stage import bridge_findings, mesh_findings, section_findings
from ...postproc.stage.interface import Added, Analysis, Findings
from ...postproc.statics.cases.stage import static_findings
from ...postproc.statics.ends.stage import end_findings
from ...postproc.statics.members.stage import beam_findings, cable_findings, member_findings
from ...postproc.statics.pins.stage import pin_findings
from ...postproc.statics.reactions.stage import reaction_findings
from ...postproc.stress.stage import field_findings
from ...solvers import Factorised, Response, System
from ..cache.solver import Admit, CachedSolver
from ..cache.store import CacheChoice, Store
from ..results.result import Result, refuse_conflicts_of_a_run
from ..study.input_files import input_files, reading
from ..study.study import Study
from .discretise import Discrete, discretise
from .memory import refuse_too_large, refuse_too_long
from .meshes import make_meshes
from .prepare import Prepared, prepare

TIMED = ("mesh", "assemble", "factorise", "solve", "postprocess")
StudySource: TypeAlias = Study | str | PathLike[str]


@dataclass(frozen=True)
class Means:
    """What a run has besides its study."""

    store: Store
    progress: Progress = silent
    admit: Admit = nullcontext


def validate(study: StudySource) -> list[str]:
    """Check all that can be checked without a mesh. Raises InputError; returns the warnings."""
    with working_on(study) as loaded:
        if _reads_a_mesh(loaded):
            refuse_too_long(loaded)
        prepared = prepare(loaded)
        if prepared.whole.plates:
            check_joints(prepared.whole.plates)
        if _needs_mesh(loaded, prepared):
            refuse_too_large(loaded, prepared)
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
    """Run a study, a study file or a bundled study. With `out`, write the outputs to that folder.

    `cache` is False to reuse and keep nothing, or a folder to use instead of the usual one.
    `progress` is called with the step in hand and its finished share, or None where that is not known.
    """
    with working_on(study) as loaded:
        refuse_conflicts_of_a_run(loaded, out, report)
        result = analyse(loaded.with_solver(solver), Means(Store(cache), progress or silent))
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
    """Mesh a study without solving it. With `out`, write the mesh and its drawings to that folder."""
    with working_on(study) as loaded:
        refuse_conflicts_of_a_run(loaded, out, report=True)
        loaded.refuse_without_model()
        result = analyse(loaded, Means(Store(cache), progress or silent), solve=False)
    if out is not None:
        result.write(out, progress=progress)
    return result


@contextmanager
def working_on(study: StudySource) -> Iterator[Study]:
    """The study, with errors inside put down to its file."""
    loaded = study if isinstance(study, Study) else Study.load(study)
    with within(source=loaded.origin.source):
        try:
            yield loaded
        except MemoryError as error:
            raise AnalysisError("out of memory; raise mesh.size, or model less of the structure") from error


def analyse(study: Study, means: Means, solve: bool = True) -> Result:
    with reading(study) as reads:
        system, findings = _findings_of(study, means, solve)
    warnings = [
        f"{file} changed during the run, so it is not known which state of it these results are for; run again"
        for file in changed_files(input_files(reads))
    ]
    if warnings:
        findings.append(Findings(warnings=tuple(warnings)))
    return Result(study, system, findings, reads)


def _findings_of(study: Study, means: Means, solve: bool) -> tuple[System, list[Findings]]:
    if solve and _reads_a_mesh(study):
        refuse_too_long(study)
    watch, prepared, store, progress = Stopwatch(), prepare(study), means.store, means.progress
    if solve and not _needs_mesh(study, prepared):
        return _without_mesh(study, prepared, means)
    before = store.reused.copy(), store.computed.copy()
    if solve:
        refuse_too_large(study, prepared)
    meshes = make_meshes(study, prepared, store, progress)
    if solve:
        refuse_too_large(study, prepared, sum(len(own.nodes) for own in meshes.both))
    watch.seconds["mesh"] = meshes.seconds
    cached = CachedSolver(study.solver, store, means.admit)
    with watch.time("assemble"):
        model = discretise(study, prepared, meshes)
    with ExitStack() as stack, watch.time("postprocess"):
        findings = [
            Findings(warnings=(*prepared.warnings, *model.warnings, *meshes.warnings)),
            *([bridge_findings(model.bridge)] if model.bridge else []),
            mesh_findings(model.system, int(model.whole.pieces.max()) + 1, meshes.size),
            section_findings(prepared.whole),
        ]
        solver = _OnDemand(lambda: model.factorise(cached, progress), stack)
        if solve:
            findings += _solve(study, prepared, model, cached, solver, means)

    timings = {stage: watch.seconds[stage] for stage in TIMED}
    warnings: tuple[str, ...] = ()
    if solve and "frequencies" not in prepared.plans:
        warnings = ("nothing was solved: the study has no load, and no traffic on a probe",)
    if used := solver.used:
        warnings = used.warnings
        for stage, seconds in used.timings.items():
            timings[stage] = timings.get(stage, 0.0) + seconds
            timings["postprocess"] = max(timings["postprocess"] - seconds, 0.0)
    reuse = {
        kind: {"reused": (store.reused - before[0])[kind], "computed": (store.computed - before[1])[kind]}
        for kind in ("meshes", "solutions")
    }
    summary = {"solver": used.description if used else "none", "timings": timings, "cache": reuse}
    return model.system, [*findings, Findings(results=summary, warnings=(*warnings, *store.warnings))]


def _solve(
    study: Study, prepared: Prepared, model: Discrete, cached: CachedSolver, solver: "_OnDemand", means: Means
) -> Iterator[Findings]:
    progress = means.progress
    system, loadings, count = model.system, dict(model.loadings), len(model.system.mesh.nodes)
    response = Response(*np.empty((2, 0, count, 6)))
    if loadings:
        forces = np.array([loadings[case].forces.total(count) for case in prepared.cases])
        basic, factors = solver.factorised.static(forces), _factors(study, prepared.cases)
        response = Response(*(np.tensordot(factors, values, 1) for values in (basic.displacements, basic.reactions)))
    singular, data = model.singular(), {key: plan.data for key, plan in prepared.plans.items()}

    skeleton = model.bridge and model.bridge.placed

    def so_far() -> Analysis:
        response.displacements.setflags(write=False)
        moved = dict(zip(loadings, response.displacements, strict=True))
        return Analysis(
            system.mesh,
            moved,
            solver.influence,
            {},
            system,
            cached,
            dict(loadings),
            singular,
            progress,
            again,
            skeleton,
        )

    def again(kept: Sequence[str], tables: Mapping[str, Any]) -> Result:
        gone = [key for key in (*study.stages, "load", "combination", "fields") if key not in kept]
        ends = {f"end.{end.name}.{key}": None for end in study.ends for key in ("forces", "expected")}
        return analyse(study.changed(dict.fromkeys(gone) | ends | dict(tables)), means)

    for key in (key for key, plan in prepared.plans.items() if plan.cases):
        added = _add_cases(study, prepared, key, data, so_far(), progress)
        more = solver.factorised.static(np.array([own.forces.total(count) for own in added.loadings.values()]))
        response = Response(*map(np.concatenate, zip(vars(response).values(), vars(more).values(), strict=True)))
        loadings, data[key] = loadings | dict(added.loadings), added.data

    solved, names = so_far(), list(loadings)
    if names:
        yield static_findings(system, loadings, response, model.loadings)
        traffic_alone = [case for plan in prepared.plans.values() for case in plan.traffic_alone]
        yield reaction_findings(model, loadings, response, traffic_alone)
        yield pin_findings(prepared.loads)
        yield end_findings(study.ends, prepared.whole.ends, replace(model, loadings=loadings), names, response)
        if skeleton and model.bridge:
            yield cable_findings(model.bridge, solved.displacements[DEAD], loadings[DEAD])
            yield member_findings(skeleton, solved.displacements, loadings, prepared.fields)
        else:
            yield beam_findings(system, solved.displacements, loadings)
        progress("Recovering stresses", None)
        yield field_findings(system.mesh, {name: solved.displacements[name] for name in prepared.fields}, loadings)
    yield from _run_stages(study, data, solved, progress)


def _add_cases(
    study: Study, prepared: Prepared, key: str, data: Mapping[str, Any], analysis: Analysis, progress: Progress
) -> Added:
    """The stages that it reads are run for it on the cases so far, and again at the end on all."""
    stage: Any = study.stages[key][0]
    earlier = {name: data[name] for name in stage.after if name in data}
    read = {name: own for name, own in earlier.items() if not prepared.plans[name].cases}
    earlier |= {name: found.data for name, found in zip(read, _run_stages(study, read, analysis, silent), strict=True)}
    progress(f"Making the cases of [{key}]", None)
    with within(key):
        return stage.add_cases(data[key], replace(analysis, findings=earlier))


def _without_mesh(study: Study, prepared: Prepared, means: Means) -> tuple[System, list[Findings]]:
    mesh, watch = Mesh.bare(), Stopwatch()
    system = System(mesh, np.empty((0, 6), bool), np.empty((0, 6)))
    nothing = Analysis(
        mesh,
        {},
        lambda functionals, dofs: np.zeros((functionals.shape[0], len(dofs))),
        {},
        system,
        CachedSolver(study.solver, means.store, means.admit),
        {},
        {},
    )
    with watch.time("postprocess"):
        findings = [Findings(warnings=prepared.warnings), section_findings(prepared.whole)]
        findings += _run_stages(
            study, {key: plan.data for key, plan in prepared.plans.items()}, nothing, means.progress
        )
    summary = {"solver": "none", "timings": {stage: watch.seconds[stage] for stage in TIMED}}
    return system, [*findings, Findings(summary)]


def _needs_mesh(study: Study, prepared: Prepared) -> bool:
    """A model is meshed, unless it is there only for checks that read its parameters."""
    meshless = any(plan.meshless for plan in prepared.plans.values())
    return study.has_model and (_reads_a_mesh(study) or bool(prepared.cases) or not meshless)


def _reads_a_mesh(study: Study) -> bool:
    return bool(study.loads) or any(getattr(stage, "needs_model", True) for stage, _ in study.stages.values())


def _run_stages(study: Study, data: Mapping[str, Any], analysis: Analysis, progress: Progress) -> Iterator[Findings]:
    earlier = {}
    for key, own in data.items():
        progress(f"Working on [{key}]", None)
        with within(key):
            found = study.stages[key][0].run(own, replace(analysis, findings=MappingProxyType(dict(earlier))))
        earlier[key] = found.data
        yield found


def _factors(study: Study, cases: tuple[str, ...]) -> Floats:
    """(cases and combinations, cases): what each is made of."""
    rows = dict(zip(cases, np.eye(len(cases)), strict=True))
    for combination in study.combinations:
        rows[combination.name] = np.sum([factor * rows[case] for case, factor in combination.factors.items()], axis=0)
    return np.array(list(rows.values()))


class _OnDemand:
    """Looks for a mechanism and starts the solver when the first right-hand side comes, and only then."""

    def __init__(self, factorise: Callable[[], AbstractContextManager[Factorised]], stack: ExitStack) -> None:
        self._factorise, self._stack = factorise, stack
        self.used: Factorised | None = None

    @property
    def factorised(self) -> Factorised:
        if self.used is None:
            self.used = self._stack.enter_context(self._factorise())
        return self.used

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        ordinates = self.factorised.influence(functionals, dofs)
        if not np.isfinite(ordinates).all():
            raise AnalysisError("the solver gave influence ordinates that are not finite")
        return ordinates
