"""`converge`: one study, run on finer and finer meshes. `postproc.convergence` chooses the meshes and judges them."""

from dataclasses import replace
from os import PathLike
from typing import Annotated, Any

from pydantic import Field

from ...core import InputError
from ...core.machine import BYTES_PER_DOF, BYTES_PER_RUN, free_memory
from ...core.progress import Progress, silent
from ...core.units import Count, Number
from ...core.validation import read_table
from ...postproc.convergence.findings import convergence_findings
from ...postproc.convergence.halving import halve_until_settled, refuse_nothing_to_converge
from ...postproc.convergence.records import Level
from ..cache.store import CacheChoice, Store
from ..results.result import Result, refuse_conflicts_of_a_run
from ..runner.meshes import Meshes, make_meshes
from ..runner.prepare import prepare
from ..runner.runner import Means, StudySource, analyse, working_on
from ..study.study import Study

Tolerance = Annotated[Number, Field(ge=1e-5, le=0.2)]
_MaxHalvings = Annotated[int, Field(strict=True, ge=2, le=10)]

# The largest number of elements in a mesh, where the user gives none and memory allows.
_USUAL_BUDGET = 400_000
# A node has six degrees of freedom, and a shell mesh has slightly more nodes than elements.
_DOFS_PER_ELEMENT = 6.2


def converge(
    study: StudySource,
    out: str | PathLike[str] | None = None,
    *,
    tolerance: float = 0.01,
    max_elements: int | None = None,
    max_halvings: int = 5,
    solver: str | None = None,
    report: bool = True,
    cache: CacheChoice = True,
    progress: Progress | None = None,
) -> Result:
    """Refine the mesh until each probe and SCF has settled, or until no finer mesh is allowed.

    Args:
        study: A study, a study file, or the name of a bundled study.
        out: The folder to write the outputs to. Nothing is written without it.
        tolerance: The error that is allowed, as a share of each value: 0.01 is 1 %.
        max_elements: The largest number of elements in a mesh. The default is 400,000, if memory allows.
        max_halvings: How often the elements may be halved.
        solver: The name of a solver to use in place of the study's.
        report: False leaves out the report and its pictures.
        cache: False to reuse and keep nothing, or a folder to use instead of the usual one.
        progress: It is called with the step in hand, and its finished share or None.

    Returns:
        The result on the finest mesh, with the limits and their errors under `convergence`.

    Example:
        ```python
        result = converge("plate-with-hole", tolerance=0.01)
        factor = result["scf.net.convergence"]
        print(factor["status"], factor["value"], factor["error"])
        ```
    """
    with working_on(study) as loaded:
        refuse_conflicts_of_a_run(loaded, out, report)
        means = Means(Store(cache), progress or silent, stores_surfaces=out is not None)
        result = analyse_until_converged(
            loaded.with_solver(solver), means, tolerance=tolerance, max_elements=max_elements, max_halvings=max_halvings
        )
    if out is not None:
        result.write(out, report=report, progress=progress)
    return result


def analyse_until_converged(
    study: Study, means: Means, *, tolerance: float, max_elements: int | None = None, max_halvings: int = 5
) -> Result:
    """Do the work of `converge`, whose arguments these are. Nothing is written."""
    study.refuse_without_model()
    tolerance = read_table(Tolerance, tolerance, "tolerance")
    max_halvings = read_table(_MaxHalvings, max_halvings, "max_halvings")
    budget = read_table(Count | None, max_elements, "max_elements") or _default_budget(study)

    unhalved_study = study.changed({"mesh.halvings": None, "mesh.halving_reach": None})
    prepared = prepare(unhalved_study)
    if not prepared.placed.whole.surfaces:
        raise InputError("has no shells to refine; sweep model.element_length instead", "model")
    refuse_nothing_to_converge(
        prepared.plans.keys(), has_refinements=bool(prepared.refinements), has_cases=bool(prepared.placed.cases)
    )

    meshes = make_meshes(unhalved_study, prepared, means.store, means.progress)
    runs = _HalvedRuns(unhalved_study, means, meshes, budget)
    convergence = halve_until_settled(runs, tolerance=tolerance, budget=budget, max_halvings=max_halvings)
    finest_result = runs.result_on(convergence.finest)
    is_mesh_imported = not unhalved_study.model.build().plates
    return finest_result.with_more(convergence_findings(convergence, is_mesh_imported))


def _default_budget(study: Study) -> int:
    """The largest number of elements in a mesh, where the user gives none."""
    fitting_in_memory = int((free_memory() - BYTES_PER_RUN) / BYTES_PER_DOF / _DOFS_PER_ELEMENT)
    return min(_USUAL_BUDGET, study.mesh.max_elements, fitting_in_memory)


class _HalvedRuns:
    """Runs one study on its own mesh, and on halvings of that mesh. To save memory, only the latest result is kept."""

    def __init__(self, study: Study, means: Means, meshes: Meshes, budget: int) -> None:
        self._study = study
        self._means = means
        self._meshes = meshes
        self._budget = budget
        self._latest: dict[Level, Result] = {}

    @property
    def element_size(self) -> float:
        return self._meshes.size

    def element_count(self, level: Level) -> int:
        return self._meshes.count_after(level.halvings, level.reach)

    def solve(self, level: Level) -> dict[str, Any]:
        return self.result_on(level).data

    def result_on(self, level: Level) -> Result:
        if level not in self._latest:
            self._latest.clear()
            self._latest[level] = self._run(level)
        return self._latest[level]

    def _run(self, level: Level) -> Result:
        def progress(step: str, share: float | None) -> None:
            step_in_lower_case = step[:1].lower() + step[1:]
            self._means.progress(f"{level.title}: {step_in_lower_case}", share)

        changes = {"mesh.halvings": level.halvings, "mesh.halving_reach": level.reach}
        if self._budget > self._study.mesh.max_elements:
            changes["mesh.max_elements"] = self._budget
        return analyse(self._study.changed(changes), replace(self._means, progress=progress))
