"""The chain from a study to its result: prepare, mesh, solve, then each stage in turn."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import TypeAlias

import numpy as np

from ..core import AnalysisError
from ..core._arrays import Floats, Ints, Sparse
from ..core._errors import within
from ..core._progress import Progress, silent
from ..core._stopwatch import Stopwatch
from ..geometry._mesher import check_joints
from ..solvers import Factorised, Response
from ._discretise import Discrete, discretise, make_meshes
from ._output import refuse_unwritable
from ._prepare import Prepared, prepare
from ._result import Result
from ._stage import Analysis, Findings
from ._stages.ends import end_findings
from ._stages.fields import field_findings
from ._stages.model import mesh_findings, section_findings
from ._stages.statics import beam_findings, static_findings
from ._study import Study

TIMED = ("mesh", "assemble", "factorise", "solve", "postprocess")
Source: TypeAlias = Study | str | PathLike[str]


def validate(study: Source) -> list[str]:
    """Check all that can be checked without a mesh. Raises InputError; returns the warnings."""
    with working_on(study) as loaded:
        prepared = prepare(loaded)
        if prepared.whole.plates:
            check_joints(prepared.whole.plates)
    return list(prepared.warnings)


def run(
    study: Source,
    out: str | PathLike[str] | None = None,
    *,
    solver: str | None = None,
    report: bool = True,
    progress: Progress | None = None,
) -> Result:
    """Run a study, a study file or a bundled study. With `out`, write the outputs to that folder.

    `progress` is called with the step in hand and its finished share, or None where that is not known.
    """
    with working_on(study, out) as loaded:
        result = _analyse(loaded._with_solver(solver) if solver else loaded, progress or silent, solve=True)
    if out is not None:
        result.write(out, report=report, progress=progress)
    return result


def mesh(study: Source, out: str | PathLike[str] | None = None, *, progress: Progress | None = None) -> Result:
    """Mesh a study without solving it. With `out`, write the mesh and its drawings to that folder."""
    with working_on(study, out) as loaded:
        result = _analyse(loaded, progress or silent, solve=False)
    if out is not None:
        result.write(out, progress=progress)
    return result


@contextmanager
def working_on(study: Source, out: str | PathLike[str] | None = None) -> Iterator[Study]:
    """The study, with errors inside put down to its file."""
    loaded = study if isinstance(study, Study) else Study.load(study)
    if out is not None:
        refuse_unwritable(Path(out))
    with within(source=loaded._origin.source):
        try:
            yield loaded
        except MemoryError as error:
            raise AnalysisError("out of memory; raise mesh.size, or model less of the structure") from error


def _analyse(study: Study, progress: Progress, solve: bool) -> Result:
    watch, prepared = Stopwatch(), prepare(study)
    progress("Meshing", None)
    with watch.time("mesh"):
        meshes = make_meshes(study, prepared)
    with watch.time("assemble"):
        model = discretise(study, prepared, meshes)
    with ExitStack() as stack, watch.time("postprocess"):
        findings = [
            Findings(warnings=(*prepared.warnings, *model.warnings)),
            mesh_findings(model.system, int(model.whole._pieces.max()) + 1, meshes.size),
            section_findings(prepared.whole),
        ]
        solver = _OnDemand(lambda: model.factorise(study._solver, progress), stack)
        if solve:
            findings += _solve(study, prepared, model, solver, progress)

    timings = {stage: watch.seconds[stage] for stage in TIMED}
    warnings = ("nothing was solved: the study has no load, and no traffic on a probe",) * solve
    if used := solver.used:
        warnings = used.warnings
        for stage, seconds in used.timings.items():
            timings[stage] = timings.get(stage, 0.0) + seconds
            timings["postprocess"] = max(timings["postprocess"] - seconds, 0.0)
    summary = {"solver": used.description if used else "none", "timings": timings}
    return Result(study, model.system, [*findings, Findings(results=summary, warnings=warnings)])


def _solve(
    study: Study, prepared: Prepared, model: Discrete, solver: "_OnDemand", progress: Progress
) -> Iterator[Findings]:
    system, names = model.system, list(model.loadings)
    displacements: dict[str, Floats] = {}
    if names:
        forces = np.array([loading.forces.total(len(system.mesh.nodes)) for loading in model.loadings.values()])
        basic, factors = solver.factorised.static(forces[: len(prepared.cases)]), _factors(study, prepared.cases)
        response = Response(*(np.tensordot(factors, values, 1) for values in (basic.displacements, basic.reactions)))
        response.displacements.setflags(write=False)
        displacements = dict(zip(names, response.displacements, strict=True))
        yield static_findings(system.mesh, names, forces, response)
        yield end_findings(study._ends, prepared.whole._ends, model, names, response)
        yield beam_findings(system, displacements, model.loadings)
        progress("Recovering stresses", None)
        shown = names if study._fields is None else study._fields
        yield field_findings(system.mesh, {name: displacements[name] for name in shown}, model.loadings)
    singular, earlier = model.singular(), {}
    for key, plan in prepared.plans.items():
        progress(f"Working on [{key}]", None)
        before = MappingProxyType(dict(earlier))
        analysis = Analysis(
            system.mesh, displacements, solver.influence, before, system, study._solver, model.loadings, singular
        )
        with within(key):
            found = study._stages[key][0].run(plan.data, analysis)
        earlier[key] = found.data
        yield found


def _factors(study: Study, cases: tuple[str, ...]) -> Floats:
    """(cases and combinations, cases): what each is made of."""
    rows = dict(zip(cases, np.eye(len(cases)), strict=True))
    for combination in study._combinations:
        rows[combination.name] = np.sum([factor * rows[case] for case, factor in combination.factors.items()], axis=0)
    return np.array(list(rows.values()))


class _OnDemand:
    """Factorises when the first right-hand side comes, and only then."""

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
