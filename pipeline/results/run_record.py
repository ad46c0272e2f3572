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
    """Made at the start of a run, and told of each step."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._reused_before = Counter(store.reused)
        self._computed_before = Counter(store.computed)
        self._watch = Stopwatch()
        self._has_mesh = False

    def note_meshing(self, seconds: float) -> None:
        self._watch.seconds["mesh"] = seconds
        self._has_mesh = True

    @contextmanager
    def assembling(self) -> Iterator[None]:
        with self._watch.time("assemble"):
            yield

    @contextmanager
    def running_stages(self) -> Iterator[None]:
        """The solver works within this time, and its own share is taken out of it at the end."""
        with self._watch.time("postprocess"):
            yield

    def findings(self, solver: Factorised | None) -> Findings:
        """`solver` is None if it was never started."""
        timings = {step: self._watch.seconds[step] for step in _STEPS}
        if not self._has_mesh:
            return Findings({"solver": "none", "timings": timings})
        for step, seconds in solver.timings.items() if solver else ():
            timings[step] = timings.get(step, 0.0) + seconds
            timings["postprocess"] = max(timings["postprocess"] - seconds, 0.0)
        reused = self._store.reused - self._reused_before
        computed = self._store.computed - self._computed_before
        cache = {kind: {"reused": reused[kind], "computed": computed[kind]} for kind in ("meshes", "solutions")}
        results = {"solver": solver.description if solver else "none", "timings": timings, "cache": cache}
        solver_warnings = solver.warnings if solver else ()
        return Findings(results, warnings=(*solver_warnings, *self._store.warnings))
