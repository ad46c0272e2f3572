"""Mesh convergence: halve the elements, near the probes or everywhere, until every stress has settled."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Annotated, Any

from pydantic import Field

from ...core import InputError
from ...core.machine import PER_DOF, PER_RUN, free_memory
from ...core.progress import Progress, silent
from ...core.units import Count, Number
from ...core.validation import read_table
from ...postproc.convergence.trends import Level, Readout, Trend, Watched, convergence_findings, read_out, trends_of
from ..cache.store import CacheChoice, Store
from ..results.result import Result, refuse_conflicts_of_a_run
from ..runner.meshes import Meshes, make_meshes
from ..runner.prepare import prepare
from ..runner.runner import Means, StudySource, analyse, working_on
from ..study.study import Study

Tolerance = Annotated[Number, Field(ge=1e-5, le=0.2)]
USUAL_BUDGET = 400_000  # elements
# A mesh of up to so many elements is halved everywhere: that is quicker than finding out where it matters.
CHEAP = 30_000
# The share of the tolerance that may be left to the elements which are not halved.
FAR_SHARE = 1 / 3
# The first reach in general element sizes, and the ratio from each reach to the next.
FIRST_REACH, WIDER = 3.0, 2.0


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
    """Refine until each probe and SCF is within `tolerance`, a share of its value, or the budget is spent.

    Returns the result on the finest mesh, with the estimates under `convergence`. The rest is as for `run`.
    """
    with working_on(study) as loaded:
        refuse_conflicts_of_a_run(loaded, out, report)
        means = Means(Store(cache), progress or silent)
        result = converged(loaded.with_solver(solver), means, tolerance, max_elements, max_halvings)
    if out is not None:
        result.write(out, report=report, progress=progress)
    return result


def converged(study: Study, means: Means, tolerance: Any, max_elements: Any = None, max_halvings: Any = 5) -> Result:
    study.refuse_without_model()
    tolerance = read_table(Tolerance, tolerance, "tolerance")
    most = read_table(Annotated[int, Field(strict=True, ge=2, le=10)], max_halvings, "max_halvings")
    fits = int((free_memory() - PER_RUN) / PER_DOF / 6.2)
    budget = read_table(Count | None, max_elements, "max_elements") or min(USUAL_BUDGET, study.mesh.max_elements, fits)
    study = study.changed({"mesh.halvings": None, "mesh.halving_reach": None})
    prepared = prepare(study)
    if not prepared.placed.whole.surfaces:
        raise InputError("has no shells to refine; sweep model.element_length instead", "model")
    if not prepared.plans.get("probe", None) or not prepared.refinements:
        raise InputError("is required: converge refines for the probes", "probe")
    if not prepared.placed.cases and "traffic" not in prepared.plans:
        raise InputError("is required, or [traffic]: there is no stress to converge", "load")
    ladder = _Ladder(study, means, make_meshes(study, prepared, means.store, means.progress), tolerance, budget)
    ladder.read(Level(0, None))

    reach, far, trends = None, None, {}
    for times in range(1, most + 1):
        if far is None and ladder.meshes.count_after(times, None) > min(CHEAP, budget):
            reach, far = ladder.find_reach(max(times, 2))
        if ladder.meshes.count_after(times, reach) > budget:
            break
        readouts = [ladder.read(Level(level, reach if level else None)) for level in range(times + 1)]
        trends = trends_of(readouts, far or {}, tolerance, ladder.unmeasured is None)
        if times > 1 and all(trend.status != "unconverged" or trend.error <= tolerance for trend in trends.values()):
            break
    if not trends:
        raise InputError(
            f"the mesh has {ladder.meshes.count_after(0, None):,} elements, and a budget of {budget:,} leaves no room "
            "to halve those at the probes; raise the budget, or coarsen the mesh",
            "max_elements",
        )
    return ladder.result(trends, reach)


@dataclass(eq=False)
class _Ladder:
    """The runs of one study on its mesh and the halvings of it."""

    study: Study
    means: Means
    meshes: Meshes
    tolerance: float
    budget: int
    readouts: dict[Level, Readout] = field(default_factory=dict)
    latest: dict[Level, Result] = field(default_factory=dict)
    unmeasured: float | None = None  # the reach beyond which the budget allowed no halving at all

    def read(self, level: Level) -> Readout:
        if level not in self.readouts:
            self.readouts[level] = read_out(self._run(level).data)
        return self.readouts[level]

    def find_reach(self, times: int) -> tuple[float | None, Mapping[Watched, float]]:
        """The least reach that catches nearly all the effect of halving everywhere, and what it misses of that."""
        count, reaches = self.meshes.count_after, [FIRST_REACH * self.meshes.size]
        while count(1, WIDER * reaches[-1]) < 0.7 * count(1, None):
            reaches.append(WIDER * reaches[-1])
        base = self.read(Level(0, None))
        live = [quantity for quantity in base.values if quantity not in base.singular]
        affordable = [reach for reach in (*reaches, None) if count(1, reach) <= self.budget]
        if not live or not affordable:
            return reaches[0], {}
        widest, self.unmeasured = self.read(Level(1, affordable[-1])), affordable[-1]
        reach, far = reaches[0], {}
        for reach in [reach for reach in affordable if count(times, reach) <= self.budget] or affordable[-1:]:
            near = self.read(Level(1, reach))
            far = {quantity: widest.change_from(near, quantity) for quantity in live}
            if all(abs(far[key]) <= FAR_SHARE * self.tolerance * widest.scale(key) for key in live):
                break
        return reach, far

    def result(self, trends: Mapping[Watched, Trend], reach: float | None) -> Result:
        finest = Level(len(next(iter(trends.values())).values) - 1, reach)
        result = self.latest.get(finest) or self._run(finest)
        found = convergence_findings(trends, self.readouts, finest, self.tolerance, self.budget, self.unmeasured)
        if not self.study.model.build().plates:
            kept = "halving keeps an imported mesh's sides straight: the error of curves drawn as polygons is left out"
            found = replace(found, warnings=(*found.warnings, kept))
        return result.with_more(found)

    def _run(self, level: Level) -> Result:
        def progress(step: str, share: float | None) -> None:
            self.means.progress(f"{level.title}: {step[:1].lower()}{step[1:]}", share)

        changes: dict[str, Any] = {"mesh.halvings": level.halvings, "mesh.halving_reach": level.reach}
        changes |= {"mesh.max_elements": self.budget} if self.budget > self.study.mesh.max_elements else {}
        self.latest = {}
        self.latest = {level: analyse(self.study.changed(changes), replace(self.means, progress=progress))}
        return self.latest[level]
