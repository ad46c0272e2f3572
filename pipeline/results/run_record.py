"""What results.json says of the run itself: its solver, its times and its use of the cache."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.stopwatch import Stopwatch
from ...postproc.stage import Findings
from ...solvers import Factorised
from ..cache.store import Store

_STEPS = ("mesh", "assemble", "factorise", "solve", "postprocess")


class RunRecord:
    """It is made at the start of a run, and is told of each step.

    Args:
        store: The cache. It may have served earlier runs, so only its use from here on is counted.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._reused_before = Counter(store.reused)
        self._computed_before = Counter(store.computed)
        self._stopwatch = Stopwatch()
        self._has_mesh = False

    def note_meshing(self, seconds: float) -> None:
        """Note that the run has a mesh, and how long it took to make."""
        self._stopwatch.seconds["mesh"] = seconds
        self._has_mesh = True

    @contextmanager
    def assembling(self) -> Iterator[None]:
        """Time the block in which the system of equations is made."""
        with self._stopwatch.time("assemble"):
            yield

    @contextmanager
    def running_stages(self) -> Iterator[None]:
        """Time the block in which the stages run. The solver works within it, and its share is taken out at the end."""
        with self._stopwatch.time("postprocess"):
            yield

    def findings(self, solver: Factorised | None) -> Findings:
        """The entries `solver`, `timings` and `cache` of results.json, with the warnings of the solver and the cache.

        Args:
            solver: None if it was never started.
        """
        if not self._has_mesh:
            return Findings({"solver": "none", "timings": self._seconds_by_step(solver=None)})
        results = {
            "solver": solver.description if solver else "none",
            "timings": self._seconds_by_step(solver),
            "cache": self._use_of_cache(),
        }
        solver_warnings = solver.warnings if solver else ()
        return Findings(results, warnings=(*solver_warnings, *self._store.warnings))

    def _seconds_by_step(self, solver: Factorised | None) -> dict[str, float]:
        seconds_by_step = {step: self._stopwatch.seconds[step] for step in _STEPS}
        if solver:
            for step, seconds in solver.timings.items():
                seconds_by_step[step] = seconds_by_step.get(step, 0.0) + seconds
                seconds_by_step["postprocess"] = max(seconds_by_step["postprocess"] - seconds, 0.0)
        return seconds_by_step

    def _use_of_cache(self) -> dict[str, dict[str, int]]:
        """How many meshes and solutions this run took from the cache, and how many it computed."""
        reused = self._store.reused - self._reused_before
        computed = self._store.computed - self._computed_before
        return {kind: {"reused": reused[kind], "computed": computed[kind]} for kind in ("meshes", "solutions")}
