"""The chain from a study to its result: plan, mesh, solve, then each stage in turn."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from graphlib import TopologicalSorter
from os import PathLike
from pathlib import Path
from types import MappingProxyType

import numpy as np

from ..core import AnalysisError, InputError
from ..core._arrays import Floats, Ints, Sparse
from ..core._errors import within
from ..core._progress import Progress, silent
from ..core._stopwatch import Stopwatch
from ..geometry import Mesh, Structure, Support
from ..geometry._mesher import NO_MARKS, check_joints, general_size, mesh_plates
from ..geometry._regions import Region, Selection, region_in
from ..postproc.stress._singular import singular_nodes
from ..solvers import Factorised, Solver, System
from ..solvers._loads import Load, nodal_loads
from ..solvers._supports import refuse_mechanism, supported
from ._output import refuse_unwritable
from ._result import Result
from ._stage import Analysis, Findings, Plan, Setup
from ._stages.model import mesh_findings
from ._stages.statics import static_findings
from ._study import Study

TIMED = ("mesh", "assemble", "factorise", "solve", "postprocess")


@dataclass(frozen=True)
class _Prepared:
    structure: Structure
    supports: tuple[tuple[Support, Region], ...]
    loads: tuple[tuple[Load, Region], ...]
    cases: tuple[str, ...]
    plans: dict[str, Plan]  # in the order that the stages run
    warnings: tuple[str, ...]


def validate(study: Study | str | PathLike[str]) -> list[str]:
    """Check all that can be checked without a mesh. Raises InputError; returns the warnings."""
    study = _as_study(study)
    with within(source=study._source):
        prepared = _prepare(study)
        check_joints(prepared.structure.plates)
    return list(prepared.warnings)


def run(
    study: Study | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    solver: str | None = None,
    report: bool = True,
    progress: Progress | None = None,
) -> Result:
    """Run a study, a study file or a bundled study. With `out`, write the outputs to that folder.

    `progress` is called with the step in hand and its finished share, or None where that is not known.
    """
    study, progress = _as_study(study), progress or silent
    if solver is not None:
        study = study._with_solver(solver)
    if out is not None:
        refuse_unwritable(Path(out))
    with within(source=study._source):
        try:
            result = _analyse(study, _prepare(study), progress)
        except MemoryError as error:
            raise AnalysisError("out of memory; raise mesh.size, or model less of the structure") from error
    if out is not None:
        result.write(out, report=report, progress=progress)
    return result


def _as_study(study: Study | str | PathLike[str]) -> Study:
    return study if isinstance(study, Study) else Study.load(study)


def _prepare(study: Study) -> _Prepared:
    with within("model"):
        structure = study._model.build()
        supports = [(item, region_in(structure.plates, item.box, item.plates)) for item in structure.supports]
    general_size(structure.plates, study._mesh)
    for index, support in enumerate(study._supports):
        with within(f"support.{index}"):
            supports.append((support, region_in(structure.plates, support.box, support.plates)))
    loads = []
    for index, load in enumerate(study._loads):
        with within(f"load.{index}"):
            loads.append((load, region_in(structure.plates, load.box, load.plates)))
            if load._needs_faces and not loads[-1][1].faces:
                raise InputError("selects only edges or points, but a pressure or a weight needs a face", "box")
    cases = tuple(dict.fromkeys(load.case for load in study._loads))

    plans: dict[str, Plan] = {}
    order = TopologicalSorter({key: stage.after for key, (stage, _) in study._stages.items()}).static_order()
    for key in (key for key in order if key in study._stages):
        stage, table = study._stages[key]
        earlier = MappingProxyType({name: plan.data for name, plan in plans.items()})
        with within(key):
            plans[key] = stage.plan(table, Setup(structure, cases, earlier))
    warnings = (*study._warnings, *(warning for plan in plans.values() for warning in plan.warnings))
    return _Prepared(structure, tuple(supports), tuple(loads), cases, plans, warnings)


def _analyse(study: Study, prepared: _Prepared, progress: Progress) -> Result:
    watch, plates = Stopwatch(), prepared.structure.plates
    progress("Meshing", None)
    with watch.time("mesh"):
        marks = np.concatenate([NO_MARKS, *(region.marks for _, region in prepared.supports + prepared.loads)])
        refinements = [refinement for plan in prepared.plans.values() for refinement in plan.refinements]
        mesh = mesh_plates(plates, study._mesh, refinements, marks)
        findings = [Findings(warnings=prepared.warnings), mesh_findings(mesh, general_size(plates, study._mesh))]

    with watch.time("assemble"):
        supports = [(support, _select(region, mesh)) for support, region in prepared.supports]
        loads = [(load, _select(region, mesh)) for load, region in prepared.loads]
        system, warnings = supported(mesh, supports)
        forces = np.zeros((len(prepared.cases), len(mesh.nodes), 6))
        for load, selection in loads:
            forces[prepared.cases.index(load.case)] += nodal_loads(mesh, load, selection)

    with ExitStack() as stack, watch.time("postprocess"):
        solver = _OnDemand(study._solver, system, stack, progress)
        displacements: dict[str, Floats] = {}
        if prepared.cases:
            response = solver.factorised.static(forces)
            response.displacements.setflags(write=False)
            displacements = dict(zip(prepared.cases, response.displacements, strict=True))
            findings.append(static_findings(mesh, prepared.cases, forces, response))
        singular = singular_nodes(system, _lone_nodes([selection for _, selection in supports + loads]))
        earlier = {}
        for key, plan in prepared.plans.items():
            progress(f"Working on [{key}]", None)
            analysis = Analysis(mesh, displacements, solver.influence, MappingProxyType(dict(earlier)), singular)
            with within(key):
                findings.append(study._stages[key][0].run(plan.data, analysis))
            earlier[key] = findings[-1].data

    timings = {stage: watch.seconds[stage] for stage in TIMED}
    if used := solver.used:
        for stage, seconds in used.timings.items():
            timings[stage] = timings.get(stage, 0.0) + seconds
            timings["postprocess"] = max(timings["postprocess"] - seconds, 0.0)
    warnings += used.warnings if used else ["nothing was solved: the study has no load, and no traffic on a probe"]
    summary = {"solver": used.description if used else "none", "timings": timings}
    return Result(study, mesh, [*findings, Findings(results=summary, warnings=tuple(warnings))])


class _OnDemand:
    """Factorises when the first right-hand side comes, and only then."""

    def __init__(self, solver: Solver, system: System, stack: ExitStack, progress: Progress) -> None:
        self._solver, self._system, self._stack, self._progress = solver, system, stack, progress
        self.used: Factorised | None = None

    @property
    def factorised(self) -> Factorised:
        if self.used is None:
            refuse_mechanism(self._system)
            self.used = self._stack.enter_context(self._solver.factorise(self._system, self._progress))
        return self.used

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        ordinates = self.factorised.influence(functionals, dofs)
        if not np.isfinite(ordinates).all():
            raise AnalysisError("the solver gave influence ordinates that are not finite")
        return ordinates


def _select(region: Region, mesh: Mesh) -> Selection:
    selection = region.select(mesh)
    if not len(selection.nodes) or bool(region.faces) != bool(len(selection.elements)):
        raise AnalysisError(f"the mesh does not follow the box from {region.low.tolist()} to {region.high.tolist()}")
    return selection


def _lone_nodes(selections: Sequence[Selection]) -> Ints:
    lone = [item.nodes for item in selections if not len(item.elements) and not len(item.edges)]
    return np.concatenate([np.empty(0, int), *lone])
