"""Any solver, with its answers kept. It factorises only when asked something new."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ...core.arrays import Floats, Ints, Sparse
from ...core.progress import Progress
from ...core.reads import Reads, note_reads, recording
from ...solvers import Factorised, Response, Solver, System
from ...solvers.analyses.eigen import Buckling, Modes, Vibration
from ...solvers.sparse.backends import Backend, choose_backend
from .fingerprint import fingerprint
from .store import Arrays, Store

# Entered with the degrees of freedom before they are factorised. It may wait for memory.
Admit: TypeAlias = Callable[[int], AbstractContextManager[Any]]


@dataclass
class CachedSolver:
    solver: Solver
    store: Store
    admit: Admit
    has_found_modes: bool = False

    @contextmanager
    def factorise(self, system: System, progress: Progress) -> Iterator[Factorised]:
        with ExitStack() as stack:

            def start() -> Factorised:
                stack.enter_context(self.admit(system.fixed.size))
                return stack.enter_context(self.solver.factorise(system, progress))

            yield _Answers(self, system, start)

    @property
    def backend(self) -> Backend:
        return choose_backend(getattr(self.solver, "backend", "auto"))

    def modes(self, system: System, problem: Buckling | Vibration, count: int) -> Modes:
        """Always with our own element, whichever solver this is."""

        def solve() -> Arrays:
            with self.admit(3 * system.fixed.size):  # beside the stiffness, which is still factorised
                return vars(problem.modes(system, count, self.backend))

        self.has_found_modes = True
        return Modes(**self.store.fetch("solutions", (system, problem, count), solve))


class _Answers:
    description: str = "none"
    warnings: tuple[str, ...] = ()

    def __init__(self, cached: CachedSolver, system: System, start: Callable[[], Factorised]) -> None:
        self._cached, self._system, self._start = cached, system, start
        self._real: Factorised | None = None
        self._reads: Reads = {}  # by a plug-in solver so far; every later answer may depend on them

    @property
    def timings(self) -> Mapping[str, float]:
        return self._real.timings if self._real else {}

    def static(self, loads: Floats) -> Response:
        found = self._fetch(("static", loads), lambda real: vars(real.static(loads)))
        return Response(found["displacements"], found["reactions"])

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        if len(dofs) == self._system.fixed.size:  # whole displacement fields are quicker to solve than to store
            self.description, self.warnings = self._started.description, self._started.warnings
            return self._started.influence(functionals, dofs)
        question = ("influence", functionals, dofs)
        return self._fetch(question, lambda real: {"ordinates": real.influence(functionals, dofs)})["ordinates"]

    @property
    def _started(self) -> Factorised:
        if self._real is None:
            with self._recording():
                self._real = self._start()
        return self._real

    @contextmanager
    def _recording(self) -> Iterator[None]:
        with recording() as reads:
            note_reads(self._reads)
            yield
        self._reads = reads

    @cached_property
    def _problem(self) -> str:
        return fingerprint(self._cached.solver, self._system) if self._cached.store.folder else ""

    def _fetch(self, question: Any, ask: Callable[[Factorised], Arrays]) -> Arrays:
        def solve() -> Arrays:
            with self._recording():
                real = self._started
                answer = ask(real)
            return {**answer, "description": real.description, "warnings": np.array(real.warnings, dtype=str)}

        found = self._cached.store.fetch("solutions", (self._problem, question), solve)
        self.description, self.warnings = str(found["description"]), tuple(found["warnings"].tolist())
        return found
