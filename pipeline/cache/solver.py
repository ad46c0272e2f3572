"""Any solver, with its answers kept in the cache. It factorises only when it is asked something new."""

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

# It is called with the number of degrees of freedom, and entered before they are factorised. It may wait for memory.
Admit: TypeAlias = Callable[[int], AbstractContextManager[Any]]

# Finding modes asks for this many times the memory of a static solution, because the stiffness is still factorised.
_MEMORY_FACTOR_OF_MODES = 3


@dataclass
class CachedSolver:
    """A solver that looks in the cache before it solves anything.

    Attributes:
        solver: The study's solver, which does the work that the cache does not have.
        store: The cache.
        admit: It is asked for memory before each factorisation.
        has_found_modes: Whether `modes` has been called.
    """

    solver: Solver
    store: Store
    admit: Admit
    has_found_modes: bool = False

    @contextmanager
    def factorise(self, system: System, progress: Progress) -> Iterator[Factorised]:
        """Make a system ready for loads. It is factorised only at the first question that the cache cannot answer."""
        with ExitStack() as until_the_block_ends:

            def factorise_in_earnest() -> Factorised:
                dof_count = system.fixed.size
                until_the_block_ends.enter_context(self.admit(dof_count))
                return until_the_block_ends.enter_context(self.solver.factorise(system, progress))

            yield _CachedAnswers(self.solver, self.store, system, factorise_in_earnest)

    @property
    def backend(self) -> Backend:
        """The equation solver for modes: the one that the study's solver names, if it has such a key."""
        backend_name = getattr(self.solver, "backend", "auto")
        return choose_backend(backend_name)

    def modes(self, system: System, problem: Buckling | Vibration, count: int) -> Modes:
        """The lowest `count` modes of buckling or vibration. They use our own element, whichever solver this is."""

        def solve() -> Arrays:
            dof_count = system.fixed.size
            with self.admit(_MEMORY_FACTOR_OF_MODES * dof_count):
                modes = problem.modes(system, count, self.backend)
            return {"values": modes.values, "shapes": modes.shapes}

        self.has_found_modes = True
        arrays = self.store.fetch("solutions", (system, problem, count), solve)
        return Modes(arrays["values"], arrays["shapes"])


class _CachedAnswers:
    """Acts as a factorised system. It answers from the cache where it can, and otherwise asks the study's solver.

    Attributes:
        description: The solver's description of itself, as it came with the latest answer.
        warnings: The solver's warnings, likewise.
    """

    def __init__(self, solver: Solver, store: Store, system: System, factorise: Callable[[], Factorised]) -> None:
        self.description = "none"
        self.warnings: tuple[str, ...] = ()
        self._solver = solver
        self._store = store
        self._system = system
        self._factorise = factorise
        self._factorised: Factorised | None = None
        # The files that a plug-in solver has read so far. Every later answer may depend on them.
        self._solver_reads: Reads = {}

    @property
    def timings(self) -> Mapping[str, float]:
        """The solver's seconds by step. There are none if every answer came from the cache."""
        if self._factorised is None:
            return {}
        return self._factorised.timings

    def static(self, loads: Floats) -> Response:
        """The displacements and reactions under nodal loads (cases, nodes, 6), in N and N mm."""

        def solve(factorised: Factorised) -> Arrays:
            response = factorised.static(loads)
            return {"displacements": response.displacements, "reactions": response.reactions}

        arrays = self._answer(("static", loads), solve)
        return Response(arrays["displacements"], arrays["reactions"])

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The value of each functional (rows, 6 * nodes) under a unit load on each of `dofs`: (rows, len(dofs))."""
        # Whole displacement fields are quicker to solve than to store.
        if len(dofs) == self._system.fixed.size:
            factorised = self._factorised_system()
            self.description = factorised.description
            self.warnings = factorised.warnings
            return factorised.influence(functionals, dofs)

        def solve(factorised: Factorised) -> Arrays:
            return {"ordinates": factorised.influence(functionals, dofs)}

        arrays = self._answer(("influence", functionals, dofs), solve)
        return arrays["ordinates"]

    def _answer(self, question: Any, solve: Callable[[Factorised], Arrays]) -> Arrays:
        """The cache's answer to a question about this system. If it has none, `solve` gives it, and it is kept."""

        def solve_and_describe() -> Arrays:
            with self._recording_solver_reads():
                factorised = self._factorised_system()
                answer = solve(factorised)
            warnings = np.array(factorised.warnings, dtype=str)
            return {**answer, "description": factorised.description, "warnings": warnings}

        arrays = self._store.fetch("solutions", (self._problem_hash, question), solve_and_describe)
        self.description = str(arrays["description"])
        self.warnings = tuple(arrays["warnings"].tolist())
        return arrays

    def _factorised_system(self) -> Factorised:
        if self._factorised is None:
            with self._recording_solver_reads():
                self._factorised = self._factorise()
        return self._factorised

    @contextmanager
    def _recording_solver_reads(self) -> Iterator[None]:
        """Count the files that the solver read earlier as read again, and add those that it reads in the block."""
        with recording() as reads:
            note_reads(self._solver_reads)
            yield
        self._solver_reads = reads

    @cached_property
    def _problem_hash(self) -> str:
        """The hash of the solver and the system. It takes time, so it is left out if the cache is off."""
        if not self._store.folder:
            return ""
        return fingerprint(self._solver, self._system)
